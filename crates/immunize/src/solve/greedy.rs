//! Adding picks by their gains. The objective is not submodular, so gains can rise as the plan
//! grows, and are recomputed rather than evaluated lazily.

use super::sizing::{self, Contest};
use super::{SampleLimit, ring};
use crate::gains::marginals::Wanted;
use crate::gains::pool::{Pool, Total};
use crate::{Effort, Problem};

/// The `count` best further choices, on distinct options, best first and ties to the lowest.
///
/// Each is ranked by its gain less `caution` standard errors.
pub(super) fn best_gains(pool: &Pool<'_>, count: usize, caution: f64) -> Vec<(u32, Total)> {
    let choices = &pool.problem.choices;
    let rank = |gain: &Total| gain.value - caution * gain.error;
    let order =
        |a: &(u32, Total), b: &(u32, Total)| rank(&b.1).total_cmp(&rank(&a.1)).then(a.0.cmp(&b.0));
    let gains = pool.gains();
    let by_option = gains.chunk_by(|a, b| choices.option_of(a.0) == choices.option_of(b.0));
    let mut best: Vec<_> =
        by_option.filter_map(|steps| steps.iter().copied().min_by(order)).collect();
    if count < best.len() {
        best.select_nth_unstable_by(count, order);
        best.truncate(count);
    }
    best.sort_unstable_by(order);
    best
}

/// The `picks` best gains against the next best.
pub(super) fn contest(pool: &Pool<'_>, picks: usize, rivals: usize) -> Contest {
    let mut picked: Vec<Total> =
        best_gains(pool, picks + rivals, 0.0).into_iter().map(|(_, gain)| gain).collect();
    Contest { passed_over: picked.split_off(picks.min(picked.len())), picked }
}

/// Algorithm 1, continued from `plan`.
pub(super) fn solve<'a>(
    problem: &'a Problem<'a>,
    mut plan: Vec<u32>,
    k: usize,
    effort: &Effort,
) -> (Vec<u32>, Pool<'a>, SampleLimit) {
    let mut pool = Pool::new(problem, effort.stream("choose"), &plan, Wanted::GAINS);
    let limit = sizing::grow(&mut pool, effort, 1.0, |pool| contest(pool, k, k));
    let mut spare = None;
    while plan.len() < k && pool.burden() > 0 {
        // When every gain is 0, any pick is a greedy one, and a pick in the ring may open up more.
        let unused = |&choice: &u32| pool.plan().dose_count(problem.choices.option_of(choice)) == 0;
        let best = best_gains(&pool, 1, 0.0).first().map(|&(choice, _)| choice);
        let Some(choice) = best.or_else(|| {
            spare.get_or_insert_with(|| ring::ranked(problem).into_iter()).find(unused)
        }) else {
            break;
        };
        plan.push(choice);
        effort.report("choosing", plan.len(), k);
        if plan.len() < k {
            pool.set_plan(&plan, Wanted::GAINS);
        }
    }
    (plan, pool, limit)
}
