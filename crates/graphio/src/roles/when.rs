//! Finds the columns of a row's time.

use super::account::Account;
use super::named::listed;
use super::shapes::Shape;
use crate::tabular::names;
use crate::tabular::profile::{Column, Kind};
use crate::times::columns::{Part, Parts};
use crate::times::ticks::{DAY, HOUR, MINUTE, SECOND};

impl Account<'_> {
    /// `by_place` is where a table with no header has its time, if that is known.
    pub(crate) fn find_times(
        &mut self,
        by_place: Option<usize>,
        decimal_comma: bool,
    ) -> Result<(), String> {
        let (options, heading) = (self.options, self.table.heading);
        (self.times.format, self.times.decimal_comma) =
            (options.time_format.clone(), decimal_comma);
        let end = options.end_column.as_deref().map(|wanted| self.named(wanted)).transpose()?;
        self.times.end = end.clone().unwrap_or_default();
        let duration =
            options.duration_column.as_deref().map(|wanted| listed(heading, wanted)).transpose()?;
        self.times.duration = match duration.as_deref() {
            Some(&[(at, _)]) => Some((at, SECOND)),
            Some([_, ..]) => return Err("--duration-column takes one column".into()),
            _ => None,
        };
        self.times.start = match options.time_column() {
            Some(wanted) => match self.named(wanted)?[..] {
                [(at, Part::Written | Part::Compact)] => self.with_rest(at, false),
                ref parts => parts.to_vec(),
            },
            None => self.find_start(by_place),
        };
        if self.times.start.is_empty() {
            return match self.times.has_ends() {
                true => Err(
                    "has an end or a duration, but no start was found; name it with --time-column"
                        .into(),
                ),
                false => Ok(()),
            };
        }
        match (end, duration.as_deref()) {
            (_, Some(&[(at, unit)])) => self.take_duration(at, unit),
            (None, None) => self.find_end(),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn holds_times(&self, at: usize, column: &Column<'_>) -> bool {
        let is_written = match self.shape(at) {
            Shape::Empty => return false,
            Shape::Other => return names::is_time(column.name),
            Shape::Number => false,
            _ => column.kind != Kind::Length,
        };
        let is_named = names::is_time(column.name)
            || names::mentions_time(column.name)
            || names::is_start(column.name);
        let is_unix = column.is_numeric()
            && column.range().0 >= 1e8
            && column.range().1 < 1.5 * column.range().0
            && !names::is_id(column.name);
        (is_written || is_named || is_unix)
            && !names::is_birth(column.name)
            && !names::is_duration(column.name)
    }

    fn find_start(&self, by_place: Option<usize>) -> Parts {
        if !self.table.has_header {
            let is_written = |(at, _): &(usize, _)| self.shape(*at).is_written();
            let found = by_place.or_else(|| Some(self.free().find(is_written)?.0));
            return found.map(|at| self.with_rest(at, false)).unwrap_or_default();
        }
        let is_number = |at| self.shape(at) == Shape::Number;
        let rank = |&(at, column): &(usize, &Column<'_>)| match column.name {
            name if names::may_be_end(name) && !names::may_be_start(name) => 5,
            name if is_number(at) && names::calendar_field(name).is_some() => 4,
            name if names::is_time(name) && self.shape(at) != Shape::Other => 0,
            name if names::is_start(name) => 1,
            name if names::may_be_start(name) => 2,
            _ => 3,
        };
        let best =
            self.free().filter(|(at, column)| self.holds_times(*at, column)).min_by_key(rank);
        match (best, self.calendar(false)) {
            (Some(best), calendar) if rank(&best) < 4 || calendar.is_empty() => {
                self.with_rest(best.0, false)
            }
            (_, calendar) => self.with_clock(calendar, false),
        }
    }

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
