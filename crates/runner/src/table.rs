//! Tables to and from CSV, through polars.

use std::io::Cursor;

use anyhow::{Context, Result};
use graphio::spreadsheet_safe;
use polars::prelude::{Column, CsvReadOptions, CsvWriter, DataFrame, SerReader, SerWriter};
use serde_json::Value;

use crate::console::significant;

/// Fewer than an `f64` holds, so that last-bit differences between machines do not show.
const DIGITS: usize = 8;

/// Named columns of numbers, text and nulls.
#[derive(Default)]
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

    pub fn column(&self, name: &str) -> Option<&[Value]> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1[..])
    }

    pub fn height(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.len())
    }

    /// An object for each row.
    pub fn to_json(&self) -> Value {
        let row = |row: usize| {
            self.columns.iter().map(|(name, cells)| (name.clone(), cells[row].clone())).collect()
        };
        (0..self.height()).map(|index| Value::Object(row(index))).collect()
    }

    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let column = |(name, cells): &(String, Vec<Value>)| {
            let all = |is: fn(&Value) -> bool| cells.iter().all(|cell| cell.is_null() || is(cell));
            if all(Value::is_i64) {
                Column::new(name.into(), cells.iter().map(Value::as_i64).collect::<Vec<_>>())
            } else if all(Value::is_number) {
                Column::new(name.into(), cells.iter().map(Value::as_f64).collect::<Vec<_>>())
            } else {
                Column::new(
                    name.into(),
                    cells
                        .iter()
                        .map(|cell| spreadsheet_safe(&text_of(cell)).into_owned())
                        .collect::<Vec<_>>(),
                )
            }
        };
        let mut frame = DataFrame::new_infer_height(self.columns.iter().map(column).collect())?;
        let mut bytes = Vec::new();
        CsvWriter::new(&mut bytes).finish(&mut frame)?;
        Ok(bytes)
    }

    /// Every cell comes back as text.
    pub fn from_csv(bytes: Vec<u8>) -> Result<Self> {
        let options = CsvReadOptions::default().with_infer_schema_length(Some(0));
        let frame = options
            .into_reader_with_file_handle(Cursor::new(bytes))
            .finish()
            .context("is not a CSV table")?;
        let mut table = Self::default();
        for column in frame.columns() {
            table.push(column.name(), column.str()?.iter());
        }
        Ok(table)
    }
}
