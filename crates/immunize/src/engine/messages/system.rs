//! Belief propagation for percolation, and its derivative, both advanced in one sweep.
//!
//! Along an edge, node j brings node i two numbers: `t`, the chance that j would infect i, and `m`, what
//! it is worth if i infects j. With p the chance from i to j, and σ the chance that i can be infected:
//!
//! ```text
//! y = 1 − (1 − seed) Π (1 − t)       the chance that i is exposed
//! y' = (y − t) / (1 − t)             the same, without j
//! r = m p / (1 − t)
//! slope = worth · y + Σ m p y'       the derivative of the total by σ
//! back: t = p σ y',  m = σ (1 − y') (worth + Σ r − r)
//! ```
//!
//! There is no fused or reordered arithmetic, so the results are the same with any vector instructions.

use fearless_simd::{Level, dispatch};

use super::tiles::{Run, Tiles};

/// Edges are worked on this many at a time, so that the arithmetic is apart from the look-ups.
const CHUNK: usize = 256;
/// Added to each seed and worth, since arithmetic on subnormal numbers is slow.
const TRACE: f32 = 1e-15;
/// Beside arcs that nearly always transmit, worths can grow without bound.
const MOST_WORTH: f32 = 1e12;

/// What a node adds to the total, if it is exposed with a chance y and open.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Total {
    /// Its worth times y. Messages run along the arcs.
    Size,
    /// The hazard of a chance of its worth times y. Messages run against them.
    Hazard,
}

#[derive(Clone)]
pub(super) struct System {
    total: Total,
    /// By node.
    seeds: Vec<f32>,
    worths: Vec<f32>,
    /// By slot.
    t: Vec<f32>,
    m: Vec<f32>,
    /// After a sweep: the total, and by node its derivative by σ.
    pub value: f64,
    pub slopes: Vec<f32>,
}

impl System {
    pub(super) fn new(tiles: &Tiles, total: Total, seeds: Vec<f32>, worths: Vec<f32>) -> Self {
        let (t, m) = (vec![tiles.uniform; tiles.slots], vec![0.0; tiles.slots]);
        let mut system =
            Self { total, slopes: vec![0.0; seeds.len()], seeds, worths, t, m, value: 0.0 };
        // From above, messages fall to the large outbreak, if there is one.
        for block in tiles.blocks.iter().rev().filter(|_| !tiles.chances[0].is_empty()) {
            for run in &block.runs {
                let inward = &tiles.chances[1 - system.sending_side(run)][run.edges.clone()];
                system.t[run.first_slot..][..inward.len()].copy_from_slice(inward);
            }
        }
        system
    }

    /// The side whose chances carry the messages that the run's own side sends.
    fn sending_side(&self, run: &Run) -> usize {
        run.side ^ usize::from(self.total == Total::Hazard)
    }

    /// `open` is each node's σ.
    pub(super) fn sweep(&mut self, tiles: &Tiles, open: &[f32], level: Level) {
        dispatch!(level, _ => self.sweep_blocks(tiles, open));
    }

    #[inline(always)]
    fn sweep_blocks(&mut self, tiles: &Tiles, open: &[f32]) {
        let (mut sums, uniform) = (Vec::new(), [tiles.uniform; CHUNK]);
        self.value = 0.0;
        for block in &tiles.blocks {
            sums.clear();
            sums.extend(
                self.seeds[block.nodes.clone()].iter().map(|seed| [seed + TRACE, 0.0, 0.0, 0.0]),
            );
            self.for_each_chunk(
                tiles,
                &block.runs,
                &uniform,
                #[inline(always)]
                |chunk| chunk.gather(&mut sums),
            );
            for (node, sums) in block.nodes.clone().zip(&mut sums) {
                let ([y, onward, echo, _], worth) = (*sums, self.worths[node]);
                let (own, rate) = match self.total {
                    Total::Size => (worth * y, worth),
                    Total::Hazard => (hazard(worth * y), worth / (1.0 - worth * y)),
                };
                self.value += f64::from(open[node] * own);
                self.slopes[node] = own + (y * onward - echo).max(0.0);
                *sums = [y, (onward + rate + TRACE).min(MOST_WORTH), open[node], 0.0];
            }
            self.for_each_chunk(
                tiles,
                &block.runs,
                &uniform,
                #[inline(always)]
                |chunk| chunk.answer(&sums),
            );
            if let [.., low, high] = &block.runs[..] {
                for messages in [&mut self.t, &mut self.m] {
                    let (before, after) = messages.split_at_mut(high.first_slot);
                    before[low.edges.clone()].swap_with_slice(&mut after[..low.edges.len()]);
                }
            }
        }
    }

    #[inline(always)]
    fn for_each_chunk(
        &mut self,
        tiles: &Tiles,
        runs: &[Run],
        uniform: &[f32; CHUNK],
        mut visit: impl FnMut(Chunk<'_>),
    ) {
        for run in runs {
            for first in run.edges.clone().step_by(CHUNK) {
                let (len, slot) =
                    (CHUNK.min(run.edges.end - first), run.first_slot + first - run.edges.start);
                let own = tiles.chances[self.sending_side(run)].get(first..first + len);
                visit(Chunk {
                    ends: &tiles.ends[run.side][first..][..len],
                    p: &own.unwrap_or(uniform)[..len],
                    t: &mut self.t[slot..][..len],
                    m: &mut self.m[slot..][..len],
                });
            }
        }
    }
}

/// −ln(1 − chance). Most chances are tiny, and need no logarithm.
#[inline(always)]
fn hazard(chance: f32) -> f32 {
    if chance < 1e-3 { chance * (1.0 + chance / 2.0) } else { -f64::from(-chance).ln_1p() as f32 }
}

/// Some edges at one block. All four are of one length.
struct Chunk<'a> {
    ends: &'a [u16],
    p: &'a [f32],
    t: &'a mut [f32],
    m: &'a mut [f32],
}

impl Chunk<'_> {
    /// Adds to each node's y, Σ r and Σ r t, and leaves r in place of m. Working with y, and not with
    /// 1 − y, keeps a small chance precise.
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

    /// Replaces each message with the one back, from each node's y, worth and σ.
    #[inline(always)]
    fn answer(self, nodes: &[[f32; 4]]) {
        let [mut ys, mut worths, mut opens] = [[0.0; CHUNK]; 3];
        for (at, &end) in (0..CHUNK).zip(self.ends) {
            [ys[at], worths[at], opens[at], _] = nodes[usize::from(end)];
        }
        let at_least_0 = |value: f32| if value > 0.0 { value } else { 0.0 };
        for (at, ((t, r), &p)) in (0..CHUNK).zip(self.t.iter_mut().zip(self.m).zip(self.p)) {
            let exposed = at_least_0(ys[at] - *t) / (1.0 - *t);
            *t = p * opens[at] * exposed;
            *r = opens[at] * (1.0 - exposed) * at_least_0(worths[at] - *r);
        }
    }
}
