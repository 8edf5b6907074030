//! Says in words when a row is, how long it lasts and how much it counts, with the options that pin each answer.

use std::collections::HashSet;

use super::account::Account;
use crate::answers::AS_ASKED;
use crate::tabular::profile::SAMPLED_ROWS;
use crate::times::columns::Part;
use crate::times::ticks::{MINUTE, names_of};
use crate::{EdgeValues, Question};

impl Account<'_> {
    pub(crate) fn give_answers(&mut self) {
        let (heading, options, times) = (self.table.heading, self.options, self.times.clone());
        let with_unit = |at: usize, unit: Option<_>| {
            heading.handle(at)
                + &unit.map(|unit| format!(":{}", names_of(unit)[0])).unwrap_or_default()
        };
        let parts = |parts: &[(usize, Part)]| {
            let handle = |&(at, part): &(usize, Part)| {
                with_unit(at, if let Part::Count(unit) = part { Some(unit) } else { None })
            };
            (
                heading.describe_all(&Vec::from_iter(parts.iter().map(|part| part.0))),
                Vec::from_iter(parts.iter().map(handle)).join(","),
            )
        };
        let evidence = |is_asked: bool, at: Option<usize>, absent: &'static str| match at {
            _ if is_asked => AS_ASKED,
            None if self.free().count() == 0 => "there is no other column",
            None => absent,
            Some(at) if heading.name(at).is_empty() => "its place and its values show it",
            Some(_) => "its name and its values show it",
        };
        // With no column left over, nothing could be taken for the role.
        let decline =
            |option: &str| if self.free().count() > 0 { option.into() } else { String::new() };

        let first = |parts: &[(usize, Part)]| parts.first().map(|part| part.0);
        let when = match parts(&times.start) {
            _ if times.start.is_empty() => {
                ("there are no times".into(), decline("⟦--time-column none⟧"))
            }
            (columns, handles) => {
                (format!("times are in {columns}"), format!("⟦--time-column {handles}⟧"))
            }
        };
        let (how_long, column) = match (&times.event, times.duration, parts(&times.end)) {
            (Some((at, opening)), ..) => {
                let words = format!(
                    "a contact lasts from a row with `{opening}` in {} to the next row without it",
                    heading.describe(*at)
                );
                ((words, self.event_option(*at, opening)), Some(*at))
            }
            (_, Some((at, _)), _) => {
                let option = format!("⟦--duration-column {}⟧", with_unit(at, self.duration_unit));
                (
                    (format!("a row lasts as long as {} says", heading.describe(at)), option),
                    Some(at),
                )
            }
            _ if times.start.is_empty() => (("no length is given".into(), String::new()), None),
            _ if times.end.is_empty() => (
                (
                    "each row is one moment".into(),
                    decline("⟦--end-column none⟧ ⟦--event-column none⟧"),
                ),
                None,
            ),
            (.., (columns, handles)) => (
                (format!("a row lasts until {columns}"), format!("⟦--end-column {handles}⟧")),
                first(&times.end),
            ),
        };
        let is_weight = |&at: &usize| {
            self.table.columns.get(at).is_none_or(|column| {
                column.range().0 >= 0.0 && column.cells.len() == self.table.rows
            })
        };
        let as_one = if options.places {
            "each meeting counts as one contact"
        } else {
            "each row counts as one contact"
        };
        let how_much = match (self.value, &options.values) {
            (Some(at), EdgeValues::Probability(_)) => (
                format!("chances are {}", heading.describe(at)),
                format!("⟦--p-column {}⟧", heading.handle(at)),
            ),
            (Some(at), _) => {
                let unit = self
                    .table
                    .columns
                    .get(at)
                    .filter(|column| column.holds_lengths())
                    .map(|_| MINUTE);
                let option = Some(at)
                    .filter(is_weight)
                    .map(|at| format!("⟦--weight-column {}⟧", with_unit(at, unit)));
                (format!("weights are {}", heading.describe(at)), option.unwrap_or_default())
            }
            (None, EdgeValues::Rows) => (as_one.into(), "⟦--count-rows⟧".into()),
            (None, _) => (as_one.into(), decline("⟦--count-rows⟧")),
        };
        let is_length_asked = options.end_column.is_some()
            || options.duration_column.is_some()
            || options.event_column.is_some();
        let is_weight_asked =
            options.value_column().is_some() || options.values == EdgeValues::Rows;
        let answers = [
            (
                Question::When,
                when,
                evidence(
                    options.time_column().is_some(),
                    first(&times.start),
                    "no other column holds times",
                ),
            ),
            (
                Question::HowLong,
                how_long,
                evidence(
                    is_length_asked,
                    column,
                    "no other column holds ends, durations or events",
                ),
            ),
            (
                Question::HowMuch,
                how_much,
                evidence(is_weight_asked, self.value, "no other column holds counts or durations"),
            ),
        ];
        for (question, (words, option), evidence) in answers {
            self.answers.give(question, &words, evidence, &option);
        }
    }

    /// Whether the first rows have some pair in both orders, and whether its weights then differ.
    pub(crate) fn reversed_rows(&self) -> (bool, bool) {
        let [a, b] = self.ends.each_ref().map(|end| end[0]);
        let rows = || {
            self.table
                .sample
                .iter()
                .map(|row| (row.cell(a), row.cell(b), self.value.map(|at| row.cell(at))))
        };
        let (pairs, whole): (HashSet<_>, HashSet<_>) =
            rows().map(|row| ((row.0, row.1), row)).unzip();
        let mut reversed = rows().filter(|(u, v, _)| u != v && pairs.contains(&(v, u))).peekable();
        (reversed.peek().is_some(), reversed.any(|(u, v, value)| !whole.contains(&(v, u, value))))
    }

    /// The days that the rows cover, if the first rows are all of them.
    pub(crate) fn days(&self) -> Option<u64> {
        (self.table.rows + 1 < SAMPLED_ROWS).then(|| self.first_times()?.days())?
    }
}
