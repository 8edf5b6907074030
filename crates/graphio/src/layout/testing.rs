//! Helpers that build tables for the tests of the layout rules.

use crate::Source;
use crate::tabular::heading::Heading;
use crate::tabular::profile::Table;
use crate::tabular::rows::{BLANKS, Rows};

pub(super) fn rows_of(count: usize, row: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| row(at) + "\n").collect()
}

pub(super) fn with_table<T>(header: &str, text: &str, test: impl FnOnce(&Table<'_>) -> T) -> T {
    let source = Source::from_bytes("table", text.into(), None).unwrap();
    let rows = Rows::new(&source, BLANKS).take(usize::MAX).unwrap();
    let names = header.split_whitespace().map(String::from).collect();
    test(&Table::new(&Heading { names, width: rows[0].cells.len(), are_attributes: false }, &rows))
}
