//! Draws live arcs by geometric skips, for the independent cascade with one probability on all
//! arcs.
//!
//! If the adjacency rows that an outbreak visits are laid end to end, the gaps between live arcs
//! are geometric, whatever the rows are. So the positions of live arcs are drawn ahead in one tight
//! loop, and each row takes the positions that fall within it by a fixed-width comparison.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};
use rand::Rng;

use crate::support::buffers::LANES;

const TABLE_BITS: u32 = 12;
const GAPS_A_DRAW: usize = (u64::BITS / TABLE_BITS) as usize;
const UNDECIDED: u16 = u16::MAX;
/// A problem has at most a billion arcs over all its steps.
const PAST_ALL_ARCS: i32 = 1 << 30;

/// Draws the number of dead arcs before the next live arc.
#[derive(Debug)]
pub(crate) struct Gaps {
    mean: f64,
    /// The gap for each value of a uniform draw's leading bits, or `UNDECIDED` if the other bits
    /// could change the gap.
    table: Box<[u16; 1 << TABLE_BITS]>,
}

impl Gaps {
    /// Builds the table, where `mean` is the inverse of an arc's hazard.
    pub(crate) fn new(mean: f64) -> Self {
        let entry = |slot: usize| {
            let first = (slot as u64) << (64 - TABLE_BITS);
            let gap = exact_gap(mean, first);
            let is_decided = gap == exact_gap(mean, first | u64::MAX >> TABLE_BITS);
            u16::try_from(gap).ok().filter(|_| is_decided).unwrap_or(UNDECIDED)
        };
        Self { mean, table: Box::new(std::array::from_fn(entry)) }
    }

    pub(crate) fn of_chance(p: f64) -> Self {
        Self::new(-1.0 / (-p).ln_1p())
    }

    /// Returns the gap that corresponds to the uniform draw `bits`.
    #[inline]
    pub(crate) fn of(&self, bits: u64) -> i32 {
        match self.table[(bits >> (64 - TABLE_BITS)) as usize] {
            UNDECIDED => exact_gap(self.mean, bits),
            gap => gap.into(),
        }
    }
}

#[cold]
fn exact_gap(mean: f64, bits: u64) -> i32 {
    let uniform = ((bits >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
    ((-uniform.ln() * mean) as i32).min(PAST_ALL_ARCS - 1)
}

#[derive(Default)]
pub(crate) struct Skips {
    positions: Vec<i32>,
    /// Each row's first arc and its length.
    rows: Vec<[i32; 2]>,
    used: usize,
    arcs_passed: i32,
}

impl Skips {
    pub(crate) fn restart(&mut self) {
        self.positions.clear();
        (self.used, self.arcs_passed) = (0, 0);
    }

    /// Appends the live arcs of `rows` to `live`, and appends to `ends` the index at which each
    /// row's arcs end.
    #[inline(always)]
    pub(crate) fn push_rows<S: Simd>(
        &mut self,
        simd: S,
        gaps: &Gaps,
        rng: &mut (impl Rng + Clone),
        rows: impl Iterator<Item = Range<usize>>,
        live: &mut Vec<u32>,
        ends: &mut Vec<u32>,
    ) {
        self.rows.clear();
        self.rows.extend(rows.map(|row| [row.start as i32, row.len() as i32]));
        let last = self.arcs_passed + self.rows.iter().map(|[_, len]| len).sum::<i32>();
        while self.positions.len().checked_sub(LANES).is_none_or(|at| self.positions[at] < last) {
            self.draw_batch(gaps, rng);
        }
        let (start, positions, first_end) = (live.len(), &self.positions[self.used..], ends.len());
        live.resize(start + positions.len(), 0);
        ends.resize(first_end + self.rows.len(), 0);
        let (out, mut taken, mut passed) = (&mut live[start..], 0, self.arcs_passed);
        for (&[first, len], end) in self.rows.iter().zip(&mut ends[first_end..]) {
            let to_arc = first - passed;
            passed += len;
            loop {
                let next = i32x8::from_slice(simd, &positions[taken..taken + LANES]);
                let arcs: u32x8<S> = (next + to_arc).bitcast();
                arcs.store_slice(&mut out[taken..taken + LANES]);
                let count =
                    next.simd_lt(i32x8::splat(simd, passed)).to_bitmask().trailing_ones() as usize;
                taken += count;
                if count < LANES {
                    break;
                }
            }
            *end = (start + taken) as u32;
        }
        live.truncate(start + taken);
        (self.used, self.arcs_passed) = (self.used + taken, last);
    }

    /// Draws more positions. Batches start small, because most outbreaks are small.
    fn draw_batch(&mut self, gaps: &Gaps, shared: &mut (impl Rng + Clone)) {
        let (mut position, mut rng) =
            (self.positions.last().copied().unwrap_or(-1), shared.clone());
        let (start, draws) = (self.positions.len(), (self.positions.len() / 16).clamp(4, 32));
        self.positions.resize(start + GAPS_A_DRAW * draws, 0);
        for positions in self.positions[start..].as_chunks_mut::<GAPS_A_DRAW>().0 {
            let mut bits = rng.next_u64();
            for slot in positions {
                let gap = match gaps.table[(bits >> (64 - TABLE_BITS)) as usize] {
                    UNDECIDED => {
                        let rest = u64::MAX >> TABLE_BITS;
                        exact_gap(gaps.mean, bits & !rest | rng.next_u64() & rest)
                    }
                    gap => gap.into(),
                };
                position = (position + gap).min(PAST_ALL_ARCS - 1) + 1;
                (*slot, bits) = (position, bits << TABLE_BITS);
            }
        }
        *shared = rng;
    }
}
