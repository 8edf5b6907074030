//! Finds the columns that together make up one time, such as a date and its time of day.

use super::account::Account;
use super::shapes::Shape;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column};
use crate::times::columns::{Part, Parts};
use crate::times::ticks::{DAY, HOUR, MINUTE, SECOND};

impl Account<'_> {
    /// Returns the unassigned column that holds this calendar field of the start or of the end.
    fn field(&self, field: usize, is_end: bool) -> Option<usize> {
        let found = self.free().find(|(at, column)| {
            names::calendar_field(column.name) == Some(field)
                && names::may_be_end(column.name) == is_end
                && !names::is_birth(column.name)
                && !names::is_duration(column.name)
                && !names::is_trait(column.name)
                && (self.shape(*at) == Shape::Number
                    || (field == 1 && column.kind == CellKind::Text))
                && (field > 0 || column.holds_years())
                && (field == 0 || column.range().1 <= [12.0, 31.0, 24.0, 60.0, 61.0][field - 1])
        });
        found.map(|found| found.0)
    }

    /// Returns the columns of a year, a month and a day, if the table has all three.
    pub(super) fn calendar(&self, is_end: bool) -> Parts {
        let each = (0..3).map(|field| Some((self.field(field, is_end)?, Part::Calendar(field))));
        each.collect::<Option<_>>().unwrap_or_default()
    }

    /// Returns the unassigned column of this shape that belongs with the column `at`.
    fn mate(&self, at: usize, shape: Shape, is_end: bool) -> Option<usize> {
        let own = self.table.heading.name(at);
        let goes_with = |&(other, column): &(usize, &Column<'_>)| {
            let is_plain = names::is_time(column.name) || names::is_time(own);
            other != at
                && self.shape(other) == shape
                && names::may_be_end(column.name) == is_end
                && !names::is_duration(column.name)
                && !names::is_birth(column.name)
                && (column.kind != CellKind::Length
                    || names::mentions_time(column.name)
                    || names::may_be_start(column.name))
                && (is_plain || other.abs_diff(at) == 1 || !self.is_case_list)
        };
        self.free()
            .filter(goes_with)
            .min_by_key(|(other, column)| (!names::may_be_start(column.name), other.abs_diff(at)))
            .map(|found| found.0)
    }

    /// Returns the parts of a date, extended by its time of day if the table has one.
    pub(super) fn with_clock(&self, mut day: Parts, is_end: bool) -> Parts {
        let Some(&(at, _)) = day.last() else { return day };
        match self.mate(at, Shape::Clock, is_end) {
            Some(clock) => day.push((clock, Part::Written)),
            None => {
                let fields = (3..).zip([HOUR, MINUTE, SECOND]);
                day.extend(fields.map_while(|(field, unit)| {
                    Some((self.field(field, is_end)?, Part::Count(unit)))
                }));
            }
        }
        day
    }

    /// Returns the column `at`, together with the date or the time of day that it lacks.
    pub(super) fn with_rest(&self, at: usize, is_end: bool) -> Parts {
        let own = self.whole(at);
        match self.shape(at) {
            Shape::Day => match self
                .mate(at, Shape::Stamp, is_end)
                .filter(|&stamp| self.options.time_column().is_none() && self.refines(stamp, at))
            {
                Some(stamp) => vec![self.whole(stamp)],
                None => self.with_clock(vec![own], is_end),
            },
            Shape::Clock => {
                let day = self.mate(at, Shape::Day, is_end).map(|day| vec![self.whole(day)]);
                let calendar = Some(self.calendar(is_end)).filter(|parts| !parts.is_empty());
                let counted = || Some(vec![(self.numbered_days(is_end)?, Part::Count(DAY))]);
                [day.or(calendar).or_else(counted).unwrap_or_default(), vec![own]].concat()
            }
            _ => vec![own],
        }
    }

    /// Returns the column `at` as an end. If the start and the end are plain numbers, the end takes
    /// the start's unit.
    pub(super) fn as_end(&self, at: usize) -> Parts {
        match self.times.start[..] {
            [(_, unit @ Part::Count(_))] if self.shape(at) == Shape::Number => vec![(at, unit)],
            _ => self.with_rest(at, true),
        }
    }

    /// Returns a column that numbers the days of a study, as opposed to the days of a month.
    fn numbered_days(&self, is_end: bool) -> Option<usize> {
        let found = self.free().find(|(_, column)| {
            (names::calendar_field(column.name) == Some(2) || names::has_word(column.name, "date"))
                && names::may_be_end(column.name) == is_end
                && column.kind == CellKind::Whole
        });
        found.map(|found| found.0).filter(|_| self.field(1, is_end).is_none())
    }

    /// Returns whether, in every sampled row, the cell of `stamp` starts with the cell of `day`.
    fn refines(&self, stamp: usize, day: usize) -> bool {
        self.table.sample.iter().all(|row| row.cell(stamp).starts_with(row.cell(day)))
    }
}
