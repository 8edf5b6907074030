//! The fast path for live arcs under one probability and IC.
//!
//! Lay the rows that an outbreak meets end to end: the gaps between live arcs are geometric
//! whatever the rows are. So the positions are drawn ahead in one tight loop, and each row takes
//! those that fall in it with a fixed-width comparison.

use std::ops::Range;

use rand::Rng;

use crate::support::buffers::LANES;

const TABLE_BITS: u32 = 12;
const UNDECIDED: u16 = u16::MAX;
/// A problem has at most a billion arcs over all its steps.
const PAST_ALL_ARCS: i32 = 1 << 30;

/// The number of dead arcs before a live one.
#[derive(Debug)]
pub(crate) struct Gaps {
    mean: f64,
    /// By the first bits of a uniform draw: the gap, where the other bits cannot change it.
    table: Box<[u16; 1 << TABLE_BITS]>,
}

impl Gaps {
    /// `mean` is the inverse of an arc's hazard.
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

    /// The gap that the uniform draw `bits` stands for.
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
    used: usize,
    arcs_passed: i32,
}

impl Skips {
    pub(crate) fn restart(&mut self) {
        self.positions.clear();
        (self.used, self.arcs_passed) = (0, 0);
    }

    /// Appends the numbers of the live arcs in `rows` to `live`, and where each row ends to `ends`.
    pub(crate) fn push_rows(
        &mut self,
        gaps: &Gaps,
        rng: &mut (impl Rng + Clone),
        rows: impl Iterator<Item = Range<usize>> + Clone,
        live: &mut Vec<u32>,
        ends: &mut Vec<u32>,
    ) {
        let last = self.arcs_passed + rows.clone().map(|row| row.len() as i32).sum::<i32>();
        while self.positions.len().checked_sub(LANES).is_none_or(|at| self.positions[at] < last) {
            self.draw_batch(gaps, rng);
        }
        let (start, positions) = (live.len(), &self.positions[self.used..]);
        live.resize(start + positions.len(), 0);
        let (out, mut taken, mut passed) = (&mut live[start..], 0, self.arcs_passed);
        ends.extend(rows.map(|row| {
            let to_arc = row.start as i32 - passed;
            passed += row.len() as i32;
            loop {
                let mut count = 0;
                for (arc, &position) in
                    out[taken..taken + LANES].iter_mut().zip(&positions[taken..taken + LANES])
                {
                    *arc = position.wrapping_add(to_arc) as u32;
                    count += u32::from(position < passed);
                }
                taken += count as usize;
                if count < LANES as u32 {
                    return (start + taken) as u32;
                }
            }
        }));
        live.truncate(start + taken);
        (self.used, self.arcs_passed) = (self.used + taken, last);
    }

    /// Batches start small, as most outbreaks do.
    fn draw_batch(&mut self, gaps: &Gaps, shared: &mut (impl Rng + Clone)) {
        let (mut position, mut rng) =
            (self.positions.last().copied().unwrap_or(-1), shared.clone());
        let count = (self.positions.len() / 4).clamp(2 * LANES, 128);
        self.positions.extend((0..count).map(|_| {
            position = (position + gaps.of(rng.next_u64())).min(PAST_ALL_ARCS - 1) + 1;
            position
        }));
        *shared = rng;
    }
}
