//! Doubts about unused columns that may be a weight or may say which rows are ties.

use super::account::Account;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column};
use crate::{EdgeValues, Question};

impl<'a> Account<'a> {
    /// Returns whether a column is one of a pair, as `class1` is, and therefore describes an
    /// endpoint.
    fn has_twin(&self, column: &Column<'_>) -> bool {
        self.free().any(|(_, other)| {
            names::are_twins(column.name, other.name) || names::are_twins(other.name, column.name)
        })
    }

    fn ties(&self) -> Vec<usize> {
        let is_unsettled = !self.is_case_list
            && self.options.values != EdgeValues::Rows
            && self.options.value_column().is_none();
        // A survey asks about each pair once, so a table in which pairs recur is a log.
        let lists_pairs_once =
            self.endpoints().is_none_or(|[a, b]| 10 * a.repeated_pairs(b) < self.table.rows);
        // If a weight is read for the pair, a yes/no column beside it means something else.
        let is_tie = |&(at, column): &(usize, &Column<'_>)| {
            // Times also start at 0, but few rows have the time 0.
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
            // An example is `local_src` beside `local_dst`.
            let is_of_an_end = |(_, other): (usize, &Column<'_>)| {
                names::lead_from_to(column.name, other.name)
                    || names::lead_from_to(other.name, column.name)
            };
            let may_be =
                is_unsettled && self.value.is_none() && (column.is_binary() || is_often_zero);
            may_be && !self.free().take(24).any(is_of_an_end)
        };
        self.unexplained().filter(is_tie).map(|tie| tie.0).collect()
    }

    /// Takes a column as the weight if the table lists every pair and only that column is often 0.
    /// The column then says which pairs are tied.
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
        self.doubt_weights();
    }

    fn doubt_weights(&mut self) {
        let (heading, options) = (self.table.heading, self.options);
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
            let is_other =
                is_time || names::is_period(column.name) || names::ends_in_place(column.name);
            // `contact_time` may be a duration and not a time, and `days_in_room` is not a place.
            is_amount
                && (!is_other
                    || names::is_duration(column.name)
                    || names::has_word(column.name, "contact total together count n num"))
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
        // Counts and durations are seldom all large, whereas times and ids often are.
        let is_odd = |column: &Column<'_>| {
            column.kind == CellKind::Whole && column.range().0 >= 1000.0 && column.distinct() > 3
        };
        let large = self.bare_value().filter(|own| is_odd(own.1)).map(|own| own.0);
        let (finding, columns) = match large {
            Some(at) => {
                let column = heading.describe(at);
                (
                    format!(
                        "the weights are {column}, but are so large that they may be times or ids"
                    ),
                    vec![at],
                )
            }
            None if self.value.is_some() || measures.is_empty() => return,
            None => {
                let columns = heading.describe_all(&measures);
                (
                    format!("each row counts as one contact, but {columns} may hold weights"),
                    measures,
                )
            }
        };
        let handle = heading.handle(columns[0]);
        let doubt = format!("{finding}; add ⟦--weight-column {handle}⟧, or ⟦--count-rows⟧");
        self.doubt(Question::HowMuch, options.sums_weights(), &columns, doubt);
    }
}
