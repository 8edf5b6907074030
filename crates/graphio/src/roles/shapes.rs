//! Classifies the part of a time that a column holds, and compares two times over the sampled rows.

use super::account::Account;
use crate::tabular::profile::CellKind;
use crate::times::cell::Moment;
use crate::times::columns::{Part, Parts, TimeColumns};
use crate::times::ticks::Ticks;

const TRIED_CELLS: usize = 200;
const COMPARED_ROWS: usize = 2000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Day,
    /// The column holds a time of day or a duration.
    Clock,
    /// The column holds a date with a time of day.
    Stamp,
    Number,
    Empty,
    Other,
}

impl Shape {
    pub(super) fn is_written(self) -> bool {
        matches!(self, Self::Day | Self::Clock | Self::Stamp)
    }
}

impl Account<'_> {
    fn is_compact(&self, at: usize) -> bool {
        self.table.columns.get(at).is_some_and(|column| {
            column.kind == CellKind::Whole
                && column.cells.iter().all(|cell| Moment::of_compact(cell).is_some())
        })
    }

    pub(super) fn shape(&self, at: usize) -> Shape {
        let Some(column) = self.table.columns.get(at) else { return Shape::Other };
        let tried = || column.cells.iter().step_by(column.cells.len().div_ceil(TRIED_CELLS).max(1));
        let format = self.options.time_format.as_deref();
        let formatted = tried().filter_map(|cell| Moment::in_format(format?, cell));
        let mut moments: Vec<Moment> = formatted.collect();
        match column.kind {
            CellKind::Empty => return Shape::Empty,
            _ if 2 * moments.len() > tried().count() => {}
            CellKind::Date | CellKind::Length => {
                moments = tried().filter_map(|cell| Moment::parse(cell)).collect()
            }
            _ if self.is_compact(at) => return Shape::Day,
            _ if column.is_mostly_numbers() => return Shape::Number,
            _ => return Shape::Other,
        }
        let has_clock = moments.iter().any(|moment| moment.clock.is_some_and(|clock| clock != 0));
        let has_day =
            |moment: &Moment| moment.has_own_day() || (moment.days.is_some() && !has_clock);
        match (moments.iter().any(has_day), has_clock) {
            (true, true) => Shape::Stamp,
            (true, false) => Shape::Day,
            (false, _) => Shape::Clock,
        }
    }

    /// Returns whether these parts make a date with no time of day.
    pub(super) fn is_bare_date(&self, parts: &[(usize, Part)]) -> bool {
        let is_of_day = |part: &(usize, Part)| {
            matches!(part.1, Part::Calendar(_)) || self.shape(part.0) == Shape::Day
        };
        !parts.is_empty() && parts.iter().all(is_of_day)
    }

    pub(super) fn whole(&self, at: usize) -> (usize, Part) {
        (at, if self.is_compact(at) { Part::Compact } else { Part::Written })
    }

    /// Returns the start and the `other` time of each sampled row that has both. With `is_end`, a
    /// bare time of day is placed on the day of the start.
    pub(super) fn beside_start(&self, other: Parts, is_end: bool) -> Vec<[Ticks; 2]> {
        let columns = TimeColumns { end: other, duration: None, ..self.times.clone() };
        let both = self.table.sample.iter().take(COMPARED_ROWS).filter_map(|row| {
            let cell = |at| row.cell(at);
            let [start, end] = columns.span(cell).ok()?;
            Some([start, if is_end { end } else { columns.value(&columns.end, cell).ok()? }])
        });
        let both: Vec<_> = both.collect();
        let in_order = |order| {
            let read = both.iter().filter_map(|[a, b]| Some([a.ticks(order)?, b.ticks(order)?]));
            read.collect::<Vec<_>>()
        };
        // The best order of day and month parses the most rows. Ties go to the order that puts the
        // most ends after their starts.
        let merit = |rows: &Vec<[Ticks; 2]>| {
            (rows.len(), rows.iter().filter(|row| row[0] <= row[1]).count())
        };
        (0..3).rev().map(in_order).max_by_key(merit).unwrap_or_default()
    }

    /// Returns the share of rows in which `end` is before the start. Returns `None` unless `end` is
    /// the same kind of time as the start and is later in some row.
    pub(super) fn share_earlier(&self, end: Parts) -> Option<f64> {
        let shapes = [&self.times.start, &end].map(|parts| self.shape(parts[0].0));
        let is_written = |parts: &Parts, shape: Shape| parts.len() > 1 || shape.is_written();
        let is_alike = is_written(&self.times.start, shapes[0]) == is_written(&end, shapes[1])
            && (shapes[0] != Shape::Clock || shapes[1] == Shape::Clock);
        let rows = if is_alike { self.beside_start(end, true) } else { Vec::new() };
        let earlier = rows.iter().filter(|[start, end]| end < start).count();
        rows.iter().any(|[start, end]| end > start).then(|| earlier as f64 / rows.len() as f64)
    }

    /// Returns whether `end` is the same kind of time as the start, and is not earlier in nearly
    /// every row.
    pub(super) fn comes_later(&self, end: Parts) -> bool {
        self.share_earlier(end).is_some_and(|share| share <= 0.05)
    }
}
