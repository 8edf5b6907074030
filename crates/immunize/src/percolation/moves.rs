//! The steps that searches are made of. Each draws fresh percolations, so no luck is built on.

use graphgen::seed;

use super::gains::{Searcher, gains};
use super::network::Network;
use super::prune::{Contractor, Pruner};
use crate::Effort;
use crate::solve::{SampleLimit, Solution};
use crate::support::bitset::BitSet;
use crate::support::workers::Workers;

/// No two steps share a stream.
pub(crate) struct Moves<'a> {
    pub(super) network: &'a Network<'a>,
    pub(super) effort: &'a Effort,
    pub(super) k: usize,
    searchers: Workers<Searcher>,
    contractors: Workers<Contractor>,
    /// Steps taken, which is also what keeps their streams apart, and percolations drawn.
    steps: u64,
    drawn: usize,
    was_short_of_memory: bool,
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl<'a> Moves<'a> {
    pub(crate) fn new(network: &'a Network<'a>, k: usize, effort: &'a Effort) -> Self {
        let (searchers, contractors) = (Workers::new(), Workers::new());
        let k = k.min(network.problem.choices.options);
        Self {
            network,
            effort,
            k,
            searchers,
            contractors,
            steps: 0,
            drawn: 0,
            was_short_of_memory: false,
        }
    }

    fn fresh_stream(&mut self, count: usize) -> u64 {
        self.steps += 1;
        self.drawn += count;
        self.effort.checkpoint();
        seed::derive(self.effort.stream("percolate"), self.steps)
    }

    pub(super) fn set_of(&self, plan: &[u32]) -> BitSet {
        BitSet::new(self.network.problem.choices.options, plan.iter().copied())
    }

    /// Adds `extra` picks by their gains, in `batches`.
    pub(super) fn grow(
        &mut self,
        mut plan: Vec<u32>,
        extra: usize,
        batches: usize,
        count: usize,
    ) -> Vec<u32> {
        let (problem, goal) = (self.network.problem, plan.len() + extra);
        for left in (1..=batches.min(extra)).rev() {
            let stream = self.fresh_stream(count);
            let (gains, held) =
                (gains(self.network, &self.searchers, &plan, stream, count), self.set_of(&plan));
            let is_open = |&node: &u32| {
                gains[node as usize] > 0.0
                    && problem.choices.eligible.contains(node)
                    && !held.contains(node)
            };
            let mut open: Vec<u32> = (0..gains.len() as u32).filter(is_open).collect();
            let order =
                |a: &u32, b: &u32| gains[*b as usize].total_cmp(&gains[*a as usize]).then(a.cmp(b));
            let batch = (goal - plan.len()).div_ceil(left);
            if batch < open.len() {
                open.select_nth_unstable_by(batch, order);
                open.truncate(batch);
            }
            open.sort_unstable_by(order);
            plan.extend(open);
        }
        plan
    }

    /// The picks and their live edges: what a [`Pruner`] keeps of each percolation.
    pub(super) fn items(&self, plan: &[u32]) -> f64 {
        let (graph, chances) = (self.network.problem.graph, self.network.problem.probabilities);
        let live = |node: u32| graph.arcs(node).map(|arc| chances.get(arc)).sum::<f64>();
        plan.iter().map(|&pick| 1.0 + if self.network.cuts_links { 2.0 } else { live(pick) }).sum()
    }

    pub(super) fn pruner<'p>(&mut self, plan: &'p [u32], count: usize) -> Pruner<'p>
    where
        'a: 'p,
    {
        const BYTES_AN_ITEM: f64 = 28.0;
        let room =
            (self.effort.memory as f64 / (BYTES_AN_ITEM * self.items(plan) + 200.0)) as usize;
        self.was_short_of_memory |= room < count;
        let count = count.min(room.max(1));
        let stream = self.fresh_stream(count);
        Pruner::new(self.network, &self.contractors, plan, stream, count)
    }

    /// `plan` with `more` added and the whole pruned, unless that is no better.
    pub(super) fn absorb(&mut self, plan: Vec<u32>, more: &[u32], count: usize) -> Vec<u32> {
        let held = self.set_of(&plan);
        let pooled = union([&plan[..], more]);
        let mut pruner = self.pruner(&pooled, count);
        let before = mean(&pruner.burdens_keeping(|node| held.contains(node)));
        let (pruned, _) = pruner.prune_to(self.k);
        if mean(&pruner.burdens_keeping(|_| true)) <= before { pruned } else { plan }
    }

    pub(super) fn cycle(&mut self, plan: Vec<u32>, overshoot: f64, count: usize) -> Vec<u32> {
        let extra = self.k - plan.len() + ((overshoot * self.k as f64) as usize).max(3);
        let grown = self.grow(plan.clone(), extra, if plan.is_empty() { 8 } else { 3 }, count);
        self.absorb(plan, &grown, 2 * count)
    }

    /// By plan, what it saves in each of `count` percolations that all share.
    pub(super) fn savings(&mut self, plans: &[Vec<u32>], count: usize) -> Vec<Vec<f64>> {
        let pooled = union(plans.iter().map(Vec::as_slice));
        let pruner = self.pruner(&pooled, count);
        let unprotected = pruner.burdens_keeping(|_| false);
        let savings = |plan: &Vec<u32>| {
            let held = self.set_of(plan);
            let left = pruner.burdens_keeping(|pick| held.contains(pick));
            unprotected.iter().zip(left).map(|(before, after)| before - after).collect()
        };
        plans.iter().map(savings).collect()
    }

    /// The plan that saves most on `count` percolations.
    pub(super) fn race(&mut self, mut plans: Vec<Vec<u32>>, count: usize) -> Vec<u32> {
        let saved: Vec<f64> = self.savings(&plans, count).iter().map(|saved| mean(saved)).collect();
        plans.swap_remove(
            (0..saved.len()).min_by(|&a, &b| saved[b].total_cmp(&saved[a])).unwrap_or(0),
        )
    }

    /// Pruning to nothing orders the picks so that the first few are a fair plan too.
    pub(super) fn solution(mut self, plan: &[u32], count: usize, limit: SampleLimit) -> Solution {
        let (_, picks) = self.pruner(plan, count).prune_to(0);
        let (mut choices, mut gains): (Vec<u32>, Vec<f64>) =
            picks.iter().map(|&(choice, gain)| (choice, gain.max(0.0))).unzip();
        // A pick that only rare outbreaks reach may have met none, and costs nothing to keep,
        // unless the others already leave no one at risk.
        let useful = gains.iter().rposition(|&gain| gain > 1e-9).map_or(0, |last| last + 1);
        let problem = self.network.problem;
        if useful == 0 || problem.is_sealed_by(&choices[..useful]) {
            choices.truncate(useful);
            gains.truncate(useful);
        }
        let limit = if self.was_short_of_memory { SampleLimit::Memory } else { limit };
        Solution::new(problem, &choices, gains, self.drawn, limit)
    }
}

pub(super) fn union<'p>(plans: impl IntoIterator<Item = &'p [u32]>) -> Vec<u32> {
    let mut nodes: Vec<u32> = plans.into_iter().flatten().copied().collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
