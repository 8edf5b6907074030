//! A start for large outbreaks, where the best plan may be a fence that swaps cannot find.

use super::swap::Search;
use crate::gains::marginals::Wanted;
use crate::gains::pool::Pool;
use crate::percolation::fences;
use crate::percolation::moves::Moves;
use crate::percolation::network::Network;
use crate::sample::outbreak::Outbreak;
use crate::{Effort, Problem};

/// From this much [work](Pool::work_per_pass) on, an outbreak may hold a fence.
pub(super) const LARGE_OUTBREAK: usize = 600;
/// Outbreaks on which to look for a fence, and each attempt's overshoot in budgets.
const FENCE_SAMPLES: usize = 32;
const OVERSHOOTS: [f64; 10] = [3.0, 1.5, 2.0, 1.0, 2.5, 0.7, 1.5, 0.5, 1.0, 0.3];
/// Past this much [work](Pool::work_per_pass) an outbreak, the search would cost more than the rest.
const TOO_LARGE: usize = 200_000;
/// Outbreaks whose sizes vary less than this, over their mean, fill whatever ground they can.
const STEADY: f64 = 0.15;

/// A plan whose savings vary more than this works by rare extinctions, which a few outbreaks miss.
pub(super) const BY_LUCK: f64 = 1.2;

/// An outbreak that doubles with every generation has no narrow place to close.
fn is_drawn_out(pool: &Pool<'_>) -> bool {
    let largest =
        (0..pool.len().min(16)).map(|index| pool.outbreak(index)).max_by_key(Outbreak::len);
    largest.is_some_and(|outbreak| {
        let (mut generation, mut count) = (0..1, 0.0);
        while !generation.is_empty() {
            let heads = generation.clone().flat_map(|vertex| outbreak.row(vertex));
            generation = generation.end..heads.max().map_or(0, |last| last + 1);
            count += 1.0;
        }
        count > 1.2 * (outbreak.len() as f64).log2()
    })
}

/// The standard deviation over the mean.
pub(super) fn variation(values: &[f64]) -> f64 {
    let (sum, squares) = values
        .iter()
        .fold((0.0, 0.0), |(sum, squares), value| (sum + value, squares + value * value));
    (squares * values.len() as f64 / (sum * sum) - 1.0).max(0.0).sqrt()
}

/// `pool` holds a few outbreaks, `rival` is the plan to beat, and `ring` is the ring in its order.
pub(super) fn search(
    pool: &Pool<'_>,
    rival: &[u32],
    ring: &[u32],
    k: usize,
    effort: &Effort,
) -> Option<Vec<u32>> {
    let (problem, work) = (pool.problem, pool.work_per_pass() / pool.len());
    // The search draws this many outbreaks of its own, so a request for fewer rules it out.
    if effort.samples.is_some_and(|samples| samples < 4 * FENCE_SAMPLES) || !is_drawn_out(pool) {
        return None;
    }
    let saved = pool.savings_under(rival, 0..pool.len());
    if work > TOO_LARGE || saved == pool.sizes() || variation(&saved) > BY_LUCK {
        return None;
    }
    // A percolation costs as much as an outbreak that covers the network.
    let network = Network::new(problem).filter(|network| network.work < 4 * work);
    let by_percolation =
        |rival: &[u32]| fences::search(&mut Moves::new(network.as_ref()?, k, effort), rival, ring);
    if network.is_some() && variation(&pool.sizes()) < STEADY {
        return by_percolation(rival);
    }
    let fence = by_outbreaks(problem, rival, k, effort)?;
    if pool.burden_under(&fence) >= pool.burden_under(rival) {
        return Some(fence);
    }
    by_percolation(&fence)
        .filter(|other| pool.burden_under(other) < pool.burden_under(&fence))
        .or(Some(fence))
}

/// Prunes the fractional plan, and if that comes near `rival`, goes on overshooting and pruning.
fn by_outbreaks(
    problem: &Problem<'_>,
    rival: &[u32],
    k: usize,
    effort: &Effort,
) -> Option<Vec<u32>> {
    let lead = problem.fractional_plan(k, 3 * FENCE_SAMPLES, 3 * k, effort);
    let mut pool = Pool::new(problem, effort.stream("fence"), &lead, Wanted::LOSSES);
    pool.grow(FENCE_SAMPLES, effort.memory / 4, |_| effort.checkpoint());
    let to_beat = pool.burden_under(rival);
    let mut search = Search { pool: &mut pool, k, effort, caution: 0.7 };
    let first = search.prune(lead.clone(), 6);
    let mut best = (search.pool.burden_under(&first), first);
    let saved = |burden: u64| search.pool.at_risk() - burden;
    if 100 * saved(best.0) < 97 * saved(to_beat) {
        return None;
    }
    for (at, overshoot) in OVERSHOOTS.into_iter().enumerate() {
        search.k = k + (overshoot * k as f64) as usize + 2;
        let mut grown = search.fill(best.1.clone(), 4);
        // Every other attempt also borrows the fractional plan's picks.
        let held: Vec<u32> =
            grown.iter().map(|&choice| problem.choices.option_of(choice)).collect();
        grown.extend(
            lead.iter().filter(|&&choice| {
                at % 2 == 0 && !held.contains(&problem.choices.option_of(choice))
            }),
        );
        search.k = k;
        let pruned = search.prune(grown, 8);
        best = best.min((search.pool.burden_under(&pruned), pruned));
    }
    Some(best.1)
}
