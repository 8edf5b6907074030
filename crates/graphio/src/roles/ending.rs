//! Finds the column of a row's end, or of its duration.

use super::account::Account;
use super::shapes::Shape;
use crate::tabular::names;
use crate::tabular::profile::Column;
use crate::times::columns::{Part, has_two_fields};
use crate::times::ticks::{DAY, SECOND, Ticks, names_of};

impl Account<'_> {
    pub(super) fn find_end(&mut self) {
        let heading = self.table.heading;
        let start_is = |test: &dyn Fn(&str) -> bool| {
            self.times.start.iter().any(|part| test(heading.name(part.0)))
        };
        let end = |(at, column): (usize, &Column<'_>)| {
            let (name, shape) = (column.name, self.shape(at));
            let is_paired =
                start_is(&|start| names::may_be_start(start) && names::are_alike(start, name));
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
            let parts =
                parts.map_or_else(|| self.with_rest(at, true), |day| self.with_clock(day, true));
            (is_plain || self.comes_later(parts.clone())).then_some(parts)
        };
        let end = self.free().find_map(end);
        if let Some(end) = end {
            self.times.end = end;
            return;
        }
        // Beside a mere `time`, a duration may as well be a total.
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

    /// In the `given` unit, or the one that its name or the times show, or else the likeliest, with
    /// a doubt.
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
            // Plain times count their own unit as if it were a second.
            (Some(own), Some(of_times)) if own >= of_times => (own / of_times * SECOND, None),
            (Some(own), _) => (
                SECOND,
                Some(format!(
                    "{column} is read in the unit of the times, which may be another; give both, as in ⟦--time-column {}:s⟧ ⟦--duration-column {handle}:{}⟧",
                    heading.handle(start.0),
                    names_of(own)[0]
                )),
            ),
        };
        self.times.duration = Some((at, unit));
        self.doubts.extend(doubt.filter(|_| self.options.uses_times()));
    }
}
