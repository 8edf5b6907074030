//! Every pick's exact gain in one percolation, from its cut vertices and bridges (Hopcroft and Tarjan).

use graphgen::seed;
use rayon::prelude::*;

use super::network::{Edge, Mass, Network};
use crate::sample::outbreak::{refill, reserve};
use crate::support::workers::{Workers, split};

/// Floating-point sums run over this many fixed pieces.
pub(super) const PIECES: usize = 4;

/// A node in depth-first order.
#[derive(Clone, Copy, Default)]
struct Visit {
    node: u32,
    parent: u32,
    /// The link that it was reached by.
    link: u32,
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
    live: Vec<Edge>,
    /// By node or link; all false between percolations.
    is_removed: Vec<bool>,
    offsets: Vec<u32>,
    /// With their links.
    heads: Vec<(u32, u32)>,
    /// By node: one more than its place in `visits`, or 0.
    visited: Vec<u32>,
    visits: Vec<Visit>,
}

impl Searcher {
    /// Adds to each option's sum what removing it would save on top of `plan`.
    fn add_gains(&mut self, network: &Network<'_>, plan: &[u32], seed: u64, sums: &mut [f32]) {
        let is_removed = reserve(&mut self.is_removed, sums.len());
        plan.iter().for_each(|&option| is_removed[option as usize] = network.accepts(option, seed));
        self.link(network, seed);
        refill(&mut self.visited, network.masses.len(), 0);
        // A cluster that no outbreak starts in costs nothing.
        for &root in &network.sources {
            let at = root as usize;
            if self.offsets[at] == self.offsets[at + 1] {
                if !network.cuts_links && !self.is_removed[at] && network.is_present(root, seed) {
                    sums[at] += network.burden(network.masses[at]) as f32;
                }
            } else if self.visited[at] == 0 {
                self.search(network, root);
                self.credit_cluster(network, sums);
            }
        }
        plan.iter().for_each(|&option| self.is_removed[option as usize] = false);
    }

    fn credit_cluster(&self, network: &Network<'_>, sums: &mut [f32]) {
        let whole = self.visits[0].subtree;
        let saving = |part: Mass, cost_of_part: f64| {
            (network.burden(whole) - cost_of_part - network.burden(whole - part)) as f32
        };
        if network.cuts_links {
            for below in self.visits[1..].iter().filter(|visit| visit.low > visit.parent) {
                sums[below.link as usize] += saving(below.subtree, network.burden(below.subtree));
            }
        } else {
            self.visits.iter().for_each(|visit| {
                sums[visit.node as usize] += saving(visit.cut_off, visit.cost_apart)
            });
        }
    }

    /// Lists each node's live edges, without those that are removed.
    fn link(&mut self, network: &Network<'_>, seed: u64) {
        let (n, is_removed) = (network.masses.len(), &self.is_removed);
        network.draw(seed, &mut self.live);
        // Counts sit two places to the right: filling then shifts each cursor into its place.
        let (offsets, mut kept) = (refill(&mut self.offsets, n + 2, 0), 0);
        for at in 0..self.live.len() {
            let (u, v, link) = self.live[at];
            let stays = if network.cuts_links {
                !is_removed[link as usize]
            } else {
                !(is_removed[u as usize] | is_removed[v as usize])
            };
            self.live[kept] = (u, v, link);
            kept += usize::from(stays);
            offsets[u as usize + 2] += u32::from(stays);
            offsets[v as usize + 2] += u32::from(stays);
        }
        (2..n + 2).for_each(|node| offsets[node] += offsets[node - 1]);
        let heads = reserve(&mut self.heads, 2 * kept);
        for (tail, head) in
            self.live[..kept].iter().flat_map(|&(u, v, link)| [(u, (v, link)), (v, (u, link))])
        {
            let cursor = &mut offsets[tail as usize + 1];
            heads[*cursor as usize] = head;
            *cursor += 1;
        }
    }

    /// Sets `visits` to the cluster of `root`.
    fn search(&mut self, network: &Network<'_>, root: u32) {
        let Self { offsets, heads, visited, visits, .. } = self;
        let enter = |(node, link): (u32, u32), parent: usize, place: usize| {
            let (mass, at) = (network.masses[node as usize], node as usize);
            Visit {
                node,
                parent: parent as u32,
                link,
                low: place as u32,
                next: offsets[at],
                end: offsets[at + 1],
                subtree: mass,
                cut_off: mass,
                cost_apart: 0.0,
            }
        };
        visits.clear();
        visits.push(enter((root, u32::MAX), 0, 0));
        visited[root as usize] = 1;
        let mut at = 0;
        loop {
            let place = visits.len();
            let visit = &mut visits[at];
            if visit.next < visit.end {
                let (head, link) = heads[visit.next as usize];
                visit.next += 1;
                match visited[head as usize].checked_sub(1) {
                    Some(_) if link == visit.link => {}
                    Some(seen) => visit.low = visit.low.min(seen),
                    None => {
                        visits.push(enter((head, link), at, place));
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

/// By option: what picking it saves on top of `plan`, summed over `count` percolations.
pub(super) fn gains(
    network: &Network<'_>,
    searchers: &Workers<Searcher>,
    plan: &[u32],
    stream: u64,
    count: usize,
) -> Vec<f32> {
    let piece = |run: std::ops::Range<usize>| {
        let mut sums = vec![0.0; network.problem.choices.options];
        searchers.with(Searcher::default, |searcher| {
            run.for_each(|index| {
                searcher.add_gains(network, plan, seed::derive(stream, index as u64), &mut sums)
            });
        });
        sums
    };
    let mut pieces =
        split(0..count, PIECES).with_max_len(1).map(piece).collect::<Vec<Vec<f32>>>().into_iter();
    let mut totals = pieces.next().unwrap_or_default();
    pieces.for_each(|sums| totals.iter_mut().zip(sums).for_each(|(total, sum)| *total += sum));
    if !network.problem.choices.certain {
        let acceptance = &network.problem.setting.acceptance;
        totals.iter_mut().zip(0..).for_each(|(total, node)| *total *= acceptance.get(node) as f32);
    }
    totals
}
