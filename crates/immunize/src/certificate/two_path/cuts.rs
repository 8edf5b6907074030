//! Turns one outbreak into charges on single picks and on pairs of picks.

use graphgen::seed;

use super::disjoint::DisjointPaths;
use crate::certificate::charges::{PickIndex, Removers, Tally};
use crate::draw::coins::Coins;
use crate::sample::outbreak::Outbreak;

/// A vertex is counted as saved by every plan if its two paths have more vertices or picks than
/// this, because charging its pairs would take too long.
const LONGEST: usize = 160;
/// Finding and tracing a vertex's paths takes about as long as charging this many pairs.
const WORK_OF_A_VERTEX: usize = 100;
/// Following an arc, or listing a pick, takes about as long as charging this many pairs.
const WORK_OF_A_STEP: usize = 4;

/// A weight that a plan can save by holding one pick from each of two lists.
pub(super) struct Cut {
    pub weight: u64,
    /// The indices in [`Cuts::rows`] at which the two lists end. The first list starts where the
    /// previous cut ends.
    pub ends: [u32; 2],
}

/// Charges on pairs that have not been added to the matrix yet.
#[derive(Default)]
pub(super) struct Cuts {
    pub cuts: Vec<Cut>,
    /// The two lists of picks of every cut, end to end. Each pick is given as its row in the matrix
    /// of charges on pairs.
    pub rows: Vec<u32>,
    /// The work of finding and adding these charges, in units of charging one pair.
    pub work: usize,
}

impl Cuts {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cuts[..]) + size_of_val(&self.rows[..])
    }
}

#[derive(Default)]
pub(super) struct Cutter {
    /// The weight charged to each single pick since this list was last emptied.
    pub singles: Vec<u64>,
    finder: DisjointPaths,
    removers: Removers,
    /// The length of each vertex.
    lengths: Vec<u8>,
    /// For each position in the tree, the total weight of the vertices that its vertex dominates.
    weights: Vec<u64>,
    paths: [Vec<u32>; 2],
    sides: [Vec<u32>; 2],
}

impl Cutter {
    pub(super) fn new(picks: usize) -> Self {
        Self { singles: vec![0; picks], ..Self::default() }
    }

    /// Charges one outbreak. `lengths` and `rows` have each pick's length, and its row of the
    /// matrix.
    pub(super) fn charge(
        &mut self,
        picks: PickIndex<'_>,
        lengths: &[f32],
        rows: &[u32],
        outbreak: &Outbreak<'_>,
        found: &mut Cuts,
    ) -> Tally {
        let Self { singles, finder, removers, weights, paths, sides, .. } = self;
        let (problem, luck) = (picks.problem, Coins::PathLengths.of(outbreak.seed));
        removers.list(picks, outbreak);
        // Lengths are perturbed at random, so that equally good routes share the charges.
        let length = |vertex: u32| {
            let sum: f32 = removers.of(vertex).iter().map(|&pick| lengths[pick as usize]).sum();
            (sum * (0.5 + seed::uniform(luck, vertex.into()) as f32)) as u8
        };
        self.lengths.clear();
        self.lengths.extend((0..outbreak.len() as u32).map(length));
        finder.find(outbreak, &self.lengths);

        let weight = |&vertex: &u32| problem.weight(outbreak.labels[vertex as usize]);
        weights.clear();
        weights.extend(finder.vertices.iter().map(weight));
        let can_recur = !problem.removes_single_vertices() || problem.model.protection.has_exits();
        let mut written_off = 0;
        found.work += WORK_OF_A_VERTEX * outbreak.len() + WORK_OF_A_STEP * outbreak.heads.len();
        for place in (1..weights.len()).rev() {
            let (weight, own) = (weights[place], removers.of(finder.vertices[place]));
            weights[finder.dominators[place] as usize] += weight;
            if weight == 0 {
                continue;
            }
            own.iter().for_each(|&pick| singles[pick as usize] += weight);
            if !finder.trace(place as u32, LONGEST, paths) {
                written_off += weight;
                continue;
            }
            for (side, path) in sides.iter_mut().zip(&*paths) {
                side.clear();
                for &place in path {
                    removers
                        .of(finder.vertices[place as usize])
                        .iter()
                        .for_each(|&pick| side.push(pick));
                }
            }
            if can_recur {
                take_out_shared(sides, own, |pick| singles[pick as usize] += weight);
            }
            let [first, second] = sides.each_ref().map(Vec::len);
            if first * second > 0 && first + second > LONGEST {
                written_off += weight;
            } else if first * second > 0 {
                let ends = [first > second, first <= second].map(|side| {
                    found
                        .rows
                        .extend(sides[usize::from(side)].iter().map(|&pick| rows[pick as usize]));
                    found.rows.len() as u32
                });
                found.cuts.push(Cut { weight, ends });
                found.work += first * second + WORK_OF_A_STEP * (first + second);
            }
        }
        Tally { written_off, at_risk: weights[0] }
    }
}

/// Leaves each pick at most once in `sides`. Drops the picks that are `charged` already, and passes
/// to `alone` each pick that blocks both sides by itself.
fn take_out_shared(sides: &mut [Vec<u32>; 2], charged: &[u32], mut alone: impl FnMut(u32)) {
    for side in sides.iter_mut() {
        side.retain(|pick| !charged.contains(pick));
        side.sort_unstable();
        side.dedup();
    }
    let [first, second] = sides;
    first.retain(|pick| match second.binary_search(pick) {
        Ok(at) => {
            alone(second.remove(at));
            false
        }
        Err(_) => true,
    });
}
