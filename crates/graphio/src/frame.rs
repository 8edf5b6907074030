//! Tables that are already in memory, such as a pandas or polars data frame.

use std::borrow::Cow;
use std::ops::Range;

use crate::labels::TEXT;
use crate::times::ticks::{NANOSECOND, Ticks};
use crate::times::typed::Typed;

/// The code of an empty id.
pub(crate) const NO_CODE: u32 = u32::MAX;

/// The cells of one column.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cells {
    /// A column of integers.
    Whole(Vec<i64>),
    /// A column of numbers, with NaN for an empty cell.
    Numbers(Vec<f64>),
    /// A categorical column: the distinct texts, and for each row an index into them. An index out
    /// of range is an empty cell.
    Coded(Vec<String>, Vec<u32>),
    /// A column of texts, stored in one allocation.
    Texts(Texts),
    /// A column of times: their kind, the length of their unit in nanoseconds, and each row's count
    /// of units. `i64::MIN` is an empty cell.
    Times(TimeKind, u64, Vec<i64>),
}

/// What the numbers in a column of [`Cells::Times`] measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeKind {
    /// The time since 1970, with no time zone.
    Dates,
    /// The time since 1970 in UTC, for times that have a time zone.
    Instants,
    /// A duration.
    Lengths,
}

/// A list of texts stored in one allocation.
#[derive(Debug, Clone, PartialEq)]
pub struct Texts {
    joined: String,
    /// The offset at which each text starts, followed by the offset at which another would start.
    starts: Vec<usize>,
}

impl Texts {
    /// Creates the list from `joined`, in which a NUL character separates the texts.
    pub fn from_joined(joined: String) -> Self {
        let ends = memchr::memchr_iter(0, joined.as_bytes()).chain([joined.len()]);
        Self { starts: [0].into_iter().chain(ends.map(|end| end + 1)).collect(), joined }
    }

    pub(crate) fn get(&self, row: usize) -> &str {
        &self.joined[self.starts[row]..self.starts[row + 1] - 1]
    }
}

impl Cells {
    fn len(&self) -> usize {
        match self {
            Self::Whole(values) | Self::Times(_, _, values) => values.len(),
            Self::Numbers(values) => values.len(),
            Self::Coded(_, codes) => codes.len(),
            Self::Texts(texts) => texts.starts.len() - 1,
        }
    }

    /// Returns the codes of the ids in `rows`. A whole column is processed at once, so that the
    /// cache misses of the look-ups overlap.
    pub(crate) fn codes(
        &self,
        rows: Range<usize>,
        mut code_of: impl FnMut(&str) -> u32,
    ) -> Vec<u32> {
        let mut code = |id: &str| if id.is_empty() { NO_CODE } else { code_of(id) };
        match self {
            Self::Whole(ids) => ids[rows]
                .iter()
                .map(|&id| {
                    u32::try_from(id)
                        .ok()
                        .filter(|&id| id < TEXT)
                        .unwrap_or_else(|| code(&id.to_string()))
                })
                .collect(),
            Self::Texts(texts) => rows.map(|row| code(texts.get(row))).collect(),
            _ => rows.map(|row| code(&self.text(row))).collect(),
        }
    }

    pub(crate) fn text(&self, row: usize) -> Cow<'_, str> {
        match self {
            Self::Whole(values) => values[row].to_string().into(),
            Self::Texts(texts) => texts.get(row).into(),
            Self::Numbers(values) if values[row].is_nan() => "".into(),
            Self::Numbers(values) => values[row].to_string().into(),
            Self::Times(_, _, counts) if counts[row] == i64::MIN => "".into(),
            Self::Times(kind, nanoseconds, counts) => {
                let ticks = (Ticks::from(counts[row]) * Ticks::from(*nanoseconds))
                    .saturating_mul(NANOSECOND);
                match kind {
                    TimeKind::Dates => Typed::Date(ticks),
                    TimeKind::Instants => Typed::Instant(ticks),
                    TimeKind::Lengths => Typed::Length(ticks),
                }
                .to_string()
                .into()
            }
            Self::Coded(texts, codes) => {
                texts.get(codes[row] as usize).map_or("", String::as_str).into()
            }
        }
    }
}

/// A table of named columns that all have the same length.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Frame {
    pub(crate) columns: Vec<(String, Cells)>,
}

impl Frame {
    /// Creates a frame, or returns `None` if the columns differ in length.
    pub fn new(columns: Vec<(String, Cells)>) -> Option<Self> {
        columns.windows(2).all(|two| two[0].1.len() == two[1].1.len()).then_some(Self { columns })
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.len())
    }

    /// Returns the cells of `row` as text.
    pub(crate) fn cells(&self, row: usize) -> Vec<Cow<'_, str>> {
        self.columns.iter().map(|column| column.1.text(row)).collect()
    }

    /// Returns the non-empty cells of `row` from the column `first` on, each with its column's
    /// name.
    pub(crate) fn attributes(&self, row: usize, first: usize) -> Vec<(&str, Cow<'_, str>)> {
        let cells =
            self.columns[first..].iter().map(|(name, cells)| (name.as_str(), cells.text(row)));
        cells.filter(|(_, text)| !text.is_empty()).collect()
    }
}
