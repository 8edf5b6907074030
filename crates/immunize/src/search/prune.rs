//! Greedy in reverse: taking back the picks that are missed least for their prices. This sees
//! picks that only work together, which adding one at a time cannot.

use rayon::prelude::*;

use super::state::Search;
use super::tuning::PIECES;
use crate::Effort;
use crate::engine::interface::Residue;
use crate::problem::budget::Purse;
use crate::support::workers::split;

/// A plan that can only shrink, on samples of its own. Picks go by their positions in it.
pub(super) struct Pruner<'a> {
    purse: &'a Purse,
    effort: &'a Effort,
    plan: &'a [u32],
    pieces: Vec<Box<dyn Residue + 'a>>,
    samples: usize,
    /// Whether a loss can fall as others are taken back: around known cases, a breach makes the
    /// rest of its separator worthless.
    can_breach: bool,
    is_held: Vec<bool>,
    /// The picks taken back, in order, each with what that cost.
    pub taken_back: Vec<(u32, f64)>,
}

impl Search<'_> {
    /// Runs `task` on a pruner of `plan`, which is built from the first `count` samples or all that there are.
    pub(super) fn with_pruner<R>(
        &mut self,
        plan: &[u32],
        count: usize,
        task: impl FnOnce(Pruner<'_>) -> R,
    ) -> R {
        let count = count.min(self.engine.len());
        let memory = self.effort.memory / PIECES;
        let piece = |run| self.engine.residue(plan, run, memory);
        let pieces: Vec<_> = split(0..count, PIECES).with_max_len(1).map(piece).collect();
        let samples = pieces.iter().map(|piece| piece.samples()).sum();
        self.was_short_of_memory |= samples < count;
        task(Pruner {
            purse: self.purse,
            effort: self.effort,
            plan,
            pieces,
            samples,
            can_breach: self.problem.model.seeding.has_known_cases(),
            is_held: vec![true; plan.len()],
            taken_back: Vec::new(),
        })
    }

    /// `plan`, pruned to the budget in few rounds: each takes back half of the excess.
    pub(super) fn prune(&mut self, plan: Vec<u32>) -> Vec<u32> {
        let total = self.purse.total;
        if self.purse.cost(&plan) <= total {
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

    /// What all that was taken back has cost.
    pub(super) fn lost(&self) -> f64 {
        self.taken_back.iter().map(|(_, loss)| loss).sum()
    }

    /// Takes back every pick that is not in `plan`.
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
        of: impl Fn(&mut dyn Residue) -> Vec<f64> + Sync,
    ) -> Vec<f64> {
        self.effort.checkpoint();
        let sums: Vec<Vec<f64>> =
            self.pieces.par_iter_mut().map(|piece| of(&mut **piece)).collect();
        (0..picks.len())
            .map(|at| sums.iter().map(|sums| sums[at]).sum::<f64>() / self.samples as f64)
            .collect()
    }

    /// Takes back `picks` in turn, and returns what that cost.
    pub(super) fn take_back(&mut self, picks: &[u32]) -> f64 {
        let losses = self.means(picks, |piece| piece.take_back(picks));
        for (&pick, &loss) in picks.iter().zip(&losses) {
            self.is_held[pick as usize] = false;
            self.taken_back.push((self.plan[pick as usize], loss));
        }
        losses.iter().sum()
    }

    /// Takes picks back until the rest cost at most `money`. Below 0, that is all of them. Each round takes
    /// back one part in `fineness` of the excess. `scales` are factors on the picks' losses, or empty.
    ///
    /// A loss mostly rises as others are taken back, so only the lowest few are worked out again.
    pub(super) fn prune(&mut self, money: f64, fineness: usize, scales: &[f64]) {
        let (purse, plan) = (self.purse, self.plan);
        let price = |pick: u32| purse.price(plan[pick as usize]);
        let worth = |pick: u32, loss: f64| {
            purse.worth(plan[pick as usize], loss) * scales.get(pick as usize).unwrap_or(&1.0)
        };
        // No plan can keep a pick that costs more than the whole budget.
        self.take_back(&Vec::from_iter(self.positions().filter(|&pick| price(pick) > purse.total)));
        // The least worth comes last.
        let mut ranked: Vec<(u32, f64)> = self.positions().map(|pick| (pick, 0.0)).collect();
        let sort = |ranked: &mut [(u32, f64)]| ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut window, mut cost) = (ranked.len(), purse.cost(&self.held()));
        while cost > money && !ranked.is_empty() {
            let stale = ranked.len().saturating_sub(window);
            let picks: Vec<u32> = ranked[stale..].iter().map(|entry| entry.0).collect();
            let losses = self.means(&picks, |piece| piece.losses(&picks));
            let least_stale = stale.checked_sub(1).map_or(f64::INFINITY, |at| ranked[at].1);
            ranked[stale..]
                .iter_mut()
                .zip(losses)
                .for_each(|(entry, loss)| entry.1 = worth(entry.0, loss));
            // Once the window holds every pick, all of them count as fresh, so the loop ends.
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
