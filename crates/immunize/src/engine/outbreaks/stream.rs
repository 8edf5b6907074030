//! Outbreaks that are used once and dropped. They take no memory, and no luck is built on.

use std::ops::Range;

use rayon::prelude::*;

use super::marginals::{Assessor, Marginal};
use crate::engine::interface::Wanted;
use crate::problem::plan::Plan;
use crate::sample::sampler::Sampler;
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;
/// Less [work](crate::engine::interface::Engine::work) than this is not worth waking another thread for.
const SMALLEST_TASK: f64 = 30e3;

struct Worker {
    sampler: Sampler,
    assessor: Assessor,
    found: Vec<Marginal>,
}

/// Sums over some outbreaks, in utility.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Burdens {
    pub at_risk: f64,
    pub left: f64,
}

pub(crate) struct Stream<'a> {
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    /// Of one outbreak.
    work: f64,
    workers: Workers<Worker>,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, effort: &'a Effort, work: f64) -> Self {
        Self { problem, effort, work, workers: Workers::new() }
    }

    /// Runs `task` on parts of `range`, and gives the results in order.
    fn in_parts<R: Send>(
        &self,
        range: Range<usize>,
        task: impl Fn(&mut Worker, Range<usize>) -> R + Sync,
    ) -> Vec<R> {
        let new_worker = || Worker {
            sampler: Sampler::new(self.problem),
            assessor: Assessor::default(),
            found: Vec::new(),
        };
        let part = |run| {
            self.effort.checkpoint();
            self.workers.with(new_worker, |worker| task(worker, run))
        };
        let parts = ((range.len() as f64 * self.work / SMALLEST_TASK) as usize).clamp(1, TASKS);
        split(range, parts).with_max_len(1).map(part).collect()
    }

    /// For the outbreaks `range` of `stream`, each with its own draw from the fractional `plan`, visits
    /// each choice's *slope*: its loss where it is in force, and else its gain. The mean of that is the
    /// derivative of the saving by the choice's share. A count of samples that was given is gone
    /// through again and again.
    pub(crate) fn slopes(
        &self,
        plan: &Plan,
        stream: u64,
        range: Range<usize>,
        mut visit: impl FnMut(u32, f64),
    ) -> Burdens {
        let (problem, distinct) = (self.problem, self.effort.samples.unwrap_or(usize::MAX));
        let part = |Worker { sampler, assessor, found }: &mut Worker, run: Range<usize>| {
            let (mut slopes, mut at_risk, mut left) = (Vec::new(), 0, 0);
            for index in run {
                let outbreak = sampler.sample(problem, stream, index % distinct);
                at_risk += problem.weight_of(outbreak.labels);
                left +=
                    assessor.assess(problem, plan, &outbreak, Some(Wanted::GainsAndLosses), found);
                slopes.extend_from_slice(found);
            }
            (slopes, at_risk, left)
        };
        let (choices, unit) = (problem.choices.count() as u32, problem.weights.unit);
        let mut sums = Burdens::default();
        for (slopes, at_risk, left) in self.in_parts(range, part) {
            for Marginal { key, weight } in slopes {
                visit(key.checked_sub(choices).unwrap_or(key), f64::from(weight) * unit);
            }
            sums.at_risk += at_risk as f64 * unit;
            sums.left += left as f64 * unit;
        }
        sums
    }

    /// By plan: what it leaves in each of the same outbreaks.
    pub(crate) fn burdens(
        &self,
        plans: &[&[u32]],
        stream: u64,
        range: Range<usize>,
    ) -> Vec<Vec<f64>> {
        let problem = self.problem;
        let plans = Vec::from_iter(plans.iter().map(|plan| Plan::new(problem, plan)));
        let part = |Worker { sampler, assessor, found }: &mut Worker, run: Range<usize>| {
            let mut burdens = Vec::new();
            for index in run {
                let outbreak = sampler.sample(problem, stream, index);
                let left = |plan| assessor.assess(problem, plan, &outbreak, None, found);
                burdens
                    .extend(plans.iter().map(left).map(|left| left as f64 * problem.weights.unit));
            }
            burdens
        };
        let burdens = self.in_parts(range, part).concat();
        (0..plans.len())
            .map(|at| burdens.iter().skip(at).step_by(plans.len()).copied().collect())
            .collect()
    }
}
