//! Doubts about unused columns that may be part of the ids or may hold further contacts.

use std::collections::HashMap;

use super::account::Account;
use crate::Question;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column, label_consistently};
use crate::tabular::rows::Row;

impl Account<'_> {
    /// Raises the doubts about ids. They apply only if the endpoint columns were inferred.
    pub(crate) fn doubt_ids(&mut self) {
        let Some(ends) = self.endpoints().filter(|_| !self.is_case_list && !self.options.places)
        else {
            return;
        };
        let (heading, [from, to]) = (self.table.heading, self.ends.each_ref().map(|end| end[0]));
        let plain = heading.handles([from, to], ",");
        let joined = |own: usize, part: usize| heading.handles([own.min(part), own.max(part)], "+");
        let could_be_ids = |&(at, column): &(usize, &Column<'_>)| {
            matches!(column.kind, CellKind::Whole | CellKind::Text)
                && column.distinct() > 1
                && !self.doubted.contains(&at)
                && !self.holds_times(at, column)
                && ![names::is_trait, names::is_reading, names::is_duration, names::is_period]
                    .iter()
                    .any(|is| is(column.name))
        };
        let open: Vec<_> = self.free().filter(could_be_ids).take(48).collect();
        // Ids that are unique only within a group show it in two ways. An id meets the same id from
        // another group, or the numbering restarts in each group.
        let are_parts = |&[(at, a), (other, b)]: &[(usize, &Column<'_>); 2]| {
            let meets_namesake =
                |row: &Row<'_>| row.cell(from) == row.cell(to) && row.cell(at) != row.cell(other);
            let are_twins = names::are_paired(a.name, b.name);
            (are_twins || !self.table.has_header)
                && a.kind == b.kind
                && a.overlap(b) >= if are_twins { 0.2 } else { 0.5 }
                && label_consistently(ends, [a, b]).is_none()
                && label_consistently(ends, [b, a]).is_none()
                && (self.table.sample.iter().any(meets_namesake)
                    || (2 * a.equal_rows(b).0 >= self.table.rows
                        && self.numbers_ids_anew(at, false)))
        };
        let mut pairs = open
            .iter()
            .enumerate()
            .flat_map(|(place, &a)| open[place + 1..].iter().map(move |&b| [a, b]));
        let parts = pairs.find(are_parts).map(|[a, b]| [a.0, b.0]);
        let is_scope = |(at, column): &&(usize, &Column<'_>)| {
            (names::is_id(column.name) || names::is_place(column.name))
                && self.numbers_ids_anew(*at, true)
        };
        let scope = || open.iter().find(is_scope).map(|&(at, _)| [at; 2]);
        if let Some([a, b]) = parts.or_else(scope) {
            let columns = if a == b { &[a][..] } else { &[a, b] };
            let doubt = format!(
                "{} may be part of the ids, since one id goes with several values there; add ⟦--columns {},{}⟧, or ⟦--columns {plain}⟧",
                heading.describe_all(columns),
                joined(from, a),
                joined(to, b)
            );
            return self.doubt(Question::Who, true, columns, doubt);
        }
        let holds_ids = |(_, column): &&(usize, &Column<'_>)| {
            column.kind == CellKind::Text
                && column.share_in(ends) >= 0.5
                && ends.iter().all(|end| end.equal_rows(column).0 < column.cells.len())
        };
        // In a short table with no header, a column can hold ids even if no value recurs.
        let is_like_ids = |column: &Column<'_>| {
            column.kind == CellKind::Text
                && column.style().is_some()
                && column.style() == ends[0].style()
                && column.cells[0].len().abs_diff(ends[0].cells[0].len()) <= 1
        };
        let is_short = !self.table.has_header
            && !self.table.has_enough_rows()
            && self.table.columns.iter().all(is_like_ids);
        let bare_text = self.free().next().filter(|_| is_short);
        if let Some((at, _)) = open.iter().find(holds_ids).copied().or(bare_text) {
            let doubt = format!(
                "{} is not used, but may hold more contacts, as in an adjacency list; save one row for each edge, or add ⟦--columns {plain}⟧",
                heading.describe(at)
            );
            self.doubt(Question::Who, true, &[at], doubt);
        }
    }

    /// Returns whether the ids restart from the same number for each value of the column `at`, as
    /// the members of households do. With `in_blocks`, the rows of each value must also be
    /// consecutive.
    fn numbers_ids_anew(&self, at: usize, in_blocks: bool) -> bool {
        let mut ids = HashMap::<&str, Vec<u32>>::new();
        for row in self.table.sample {
            let own = self.ends.iter().filter_map(|end| {
                row.cell(end[0]).trim_start_matches(char::is_alphabetic).parse::<u32>().ok()
            });
            ids.entry(row.cell(at)).or_default().extend(own);
        }
        let counts_from_one = |ids: &mut Vec<u32>| {
            ids.sort_unstable();
            ids.dedup();
            matches!(ids[..], [0 | 1, .., last] if 4 * ids.len() >= 3 * last as usize)
        };
        let blocks = self.table.sample.chunk_by(|a, b| a.cell(at) == b.cell(at)).count();
        let groups = ids.len();
        (blocks == groups || !in_blocks)
            && groups < self.table.rows
            && 5 * ids.values_mut().map(counts_from_one).filter(|&does| does).count() >= 4 * groups
    }
}
