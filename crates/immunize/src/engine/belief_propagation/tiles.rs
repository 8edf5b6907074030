//! Lays out the network's edges so that a sweep of belief propagation reads memory in order. This
//! is cache blocking, and building the layout takes about as long as a few sweeps.
//!
//! Nodes are grouped into *blocks* that fit the cache. Edges are grouped into *tiles*, according to
//! the blocks at their two ends. A sweep processes *waves* of blocks in turn, and the blocks of one
//! wave in parallel. A tile between two waves stores both directions of its messages in one *slot*,
//! where each side reads the other's messages and leaves its own. A tile within one wave has two
//! slots, which are swapped after the wave.

use std::ops::Range;

use rayon::prelude::*;

use crate::Problem;
use crate::support::bitset::BitSet;

/// The number of waves. With more waves, messages travel further in one sweep, but the threads
/// synchronise more often.
const WAVES: usize = 16;
/// A wave with more nodes and arcs than this is split into several blocks.
const SHARED_WAVE: usize = 40_000;
/// The number of blocks in a split wave is a multiple of this.
const SIDE_BY_SIDE: usize = 4;
/// A block has at most about this many nodes.
const BLOCK_NODES: usize = 1 << 14;
/// A block is made of about this many equal ranges of nodes, so that a small table can give any
/// node's block.
const GRAINS_A_BLOCK: usize = 64;
/// The processor can work on about this many independent sums at once; see [`interleaved`].
const STRETCHES: usize = 4;
/// Transmission probabilities are capped at this, because messages are divided by one minus the
/// probability.
pub(super) const SUREST: f32 = 0.999;

/// The edges between two blocks.
pub(super) struct Tile {
    /// For each side and each edge, the index of that end within its block.
    pub ends: [Vec<u16>; 2],
    /// For each side and each edge, the probability that this end infects the other end. The lists
    /// are empty if all edges have one probability.
    pub chances: [Vec<f32>; 2],
}

/// One tile, as seen from the block on one of its sides.
#[derive(Clone, Copy)]
pub(super) struct TileSide {
    pub tile: usize,
    pub side: usize,
    pub slot: usize,
}

pub(super) struct Block {
    pub nodes: Range<usize>,
    pub runs: Vec<TileSide>,
}

#[derive(Default)]
pub(super) struct Wave {
    pub blocks: Vec<Block>,
    /// The first slot of each tile that has two slots.
    pub pairs: Vec<usize>,
}

/// The whole layout. Known cases and their edges are left out.
pub(super) struct Tiles {
    pub all: Vec<Tile>,
    pub waves: Vec<Wave>,
    /// For each slot, the tile side that reads it first.
    pub first_readers: Vec<TileSide>,
    pub uniform: f32,
}

impl Tiles {
    /// Builds the layout. `chances` has each arc's probability, or one probability for all arcs.
    pub(super) fn new(problem: &Problem<'_>, chances: &[f64]) -> Self {
        let blocks = Blocks::new(problem);
        let is_uniform = chances.len() == 1 && !problem.graph.is_directed();
        let known = problem.model.seeding.case_set(problem.graph.node_count());
        let of_block =
            |own| blocks.tiles_of(own, problem, &known, (!is_uniform).then_some(chances));
        let by_block: Vec<_> = (0..blocks.count()).into_par_iter().map(of_block).collect();

        let mut tiles = Self {
            all: Vec::new(),
            waves: Vec::new(),
            first_readers: Vec::new(),
            uniform: if is_uniform { narrowed(chances[0]) } else { 0.0 },
        };
        let (width, mut runs) = (blocks.in_a_wave, vec![Vec::new(); blocks.count()]);
        tiles.waves.resize_with(blocks.count().div_ceil(width), Wave::default);
        for (own, row) in by_block.into_iter().enumerate() {
            for (other, edges) in row {
                let (tile, slot) = (tiles.all.len(), tiles.first_readers.len());
                let is_within = own / width == other / width;
                let sides = [0, 1].map(|side| TileSide {
                    tile,
                    side,
                    slot: slot + side * usize::from(is_within),
                });
                if is_within {
                    tiles.waves[own / width].pairs.push(slot);
                    tiles.first_readers.extend(sides);
                } else {
                    tiles.first_readers.push(sides[usize::from(other < own)]);
                }
                runs[own].push(sides[0]);
                runs[other].push(sides[1]);
                tiles.all.push(edges);
            }
        }
        for (own, runs) in runs.into_iter().enumerate() {
            tiles.waves[own / width].blocks.push(Block { nodes: blocks.nodes(own), runs });
        }
        tiles
    }
}

fn narrowed(chance: f64) -> f32 {
    (chance as f32).min(SUREST)
}

/// A partition of the nodes into ranges, each with about the same number of nodes and arcs.
struct Blocks {
    /// The first node of each block, followed by the number of nodes.
    starts: Vec<usize>,
    /// The block of each node, indexed by the node's number shifted right by `grain_bits`.
    of_grain: Vec<u32>,
    grain_bits: u32,
    in_a_wave: usize,
}

impl Blocks {
    fn new(problem: &Problem<'_>) -> Self {
        let (graph, n) = (problem.graph, problem.graph.node_count());
        let size = n + graph.arc_count();
        let in_a_wave = match size / WAVES {
            ..=SHARED_WAVE => 1,
            _ => n.div_ceil(WAVES * BLOCK_NODES).next_multiple_of(SIDE_BY_SIDE),
        };
        let count = WAVES * in_a_wave;
        let grain_bits = (n / count / GRAINS_A_BLOCK).max(1).ilog2();
        let (mut starts, mut of_grain) = (vec![0], Vec::new());
        for first in (0..n).step_by(1 << grain_bits) {
            let is_due = (first + graph.arcs(first as u32).start) * count >= starts.len() * size;
            let is_full = first + (1 << grain_bits) - starts[starts.len() - 1] > 1 << u16::BITS;
            starts.extend((is_due || is_full).then_some(first));
            of_grain.push(starts.len() as u32 - 1);
        }
        starts.push(n);
        Self { starts, of_grain, grain_bits, in_a_wave }
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn nodes(&self, block: usize) -> Range<usize> {
        self.starts[block]..self.starts[block + 1]
    }

    /// Returns the edges that belong to block `own`, grouped by the block at their other end. An
    /// edge belongs to its lower-numbered end, unless only the higher end has an arc for it.
    fn tiles_of(
        &self,
        own: usize,
        problem: &Problem<'_>,
        known: &BitSet,
        chances: Option<&[f64]>,
    ) -> Vec<(usize, Tile)> {
        let (graph, mut lists) = (problem.graph, vec![Vec::new(); self.count()]);
        for u in self.nodes(own).map(|node| node as u32).filter(|&u| !known.contains(u)) {
            for (arc, &v) in graph.arcs(u).zip(graph.neighbours(u)) {
                let is_listed = u < v || (graph.is_directed() && graph.find_arc(v, u).is_none());
                if is_listed && !known.contains(v) {
                    let other = self.of_grain[v as usize >> self.grain_bits];
                    lists[other as usize].push(([u, v], arc as u32));
                }
            }
        }
        let tile = |other: usize, list: &[([u32; 2], u32)]| {
            let places = |side: usize, block: usize| {
                list.iter()
                    .map(|(ends, _)| (ends[side] as usize - self.starts[block]) as u16)
                    .collect()
            };
            let chances = chances.map_or_else(Default::default, |chances| {
                let of_arc = |arc: usize| narrowed(chances[arc.min(chances.len() - 1)]);
                let back = list.iter().map(|&([u, v], _)| graph.find_arc(v, u).map_or(0.0, of_arc));
                [list.iter().map(|&(_, arc)| of_arc(arc as usize)).collect(), back.collect()]
            });
            Tile { ends: [places(0, own), places(1, other)], chances }
        };
        let filled = lists.iter().enumerate().filter(|(_, list)| !list.is_empty());
        filled.map(|(other, list)| (other, tile(other, &interleaved(list)))).collect()
    }
}

/// Reorders `list` by taking from a few stretches of it in turn. This avoids adding to the same
/// node's sums twice in a row, which is slow.
fn interleaved<T: Copy>(list: &[T]) -> Vec<T> {
    let stride = list.len().div_ceil(STRETCHES);
    (0..stride).flat_map(|first| list[first..].iter().step_by(stride)).copied().collect()
}
