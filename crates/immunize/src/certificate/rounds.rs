//! Charging fresh outbreaks and moving the lengths, in turn.

use graphgen::seed;
use rayon::prelude::*;

use super::charges::{Charger, Picks, Tally};
use super::lengths::Lengths;
use crate::problem::budget::Purse;
use crate::sample::sampler::Sampler;
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;
/// Past this many (choice, dose) pairs, nothing is charged.
const MAX_PICKS: usize = 50_000_000;

/// A round's lengths depend only on the outbreaks of earlier rounds.
pub(super) struct Rounds<'a> {
    pub picks: Picks<'a>,
    pub lengths: Lengths<'a>,
    effort: &'a Effort,
    stream: u64,
    batch: usize,
    done: usize,
    workers: Workers<(Sampler, Charger)>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        purse: &'a Purse,
        money: f64,
        batch: usize,
        effort: &'a Effort,
        stream: u64,
    ) -> Self {
        let choices = &problem.choices;
        let doses = if choices.useful_offers > 1.0 { purse.most_picks(money) } else { 1 };
        // Where the budget pays for every offer that could matter, charging them would gain nothing.
        let most_useful = choices.options.saturating_mul(choices.most_offers() as usize).max(1);
        let is_feasible =
            doses <= most_useful && choices.count().saturating_mul(doses) <= MAX_PICKS;
        let picks = Picks { problem, doses: if is_feasible { doses as u32 } else { 0 } };
        Self {
            picks,
            lengths: Lengths::new(picks, purse, money),
            effort,
            stream,
            batch,
            done: 0,
            workers: Workers::new(),
        }
    }

    /// Moves the lengths by this round's `charges`, and goes on to the next round.
    pub(super) fn advance(&mut self, charges: &[u64], is_warming_up: bool) {
        self.lengths.update(
            charges,
            self.done,
            is_warming_up,
            seed::derive(!self.stream, self.done as u64),
        );
        self.done += 1;
    }

    /// The tally of each outbreak of this round, and each pick's charges.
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
