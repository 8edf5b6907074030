//! Assigns each row of a result table to a panel of the figure.

use anyhow::Result;

use super::cells::Cells;
use super::lines::joined;

/// The largest number of panels in one row before they are wrapped by default.
const MOST_IN_A_ROW: usize = 4;

pub(super) struct Panels {
    pub titles: Vec<String>,
    pub of_row: Vec<usize>,
    pub in_a_row: usize,
}

impl Panels {
    pub(super) fn new(cells: &Cells<'_>) -> Result<Self> {
        let layout = &cells.config.layout;
        let (rows, columns) = (cells.split(&layout.rows)?, cells.split(&layout.columns)?);
        let (row_titles, column_titles) =
            (rows.labels(&layout.names, true), columns.labels(&layout.names, true));
        let titles = Vec::from_iter(
            row_titles
                .iter()
                .flat_map(|row| column_titles.iter().map(move |column| joined(column, row))),
        );
        let count = column_titles.len();
        let usual = match row_titles.len() == 1 && count > MOST_IN_A_ROW {
            true => count.div_ceil(count.isqrt()),
            false => count,
        };
        Ok(Self {
            of_row: rows
                .of_row
                .iter()
                .zip(&columns.of_row)
                .map(|(row, column)| row * count + column)
                .collect(),
            in_a_row: layout.wrap.unwrap_or(usual).min(titles.len()),
            titles,
        })
    }
}
