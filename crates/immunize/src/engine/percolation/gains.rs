//! Computes every pick's exact gain in one percolation, from its articulation points and bridges.
//! The method is Hopcroft and Tarjan's depth-first search, in linear time.

use super::network::{Edge, Mass, Network};
use crate::support::buffers::{group, refill, reserve};

/// One node of the depth-first search.
#[derive(Clone, Copy, Default)]
struct Visit {
    node: u32,
    parent: u32,
    /// The link by which the search reached this node.
    link: u32,
    /// The earliest visit to which this node's subtree has an edge.
    low: u32,
    /// The index of the node's next edge to follow. `end` is the index after its last edge.
    next: u32,
    end: u32,
    subtree: Mass,
    /// The total utility and exposure of this node and of the subtrees that its removal would
    /// disconnect. `cost_apart` is the burden of those subtrees once they are disconnected.
    cut_off: Mass,
    cost_apart: f64,
}

/// Scratch space for one percolation. Every entry is written before it is read.
#[derive(Default)]
pub(super) struct Searcher {
    live: Vec<Edge>,
    /// Whether each node or link is removed. All entries are false between percolations.
    is_removed: Vec<bool>,
    offsets: Vec<u32>,
    /// Each live edge's head, with its link.
    heads: Vec<(u32, u32)>,
    /// For each node, its index in `visits` plus one, or 0 if it has not been visited.
    visited: Vec<u32>,
    visits: Vec<Visit>,
}

impl Searcher {
    /// Adds each option's gain on top of `plan` to `sums`, along with the gain's square, in
    /// [units](Network::unit). Returns the burden.
    pub(super) fn add_gains(
        &mut self,
        network: &Network<'_>,
        plan: &[u32],
        seed: u64,
        sums: &mut [[f32; 2]],
    ) -> f64 {
        let (mut burden, per_unit) = (0.0, network.unit.recip());
        let is_removed = reserve(&mut self.is_removed, sums.len());
        plan.iter().for_each(|&option| is_removed[option as usize] = network.accepts(option, seed));
        self.link(network, seed);
        refill(&mut self.visited, network.masses.len(), 0);
        let mut credit = |option: u32, gain: f64| {
            let (sum, gain) = (&mut sums[option as usize], (gain * per_unit) as f32);
            *sum = [sum[0] + gain, sum[1] + gain * gain];
        };
        // A cluster in which no outbreak can start has no burden, so searches start only from the
        // sources.
        for &root in &network.sources {
            let at = root as usize;
            if self.offsets[at] == self.offsets[at + 1] {
                let cuts_links = network.model.cuts_links;
                if (cuts_links || !self.is_removed[at]) && network.is_present(root, seed) {
                    let alone = network.burden(network.masses[at]);
                    burden += alone;
                    if !cuts_links {
                        credit(root, alone);
                    }
                }
            } else if self.visited[at] == 0 {
                self.search(network, root);
                burden += network.burden(self.visits[0].subtree);
                self.credit_cluster(network, &mut credit);
            }
        }
        plan.iter().for_each(|&option| self.is_removed[option as usize] = false);
        burden
    }

    fn credit_cluster(&self, network: &Network<'_>, mut credit: impl FnMut(u32, f64)) {
        let whole = self.visits[0].subtree;
        let saving = |part: Mass, cost_of_part: f64| {
            network.burden(whole) - cost_of_part - network.burden(whole - part)
        };
        if network.model.cuts_links {
            for below in self.visits[1..].iter().filter(|visit| visit.low > visit.parent) {
                credit(below.link, saving(below.subtree, network.burden(below.subtree)));
            }
        } else {
            self.visits
                .iter()
                .for_each(|visit| credit(visit.node, saving(visit.cut_off, visit.cost_apart)));
        }
    }

    /// Builds each node's list of live edges, leaving out what is removed.
    fn link(&mut self, network: &Network<'_>, seed: u64) {
        let (n, is_removed) = (network.masses.len(), &self.is_removed);
        network.draw(seed, &mut self.live);
        let mut kept = 0;
        for at in 0..self.live.len() {
            let (u, v, link) = self.live[at];
            let stays = if network.model.cuts_links {
                !is_removed[link as usize]
            } else {
                !(is_removed[u as usize] | is_removed[v as usize])
            };
            self.live[kept] = (u, v, link);
            kept += usize::from(stays);
        }
        let arcs =
            self.live[..kept].iter().flat_map(|&(u, v, link)| [(u, (v, link)), (v, (u, link))]);
        group(arcs, n, &mut self.offsets, reserve(&mut self.heads, 2 * kept));
    }

    /// Fills `visits` with the cluster of `root`.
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
