//! A simple table, with named columns of numbers, text and nulls.

use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::text::significant;

/// Numbers are rounded to this many significant digits, so that differences in the last bit between
/// machines do not show.
const DIGITS: usize = 8;

/// A table of named columns, which all have the same length.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    columns: Vec<(String, Vec<Value>)>,
}

/// Returns the text with which a cell is shown.
pub fn text_of(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text_of).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

impl Table {
    /// Adds a column with this `name` and these `cells`.
    pub fn push(&mut self, name: &str, cells: impl IntoIterator<Item = impl Into<Value>>) {
        self.columns.push((name.into(), cells.into_iter().map(Into::into).collect()));
    }

    /// Adds a column of computed numbers, rounded to 8 significant digits. A missing or infinite
    /// number is left empty.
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

    /// Returns the cells of the column `name`.
    pub fn column(&self, name: &str) -> Option<&[Value]> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1[..])
    }

    /// Returns the number of rows.
    pub fn height(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.len())
    }

    /// Lists each column's name and cells.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &[Value])> {
        self.columns.iter().map(|(name, cells)| (name.as_str(), &cells[..]))
    }
}

/// A table is serialised as a list with an object for each row.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row = |row: usize| {
            self.columns.iter().map(|(name, cells)| (name.clone(), cells[row].clone())).collect()
        };
        serializer.collect_seq((0..self.height()).map(|index| Value::Object(row(index))))
    }
}
