//! Rough estimates from a few outbreaks: what each pick adds to the picks before it, which nodes
//! are at risk, and how early they are infected.

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::prefixes;
use super::scorer::{PlanSums, Scorer};
use crate::problem::plan::Plan;
use crate::sample::cases::CaseSimulator;
use crate::sample::sampler::Sampler;
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

/// The rough gains are only reported beside the plan, so they use at most about this much
/// [work](crate::sample::outbreak::Outbreak::work).
const WORK: usize = 1_500_000;
/// Sampling continues until the total work is this many times that of the largest outbreak, because
/// outbreaks that die out say little.
const FEWEST: usize = 5;
const TASKS: usize = 8;
/// This many outbreaks are used if each prefix of the plan needs its own replay.
const REPLAYED: usize = 200;
/// The range of the number of outbreaks that are used to estimate when nodes are infected.
const TIMED: Range<u64> = 24..2500;

impl Problem<'_> {
    /// Returns, for each node, the share of `count` outbreaks in which it is infected under
    /// `choices`.
    pub(crate) fn rough_risks(&self, choices: &[u32], count: usize, effort: &Effort) -> Vec<f64> {
        let (plan, mut sums) = (Plan::new(self, choices), PlanSums::new(choices.len()));
        let (mut sampler, mut scorer) =
            (Sampler::default(), Scorer::with_risks(self.graph.node_count()));
        for index in 0..count {
            effort.checkpoint();
            scorer.run(
                self,
                &plan,
                &sampler.sample(self, effort.stream("risks"), index),
                &mut sums,
            );
        }
        let risk = |(node, &[with, _]): (u32, &[i32; 2])| match self.model.seeding.is_case(node) {
            true => 1.0,
            false => f64::from(with) / count as f64,
        };
        (0..).zip(&scorer.infections).map(risk).collect()
    }

    /// Returns each node's probability of being infected before a vaccine can protect it. The list
    /// is empty if that cannot happen.
    pub(crate) fn too_late(&self, effort: &Effort) -> Vec<f64> {
        let first_covered = self.model.protection.first_covered_step();
        match self.model.can_be_too_late() {
            true => self.chances_of_catching_before(first_covered, effort.stream("too late")),
            false => Vec::new(),
        }
    }

    /// Returns each node's probability, with no plan, of being infected too early for a dose that
    /// protects from `step` on.
    pub(crate) fn chances_of_catching_before(&self, step: i64, stream: u64) -> Vec<f64> {
        let (mut simulator, mut counts) =
            (CaseSimulator::default(), vec![0u32; self.graph.node_count()]);
        let (mut runs, mut work) = (0, 0);
        while runs < TIMED.start || (runs < TIMED.end && 2 * work < WORK) {
            simulator.replay(self, seed::derive(stream, runs), |_, _| false);
            simulator.caught_before(step).for_each(|node| counts[node as usize] += 1);
            (runs, work) = (runs + 1, work + simulator.size);
        }
        counts.into_iter().map(|count| f64::from(count) / runs as f64).collect()
    }

    pub(crate) fn rough_gains(&self, choices: &[u32], effort: &Effort) -> Vec<f64> {
        let (plan, stream) = (Plan::new(self, choices), effort.stream("choose"));
        if self.model.rollout.doses_per_day.is_some() && !choices.is_empty() {
            let saved = prefixes::replayed(self, &plan, effort, stream, REPLAYED);
            return saved.windows(2).map(|pair| pair[1].value - pair[0].value).collect();
        }
        let (workers, mut sums) = (Workers::new(), PlanSums::new(choices.len()));
        let task = |run: Range<usize>| {
            let new_worker = || (Sampler::default(), Scorer::default());
            workers.with(new_worker, |(sampler, scorer)| {
                let (mut sums, mut work, mut largest) = (PlanSums::new(choices.len()), 0, 0);
                for index in run {
                    effort.checkpoint();
                    let outbreak = sampler.sample(self, stream, index);
                    scorer.run(self, &plan, &outbreak, &mut sums);
                    let own = outbreak.work() + self.model.seeding.case_count();
                    (work, largest) = (work + own, largest.max(own));
                }
                (sums, work, largest)
            })
        };
        let (mut count, mut work, mut largest) = (0, 0, 0);
        while count == 0 || (effort.samples.is_none() && work < WORK.max(FEWEST * largest)) {
            let more = effort.samples.unwrap_or((count / 2).max(TASKS));
            for part in split(count..count + more, TASKS).map(task).collect::<Vec<_>>() {
                (work, largest) = (work + part.1, largest.max(part.2));
                sums.merge(part.0);
            }
            count += more;
        }
        sums.rises.iter().map(|rise| rise.sum / count as f64).collect()
    }
}
