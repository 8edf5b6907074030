//! Finds the column that holds a row's end or its duration.

use std::cell::LazyCell;

use super::account::Account;
use super::shapes::Shape;
use crate::cells::number;
use crate::tabular::names;
use crate::tabular::profile::Column;
use crate::tabular::rows::Row;
use crate::times::columns::{Part, has_two_fields};
use crate::times::ticks::{DAY, HOUR, SECOND, Ticks, names_of};
use crate::{Question, TimeUnit};

/// Words that mark an end column as the day of leaving, which is not part of the stay.
const LEAVING: &str = "out exit left leave departure departed discharge discharged dischtime outtime \
    timeout dateout checkout logout terminus exclusive";

impl Account<'_> {
    pub(super) fn find_end(&mut self) {
        let heading = self.table.heading;
        let start_is = |test: &dyn Fn(&str) -> bool| {
            self.times.start.iter().any(|part| test(heading.name(part.0)))
        };
        let end = |(at, column): (usize, &Column<'_>)| {
            let (name, shape) = (column.name, self.shape(at));
            let is_paired = start_is(&names::may_be_start) && !self.is_case_list;
            let is_paired = is_paired
                || start_is(&|start| names::may_be_start(start) && names::are_alike(start, name));
            let is_plain = start_is(&names::is_start) && names::is_end(name);
            let is_likely =
                names::is_end(name) || is_paired || (shape.is_written() && !self.is_case_list);
            if !names::may_be_end(name)
                || !is_likely
                || shape == Shape::Other
                || names::is_trait(name)
            {
                return None;
            }
            let parts = Some(self.calendar(true)).filter(|parts| !parts.is_empty());
            let parts = parts.map_or_else(|| self.as_end(at), |day| self.with_clock(day, true));
            (is_plain || self.comes_later(parts.clone())).then_some(parts)
        };
        let end = self.free().find_map(end);
        if let Some(end) = end {
            self.times.end = end;
            return;
        }
        // If the start is only called `time`, a duration column may be a total and not the length
        // of this row.
        let is_start = start_is(&names::may_be_start) || self.options.places;
        let is_duration = |&(at, column): &(usize, &Column<'_>)| {
            let holds_lengths = matches!(self.shape(at), Shape::Number | Shape::Clock);
            names::is_duration(column.name)
                && holds_lengths
                && column.range().0 >= 0.0
                && !self.ends.iter().any(|end| end.contains(&at))
                && !self.times.uses(at)
        };
        let found = self.table.columns.iter().enumerate().find(is_duration);
        if let Some((at, _)) = found.filter(|_| is_start && !self.is_case_list) {
            self.take_duration(at, None);
        }
    }

    /// Returns whether an end is the row's last day, with the evidence, if the column's name or a
    /// duration column shows it.
    pub(super) fn inclusive_end(&self) -> Option<(bool, String)> {
        let (heading, end) = (self.table.heading, self.times.end.first()?.0);
        let first_times = LazyCell::new(|| self.first_times());
        let by_length = |(at, _): (usize, &Column<'_>)| {
            let (times, rows) = (first_times.as_ref()?, self.table.sample.iter());
            let day = if times.scale.unit == TimeUnit::Unknown { SECOND } else { DAY };
            let extra = |(row, &[start, end]): (&Row<'_>, &[Ticks; 2])| {
                Some(number(row.cell(at))? - (end.checked_sub(start)? / day) as f64)
            };
            let extras = Vec::from_iter(rows.zip(&times.spans).filter_map(extra));
            let extra = [0.0, 1.0]
                .into_iter()
                .find(|&extra| !extras.is_empty() && extras.iter().all(|&own| own == extra))?;
            Some((extra == 1.0, format!("{} counts the days in that way", heading.describe(at))))
        };
        let by_name = [(true, "last through inclusive"), (false, LEAVING)];
        let by_name = by_name.into_iter().find(|own| names::has_word(heading.name(end), own.1));
        let mut lengths = self.free().filter(|(_, column)| names::is_duration(column.name)).take(3);
        lengths.find_map(by_length).or(by_name.map(|own| (own.0, "its name says so".into())))
    }

    /// Takes the column `at` as the duration. Its unit is `given`, or else the unit that its name
    /// or the times show. Failing both, the likeliest unit is used with a doubt.
    pub(super) fn take_duration(&mut self, at: usize, given: Option<Ticks>) {
        let (table, heading, start) = (self.table, self.table.heading, self.times.start[0]);
        let own = given.or_else(|| names::unit(heading.name(at)));
        let is_plain = self.times.start.len() == 1
            && start.1 == Part::Written
            && self.shape(start.0) == Shape::Number;
        let is_unix =
            table.columns.get(start.0).is_some_and(|it| (1e8..5e9).contains(&it.range().0));
        let of_times =
            if is_plain && !is_unix { names::unit(heading.name(start.0)) } else { Some(SECOND) };
        let usual = if self.is_bare_date(&self.times.start) { DAY } else { SECOND };
        let (column, handle) = (heading.describe(at), heading.handle(at));
        let is_clock = table
            .columns
            .get(at)
            .and_then(|it| it.cells.first())
            .is_some_and(|cell| has_two_fields(cell));

        let (unit, doubt) = match (own, of_times) {
            (None, _) if is_clock => (
                SECOND,
                Some(format!(
                    "{column} is read as hours and minutes, but may be minutes and seconds; choose with ⟦--duration-column {handle}:h⟧ or {handle}:min"
                )),
            ),
            (None, _) if is_plain || self.shape(at) != Shape::Number => (SECOND, None),
            (None, _) => {
                let [short, singular] = names_of(usual);
                (
                    usual,
                    Some(format!(
                        "{column} is read in {singular}s, but does not say its unit; give one, as in ⟦--duration-column {handle}:{short}⟧ or {handle}:min"
                    )),
                )
            }
            (Some(own), Some(SECOND)) | (Some(own @ SECOND), None) => (own, None),
            // Plain numeric times are stored as if their unit were one second.
            (Some(own), Some(of_times)) if own >= of_times => (own / of_times * SECOND, None),
            (Some(own), _) => (
                SECOND,
                Some(format!(
                    "{column} is read in the unit of the times, which may be another; give both, as in ⟦--time-column {}:{}⟧ ⟦--duration-column {handle}:{}⟧",
                    heading.handle(start.0),
                    names_of(of_times.unwrap_or(SECOND))[0],
                    names_of(own)[0]
                )),
            ),
        };
        self.times.duration = Some((at, unit));
        self.duration_unit = given.or(doubt.is_some().then_some(if is_clock {
            HOUR
        } else {
            of_times.filter(|_| is_plain).unwrap_or(unit)
        }));
        if let Some(doubt) = doubt {
            self.answers.doubt(Question::HowLong, self.options.uses_times(), doubt);
        }
    }
}
