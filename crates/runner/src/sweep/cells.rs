//! Gives a figure access to the cells of a sweep's result table.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use scenario::{Table, text_of};

use crate::config::measures::column_of;
use crate::config::{Config, Form, Names, SOURCES, UNSHUFFLED};

const MAX_SPLIT: usize = 120;

pub(super) struct Cells<'a> {
    pub config: &'a Config,
    /// The summary table, or the replicates table for a scatter plot.
    pub table: Table,
}

/// The distinct combinations of values of some keys, in the order of the table.
pub(super) struct Split {
    pub keys: Vec<String>,
    /// The value of each key in each combination.
    pub values: Vec<Vec<String>>,
    pub of_row: Vec<usize>,
}

impl Split {
    /// Returns a label for each combination. With `in_full` it reads `k = 10`, and otherwise `10`,
    /// for use under a title.
    pub(super) fn labels(&self, names: &Names, in_full: bool) -> Vec<String> {
        let of_key = |at: usize| self.values.iter().map(|values| values[at].clone()).collect();
        let all: Vec<Vec<String>> = (0..self.keys.len()).map(of_key).collect();
        let label = |values: &Vec<String>| {
            // A key that only some `[[grid]]` tables set is empty in the rows of the other tables.
            let given = (0..values.len()).filter(|&at| !values[at].is_empty());
            let mut parts = Vec::from_iter(given.map(|at| {
                names.of_value(&self.keys[at], &values[at], &all[at], in_full || values.len() > 1)
            }));
            let has_source = self.keys.iter().any(|key| SOURCES.contains(&&**key));
            parts.retain(|part| !has_source || part != UNSHUFFLED);
            match self.keys.first().filter(|_| parts.is_empty()) {
                Some(key) => format!("{} not set", names.of_key(key)),
                None => parts.join(", "),
            }
        };
        self.values.iter().map(label).collect()
    }
}

impl Cells<'_> {
    /// Returns each row's value of the key `name`. A key with a single value may have no column,
    /// and is then taken from the config.
    pub(super) fn texts(&self, name: &str) -> Result<Vec<String>> {
        let repeated =
            self.config.grid.constant(name).map(|only| vec![text_of(only); self.table.height()]);
        let column = self.table.column(name).map(|cells| cells.iter().map(text_of).collect());
        column.or(repeated).with_context(|| format!("has no column `{name}`; run the config again"))
    }

    pub(super) fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        Ok(self.texts(name)?.iter().map(|cell| cell.parse().ok()).collect())
    }

    /// Returns each row's value of a measure.
    pub(super) fn measured(&self, measure: &str) -> Result<Vec<Option<f64>>> {
        match self.config.layout.form {
            Form::Scatter => {
                // Without this check, a grid key with the same name would be read in place of the
                // measure.
                let name = column_of(measure, &self.config.grid);
                ensure!(
                    self.table.column(&name).is_some(),
                    "has no column `{name}`; run the config again"
                );
                self.numbers(&name)
            }
            _ => self.numbers(&format!("{measure}_mean")),
        }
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
