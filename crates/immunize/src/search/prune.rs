//! Greedy in reverse: taking back the picks that are missed least for their prices. This sees
//! picks that only work together, which adding one at a time cannot.

use rayon::prelude::*;

use super::state::Search;
use crate::Effort;
use crate::engine::interface::Residue;
use crate::problem::budget::Purse;
use crate::support::workers::split;

/// Samples are split into this many pieces, the same at any thread count.
const PIECES: usize = 8;
/// A pass of less [work](Residue::work) is not worth sharing with another thread.
const SMALLEST_PASS: usize = 4_000;
/// A pruning decides what a cycle keeps, so it looks at this many times the usual samples.
pub(super) const LOOKS: usize = 2;

/// A plan that can only shrink, on samples of its own. Picks go by their positions in it.
pub(super) struct Pruner<'a> {
    purse: &'a Purse,
    effort: &'a Effort,
    plan: &'a [u32],
    pieces: Vec<Box<dyn Residue + 'a>>,
    samples: usize,
    /// The work of the last pass for losses.
    last_pass: usize,
    /// Whether a loss can fall as others are taken back: around known cases, a breach makes the
    /// rest of its fence worthless.
    has_fences: bool,
    is_held: Vec<bool>,
    /// The picks taken back, in order, each with what that cost.
    pub taken_back: Vec<(u32, f64)>,
}

/// How to prune.
#[derive(Clone, Copy)]
pub(super) struct Manner<'s> {
    /// Each round takes back at most one part in this many of the excess.
    pub fineness: usize,
    /// By pick: a factor on its loss. Empty for none.
    pub scales: &'s [f64],
    /// See [`Residue::losses`].
    pub crowding: f64,
}

impl Manner<'_> {
    pub(super) fn plain(fineness: usize) -> Self {
        Self { fineness, scales: &[], crowding: 0.0 }
    }
}

impl Search<'_> {
    /// Runs `task` on a pruner of `plan` over this `share` of the samples, and counts the work that
    /// it reports.
    pub(super) fn with_pruner<R>(
        &mut self,
        plan: &[u32],
        share: f64,
        task: impl FnOnce(Pruner<'_>) -> (R, usize),
    ) -> R {
        self.look(LOOKS);
        let count = (self.engine.len() as f64 * share).ceil() as usize;
        let memory = self.effort.memory / PIECES;
        let piece = |run| self.engine.residue(plan, run, memory);
        let pieces: Vec<_> = split(0..count, PIECES).with_max_len(1).map(piece).collect();
        let samples = pieces.iter().map(|piece| piece.samples()).sum();
        self.was_short_of_memory |= samples < count;
        let (result, work) = task(Pruner {
            purse: self.purse,
            effort: self.effort,
            plan,
            pieces,
            samples,
            last_pass: (count as f64 * self.engine.work()) as usize,
            has_fences: self.problem.model.seeding.has_known_cases(),
            is_held: vec![true; plan.len()],
            taken_back: Vec::new(),
        });
        self.work += work as f64;
        result
    }

    /// `plan`, pruned to the budget.
    pub(super) fn prune(&mut self, plan: Vec<u32>, fineness: usize) -> Vec<u32> {
        let total = self.purse.total;
        if self.purse.cost(&plan) <= total {
            return plan;
        }
        self.with_pruner(&plan, 1.0, |mut pruner| {
            pruner.prune(total, Manner::plain(fineness));
            (pruner.held(), pruner.work())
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

    pub(super) fn work(&self) -> usize {
        self.pieces.iter().map(|piece| piece.work()).sum()
    }

    fn means(
        &mut self,
        picks: &[u32],
        of: impl Fn(&mut dyn Residue) -> Vec<f64> + Sync,
    ) -> Vec<f64> {
        self.effort.checkpoint();
        let together = if self.last_pass < SMALLEST_PASS { PIECES } else { 1 };
        let sums: Vec<Vec<f64>> = self
            .pieces
            .par_iter_mut()
            .with_min_len(together)
            .map(|piece| of(&mut **piece))
            .collect();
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

    /// Takes picks back until the rest cost at most `money`. Below 0, that is all of them.
    ///
    /// A loss mostly rises as others are taken back, so only the lowest few are worked out again.
    pub(super) fn prune(&mut self, money: f64, Manner { fineness, scales, crowding }: Manner<'_>) {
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
            let before = self.work();
            let losses = self.means(&picks, |piece| piece.losses(&picks, crowding));
            self.last_pass = self.work() - before;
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
            if self.has_fences {
                ranked
                    .iter_mut()
                    .for_each(|entry| entry.1 = (entry.1 - worth(entry.0, given_up)).max(0.0));
                sort(&mut ranked);
            }
            (window, cost) = (2 * (batch + 2), ranked.iter().map(|entry| price(entry.0)).sum());
        }
    }
}
