//! Tests that oversized and damaged files give errors and never panic.

use std::io::Write;

use graphgen::seed;
use graphio::{MeetingStep, PlanKind, Quantity, read_link_groups, read_node_list, read_plan};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::formats::{GEXF, GML, GRAPHML, MATRIX, PAJEK};
use super::*;

#[test]
fn limits_refuse_by_name() {
    assert_says(&refusal("a ".repeat(3 << 20)), &["line 1", "limit"]);
    assert_says(&refusal(format!("<graphml>{}", "<a>".repeat(300))), &["nest"]);
    assert_says(&refusal(format!("graph [ {}", "a [ ".repeat(300))), &["nest"]);
    assert_says(&refusal("*Vertices 4000000000"), &["limit"]);
    assert_says(&refusal(MATRIX.replace("4 4", "100000000 100000000")), &["limit"]);
    assert_says(&refusal(MATRIX.replace("4 4", "999999999999 999999999999")), &["limit"]);
    assert_says(&refusal("<!DOCTYPE g [<!ENTITY a 'b'>]><graphml>&a;</graphml>"), &["XML"]);
    assert_says(&refusal(b"PK\x03\x04\0\0"), &["CSV"]);

    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    gzip.write_all(&[b'\n'; 1 << 20]).unwrap();
    let member = gzip.finish().unwrap();
    assert_says(&refusal(member.repeat(70)), &["unpacks to over"]);
    assert_says(&refusal(&member[..100]), &["gzip"]);
}

#[test]
fn damaged_files_never_panic() {
    const PIECES: [&str; 20] = [
        "\n", " ", "\t", ",", ";", "\"", "#", "%", "[", "]", "<", ">", "*", "{", "é", "0", "-1",
        "1e999", "node", "\u{a0}",
    ];
    let tables = [
        "Title\nsource,target,p\n\"a\",b,0.5\nb,c,1\n",
        "20 1 2\n40 2 3 x\n",
        "node;group;utility\na;g;0,5\nb;h;1\n",
        "a\nb",
        ",a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0\n",
        "case_id,infector\na,NA\nb,a\n",
        "(0, 1),(1, 1),{'weight': 2, 'k': \"é\"}\n",
        "% sym dynamic\n% 2 3 3\n1 2 +1 5\n",
    ];
    let samples = [&[GRAPHML, GEXF, GML, PAJEK, MATRIX][..], &tables].concat();
    let (network, mut accepted) = (read("a b\nb c"), 0);
    for case in 0..20_000 {
        let mut rng = seed::rng(case);
        let mut text = samples.choose(&mut rng).unwrap().to_string();
        for _ in 0..rng.random_range(1..5) {
            let start = text.floor_char_boundary(rng.random_range(0..=text.len()));
            let end = text.floor_char_boundary(start + *[0, 1, 4, 40].choose(&mut rng).unwrap());
            text.replace_range(start..end, PIECES.choose(&mut rng).unwrap());
        }
        let values =
            [EdgeValues::None, EdgeValues::Weight(None), EdgeValues::Probability("3".into())];
        match try_read(&text, |options| options.values = values.choose(&mut rng).unwrap().clone()) {
            Ok(read) => {
                accepted += 1;
                assert!(read.values.iter().all(|&value| value >= 0.0), "{text:?}");
                assert!(
                    read.graph
                        .nodes()
                        .all(|node| read.labels.find(&read.labels.get(node)) == Some(node)),
                    "{text:?}"
                );
            }
            Err(message) => assert!(message.starts_with("input"), "{message}"),
        }
        let source = source(&text);
        _ = read_node_list(&source, &network.labels);
        _ = read_link_groups(&source, &network.graph, &network.labels);
        _ = read_plan(
            &source,
            &network.labels,
            if case % 2 == 0 { PlanKind::Nodes } else { PlanKind::Links },
        );
        if let Ok(table) = network.clone().add_node_table(&source) {
            _ = (table.groups("2"), table.numbers("3", Quantity::Utility, 3));
        }
    }
    assert!(accepted > 2_000, "{accepted}");
}

#[test]
fn damaged_times_and_places_never_panic() {
    const PIECES: [&str; 18] = [
        "\n",
        ",",
        ":",
        "-",
        "/",
        " ",
        "é",
        "T",
        "0",
        "NA",
        "-Inf",
        "9999999999999999999",
        "1e19",
        "1e-19",
        "PT9999999H",
        "pm",
        "+",
        "[",
    ];
    let samples = [
        "patient,ward,start,end\na,x,2022-05-01 09:00,2022-05-06T10:00\nb,x,2022-05-02,\nc,x,2022-05-02,2022-05-03\n",
        "from,to,date,time,duration_h\na,b,29/05/22,9:05 AM,2\nb,c,30 May 2022,23:00,1.5\n",
        "u,v,year,month,day,hour\n1,2,2022,5,1,3\n2,3,2022,May,31,4\n",
        "1 2 0.5 7\n2 3 1.5 9\n1 3 2 2\n",
        "from,to,day,time,end\na,b,1,22:00,23:30\nb,c,2,01:00,00:10\n",
        "from,to,t\na,b,2021-03-31T10:00+02:00\nb,c,2021-03-31T10:00[Asia/Tokyo]\n",
        ",x,y,z\na,1,0,1\nb,1,1,0\nTotal,2,1,1\n",
    ];
    let mut accepted = 0;
    for case in 0..20_000 {
        let rng = &mut seed::rng(case);
        let mut text = samples.choose(rng).unwrap().to_string();
        for _ in 0..rng.random_range(0..4) {
            let start = text.floor_char_boundary(rng.random_range(0..=text.len()));
            let end = text.floor_char_boundary(start + *[0, 1, 4, 40].choose(rng).unwrap());
            text.replace_range(start..end, PIECES.choose(rng).unwrap());
        }
        let step = *[1e-30, 0.1, 3600.0, 1e300].choose(rng).unwrap();
        let read = try_read(&text, |options| {
            let mut seldom = |choices: &[&str]| {
                choices.choose(rng).filter(|_| rng.random_bool(0.15)).map(|it| it.to_string())
            };
            options.times =
                ReadTimes::From(seldom(&["3", "3,4", "3:w,4:d", "5,4,3", "none", "9", ""]));
            options.end_column = seldom(&["4", "none", "4,5"]);
            options.duration_column = seldom(&["4:w", "5", "none"]);
            options.time_format = seldom(&["%d/%m/%y", "%s", "%", "%Y", "%H:%M"]);
            options.since = seldom(&["1", "2022-05-02", "-1e19", "é"]);
            options.columns = seldom(&["2", "2+3", "5"]).map(|second| ["1".into(), second]);
            (options.places, options.skip_incomplete) = (rng.random(), rng.random());
            (options.meeting_step, options.values) =
                (Some(MeetingStep::Plain(step)), EdgeValues::Weight(None));
        });
        for timeline in read.iter().flat_map(|network| &network.timeline) {
            accepted += 1;
            for contact in &timeline.contacts {
                let [first, last] = timeline.grid(step).steps(contact);
                assert!(1 <= first && first <= last, "{text:?}");
                assert!((0.0..=1.0).contains(&timeline.grid(step).share(contact, 1)), "{text:?}");
            }
        }
    }
    assert!(accepted > 2_000, "{accepted}");
}
