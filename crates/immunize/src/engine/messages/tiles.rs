//! The network's edges, laid out so that a sweep reads memory in order.
//!
//! Nodes come in *blocks* that fit the cache, and edges in *tiles*, by the blocks at their ends. A
//! sweep takes the blocks in turn, so one slot serves both directions of an edge between two: each end
//! reads the other's message there, and leaves its own. An edge within a block has two, which trade places.

use std::ops::Range;

use crate::Problem;
use crate::support::bitset::BitSet;

/// A block has at most 2 to this power of nodes,
const BLOCK_BITS: u32 = 14;
/// and a network at least about this many blocks, since messages get further in a sweep across blocks.
const FEWEST_BLOCKS: usize = 16;
/// Messages are divided by what an arc fails to carry.
pub(super) const SUREST: f32 = 0.999;

/// One tile, as one of its sides sees it.
pub(super) struct Run {
    pub edges: Range<usize>,
    pub side: usize,
    pub first_slot: usize,
}

pub(super) struct Block {
    pub nodes: Range<usize>,
    /// The last two are the sides of its own tile.
    pub runs: Vec<Run>,
}

/// Known cases and their edges are left out.
pub(super) struct Tiles {
    pub blocks: Vec<Block>,
    /// By side and edge: that end's place in its block.
    pub ends: [Vec<u16>; 2],
    /// By side and edge: the chance that this end, once infected, infects the other. Empty if all have one.
    pub chances: [Vec<f32>; 2],
    pub uniform: f32,
    pub slots: usize,
}

impl Tiles {
    /// `chances` are by arc, or one for all.
    pub(super) fn new(problem: &Problem<'_>, chances: &[f64]) -> Self {
        let (graph, n) = (problem.graph, problem.graph.node_count());
        let bits = (n / FEWEST_BLOCKS).max(1).ilog2().min(BLOCK_BITS);
        let count = n.div_ceil(1 << bits);
        let known = BitSet::new(n, problem.setting.infected.iter().copied());
        let for_each_edge = |visit: &mut dyn FnMut(u32, u32)| {
            for u in graph.nodes().filter(|&u| !known.contains(u)) {
                for &v in graph.neighbours(u) {
                    let is_listed =
                        u < v || (graph.is_directed() && graph.find_arc(v, u).is_none());
                    if is_listed && !known.contains(v) {
                        visit(u.min(v), u.max(v));
                    }
                }
            }
        };
        let tile = |low: u32, high: u32| (low >> bits) as usize * count + (high >> bits) as usize;
        let mut starts = vec![0; count * count + 1];
        for_each_edge(&mut |low, high| starts[tile(low, high) + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);

        let (edges, is_uniform) =
            (starts[count * count], chances.len() == 1 && !graph.is_directed());
        let of_arc = |arc: usize| (chances[arc.min(chances.len() - 1)] as f32).min(SUREST);
        let mut tiles = Self {
            blocks: Vec::new(),
            ends: [vec![0; edges], vec![0; edges]],
            chances: [0, 1].map(|_| vec![0.0; if is_uniform { 0 } else { edges }]),
            uniform: if is_uniform { of_arc(0) } else { 0.0 },
            slots: edges,
        };
        let mut cursors = starts.clone();
        for_each_edge(&mut |low, high| {
            let edge = cursors[tile(low, high)];
            cursors[tile(low, high)] += 1;
            for (side, (own, other)) in [(low, high), (high, low)].into_iter().enumerate() {
                tiles.ends[side][edge] = (own & ((1 << bits) - 1)) as u16;
                if !is_uniform {
                    tiles.chances[side][edge] = graph.find_arc(own, other).map_or(0.0, of_arc);
                }
            }
        });
        for own in 0..count {
            let run = |other: usize| {
                let tile = own.min(other) * count + own.max(other);
                let edges = starts[tile]..starts[tile + 1];
                Run { first_slot: edges.start, edges, side: usize::from(other < own) }
            };
            let across = (0..count).filter(|&other| other != own).map(run);
            let mut runs = Vec::from_iter(across.filter(|run| !run.edges.is_empty()));
            runs.extend([run(own), Run { side: 1, first_slot: tiles.slots, ..run(own) }]);
            tiles.slots += run(own).edges.len();
            tiles.blocks.push(Block { nodes: own << bits..n.min((own + 1) << bits), runs });
        }
        tiles
    }
}
