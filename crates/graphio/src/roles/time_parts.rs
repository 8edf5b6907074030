//! Finds the other columns that make one time with a given column, such as a date's time of day.

use super::account::Account;
use super::shapes::Shape;
use crate::tabular::names;
use crate::tabular::profile::{Column, Kind};
use crate::times::columns::{Part, Parts};
use crate::times::ticks::{DAY, HOUR, MINUTE, SECOND};

impl Account<'_> {
    /// The free columns of the start, or of the end, that hold this field of a calendar.
    fn field(&self, field: usize, is_end: bool) -> Option<usize> {
        let found = self.free().find(|(at, column)| {
            names::calendar_field(column.name) == Some(field)
                && names::may_be_end(column.name) == is_end
                && !names::is_birth(column.name)
                && !names::is_duration(column.name)
                && !names::is_trait(column.name)
                && (self.shape(*at) == Shape::Number || (field == 1 && column.kind == Kind::Text))
                && (field > 0 || column.holds_years())
                && (field == 0 || column.range().1 <= [12.0, 31.0, 24.0, 60.0, 61.0][field - 1])
        });
        found.map(|found| found.0)
    }

    /// A year, a month and a day, if it has all three.
    pub(super) fn calendar(&self, is_end: bool) -> Parts {
        let each = (0..3).map(|field| Some((self.field(field, is_end)?, Part::Calendar(field))));
        each.collect::<Option<_>>().unwrap_or_default()
    }

    /// The free column of this shape that goes with the column `at`.
    fn mate(&self, at: usize, shape: Shape, is_end: bool) -> Option<usize> {
        let own = self.table.heading.name(at);
        let goes_with = |&(other, column): &(usize, &Column<'_>)| {
            let is_plain = names::is_time(column.name) || names::is_time(own);
            other != at
                && self.shape(other) == shape
                && names::may_be_end(column.name) == is_end
                && !names::is_duration(column.name)
                && !names::is_birth(column.name)
                && (column.kind != Kind::Length
                    || names::mentions_time(column.name)
                    || names::may_be_start(column.name))
                && (is_plain || other.abs_diff(at) == 1 || !self.is_case_list)
        };
        self.free()
            .filter(goes_with)
            .min_by_key(|(other, column)| (!names::may_be_start(column.name), other.abs_diff(at)))
            .map(|found| found.0)
    }

    /// A date, with its time of day if there is one.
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

    /// The column `at`, with the date or the time of day that it lacks.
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

    /// The column `at` as an end, in the start's unit if both are plain numbers.
    pub(super) fn as_end(&self, at: usize) -> Parts {
        match self.times.start[..] {
            [(_, unit @ Part::Count(_))] if self.shape(at) == Shape::Number => vec![(at, unit)],
            _ => self.with_rest(at, true),
        }
    }

    /// A column that counts days, and is no day of the month.
    fn numbered_days(&self, is_end: bool) -> Option<usize> {
        let found = self.free().find(|(_, column)| {
            (names::calendar_field(column.name) == Some(2) || names::has_word(column.name, "date"))
                && names::may_be_end(column.name) == is_end
                && column.kind == Kind::Whole
        });
        found.map(|found| found.0).filter(|_| self.field(1, is_end).is_none())
    }

    /// Whether each of the column `stamp` starts with its row's `day`.
    fn refines(&self, stamp: usize, day: usize) -> bool {
        self.table.sample.iter().all(|row| row.cell(stamp).starts_with(row.cell(day)))
    }
}
