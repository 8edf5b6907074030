//! Tells `u v weight` from `time i j` by the data, when no header does.
//!
//! The evidence is that two endpoint columns hold the same kind of value, share many of their
//! values, and are seldom equal within a row.

use std::collections::HashSet;

use super::rows::Row;
use crate::cells::number;

/// Whole numbers from here up are taken for Unix times (March 1973), not weights.
const EARLIEST_TIME: f64 = 1e8;
/// With fewer rows, columns can share values or be in order by chance.
const ENOUGH_ROWS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Empty,
    Whole,
    Fraction,
    Date,
    Text,
}

pub(crate) struct Column<'a> {
    pub kind: Kind,
    cells: Vec<&'a str>,
    distinct: HashSet<&'a str>,
    numbers: Vec<f64>,
}

fn is_date(cell: &str) -> bool {
    let marks = |mark: char| cell.matches(mark).count();
    let is_made_of_digits = cell.chars().all(|c| c.is_ascii_digit() || "-/.: TZ+APM".contains(c));
    let has_parts = marks(':') > 0
        || (cell.len() >= 8 && ['-', '/', '.'].into_iter().any(|mark| marks(mark) == 2));
    cell.starts_with(|c: char| c.is_ascii_digit()) && is_made_of_digits && has_parts
}

impl<'a> Column<'a> {
    pub(crate) fn new(rows: &'a [Row<'_>], at: usize) -> Self {
        let cells: Vec<&str> =
            rows.iter().map(|row| row.cell(at)).filter(|cell| !cell.is_empty()).collect();
        let numbers: Vec<f64> = cells.iter().map_while(|cell| number(cell)).collect();
        let kind = match numbers.len() == cells.len() {
            true if cells.is_empty() => Kind::Empty,
            true if numbers.iter().all(|value| value.fract() == 0.0) => Kind::Whole,
            true => Kind::Fraction,
            false if cells.iter().all(|cell| is_date(cell)) => Kind::Date,
            false => Kind::Text,
        };
        Self { kind, distinct: cells.iter().copied().collect(), cells, numbers }
    }

    /// Whether most cells are numbers, so that a stray word among them is an error.
    pub(crate) fn is_mostly_numbers(&self) -> bool {
        2 * self.cells.iter().filter(|cell| number(cell).is_some()).count()
            >= self.cells.len().max(1)
    }

    pub(crate) fn holds_times(&self) -> bool {
        self.kind == Kind::Date
            || (self.kind != Kind::Text && self.numbers.iter().all(|&value| value >= EARLIEST_TIME))
    }

    /// Whether it counts the rows, from 0 or 1.
    pub(crate) fn is_counter(&self) -> bool {
        let steps_by_one = self.numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        self.kind == Kind::Whole && matches!(self.numbers[0], 0.0 | 1.0) && steps_by_one
    }

    /// The Jaccard index of the two sets of values.
    fn overlap(&self, other: &Self) -> f64 {
        let shared = self.distinct.intersection(&other.distinct).count();
        shared as f64 / (self.distinct.len() + other.distinct.len() - shared).max(1) as f64
    }

    fn share_equal(&self, other: &Self) -> f64 {
        self.cells.iter().zip(&other.cells).filter(|(a, b)| a == b).count() as f64
            / self.cells.len() as f64
    }
}

/// Which two of the `candidates`, given with their positions, are the endpoints, if that is clear.
pub(crate) fn infer(candidates: &[(usize, &Column<'_>)]) -> Option<[usize; 2]> {
    let usable: Vec<_> =
        candidates.iter().filter(|(_, column)| column.kind != Kind::Empty).collect();
    let dated = usable.iter().take_while(|(_, column)| column.kind == Kind::Date).count();
    match usable[if usable.len() - dated >= 2 { dated } else { 0 }..] {
        [&(first, a), &(second, b)] => {
            let one_is_a_measure =
                (a.kind == Kind::Fraction) != (b.kind == Kind::Fraction) && a.overlap(b) == 0.0;
            (!one_is_a_measure).then_some([first, second])
        }
        [&(first, a), &(second, b), &(third, c), ..] => starts_with_endpoints(a, b, c)
            .map(|does| if does { [first, second] } else { [second, third] }),
        _ => None,
    }
}

/// Whether the endpoints are `a, b` rather than `b, c`.
fn starts_with_endpoints(a: &Column<'_>, b: &Column<'_>, c: &Column<'_>) -> Option<bool> {
    let (front, back, outer) = (a.overlap(b), b.overlap(c), a.overlap(c));
    let enough = a.cells.len() >= ENOUGH_ROWS;
    if a.kind == c.kind
        && outer >= 0.2
        && outer > 3.0 * front.max(back)
        && (enough || a.kind == Kind::Text)
    {
        return None;
    }
    let rival =
        (b.kind == c.kind || (back > 0.0 && c.kind != Kind::Fraction)) && b.share_equal(c) <= 0.2;
    if !rival || c.cells.len() < a.cells.len() || (c.holds_times() && !b.holds_times()) {
        return (a.kind == b.kind || front > 0.0 || a.kind != Kind::Fraction).then_some(true);
    }
    if a.kind == Kind::Text {
        return (front > 0.0 || back == 0.0).then_some(true);
    }
    if a.kind != b.kind && front == 0.0 {
        return (back > 0.0 || c.distinct.len() > 1 || c.cells.len() == 1).then_some(false);
    }
    let is_path = a.numbers.len() > 1
        && a.numbers.iter().map(|tail| tail + 1.0).eq(b.numbers.iter().copied());
    if is_path && a.is_counter() {
        return Some(true);
    }
    let in_order = a.numbers.is_sorted();
    let could_be_time = (in_order && a.distinct.len() > 1) || (enough && front == 0.0);
    let dwarfs_ids = a.holds_times() && !b.holds_times() && !c.holds_times();
    if dwarfs_ids
        || (could_be_time && back >= 0.2 && back > 3.0 * front && b.share_equal(c) <= 0.05)
    {
        return Some(false);
    }
    let is_clear = if in_order {
        front > 1.5 * back && !(a.is_counter() && back > 0.0)
    } else {
        front > 0.0 || back < 0.2
    };
    is_clear.then_some(true)
}
