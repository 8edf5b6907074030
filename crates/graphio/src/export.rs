use std::io::{Result, Write};

use graphgen::Graph;

use crate::Format;

/// Writes `graph` with the ids 0 to n − 1, or 1 to n in Matrix Market. An edge list has its
/// columns split by `delimiter`, and cannot show nodes without edges or declare a direction.
///
/// # Errors
/// If `out` fails.
pub fn write_graph(
    graph: &Graph,
    format: Format,
    delimiter: char,
    out: &mut impl Write,
) -> Result<()> {
    let (n, directed) = (graph.node_count(), graph.is_directed());
    let direction = if directed { "directed" } else { "undirected" };
    let mut edges = graph.edges().map(|(u, v, _)| (u, v));
    match format {
        Format::EdgeList | Format::Incidence => {
            edges.try_for_each(|(u, v)| writeln!(out, "{u}{delimiter}{v}"))
        }
        Format::MatrixMarket => {
            let symmetry = if directed { "general" } else { "symmetric" };
            writeln!(
                out,
                "%%MatrixMarket matrix coordinate pattern {symmetry}\n{n} {n} {}",
                graph.edge_count()
            )?;
            // A symmetric matrix stores its lower triangle.
            edges
                .map(|(u, v)| if directed { (u, v) } else { (v, u) })
                .try_for_each(|(i, j)| writeln!(out, "{} {}", i + 1, j + 1))
        }
        Format::AdjacencyMatrix => {
            graph.nodes().try_for_each(|node| write!(out, "{delimiter}{node}"))?;
            graph.nodes().try_for_each(|row| {
                write!(out, "\n{row}")?;
                let entry = |column| u8::from(graph.find_arc(row, column).is_some());
                graph.nodes().try_for_each(|column| write!(out, "{delimiter}{}", entry(column)))
            })?;
            writeln!(out)
        }
        Format::Pajek => {
            writeln!(out, "*Vertices {n}")?;
            graph.nodes().try_for_each(|node| writeln!(out, "{} \"{node}\"", node + 1))?;
            writeln!(out, "{}", if directed { "*Arcs" } else { "*Edges" })?;
            edges.try_for_each(|(u, v)| writeln!(out, "{} {}", u + 1, v + 1))
        }
        Format::Gml => {
            writeln!(out, "graph [\n  directed {}", u8::from(directed))?;
            graph
                .nodes()
                .try_for_each(|node| writeln!(out, "  node [ id {node} label \"{node}\" ]"))?;
            edges.try_for_each(|(u, v)| writeln!(out, "  edge [ source {u} target {v} ]"))?;
            writeln!(out, "]")
        }
        Format::GraphMl | Format::Graph => {
            writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
            writeln!(
                out,
                r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="{direction}">"#
            )?;
            graph.nodes().try_for_each(|node| writeln!(out, r#"<node id="{node}"/>"#))?;
            edges.try_for_each(|(u, v)| writeln!(out, r#"<edge source="{u}" target="{v}"/>"#))?;
            writeln!(out, "</graph></graphml>")
        }
        Format::Gexf => {
            writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
            writeln!(
                out,
                r#"<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><graph defaultedgetype="{direction}"><nodes>"#
            )?;
            graph
                .nodes()
                .try_for_each(|node| writeln!(out, r#"<node id="{node}" label="{node}"/>"#))?;
            writeln!(out, "</nodes><edges>")?;
            edges.enumerate().try_for_each(|(id, (u, v))| {
                writeln!(out, r#"<edge id="{id}" source="{u}" target="{v}"/>"#)
            })?;
            writeln!(out, "</edges></graph></gexf>")
        }
    }
}
