//! The default solver, on stored outbreaks.
//!
//! It builds plans from several starts on a small pool of outbreaks, keeps the one that does
//! best on a larger pool that built none of them, and improves it there by swaps.

use super::greedy::contest;
use super::sizing::{self, Contest};
use super::starts::Structural;
use super::swap::Search;
use super::{SampleLimit, fence, race};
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
/// The same, if savings come from a few outbreaks too: of many equal choices, some then look far better.
const CAUTION_WHEN_LUCKY: f64 = 3.5;
/// The work that may go into replacing the picks of a short plan one by one. Only small pools
/// get far on it.
const REPLACEMENT_WORK: usize = 6_000_000;
const SHORT_PLAN: usize = 8;

pub(super) fn solve<'a>(
    problem: &'a Problem<'a>,
    k: usize,
    effort: &Effort,
) -> (Vec<u32>, Pool<'a>, SampleLimit) {
    let (structural, mut small) =
        rayon::join(|| Structural::new(problem, k, effort), || small_pool(problem, k, effort));
    let mut starts = sampled_starts(&mut small, &structural, k, effort);
    let is_large = small.work_per_pass() > fence::LARGE_OUTBREAK * small.len();
    if let Some(fence) =
        is_large.then(|| fence::search(&small, &starts[0], &structural.ring, k, effort)).flatten()
    {
        let leads = small.burden_under(&fence) < small.burden_under(&starts[0]);
        starts.insert(if leads { 0 } else { starts.len() }, fence);
    }
    let sampled = starts.len();
    starts.extend(structural.plans(k));
    drop(small);

    let mut pool = Pool::new(problem, effort.stream("compare"), &starts[0], Wanted::BOTH);
    let against = |rivals: usize, pool: &Pool<'_>| Contest {
        picked: pool.losses().into_iter().map(|(_, loss)| loss).collect(),
        ..contest(pool, 0, rivals)
    };
    let mut limit = sizing::grow(&mut pool, effort, 1.0, |pool| against(k, pool));
    let mut counted = 0;
    let winner =
        race::run(starts.len(), sampled, pool.len().div_ceil(4)..=pool.len(), |entrants, count| {
            counted += count;
            entrants
                .iter()
                .map(|&at| pool.savings_under(&starts[at], counted - count..counted))
                .collect()
        });

    let caution = match winner < sampled {
        true => CAUTION,
        false if sizing::saves_by_luck(&pool, &starts[winner]) => CAUTION_WHEN_LUCKY,
        false => CAUTION_WHEN_NOISY,
    };
    let mut search = Search { pool: &mut pool, k, effort, caution };
    search.swap(&starts[winner], if is_large { 10 } else { 24 }, 0.002);
    let may_grow = winner < sampled && effort.samples.is_none() && limit != SampleLimit::Memory;
    if let Some(size) = may_grow
        .then(|| sizing::size_for_noise(search.pool, &against(8 * k, search.pool)))
        .flatten()
    {
        let had_room =
            search.pool.grow(size, effort.memory, |done| effort.report("sampling", done, size));
        limit = if had_room { SampleLimit::Ceiling } else { SampleLimit::Memory };
        search.swap(&search.plan(), 5, 0.002);
    }
    if 4 * search.pool.work_per_pass() <= REPLACEMENT_WORK && k <= SHORT_PLAN {
        search.replace_each(REPLACEMENT_WORK);
    }
    (most_missed_first(&mut pool), pool, limit)
}

fn small_pool<'a>(problem: &'a Problem<'a>, k: usize, effort: &Effort) -> Pool<'a> {
    let mut pool = Pool::new(problem, effort.stream("choose"), &[], Wanted::GAINS);
    sizing::grow(&mut pool, effort, START_SHARE, |pool| contest(pool, k, k));
    pool
}

/// Greedy, the pruned ring and the cuts, each improved a little; the likeliest winner first.
/// There is always at least one.
fn sampled_starts(
    pool: &mut Pool<'_>,
    structural: &Structural,
    k: usize,
    effort: &Effort,
) -> Vec<Vec<u32>> {
    let at_risk = pool.at_risk();
    let mut search = Search { pool, k, effort, caution: CAUTION };

    let mut starts = vec![search.fill(Vec::new(), 5)];
    let pruned = search.prune(structural.wide_ring(k).to_vec(), 3);
    for barrier in [pruned].into_iter().chain(structural.cuts.iter().cloned()) {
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
fn most_missed_first(pool: &mut Pool<'_>) -> Vec<u32> {
    let (mut plan, mut dropped) = (pool.plan().choices.clone(), Vec::new());
    while !plan.is_empty() {
        pool.set_plan(&plan, Wanted::LOSSES);
        // Only an option's last dose has a loss, and the one before it is worth more.
        let losses = pool.losses();
        let count = if losses.len() == plan.len() { plan.len() } else { losses.len().div_ceil(4) };
        let mut positions: Vec<usize> =
            losses.iter().take(count).map(|&(position, _)| position).collect();
        dropped.extend(positions.iter().map(|&position| plan[position]));
        positions.sort_unstable();
        positions.into_iter().rev().for_each(|position| _ = plan.remove(position));
    }
    dropped.reverse();
    dropped
}
