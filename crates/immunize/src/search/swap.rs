//! Swap-based local search, which exchanges the picks with the smallest losses for the choices with
//! the largest gains, many at a time. Each batch of swaps takes one pass over the samples.

use super::state::Search;
use super::tuning::*;
use crate::engine::interface::{MarginalValues, Wanted};
use crate::support::numbers::Estimate;

/// A choice to add. Together with the earlier trades, it needs the `dropped` least valuable picks
/// to be removed, and is predicted to save this much `profit`.
struct Trade {
    choice: u32,
    dropped: usize,
    profit: f64,
}

impl Search<'_> {
    /// Returns the marginal values of `plan`, with its picks in ascending order of loss per unit of
    /// price.
    fn marginal_values_by_loss(&mut self, plan: &[u32]) -> MarginalValues {
        let mut marginal_values = self.marginal_values(plan, Wanted::GainsAndLosses);
        let worth =
            |&(position, loss): &(usize, Estimate)| self.knapsack.worth(plan[position], loss.value);
        marginal_values.losses.sort_by(|a, b| worth(a).total_cmp(&worth(b)).then(b.0.cmp(&a.0)));
        marginal_values
    }

    /// Returns the profitable trades, best first, from choices whose prices add up to about
    /// `width`.
    fn trades(&self, plan: &[u32], marginal_values: &MarginalValues, width: f64) -> Vec<Trade> {
        let (knapsack, mut trades) = (self.knapsack, Vec::new());
        let (mut room, mut dropped, mut profit) = (knapsack.left(plan), 0, 0.0);
        for (choice, gain) in self.leading(&marginal_values.gains, width, self.caution) {
            let (mut left, mut end, mut net) = (room - knapsack.price(choice), dropped, gain);
            while let Some((position, loss)) =
                marginal_values.losses.get(end).filter(|_| left < 0.0 && net > 0.0)
            {
                (left, end, net) =
                    (left + knapsack.price(plan[*position]), end + 1, net - loss.value);
            }
            if left >= 0.0 && net > 0.0 {
                (room, dropped, profit) = (left, end, profit + net);
                trades.push(Trade { choice, dropped, profit });
            }
        }
        trades
    }

    /// Improves `plan` on the samples by swaps. On a small problem it also tries to replace each
    /// pick in turn.
    pub(super) fn improve(&mut self, plan: Vec<u32>) -> Vec<u32> {
        let (plan, burden) = self.swap(plan);
        self.replace_each(plan, burden)
    }

    /// Returns whether `plan` is short enough, and outbreaks are small enough, for
    /// [`Self::improve`] to try replacing most picks.
    pub(super) fn can_replace_each(&self, plan: &[u32]) -> bool {
        let work = (plan.len() as f64).powi(2) * USUAL_SAMPLES.start() * self.engine.work();
        plan.len() <= 2 * BATCHES && work <= 2.0 * REPLACING_WORK
    }

    /// Makes swaps for as long as they promise more than the [`PRECISION`]. Returns the plan and
    /// its burden.
    fn swap(&mut self, mut plan: Vec<u32>) -> (Vec<u32>, f64) {
        let (mut marginal_values, mut width) =
            (self.marginal_values_by_loss(&plan), self.knapsack.total);
        let mut trades = self.trades(&plan, &marginal_values, width);
        loop {
            let at_stake = marginal_values
                .burden
                .min(marginal_values.losses.iter().map(|(_, loss)| loss.value).sum());
            let Some(last) = trades
                .last()
                .filter(|last| last.dropped < trades.len() || last.profit > PRECISION * at_stake)
            else {
                return (plan, marginal_values.burden);
            };
            let mut is_kept = vec![true; plan.len()];
            marginal_values.losses[..last.dropped]
                .iter()
                .for_each(|&(position, _)| is_kept[position] = false);
            let kept =
                plan.iter().zip(is_kept).filter_map(|(&choice, is_kept)| is_kept.then_some(choice));
            let trial: Vec<u32> = kept.chain(trades.iter().map(|trade| trade.choice)).collect();
            let tried = self.marginal_values_by_loss(&trial);
            self.effort.report("swapping", 0, trades.len());
            if tried.burden < marginal_values.burden {
                (plan, marginal_values) = (trial, tried);
                trades = self.trades(&plan, &marginal_values, width);
            } else {
                // Swaps interfere with each other, so a batch that fails is halved.
                trades.truncate(trades.len() / 2);
                width =
                    2.0 * trades.iter().map(|trade| self.knapsack.price(trade.choice)).sum::<f64>();
            }
        }
    }

    /// Removes one pick at a time and regrows the plan, until nothing changes or [`REPLACING_WORK`]
    /// is used up. Unlike [`Self::swap`], this can find a better pick for blocking the same route.
    fn replace_each(&mut self, mut plan: Vec<u32>, mut burden: f64) -> Vec<u32> {
        let (limit, mut unmoved) = (self.work + REPLACING_WORK, 0);
        while unmoved < plan.len() && self.work + 2.0 * self.work_per_pass() <= limit {
            let trial = self.grow(plan[1..].to_vec(), self.knapsack.total, usize::MAX);
            plan.rotate_left(1);
            unmoved += 1;
            if trial != plan {
                let after = self.marginal_values(&trial, Wanted::Gains).burden;
                if after < burden {
                    (plan, burden, unmoved) = (trial, after, 0);
                }
            }
        }
        plan
    }
}
