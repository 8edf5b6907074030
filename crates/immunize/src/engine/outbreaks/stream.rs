//! Simulates outbreaks that are used once and not stored, to estimate gradients and to compare
//! plans. They take no memory, and the search cannot overfit to them. Each outbreak takes time
//! almost linear in its size.

use std::ops::Range;

use rayon::prelude::*;

use super::marginals::{Marginal, MarginalFinder};
use crate::engine::interface::{Fresh, Wanted};
use crate::problem::plan::Plan;
use crate::sample::sampler::{Sampler, SkippedNodes};
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;
/// A task with less [work](crate::engine::interface::Engine::work) than this is not worth waking
/// another thread for.
const SMALLEST_TASK: f64 = 6e3;
/// A stream stays on one thread until it has done this much work, because another thread would
/// first have to fill its own cache.
const SHORT_STREAM: f64 = 2.5e6;
/// If some picks are certain to stay in the plan, only one outbreak in this many is followed past
/// them.
const WHOLE_EVERY: usize = 5;

struct Worker {
    sampler: Sampler,
    finder: MarginalFinder,
    found: Vec<Marginal>,
}

/// Sums of utility over the outbreaks that were simulated in full.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Burdens {
    pub count: f64,
    pub at_risk: f64,
    pub left: f64,
}

pub(crate) struct Stream<'a> {
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    /// The work of one outbreak.
    work: f64,
    workers: Workers<Worker>,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, effort: &'a Effort, work: f64) -> Self {
        Self { problem, effort, work, workers: Workers::new() }
    }

    /// Runs `task` on parts of `range`, and returns the results in order.
    fn in_parts<R: Send>(
        &self,
        range: Range<usize>,
        task: impl Fn(&mut Worker, Range<usize>) -> R + Sync,
    ) -> Vec<R> {
        let new_worker = || Worker {
            sampler: Sampler::default(),
            finder: MarginalFinder::default(),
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

    /// Estimates the gradient of the saving at the fractional `plan`, on the outbreaks in `range`
    /// of `stream`. Each outbreak draws an ordinary plan from the fractional one. `visit` then gets
    /// each choice's loss if it was drawn, and otherwise its gain. The mean of those values is the
    /// derivative with respect to the choice's probability. If the caller fixed the number of
    /// samples, those samples are reused in a cycle.
    ///
    /// The picks in `sure` must have probability 1, and be in ascending order. Following an
    /// outbreak past such a pick is needed only for that pick's own derivative. So most outbreaks
    /// stop at the sure picks, and the few that continue are weighted more in those picks'
    /// derivatives.
    pub(crate) fn derivatives(
        &self,
        plan: &Plan,
        sure: &[u32],
        stream: u64,
        range: Range<usize>,
        mut visit: impl FnMut(u32, f64),
    ) -> Burdens {
        let (problem, distinct) = (self.problem, self.effort.samples.unwrap_or(usize::MAX));
        let (choices, unit) = (problem.choices.count() as u32, problem.weights.unit);
        // The shortcut is off if samples are reused, because a reused outbreak must be the same
        // each time.
        let shut =
            SkippedNodes::of(problem, sure, self.work).filter(|_| self.effort.samples.is_none());
        let part = |Worker { sampler, finder, found }: &mut Worker, run: Range<usize>| {
            let (mut derivatives, mut sums) = (Vec::new(), [0; 3]);
            for index in run {
                let in_part = shut.as_ref().filter(|_| index % WHOLE_EVERY > 0);
                let outbreak = sampler.sample_without(
                    problem,
                    stream,
                    index % distinct,
                    in_part.unwrap_or(&SkippedNodes::default()),
                );
                let left =
                    finder.assess(problem, plan, &outbreak, Some(Wanted::GainsAndLosses), found);
                if in_part.is_none() {
                    sums =
                        [sums[0] + 1, sums[1] + problem.weight_of(outbreak.labels), sums[2] + left];
                }
                derivatives.extend_from_slice(found);
            }
            (derivatives, sums)
        };
        let mut sums = Burdens::default();
        for (derivatives, [count, at_risk, left]) in self.in_parts(range, part) {
            for Marginal { key, weight } in derivatives {
                let derivative = f64::from(weight) * unit;
                match key.checked_sub(choices) {
                    None => visit(key, derivative),
                    Some(pick) if shut.is_some() && sure.binary_search(&pick).is_ok() => {
                        visit(pick, derivative * WHOLE_EVERY as f64);
                    }
                    Some(pick) => visit(pick, derivative),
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
        // The part of an outbreak beyond a pick that every plan holds affects none of the plans.
        let is_shared = |&choice: &u32| {
            plans.iter().all(|plan| plan.dose_count(problem.choices.option_of(choice)) > 0)
        };
        let shared = plans.iter().take(1).flat_map(|plan| &plan.choices).copied().filter(is_shared);
        let shut =
            SkippedNodes::of(problem, &Vec::from_iter(shared), self.work).unwrap_or_default();
        let part = |Worker { sampler, finder, found }: &mut Worker, run: Range<usize>| {
            let mut burdens = Vec::new();
            for index in run {
                let outbreak = sampler.sample_without(problem, stream, index, &shut);
                let left = |plan| finder.assess(problem, plan, &outbreak, None, found);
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
