//! Alternates between charging a round of new outbreaks and updating the picks' lengths.

use graphgen::seed;
use rayon::prelude::*;

use super::charges::{Charger, PickIndex, Tally};
use super::lengths::PickLengths;
use crate::problem::budget::Knapsack;
use crate::sample::sampler::Sampler;
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;
/// With more (choice, offer) pairs than this, nothing is charged and the bound is trivial.
const MAX_PICKS: usize = 50_000_000;

/// The state of the rounds. A round's lengths depend only on the outbreaks of earlier rounds, which
/// keeps the bound valid.
pub(super) struct Rounds<'a> {
    pub picks: PickIndex<'a>,
    pub lengths: PickLengths<'a>,
    effort: &'a Effort,
    stream: u64,
    batch: usize,
    done: usize,
    workers: Workers<(Sampler, Charger)>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        knapsack: &'a Knapsack,
        money: f64,
        batch: usize,
        effort: &'a Effort,
        stream: u64,
    ) -> Self {
        let choices = &problem.choices;
        let doses = if choices.useful_offers > 1.0 { knapsack.most_picks(money) } else { 1 };
        // If the budget pays for every offer that could matter, charging the offers cannot lower
        // the bound.
        let most_useful = choices.options.saturating_mul(choices.most_offers() as usize).max(1);
        let is_feasible =
            doses <= most_useful && choices.count().saturating_mul(doses) <= MAX_PICKS;
        let picks = PickIndex { problem, doses: if is_feasible { doses as u32 } else { 0 } };
        Self {
            picks,
            lengths: PickLengths::new(picks, knapsack, money),
            effort,
            stream,
            batch,
            done: 0,
            workers: Workers::new(),
        }
    }

    /// Updates the lengths from this round's `charges`, and moves on to the next round.
    pub(super) fn advance(&mut self, charges: &[u64], is_warming_up: bool) {
        self.lengths.update(
            charges,
            self.done,
            is_warming_up,
            seed::derive(!self.stream, self.done as u64),
        );
        self.done += 1;
    }

    /// Draws this round's outbreaks. Returns the tally of each outbreak, and each pick's total
    /// charge.
    pub(super) fn charge(&self) -> (Vec<Tally>, Vec<u64>) {
        let (picks, first) = (self.picks, self.done * self.batch);
        let new_worker = || (Sampler::default(), Charger::new(picks.count()));
        let task = |run: std::ops::Range<usize>| -> Vec<Tally> {
            self.workers.with(new_worker, |(sampler, charger)| {
                let charge = |index| {
                    self.effort.checkpoint();
                    charger.charge(
                        picks,
                        &self.lengths.rounded,
                        &sampler.sample(picks.problem, self.stream, index),
                    )
                };
                run.map(charge).collect()
            })
        };
        let tallies = split(first..first + self.batch, TASKS).with_max_len(1).map(task);
        let tallies = tallies.collect::<Vec<_>>().into_iter().flatten().collect();
        let mut charges = vec![0; picks.count()];
        for (_, charger) in self.workers.all().iter_mut() {
            charges
                .iter_mut()
                .zip(&mut charger.charges)
                .for_each(|(sum, part)| *sum += std::mem::take(part));
        }
        (tallies, charges)
    }
}
