//! Tests of the GraphML, GEXF, GML, Pajek and Matrix Market readers and writers.

use graphgen::{Graph, erdos_renyi};
use graphio::{Format, Quantity, write_graph};

use super::*;

pub const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="weight"><default>0.5</default></key>
<key id="d1" for="node" attr.name="utility"><default>2</default></key>
<graph edgedefault="undirected">
<node id="a&amp;b"><data key="d1">&#55;</data></node><node id="c"/><node id="d"/><node id="lone"/>
<edge id="e" source="a&amp;b" target="c"/><edge id="e" source="c" target="d"><data key="d0">0.25</data></edge>
</graph></graphml>"#;

pub const GEXF: &str = r#"<gexf version="1.3"><graph defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="ward"><default>east</default></attribute></attributes>
<nodes><node id="1" label="Ann"><attvalues><attvalue for="0" value="west"/></attvalues></node><node id="2" label="Bo"/><node id="3"/></nodes>
<edges><edge source="1" target="2" weight="3"/><edge source="2" target="3" type="mutual"/></edges></graph></gexf>"#;

pub const GML: &str = r#"Creator "me" # a comment
graph [ directed 1
  edge [ source 1 target 0 value 2.5 graphics [ width 3 ] ]
  node [ id 0 label "Zo&#233; [a]" ] node [ id 1 label "Bo" ] node [ id 7 label "lone" ] ]"#;

pub const PAJEK: &str = "% note\n*Network x\n*Vertices 3\n1 \"Ann Lee\" 0.1 0.2\n2 Bo\n3 Cy\n*Arcs\n*Edges\n1 2 4 c Blue\n*Edgeslist\n3 1 2\n";

pub const MATRIX: &str =
    "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 3\n2 1 0.5\n3 2 2\n3 3 1\n";

#[test]
fn graphml_applies_defaults_and_keeps_edges_that_share_an_id() {
    assert_eq!(weights(GRAPHML), "a&b-c:0.5 c-d:0.25");
    let utilities = read(GRAPHML).attributes.numbers("utility", Quantity::Utility, 4).unwrap();
    assert_eq!(utilities, [Some(7.0), Some(2.0), Some(2.0), Some(2.0)]);
    assert_says(&probabilities(GRAPHML, "p").unwrap_err(), &["line 7", "`weight`"]);
    assert_says(&refusal(&GRAPHML[..GRAPHML.len() - 10]), &["complete"]);
    let latin = GRAPHML.replace("?>", " encoding='ISO-8859-2'?>").replace("lone", "ő");
    assert!(read(encoding_rs::ISO_8859_2.encode(&latin).0).labels.find("ő").is_some());
}

#[test]
fn gexf_mixes_directions_and_gives_groups() {
    assert_eq!(weights(GEXF), "1>2:3 2>3:1 3>2:1");
    let network = read(GEXF);
    assert_eq!(network.attributes.groups("ward").unwrap().members, [vec![1, 2], vec![0]]);
    assert_eq!(network.labels.find("Bo"), Some(1));
}

#[test]
fn gml_goes_by_labels() {
    assert_eq!(weights(GML), "Bo>Zoé [a]:2.5");
    let labels = read(GML).labels;
    assert_eq!(labels.find("7"), Some(labels.require("lone").unwrap()));
    assert_eq!(edges(&read(GML.replace("lone", "Bo"))), "1>0");
    assert_says(&refusal(GML.replace("target 0", "target 9")), &["line 3", "target"]);
}

#[test]
fn pajek_has_pairs_lists_and_matrices() {
    assert_eq!(weights(PAJEK), "Ann Lee-Bo:4 Ann Lee-Cy:1 Bo-Cy:1");
    assert_eq!(weights("*vertices 3\n*matrix\n0 2 0\n0 0 0\n1 0 0"), "1>2:2 3>1:1");
    assert_says(&refusal("*Vertices 2\n*Edges\n1 3"), &["line 3", "from 1 to 2"]);
}

#[test]
fn matrix_market_is_checked_against_its_size_line() {
    assert_eq!((weights(MATRIX).as_str(), read(MATRIX).graph.node_count()), ("1-2:0.5 2-3:2", 4));
    assert_eq!(
        edges(&try_read(MATRIX, |options| options.directed = Some(true)).unwrap()),
        "1>2 2>1 2>3 3>2"
    );
    assert_eq!(weights("%%MatrixMarket matrix array real general\n2 2\n0\n3\n0\n0"), "2>1:3");
    assert_says(&refusal(MATRIX.replace("4 4 3", "4 4 9")), &["line 3", "9 entries"]);
    assert_says(&refusal(MATRIX.replace("2 1 0.5", "0 1 0.5")), &["line 4"]);
}

#[test]
fn exports_read_back() {
    let undirected = erdos_renyi(40, 0.3, 1).unwrap();
    let arcs: Vec<_> =
        undirected.all_arcs().filter(|arc| arc.2 % 3 > 0).map(|(u, v, _)| (u, v)).collect();
    for graph in [Graph::from_edges(40, &arcs, true).unwrap(), undirected] {
        for &(_, format) in Format::NAMED {
            let mut bytes = Vec::new();
            write_graph(&graph, format, ' ', &mut bytes).unwrap();
            let network = try_read(bytes, |options| {
                options.directed = (format == Format::EdgeList).then_some(graph.is_directed())
            });
            let network = network.unwrap();
            assert_eq!((network.summary.format, &network.graph), (format, &graph));
        }
    }
}
