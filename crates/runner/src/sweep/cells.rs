//! A summary table, as a figure reads it.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use scenario::{Table, text_of};

use crate::config::{Config, Names};

const MAX_SPLIT: usize = 120;

pub(super) struct Cells<'a> {
    pub config: &'a Config,
    pub table: Table,
}

/// The distinct combinations of some keys, in the table's order.
pub(super) struct Split {
    pub keys: Vec<String>,
    /// For each combination, each key's value.
    pub values: Vec<Vec<String>>,
    pub of_row: Vec<usize>,
}

impl Split {
    /// With `in_full`, as `k = 10`; otherwise as `10`, for under a title.
    pub(super) fn labels(&self, names: &Names, in_full: bool) -> Vec<String> {
        let of_key = |at: usize| self.values.iter().map(|values| values[at].clone()).collect();
        let all: Vec<Vec<String>> = (0..self.keys.len()).map(of_key).collect();
        let label = |values: &Vec<String>| {
            let part = |at: usize| names.of_value(&self.keys[at], &values[at], &all[at], in_full);
            (0..values.len()).map(part).collect::<Vec<_>>().join(", ")
        };
        self.values.iter().map(label).collect()
    }
}

impl Cells<'_> {
    /// A key with one value may have no column.
    pub(super) fn texts(&self, name: &str) -> Result<Vec<String>> {
        let repeated =
            self.config.grid.constant(name).map(|only| vec![text_of(only); self.table.height()]);
        let column = self.table.column(name).map(|cells| cells.iter().map(text_of).collect());
        column.or(repeated).with_context(|| format!("has no column `{name}`; run the config again"))
    }

    pub(super) fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        Ok(self.texts(name)?.iter().map(|cell| cell.parse().ok()).collect())
    }

    pub(super) fn split(&self, keys: &[String]) -> Result<Split> {
        let columns: Vec<Vec<String>> =
            keys.iter().map(|key| self.texts(key)).collect::<Result<_>>()?;
        let mut split = Split { keys: keys.into(), values: Vec::new(), of_row: Vec::new() };
        let mut places = HashMap::new();
        for row in 0..self.table.height() {
            let values: Vec<String> = columns.iter().map(|cells| cells[row].clone()).collect();
            split.of_row.push(*places.entry(values.clone()).or_insert_with(|| {
                split.values.push(values);
                split.values.len() - 1
            }));
        }
        ensure!(
            (1..=MAX_SPLIT).contains(&split.values.len()),
            "has no rows, or too many values of {} to draw",
            keys.join(", ")
        );
        Ok(split)
    }
}
