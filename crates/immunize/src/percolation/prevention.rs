//! Unknown sources: overshoot the budget, prune back, and repeat with a shrinking overshoot.
//!
//! Adding finds picks that help alone, and pruning keeps those that help together. Several short
//! runs explore, their picks are pooled, and the best plan is then refined on more percolations.

use super::moves::{Moves, union};
use super::network::Network;
use crate::Effort;
use crate::solve::{Method, SampleLimit, Solution, baselines};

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

fn explore_and_refine(moves: &mut Moves<'_>, count: usize) -> Vec<u32> {
    let problem = moves.network.problem;
    let is_large = count * moves.network.work > LARGE_STEP
        && moves.effort.precision.is_none()
        && moves.effort.samples.is_none();
    let (runs, exploring, refining) = if is_large {
        (1, &EXPLORING[2..3], &REFINING[2..3])
    } else {
        (RUNS, &EXPLORING[..], &REFINING[..])
    };
    let cycles = runs * exploring.len() + refining.len();
    let mut hubs = baselines::choose(problem, Method::AdaptiveDegree, 4 * moves.k, moves.effort);

    let mut plans = Vec::new();
    for run in 0..runs {
        // One run starts from the hubs, and the others from nothing.
        let mut plan = if run == 0 { moves.absorb(Vec::new(), &hubs, count) } else { Vec::new() };
        for (at, &overshoot) in exploring.iter().enumerate() {
            moves.effort.report("choosing", run * exploring.len() + at, cycles);
            plan = moves.cycle(plan, overshoot, count);
        }
        plans.push(plan);
    }
    let pooled = union(plans.iter().map(Vec::as_slice));
    let mut plan = moves.race(plans, count);
    if runs > 1 {
        plan = moves.absorb(plan, &pooled, 4 * count);
    }
    hubs.truncate(moves.k);
    let mut finalists = vec![hubs];
    for (at, &(overshoot, times)) in refining.iter().enumerate() {
        moves.effort.report("choosing", cycles - refining.len() + at, cycles);
        plan = moves.cycle(plan, overshoot, times * count);
        finalists.push(plan.clone());
    }
    let last = if is_large { 4 } else { 16 } * count;
    let pooled = union(finalists.iter().map(Vec::as_slice));
    finalists.push(moves.absorb(plan, &pooled, last));
    moves.race(finalists, last)
}

pub(crate) fn solve(network: &Network<'_>, k: usize, effort: &Effort) -> Solution {
    let usual = (STEP_WORK / network.work).clamp(STEP_COUNTS.0, STEP_COUNTS.1);
    let for_precision = (usual as f64 * DEFAULT_PRECISION
        / effort.precision.unwrap_or(DEFAULT_PRECISION))
    .clamp(4.0, 1e5);
    // A whole search draws about 300 steps' worth.
    let count = effort.samples.map_or(for_precision as usize, |samples| samples.div_ceil(300));
    let mut moves = Moves::new(network, k, effort);
    let plan = explore_and_refine(&mut moves, count);
    moves.solution(&plan, 2 * count, SampleLimit::Fixed)
}
