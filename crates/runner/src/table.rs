//! Reads and writes tables as CSV, with polars.

use std::io::Cursor;

use anyhow::{Context, Result};
use graphio::{spreadsheet_safe, without_spreadsheet_guard};
use polars::prelude::{
    Column, CsvReadOptions, CsvWriter, DataFrame, QuoteStyle, SerReader, SerWriter,
};
use scenario::{Table, as_number, text_of};
use serde_json::Value;

/// Quotes a cell if it is empty or contains a separator. Semicolons and tabs count as separators,
/// because many spreadsheets split at them and would then run the end of `a;=1+1` as a formula.
fn quoted(text: &str) -> String {
    match text.is_empty() || text.contains([',', ';', '\t', '"', '\r', '\n']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.into(),
    }
}

pub fn to_csv(table: &Table) -> Result<Vec<u8>> {
    let column = |(name, cells): (&str, &[Value])| {
        let name = quoted(name);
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
                    .map(|cell| {
                        (!cell.is_null()).then(|| quoted(&spreadsheet_safe(&text_of(cell))))
                    })
                    .collect::<Vec<_>>(),
            )
        }
    };
    let mut frame = DataFrame::new_infer_height(table.columns().map(column).collect())?;
    let mut bytes = Vec::new();
    CsvWriter::new(&mut bytes).with_quote_style(QuoteStyle::Never).finish(&mut frame)?;
    Ok(bytes)
}

/// Parses a CSV table. Each cell is restored to the text that it had before [`to_csv`] escaped it
/// for spreadsheets.
pub fn from_csv(bytes: Vec<u8>) -> Result<Table> {
    let options = CsvReadOptions::default().with_infer_schema_length(Some(0));
    let frame = options
        .into_reader_with_file_handle(Cursor::new(bytes))
        .finish()
        .context("is not a CSV table")?;
    let mut table = Table::default();
    for column in frame.columns() {
        table.push(
            column.name(),
            column.str()?.iter().map(|cell| cell.map(without_spreadsheet_guard)),
        );
    }
    Ok(table)
}

/// Returns whether `csv` holds exactly these `rows`, which are JSON objects.
pub fn holds_rows(csv: &[u8], rows: &[Value]) -> bool {
    let Ok(table) = from_csv(csv.into()) else { return false };
    let is_same = |cell: &Value, value: &Value| {
        text_of(cell) == text_of(value) || (value.is_number() && as_number(cell) == value.as_f64())
    };
    let holds = |(at, row): (usize, &Value)| {
        row.as_object().is_some_and(|row| {
            row.len() == table.columns().count()
                && row.iter().all(|(name, value)| {
                    table.column(name).is_some_and(|cells| is_same(&cells[at], value))
                })
        })
    };
    table.height() == rows.len() && rows.iter().enumerate().all(holds)
}
