//! How the rows of each pair are listed: in which orders, and whether a row has a mirror, which is a row
//! for the same contact with the two ids swapped.

use super::Builder;
use crate::answers::{AS_ASKED, BY_FORMAT};
use crate::error::counted;
use crate::times::reader::Settled;
use crate::times::ticks::{MINUTE, Ticks};
use crate::{Question, Role};

/// About this many rows of a long file are looked at, or more if they are of fewer than `LEAST_PAIRS` pairs.
const SAMPLED: usize = 20_000;
const LEAST_PAIRS: usize = 200;
/// If all rows have exact mirrors, this many contacts rule out chance: with times, and without.
const TELLING_MIRRORS: [usize; 2] = [3, 8];
/// From this share of rows with a mirror on, contacts may be listed from both sides.
const MANY_MIRRORS: f64 = 0.3;

/// A row, in an order that puts a pair's rows together, by time.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Listed {
    /// The codes of its ids, the lower first.
    pub pair: (u32, u32),
    span: [Ticks; 2],
    value: f64,
    /// Whether the row has the higher code first.
    pub is_reversed: bool,
    edge: usize,
}

/// All the rows of some of the pairs.
pub(super) struct Listing {
    pub rows: Vec<Listed>,
    /// One pair in this many was taken.
    pub stride: usize,
    /// Whether every row has a mirror with the same times and the same weight.
    pub is_mirrored: bool,
    /// How many rows of the whole file were merged with their mirrors.
    pub merged: usize,
}

impl Listing {
    /// The rows of each pair.
    pub(super) fn by_pair(&self) -> impl Iterator<Item = &[Listed]> {
        self.rows.chunk_by(|a, b| a.pair == b.pair)
    }
}

/// Matches each row with an earlier one of the other order that it overlaps, or that starts within `slack` of it.
fn mirrors(rows: &[Listed], slack: Ticks) -> Vec<[Listed; 2]> {
    let (mut matched, mut waiting) = (Vec::new(), [Vec::<Listed>::new(), Vec::new()]);
    for &row in rows {
        let is_mirror = |other: &mut Listed| {
            other.pair == row.pair
                && (row.span[0] - other.span[0] <= slack || row.span[0] < other.span[1])
        };
        match waiting[usize::from(!row.is_reversed)].pop_if(is_mirror) {
            Some(other) => matched.push([other, row]),
            None => waiting[usize::from(row.is_reversed)].push(row),
        }
    }
    matched
}

/// How far apart two devices may date one contact: a minute, but well under the gap between one device's rows.
fn slack(rows: &[Listed]) -> Ticks {
    let mut by_side =
        Vec::from_iter(rows.iter().map(|row| ((row.pair, row.is_reversed), row.span[0])));
    by_side.sort_unstable();
    let same_side = by_side.windows(2).filter(|two| two[0].0 == two[1].0);
    let mut gaps = Vec::from_iter(same_side.map(|two| two[1].1 - two[0].1).filter(|&gap| gap > 0));
    gaps.sort_unstable();
    let starts = || rows.iter().map(|row| row.span[0]);
    let span = starts().max().unwrap_or(0) - starts().min().unwrap_or(0);
    gaps.get(gaps.len() / 4).map_or(MINUTE, |gap| gap / 2).min(MINUTE).min(span / 200)
}

impl Builder<'_> {
    fn listed(&self, edges: impl Iterator<Item = usize>, times: Option<&Settled>) -> Vec<Listed> {
        let row = |edge: usize| {
            let (u, v) = self.pairs[edge];
            let span =
                times.map_or([0; 2], |times| times.spans[self.timing.row_of_edge[edge] as usize]);
            let value = self.values.get(edge).copied().unwrap_or(1.0);
            (u != v).then_some(Listed {
                pair: (u.min(v), u.max(v)),
                span,
                value,
                is_reversed: u > v,
                edge,
            })
        };
        let mut rows = Vec::from_iter(edges.filter_map(row));
        rows.sort_by(|a, b| a.partial_cmp(b).expect("a value is never NaN"));
        rows
    }

    /// The rows of one pair in `stride`, which must be a power of two. Pairs are drawn by a hash.
    fn sample(&self, stride: usize, times: Option<&Settled>) -> Listing {
        let is_taken = |(edge, &(u, v)): (usize, &(u32, u32))| {
            let hash = u.min(v).wrapping_mul(0x9E37_79B9) ^ u.max(v).wrapping_mul(0x85EB_CA6B);
            ((hash >> 12) as usize & (stride - 1) == 0).then_some(edge)
        };
        let rows = self.listed(self.pairs.iter().enumerate().filter_map(is_taken), times);
        let listing = Listing { rows, stride, is_mirrored: false, merged: 0 };
        match stride > 1 && listing.by_pair().count() < LEAST_PAIRS {
            true => self.sample(stride.div_ceil(4), times),
            false => listing,
        }
    }

    /// Answers whether contacts are listed once or twice, and makes one row of two if they are counted.
    pub(super) fn settle_mirrors(&mut self, mut times: Option<&mut Settled>) -> Listing {
        let stride = self.pairs.len().div_ceil(SAMPLED).next_power_of_two();
        let Listing { rows, stride, mut merged, .. } = self.sample(stride, times.as_deref());
        let (slack, options) = (slack(&rows), self.options);
        let matched = mirrors(&rows, slack);
        let is_exact = |[a, b]: &[Listed; 2]| (a.span, a.value) == (b.span, b.value);
        let is_mirrored = !rows.is_empty()
            && 2 * matched.len() == rows.len()
            && matched.iter().all(is_exact)
            && !self.clues.has_uneven_mirrors;
        // Rows with unread times cannot be matched.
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
        if is_twice && options.counts_contacts() {
            let (matched, mut is_kept) = (
                mirrors(&self.listed(0..self.pairs.len(), times.as_deref()), slack),
                vec![true; self.pairs.len()],
            );
            for &[first, second] in &matched {
                (self.values[first.edge], is_kept[second.edge]) =
                    (first.value.max(second.value), false);
                if let Some(times) = times.as_mut().filter(|_| first.span[0] < first.span[1]) {
                    times.spans[self.timing.row_of_edge[first.edge] as usize][1] =
                        first.span[1].max(second.span[1]);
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
