//! The reader of GEXF 1.1 to 1.3. A dynamic graph is aggregated over time, and a hierarchy is
//! flattened.

use super::xml::{Element, Items, walk};
use crate::builder::{Builder, Direction};
use crate::{Error, Source};

fn direction(
    source: &Source,
    element: &Element,
    attribute: &str,
) -> Result<Option<Direction>, Error> {
    match element.get(attribute).map(str::to_lowercase).as_deref() {
        None => Ok(None),
        Some("directed") => Ok(Some(Direction::Directed)),
        Some("undirected") => Ok(Some(Direction::Undirected)),
        Some("mutual") => Ok(Some(Direction::Symmetric)),
        Some(_) => Err(source
            .error(element.line, format!("`{attribute}` must be directed, undirected or mutual"))),
    }
}

pub(super) fn read(builder: &mut Builder<'_>) -> Result<(), Error> {
    let source = builder.source;
    let mut items = Items::default();
    walk(source, "gexf", |mut element, around| {
        match (element.name.as_str(), around) {
            ("default", [.., attribute]) => attribute.data.push((String::new(), element.text)),
            ("attribute", [.., list]) => {
                items.declare(
                    builder,
                    &element,
                    element.get("title"),
                    list.get("class") == Some("edge"),
                )?;
            }
            ("attvalue", [.., owner, _]) => {
                // Version 1.0 wrote `id` for `for`.
                let key = element
                    .require(source, "for")
                    .or_else(|missing| element.get("id").ok_or(missing))?;
                owner.data.push((key.into(), element.require(source, "value")?.into()));
            }
            ("node", _) => {
                element
                    .data
                    .extend(element.get("label").map(|label| ("label".into(), label.into())));
                items.add_node(builder, &element)?;
            }
            ("edge", [_, graph, ..]) => {
                // If an edge has weights that change over time, its plain weight is only a default.
                let has_own = element
                    .data
                    .iter()
                    .any(|(key, _)| items.edge_key(key).eq_ignore_ascii_case("weight"));
                let is_dynamic = graph.get("mode") == Some("dynamic");
                if let Some(weight) =
                    element.get("weight").filter(|_| !(has_own && is_dynamic)).map(String::from)
                {
                    element.data.retain(|(key, _)| items.edge_key(key) != "weight");
                    element.data.push(("weight".into(), weight));
                }
                let when = ["timestamp", "start", "end"]
                    .map(|name| Some((name.into(), element.get(name)?.into())));
                element.data.extend(when.into_iter().flatten());
                let stated = direction(source, &element, "type")?.or(direction(
                    source,
                    graph,
                    "defaultedgetype",
                )?);
                items.add_edge(builder, &element, stated.unwrap_or(Direction::Undirected))?;
            }
            ("graph", _) => {
                builder.declared_directed =
                    direction(source, &element, "defaultedgetype")? == Some(Direction::Directed);
                if element.get("mode") == Some("dynamic") {
                    builder.notes.push(
                        "a dynamic graph, aggregated over time: an edge's weights are summed, and a node's attribute keeps its last value"
                            .into(),
                    );
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    items.finish(builder);
    Ok(())
}
