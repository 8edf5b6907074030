//! Every node's exact gain in one percolation, from its cut vertices (Hopcroft and Tarjan).

use graphgen::seed;
use rayon::prelude::*;

use super::network::{Mass, Network};
use crate::sample::outbreak::{refill, reserve};
use crate::support::workers::{Workers, split};

/// Floating-point sums run over this many fixed pieces.
pub(super) const PIECES: usize = 4;

/// A node in depth-first order.
#[derive(Clone, Copy, Default)]
struct Visit {
    node: u32,
    parent: u32,
    /// The earliest visit that its subtree has an edge to.
    low: u32,
    /// Its next edge to follow, and the end of its edges.
    next: u32,
    end: u32,
    subtree: Mass,
    /// Itself and the subtrees that only it joins to the rest, and what those cost apart.
    cut_off: Mass,
    cost_apart: f64,
}

/// Scratch; everything is written before it is read.
#[derive(Default)]
pub(super) struct Searcher {
    live: Vec<(u32, u32)>,
    is_removed: Vec<bool>,
    offsets: Vec<u32>,
    heads: Vec<u32>,
    /// By node: one more than its place in `visits`, or 0.
    visited: Vec<u32>,
    visits: Vec<Visit>,
}

impl Searcher {
    /// Adds to each node's sum what removing it would save on top of `plan`.
    fn add_gains(&mut self, network: &Network<'_>, plan: &[u32], seed: u64, sums: &mut [f32]) {
        self.link(network, plan, seed);
        refill(&mut self.visited, sums.len(), 0);
        for root in 0..sums.len() {
            if self.offsets[root] == self.offsets[root + 1] {
                let counts = !self.is_removed[root] && network.is_present(root as u32, seed);
                sums[root] += f32::from(counts) * network.burden(network.masses[root]) as f32;
            } else if self.visited[root] == 0 {
                self.search(network, root as u32);
                let whole = self.visits[0].subtree;
                let cost = network.burden(whole);
                for visit in &self.visits {
                    sums[visit.node as usize] +=
                        (cost - visit.cost_apart - network.burden(whole - visit.cut_off)) as f32;
                }
            }
        }
    }

    /// Lists each node's live edges, without those that `plan` removes.
    fn link(&mut self, network: &Network<'_>, plan: &[u32], seed: u64) {
        let n = network.masses.len();
        let is_removed = refill(&mut self.is_removed, n, false);
        plan.iter().for_each(|&node| is_removed[node as usize] = network.accepts(node, seed));
        network.draw(seed, &mut self.live);
        // Counts sit two places to the right: filling then shifts each cursor into its place.
        let (offsets, mut kept) = (refill(&mut self.offsets, n + 2, 0), 0);
        for at in 0..self.live.len() {
            let (u, v) = self.live[at];
            let stays = !(is_removed[u as usize] | is_removed[v as usize]);
            self.live[kept] = (u, v);
            kept += usize::from(stays);
            offsets[u as usize + 2] += u32::from(stays);
            offsets[v as usize + 2] += u32::from(stays);
        }
        (2..n + 2).for_each(|node| offsets[node] += offsets[node - 1]);
        let heads = reserve(&mut self.heads, 2 * kept);
        for (tail, head) in self.live[..kept].iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
            let cursor = &mut offsets[tail as usize + 1];
            heads[*cursor as usize] = head;
            *cursor += 1;
        }
    }

    /// Sets `visits` to the cluster of `root`.
    fn search(&mut self, network: &Network<'_>, root: u32) {
        let Self { offsets, heads, visited, visits, .. } = self;
        let enter = |node: u32, parent: usize, place: usize| {
            let (mass, at) = (network.masses[node as usize], node as usize);
            Visit {
                node,
                parent: parent as u32,
                low: place as u32,
                next: offsets[at],
                end: offsets[at + 1],
                subtree: mass,
                cut_off: mass,
                cost_apart: 0.0,
            }
        };
        visits.clear();
        visits.push(enter(root, 0, 0));
        visited[root as usize] = 1;
        let mut at = 0;
        loop {
            let place = visits.len();
            let visit = &mut visits[at];
            if visit.next < visit.end {
                let head = heads[visit.next as usize];
                visit.next += 1;
                match visited[head as usize].checked_sub(1) {
                    Some(seen) => visit.low = visit.low.min(seen),
                    None => {
                        visits.push(enter(head, at, place));
                        visited[head as usize] = place as u32 + 1;
                        at = place;
                    }
                }
            } else if at == 0 {
                return;
            } else {
                let Visit { parent, low, subtree, .. } = *visit;
                at = parent as usize;
                let above = &mut visits[at];
                above.low = above.low.min(low);
                above.subtree = above.subtree + subtree;
                if low >= parent {
                    above.cut_off = above.cut_off + subtree;
                    above.cost_apart += network.burden(subtree);
                }
            }
        }
    }
}

/// By node: what offering it the vaccine saves on top of `plan`, summed over `count` percolations.
pub(super) fn gains(
    network: &Network<'_>,
    searchers: &Workers<Searcher>,
    plan: &[u32],
    stream: u64,
    count: usize,
) -> Vec<f32> {
    let piece = |run: std::ops::Range<usize>| {
        let mut sums = vec![0.0; network.masses.len()];
        searchers.with(Searcher::default, |searcher| {
            run.for_each(|index| {
                searcher.add_gains(network, plan, seed::derive(stream, index as u64), &mut sums)
            });
        });
        sums
    };
    let pieces: Vec<Vec<f32>> = split(0..count, PIECES).with_max_len(1).map(piece).collect();
    let acceptance = &network.problem.setting.acceptance;
    let total = |node: u32| {
        pieces.iter().map(|sums| sums[node as usize]).sum::<f32>() * acceptance.get(node) as f32
    };
    network.problem.graph.nodes().map(total).collect()
}
