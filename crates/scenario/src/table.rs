//! Named columns of numbers, text and nulls.

use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::text::significant;

/// Fewer than an `f64` holds, so that last-bit differences between machines do not show.
const DIGITS: usize = 8;

/// Columns of one length.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    columns: Vec<(String, Vec<Value>)>,
}

/// A cell as it is shown.
pub fn text_of(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text_of).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

impl Table {
    /// Adds a column.
    pub fn push(&mut self, name: &str, cells: impl IntoIterator<Item = impl Into<Value>>) {
        self.columns.push((name.into(), cells.into_iter().map(Into::into).collect()));
    }

    /// A column of computed numbers. Those that are missing or infinite are left empty.
    pub fn push_measured(
        &mut self,
        name: &str,
        cells: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) {
        self.push(
            name,
            cells.into_iter().map(|cell| cell.into().map(|value| significant(value, DIGITS))),
        );
    }

    /// The cells of the column `name`.
    pub fn column(&self, name: &str) -> Option<&[Value]> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1[..])
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.len())
    }

    /// Each column's name and cells.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &[Value])> {
        self.columns.iter().map(|(name, cells)| (name.as_str(), &cells[..]))
    }
}

/// As an object for each row.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row = |row: usize| {
            self.columns.iter().map(|(name, cells)| (name.clone(), cells[row].clone())).collect()
        };
        serializer.collect_seq((0..self.height()).map(|index| Value::Object(row(index))))
    }
}
