//! The engine that simulates each plan afresh, on the same coins. It stores nothing, and assumes nothing
//! of what a pick does. Savings are cheap, but each gain or loss takes a replay of its own.

#[cfg(test)]
mod recount;

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::interface::{Engine, Margins, Residue, Wanted};
use crate::problem::choices::Dose;
use crate::problem::plan::Plan;
use crate::problem::views::Replayed;
use crate::sample::course::Course;
use crate::sample::outbreak::OVERHEAD;
use crate::support::numbers::Sums;
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;
/// A case or a try takes about this many arcs' time.
const WORK_OF_A_TRY: usize = 3;

pub(crate) struct Replays<'a> {
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    stream: u64,
    /// By sample: its burden with no plan.
    at_risk: Vec<f64>,
    /// The work of replaying every sample once,
    work_of_replays: f64,
    /// and of replaying each sample once more for each of its cases.
    work_of_gains: f64,
    workers: Workers<Course>,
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

    /// What finding one plan's saving costs for a sample, on average.
    pub(crate) fn work_of_a_replay(&self) -> f64 {
        self.work_of_replays / self.len() as f64
    }

    /// What `task` makes of each piece of the samples `range`, given their seeds.
    fn pieces<R: Send>(
        &self,
        range: Range<usize>,
        task: impl Fn(&mut Course, &mut dyn Iterator<Item = u64>) -> R + Sync,
    ) -> Vec<R> {
        let piece = |run: Range<usize>| {
            let seeds = run.map(|index| seed::derive(self.stream, index as u64));
            let mut seeds = seeds.inspect(|_| self.effort.checkpoint());
            self.workers.with(Course::default, |course| task(course, &mut seeds))
        };
        split(range, TASKS).map(piece).collect()
    }

    /// By sample, while the picks of `plan` at the positions that are `held` are in force.
    fn burdens(
        &self,
        plan: &Plan,
        held: impl Fn(u32) -> bool + Sync,
        range: Range<usize>,
    ) -> Vec<f64> {
        let burden = |course: &mut Course, seed| self.burden(course, seed, plan, &held, |_| false);
        self.pieces(range, |course, seeds| Vec::from_iter(seeds.map(|seed| burden(course, seed))))
            .concat()
    }

    fn burden(
        &self,
        course: &mut Course,
        seed: u64,
        plan: &Plan,
        held: impl Fn(u32) -> bool,
        also_covers: impl Fn(u32) -> bool,
    ) -> f64 {
        course.replay(self.problem, seed, |element, _| {
            let mut covers = also_covers(element);
            plan.for_each_remover(self.problem, element, seed, |position| covers |= held(position));
            covers
        });
        course.burden(self.problem)
    }

    /// Adds one sample's gains, by option, and then its `losses`, to `sums`. Returns its burden.
    fn assess(
        &self,
        course: &mut Course,
        seed: u64,
        plan: &Plan,
        losses: &[usize],
        sums: &mut [Sums],
    ) -> f64 {
        let (problem, choices) = (self.problem, &self.problem.choices);
        let mut add = |key: usize, value: f64| sums[key].add(value);
        let (burden, mut met) = (self.burden(course, seed, plan, |_| true, |_| false), Vec::new());
        for element in course.elements(problem) {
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
            add(option as usize, burden - self.burden(course, seed, plan, |_| true, covers));
        }
        for &position in losses {
            let without =
                self.burden(course, seed, plan, |own| own as usize != position, |_| false);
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
        let run = |course: &mut Course, seed| {
            course.replay(self.problem, seed, |_, _| false);
            (
                course.burden(self.problem),
                OVERHEAD + WORK_OF_A_TRY * course.size,
                course.new_cases().len(),
            )
        };
        let drawn = self.pieces(self.len()..count, |course, seeds| {
            Vec::from_iter(seeds.map(|seed| run(course, seed)))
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

    fn margins(&mut self, choices: &[u32], wanted: Wanted) -> Margins {
        let (problem, plan) = (self.problem, Plan::new(self.problem, choices));
        let is_wanted = |&position: &usize| {
            wanted == Wanted::GainsAndLosses && plan.is_last_dose(problem, position)
        };
        let (losses, options) =
            (Vec::from_iter((0..choices.len()).filter(is_wanted)), problem.choices.options);
        let pieces = self.pieces(0..self.len(), |course, seeds| {
            let mut sums = vec![Sums::default(); options + choices.len()];
            (
                seeds.map(|seed| self.assess(course, seed, &plan, &losses, &mut sums)).sum::<f64>(),
                sums,
            )
        });
        let estimate = |key: usize| {
            pieces.iter().map(|piece| piece.1[key]).sum::<Sums>().estimate(self.len().max(2) as f64)
        };
        let gains = (0..options).map(|option| (option as u32, estimate(option)));
        Margins {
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

    fn residue(&self, plan: &[u32], range: Range<usize>, _memory: usize) -> Box<dyn Residue + '_> {
        let (is_held, plan) = (vec![true; plan.len()], Plan::new(self.problem, plan));
        let burden = self.burdens(&plan, |_| true, range.clone()).iter().sum();
        Box::new(Shrinking { replays: self, plan, range, is_held, burden, passes: 0 })
    }
}

/// Nothing can be cut down, so each loss replays the samples.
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

impl Residue for Shrinking<'_> {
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

    fn fork(&self) -> Box<dyn Residue + '_> {
        Box::new(self.clone())
    }
}
