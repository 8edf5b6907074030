//! The engine that *replays* outbreaks, which means simulating each plan from the start on common
//! random numbers. It stores nothing, and is correct even if a pick can cause infections. A plan's
//! saving takes one simulation per sample, but so does every single gain or loss.

#[cfg(test)]
mod reference;

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::interface::{Engine, MarginalValues, Residual, Wanted};
use crate::problem::choices::Dose;
use crate::problem::plan::Plan;
use crate::problem::views::Replayed;
use crate::sample::cases::CaseSimulator;
use crate::sample::outbreak::OVERHEAD;
use crate::support::numbers::Sums;
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;
/// Simulating a case or a transmission attempt takes about as long as visiting this many arcs.
const WORK_OF_AN_ATTEMPT: usize = 3;

pub(crate) struct Replays<'a> {
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    stream: u64,
    /// Each sample's burden with no plan.
    at_risk: Vec<f64>,
    /// The work of replaying every sample once.
    work_of_replays: f64,
    /// The work of replaying each sample once for each of its cases, as finding the gains does.
    work_of_gains: f64,
    workers: Workers<CaseSimulator>,
}

impl<'a> Replays<'a> {
    pub(crate) fn new(Replayed(problem): Replayed<'a>, effort: &'a Effort) -> Self {
        let (at_risk, workers) = (Vec::new(), Workers::new());
        Self {
            problem,
            effort,
            stream: 0,
            at_risk,
            work_of_replays: 0.0,
            work_of_gains: 0.0,
            workers,
        }
    }

    /// Returns the mean work, per sample, of finding one plan's saving.
    pub(crate) fn work_of_a_replay(&self) -> f64 {
        self.work_of_replays / self.len() as f64
    }

    /// Runs `task` on the seeds of each piece of the samples in `range`, and returns its results.
    fn pieces<R: Send>(
        &self,
        range: Range<usize>,
        task: impl Fn(&mut CaseSimulator, &mut dyn Iterator<Item = u64>) -> R + Sync,
    ) -> Vec<R> {
        let piece = |run: Range<usize>| {
            let seeds = run.map(|index| seed::derive(self.stream, index as u64));
            let mut seeds = seeds.inspect(|_| self.effort.checkpoint());
            self.workers.with(CaseSimulator::default, |simulator| task(simulator, &mut seeds))
        };
        split(range, TASKS).map(piece).collect()
    }

    /// Returns each sample's burden under the picks of `plan` whose positions are `held`.
    fn burdens(
        &self,
        plan: &Plan,
        held: impl Fn(u32) -> bool + Sync,
        range: Range<usize>,
    ) -> Vec<f64> {
        let burden = |simulator: &mut CaseSimulator, seed| {
            self.burden(simulator, seed, plan, &held, |_| false)
        };
        self.pieces(range, |simulator, seeds| {
            Vec::from_iter(seeds.map(|seed| burden(simulator, seed)))
        })
        .concat()
    }

    fn burden(
        &self,
        simulator: &mut CaseSimulator,
        seed: u64,
        plan: &Plan,
        held: impl Fn(u32) -> bool,
        also_covers: impl Fn(u32) -> bool,
    ) -> f64 {
        simulator.replay(self.problem, seed, |element, _| {
            let mut covers = also_covers(element);
            plan.for_each_remover(self.problem, element, seed, |position| covers |= held(position));
            covers
        });
        simulator.burden(self.problem)
    }

    /// Adds one sample's gain for each option to `sums`, followed by its loss for each position in
    /// `losses`. Returns the sample's burden.
    fn assess(
        &self,
        simulator: &mut CaseSimulator,
        seed: u64,
        plan: &Plan,
        losses: &[usize],
        sums: &mut [Sums],
    ) -> f64 {
        let (problem, choices) = (self.problem, &self.problem.choices);
        let mut add = |key: usize, value: f64| sums[key].add(value);
        let (burden, mut met) =
            (self.burden(simulator, seed, plan, |_| true, |_| false), Vec::new());
        for element in simulator.elements(problem) {
            choices.for_each_option(element, |option, _| met.push(option));
        }
        for option in choices.union(&[], met) {
            let Some(number) = plan.next_dose(problem, option) else { continue };
            let covers = |element| {
                let mut covers = false;
                choices.for_each_option(element, |own, place| {
                    covers |= own == option
                        && !problem
                            .removing_steps(Dose { option, place, number }, element, seed)
                            .is_empty();
                });
                covers
            };
            add(option as usize, burden - self.burden(simulator, seed, plan, |_| true, covers));
        }
        for &position in losses {
            let without =
                self.burden(simulator, seed, plan, |own| own as usize != position, |_| false);
            add(choices.options + position, without - burden);
        }
        burden
    }
}

impl Engine for Replays<'_> {
    fn restart(&mut self, stream: u64) {
        (self.stream, self.work_of_replays, self.work_of_gains) = (stream, 0.0, 0.0);
        self.at_risk.clear();
    }

    fn draw(&mut self, count: usize, _memory: usize) -> bool {
        let run = |simulator: &mut CaseSimulator, seed| {
            simulator.replay(self.problem, seed, |_, _| false);
            (
                simulator.burden(self.problem),
                OVERHEAD + WORK_OF_AN_ATTEMPT * simulator.size,
                simulator.new_cases().len(),
            )
        };
        let drawn = self.pieces(self.len()..count, |simulator, seeds| {
            Vec::from_iter(seeds.map(|seed| run(simulator, seed)))
        });
        for (burden, work, cases) in drawn.into_iter().flatten() {
            self.at_risk.push(burden);
            self.work_of_replays += work as f64;
            self.work_of_gains += work as f64 * (1 + cases) as f64;
        }
        true
    }

    fn len(&self) -> usize {
        self.at_risk.len()
    }

    fn work(&self) -> f64 {
        self.work_of_gains / self.len() as f64
    }

    fn sizes(&self) -> Vec<f64> {
        self.at_risk.clone()
    }

    fn marginal_values(&mut self, choices: &[u32], wanted: Wanted) -> MarginalValues {
        let (problem, plan) = (self.problem, Plan::new(self.problem, choices));
        let is_wanted = |&position: &usize| {
            wanted == Wanted::GainsAndLosses && plan.is_last_dose(problem, position)
        };
        let (losses, options) =
            (Vec::from_iter((0..choices.len()).filter(is_wanted)), problem.choices.options);
        let pieces = self.pieces(0..self.len(), |simulator, seeds| {
            let mut sums = vec![Sums::default(); options + choices.len()];
            (
                seeds
                    .map(|seed| self.assess(simulator, seed, &plan, &losses, &mut sums))
                    .sum::<f64>(),
                sums,
            )
        });
        let estimate = |key: usize| {
            pieces.iter().map(|piece| piece.1[key]).sum::<Sums>().estimate(self.len().max(2) as f64)
        };
        let gains = (0..options).map(|option| (option as u32, estimate(option)));
        MarginalValues {
            burden: pieces.iter().map(|piece| piece.0).sum::<f64>() / self.len() as f64,
            gains: gains.filter(|(_, gain)| gain.value > 0.0).collect(),
            losses: losses
                .iter()
                .map(|&position| (position, estimate(options + position)))
                .collect(),
        }
    }

    fn savings(&self, plans: &[&[u32]], range: Range<usize>) -> Vec<Vec<f64>> {
        let savings = |choices: &&[u32]| {
            let burdens = self.burdens(&Plan::new(self.problem, choices), |_| true, range.clone());
            self.at_risk[range.clone()]
                .iter()
                .zip(burdens)
                .map(|(at_risk, left)| at_risk - left)
                .collect()
        };
        plans.iter().map(savings).collect()
    }

    fn residual(
        &self,
        plan: &[u32],
        range: Range<usize>,
        _memory: usize,
    ) -> Box<dyn Residual + '_> {
        let (is_held, plan) = (vec![true; plan.len()], Plan::new(self.problem, plan));
        let burden = self.burdens(&plan, |_| true, range.clone()).iter().sum();
        Box::new(Shrinking { replays: self, plan, range, is_held, burden, passes: 0 })
    }
}

/// This engine's residual graph. Nothing can be precomputed, so each loss replays the samples.
#[derive(Clone)]
struct Shrinking<'a> {
    replays: &'a Replays<'a>,
    plan: Plan,
    range: Range<usize>,
    is_held: Vec<bool>,
    burden: f64,
    passes: usize,
}

impl Shrinking<'_> {
    fn loss(&mut self, pick: u32) -> f64 {
        self.passes += 1;
        let held = |position: u32| position != pick && self.is_held[position as usize];
        self.replays.burdens(&self.plan, held, self.range.clone()).iter().sum::<f64>() - self.burden
    }
}

impl Residual for Shrinking<'_> {
    fn samples(&self) -> usize {
        self.range.len()
    }

    fn losses(&mut self, picks: &[u32]) -> Vec<f64> {
        picks.iter().map(|&pick| self.loss(pick)).collect()
    }

    fn take_back(&mut self, picks: &[u32]) -> Vec<f64> {
        let take_back = |&pick: &u32| {
            let loss = self.loss(pick);
            (self.is_held[pick as usize], self.burden) = (false, self.burden + loss);
            loss
        };
        picks.iter().map(take_back).collect()
    }

    fn work(&self) -> usize {
        self.passes * self.samples() * self.replays.work_of_a_replay() as usize
    }

    fn fork(&self) -> Box<dyn Residual + '_> {
        Box::new(self.clone())
    }
}
