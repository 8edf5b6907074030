//! Writes the answers to when a row happens, how long it lasts and how much it counts, with the
//! options that would force each answer.

use std::collections::HashSet;

use super::account::Account;
use crate::answers::AS_ASKED;
use crate::error::shown;
use crate::tabular::profile::{Column, SAMPLED_ROWS};
use crate::times::columns::Part;
use crate::times::ticks::{MINUTE, names_of};
use crate::{EdgeValues, Question};

impl Account<'_> {
    pub(crate) fn give_answers(&mut self) {
        let (options, times) = (self.options, &self.times);
        let lengths = [&options.end_column, &options.duration_column, &options.event_column];
        let has_length = times.has_ends() || times.event.is_some();
        let is_asked = options.value_column().is_some() || options.values == EdgeValues::Rows;
        let when = self.evidence(options.time_column().is_some(), !times.start.is_empty(), "times");
        let how_long = self.evidence(lengths != [&None; 3], has_length, "ends or durations");
        let how_much = self.evidence(is_asked, self.value.is_some(), "counts or durations");
        for (question, (words, option), evidence) in [
            (Question::When, self.when(), when),
            (Question::HowLong, self.how_long(), how_long),
            (Question::HowMuch, self.how_much(), how_much),
        ] {
            self.answers.give(question, &words, &evidence, &option);
        }
    }

    /// Returns the evidence that some column has a role, or that none has it. `what` says what such
    /// a column holds.
    fn evidence(&self, is_asked: bool, is_found: bool, what: &str) -> String {
        match is_found {
            _ if is_asked => AS_ASKED.into(),
            true if self.table.has_header => "its name and its values show it".into(),
            true => "its place and its values show it".into(),
            false if self.free().count() == 0 => "there is no other column".into(),
            false => format!("no other column looks like {what}"),
        }
    }

    /// Returns the `options` that say that no column has a role. They are left out if no column
    /// remains that could take the role.
    fn declining(&self, options: &str) -> String {
        if self.free().count() > 0 { options.into() } else { String::new() }
    }

    /// Returns the option `flag` with these columns as its value, each followed by its unit.
    fn option(&self, flag: &str, parts: &[(usize, Part)]) -> String {
        let handle = |&(at, part): &(usize, Part)| match part {
            Part::Count(unit) => format!("{}:{}", self.table.heading.handle(at), names_of(unit)[0]),
            _ => self.table.heading.handle(at),
        };
        format!("⟦{flag} {}⟧", Vec::from_iter(parts.iter().map(handle)).join(","))
    }

    fn when(&self) -> (String, String) {
        let start = &self.times.start;
        if start.is_empty() {
            return ("there are no times".into(), self.declining("⟦--time-column none⟧"));
        }
        (format!("times are in {}", self.describe(start)), self.option("--time-column", start))
    }

    fn how_long(&self) -> (String, String) {
        let (heading, times) = (self.table.heading, &self.times);
        if let Some((at, opening)) = &times.event {
            let from = format!("a row with `{}` in {}", shown(opening), heading.describe(*at));
            (
                format!("a contact lasts from {from} to the next row without it"),
                self.event_option(*at, opening),
            )
        } else if let Some((at, _)) = times.duration {
            let part = self.duration_unit.map_or(Part::Written, Part::Count);
            let words = format!("a row lasts as long as {} says", heading.describe(at));
            (words, self.option("--duration-column", &[(at, part)]))
        } else if !times.end.is_empty() {
            let words = format!("a row lasts until {}", self.describe(&times.end));
            (words, self.option("--end-column", &times.end))
        } else if times.start.is_empty() {
            ("no length is given".into(), String::new())
        } else {
            let options = self.declining("⟦--end-column none⟧ ⟦--event-column none⟧");
            ("each row is one moment".into(), options)
        }
    }

    fn how_much(&self) -> (String, String) {
        let Some(at) = self.value else {
            let row = if self.options.places { "meeting" } else { "row" };
            return (format!("each {row} counts as one contact"), self.declining("⟦--count-rows⟧"));
        };
        let (name, column) = (self.table.heading.describe(at), self.table.columns.get(at));
        if matches!(self.options.values, EdgeValues::Probability(_)) {
            return (
                format!("chances are {name}"),
                self.option("--p-column", &[(at, Part::Written)]),
            );
        }
        let in_minutes = column.is_some_and(Column::holds_lengths);
        let part = if in_minutes { Part::Count(MINUTE) } else { Part::Written };
        // Naming a column whose weights are negative or missing would stop a run that does not use
        // them.
        let is_sound =
            column.is_none_or(|own| own.range().0 >= 0.0 && own.cells.len() == self.table.rows);
        let option =
            if is_sound { self.option("--weight-column", &[(at, part)]) } else { String::new() };
        (format!("weights are {name}"), option)
    }

    /// Returns whether the sampled rows list some pair in both orders, and whether the two weights
    /// then differ.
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

    /// Returns the number of days that the rows cover, if the sampled rows are the whole file.
    pub(crate) fn days(&self) -> Option<u64> {
        (self.table.rows + 1 < SAMPLED_ROWS).then(|| self.first_times()?.days())?
    }
}
