//! Finds out whether a file lists each contact once or twice.
//!
//! The *mirror* of a row is a row for the same contact with the two ids swapped, as when both
//! people's sensors record it. The tests work on a sample of the pairs, with all the rows of each
//! sampled pair.

use super::Builder;
use crate::answers::{AS_ASKED, BY_FORMAT};
use crate::error::counted;
use crate::times::reader::Settled;
use crate::times::ticks::{MINUTE, Ticks};
use crate::{Question, Role};

/// The approximate number of rows to sample from a long file. More rows are taken if these cover
/// fewer than `LEAST_PAIRS` pairs.
const SAMPLED: usize = 20_000;
const LEAST_PAIRS: usize = 200;
/// The number of contacts that rules out coincidence when every row has an exact mirror. The first
/// number is for files with times, and the second for files without.
const TELLING_MIRRORS: [usize; 2] = [3, 8];
/// The share of rows with a mirror above which contacts may be listed from both sides.
const MANY_MIRRORS: f64 = 0.3;

/// A sampled row. The type is kept small, because a file with few pairs has all its rows in the
/// sample.
#[derive(Clone, Copy)]
pub(super) struct Listed {
    /// The codes of the row's two ids, with the lower code first.
    pub pair: (u32, u32),
    /// Whether the row has the higher code first.
    pub is_reversed: bool,
    edge: u32,
}

/// A sample of the pairs, with all the rows of each sampled pair.
pub(super) struct Listing {
    pub rows: Vec<Listed>,
    /// The sampling interval: one pair in this many was taken.
    pub stride: usize,
    /// Whether every row has a mirror with the same times and the same weight.
    pub is_mirrored: bool,
    /// The number of rows in the whole file that were merged with their mirrors.
    pub merged: usize,
}

impl Listing {
    /// Returns the rows, grouped by pair.
    pub(super) fn by_pair(&self) -> impl Iterator<Item = &[Listed]> {
        by_pair(&self.rows)
    }
}

fn by_pair(rows: &[Listed]) -> impl Iterator<Item = &[Listed]> {
    rows.chunk_by(|a, b| a.pair == b.pair)
}

/// The edges that have been read, with their times if those are known.
#[derive(Clone, Copy)]
struct Edges<'a> {
    builder: &'a Builder<'a>,
    times: Option<&'a Settled>,
}

impl Edges<'_> {
    fn span(self, edge: u32) -> [Ticks; 2] {
        let row = || self.builder.timing.row_of_edge[edge as usize] as usize;
        self.times.map_or([0; 2], |times| times.spans[row()])
    }

    fn span_and_value(self, edge: u32) -> ([Ticks; 2], f64) {
        (self.span(edge), self.builder.values.get(edge as usize).copied().unwrap_or(1.0))
    }

    /// Returns the rows of one pair in every `stride`, sorted by pair and then by time. Pairs are
    /// sampled by a hash, and `stride` must be a power of two.
    fn listed(self, stride: usize) -> Vec<Listed> {
        let taken = |(&(u, v), edge): (&(u32, u32), u32)| {
            let pair = (u.min(v), u.max(v));
            let hash = pair.0.wrapping_mul(0x9E37_79B9) ^ pair.1.wrapping_mul(0x85EB_CA6B);
            let is_taken = (hash >> 12) as usize & (stride - 1) == 0 && u != v;
            is_taken.then_some(Listed { pair, is_reversed: u > v, edge })
        };
        let mut rows = Vec::from_iter(self.builder.pairs.iter().zip(0..).filter_map(taken));
        let key = |row: &Listed| (self.span_and_value(row.edge), row.is_reversed, row.edge);
        rows.sort_unstable_by(|a, b| {
            let within_pair = || key(a).partial_cmp(&key(b)).expect("a value is never NaN");
            a.pair.cmp(&b.pair).then_with(within_pair)
        });
        rows
    }

    /// Returns the rows of a sample of pairs, and the sampling interval.
    fn sample(self) -> (Vec<Listed>, usize) {
        let mut stride = self.builder.pairs.len().div_ceil(SAMPLED).next_power_of_two();
        loop {
            let rows = self.listed(stride);
            if stride == 1 || by_pair(&rows).count() >= LEAST_PAIRS {
                return (rows, stride);
            }
            stride = stride.div_ceil(4);
        }
    }

    /// Matches each row with an earlier row of the reverse order that overlaps it in time or starts
    /// within `slack` of it. Returns the matched edges.
    fn mirrors(self, rows: &[Listed], slack: Ticks) -> Vec<[u32; 2]> {
        let (mut matched, mut waiting) = (Vec::new(), [Vec::new(), Vec::new()]);
        for rows in by_pair(rows) {
            waiting.iter_mut().for_each(Vec::clear);
            for row in rows {
                let is_mirror = |other: &mut u32| {
                    let ([start, _], other) = (self.span(row.edge), self.span(*other));
                    start - other[0] <= slack || start < other[1]
                };
                match waiting[usize::from(!row.is_reversed)].pop_if(is_mirror) {
                    Some(other) => matched.push([other, row.edge]),
                    None => waiting[usize::from(row.is_reversed)].push(row.edge),
                }
            }
        }
        matched
    }

    /// Returns how far apart two devices may date one contact. The limit is a minute, or less if
    /// one device's own rows come at shorter intervals.
    fn slack(self, rows: &[Listed]) -> Ticks {
        let (start, mut gaps) = (|row: &Listed| self.span(row.edge)[0], Vec::new());
        for rows in by_pair(rows) {
            let mut latest = [None; 2];
            for row in rows {
                let before = latest[usize::from(row.is_reversed)].replace(start(row));
                gaps.extend(before.map(|before| start(row) - before).filter(|&gap| gap > 0));
            }
        }
        gaps.sort_unstable();
        let starts = || rows.iter().map(start);
        let span = starts().max().unwrap_or(0) - starts().min().unwrap_or(0);
        gaps.get(gaps.len() / 4).map_or(MINUTE, |gap| gap / 2).min(MINUTE).min(span / 200)
    }
}

impl Builder<'_> {
    /// Answers whether contacts are listed once or twice. If the run counts contacts, each row is
    /// merged with its mirror.
    pub(super) fn settle_mirrors(&mut self, mut times: Option<&mut Settled>) -> Listing {
        let edges = Edges { builder: self, times: times.as_deref() };
        let (rows, stride) = edges.sample();
        let (slack, options) = (edges.slack(&rows), self.options);
        let matched = edges.mirrors(&rows, slack);
        let is_exact = |&[a, b]: &[u32; 2]| edges.span_and_value(a) == edges.span_and_value(b);
        let is_mirrored = !rows.is_empty()
            && 2 * matched.len() == rows.len()
            && matched.iter().all(is_exact)
            && !self.clues.has_uneven_mirrors;
        // Rows cannot be matched if their times were not read.
        let is_blind = times.is_none() && self.has_role(Role::Time);
        let share = 2.0 * matched.len() as f64 / rows.len().max(1) as f64;
        let (is_twice, evidence) = match options.mirrored {
            Some(is_twice) => (is_twice, AS_ASKED),
            None if is_mirrored
                && !is_blind
                && matched.len() >= TELLING_MIRRORS[usize::from(times.is_none())] =>
            {
                (true, "every row comes again with the two ids swapped")
            }
            None if self.clues.naming.is_none() && matched.is_empty() => (false, BY_FORMAT),
            None if matched.is_empty() => (false, "no row comes again with the two ids swapped"),
            None if is_blind && !options.counts_contacts() => {
                (false, "none is needed, since this run does not count contacts")
            }
            None if share < MANY_MIRRORS => (false, "few rows come again with the two ids swapped"),
            None => {
                let doubt = format!(
                    "each row is read as a contact of its own, but {:.0}% of the rows come again with the two ids swapped, so both sides may have listed one contact; add ⟦--mirrored⟧ to count the two rows once, or ⟦--no-mirrored⟧",
                    100.0 * share
                );
                self.answers.doubt(Question::OnceOrTwice, options.counts_contacts(), doubt);
                (false, "")
            }
        };
        let (words, option) = match is_twice {
            true => ("each contact is listed from both sides, and counts once", "⟦--mirrored⟧"),
            false => ("each contact is listed once", "⟦--no-mirrored⟧"),
        };
        self.answers.give(
            Question::OnceOrTwice,
            words,
            evidence,
            if evidence == BY_FORMAT { "" } else { option },
        );
        let mut merged = 0;
        if is_twice && options.counts_contacts() {
            let edges = Edges { builder: self, times: times.as_deref() };
            let matched =
                if stride == 1 { matched } else { edges.mirrors(&edges.listed(1), slack) };
            let mut is_kept = vec![true; self.pairs.len()];
            for [first, second] in matched.iter().map(|edges| edges.map(|edge| edge as usize)) {
                self.values[first] = self.values[first].max(self.values[second]);
                is_kept[second] = false;
                if let Some(Settled { spans, .. }) = times.as_deref_mut() {
                    let [kept, mirror] =
                        [first, second].map(|edge| self.timing.row_of_edge[edge] as usize);
                    if spans[kept][0] < spans[kept][1] {
                        spans[kept][1] = spans[kept][1].max(spans[mirror][1]);
                    }
                }
            }
            self.retain_edges(&is_kept);
            merged = matched.len();
            self.notes.push(match merged {
                0 => {
                    "⟦--mirrored⟧ has no effect: no row comes again with the two ids swapped".into()
                }
                count => {
                    format!("both sides list {}, and each counts once", counted(count, "contact"))
                }
            });
        }
        Listing { rows, stride, is_mirrored, merged }
    }
}
