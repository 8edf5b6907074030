use anyhow::Result;
use graphio::EdgeValues;
use serde_json::json;

use super::report::abridged;
use crate::cli::Global;
use crate::console::count;
use crate::scenario::NetworkArgs;

pub fn run(network: &NetworkArgs, global: &Global) -> Result<()> {
    let instance = network.read(EdgeValues::None)?;
    let (graph, summary) = (&instance.graph, instance.summary.as_ref());
    let max_degree = instance.degree_counts().len() - 1;
    let columns: Vec<String> =
        instance.tables.iter().flat_map(|table| table.names()).cloned().collect();
    let examples: Vec<String> =
        graph.nodes().take(5).map(|node| instance.labels.get(node).into()).collect();

    let mut lines = instance.notes.clone();
    lines.push(format!("Mean degree {:.3}, largest {max_degree}", graph.mean_degree()));
    let components = graph.component_sizes();
    let edge_columns = summary.map_or(&[][..], |summary| &summary.columns);
    let roles: Vec<String> =
        edge_columns.iter().map(|column| format!("{} ({})", column.name, column.role)).collect();
    lines.push(format!(
        "Components: {}, the largest with {} nodes",
        count(components.len()),
        count(components[0])
    ));
    lines.extend((!roles.is_empty()).then(|| format!("Edge columns: {}", abridged(&roles))));
    lines.push(format!("First ids: {}", examples.join(", ")));
    lines.extend((!columns.is_empty()).then(|| format!("Node columns: {}", abridged(&columns))));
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
        "components": components.len(),
        "largest_component": components[0],
        "edge_columns": edge_columns.iter().map(|column| json!({"name": column.name, "role": column.role.to_string()})).collect::<Vec<_>>(),
        "node_columns": columns,
        "notes": instance.notes.iter().map(|note| note.trim()).collect::<Vec<_>>(),
    });
    global.answer(&json, &lines)
}
