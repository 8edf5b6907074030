//! Records which ids occur in each of a table's two endpoint columns. Memory grows with the number
//! of ids and not with the number of rows.

use std::borrow::Cow;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use crate::tabular::rows::Row;

pub(super) struct Sides<'a> {
    columns: [usize; 2],
    /// For each id, the first line on which it occurs in each endpoint column.
    first_lines: HashMap<Cow<'a, str>, [Option<usize>; 2], RandomState>,
}

impl<'a> Sides<'a> {
    pub(super) fn new(columns: [usize; 2]) -> Self {
        Self { columns, first_lines: HashMap::default() }
    }

    pub(super) fn add(&mut self, row: &Row<'a>) {
        for (side, &column) in self.columns.iter().enumerate() {
            let id = row.cells.get(column).cloned().unwrap_or_default();
            self.first_lines.entry(id).or_default()[side].get_or_insert(row.line);
        }
    }

    /// Returns the first id on `side` that `is_wanted` accepts. `is_wanted` also receives whether
    /// the id occurs on the other side.
    pub(super) fn first_on(
        &self,
        side: usize,
        is_wanted: impl Fn(&str, bool) -> bool,
    ) -> Option<&str> {
        let wanted =
            self.first_lines.iter().filter(|(id, lines)| is_wanted(id, lines[1 - side].is_some()));
        wanted.filter_map(|(id, lines)| Some((lines[side]?, &**id))).min().map(|(_, id)| id)
    }
}
