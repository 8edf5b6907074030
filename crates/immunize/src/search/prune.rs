//! Reverse greedy, which repeatedly removes the picks with the smallest loss per unit of price. It
//! preserves picks that help only in combination, which adding one pick at a time cannot find.
//! Losses are computed on a residual graph that is much smaller than the samples.

use rayon::prelude::*;

use super::state::Search;
use super::tuning::PIECES;
use crate::Effort;
use crate::engine::interface::Residual;
use crate::problem::budget::Knapsack;
use crate::support::workers::split;

/// A plan that can only shrink, with its own residual graph. Picks are identified by their
/// positions in the original plan.
pub(super) struct Pruner<'a> {
    knapsack: &'a Knapsack,
    effort: &'a Effort,
    plan: &'a [u32],
    pieces: Vec<Box<dyn Residual + 'a>>,
    samples: usize,
    /// Whether a pick's loss can fall when other picks are removed. It can around known cases,
    /// where one gap makes the rest of a separator worthless.
    can_breach: bool,
    is_held: Vec<bool>,
    /// The picks that have been removed, in order, each with its loss.
    pub taken_back: Vec<(u32, f64)>,
}

impl Search<'_> {
    /// Runs `task` on a pruner of `plan`. The pruner is built from the first `count` samples, or
    /// from all samples if there are fewer.
    pub(super) fn with_pruner<R>(
        &mut self,
        plan: &[u32],
        count: usize,
        task: impl FnOnce(Pruner<'_>) -> R,
    ) -> R {
        let count = count.min(self.engine.len());
        let memory = self.effort.memory / PIECES;
        let piece = |run| self.engine.residual(plan, run, memory);
        let pieces: Vec<_> = split(0..count, PIECES).with_max_len(1).map(piece).collect();
        let samples = pieces.iter().map(|piece| piece.samples()).sum();
        self.was_short_of_memory |= samples < count;
        task(Pruner {
            knapsack: self.knapsack,
            effort: self.effort,
            plan,
            pieces,
            samples,
            can_breach: self.problem.model.seeding.has_known_cases(),
            is_held: vec![true; plan.len()],
            taken_back: Vec::new(),
        })
    }

    /// Prunes `plan` to the budget in a few rounds, each of which removes half of the excess.
    pub(super) fn prune(&mut self, plan: Vec<u32>) -> Vec<u32> {
        let total = self.knapsack.total;
        if self.knapsack.cost(&plan) <= total {
            return plan;
        }
        self.with_pruner(&plan, usize::MAX, |mut pruner| {
            pruner.prune(total, 2, &[]);
            pruner.held()
        })
    }
}

impl Pruner<'_> {
    pub(super) fn fork(&self) -> Pruner<'_> {
        Pruner {
            pieces: self.pieces.iter().map(|piece| piece.fork()).collect(),
            is_held: self.is_held.clone(),
            taken_back: self.taken_back.clone(),
            ..*self
        }
    }

    pub(super) fn held(&self) -> Vec<u32> {
        self.positions().map(|pick| self.plan[pick as usize]).collect()
    }

    fn positions(&self) -> impl Iterator<Item = u32> {
        (0..self.plan.len() as u32).filter(|&pick| self.is_held[pick as usize])
    }

    /// Returns the total loss from all the picks that have been removed.
    pub(super) fn lost(&self) -> f64 {
        self.taken_back.iter().map(|(_, loss)| loss).sum()
    }

    /// Removes every pick that is not in `plan`.
    pub(super) fn keep_only(&mut self, plan: &[u32]) {
        let mut kept = plan.to_vec();
        kept.sort_unstable();
        let is_other = |&pick: &u32| kept.binary_search(&self.plan[pick as usize]).is_err();
        self.take_back(&Vec::from_iter(self.positions().filter(is_other)));
    }

    pub(super) fn work(&self) -> usize {
        self.pieces.iter().map(|piece| piece.work()).sum()
    }

    fn means(
        &mut self,
        picks: &[u32],
        of: impl Fn(&mut dyn Residual) -> Vec<f64> + Sync,
    ) -> Vec<f64> {
        self.effort.checkpoint();
        let sums: Vec<Vec<f64>> =
            self.pieces.par_iter_mut().map(|piece| of(&mut **piece)).collect();
        (0..picks.len())
            .map(|at| sums.iter().map(|sums| sums[at]).sum::<f64>() / self.samples as f64)
            .collect()
    }

    /// Removes `picks` in turn, and returns the total loss.
    pub(super) fn take_back(&mut self, picks: &[u32]) -> f64 {
        let losses = self.means(picks, |piece| piece.take_back(picks));
        for (&pick, &loss) in picks.iter().zip(&losses) {
            self.is_held[pick as usize] = false;
            self.taken_back.push((self.plan[pick as usize], loss));
        }
        losses.iter().sum()
    }

    /// Removes picks until the rest cost at most `money`, or removes all picks if `money` is
    /// negative. Each round removes the excess divided by `fineness`. `scales` is empty, or has a
    /// factor for each pick's loss.
    ///
    /// A pick's loss usually rises as other picks are removed, so only the few lowest losses are
    /// recomputed.
    pub(super) fn prune(&mut self, money: f64, fineness: usize, scales: &[f64]) {
        let (knapsack, plan) = (self.knapsack, self.plan);
        let price = |pick: u32| knapsack.price(plan[pick as usize]);
        let worth = |pick: u32, loss: f64| {
            knapsack.worth(plan[pick as usize], loss) * scales.get(pick as usize).unwrap_or(&1.0)
        };
        // No plan can keep a pick that costs more than the whole budget.
        self.take_back(&Vec::from_iter(
            self.positions().filter(|&pick| price(pick) > knapsack.total),
        ));
        // The pick with the lowest loss per price comes last.
        let mut ranked: Vec<(u32, f64)> = self.positions().map(|pick| (pick, 0.0)).collect();
        let sort = |ranked: &mut [(u32, f64)]| ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut window, mut cost) = (ranked.len(), knapsack.cost(&self.held()));
        while cost > money && !ranked.is_empty() {
            let stale = ranked.len().saturating_sub(window);
            let picks: Vec<u32> = ranked[stale..].iter().map(|entry| entry.0).collect();
            let losses = self.means(&picks, |piece| piece.losses(&picks));
            let least_stale = stale.checked_sub(1).map_or(f64::INFINITY, |at| ranked[at].1);
            ranked[stale..]
                .iter_mut()
                .zip(losses)
                .for_each(|(entry, loss)| entry.1 = worth(entry.0, loss));
            // Once the window holds every pick, no loss is stale, so the loop ends.
            let is_fresh = |entry: &&(u32, f64)| stale == 0 || entry.1 <= least_stale;
            let fresh = ranked[stale..].iter().filter(is_fresh).count();
            sort(&mut ranked);
            if fresh == 0 {
                window *= 2;
                continue;
            }
            let costs_left = ranked
                .iter()
                .rev()
                .scan(cost, |left, entry| Some(std::mem::replace(left, *left - price(entry.0))));
            let excess = costs_left.take_while(|&left| left > money).count();
            let batch = excess.min(ranked.len() / 2).div_ceil(fineness).max(1);
            let dropped: Vec<u32> = ranked
                .drain(ranked.len() - batch.min(fresh)..)
                .rev()
                .map(|entry| entry.0)
                .collect();
            let given_up = self.take_back(&dropped);
            if self.can_breach {
                ranked
                    .iter_mut()
                    .for_each(|entry| entry.1 = (entry.1 - worth(entry.0, given_up)).max(0.0));
                sort(&mut ranked);
            }
            (window, cost) = (2 * (batch + 2), ranked.iter().map(|entry| price(entry.0)).sum());
        }
    }
}
