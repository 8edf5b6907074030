//! Overshoot the budget, prune back, and repeat with a shrinking overshoot.
//!
//! Adding finds nodes that help alone, and pruning keeps those that help together. Every step
//! draws fresh percolations, so no luck is built on. Several short runs explore, their picks are
//! pooled, and the best plan is then refined on more percolations.

use graphgen::seed;

use super::gains::{Searcher, gains};
use super::network::Network;
use super::prune::{Contractor, Pruner};
use crate::solve::{SampleLimit, Solution, adaptive};
use crate::support::bitset::BitSet;
use crate::support::workers::Workers;
use crate::{Effort, Item, Pick};

/// By default, one step of a run draws as many percolations as fit this [work](Network::work).
const STEP_WORK: usize = 400_000;
const STEP_COUNTS: (usize, usize) = (24, 800);
/// Past this much work a step, there is one short run and one refinement.
const LARGE_STEP: usize = 8 * STEP_WORK;
const RUNS: usize = 3;
/// Each cycle's overshoot, in budgets.
const EXPLORING: [f64; 7] = [2.0, 1.5, 1.0, 1.0, 0.7, 0.5, 0.3];
/// The same, each with how many times the usual count it draws.
const REFINING: [(f64, usize); 7] =
    [(1.0, 2), (0.7, 2), (0.5, 2), (0.4, 3), (0.3, 4), (0.2, 6), (0.15, 8)];
const DEFAULT_PRECISION: f64 = 0.002;

struct Search<'a> {
    network: &'a Network<'a>,
    effort: &'a Effort,
    k: usize,
    /// Percolations for one step of a run.
    count: usize,
    searchers: Workers<Searcher>,
    contractors: Workers<Contractor>,
    /// Steps taken, which is also what keeps their streams apart, and percolations drawn.
    steps: u64,
    drawn: usize,
    was_short_of_memory: bool,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl<'a> Search<'a> {
    fn fresh_stream(&mut self, count: usize) -> u64 {
        self.steps += 1;
        self.drawn += count;
        self.effort.checkpoint();
        seed::derive(self.effort.stream("percolate"), self.steps)
    }

    fn set_of(&self, plan: &[u32]) -> BitSet {
        BitSet::new(self.network.masses.len(), plan.iter().copied())
    }

    /// Adds `extra` picks by their gains, in `batches`.
    fn grow(&mut self, mut plan: Vec<u32>, extra: usize, batches: usize, count: usize) -> Vec<u32> {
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
            let mut open: Vec<u32> = problem.graph.nodes().filter(is_open).collect();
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

    fn pruner<'p>(&mut self, plan: &'p [u32], count: usize) -> Pruner<'p>
    where
        'a: 'p,
    {
        const BYTES_AN_ITEM: f64 = 28.0;
        let (graph, chances) = (self.network.problem.graph, self.network.problem.probabilities);
        let live: f64 =
            plan.iter().flat_map(|&node| graph.arcs(node)).map(|arc| chances.get(arc)).sum();
        let room = (self.effort.memory as f64
            / (BYTES_AN_ITEM * (live + plan.len() as f64) + 200.0)) as usize;
        self.was_short_of_memory |= room < count;
        let count = count.min(room.max(1));
        let stream = self.fresh_stream(count);
        Pruner::new(self.network, &self.contractors, plan, stream, count)
    }

    /// `plan` with `more` added and the whole pruned, unless that is no better.
    fn absorb(&mut self, plan: Vec<u32>, more: &[u32], count: usize) -> Vec<u32> {
        let held = self.set_of(&plan);
        let pooled = union([&plan[..], more]);
        let mut pruner = self.pruner(&pooled, count);
        let before = mean(&pruner.burdens_keeping(|node| held.contains(node)));
        let (pruned, _) = pruner.prune_to(self.k);
        if mean(&pruner.burdens_keeping(|_| true)) <= before { pruned } else { plan }
    }

    fn cycle(&mut self, plan: Vec<u32>, overshoot: f64, count: usize) -> Vec<u32> {
        let extra = self.k - plan.len() + ((overshoot * self.k as f64) as usize).max(3);
        let grown = self.grow(plan.clone(), extra, if plan.is_empty() { 8 } else { 3 }, count);
        self.absorb(plan, &grown, 2 * count)
    }

    /// The plan that leaves least, on percolations that all share.
    fn race(&mut self, mut plans: Vec<Vec<u32>>, count: usize) -> Vec<u32> {
        let pooled = union(plans.iter().map(Vec::as_slice));
        let pruner = self.pruner(&pooled, count);
        let burden = |plan: &Vec<u32>| {
            let held = self.set_of(plan);
            mean(&pruner.burdens_keeping(|node| held.contains(node)))
        };
        let burdens: Vec<f64> = plans.iter().map(burden).collect();
        plans.swap_remove(
            (0..burdens.len()).min_by(|&a, &b| burdens[a].total_cmp(&burdens[b])).unwrap_or(0),
        )
    }

    fn run(&mut self) -> Vec<u32> {
        let (problem, count) = (self.network.problem, self.count);
        let is_large = count * self.network.work > LARGE_STEP
            && self.effort.precision.is_none()
            && self.effort.samples.is_none();
        let (runs, exploring, refining) = if is_large {
            (1, &EXPLORING[2..3], &REFINING[2..3])
        } else {
            (RUNS, &EXPLORING[..], &REFINING[..])
        };
        let cycles = runs * exploring.len() + refining.len();
        let mut hubs = adaptive::by_degree(problem, 4 * self.k);

        let mut plans = Vec::new();
        for run in 0..runs {
            // One run starts from the hubs, and the others from nothing.
            let mut plan =
                if run == 0 { self.absorb(Vec::new(), &hubs, count) } else { Vec::new() };
            for (at, &overshoot) in exploring.iter().enumerate() {
                self.effort.report("choosing", run * exploring.len() + at, cycles);
                plan = self.cycle(plan, overshoot, count);
            }
            plans.push(plan);
        }
        let pooled = union(plans.iter().map(Vec::as_slice));
        let mut plan = self.race(plans, count);
        if runs > 1 {
            plan = self.absorb(plan, &pooled, 4 * count);
        }
        hubs.truncate(self.k);
        let mut finalists = vec![hubs];
        for (at, &(overshoot, times)) in refining.iter().enumerate() {
            self.effort.report("choosing", cycles - refining.len() + at, cycles);
            plan = self.cycle(plan, overshoot, times * count);
            finalists.push(plan.clone());
        }
        let last = if is_large { 4 } else { 16 } * count;
        let pooled = union(finalists.iter().map(Vec::as_slice));
        finalists.push(self.absorb(plan, &pooled, last));
        self.race(finalists, last)
    }
}

fn union<'p>(plans: impl IntoIterator<Item = &'p [u32]>) -> Vec<u32> {
    let mut nodes: Vec<u32> = plans.into_iter().flatten().copied().collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

pub(crate) fn solve(network: &Network<'_>, k: usize, effort: &Effort) -> Solution {
    let usual = (STEP_WORK / network.work).clamp(STEP_COUNTS.0, STEP_COUNTS.1);
    let for_precision = (usual as f64 * DEFAULT_PRECISION
        / effort.precision.unwrap_or(DEFAULT_PRECISION))
    .clamp(4.0, 1e5);
    let mut search = Search {
        network,
        effort,
        k: k.min(network.masses.len()),
        // A whole search draws about 300 steps' worth.
        count: effort.samples.map_or(for_precision as usize, |samples| samples.div_ceil(300)),
        searchers: Workers::new(),
        contractors: Workers::new(),
        steps: 0,
        drawn: 0,
        was_short_of_memory: false,
    };
    let plan = search.run();
    // Pruning to nothing orders the picks so that the first few are a fair plan too.
    let (_, mut picks) = search.pruner(&plan, 2 * search.count).prune_to(0);
    picks.truncate(picks.iter().rposition(|pick| pick.1 > 0.0).map_or(0, |last| last + 1));
    Solution {
        gains: picks.iter().map(|pick| pick.1).collect(),
        picks: picks.iter().map(|pick| Pick::new(Item::Node(pick.0))).collect(),
        samples: search.drawn,
        limit: if search.was_short_of_memory { SampleLimit::Memory } else { SampleLimit::Fixed },
    }
}
