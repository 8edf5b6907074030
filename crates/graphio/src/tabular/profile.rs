//! Computes statistics on each column of a table, for the rules that assign the columns their
//! roles.

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::heading::Heading;
use super::names::is_duration;
use super::rows::Row;
use crate::cells::{flag, is_placeholder, number};
use crate::times::cell::{is_date, is_length, length};

/// The number of leading columns that get statistics. Later columns can still be selected by name.
const DESCRIBED_COLUMNS: usize = 256;
/// The largest number of rows from which a table's layout is inferred.
pub(crate) const SAMPLED_ROWS: usize = 20_000;
/// The fewest rows for which shared or ordered values count as evidence and not as chance.
const ENOUGH_ROWS: usize = 16;
/// The code of an empty cell, or of a placeholder such as `NA`.
const BLANK: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellKind {
    Empty,
    Whole,
    Fraction,
    /// The cells are dates or times of day.
    Date,
    /// The cells are durations that show their unit.
    Length,
    Text,
}

pub(crate) struct Column<'a> {
    /// The column's name, which is empty if the table has no header.
    pub name: &'a str,
    pub kind: CellKind,
    /// The cells that hold a value.
    pub cells: Vec<&'a str>,
    /// The values of the cells that are numbers.
    pub numbers: Vec<f64>,
    pub empty_cells: usize,
    /// The code of each row's cell. Equal cells have equal codes throughout the table.
    codes: Vec<u32>,
    /// The number of rows with each code, as `(code, rows)` sorted by code.
    counts: Vec<(u32, u32)>,
}

pub(crate) struct Table<'a> {
    pub columns: Vec<Column<'a>>,
    pub heading: &'a Heading,
    pub sample: &'a [Row<'a>],
    pub rows: usize,
    pub has_header: bool,
}

/// Returns whether nearly all of a sample of `cells` pass `test`. The exceptions are later reported
/// with their lines.
fn mostly(cells: &[&str], test: fn(&str) -> bool) -> bool {
    let tried = || cells.iter().step_by(cells.len().div_ceil(100).max(1));
    4 * tried().filter(|cell| test(cell)).count() >= 3 * tried().count()
}

impl<'a> Table<'a> {
    pub(crate) fn new(heading: &'a Heading, rows: &'a [Row<'a>]) -> Self {
        let mut known = HashMap::<&str, u32, RandomState>::default();
        let describe = |at: usize| {
            let all = rows.iter().map(|row| row.cell(at));
            let code = |cell: &'a str| {
                let next = known.len() as u32;
                if cell.is_empty() || is_placeholder(cell) {
                    BLANK
                } else {
                    *known.entry(cell).or_insert(next)
                }
            };
            let codes: Vec<u32> = all.clone().map(code).collect();
            let cells: Vec<&str> = all
                .clone()
                .zip(&codes)
                .filter(|(_, code)| **code != BLANK)
                .map(|(cell, _)| cell)
                .collect();
            let numbers: Vec<f64> = cells.iter().filter_map(|cell| number(cell)).collect();
            let kind = match numbers.len() == cells.len() {
                true if cells.is_empty() => CellKind::Empty,
                true if numbers.iter().all(|value| value.fract() == 0.0) => CellKind::Whole,
                true => CellKind::Fraction,
                false if mostly(&cells, is_date) => CellKind::Date,
                false if mostly(&cells, |cell| is_length(cell) || is_date(cell)) => {
                    CellKind::Length
                }
                // In the first two columns, `5d` and `P2D` may be ids and not durations.
                false if at >= 2 && cells.iter().take(100).all(|cell| length(cell).is_some()) => {
                    CellKind::Length
                }
                false => CellKind::Text,
            };
            let mut sorted: Vec<u32> =
                codes.iter().copied().filter(|&code| code != BLANK).collect();
            sorted.sort_unstable();
            Column {
                name: heading.name(at),
                empty_cells: all.filter(|cell| cell.is_empty()).count(),
                counts: sorted
                    .chunk_by(|a, b| a == b)
                    .map(|run| (run[0], run.len() as u32))
                    .collect(),
                kind,
                cells,
                numbers,
                codes,
            }
        };
        Self {
            columns: (0..heading.width.min(DESCRIBED_COLUMNS)).map(describe).collect(),
            rows: rows.len(),
            has_header: !heading.names.is_empty(),
            sample: rows,
            heading,
        }
    }

    pub(crate) fn has_enough_rows(&self) -> bool {
        self.rows >= ENOUGH_ROWS
    }
}

impl Column<'_> {
    pub(crate) fn distinct(&self) -> usize {
        self.counts.len()
    }

    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.kind, CellKind::Whole | CellKind::Fraction)
    }

    /// Returns whether most cells are numbers, in which case a stray word among them is an error.
    pub(crate) fn is_mostly_numbers(&self) -> bool {
        2 * self.numbers.len() >= self.cells.len().max(1)
    }

    /// Returns the smallest and the largest number in the column.
    pub(crate) fn range(&self) -> (f64, f64) {
        let widen = |(low, high): (f64, f64), &value: &f64| (low.min(value), high.max(value));
        self.numbers.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// Returns the share of the column's numbers that equal `value`.
    pub(crate) fn share_at(&self, value: f64) -> f64 {
        self.numbers.iter().filter(|&&own| own == value).count() as f64
            / self.numbers.len().max(1) as f64
    }

    /// Returns whether the column's numbers increase and never decrease.
    pub(crate) fn is_in_order(&self) -> bool {
        self.is_numeric() && self.distinct() > 1 && self.numbers.is_sorted()
    }

    /// Returns whether the column numbers the rows, from 0 or from 1.
    pub(crate) fn is_counter(&self) -> bool {
        self.kind == CellKind::Whole && counts_rows(self.numbers.iter().copied().map(Some))
    }

    /// Returns whether the column holds both yes and no, or both 1 and 0, and nothing else.
    pub(crate) fn is_binary(&self) -> bool {
        let has = |wanted| self.cells.iter().any(|cell| flag(cell) == Some(wanted));
        self.distinct() <= 6
            && self.cells.iter().all(|cell| flag(cell).is_some())
            && has(true)
            && has(false)
    }

    /// Returns the prefix that the column's first ids all have before a number, such as `farm` for
    /// `farm1` and `farm7`.
    pub(crate) fn stem(&self) -> Option<&str> {
        let mut stems = self.cells.iter().take(50).map(|cell| stem(cell));
        stems.next()?.filter(|&first| stems.all(|stem| stem == Some(first)))
    }

    /// Returns the [`style`] that the column's first cells all share, if they share one.
    pub(crate) fn style(&self) -> Option<[bool; 2]> {
        let mut styles = self.cells.iter().take(50).map(|cell| style(cell));
        styles.next().filter(|&first| styles.all(|style| style == first))
    }

    /// Returns whether the cells are durations that are not bare numbers.
    pub(crate) fn holds_lengths(&self) -> bool {
        self.kind == CellKind::Length || (self.kind == CellKind::Date && is_duration(self.name))
    }

    pub(crate) fn holds_years(&self) -> bool {
        self.kind == CellKind::Whole && self.range().0 >= 1000.0 && self.range().1 < 3000.0
    }

    /// Returns whether every row has a value and no value occurs twice.
    pub(crate) fn is_key(&self) -> bool {
        self.distinct() == self.codes.len()
    }

    /// Returns whether this column is a function of `ids`, with too many repeated ids for that to
    /// be chance.
    pub(crate) fn follows_from(&self, ids: &Self) -> bool {
        let (pairs, repeats) = (self.beside(ids).count(), self.repeated_pairs(ids));
        let mut own: Vec<u32> = self.beside(ids).map(|pair| pair.1).collect();
        own.sort_unstable();
        own.dedup();
        pairs - repeats == own.len() && repeats as f64 * (1.0 - self.concentration()) >= 4.0
    }

    /// Returns whether the values of this column and of `other` correspond one to one.
    pub(crate) fn renames(&self, other: &Self) -> bool {
        let pairs = self.beside(other).count() - self.repeated_pairs(other);
        self.distinct() == pairs && other.distinct() == pairs
    }

    /// Returns the share of this column's values that also occur in one of `others`.
    pub(crate) fn share_in(&self, others: [&Self; 2]) -> f64 {
        let has = |other: &&Self, code: u32| {
            other.counts.binary_search_by_key(&code, |own| own.0).is_ok()
        };
        let found = self.counts.iter().filter(|own| others.iter().any(|other| has(other, own.0)));
        found.count() as f64 / self.distinct().max(1) as f64
    }

    /// Returns the probability that two rows drawn at random have the same value.
    pub(crate) fn concentration(&self) -> f64 {
        self.compare(self).1
    }

    /// Returns the number of values that both columns have, and the probability that a random cell
    /// of each is the same.
    fn compare(&self, other: &Self) -> (usize, f64) {
        let (mut shared, mut matches, mut theirs) = (0, 0.0, other.counts.iter().peekable());
        for &(code, count) in &self.counts {
            while theirs.next_if(|their| their.0 < code).is_some() {}
            if let Some(their) = theirs.next_if(|their| their.0 == code) {
                shared += 1;
                matches += f64::from(count) * f64::from(their.1);
            }
        }
        (shared, matches / (self.cells.len() * other.cells.len()).max(1) as f64)
    }

    /// Returns the Jaccard index of the two columns' sets of values.
    pub(crate) fn overlap(&self, other: &Self) -> f64 {
        let shared = self.compare(other).0;
        shared as f64 / (self.distinct() + other.distinct() - shared).max(1) as f64
    }

    /// Returns the number of rows with the same value in both columns, and the number expected by
    /// chance.
    pub(crate) fn equal_rows(&self, other: &Self) -> (usize, f64) {
        let equal = self.beside(other).filter(|(a, b)| a == b).count();
        (equal, self.compare(other).1 * self.codes.len() as f64)
    }

    /// Returns the number of rows that repeat an earlier row's values in both columns.
    pub(crate) fn repeated_pairs(&self, other: &Self) -> usize {
        let mut pairs: Vec<_> = self.beside(other).collect();
        pairs.sort_unstable();
        pairs.windows(2).filter(|two| two[0] == two[1]).count()
    }

    fn beside(&self, other: &Self) -> impl Iterator<Item = (u32, u32)> {
        let pairs = self.codes.iter().copied().zip(other.codes.iter().copied());
        pairs.filter(|&(a, b)| a != BLANK && b != BLANK)
    }
}

/// Checks that `labels` give each id a single label, whichever of the two `ids` columns it is in.
/// If so, returns the number of cells that confirm it by repeating an id.
pub(crate) fn label_consistently(ids: [&Column<'_>; 2], labels: [&Column<'_>; 2]) -> Option<usize> {
    let (mut label_of, mut repeats) = (HashMap::<u32, u32, RandomState>::default(), 0);
    for row in 0..ids[0].codes.len() {
        for side in [0, 1] {
            let (id, label) = (ids[side].codes[row], labels[side].codes[row]);
            match label_of.insert(id, label) {
                Some(earlier) if earlier != label => return None,
                Some(_) => repeats += 1,
                None => {}
            }
        }
    }
    Some(repeats)
}

/// Returns whether the numbers are 0, 1, 2, … or 1, 2, 3, ….
pub(crate) fn counts_rows(numbers: impl Iterator<Item = Option<f64>>) -> bool {
    let mut offsets = numbers.zip(0u32..).map(|(value, row)| Some(value? - f64::from(row)));
    offsets.next().is_some_and(|first| {
        matches!(first, Some(0.0 | 1.0)) && offsets.all(|offset| offset == first)
    })
}

/// Returns an id without its trailing digits, such as `farm` for `farm7`.
pub(crate) fn stem(id: &str) -> Option<&str> {
    Some(id.trim_end_matches(|c: char| c.is_ascii_digit()))
        .filter(|stem| (1..id.len()).contains(&stem.len()))
}

/// Returns whether a cell has a digit, and whether it has no digit and starts with a capital.
pub(crate) fn style(cell: &str) -> [bool; 2] {
    let has_digit = cell.contains(char::is_numeric);
    [has_digit, !has_digit && cell.starts_with(char::is_uppercase)]
}
