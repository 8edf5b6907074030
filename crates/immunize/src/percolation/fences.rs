//! Looks for a fence around known cases, whose picks save nothing until it is closed.
//!
//! A few plans evolve side by side. Each in turn is overshot, by gains and by picks from
//! elsewhere, and pruned back several times over. The prunings differ in three ways:
//!
//! - Losses are scaled by exponential noise. Of m picks that guard one region, the least scaled
//!   loss is then about the region's worth over m, so ground is given up by its worth per dose.
//! - Some new picks are dropped at once, since behind an inner fence every outer one looks useless.
//! - For a while, large clusters count against a plan even if uninfected, which keeps bottlenecks.

use graphgen::seed;
use rayon::prelude::*;

use super::moves::{Moves, mean, union};
use super::prune::Pruner;

const PLANS: usize = 6;
const PRUNINGS: u64 = 8;
/// A fence holds in nearly every percolation, so a few are enough to see it.
const COUNT: usize = 12;
/// In the first third of them, plans do not borrow from each other.
const ROUNDS: usize = 12;
/// Past this many [items](Moves::items) in a plan, rounds are costly: there are fewer, and only one
/// unless it saves this share of what the rival does.
const USUAL_ITEMS: f64 = 400.0;
const PROMISING: f64 = 0.95;
/// Past this much [work](super::network::Network::work) a percolation, the rounds get fewer.
const USUAL_WORK: usize = 40_000;

/// The best fence found. `rival` is the plan to beat, and `ring` is the ring in its order.
pub(crate) fn search(moves: &mut Moves<'_>, rival: &[u32], ring: &[u32]) -> Option<Vec<u32>> {
    let (problem, k) = (moves.network.problem, moves.k);
    let rounds = ROUNDS.min(ROUNDS * USUAL_WORK / moves.network.work);
    let cost = (moves.items(rival) / USUAL_ITEMS).max(1.0);
    let rounds = rounds.min(((ROUNDS as f64 / cost) as usize).max(3));
    if rounds == 0 {
        return None;
    }
    let fractional = |times: usize| problem.fractional_plan(times * k, 200, 6 * k, moves.effort);
    let mut leads = vec![fractional(1), ring[..ring.len().min(6 * k)].to_vec()];
    let mut plans = vec![Vec::new(); PLANS];
    for round in 0..rounds {
        moves.effort.report("fencing", round, rounds);
        if round == 1 && cost > 1.0 {
            let savings = moves.savings(&[&plans[..], &[rival.to_vec()]].concat(), 8 * COUNT);
            if savings[..PLANS].iter().all(|saved| mean(saved) < PROMISING * mean(&savings[PLANS]))
            {
                return None;
            }
        }
        match round {
            1 => leads.push(fractional(2)),
            2 => leads.push(rival.to_vec()),
            _ => {}
        }
        for at in 0..PLANS {
            let luck = seed::derive(moves.effort.stream("fence"), (round * PLANS + at) as u64);
            let draw = |key: u64, among: usize| (seed::uniform(luck, key) * among as f64) as usize;
            let lead = match round {
                0 => leads.get(usize::from(at % 3 == 2)),
                _ if 3 * round >= rounds && draw(0, 2) == 0 => plans.get(draw(1, PLANS)),
                _ => leads.get(draw(1, leads.len() * 3 / 2)),
            };
            plans[at] = cycle(moves, &plans[at], lead.map_or(&[], Vec::as_slice), luck);
        }
    }
    Some(moves.race(plans, 8 * COUNT))
}

fn cycle(moves: &mut Moves<'_>, plan: &[u32], lead: &[u32], luck: u64) -> Vec<u32> {
    let (k, held) = (moves.k, moves.set_of(plan));
    let overshoot = 0.3 * 12f64.powf(seed::uniform(luck, 2));
    let grown =
        moves.grow(plan.to_vec(), k - plan.len() + (overshoot * k as f64) as usize + 2, 4, COUNT);
    let pooled = union([&grown[..], lead]);
    let is_new: Vec<bool> = pooled.iter().map(|&pick| !held.contains(pick)).collect();
    let pruner = moves.pruner(&pooled, 2 * COUNT);
    let crowded = 3.0 / moves.network.masses.len() as f64;
    let pruning = |number: u64| {
        let mut pruner = pruner.clone();
        let pruned = match number {
            0 => pruner.prune_to(k).0,
            _ => prune_at_random(&mut pruner, k, &is_new, crowded, seed::derive(luck, 3 + number)),
        };
        (mean(&pruner.burdens_keeping(|_| true)), pruned)
    };
    let prunings: Vec<_> = (0..PRUNINGS).into_par_iter().map(pruning).collect();
    let standing = (mean(&pruner.burdens_keeping(|pick| held.contains(pick))), plan.to_vec());
    prunings
        .into_iter()
        .chain([standing])
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|best| best.1)
        .unwrap_or_default()
}

/// `is_new` is by pick, and `crowded` is the most [`Pruner::crowding`].
fn prune_at_random(
    pruner: &mut Pruner<'_>,
    k: usize,
    is_new: &[bool],
    crowded: f64,
    luck: u64,
) -> Vec<u32> {
    let [noise, thinning, crowds, crowding, until] =
        [0, 1, 2, 3, 4].map(|key| seed::uniform(luck, u64::MAX - key));
    let picks = 0..is_new.len() as u32;
    let scale =
        |pick: u32| (1e-9 - (1.0 - seed::uniform(luck, pick.into())).ln()).powf(1.2 * noise);
    let scales: Vec<f64> = picks.clone().map(scale).collect();
    for pick in picks
        .filter(|&pick| is_new[pick as usize] && seed::uniform(!luck, pick.into()) < thinning / 2.0)
    {
        pruner.put_back(pick);
    }
    if crowds < 0.6 {
        pruner.crowding = crowded * 0.03f64.powf(crowding);
        pruner.prune_scaled(k + (0.7 * until * k as f64) as usize, &scales);
        pruner.crowding = 0.0;
    }
    pruner.prune_scaled(k, &scales).0
}
