//! Describes each column of a table once, for the rules that give the columns their roles.

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::heading::Heading;
use super::names::is_duration;
use super::rows::Row;
use crate::cells::{flag, is_placeholder, number};
use crate::times::cell::{is_date, is_length, length};

/// Columns further right can still be named, but are not described.
const DESCRIBED_COLUMNS: usize = 256;
/// A table's layout is inferred from up to this many rows.
pub(crate) const SAMPLED_ROWS: usize = 20_000;
/// With fewer rows, columns can share values or be in order by chance.
const ENOUGH_ROWS: usize = 16;
/// The code of an empty cell, or of a placeholder such as `NA`.
const BLANK: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Empty,
    Whole,
    Fraction,
    /// Dates, or times of day.
    Date,
    /// Lengths of time that show their unit.
    Length,
    Text,
}

pub(crate) struct Column<'a> {
    /// Empty with no header.
    pub name: &'a str,
    pub kind: Kind,
    /// Those that hold a value.
    pub cells: Vec<&'a str>,
    /// The cells that are numbers.
    pub numbers: Vec<f64>,
    pub empty_cells: usize,
    /// By row. Equal cells have equal codes, across the table.
    codes: Vec<u32>,
    /// `(code, rows)`, by code.
    counts: Vec<(u32, u32)>,
}

pub(crate) struct Table<'a> {
    pub columns: Vec<Column<'a>>,
    pub heading: &'a Heading,
    pub sample: &'a [Row<'a>],
    pub rows: usize,
    pub has_header: bool,
}

/// Whether nearly all of some `cells` pass `test`. The rest are then errors on their own lines.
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
                true if cells.is_empty() => Kind::Empty,
                true if numbers.iter().all(|value| value.fract() == 0.0) => Kind::Whole,
                true => Kind::Fraction,
                false if mostly(&cells, is_date) => Kind::Date,
                false if mostly(&cells, |cell| is_length(cell) || is_date(cell)) => Kind::Length,
                // `5d` and `P2D` may be ids, if they come first.
                false if at >= 2 && cells.iter().take(100).all(|cell| length(cell).is_some()) => {
                    Kind::Length
                }
                false => Kind::Text,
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
        matches!(self.kind, Kind::Whole | Kind::Fraction)
    }

    /// Whether most cells are numbers, so that a stray word among them is an error.
    pub(crate) fn is_mostly_numbers(&self) -> bool {
        2 * self.numbers.len() >= self.cells.len().max(1)
    }

    /// The smallest and the largest number.
    pub(crate) fn range(&self) -> (f64, f64) {
        let widen = |(low, high): (f64, f64), &value: &f64| (low.min(value), high.max(value));
        self.numbers.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// The share of its numbers that are `value`.
    pub(crate) fn share_at(&self, value: f64) -> f64 {
        self.numbers.iter().filter(|&&own| own == value).count() as f64
            / self.numbers.len().max(1) as f64
    }

    /// Whether its numbers rise, and never fall.
    pub(crate) fn is_in_order(&self) -> bool {
        self.is_numeric() && self.distinct() > 1 && self.numbers.is_sorted()
    }

    /// Whether it counts the rows, from 0 or 1.
    pub(crate) fn is_counter(&self) -> bool {
        self.kind == Kind::Whole && counts_rows(self.numbers.iter().copied().map(Some))
    }

    /// Whether it has both yes and no, or 1 and 0, and nothing else.
    pub(crate) fn is_binary(&self) -> bool {
        let has = |wanted| self.cells.iter().any(|cell| flag(cell) == Some(wanted));
        self.distinct() <= 6
            && self.cells.iter().all(|cell| flag(cell).is_some())
            && has(true)
            && has(false)
    }

    /// What its first ids all have before a number, as `farm1` and `farm7` do.
    pub(crate) fn stem(&self) -> Option<&str> {
        let mut stems = self.cells.iter().take(50).map(|cell| stem(cell));
        stems.next()?.filter(|&first| stems.all(|stem| stem == Some(first)))
    }

    /// The [`style`] that its first cells all have.
    pub(crate) fn style(&self) -> Option<[bool; 2]> {
        let mut styles = self.cells.iter().take(50).map(|cell| style(cell));
        styles.next().filter(|&first| styles.all(|style| style == first))
    }

    /// Whether its cells are lengths of time that are not bare numbers.
    pub(crate) fn holds_lengths(&self) -> bool {
        self.kind == Kind::Length || (self.kind == Kind::Date && is_duration(self.name))
    }

    pub(crate) fn holds_years(&self) -> bool {
        self.kind == Kind::Whole && self.range().0 >= 1000.0 && self.range().1 < 3000.0
    }

    /// Whether no value comes twice, and no row lacks one.
    pub(crate) fn is_key(&self) -> bool {
        self.distinct() == self.codes.len()
    }

    /// Whether each value of `ids` has one value here, too often for that to be chance.
    pub(crate) fn follows_from(&self, ids: &Self) -> bool {
        let (pairs, repeats) = (self.beside(ids).count(), self.repeated_pairs(ids));
        let mut own: Vec<u32> = self.beside(ids).map(|pair| pair.1).collect();
        own.sort_unstable();
        own.dedup();
        pairs - repeats == own.len() && repeats as f64 * (1.0 - self.concentration()) >= 4.0
    }

    /// Whether its values and the other's go one to one.
    pub(crate) fn renames(&self, other: &Self) -> bool {
        let pairs = self.beside(other).count() - self.repeated_pairs(other);
        self.distinct() == pairs && other.distinct() == pairs
    }

    /// The share of its values that one of `others` has too.
    pub(crate) fn share_in(&self, others: [&Self; 2]) -> f64 {
        let has = |other: &&Self, code: u32| {
            other.counts.binary_search_by_key(&code, |own| own.0).is_ok()
        };
        let found = self.counts.iter().filter(|own| others.iter().any(|other| has(other, own.0)));
        found.count() as f64 / self.distinct().max(1) as f64
    }

    /// The chance that two rows drawn at random have the same value.
    pub(crate) fn concentration(&self) -> f64 {
        self.compare(self).1
    }

    /// How many values both have, and the chance that a cell drawn from each is the same.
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

    /// The Jaccard index of the two sets of values.
    pub(crate) fn overlap(&self, other: &Self) -> f64 {
        let shared = self.compare(other).0;
        shared as f64 / (self.distinct() + other.distinct() - shared).max(1) as f64
    }

    /// How many rows have the same value in both, and how many would by chance.
    pub(crate) fn equal_rows(&self, other: &Self) -> (usize, f64) {
        let equal = self.beside(other).filter(|(a, b)| a == b).count();
        (equal, self.compare(other).1 * self.codes.len() as f64)
    }

    /// How many rows repeat an earlier row's two values.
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

/// Whether `labels` give each value of `ids` one label, whichever of the two columns it is in.
/// Says how many cells bear that out by repeating an id.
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

/// Whether these are 0, 1, 2, … or 1, 2, 3, …
pub(crate) fn counts_rows(numbers: impl Iterator<Item = Option<f64>>) -> bool {
    let mut offsets = numbers.zip(0u32..).map(|(value, row)| Some(value? - f64::from(row)));
    offsets.next().is_some_and(|first| {
        matches!(first, Some(0.0 | 1.0)) && offsets.all(|offset| offset == first)
    })
}

/// `farm`, for `farm7`.
pub(crate) fn stem(id: &str) -> Option<&str> {
    Some(id.trim_end_matches(|c: char| c.is_ascii_digit()))
        .filter(|stem| (1..id.len()).contains(&stem.len()))
}

/// Whether a cell has a digit, and if not, whether it starts with a capital.
pub(crate) fn style(cell: &str) -> [bool; 2] {
    let has_digit = cell.contains(char::is_numeric);
    [has_digit, !has_digit && cell.starts_with(char::is_uppercase)]
}
