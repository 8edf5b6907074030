//! Charges each node of one outbreak to the picks on its shortest path.

use std::hint::select_unpredictable;

use crate::Problem;
use crate::problem::choices::Dose;
use crate::sample::outbreak::Outbreak;
use crate::support::bitset::BitSet;
use crate::support::buffers::{refill, reserve};

/// Lengths are whole numbers, and a node this far from the infected is written off.
pub(super) const FAR: u32 = 64;

/// Numbers the picks that a plan could hold: each choice at each dose.
#[derive(Clone, Copy)]
pub(super) struct Picks<'a> {
    pub problem: &'a Problem<'a>,
    pub doses: u32,
}

impl Picks<'_> {
    pub(super) fn count(self) -> usize {
        self.problem.choices.count() * self.doses as usize
    }

    pub(super) fn choice_of(self, pick: usize) -> u32 {
        pick as u32 / self.doses
    }

    /// Each of `charges` above `least`, with the choice of its pick.
    pub(super) fn by_choice(self, charges: &[u64], least: u64) -> Vec<(u32, f64)> {
        let charged = charges.iter().enumerate().filter(|(_, charge)| **charge > least);
        charged.map(|(pick, &charge)| (self.choice_of(pick), charge as f64)).collect()
    }

    /// A plan removes the vertex `label` only if it holds one of the picks visited.
    #[inline]
    fn for_each_remover(self, label: u32, seed: u64, mut visit: impl FnMut(u32)) {
        let problem = self.problem;
        problem.choices.for_each_option(problem.labels.element(label), |option, place| {
            // Doses are given in order, so only the first that works needs charging.
            for number in 0..self.doses {
                let steps = problem.removing_steps(Dose { option, place, number }, label, seed);
                if !steps.is_empty() {
                    return steps.for_each(|step| {
                        visit((option * problem.choices.steps + step) * self.doses + number)
                    });
                }
            }
        });
    }
}

/// One outbreak's weights.
pub(super) struct Tally {
    pub written_off: u64,
    pub at_risk: u64,
}

const NONE: u32 = u32::MAX;

/// Every vertex's weight is written off, or charged to all the picks on one path to it.
#[derive(Default)]
pub(super) struct Charger {
    /// By pick: the weight charged to it since this was last emptied.
    pub charges: Vec<u64>,
    /// By vertex: the one before it on its path.
    parent: Vec<u32>,
    /// By vertex: the picks that remove it, as a range of `removers`.
    remover_ends: Vec<u32>,
    removers: Vec<u32>,
    /// By vertex: the next in its distance's bucket.
    next_in_bucket: Vec<u32>,
    order: Vec<u32>,
    subtree: Vec<u64>,
    /// One generation's arcs.
    heads: Vec<u32>,
    tails: Vec<u32>,
}

impl Charger {
    pub(super) fn new(picks: usize) -> Self {
        Self { charges: vec![0; picks], ..Self::default() }
    }

    /// With a `region`, only its nodes have weight.
    pub(super) fn charge(
        &mut self,
        picks: Picks<'_>,
        lengths: &[u8],
        region: Option<&BitSet>,
        outbreak: &Outbreak<'_>,
    ) -> Tally {
        let problem = picks.problem;
        self.subtree.clear();
        let counts =
            |label| region.is_none_or(|nodes| nodes.contains(problem.labels.element(label)));
        self.subtree.extend(
            outbreak.labels.iter().map(|&label| u64::from(counts(label)) * problem.weight(label)),
        );
        let at_risk: u64 = self.subtree.iter().sum();
        let has_exits = problem.has_exits();
        if picks.doses > 0
            && problem.choices.certain
            && problem.removes_single_vertices()
            && !has_exits
        {
            let pick = |vertex: u32| problem.choices.sole_option(outbreak.labels[vertex as usize]);
            self.charge_paths(lengths, outbreak, |vertex, _| pick(vertex).into_iter());
        } else {
            let (mut ends, mut removers) =
                (std::mem::take(&mut self.remover_ends), std::mem::take(&mut self.removers));
            refill(&mut ends, 1, 0);
            removers.clear();
            for &label in outbreak.labels {
                picks.for_each_remover(label, outbreak.seed, |pick| removers.push(pick));
                ends.push(removers.len() as u32);
            }
            let of = |vertex: u32| {
                &removers[ends[vertex as usize] as usize..ends[vertex as usize + 1] as usize]
            };
            // A pick that also removes the vertex before is on the path already. So is one that
            // removes a node's gate in, by the time that the path comes to its gate out.
            self.charge_paths(lengths, outbreak, |vertex, parents| {
                let parent = parents[vertex as usize];
                let entry = if has_exits { of(parents[parent as usize]) } else { &[] };
                let is_new = move |pick: &u32| !of(parent).contains(pick) && !entry.contains(pick);
                of(vertex).iter().copied().filter(is_new)
            });
            (self.remover_ends, self.removers) = (ends, removers);
        }
        Tally { written_off: at_risk - self.subtree[0], at_risk }
    }

    /// Grows a shortest-path tree by Dial's buckets, then charges each vertex's subtree to its
    /// picks. `subtree[0]` ends as the weight that is not written off.
    #[inline]
    fn charge_paths<I: Iterator<Item = u32>>(
        &mut self,
        lengths: &[u8],
        outbreak: &Outbreak<'_>,
        picks_at: impl Fn(u32, &[u32]) -> I,
    ) {
        let parent = refill(&mut self.parent, outbreak.len(), NONE);
        let order = reserve(&mut self.order, outbreak.len() + 1);
        let next_in_bucket = reserve(&mut self.next_in_bucket, outbreak.len());
        let heads = reserve(&mut self.heads, outbreak.heads.len());
        let tails = reserve(&mut self.tails, outbreak.heads.len());
        let (mut buckets, mut occupied) = ([NONE; FAR as usize], 0u64);
        (parent[0], order[0]) = (0, 0);
        let (mut next, mut count, mut distance) = (0, 1, 0);
        loop {
            // Each list is written over the last, and kept or not, since a branch would be a coin toss.
            while next < count {
                let arcs = outbreak.gather(&order[next..count], next, heads, tails);
                let (mut found, mut further) = (0, 0);
                for arc in 0..arcs {
                    let (head, tail) = (heads[arc], order[tails[arc] as usize]);
                    let before = parent[head as usize];
                    parent[head as usize] = select_unpredictable(before == NONE, tail, before);
                    heads[found] = head;
                    found += usize::from(before == NONE);
                }
                next = count;
                for at in 0..found {
                    let head = heads[at];
                    let length: u32 =
                        picks_at(head, parent).map(|pick| u32::from(lengths[pick as usize])).sum();
                    (order[count], heads[further], tails[further]) =
                        (head, head, distance + length);
                    count += usize::from(length == 0);
                    further += usize::from((length != 0) & (distance + length < FAR));
                }
                for (&head, &far) in heads.iter().zip(&tails[..further]) {
                    next_in_bucket[head as usize] =
                        std::mem::replace(&mut buckets[far as usize], head);
                    occupied |= 1 << far;
                }
            }
            if occupied == 0 {
                break;
            }
            distance = occupied.trailing_zeros();
            occupied &= occupied - 1;
            let mut vertex = buckets[distance as usize];
            while vertex != NONE {
                order[count] = vertex;
                count += 1;
                vertex = next_in_bucket[vertex as usize];
            }
        }
        let subtree = &mut self.subtree[..];
        for &vertex in order[1..count].iter().rev() {
            subtree[parent[vertex as usize] as usize] += subtree[vertex as usize];
        }
        // In a loop of their own, these visits to memory overlap.
        let charges = &mut self.charges[..];
        for &vertex in &order[1..count] {
            let weight = subtree[vertex as usize];
            picks_at(vertex, parent).for_each(|pick| charges[pick as usize] += weight);
        }
    }
}
