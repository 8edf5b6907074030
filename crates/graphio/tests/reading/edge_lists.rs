//! Tests of edge lists in the many forms in which people save them.

use std::io::Write;

use super::*;

#[test]
fn ids_stay_as_written() {
    for (text, expected) in [
        ("\u{feff}Source,Target\r\na,b\r\n", "a-b"),
        ("a,b\nb,c", "a-b b-c"),
        ("a,b\nc,d", "a-b c-d"),
        ("u v\nv w", "u-v v-w"),
        ("g h\nh k\ni j\n", "g-h h-k i-j"),
        ("node1 node2\nnode3 node4", "node1-node2 node3-node4"),
        ("# note\nward#1 ward#2", "ward#1-ward#2"),
        ("\"Lee, Ann\",Bo Li", "Bo Li-Lee, Ann"),
        ("Bo Li , \"Lee, \"\"Ann\"\"\"\n", "Bo Li-Lee, \"Ann\""),
        ("Ann Lee\tBo Li\n", "Ann Lee-Bo Li"),
        ("\"Ann Lee\" Bo # met twice, briefly", "Ann Lee-Bo"),
        ("007,7", "7-007"),
        ("patient0 ann\nbo cy", "ann-patient0 bo-cy"),
        ("a b 2\nb c", "a-b b-c"),
        ("279360686 24702689", "24702689-279360686"),
        ("99999999999999999999 4294967296", "4294967296-99999999999999999999"),
        ("1 2\n2\t3\n3  4\n", "1-2 2-3 3-4"),
        ("a,\tb\nb,\tc\n", "a-b b-c"),
        ("Person,Friend\nAnn,Bo\nBo,Cy", "Ann-Bo Bo-Cy"),
        ("source,target\na,b\nsource,target\nb,c", "a-b b-c"),
    ] {
        assert_eq!(edges(&read(text)), expected, "{text:?}");
    }
}

/// Lines of two plain numbers take the fast path. Adding a blank to each line forces the general
/// path, which must agree.
#[test]
fn a_long_list_of_numbers_reads_as_it_does_row_by_row() {
    for (header, separator) in [("", " "), ("", "\t"), ("source,target\n", ",")] {
        let text = |end: &str, last: &str| {
            let row = |at: u32| match at {
                150_000 => format!("ann{separator}007\n\n# a note\n"),
                _ => format!("{}{separator}{}{end}\n", at * 7 % 90_001, at * 13 % 70_001),
            };
            header.to_owned() + &String::from_iter((0..300_000).map(row)) + last
        };
        let last = format!("5{separator}90002");
        let [bulk, by_rows] = ["", " "].map(|end| {
            try_read(text(end, &last), |options| options.values = EdgeValues::Rows).unwrap()
        });
        assert!(bulk.graph == by_rows.graph && bulk.values == by_rows.values);
        assert_eq!(bulk.summary.notes, by_rows.summary.notes);
        assert_eq!(bulk.graph.node_count(), 90_001 + 3);
        let line = 300_003 + header.lines().count();
        let error = refusal(text("", &format!("8\n{last}\n")));
        assert!(error.contains(&format!("line {line}:")), "{error}");
    }
}

#[test]
fn every_way_of_saving_gives_the_same_network() {
    let clean = "source,target,p\nZoé,b,0.5\nb,c,0.25\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(clean.as_bytes()).unwrap();
    let mut saved = vec![
        utf16(u16::to_le_bytes, &format!("\u{feff}{clean}")),
        utf16(u16::to_be_bytes, &format!("\u{feff}{clean}")),
        utf16(u16::to_le_bytes, clean),
        encoding_rs::WINDOWS_1252.encode(clean).0.into(),
        gzip.finish().unwrap(),
    ];
    saved.extend(
        [
            &clean.replace('\n', "\r"),
            &clean.replace('\n', "\r\r\n"),
            &clean.replace(',', ";").replace('.', ","),
            &clean.replace(',', "\t").replace('.', ","),
            &clean.replace(',', " ").replace('.', ","),
            &clean.replace(',', " , "),
            &clean.replace(',', "|"),
            &clean.replace('\n', ",,\n,,,,\n"),
            &format!("sep=;\n{}", clean.replace(',', ";")),
            &format!("Contacts, ward 3\n\n{clean}"),
            &format!("Contacts in the ward,,\n{clean}"),
            &format!("Contacts in ward\n{}", clean.replace(',', " ")),
            "SOURCE,Target,P\nb,c,25%\nZoé,b,5e-1",
            "p,target,source\n0.5,b,Zoé\n0.25,c,b\n",
            ",source,target,p\n0,Zoé,b,0.5\n1,b,c,0.25\n",
            "\"\",\"source\",\"target\",\"p\"\n\"1\",\"Zoé\",\"b\",0.5\n\"2\",\"b\",\"c\",0.25\n",
            "\"source\" \"target\" \"p\"\n\"1\" \"Zoé\" \"b\" 0.5\n\"2\" \"b\" \"c\" 0.25\n",
            "# source target p\nZoé b 0.5\nb c 0.25\n",
            "Zoé b {'p': 0.5, 'kind': 'home'}\nb c {'p': 0.25}\n",
        ]
        .map(|text| text.as_bytes().to_vec()),
    );
    for bytes in saved {
        let read = probabilities(&bytes, "p").map(|network| edges(&network));
        assert_eq!(
            read.as_deref(),
            Ok("Zoé-b:0.5 b-c:0.25"),
            "{:?}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn endpoints_and_weights_are_inferred() {
    for (text, expected) in [
        ("1 2 5\n2 3 1", "1-2:5 2-3:1"),
        ("1 2 2", "1-2:2"),
        ("0 1 3\n1 2 4\n2 3 1", "0-1:3 1-2:4 2-3:1"),
        ("a b 2\nb a 1.5", "a-b:3.5"),
        ("20 1 2\n40 2 3\n40 1 3\n60 1 2", "1-2:2 1-3:1 2-3:1"),
        ("20 a b\n40 b c", "a-b:1 b-c:1"),
        ("1385982020 454 640 MP MP", "454-640:1"),
        ("1 2 1082040961\n2 1 1082155839", "1-2:2"),
        ("2020-01-01 09:00 1 2\n2020-01-01 09:05 1 2", "1-2:2"),
        ("time,who,whom\n1,1,2\n2,2,3", "1-2:1 2-3:1"),
        (",0,1\n0,5,6\n1,6,7", "5-6:1 6-7:1"),
        ("Contacts of the first week\n1 2\n2 3", "1-2:1 2-3:1"),
        ("% asym positive\n% 2 2 2\n1 2 3 10\n1 2 1 20", "1>2:4"),
        ("% bip unweighted\n1 1\n1 2", "L1-R1:1 L1-R2:1"),
        ("Source,Target,Type,Weight\na,b,Directed,2\nb,c,Undirected,1", "a>b:2 b>c:1 c>b:1"),
    ] {
        assert_eq!(weights(text), expected, "{text:?}");
    }
    assert_says(
        &read("20 a b\n40 b c").summary.notes.join("\n"),
        &["column 2 and column 3", "aggregated"],
    );
    assert_says(
        &read("# Directed graph\n1 2").summary.doubts[0],
        &["a comment calls", "--directed"],
    );
}

#[test]
fn what_is_unclear_is_refused_with_the_fix() {
    assert_says(&refusal("1 2 3\n4 5 6"), &["--columns", "1 2 3"]);
    assert_says(&refusal("a knows b\nb knows c"), &["--columns"]);
    assert_says(&refusal("a b\nAnn Lee Bo Li\n"), &["line 2", "4 columns"]);
    assert_says(&refusal("source,target\na,b\nLee, Ann,b"), &["line 3", "quote"]);
    assert_says(&refusal("a,b\nb,c\nc,\nc,d"), &["line 3", "column 2"]);
    assert_says(&refusal("a,b\nb,\"c\nc,d\n"), &["line 2", "quote"]);
    assert_says(&refusal("a,b\nb,\"c\nc,d\"\n"), &["line 2", "quote"]);
    assert_says(&refusal("0 1 5\n2 0 3\n1 2 0"), &["--format matrix", "--columns 1,2"]);
    assert_says(
        &refusal("a,b,c,d\n0,1,1,0\n1,0,0,0\n1,1,0,1\n0,0,1,1\n0,1,0,1\n1,0,1,1"),
        &["--columns"],
    );
    assert_says(&refusal("2021-03-01,5\n2021-03-02,7"), &["holds times"]);
    assert_says(&refusal("id,count\nann,5\nbo,7"), &["counts"]);
    assert_says(&refusal("5 9\n1 2 0.5\n2 3 0.5"), &["line 1", "count line", "complete"]);
    assert_says(&refusal("Ward A contacts\na b\nb c"), &["line 2", "title"]);
    assert_says(&refusal("# nothing\n"), &["no nodes"]);
    let star: String = (0..12).map(|leaf| format!("hub,leaf{leaf}\n")).collect();
    assert_says(&refusal(format!("giver,taker\n{star}")), &["line 1", "--header"]);
    assert_eq!(read(format!("Giver,Taker\n{star}")).graph.edge_count(), 12);
    let columns = |options: &mut ReadOptions| options.columns = Some(["2".into(), "3".into()]);
    assert_eq!(edges(&try_read("1 2 3\n4 5 6", columns).unwrap()), "2-3 5-6");
}

#[test]
fn repeats_and_loops_are_counted() {
    let network = read("a b\nb a\na a\na b");
    assert_eq!(
        (edges(&network).as_str(), network.summary.merged, network.summary.self_loops),
        ("a-b", 2, 1)
    );
    for text in ["a b 0.2\nb a 0.6", "a b 0.6\nb a 0.2"] {
        let network = probabilities(text, "3").unwrap();
        assert_eq!(network.values, [0.6, 0.6]);
        assert_says(&network.summary.notes.join("\n"), &["largest"]);
    }
}

#[test]
fn bad_probabilities_name_their_line() {
    let refusal = |text: &str| probabilities(text, "3").unwrap_err();
    assert_says(&refusal("a\tb\t"), &["line 1", "column 3", "empty"]);
    assert_says(&refusal("a\tb\t0.5\nb\tc\t"), &["line 2", "column 3", "empty"]);
    assert_says(&refusal("a b 0.5\nb c 37"), &["line 2", "37", "--per-contact"]);
    assert_says(&refusal("a b -1"), &["line 1", "-1"]);
    assert_says(&refusal("a b NaN\nb c 0.5"), &["line 1", "NaN"]);
    assert_says(&refusal("a b NaN\nc d 0.5"), &["line 1", "NaN"]);
    assert_says(&refusal("a\tb\t1,234"), &["line 1", "ambiguous"]);
}

#[test]
fn likely_slips_in_ids_are_pointed_out() {
    for (text, saying) in [
        ("Bo Cy\nbo Cy", "`Bo` and `bo`"),
        ("1 2\n2 1.0", "`1` and `1.0`"),
        ("Zoé a\nZoe\u{301} a", "look alike"),
    ] {
        assert_says(&read(text).summary.notes.join("\n"), &[saying]);
    }
    assert_says(&read("1 2\n2 NA").summary.doubts[0], &["`NA`", "--skip-incomplete"]);
    assert_eq!(read("Zoe\u{301} a").labels.find("Zoé"), Some(0));
    assert_says(&refusal("time,i\n20,1\n40,2"), &["--columns"]);
    assert_says(&refusal("a,b\nb,c\0\nc,d\n"), &["not a text file"]);
}
