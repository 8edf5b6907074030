//! The reader of GraphML 1.0. Nested graphs are flattened, and ports are ignored.

use super::xml::{Items, walk};
use crate::Error;
use crate::builder::{Builder, Direction};

pub(super) fn read(builder: &mut Builder<'_>) -> Result<(), Error> {
    let source = builder.source;
    let (mut items, mut graphs) = (Items::default(), 0);
    walk(source, "graphml", |element, around| {
        let Some(parent) = around.last_mut() else { return Ok(()) };
        let edge_default = |graph: &super::xml::Element| match graph
            .get("edgedefault")
            .map(str::to_lowercase)
            .as_deref()
        {
            Some("directed") => Ok(Direction::Directed),
            Some("undirected") => Ok(Direction::Undirected),
            None => Ok(Direction::Unstated),
            Some(_) => {
                Err(source.error(graph.line, "`edgedefault` must be directed or undirected"))
            }
        };
        match (parent.name.as_str(), element.name.as_str()) {
            ("key", "default") => parent.data.push((String::new(), element.text)),
            ("node" | "edge", "data") => {
                parent.data.push((element.require(source, "key")?.into(), element.text))
            }
            (_, "key") => {
                let domain = element.get("for").unwrap_or("all");
                for kind in
                    ["node", "edge"].into_iter().filter(|&kind| domain == kind || domain == "all")
                {
                    items.declare(builder, &element, element.get("attr.name"), kind == "edge")?;
                }
            }
            ("graph", "node") => items.add_node(builder, &element)?,
            ("graph", "edge") => {
                let direction = match element.get("directed").map(str::to_lowercase).as_deref() {
                    Some("true" | "1") => Direction::Directed,
                    Some("false" | "0") => Direction::Undirected,
                    None => edge_default(parent)?,
                    Some(_) => {
                        return Err(source.error(element.line, "`directed` must be true or false"));
                    }
                };
                items.add_edge(builder, &element, direction)?;
            }
            ("graph", "hyperedge") => {
                return Err(source
                    .error(element.line, "hyperedges are not supported; list the pairs as edges"));
            }
            ("graphml", "graph") => {
                graphs += 1;
                builder.declared_directed = edge_default(&element)? == Direction::Directed;
                if graphs > 1 {
                    return Err(source
                        .error(element.line, "a second graph starts here; a file may hold one"));
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    items.finish(builder);
    Ok(())
}
