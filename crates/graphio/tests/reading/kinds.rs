//! Tests of the kinds of table that could be mistaken for a plain edge list.

use graphio::{ListKind, NodeList, Role};

use super::*;

#[test]
fn adjacency_matrices_as_saved() {
    for text in [
        ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0",
        "id;a;b;c\na;NA;2;\nb;2;NA;1\nc;;1;NA",
        "\"a\" \"b\" \"c\"\n\"a\" 0 2 0\n\"b\" 2 0 1\n\"c\" 0 1 0",
        "a,b,c\n0.0,2.0,0.0\n2.0,0.0,1.0\n0.0,1.0,0.0",
        ",a,b,c\n0,0,2,0\n1,2,0,1\n2,0,1,0",
        ",c,a,b\na,0,0,2\nb,1,2,0\nc,0,0,1",
        "Who met\n,a,b,c\na,-\nb,2,-\nc,0,1,-",
    ] {
        assert_eq!(weights(text), "a-b:2 b-c:1", "{text:?}");
    }
    assert_says(&refusal(",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1"), &["totals"]);
    assert_eq!(weights(",a,b\na,0,3\nb,1,0"), "a>b:3 b>a:1");
    assert_eq!(edges(&read("0 1 1\n1 0 0\n1 0 0")), "1-2 1-3");
    assert_eq!(
        edges(&read(",X1,X7,X9\n1,FALSE,TRUE,FALSE\n7,TRUE,FALSE,FALSE\n9,FALSE,FALSE,FALSE")),
        "1-7"
    );
    assert_eq!(weights("from,to,weight\n0,1,1\n1,0,3\n1,2,0"), "0-1:4");
}

#[test]
fn case_lists_lead_from_the_infector() {
    for text in [
        "infectee,infector\nb,a\nc,b",
        "Report,,\ncase_id,age,infector\na,30,\nb,41,a\nc,12,b",
        "age,Infected by,ID\n30,NA,a\n41,a,b\n12,b,c",
        "who,age,infector_id\na,30,\nb,41,a\nc,12,b",
    ] {
        assert_eq!(edges(&read(text)), "a>b b>c", "{text:?}");
    }
    assert_says(&read("case,infector\n1,0\n2,1").summary.notes.join("\n"), &["`0` has no row"]);
}

#[test]
fn names_counts_and_dictionaries() {
    for (text, expected) in [
        ("n,to_farm,from_farm\n2,b,a", "a-b:2"),
        ("from,to,id1,id2\n2021-01-01,2021-01-05,a,b", "a-b:1"),
        ("from,to,Freq\na,b,3\nb,c,0", "a-b:3"),
        ("from,to,freq\na,b,daily\nb,c,weekly", "a-b:1 b-c:1"),
        ("3 3 2\n1 2\n2 3", "1-2:1 2-3:1"),
        ("person,room\n1,1\n2,1", "person:1-room:1:1 person:2-room:1:1"),
        (
            "(0, 1),(1, 1),{'at': (1, 2), 'note': \"it's, so\", 'weight': np.int64(3)}",
            "(0, 1)-(1, 1):3",
        ),
        ("#a,b\nb,#c\n#a,#c", "#a-#c:1 #a-b:1 #c-b:1"),
        ("a b 1\nb c 0.0\nc d 2", "a-b:1 c-d:2"),
    ] {
        assert_eq!(weights(text), expected, "{text:?}");
    }
    assert_eq!(read("9 4\n0 1 0.5\n1 2 0.5\n2 3 0.5\n3 4 0.5").graph.node_count(), 9);
}

#[test]
fn a_third_column_that_may_be_a_time_stops_only_a_model_that_would_use_it() {
    let log = "1 2 0\n2 3 20\n1 2 40\n3 4 60\n1 2 80";
    let network = read(log);
    assert_eq!((network.graph.edge_count(), network.summary.columns[2].role), (3, Role::Unclear));
    let with =
        |text, values| try_read(text, |options| options.values = values).map(|read| edges(&read));
    assert_says(
        &with(log, EdgeValues::Weight(None)).unwrap_err(),
        &["--weight-column 3", "--count-rows"],
    );
    assert_eq!(with(log, EdgeValues::Rows).unwrap(), "1-2:3 2-3:1 3-4:1");
    let both =
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 count 2 duration 40 ] ]";
    assert_says(
        &with(both, EdgeValues::Weight(None)).unwrap_err(),
        &["count or --weight-column duration"],
    );
    assert_eq!(weights(both.replace("count 2", "")), "1-2:40");
    assert_eq!(
        read(both.replace("count", "weight").replace("t 2 d", "t 0 d")).graph.edge_count(),
        0
    );
}

#[test]
fn other_formats_are_refused_by_name() {
    for (text, name) in [
        ("{\n \"nodes\": []\n}", "JSON"),
        ("// made by hand\nstrict graph G {\na -- b;\n}", "DOT"),
        ("digraph {\na -> b\n}", "DOT"),
        ("c sample\np edge 2 1\ne 1 2", "DIMACS"),
        ("DL N=2\nDATA:\n0 1\n1 0", "UCINET"),
        ("a b c d\nb c\nc d e\nd", "adjacency list"),
    ] {
        assert_says(&refusal(text), &[name, "not read"]);
    }
}

#[test]
fn a_status_says_which_rows_are_cases() {
    let labels = read("a b\nb c").labels;
    let cases = |text: &str| {
        NodeList::read(&source(text), &labels, ListKind::Infected)
            .map_err(|error| error.to_message().to_string())
    };
    assert_eq!(cases("id,Status\na,S\nb,Infected\nc,recovered").unwrap().nodes, [1]);
    assert_says(&cases("id,status\na,blue").unwrap_err(), &["line 2", "`blue`"]);
    assert_says(
        &cases("id,status\na,pending").unwrap().doubts[0],
        &["`pending`", "still infectious"],
    );
    assert_says(&cases("id,state\na,Ohio").unwrap().notes[0], &["all 1 rows count", "`state`"]);
}
