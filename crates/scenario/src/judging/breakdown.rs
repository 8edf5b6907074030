//! Groups the nodes by their values in one column, for `--by`.

use std::collections::{BTreeMap, BTreeSet};

use graphio::NodeTable;

use crate::error::{Error, Result};
use crate::{Instance, Options};

pub(crate) const NO_VALUE: &str = "(no value)";

/// A partition of the nodes by value. Every node is in exactly one part, so the parts add up to the
/// totals.
pub(crate) struct Breakdown {
    pub column: String,
    /// The distinct values, with numbers first in ascending order. The last is `None` if some nodes
    /// have no value.
    pub values: Vec<Option<String>>,
    /// For each node, the index of its value in `values`.
    pub places: Vec<usize>,
    /// A note about values that look alike, and so are probably meant to be the same.
    pub note: Option<String>,
}

/// Returns the value in `column` of each node that `is_wanted` and has one. A node's several values
/// are joined, as in `art + music`.
pub(crate) fn values_in(
    table: &NodeTable,
    column: &str,
    is_wanted: impl Fn(u32) -> bool,
) -> Result<BTreeMap<u32, String>> {
    let cells = BTreeSet::from_iter(table.texts(column)?.filter(|cell| is_wanted(cell.0)));
    let mut values = BTreeMap::<u32, String>::new();
    for (node, text) in cells {
        values
            .entry(node)
            .and_modify(|all| *all += &format!(" + {text}"))
            .or_insert_with(|| text.into());
    }
    Ok(values)
}

/// Returns the name to show for a column. In a table with no header, that is its position.
pub(crate) fn column_name(name: &str) -> String {
    if name.parse::<usize>().is_ok() { format!("column {name}") } else { name.into() }
}

impl Instance {
    /// Returns the [label](crate::Subtotal::label) of each row that [`Options::by`] would give.
    ///
    /// # Errors
    /// Returns an error if there is no such column.
    pub fn labels_by(&self, options: &Options) -> Result<Vec<String>> {
        let values =
            Breakdown::read(self, options.by.as_deref())?.into_iter().flat_map(|by| by.values);
        Ok(values.map(|value| value.unwrap_or_else(|| NO_VALUE.into())).collect())
    }
}

impl Breakdown {
    pub(crate) fn read(instance: &Instance, column: Option<&str>) -> Result<Option<Self>> {
        let Some(column) = column.map(String::from) else { return Ok(None) };
        let table = instance.table_with("⟦--by⟧", &column)?;
        let of_node = values_in(table, &column, |_| true).map_err(|error| {
            Error::value(format!("⟦--by⟧ is `{column}`, but {}", error.parts().markup()))
        })?;
        let mut distinct = Vec::from_iter(BTreeSet::from_iter(of_node.values()));
        let size = |value: &str| {
            value.parse().ok().filter(|size: &f64| size.is_finite()).unwrap_or(f64::INFINITY)
        };
        distinct.sort_by(|a, b| size(a).total_cmp(&size(b)));
        let place_of: BTreeMap<&String, usize> = distinct.iter().copied().zip(0..).collect();
        let place = |node| of_node.get(&node).map_or(distinct.len(), |value| place_of[value]);
        let places = Vec::from_iter(instance.graph.nodes().map(place));
        let mut values = Vec::from_iter(distinct.iter().map(|&value| Some(value.clone())));
        values.extend(places.contains(&distinct.len()).then_some(None));
        Ok(Some(Self { note: table.look_alikes(&column), column, values, places }))
    }
}
