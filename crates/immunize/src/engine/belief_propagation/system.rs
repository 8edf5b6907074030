//! Solves the equations of belief propagation for percolation. A sweep updates both the messages
//! and their derivatives, in the manner of reverse-mode differentiation.
//!
//! Along each edge, node j sends node i two numbers. The message `t` is the probability that j
//! would infect i, and `m` is the expected utility that follows if i infects j. Let p be the
//! transmission probability from i to j, and σ the probability that i can be infected. Then:
//!
//! ```text
//! y = 1 − (1 − seed) Π (1 − t)       the chance that i is exposed
//! y' = (y − t) / (1 − t)             the same, without j
//! r = m p / (1 − t)
//! slope = worth · y + Σ m p y'       the derivative of the total by σ
//! back: t = p σ y',  m = σ (1 − y') (worth + Σ r − r)
//! ```
//!
//! There is no fused or reordered arithmetic, so the results are the same with any vector
//! instructions.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::tiles::{Block, TileSide, Tiles};

/// Edges are processed this many at a time, which separates the arithmetic from the memory
/// look-ups.
const CHUNK: usize = 256;
/// This tiny amount is added to each seed probability and each value, because arithmetic on
/// subnormal numbers is slow.
const TRACE: f32 = 1e-15;
/// Values are capped at this, because they can grow without bound beside arcs that nearly always
/// transmit.
const MOST_WORTH: f32 = 1e12;

/// How a node contributes to the system's total, where y is its probability of being exposed and
/// susceptible.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Total {
    /// The node adds its value times y. Messages travel along the arcs.
    Size,
    /// The node adds the hazard of a probability equal to its value times y. Messages travel
    /// against the arcs.
    Hazard,
}

/// The fixed inputs of a system: each node's probability of being a seed, and its value.
struct Given {
    total: Total,
    seeds: Vec<f32>,
    worths: Vec<f32>,
}

/// The messages `t` of a tile's edges, followed by their messages `m`. Blocks that run in parallel
/// share no slot, so the lock is never contended.
struct Slot(Mutex<Vec<f32>>);

impl Slot {
    fn lock(&self) -> MutexGuard<'_, Vec<f32>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct System {
    given: Arc<Given>,
    slots: Vec<Slot>,
    /// The total after the last sweep. `derivatives` has its derivative with respect to each node's
    /// σ.
    pub value: f64,
    pub derivatives: Vec<f32>,
}

impl Clone for System {
    fn clone(&self) -> Self {
        let slots = self.slots.par_iter().map(|slot| Slot(slot.lock().clone().into())).collect();
        Self {
            given: self.given.clone(),
            slots,
            value: self.value,
            derivatives: self.derivatives.clone(),
        }
    }
}

impl System {
    pub(super) fn new(tiles: &Tiles, total: Total, seeds: Vec<f32>, worths: Vec<f32>) -> Self {
        let (derivatives, given) = (vec![0.0; seeds.len()], Given { total, seeds, worths });
        // Messages start at their highest values, so that they converge down to the solution with a
        // major outbreak, if there is one.
        let slot = |run: &TileSide| {
            let tile = &tiles.all[run.tile];
            let mut messages = vec![0.0; 2 * tile.ends[0].len()];
            let t = &mut messages[..tile.ends[0].len()];
            match &tile.chances[1 - given.sending_side(run)][..] {
                [] => t.fill(tiles.uniform),
                inward => t.copy_from_slice(inward),
            }
            Slot(messages.into())
        };
        let slots = tiles.first_readers.par_iter().map(slot).collect();
        Self { given: Arc::new(given), slots, value: 0.0, derivatives }
    }

    /// Updates every message once. `open` has each node's σ.
    pub(super) fn sweep(&mut self, tiles: &Tiles, open: &[f32], level: Level) {
        let mut rest = &mut self.derivatives[..];
        self.value = 0.0;
        for wave in &tiles.waves {
            let derivatives =
                wave.blocks.iter().map_while(|block| rest.split_off_mut(..block.nodes.len()));
            let pass = Pass { given: &self.given, tiles, slots: &self.slots, open };
            let visit =
                |(block, derivatives)| dispatch!(level, _ => pass.visit(block, derivatives));
            let blocks = wave.blocks.par_iter().zip(Vec::from_iter(derivatives));
            self.value += blocks.map(visit).collect::<Vec<f64>>().iter().sum::<f64>();
            wave.pairs.iter().for_each(|&slot| self.slots.swap(slot, slot + 1));
        }
    }
}

impl Given {
    /// Returns the side of the tile whose probabilities apply to the messages that `run` sends.
    fn sending_side(&self, run: &TileSide) -> usize {
        run.side ^ usize::from(self.total == Total::Hazard)
    }
}

/// The data that all blocks of a wave share.
struct Pass<'a> {
    given: &'a Given,
    tiles: &'a Tiles,
    slots: &'a [Slot],
    open: &'a [f32],
}

impl Pass<'_> {
    /// Replies to every message that `block` has received, and returns the block's part of the
    /// total.
    #[inline(always)]
    fn visit(&self, block: &Block, derivatives: &mut [f32]) -> f64 {
        let Given { total, seeds, worths } = self.given;
        let mut sums = Vec::from_iter(
            seeds[block.nodes.clone()].iter().map(|seed| [seed + TRACE, 0.0, 0.0, 0.0]),
        );
        self.for_each_chunk(
            block,
            #[inline(always)]
            |chunk| chunk.gather(&mut sums),
        );
        let mut value = 0.0;
        for ((node, sums), derivative) in block.nodes.clone().zip(&mut sums).zip(derivatives) {
            let ([y, onward, echo, _], worth) = (*sums, worths[node]);
            let (own, rate) = match total {
                Total::Size => (worth * y, worth),
                Total::Hazard => (hazard(worth * y), worth / (1.0 - worth * y)),
            };
            value += f64::from(self.open[node] * own);
            *derivative = own + (y * onward - echo).max(0.0);
            *sums = [y, (onward + rate + TRACE).min(MOST_WORTH), self.open[node], 0.0];
        }
        let mut at_ends = [[0.0; 4]; CHUNK];
        self.for_each_chunk(
            block,
            #[inline(always)]
            |chunk| chunk.answer(&sums, &mut at_ends),
        );
        value
    }

    #[inline(always)]
    fn for_each_chunk(&self, block: &Block, mut visit: impl FnMut(Chunk<'_>)) {
        let uniform = [self.tiles.uniform; CHUNK];
        for run in &block.runs {
            let (tile, mut slot) = (&self.tiles.all[run.tile], self.slots[run.slot].lock());
            let (ends, chances) =
                (&tile.ends[run.side], &tile.chances[self.given.sending_side(run)]);
            let (t, m) = slot.split_at_mut(ends.len());
            for first in (0..ends.len()).step_by(CHUNK) {
                let len = CHUNK.min(ends.len() - first);
                visit(Chunk {
                    ends: &ends[first..][..len],
                    p: &chances.get(first..first + len).unwrap_or(&uniform)[..len],
                    t: &mut t[first..][..len],
                    m: &mut m[first..][..len],
                });
            }
        }
    }
}

/// Returns −ln(1 − `chance`). Most probabilities are tiny, and a two-term series then replaces the
/// logarithm.
#[inline(always)]
fn hazard(chance: f32) -> f32 {
    if chance < 1e-3 { chance * (1.0 + chance / 2.0) } else { -f64::from(-chance).ln_1p() as f32 }
}

/// A batch of edges at one block. All four slices have the same length.
struct Chunk<'a> {
    ends: &'a [u16],
    p: &'a [f32],
    t: &'a mut [f32],
    m: &'a mut [f32],
}

impl Chunk<'_> {
    /// Adds these edges to each node's y, Σ r and Σ r t, and overwrites m with r. Working with y,
    /// and not with 1 − y, keeps small probabilities precise.
    #[inline(always)]
    fn gather(self, sums: &mut [[f32; 4]]) {
        for ((m, &t), &p) in self.m.iter_mut().zip(&*self.t).zip(self.p) {
            *m = *m * p / (1.0 - t);
        }
        for ((&end, &t), &r) in self.ends.iter().zip(&*self.t).zip(&*self.m) {
            let [y, onward, echo, _] = &mut sums[usize::from(end)];
            (*y, *onward, *echo) = (*y + t * (1.0 - *y), *onward + r, *echo + r * t);
        }
    }

    /// Replaces each message with its reply, which is computed from the node's y, value and σ.
    #[inline(always)]
    fn answer(self, nodes: &[[f32; 4]], at_ends: &mut [[f32; 4]; CHUNK]) {
        for (own, &end) in at_ends.iter_mut().zip(self.ends) {
            *own = nodes[usize::from(end)];
        }
        let at_least_0 = |value: f32| if value > 0.0 { value } else { 0.0 };
        for (&[y, worth, open, _], ((t, r), &p)) in
            at_ends.iter().zip(self.t.iter_mut().zip(self.m).zip(self.p))
        {
            let exposed = at_least_0(y - *t) / (1.0 - *t);
            *t = p * open * exposed;
            *r = open * (1.0 - exposed) * at_least_0(worth - *r);
        }
    }
}
