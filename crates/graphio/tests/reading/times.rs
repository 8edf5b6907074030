//! Tests of times in several columns, ends, durations, time windows and exact steps.

use super::*;

/// Returns the start and the end of each row, relative to the file's first time.
fn spans(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Vec<[f64; 2]>, String> {
    let network = try_read(text, |options| {
        in_time(options);
        set(options);
    })?;
    assert_eq!(network.summary.doubts, [""; 0], "{text}");
    let first = network.timeline.as_ref().unwrap().first;
    Ok(contacts(&network).iter().map(|contact| contact.1.map(|time| time - first)).collect())
}

fn with_ends(header: &str, rows: [&str; 2]) -> String {
    format!("source,target,{header}\na,b,{}\nb,c,{}\n", rows[0], rows[1])
}

#[test]
fn a_time_in_any_parts() {
    let apart = Ok(vec![[0.0; 2], [90_000.0; 2]]);
    for (header, rows) in [
        ("time,note,date", ["23:00,x,2022-05-30", "00:00,y,2022-06-01"]),
        ("date,time", ["20220530,11:00 PM", "20220601,12:00 AM"]),
        (
            "date,time",
            ["2022-05-30 00:00:00,1899-12-30 23:00:00", "2022-06-01 00:00:00,1899-12-30 00:00:00"],
        ),
        ("date,time", ["30 May 2022,PT23H", "1 June 2022,PT0S"]),
        ("date,hour", ["2022-05-30,23", "2022-06-01,0"]),
        ("day,month,year,hour", ["30,5,2022,23", "1,6,2022,0"]),
        ("time,day,month,year", ["23:00,30,May,2022", "0:00,1,Jun,2022"]),
        ("time,date", ["23:00,44711", "00:00,44713"]),
        ("day,time", ["1,23:00", "3,00:00"]),
        ("date,seen_at", ["2022-05-30,2022-05-30 23:00", "2022-06-01,2022-06-01 00:00"]),
        ("timestamp,date,year", ["1653951600,2022-05-30,2022", "1654041600,2022-06-01,2022"]),
    ] {
        assert_eq!(spans(&with_ends(header, rows), |_| {}), apart, "{header}");
    }
    for (names, format, rows) in [
        ("x,y,z,q", None, ["2022,5,30,23", "2022,6,1,0"]),
        ("x,y,z,q", None, ["30,5,2022,23", "1,6,2022,0"]),
        ("x:d,y:h", None, ["7,23,,", "9,0,,"]),
        ("x,y", Some("%y-%m-%d"), ["22-05-30,23:00,,", "22-06-01,00:00,,"]),
        ("y,x", Some("%Y%m%d %H%M"), ["2300,20220530,,", "0000,20220601,,"]),
    ] {
        let set = |options: &mut ReadOptions| {
            options.times = ReadTimes::From(Some(names.into()));
            options.time_format = format.map(String::from);
            options.duration_column = Some("none".into());
        };
        assert_eq!(spans(&with_ends("x,y,z,q", rows), set), apart, "{names}");
    }
}

#[test]
fn an_end_or_a_duration() {
    let spells = Ok(vec![[0.0, 7200.0], [3600.0, 32_400.0]]);
    for (header, rows) in [
        (
            "admitted,discharged",
            ["2022-05-30 21:00,2022-05-30 23:00", "2022-05-30 22:00,2022-05-31 06:00"],
        ),
        ("date,Log In,Log Out", ["2022-05-30,21:00,23:00", "2022-05-30,22:00,06:00"]),
        (
            "end_time,end_date,start_time,start_date",
            ["23:00,30/5/2022,21:00,30/5/2022", "06:00,31/5/2022,22:00,30/5/2022"],
        ),
        ("start,minutes", ["2022-05-30 21:00,120", "2022-05-30 22:00,480"]),
        ("start,duration", ["2022-05-30 21:00,02:00:00", "2022-05-30 22:00,0 days 08:00:00"]),
        ("start,duration_h", ["1653944400,2", "1653948000,8"]),
        ("onset,duration", ["0,7200", "3600,28800"]),
    ] {
        assert_eq!(spans(&with_ends(header, rows), |_| {}), spells, "{header}");
    }
    let gml = "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 a 0 b 2 ] edge [ source 2 target 3 a 1 b 8 ] ]";
    let named = |options: &mut ReadOptions| {
        (options.times, options.duration_column) =
            (ReadTimes::From(Some("a:h".into())), Some("b:h".into()));
    };
    assert_eq!(spans(gml, named), spells);
    let in_days = |options: &mut ReadOptions| options.duration_column = Some("stay:w".into());
    assert_eq!(
        spans(&with_ends("day,stay", ["1,1", "3,2"]), in_days),
        Ok(vec![[0.0, 7.0], [2.0, 16.0]])
    );
    let thousands = with_ends("start,duration", ["1,60", "2,\"14,400\""]);
    assert_says(&spans(&thousands, |_| {}).unwrap_err(), &["line 3", "ambiguous"]);
    for open in ["", "NA", "Inf"] {
        let network =
            try_read(with_ends("start,end", ["-Inf,5", &format!("2,{open}")]), in_time).unwrap();
        let timeline = network.timeline.unwrap();
        let steps = Vec::from_iter(timeline.contacts.iter().map(|it| timeline.grid(1.0).steps(it)));
        assert_eq!(steps, [[1, 3], [1, 4]]);
    }
    assert_says(
        &spans(&with_ends("start,end", ["1,2", "5,3"]), |_| {}).unwrap_err(),
        &["line 3", "after its end"],
    );
}

#[test]
fn an_ambiguous_date_is_asked_about() {
    let read = |rows| try_read(with_ends("date", rows), in_time).map(|it| it.summary.doubts);
    assert_says(
        &read(["22/05/29", "22/06/01"]).unwrap_err(),
        &["line 2", "--time-format %y/%m/%d"],
    );
    assert_says(
        &read(["1/2/2022 2:05 PM", "3/2/2022 1:00 PM"]).unwrap_err(),
        &["--time-format \"%d/%m/%Y %I:%M %p\""],
    );
    assert_says(&read(["29-05-22", "01-06-22"]).unwrap()[0], &["day first", "%y-%m-%d"]);
    assert_eq!(read(["29/05/22", "01/06/22"]), Ok(Vec::new()));
    assert_says(&read(["13/05/2022", "05/13/2022"]).unwrap_err(), &["line 2 has the day first"]);
    let format = |options: &mut ReadOptions| options.time_format = Some("%d/%m/%Y".into());
    assert_says(
        &spans(&with_ends("date", ["1/2/2022", "2022-02-03"]), format).unwrap_err(),
        &["line 3", "%d/%m/%Y"],
    );
}

#[test]
fn each_time_falls_in_its_own_step() {
    type Spelling = fn(u32) -> String;
    let cases: [(f64, Spelling); 5] = [
        (0.1, |at| format!("2021-03-31T09:{:02}:{:02}.{}", at / 600, at / 10 % 60, at % 10)),
        (0.001, |at| format!("1617181200.{at:03}")),
        (1.0, |at| (1_617_181_200_000_000_000 + u64::from(at)).to_string()),
        (0.1, |at| (0.1 * f64::from(at)).to_string()),
        (1.0 / 24.0, |at| (f64::from(at) / 24.0).to_string()),
    ];
    for (step, time) in cases {
        let rows = String::from_iter((0..1000).map(|at| format!("a,b,{}\n", time(at))));
        let timeline =
            try_read(format!("source,target,time\n{rows}"), in_time).unwrap().timeline.unwrap();
        let steps = timeline.contacts.iter().map(|contact| timeline.grid(step).steps(contact));
        assert!(steps.eq((1..=1000).map(|step| [step; 2])), "{}", time(1));
    }
}

#[test]
fn a_window_cuts_rows_and_keeps_every_node() {
    let text = "source,target,start,end,weight\na,b,0,10,8\nb,c,4,4,1\nc,d,5,5,1\nd,e,7,9,2\ne,f,8,9,1\nf,g,1,5,1";
    let within = |since: &str, until: &str| {
        try_read(text, |options| {
            (options.since, options.until) = (Some(since.into()), Some(until.into()));
            options.values = EdgeValues::Weight(None);
        })
    };
    let network = within("5", "8").unwrap();
    assert_eq!((edges(&network).as_str(), network.graph.node_count()), ("a-b:2.4 c-d:1 d-e:1", 7));
    assert_says(&within("20", "30").unwrap_err(), &["no row within", "from 0 to 8"]);
    assert_says(&within("8", "5").unwrap_err(), &["before --until"]);
    assert_says(&within("2022-01-01", "5").unwrap_err(), &["--since is `2022-01-01`", "`0`"]);
    let since = |options: &mut ReadOptions| options.since = Some("2022-05-31".into());
    assert_eq!(
        edges(&try_read(with_ends("time", ["1653951600", "1654041600"]), since).unwrap()),
        "b-c"
    );
    assert_says(&try_read("a b", since).unwrap_err(), &["--since and --until need"]);
}
