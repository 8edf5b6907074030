//! The default solver.
//!
//! It builds plans from several starts on a small pool of outbreaks, keeps the one that does
//! best on a larger pool that built none of them, and improves it there by swaps.

use super::greedy::contest;
use super::sizing::{self, Contest};
use super::swap::Search;
use super::{SampleLimit, cut, ring};
use crate::gains::marginals::Wanted;
use crate::gains::pool::Pool;
use crate::{Effort, Problem};

/// The small pool's share of the effort.
const START_SHARE: f64 = 0.25;
/// Gains are ranked this many standard errors below their means. A gain that comes from one
/// freak outbreak is about one standard error large, so it is mostly ignored.
const CAUTION: f64 = 0.7;
/// The same, once the samples have proved a worse guide than the network's structure.
const CAUTION_WHEN_NOISY: f64 = 2.0;
/// Pruning starts from this many budgets' worth of the ring.
const RING_EXCESS: usize = 4;
/// The work that may go into replacing the picks of a short plan one by one. Only small pools
/// get far on it.
const REPLACEMENT_WORK: usize = 6_000_000;
const SHORT_PLAN: usize = 8;

pub(super) fn solve<'a>(
    problem: &'a Problem<'a>,
    k: usize,
    effort: &Effort,
) -> (Vec<u32>, Pool<'a>, SampleLimit) {
    let ((mut ring, cuts), pool) = rayon::join(
        || (ring::ranked(problem), cut::within_budget(problem, k)),
        || small_pool(problem, k, effort),
    );
    let mut starts = sampled_starts(pool, &ring, cuts, k, effort);
    let sampled = starts.len();
    ring.truncate(k);
    starts.push(ring);

    let mut pool = Pool::new(problem, effort.stream("compare"), &starts[0], Wanted::BOTH);
    let picks_against_rest = |pool: &Pool<'_>| Contest {
        picked: pool.losses().into_iter().map(|(_, loss)| loss).collect(),
        ..contest(pool, 0, k)
    };
    let limit = sizing::grow(&mut pool, effort, 1.0, picks_against_rest);
    let winner =
        (0..starts.len()).min_by_key(|&start| pool.burden_under(&starts[start])).unwrap_or(0);

    let caution = if winner < sampled { CAUTION } else { CAUTION_WHEN_NOISY };
    let mut search = Search { pool: &mut pool, k, effort, caution };
    search.swap(&starts[winner], 24, 0.002);
    if 4 * search.pool.work_per_pass() <= REPLACEMENT_WORK && k <= SHORT_PLAN {
        search.replace_each(REPLACEMENT_WORK);
    }
    (most_missed_first(&pool), pool, limit)
}

fn small_pool<'a>(problem: &'a Problem<'a>, k: usize, effort: &Effort) -> Pool<'a> {
    let mut pool = Pool::new(problem, effort.stream("choose"), &[], Wanted::GAINS);
    sizing::grow(&mut pool, effort, START_SHARE, |pool| contest(pool, k, k));
    pool
}

/// Greedy, the pruned ring and the `cuts`, each improved a little; the likeliest winner first.
/// There is always at least one.
fn sampled_starts(
    mut pool: Pool<'_>,
    ring: &[u32],
    cuts: Vec<Vec<u32>>,
    k: usize,
    effort: &Effort,
) -> Vec<Vec<u32>> {
    let at_risk = pool.at_risk();
    let mut search = Search { pool: &mut pool, k, effort, caution: CAUTION };

    let mut starts = vec![search.fill(Vec::new(), 5)];
    let pruned = search.prune(ring[..ring.len().min(RING_EXCESS * k)].to_vec(), 3);
    for barrier in [pruned].into_iter().chain(cuts) {
        starts.push(search.fill(barrier, 3));
    }
    let mut ranked: Vec<(u64, Vec<u32>)> = Vec::new();
    for mut start in starts {
        start.sort_unstable();
        if ranked.iter().all(|(_, other)| *other != start) {
            ranked.push((search.pool.burden_under(&start), start));
        }
    }
    ranked.sort();
    // A start that saves under half of what the leader does is not worth improving.
    let most_saved = at_risk - ranked[0].0;
    ranked.retain(|(burden, _)| 2 * (at_risk - burden) >= most_saved);
    for (burden, start) in &mut ranked {
        search.swap(start, 3, 0.01);
        (*burden, *start) = (search.pool.burden(), search.plan());
    }
    ranked.sort();
    ranked.into_iter().map(|(_, start)| start).collect()
}

/// The pool's plan, ordered so that a prefix of it is a fair plan for a smaller budget.
fn most_missed_first(pool: &Pool<'_>) -> Vec<u32> {
    let plan = pool.plan();
    let last_doses = pool.losses().into_iter().rev().map(|(position, _)| position);
    let earlier_doses =
        (0..plan.choices.len()).filter(|&position| !plan.is_last_dose(pool.problem, position));
    earlier_doses.chain(last_doses).map(|position| plan.choices[position]).collect()
}
