//! Greedy in reverse. Putting a node back only merges clusters, so each percolation is kept as a
//! small union-find over the plan's nodes and the clusters that they touch.

use graphgen::seed;
use rayon::prelude::*;

use super::gains::PIECES;
use super::network::{Edge, Mass, Network, find};
use crate::sample::outbreak::refill;
use crate::support::workers::{Workers, split};

/// Fewer percolations than this are not worth handing to another thread.
const SMALLEST_PIECE: usize = 32;
const NONE: u32 = u32::MAX;
/// The `up` of a pick that is in force.
const REMOVED: u32 = u32::MAX;

/// Items 0 to `picks` − 1 are the plan's picks, and the rest are the clusters beside them.
#[derive(Clone)]
struct Contracted {
    up: Vec<u32>,
    /// By root.
    masses: Vec<Mass>,
    /// By pick: the items that its live edges lead to, as a range of `neighbours`.
    offsets: Vec<u32>,
    neighbours: Vec<u32>,
    burden: f64,
}

/// Scratch; everything is written before it is read.
#[derive(Default)]
pub(super) struct Contractor {
    live: Vec<Edge>,
    up: Vec<u32>,
    masses: Vec<Mass>,
    /// By node: its item, if it is a pick or the root of a cluster beside one.
    item: Vec<u32>,
    /// `(pick, node)`.
    touching: Vec<(u32, u32)>,
}

impl Contractor {
    /// `pick_of_link` is by link, if picks are links.
    fn contract(
        &mut self,
        network: &Network<'_>,
        plan: &[u32],
        pick_of_link: &[u32],
        seed: u64,
    ) -> Contracted {
        let Self { live, up, masses, item, touching } = self;
        let (n, picks) = (network.masses.len(), plan.len());
        refill(item, n, NONE);
        let nodes = if network.cuts_links { &[] } else { plan };
        nodes.iter().zip(0..).for_each(|(&node, pick)| item[node as usize] = pick);
        up.clear();
        up.extend(0..n as u32);
        touching.clear();
        network.draw(seed, live);
        for &(u, v, link) in live.iter() {
            let (of_u, of_v) = match pick_of_link.get(link as usize) {
                Some(&pick) => (pick, pick),
                None => (item[u as usize], item[v as usize]),
            };
            if of_u & of_v == NONE {
                let (a, b) = (find(up, u), find(up, v));
                up[a.max(b) as usize] = a.min(b);
            } else {
                touching.extend([(of_u, v), (of_v, u)].into_iter().filter(|touch| touch.0 != NONE));
            }
        }
        // A root is its cluster's smallest node, so one pass in order finds every node's.
        masses.clone_from(&network.masses);
        for node in 0..n {
            let root = up[up[node] as usize];
            up[node] = root;
            let own = std::mem::take(&mut masses[node]);
            if network.is_present(node as u32, seed) {
                masses[root as usize] = masses[root as usize] + own;
            }
        }
        let mut own_masses: Vec<Mass> =
            nodes.iter().map(|&node| std::mem::take(&mut masses[node as usize])).collect();
        own_masses.resize(picks, Mass::default());
        let burden = masses.iter().map(|&mass| network.burden(mass)).sum();

        let mut offsets = vec![0; picks + 2];
        touching.iter().for_each(|&(pick, _)| offsets[pick as usize + 2] += 1);
        (2..picks + 2).for_each(|pick| offsets[pick] += offsets[pick - 1]);
        let mut neighbours = vec![0; touching.len()];
        for &(pick, node) in touching.iter() {
            let root = up[node as usize] as usize;
            if item[root] == NONE {
                item[root] = own_masses.len() as u32;
                own_masses.push(masses[root]);
            }
            let cursor = &mut offsets[pick as usize + 1];
            neighbours[*cursor as usize] = item[root];
            *cursor += 1;
        }
        let up = (0..own_masses.len())
            .map(|item| if item < picks { REMOVED } else { item as u32 })
            .collect();
        let mut contracted = Contracted { up, masses: own_masses, offsets, neighbours, burden };
        for (pick, _) in (0..).zip(plan).filter(|(_, node)| !network.accepts(**node, seed)) {
            contracted.put_back(network, pick);
        }
        contracted
    }
}

impl Contracted {
    /// What putting `pick` back would cost. `seen` is by item, and below `stamp` throughout.
    #[inline]
    fn loss(&mut self, cost: impl Fn(Mass) -> f64, pick: u32, seen: &mut [u32], stamp: u32) -> f64 {
        let at = pick as usize;
        if self.up[at] != REMOVED {
            return 0.0;
        }
        let (mut merged, mut apart) = (self.masses[at], 0.0);
        for &item in &self.neighbours[self.offsets[at] as usize..self.offsets[at + 1] as usize] {
            if self.up[item as usize] != REMOVED {
                let root = find(&mut self.up, item) as usize;
                if std::mem::replace(&mut seen[root], stamp) != stamp {
                    merged = merged + self.masses[root];
                    apart += cost(self.masses[root]);
                }
            }
        }
        cost(merged) - apart
    }

    fn put_back(&mut self, network: &Network<'_>, pick: u32) {
        let at = pick as usize;
        if self.up[at] != REMOVED {
            return;
        }
        self.up[at] = pick;
        let mut root = at;
        for &item in &self.neighbours[self.offsets[at] as usize..self.offsets[at + 1] as usize] {
            if self.up[item as usize] == REMOVED {
                continue;
            }
            let other = find(&mut self.up, item) as usize;
            if other != root {
                self.burden -= network.burden(self.masses[other]);
                let (own, theirs) = (self.masses[root], self.masses[other]);
                let (kept, joined) =
                    if own.utility >= theirs.utility { (root, other) } else { (other, root) };
                (self.up[joined], self.masses[kept], root) = (kept as u32, own + theirs, kept);
            }
        }
        self.burden += network.burden(self.masses[root]);
    }
}

/// Percolations under a plan that can only shrink. `held` says which of its picks are in force.
#[derive(Clone)]
pub(super) struct Pruner<'a> {
    network: &'a Network<'a>,
    plan: &'a [u32],
    held: Vec<bool>,
    samples: Vec<Contracted>,
    /// The picks put back since the samples were last visited.
    pending: Vec<u32>,
    /// Losses also count this times each cluster's squared utility, as unknown sources would.
    pub crowding: f64,
}

impl<'a> Pruner<'a> {
    pub(super) fn new(
        network: &'a Network<'a>,
        contractors: &Workers<Contractor>,
        plan: &'a [u32],
        stream: u64,
        count: usize,
    ) -> Self {
        let mut pick_of_link = Vec::new();
        if network.cuts_links {
            pick_of_link.resize(network.problem.choices.options, NONE);
            plan.iter().zip(0..).for_each(|(&link, pick)| pick_of_link[link as usize] = pick);
        }
        let piece = |run: std::ops::Range<usize>| -> Vec<Contracted> {
            let contract = |contractor: &mut Contractor| {
                run.map(|index| {
                    contractor.contract(
                        network,
                        plan,
                        &pick_of_link,
                        seed::derive(stream, index as u64),
                    )
                })
                .collect()
            };
            contractors.with(Contractor::default, contract)
        };
        let samples = split(0..count, 4 * PIECES).flat_map_iter(piece).collect();
        Self {
            network,
            plan,
            held: vec![true; plan.len()],
            samples,
            pending: Vec::new(),
            crowding: 0.0,
        }
    }

    /// By percolation: the burden with only the picks that `keeps` accepts.
    pub(super) fn burdens_keeping(&self, keeps: impl Fn(u32) -> bool) -> Vec<f64> {
        let dropped: Vec<u32> = (0..self.plan.len() as u32)
            .filter(|&pick| !self.held[pick as usize] || !keeps(self.plan[pick as usize]))
            .collect();
        let burden = |sample: &Contracted| {
            let mut sample = sample.clone();
            dropped.iter().for_each(|&pick| sample.put_back(self.network, pick));
            sample.burden
        };
        self.samples.par_iter().with_min_len(SMALLEST_PIECE).map(burden).collect()
    }

    pub(super) fn put_back(&mut self, pick: u32) {
        self.held[pick as usize] = false;
        self.pending.push(pick);
    }

    /// The mean loss of each of `picks`.
    pub(super) fn losses(&mut self, picks: &[u32]) -> Vec<f64> {
        let (network, pending, count) =
            (self.network, std::mem::take(&mut self.pending), self.samples.len());
        let crowding = self.crowding;
        let cost = |mass: Mass| network.burden(mass) + crowding * mass.utility * mass.utility;
        let piece = |samples: &mut [Contracted]| {
            let mut seen = vec![0; samples.iter().map(|sample| sample.up.len()).max().unwrap_or(0)];
            let (mut sums, mut stamp) = (vec![0.0; picks.len()], 0);
            for sample in samples {
                pending.iter().for_each(|&pick| sample.put_back(network, pick));
                for (sum, &pick) in sums.iter_mut().zip(picks) {
                    stamp += 1;
                    *sum += sample.loss(cost, pick, &mut seen, stamp);
                }
            }
            sums
        };
        let pieces: Vec<Vec<f64>> = self
            .samples
            .par_chunks_mut(count.div_ceil(PIECES).max(SMALLEST_PIECE))
            .map(piece)
            .collect();
        (0..picks.len())
            .map(|at| pieces.iter().map(|sums| sums[at]).sum::<f64>() / count as f64)
            .collect()
    }

    /// Puts back the picks that are missed least, until `k` are left. Returns those, the most
    /// missed first, and then the others with their losses, the last to go first.
    ///
    /// A loss mostly rises as others are put back, so only the lowest few are worked out again.
    pub(super) fn prune_to(&mut self, k: usize) -> (Vec<u32>, Vec<(u32, f64)>) {
        self.prune_scaled(k, &vec![1.0; self.plan.len()])
    }

    /// The same, with each pick's loss multiplied by its `scale`.
    pub(super) fn prune_scaled(&mut self, k: usize, scales: &[f64]) -> (Vec<u32>, Vec<(u32, f64)>) {
        let losses = |own: &mut Self, picks: &[u32]| -> Vec<f64> {
            own.losses(picks)
                .iter()
                .zip(picks)
                .map(|(loss, &pick)| loss * scales[pick as usize])
                .collect()
        };
        let all: Vec<u32> =
            (0..self.plan.len() as u32).filter(|&pick| self.held[pick as usize]).collect();
        // The lowest loss comes last.
        let mut ranked: Vec<(u32, f64)> = all.iter().copied().zip(losses(self, &all)).collect();
        let sort = |ranked: &mut [(u32, f64)]| ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        sort(&mut ranked);
        let (mut dropped, mut fresh) = (Vec::new(), ranked.len());
        let mut window = 0;
        while ranked.len() > k {
            let batch = (ranked.len() - k).div_ceil(12).min(ranked.len().div_ceil(24));
            let mut given_up = 0.0;
            for (pick, loss) in ranked.drain(ranked.len() - batch.min(fresh)..).rev() {
                self.put_back(pick);
                dropped.push((self.plan[pick as usize], loss));
                given_up += loss / scales[pick as usize];
            }
            if !self.network.problem.setting.infected.is_empty() {
                // A breach makes the rest of its fence worthless: a loss can fall by what was given up.
                ranked.iter_mut().for_each(|entry| {
                    entry.1 = (entry.1 - given_up * scales[entry.0 as usize]).max(0.0)
                });
                sort(&mut ranked);
            }
            window = if fresh == 0 { 2 * window } else { 2 * batch + 4 };
            let stale = ranked.len().saturating_sub(window);
            let picks: Vec<u32> = ranked[stale..].iter().map(|entry| entry.0).collect();
            let losses = losses(self, &picks);
            let least_stale = stale.checked_sub(1).map_or(f64::INFINITY, |at| ranked[at].1);
            fresh = losses.iter().filter(|&&loss| loss <= least_stale).count();
            ranked[stale..].iter_mut().zip(losses).for_each(|(entry, loss)| entry.1 = loss);
            sort(&mut ranked);
        }
        dropped.reverse();
        (ranked.iter().map(|entry| self.plan[entry.0 as usize]).collect(), dropped)
    }
}
