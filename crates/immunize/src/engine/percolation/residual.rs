//! The residual graph for reverse greedy on percolations. Removing a pick can only merge clusters.
//! So each percolation is kept as a small union-find structure, over the plan's picks and the
//! clusters that they touch.

use super::network::{Edge, Mass, Network, find};
use crate::engine::interface::Residual;
use crate::support::buffers::{group, refill};

const NONE: u32 = u32::MAX;
/// The value of `up` for a pick that is still in the plan.
const REMOVED: u32 = u32::MAX;

/// A plan, prepared for contracting percolations.
pub(super) struct PlanIndex<'p> {
    plan: &'p [u32],
    /// If picks are links, each link's position in the plan.
    of_link: Vec<u32>,
}

impl<'p> PlanIndex<'p> {
    pub(super) fn new(network: &Network<'_>, plan: &'p [u32]) -> Self {
        let mut of_link = Vec::new();
        if network.model.cuts_links {
            of_link.resize(network.model.problem.choices.options, NONE);
            plan.iter().zip(0..).for_each(|(&link, pick)| of_link[link as usize] = pick);
        }
        Self { plan, of_link }
    }
}

/// One contracted percolation. Its first items are the plan's picks, and its other items are the
/// clusters next to those picks.
#[derive(Clone)]
pub(super) struct Contracted {
    up: Vec<u32>,
    /// The total utility and exposure of each set, stored at the set's root.
    masses: Vec<Mass>,
    /// For each pick, the range of `neighbours` that lists the items to which its live edges lead.
    offsets: Vec<u32>,
    neighbours: Vec<u32>,
    /// For each item, the number of the last loss computation that visited it.
    seen: Vec<u32>,
    searches: u32,
    pub burden: f64,
}

/// Scratch space for contracting one percolation. Every entry is written before it is read.
#[derive(Default)]
pub(super) struct Contractor {
    live: Vec<Edge>,
    up: Vec<u32>,
    masses: Vec<Mass>,
    /// For each node, its item, if the node is a pick or the root of a cluster next to a pick.
    item: Vec<u32>,
    /// Pairs of a pick and a node to which it has a live edge.
    touching: Vec<(u32, u32)>,
}

impl Contractor {
    pub(super) fn contract(
        &mut self,
        network: &Network<'_>,
        PlanIndex { plan, of_link }: &PlanIndex<'_>,
        seed: u64,
    ) -> Contracted {
        let Self { live, up, masses, item, touching } = self;
        let (n, picks) = (network.masses.len(), plan.len());
        refill(item, n, NONE);
        let nodes = if network.model.cuts_links { &[] } else { *plan };
        nodes.iter().zip(0..).for_each(|(&node, pick)| item[node as usize] = pick);
        up.clear();
        up.extend(0..n as u32);
        touching.clear();
        network.draw(seed, live);
        for &(u, v, link) in live.iter() {
            let (of_u, of_v) = match of_link.get(link as usize) {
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
        // A root is its cluster's smallest node, so one pass in order finds every node's root.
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

        for (_, node) in touching.iter_mut() {
            let root = up[*node as usize] as usize;
            if item[root] == NONE {
                item[root] = own_masses.len() as u32;
                own_masses.push(masses[root]);
            }
            *node = item[root];
        }
        let (mut offsets, mut neighbours) = (Vec::new(), vec![0; touching.len()]);
        group(touching.iter().copied(), picks, &mut offsets, &mut neighbours);
        // Many of a pick's edges lead to the same cluster, so the repeats are removed.
        let (mut seen, mut kept) = (vec![0; own_masses.len()], 0);
        for pick in 0..picks {
            for at in std::mem::replace(&mut offsets[pick], kept)..offsets[pick + 1] {
                let item = neighbours[at as usize];
                neighbours[kept as usize] = item;
                kept += u32::from(
                    std::mem::replace(&mut seen[item as usize], pick as u32 + 1) <= pick as u32,
                );
            }
        }
        offsets[picks] = kept;
        neighbours.truncate(kept as usize);
        let up = (0..own_masses.len())
            .map(|item| if item < picks { REMOVED } else { item as u32 })
            .collect();
        let mut contracted = Contracted {
            up,
            masses: own_masses,
            offsets,
            neighbours,
            seen,
            searches: picks as u32,
            burden,
        };
        for (pick, _) in (0..).zip(*plan).filter(|(_, node)| !network.accepts(**node, seed)) {
            contracted.take_back(network, pick);
        }
        contracted
    }
}

impl Contracted {
    /// Returns how much removing `pick` from the plan would add to the total `cost` of the
    /// clusters.
    #[inline]
    pub(super) fn loss(&mut self, cost: impl Fn(Mass) -> f64, pick: u32) -> f64 {
        self.searches += 1;
        let at = pick as usize;
        if self.up[at] != REMOVED {
            return 0.0;
        }
        let (mut merged, mut apart) = (self.masses[at], 0.0);
        for &item in &self.neighbours[self.offsets[at] as usize..self.offsets[at + 1] as usize] {
            if self.up[item as usize] != REMOVED {
                let root = find(&mut self.up, item) as usize;
                if std::mem::replace(&mut self.seen[root], self.searches) != self.searches {
                    merged = merged + self.masses[root];
                    apart += cost(self.masses[root]);
                }
            }
        }
        cost(merged) - apart
    }

    /// Removes `pick` from the plan, and returns how much that adds to the burden.
    pub(super) fn take_back(&mut self, network: &Network<'_>, pick: u32) -> f64 {
        let (at, mut apart) = (pick as usize, 0.0);
        if self.up[at] != REMOVED {
            return 0.0;
        }
        self.up[at] = pick;
        let mut root = at;
        for &item in &self.neighbours[self.offsets[at] as usize..self.offsets[at + 1] as usize] {
            if self.up[item as usize] == REMOVED {
                continue;
            }
            let other = find(&mut self.up, item) as usize;
            if other != root {
                apart += network.burden(self.masses[other]);
                let (own, theirs) = (self.masses[root], self.masses[other]);
                let (kept, joined) =
                    if own.utility >= theirs.utility { (root, other) } else { (other, root) };
                (self.up[joined], self.masses[kept], root) = (kept as u32, own + theirs, kept);
            }
        }
        let loss = network.burden(self.masses[root]) - apart;
        self.burden += loss;
        loss
    }

    fn bytes(&self) -> usize {
        let lists = [&self.up, &self.offsets, &self.neighbours, &self.seen];
        size_of::<Self>()
            + size_of_val(&*self.masses)
            + lists.map(|list| size_of_val(&**list)).iter().sum::<usize>()
    }
}

#[derive(Clone)]
pub(super) struct Clusters<'a> {
    network: &'a Network<'a>,
    samples: Vec<Contracted>,
    work: usize,
}

impl<'a> Clusters<'a> {
    pub(super) fn new(
        network: &'a Network<'a>,
        drawn: impl Iterator<Item = Contracted>,
        memory: usize,
    ) -> Self {
        let (mut samples, mut bytes) = (Vec::new(), 0);
        for sample in drawn {
            bytes += sample.bytes();
            samples.push(sample);
            if bytes > memory {
                break;
            }
        }
        Self { network, samples, work: 0 }
    }

    #[inline]
    fn sums(&mut self, picks: &[u32], of: impl Fn(&mut Contracted, u32) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; picks.len()];
        for sample in &mut self.samples {
            for (sum, &pick) in sums.iter_mut().zip(picks) {
                *sum += of(sample, pick);
                self.work += 1
                    + (sample.offsets[pick as usize + 1] - sample.offsets[pick as usize]) as usize;
            }
        }
        sums
    }
}

impl Residual for Clusters<'_> {
    fn samples(&self) -> usize {
        self.samples.len()
    }

    fn losses(&mut self, picks: &[u32]) -> Vec<f64> {
        let network = self.network;
        let cost = |mass: Mass| network.burden(mass);
        self.sums(picks, |sample, pick| sample.loss(cost, pick))
    }

    fn take_back(&mut self, picks: &[u32]) -> Vec<f64> {
        let network = self.network;
        self.sums(picks, |sample, pick| sample.take_back(network, pick))
    }

    fn work(&self) -> usize {
        self.work
    }

    fn fork(&self) -> Box<dyn Residual + '_> {
        Box::new(self.clone())
    }
}
