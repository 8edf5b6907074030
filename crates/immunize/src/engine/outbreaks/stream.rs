//! Outbreaks that are used once and dropped. They take no memory, and no luck is built on.

use std::ops::Range;

use rayon::prelude::*;

use super::marginals::{Assessor, Marginal};
use crate::engine::interface::{Fresh, Wanted};
use crate::problem::plan::Plan;
use crate::sample::sampler::{Sampler, Shut};
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;
/// Less [work](crate::engine::interface::Engine::work) than this is not worth waking another thread for.
const SMALLEST_TASK: f64 = 6e3;
/// Nor is a stream until it has done this much, since that thread must first fill its own cache.
const SHORT_STREAM: f64 = 2.5e6;
/// Where some picks are sure, one outbreak in this many is drawn whole.
const WHOLE_EVERY: usize = 5;

struct Worker {
    sampler: Sampler,
    assessor: Assessor,
    found: Vec<Marginal>,
}

/// Sums over some whole outbreaks, in utility.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Burdens {
    pub count: f64,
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
            sampler: Sampler::default(),
            assessor: Assessor::default(),
            found: Vec::new(),
        };
        let part = |run| {
            self.effort.checkpoint();
            self.workers.with(new_worker, |worker| task(worker, run))
        };
        let most = if range.end as f64 * self.work < SHORT_STREAM { 1 } else { TASKS };
        let parts = ((range.len() as f64 * self.work / SMALLEST_TASK) as usize).clamp(1, most);
        split(range, parts).with_max_len(1).map(part).collect()
    }

    /// For the outbreaks `range` of `stream`, each with its own draw from the fractional `plan`, visits
    /// each choice's *slope*: its loss where it is in force, and else its gain. The mean of that is the
    /// derivative of the saving by the choice's share. A count of samples that was given is gone
    /// through again and again.
    ///
    /// What lies behind a whole pick tells only of its own slope. So most outbreaks stop at the `sure`
    /// ones, which must be whole and ascending, and their slopes in the others count for more.
    pub(crate) fn slopes(
        &self,
        plan: &Plan,
        sure: &[u32],
        stream: u64,
        range: Range<usize>,
        mut visit: impl FnMut(u32, f64),
    ) -> Burdens {
        let (problem, distinct) = (self.problem, self.effort.samples.unwrap_or(usize::MAX));
        let (choices, unit) = (problem.choices.count() as u32, problem.weights.unit);
        // An outbreak that comes round again must be the same one.
        let shut = Shut::of(problem, sure, self.work).filter(|_| self.effort.samples.is_none());
        let part = |Worker { sampler, assessor, found }: &mut Worker, run: Range<usize>| {
            let (mut slopes, mut sums) = (Vec::new(), [0; 3]);
            for index in run {
                let in_part = shut.as_ref().filter(|_| index % WHOLE_EVERY > 0);
                let outbreak = sampler.sample_without(
                    problem,
                    stream,
                    index % distinct,
                    in_part.unwrap_or(&Shut::default()),
                );
                let left =
                    assessor.assess(problem, plan, &outbreak, Some(Wanted::GainsAndLosses), found);
                if in_part.is_none() {
                    sums =
                        [sums[0] + 1, sums[1] + problem.weight_of(outbreak.labels), sums[2] + left];
                }
                slopes.extend_from_slice(found);
            }
            (slopes, sums)
        };
        let mut sums = Burdens::default();
        for (slopes, [count, at_risk, left]) in self.in_parts(range, part) {
            for Marginal { key, weight } in slopes {
                let slope = f64::from(weight) * unit;
                match key.checked_sub(choices) {
                    None => visit(key, slope),
                    Some(pick) if shut.is_some() && sure.binary_search(&pick).is_ok() => {
                        visit(pick, slope * WHOLE_EVERY as f64);
                    }
                    Some(pick) => visit(pick, slope),
                }
            }
            sums.count += count as f64;
            sums.at_risk += at_risk as f64 * unit;
            sums.left += left as f64 * unit;
        }
        sums
    }
}

impl Fresh for Stream<'_> {
    fn width(&self) -> usize {
        1
    }

    fn burdens(&self, plans: &[&[u32]], stream: u64, range: Range<usize>) -> Vec<Vec<f64>> {
        let problem = self.problem;
        let plans = Vec::from_iter(plans.iter().map(|plan| Plan::new(problem, plan)));
        // What lies behind the picks that all share matters to none.
        let is_shared = |&choice: &u32| {
            plans.iter().all(|plan| plan.dose_count(problem.choices.option_of(choice)) > 0)
        };
        let shared = plans.iter().take(1).flat_map(|plan| &plan.choices).copied().filter(is_shared);
        let shut = Shut::of(problem, &Vec::from_iter(shared), self.work).unwrap_or_default();
        let part = |Worker { sampler, assessor, found }: &mut Worker, run: Range<usize>| {
            let mut burdens = Vec::new();
            for index in run {
                let outbreak = sampler.sample_without(problem, stream, index, &shut);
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
