//! Tests of what a row means: its direction, its mirror, its last day and its closing event.

use graphio::Question;

use super::*;

fn evidence(network: &Network, question: Question) -> Option<String> {
    let answer = network.summary.answers.iter().find(|answer| answer.question == question).unwrap();
    answer.is_settled.then(|| answer.evidence.to_string())
}

fn spans(network: &Network) -> String {
    let each = |([u, v], [start, end]): ([String; 2], [f64; 2])| format!("{u}{v}:{start}-{end:.0}");
    Vec::from_iter(contacts(network).into_iter().map(each)).join(" ")
}

fn rows(count: u32, row: impl Fn(u32) -> String) -> String {
    (0..count).map(|at| row(at) + "\n").collect()
}

#[test]
fn two_way_rows_need_evidence() {
    let ring = |at: u32| [at / 3, (at / 3 + 1 + at % 3) % 9];
    let sorted = rows(27, |at| {
        format!("p{},p{}", 5 + ring(at).iter().min().unwrap(), 5 + ring(at).iter().max().unwrap())
    });
    let round = rows(27, |at| format!("{},{}", ring(at)[0], ring(at)[1]));
    let dated = rows(27, |at| format!("{},{},2022-05-{:02}", ring(at)[0], ring(at)[1], 1 + at));
    for (text, expected) in [
        (format!("kuvo,zermik\n{sorted}"), Some("sorted order")),
        (format!("kuvo,zermik\n{round}"), Some("as many would be")),
        (format!("cow1,cow2,date\n{dated}"), Some("names")),
        ("origin,destination\na,b\nb,a".into(), Some("both orders")),
        ("source,target\nb,a\nb,c\nc,a".into(), Some("plain edge list")),
        ("% sym unweighted\n2 1\n2 3".into(), Some("the file says so")),
        (format!("origin,destination\n{sorted}"), None),
        (format!("kuvo,zermik,date\n{dated}"), None),
        ("from,to,date\nf1,f2,2022-05-01\nf2,f3,2022-05-02".into(), None),
        ("3 1 1650000000\n1 2 1650000100\n2 1 1650000200".into(), None),
    ] {
        let network = try_read(&text, |options| options.is_for_outbreaks = true).unwrap();
        let found = evidence(&network, Question::WhichWay);
        assert_eq!(found.is_some(), expected.is_some(), "{text}: {found:?}");
        assert_says(&found.unwrap_or_default(), expected.as_slice());
        let is_doubted = network.summary.doubts.iter().any(|doubt| doubt.contains("--directed"));
        assert_eq!(is_doubted, expected.is_none(), "{text}");
    }
}

#[test]
fn a_row_and_its_mirror_count_once() {
    let counted = |text: &str, mirrored| {
        let network = try_read(text, |options| {
            (options.values, options.mirrored) = (EdgeValues::Weight(None), mirrored);
        });
        network.map(|network| (edges(&network), network.summary.doubts.len())).unwrap()
    };
    let log = "i,j,t\na,b,1\nb,a,1\na,b,500\nb,a,500\nc,b,900\nb,c,900\n";
    assert_eq!(counted(log, None), ("a-b:2 b-c:1".into(), 0));
    assert_eq!(counted(log, Some(false)), ("a-b:4 b-c:2".into(), 0));
    // A badge missed one contact, and the two clocks differ by a second.
    let sloppy = "i,j,t\na,b,1\nb,a,2\na,b,500\nb,a,501\nc,b,900\n";
    assert_eq!(counted(sloppy, None), ("a-b:4 b-c:1".into(), 1));
    assert_eq!(counted(sloppy, Some(true)), ("a-b:2 b-c:1".into(), 0));
    assert_eq!(
        counted("i,j,t\na,b,1\nb,a,500\nb,c,20\nc,b,900\n", None),
        ("a-b:2 b-c:2".into(), 0)
    );
    assert_eq!(counted("i,j,weight\na,b,3\nb,a,5", Some(true)), ("a-b:5".into(), 0));

    // The mirrors lie beyond the rows from which the columns are inferred, and only some pairs are
    // sampled.
    let long = rows(30_000, |at| format!("{at} {} 2", at + 1))
        + &rows(30_000, |at| format!("{} {at} 2", at + 1));
    let network = try_read(long, |options| options.values = EdgeValues::Weight(None)).unwrap();
    assert_eq!(network.values, [2.0; 60_000]);
    let few_pairs = rows(60_000, |at| format!("{},{},{}", at % 2, 1 - at % 2, at / 2));
    assert_eq!(counted(&format!("i,j,t\n{few_pairs}"), None), ("0-1:30000".into(), 0));

    // The time window has too few rows to show the mirrors, but the whole file has enough.
    let network = try_read(log, |options| {
        (options.values, options.since) = (EdgeValues::Weight(None), Some("800".into()));
    });
    assert_eq!(edges(&network.unwrap()), "b-c:1");
}

#[test]
fn an_end_is_a_last_day_if_the_next_stay_a_name_or_a_length_shows_it() {
    let stays = |gap: u32| {
        rows(12, |at| {
            format!("p{},w{},{},{}", at / 4, at % 4, 5 * (at % 4), 5 * (at % 4) + 5 - gap)
        })
    };
    for (text, first_end, expected) in [
        (format!("patient,ward,in,out\n{}", stays(1)), 5.0, "day after an end"),
        (format!("patient,ward,in,out\n{}", stays(0)), 5.0, "day of an end"),
        ("patient,ward,first_day,last_day\na,N,1,6\nb,N,6,8".into(), 7.0, "its name"),
        ("patient,ward,in,out,days\na,N,1,6,6\nb,N,6,8,3".into(), 7.0, "`days`"),
        ("patient,ward,in,out,nights\na,N,1,6,5\nb,N,5,8,3".into(), 6.0, "`nights`"),
    ] {
        let network = try_read(&text, |options| {
            in_time(options);
            options.places = true;
        });
        let network = network.unwrap();
        assert_eq!(contacts(&network)[0].1[1], first_end, "{text}");
        assert_says(&evidence(&network, Question::HowLong).expect(&text), &[expected]);
    }
    let inclusive = |text: &str| {
        try_read(text, |options| {
            in_time(options);
            options.inclusive_end = Some(true);
        })
    };
    let morning = inclusive("i,j,start,end\na,b,1970-01-01 12:00,1970-01-01").unwrap();
    assert_eq!(spans(&morning), "ab:43200-86400");
    assert_says(&inclusive("i,j,start,end\na,b,09:00,10:00").unwrap_err(), &["not whole days"]);
}

#[test]
fn a_contact_lasts_from_its_opening_event_to_its_closing_one() {
    let log = "t,i,j,what\n5,x,y,off\n10,a,b,on\n15,a,b,on\n20,b,a,off\n25,a,b,off\n30,a,b,on\n40,a,b,off\n40,a,b,on\n50,c,d,on\n50,c,d,off\n60,a,b,off\n70,c,d,on\n90,x,y,off";
    for column in ["what=on", "what"] {
        let network = try_read(log, |options| {
            in_time(options);
            options.event_column = Some(column.into());
        });
        assert_eq!(spans(&network.unwrap()), "ab:10-20 ab:30-60 cd:50-50 cd:70-90 xy:5-5");
    }
    let missing = try_read(log, |options| options.event_column = Some("what=up".into()));
    assert_says(&missing.unwrap_err(), &["`up`", "`off`, `on`"]);
    let waves = rows(12, |at| {
        format!("a{},b{},{},{}", at % 6, at % 6, 10 * (at / 6), ["x", "y"][at as usize / 6])
    });
    let waves = try_read(format!("i,j,t,kuvo\n{waves}"), in_time).unwrap();
    assert_eq!(contacts(&waves).len(), 12);
    let konect = "% sym dynamic\n1 2 +1 100\n1 2 -1 200\n1 2 1 300\n2 3 +1 400";
    assert_eq!(spans(&try_read(konect, in_time).unwrap()), "12:100-200 12:300-400 23:400-400");
    assert_eq!(weights(konect), "1-2:2 2-3:1");
}

#[test]
fn naming_the_endpoints_keeps_a_note_on_places() {
    let network = try_read("patient,ward\na,N\nb,N", |options| {
        options.columns = Some(["patient", "ward"].map(String::from));
    });
    let summary = network.unwrap().summary;
    assert_says(&summary.notes.join("\n"), &["may be a place", "--places"]);
    assert_eq!(summary.doubts, [""; 0]);
}

#[test]
fn two_kinds_of_people_and_changing_labels_raise_no_doubt() {
    let couples =
        |odd: u32| rows(40, |at| format!("{},{}", 101 + 2 * (at % 20), odd + 2 * (at * 7 % 17)));
    let zones = rows(40, |at| {
        format!("{},{},z{},z{}", 300 + at % 7, 307 + at % 5 - at % 2 * 12, at % 3, at % 3)
    });
    for text in [
        format!("A_ID,B_ID\n{}", couples(502)),
        format!("female,male\n{}", couples(502)),
        couples(102),
        format!("id1,id2,zone1,zone2\n{zones}"),
    ] {
        assert_eq!(read(&text).summary.doubts, [""; 0], "{text}");
    }
    assert_says(&read(couples(502)).summary.doubts[0], &["may be a place"]);
}

#[test]
fn negative_codes_for_unknown_can_be_passed_over() {
    let text = "source,target\n-4,1\n1,2\n-4,3\n-7,4\n-2,5\n-3,6";
    let network = try_read(text, |options| options.skip_incomplete = true).unwrap();
    assert_eq!((edges(&network).as_str(), network.graph.node_count()), ("1-2", 6));
    assert_eq!(edges(&read("case,infector\n1,-4\n2,1\n3,-4")), "1>2");
    let signed = rows(8, |at| format!("-{} -{}", 1000 + at, 1001 + at));
    assert_eq!(
        try_read(signed, |options| options.skip_incomplete = true).unwrap().graph.edge_count(),
        8
    );
}

#[test]
fn lengths_weeks_and_units_are_read_in_full() {
    let (day, week) = (86_400, 7 * 86_400);
    for (text, format, expected) in [
        ("start,duration\na,b,0,P1DT2H", None, [0, day + 7200]),
        ("start,duration\na,b,0,P2D", None, [0, 2 * day]),
        ("start,duration\na,b,0,90min", None, [0, 5400]),
        ("start,duration\na,b,0,36:00:00", None, [0, day + day / 2]),
        ("start,duration\na,b,0,\"1 day, 2:00:00\"", None, [0, day + 7200]),
        // 5 January 1970 was the first Monday, in ISO week 2.
        ("week\na,b,1970-W03", None, [4 * day + week; 2]),
        ("week\na,b,1970-03", Some("%Y-%V"), [4 * day + week; 2]),
        ("week\na,b,1970-02", Some("%Y-%W"), [4 * day + week; 2]),
        ("week\na,b,1970-02", Some("%Y-%U"), [3 * day + week; 2]),
        ("week\na,b,1970-00", Some("%Y-%W"), [0; 2]),
    ] {
        let network = try_read(format!("i,j,{text}"), |options| {
            in_time(options);
            options.time_format = format.map(String::from);
        });
        assert_eq!(contacts(&network.expect(text))[0].1, expected.map(f64::from), "{text}");
    }
    for [start, end] in [["start:min", "end"], ["start", "end:min"], ["start:min", ""]] {
        let network = try_read("i,j,start,end\na,b,1,3", |options| {
            options.times = ReadTimes::From(Some(start.into()));
            options.end_column = Some(end.to_owned()).filter(|end| !end.is_empty());
        });
        assert_eq!(spans(&network.unwrap()), "ab:60-180");
    }
}

#[test]
fn a_comment_names_the_columns_unless_that_would_hide_a_weight() {
    assert_eq!(weights("# Format: user;user;time_added\n1;2;500"), "1-2:1");
    assert_eq!(weights("# columns: source target weight\n# 2 nodes\n1 2 5"), "1-2:5");
    assert_eq!(weights("# columns: source target strength\n1 2 5"), "1-2:5");
    assert_eq!(edges(&read("1,a,b,T,F\n2,b,c,F,T\n3,c,d,T,F")), "a-b b-c c-d");
}
