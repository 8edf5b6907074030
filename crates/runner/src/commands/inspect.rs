use anyhow::Result;
use graphio::EdgeValues;
use serde_json::json;

use crate::cli::Global;
use crate::scenario::NetworkArgs;

pub fn run(network: &NetworkArgs, global: &Global) -> Result<()> {
    let instance = network.read(EdgeValues::None)?;
    let (graph, summary) = (&instance.graph, instance.summary.as_ref());
    let max_degree = instance.degree_counts().len() - 1;
    let columns: Vec<&str> =
        instance.tables.iter().flat_map(|table| table.names()).map(String::as_str).collect();
    let examples: Vec<String> =
        graph.nodes().take(5).map(|node| instance.labels.get(node).into()).collect();

    let mut lines = instance.notes.clone();
    lines.push(format!("Mean degree {:.3}, largest {max_degree}", graph.mean_degree()));
    lines.push(format!("First ids: {}", examples.join(", ")));
    lines.extend((!columns.is_empty()).then(|| format!("Node columns: {}", columns.join(", "))));
    if global.json {
        global.remark(&instance.notes)?;
    }
    let json = json!({
        "nodes": graph.node_count(),
        "edges": graph.edge_count(),
        "directed": graph.is_directed(),
        "self_loops": summary.map(|summary| summary.self_loops),
        "rows_merged": summary.map(|summary| summary.merged),
        "mean_degree": graph.mean_degree(),
        "max_degree": max_degree,
        "notes": instance.notes.iter().map(|note| note.trim()).collect::<Vec<_>>(),
    });
    global.answer(&json, &lines)
}
