//! Doubts about unused columns that may be a weight, a tie, more contacts or part of an id.

use std::collections::HashMap;

use super::account::Account;
use crate::tabular::names;
use crate::tabular::profile::{Column, Kind, label_consistently};
use crate::tabular::rows::Row;
use crate::{EdgeValues, Question};

impl<'a> Account<'a> {
    /// Whether it is one of two, as `class1` is, and so is about an endpoint.
    fn has_twin(&self, column: &Column<'_>) -> bool {
        self.free().any(|(_, other)| {
            names::are_twins(column.name, other.name) || names::are_twins(other.name, column.name)
        })
    }

    fn ties(&self) -> Vec<usize> {
        let is_unsettled = !self.is_case_list
            && self.options.values != EdgeValues::Rows
            && self.options.value_column().is_none();
        // A survey asks about each pair once, so pairs that recur are a log's.
        let lists_pairs_once =
            self.endpoints().is_none_or(|[a, b]| 10 * a.repeated_pairs(b) < self.table.rows);
        // Where the pair's own weight is read, a flag beside it says something else.
        let is_tie = |&(at, column): &(usize, &Column<'_>)| {
            // Times count from 0 too, but few rows are at 0.
            let is_often_zero = column.is_numeric()
                && column.range().0 == 0.0
                && column.share_at(0.0) >= 0.2
                && column.distinct() > 1
                && !column.is_in_order()
                && !self.holds_times(at, column)
                && names::calendar_field(column.name).is_none()
                && !names::is_period(column.name)
                && (self.table.has_header || (self.table.has_enough_rows() && lists_pairs_once))
                && !self.has_twin(column);
            let is_of_an_end = self.free().any(|(_, other)| {
                names::lead_from_to(column.name, other.name)
                    || names::lead_from_to(other.name, column.name)
            });
            is_unsettled
                && self.value.is_none()
                && (column.is_binary() || is_often_zero)
                && !is_of_an_end
        };
        self.unexplained().filter(is_tie).map(|tie| tie.0).collect()
    }

    /// A table of every pair with one column that is often 0 says by it which pairs are tied.
    pub(crate) fn take_only_tie(&mut self) -> Option<usize> {
        let ([a, b], &[tie]) = (self.endpoints()?, &self.ties()[..]) else { return None };
        if self.options.places || self.ends[0].len() > 1 {
            return None;
        }
        let nodes =
            a.distinct() + ((1.0 - b.share_in([a, a])) * b.distinct() as f64).round() as usize;
        let ordered = nodes * nodes.saturating_sub(1);
        let whole = [ordered + nodes, ordered, ordered / 2, ordered / 2 + nodes];
        let is_every_pair =
            nodes > 3 && whole.contains(&self.table.rows) && a.repeated_pairs(b) == 0;
        self.value = is_every_pair.then_some(tie);
        self.value
    }

    pub(crate) fn doubt_values(&mut self) {
        let (heading, ties) = (self.table.heading, self.ties());
        if let Some(&first) = ties.first() {
            let what = if self.options.places { "who was there" } else { "which rows are ties" };
            let doubt = format!(
                "every row counts, but {} may say {what}, with 0 for no; add ⟦--weight-column {}⟧, or ⟦--count-rows⟧",
                heading.describe_all(&ties),
                heading.handle(first)
            );
            self.doubt(Question::HowMuch, true, &ties, doubt);
        }
        let options = self.options;
        if options.value_column().is_some()
            || options.values == EdgeValues::Rows
            || self.is_case_list
            || options.places
        {
            return;
        }
        let is_measure = |&(at, column): &(usize, &Column<'_>)| {
            let is_amount = column.holds_lengths()
                || (column.is_mostly_numbers()
                    && column.range().0 >= 0.0
                    && column.range() != (1.0, 1.0));
            let is_time = self.holds_times(at, column)
                || (names::calendar_field(column.name).is_some()
                    && !names::is_duration(column.name));
            let is_other = is_time || names::is_period(column.name) || names::is_place(column.name);
            // `contact_time` may be how long and not when, and `item_count` is no place.
            is_amount
                && (!is_other
                    || names::is_duration(column.name)
                    || names::has_word(column.name, "contact total together count counts n"))
        };
        let lone_time = match self.times.start[..] {
            [(at, _)] if !options.uses_times() && self.table.has_header => {
                Some((at, &self.table.columns[at]))
            }
            _ => None,
        };
        let lone_time = lone_time.filter(|(_, column)| {
            column.is_numeric() && column.range().0 < 1e8 && !column.is_in_order()
        });
        let measures =
            Vec::from_iter(self.unexplained().chain(lone_time).filter(is_measure).map(|it| it.0));
        // Counts and lengths are seldom all large and all different, as times and ids are.
        let is_odd = |column: &Column<'_>| {
            column.kind == Kind::Whole && column.range().0 >= 1000.0 && column.distinct() > 3
        };
        let (finding, columns) = match (self.value, self.bare_value()) {
            (None, _) if !measures.is_empty() => {
                ("each row counts as one contact, but {} may hold weights", measures)
            }
            (_, Some((at, column))) if is_odd(column) => (
                "the weights are {}, but its numbers are so large that they may be times or ids",
                vec![at],
            ),
            _ => return,
        };
        let finding = finding.replace("{}", &heading.describe_all(&columns));
        let doubt = format!(
            "{finding}; add ⟦--weight-column {}⟧, or ⟦--count-rows⟧",
            heading.handle(columns[0])
        );
        self.doubt(Question::HowMuch, options.sums_weights(), &columns, doubt);
    }

    /// For endpoints that were inferred.
    pub(crate) fn doubt_ids(&mut self) {
        let Some(ends) = self.endpoints().filter(|_| !self.is_case_list && !self.options.places)
        else {
            return;
        };
        let (heading, [from, to]) = (self.table.heading, self.ends.each_ref().map(|end| end[0]));
        let plain = heading.handles([from, to], ",");
        let joined = |own: usize, part: usize| heading.handles([own.min(part), own.max(part)], "+");
        let could_be_ids = |&(at, column): &(usize, &Column<'_>)| {
            matches!(column.kind, Kind::Whole | Kind::Text)
                && column.distinct() > 1
                && !self.doubted.contains(&at)
                && !self.holds_times(at, column)
                && ![names::is_trait, names::is_reading, names::is_duration, names::is_period]
                    .iter()
                    .any(|is| is(column.name))
        };
        let open: Vec<_> = self.free().filter(could_be_ids).take(48).collect();
        // Ids that are unique only within a group meet their own number in another group, or start again in each.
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
            column.kind == Kind::Text
                && column.share_in(ends) >= 0.5
                && ends.iter().all(|end| end.equal_rows(column).0 < column.cells.len())
        };
        // In a few rows with no header, ids need not recur.
        let is_like_ids = |column: &Column<'_>| {
            column.kind == Kind::Text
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

    /// Whether the ids count from the same number again under each value of the column, as the
    /// members of each household do. With `in_blocks`, the rows of each value must also be together.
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
