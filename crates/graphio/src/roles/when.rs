//! Finds the columns that hold a row's time.

use super::account::Account;
use super::named::listed;
use super::shapes::Shape;
use crate::cells::number;
use crate::tabular::names;
use crate::tabular::profile::{CellKind, Column};
use crate::times::columns::{Part, Parts};
use crate::times::ticks::SECOND;

impl Account<'_> {
    /// Finds the time columns. `by_place` is the time column of a table with no header, if it is
    /// known.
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
            Some([_, ..]) => return Err("⟦--duration-column⟧ takes one column".into()),
            _ => None,
        };
        self.times.start = match options.time_column() {
            Some(wanted) => match self.named(wanted)?[..] {
                [(at, Part::Written | Part::Compact)] => self.with_rest(at, false),
                ref parts => parts.to_vec(),
            },
            None => self.find_start(by_place),
        };
        // A unit that is given for the start or for the end applies to both.
        match (&mut self.times.start[..], &mut self.times.end[..]) {
            ([(_, Part::Count(unit))], [(at, own @ Part::Written)])
            | ([(at, own @ Part::Written)], [(_, Part::Count(unit))])
                if self.table.columns.get(*at).is_some_and(Column::is_mostly_numbers) =>
            {
                *own = Part::Count(*unit)
            }
            _ => {}
        }
        if self.times.start.is_empty() {
            return match self.times.has_ends() {
                true => Err(
                    "has an end or a duration, but no start was found; name it with ⟦--time-column⟧"
                        .into(),
                ),
                false => Ok(()),
            };
        }
        match (end.as_deref(), duration.as_deref()) {
            (Some([_, ..]), Some([_])) => {
                return Err("a row has an end or a duration; keep one of ⟦--end-column⟧ and ⟦--duration-column⟧".into());
            }
            (_, Some(&[(at, unit)])) => self.take_duration(at, unit),
            (None, None) => self.find_end(),
            _ => {}
        }
        self.times.inclusive_end = self.inclusive_end();
        Ok(())
    }

    pub(super) fn holds_times(&self, at: usize, column: &Column<'_>) -> bool {
        let is_written = match self.shape(at) {
            Shape::Empty => return false,
            Shape::Other => return names::is_time(column.name),
            Shape::Number => false,
            _ => column.kind != CellKind::Length,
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

    /// Returns the first two unexplained numeric columns that `wanted` accepts and in which the
    /// second is at least the first in nearly every row.
    pub(super) fn numbered_span(&self, wanted: impl Fn(&[usize; 2]) -> bool) -> Option<[usize; 2]> {
        let numbers = Vec::from_iter(self.open_numbers().take(12));
        let is_span = |span: &[usize; 2]| {
            let rows = self
                .table
                .sample
                .iter()
                .filter_map(|row| number(row.cell(span[0])).zip(number(row.cell(span[1]))));
            let later = rows.clone().filter(|(start, end)| start < end).count();
            later > 10 * rows.filter(|(start, end)| start > end).count()
        };
        numbers
            .iter()
            .flat_map(|&a| numbers.iter().map(move |&b| [a, b]))
            .filter(wanted)
            .find(is_span)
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
            (_, calendar) if !calendar.is_empty() => self.with_clock(calendar, false),
            _ => {
                let is_named = |span: &[usize; 2]| {
                    let [start, end] = span.map(|at| self.table.heading.name(at));
                    names::may_be_start(start) && names::may_be_end(end)
                };
                self.numbered_span(is_named)
                    .map(|span| vec![self.whole(span[0])])
                    .unwrap_or_default()
            }
        }
    }
}
