//! Local search on a pool: fill a plan, prune it, and swap its picks, many at a time.

use super::greedy::best_gains;
use crate::Effort;
use crate::gains::marginals::Wanted;
use crate::gains::pool::Pool;

/// Changes only the pool's plan, never its outbreaks.
pub(super) struct Search<'p, 'a> {
    pub pool: &'p mut Pool<'a>,
    pub k: usize,
    /// Gains are ranked this many standard errors below their means.
    pub caution: f64,
    pub effort: &'p Effort,
}

fn without(plan: &[u32], positions: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut kept = vec![true; plan.len()];
    positions.for_each(|position| kept[position] = false);
    plan.iter().zip(kept).filter(|(_, kept)| *kept).map(|(&choice, _)| choice).collect()
}

impl Search<'_, '_> {
    pub(super) fn plan(&self) -> Vec<u32> {
        self.pool.plan().choices.clone()
    }

    /// Greedy, in about `rounds` batches.
    pub(super) fn fill(&mut self, mut plan: Vec<u32>, rounds: usize) -> Vec<u32> {
        let batch = (self.k - plan.len()).div_ceil(rounds);
        while plan.len() < self.k {
            self.effort.report("choosing", plan.len(), self.k);
            self.pool.set_plan(&plan, Wanted::GAINS);
            let mut best = best_gains(self.pool, batch.min(self.k - plan.len()), self.caution);
            if self.pool.problem.setting.repeat {
                // A second dose for the leader may beat a first for the rest.
                best.truncate(best.len().div_ceil(4));
            }
            if best.is_empty() {
                break;
            }
            plan.extend(best.iter().map(|&(choice, _)| choice));
        }
        plan
    }

    /// Greedy in reverse: drops the picks that are missed least until `plan` fits the budget.
    /// This sees picks that only work together, which adding one at a time cannot.
    pub(super) fn prune(&mut self, mut plan: Vec<u32>, rounds: usize) -> Vec<u32> {
        for rounds_left in (1..=rounds).rev() {
            let excess = plan.len().saturating_sub(self.k);
            if excess == 0 {
                break;
            }
            self.effort.report("pruning", rounds - rounds_left, rounds);
            self.pool.set_plan(&plan, Wanted::LOSSES);
            let count = if rounds_left == 1 { excess } else { (2 * excess).div_ceil(3) };
            plan = without(
                &plan,
                self.pool.losses().iter().take(count).map(|&(position, _)| position),
            );
        }
        plan
    }

    /// Trades the picks with the smallest losses for choices with larger gains, while that
    /// lowers the pool's burden by enough to matter. Leaves the result as the pool's plan.
    pub(super) fn swap(&mut self, plan: &[u32], max_passes: usize, tolerance: f64) {
        self.pool.set_plan(plan, Wanted::BOTH);
        let (mut passes, mut width) = (0, self.k);
        while passes < max_passes {
            let (plan, burden, losses) = (self.plan(), self.pool.burden(), self.pool.losses());
            let free = self.k - plan.len();
            let worth: f64 = losses.iter().map(|(_, loss)| loss.value).sum();
            let cost = |rank: usize| {
                rank.checked_sub(free).map_or(Some(0.0), |rank| Some(losses.get(rank)?.1.value))
            };
            let trades: Vec<(u32, f64)> = best_gains(self.pool, width, self.caution)
                .iter()
                .enumerate()
                .map_while(|(rank, (choice, gain))| {
                    Some((*choice, gain.value - self.caution * gain.error - cost(rank)?))
                })
                .take_while(|&(_, profit)| profit > 0.0)
                .collect();
            // Trades interfere with each other, so a batch that fails is halved.
            let mut count = trades.len();
            loop {
                let profit: f64 = trades[..count].iter().map(|&(_, profit)| profit).sum();
                let is_small = free == 0 && profit <= tolerance * worth.min(burden as f64);
                if count == 0 || is_small || passes == max_passes {
                    return self.pool.set_plan(&plan, Wanted::BOTH);
                }
                let dropped = losses.iter().take(count.saturating_sub(free));
                let mut trial = without(&plan, dropped.map(|&(position, _)| position));
                trial.extend(trades[..count].iter().map(|&(choice, _)| choice));
                self.pool.set_plan(&trial, Wanted::BOTH);
                passes += 1;
                self.effort.report("swapping", passes, max_passes);
                if self.pool.burden() < burden {
                    break;
                }
                count /= 2;
                width = 2 * count.max(1);
            }
        }
    }

    /// Takes back one pick at a time and adds the best choice in its place, until none moves or
    /// `work` is spent. Unlike [`Self::swap`], this finds a better way to do the same job.
    pub(super) fn replace_each(&mut self, work: usize) {
        let (mut plan, mut burden) = (self.plan(), self.pool.burden());
        let limit = self.pool.work_done() + work;
        let mut unmoved = 0;
        while unmoved < plan.len() && self.pool.work_done() + 2 * self.pool.work_per_pass() <= limit
        {
            let old = plan.remove(0);
            self.pool.set_plan(&plan, Wanted::GAINS);
            let best = best_gains(self.pool, 1, 0.0)
                .first()
                .map(|&(choice, gain)| (choice, gain.value as u64));
            let (choice, gain) = best.unwrap_or((old, 0));
            let after = self.pool.burden().saturating_sub(gain);
            if after < burden && choice != old {
                (burden, unmoved) = (after, 0);
                plan.push(choice);
            } else {
                unmoved += 1;
                plan.push(old);
            }
        }
        self.pool.set_plan(&plan, Wanted::LOSSES);
    }
}
