//! One thread's part of the scoring: its scratch space, and the integer counts that can be added in
//! any order.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use graphgen::seed;
use rayon::prelude::*;

use super::daily::Daily;
use super::rivals::{Paired, Trial, difference};
use super::scorer::{PlanSums, Scorer};
use super::tails::Tail;
use crate::engine::bit_parallel::BitParallel;
use crate::engine::interface::Fresh;
use crate::problem::dosing::Dosing;
use crate::problem::plan::Plan;
use crate::problem::rival::Contender;
use crate::sample::cases::CaseSimulator;
use crate::sample::sampler::Sampler;
use crate::support::bitset::BitSet;
use crate::support::numbers::{BeforeAfter, Estimate, Sums};
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

/// A plan and its rivals, prepared for scoring.
pub(super) struct Job<'a> {
    pub problem: &'a Problem<'a>,
    pub effort: &'a Effort,
    pub plan: &'a Plan,
    pub rivals: &'a [&'a Contender<'a>],
    pub lanes: Option<BitParallel<'a>>,
    /// The elements that the plan or a rival could remove.
    pub covered: BitSet,
    pub stream: u64,
    /// The total utility of the nodes that an outbreak could reach, not counting the known cases.
    pub most_at_risk: f64,
    /// The part of the burden that is the same in every outbreak, which comes from the known cases
    /// and the recovered.
    pub at_start: f64,
}

impl<'a> Job<'a> {
    /// Returns the number of outbreaks that are simulated together. A range of outbreaks must start
    /// at a multiple of this.
    pub(super) fn width(&self) -> usize {
        self.lanes.as_ref().map_or(1, Fresh::width)
    }

    /// Scores the range `outbreaks`, out of about `planned` in all. Adds to the counts of the
    /// `workers`, and returns the sums.
    pub(super) fn run(
        &'a self,
        workers: &Workers<Worker<'a>>,
        outbreaks: Range<usize>,
        planned: usize,
    ) -> Totals {
        const TASKS: usize = 64;
        let done = AtomicUsize::new(outbreaks.start);
        let task = |run: Range<usize>| {
            let length = run.len();
            let totals = workers.with(|| Worker::new(self), |worker| worker.score(run));
            self.effort.report(
                "scoring",
                done.fetch_add(length, Ordering::Relaxed) + length,
                planned,
            );
            totals
        };
        let parts: Vec<Totals> = match &self.lanes {
            Some(lanes) => lanes.split(outbreaks, TASKS).with_max_len(1).map(task).collect(),
            None => split(outbreaks, TASKS).with_max_len(1).map(task).collect(),
        };
        let mut totals = Totals::new(self);
        parts.into_iter().for_each(|part| totals.merge(part));
        totals
    }
}

/// Sums over some outbreaks, for the plan and for each rival.
pub(super) struct Totals {
    pub sums: PlanSums,
    pub paired: Vec<Paired>,
    /// The moments of the burden without the plan, of the burden with it, and of the saving.
    tails: [Tail; 3],
    /// The inverse of the largest possible burden.
    scale: f64,
}

impl Totals {
    pub(super) fn new(job: &Job<'_>) -> Self {
        Self {
            sums: PlanSums::new(job.plan.choices.len()),
            paired: vec![Paired::default(); job.rivals.len()],
            tails: Default::default(),
            scale: job.most_at_risk.max(1e-300).recip(),
        }
    }

    /// Counts one outbreak's `burdens` without and with the plan, and the burden that each rival
    /// leaves.
    #[inline]
    fn count(&mut self, burdens: BeforeAfter<f64>, left: impl Iterator<Item = f64>) {
        let BeforeAfter { before, after } = burdens;
        let values = [before, after, difference(before, after)];
        self.tails.iter_mut().zip(values).for_each(|(tail, value)| tail.add(value * self.scale));
        self.paired
            .iter_mut()
            .zip(left)
            .for_each(|(own, left)| own.count(burdens, left, self.scale));
    }

    pub(super) fn merge(&mut self, part: Self) {
        self.sums.merge(part.sums);
        self.paired.iter_mut().zip(part.paired).for_each(|(own, more)| own.merge(more));
        self.tails.iter_mut().zip(part.tails).for_each(|(own, more)| own.merge(more));
    }

    /// Returns the smallest number of outbreaks that dominate a burden or the saving, if that
    /// number is too small. An estimate is ignored if its standard error is below `tolerance` times
    /// its value.
    pub(super) fn rare_outbreaks(
        &self,
        job: &Job<'_>,
        runs: usize,
        tolerance: f64,
    ) -> Option<usize> {
        let BeforeAfter { before, after } = self.sums.burdens;
        let sums = [(before, job.at_start), (after, job.at_start), (self.sums.saved(), 0.0)];
        let rare = |(tail, (sums, at_start)): (&Tail, (Sums, f64))| {
            let Estimate { value, error } = sums.estimate(runs as f64);
            tail.rare_events().filter(|_| error > tolerance * (at_start + value).abs())
        };
        self.tails.iter().zip(sums).filter_map(rare).min()
    }
}

pub(super) struct Worker<'a> {
    job: &'a Job<'a>,
    sampler: Sampler,
    pub scorer: Scorer,
    pub daily: Daily,
    trials: Vec<Trial<'a>>,
    /// The scorer for the rivals, which does not count the nodes' risks.
    spare: Scorer,
    /// The elements through which nodes were infected in the last replay with no plan.
    met: Vec<u32>,
    dosing: Dosing,
    /// For each node, how often it was incubating at the start, and how often it was infected
    /// before any dose could protect it. The list is empty if neither can happen.
    pub beyond_help: Vec<[u32; 2]>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(job: &'a Job<'a>) -> Self {
        Self {
            job,
            sampler: Sampler::for_scoring(job.problem, &job.covered),
            scorer: Scorer::with_risks(job.problem.graph.node_count()),
            daily: Daily::default(),
            trials: job.rivals.iter().map(|rival| Trial::new(rival)).collect(),
            spare: Scorer::default(),
            met: Vec::new(),
            dosing: Dosing::default(),
            beyond_help: match job.problem.model.can_be_too_late() {
                true => vec![[0; 2]; job.problem.graph.node_count()],
                false => Vec::new(),
            },
        }
    }

    pub(super) fn score(&mut self, outbreaks: Range<usize>) -> Totals {
        let (job, mut totals) = (self.job, Totals::new(self.job));
        let Some(lanes) = &job.lanes else {
            for index in outbreaks {
                job.effort.checkpoint();
                self.score_one(index, &mut totals);
            }
            return totals;
        };
        let Scorer { infections, sizes, .. } = &mut self.scorer;
        lanes.score(job.plan, job.rivals, job.stream, outbreaks, infections, |outcome, left| {
            sizes.count(outcome.sizes.map(|size| size + job.problem.model.seeding.case_count()));
            let burdens = totals.sums.count(outcome.burden, &outcome.savings);
            totals.count(burdens, left.iter().copied());
        });
        totals
    }

    fn score_one(&mut self, index: usize, totals: &mut Totals) {
        let Self { job, sampler, scorer, daily, trials, spare, met, dosing, beyond_help } = self;
        let &Job { problem, plan, stream, .. } = *job;
        let (picks, days) = (plan.choices.len(), problem.model.dynamics.days());
        // An outbreak's graph scores every prefix at once. But the graph has no times, and is not
        // valid in every model.
        let by_graph = days.is_none() || (picks > 0 && !problem.model.needs_replays());
        if by_graph {
            let outbreak = sampler.sample(problem, stream, index);
            let burdens = scorer.run(problem, plan, &outbreak, &mut totals.sums);
            let left = trials.iter_mut().map(|trial| trial.on_graph(spare, &outbreak));
            totals.count(burdens, left.map(|left| left.unwrap_or(burdens.before)));
        }
        let Some(days) = days else { return };
        let (simulator, seed) = (&mut *sampler.simulator, seed::derive(stream, index as u64));
        if !by_graph {
            simulator.replay(problem, seed, |_, _| false);
            met.clear();
            met.extend(simulator.elements(problem).filter(|_| !trials.is_empty()));
        }
        if !beyond_help.is_empty() {
            simulator.incubating().iter().for_each(|case| beyond_help[case.node as usize][0] += 1);
            let too_soon = simulator.caught_before(problem.model.protection.first_covered_step());
            too_soon.for_each(|node| beyond_help[node as usize][1] += 1);
        }
        dosing.give(problem, &plan.choices, seed);
        let covers = |element| plan.covers(problem, dosing.offered, element, seed);
        let is_changed = picks > 0 && simulator.elements(problem).any(covers);
        let mut count = |simulator: &CaseSimulator, sides| {
            daily.count(days, simulator, sides);
            if by_graph { 0.0 } else { scorer.count_run(problem, simulator, sides) }
        };
        let before = count(simulator, [true, !is_changed]);
        let mut after = before;
        if is_changed {
            simulator
                .replay(problem, seed, |node, step| dosing.is_in_time(node, step) && covers(node));
            after = count(simulator, [false, true]);
        }
        if !by_graph {
            totals.sums.count_whole_plan(BeforeAfter { before, after });
            let left =
                trials.iter_mut().map(|trial| trial.on_replay(problem, simulator, met, seed));
            totals.count(BeforeAfter { before, after }, left.map(|left| left.unwrap_or(before)));
        }
    }
}
