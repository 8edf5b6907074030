//! One thread's share of scoring: its scratch, and the counts that add up in any order.

use std::ops::Range;

use graphgen::seed;

use super::daily::Daily;
use super::rivals::{Paired, Trial};
use super::scorer::{Scorer, Sums};
use crate::engine::lanes::Lanes;
use crate::problem::plan::Plan;
use crate::problem::rival::Contender;
use crate::sample::course::Course;
use crate::sample::sampler::Sampler;
use crate::support::bitset::BitSet;
use crate::{Effort, Problem};

/// What is scored.
pub(super) struct Job<'a> {
    pub problem: &'a Problem<'a>,
    pub effort: &'a Effort,
    pub plan: &'a Plan,
    pub rivals: &'a [&'a Contender<'a>],
    pub lanes: Option<Lanes<'a>>,
    /// The elements that the plan or a rival could remove.
    pub covered: BitSet,
    pub stream: u64,
}

/// Sums over some outbreaks, for the plan and for each rival.
pub(super) struct Totals {
    pub sums: Sums,
    pub paired: Vec<Paired>,
}

impl Totals {
    pub(super) fn new(job: &Job<'_>) -> Self {
        let paired = vec![Paired::default(); job.rivals.len()];
        Self { sums: Sums::new(job.plan.choices.len()), paired }
    }

    pub(super) fn merge(&mut self, part: Self) {
        self.sums.merge(part.sums);
        self.paired.iter_mut().zip(part.paired).for_each(|(own, more)| own.merge(more));
    }
}

pub(super) struct Worker<'a> {
    job: &'a Job<'a>,
    sampler: Sampler,
    pub scorer: Scorer,
    pub daily: Daily,
    trials: Vec<Trial<'a>>,
    /// For the rivals, whose risks are not counted.
    spare: Scorer,
    /// What the cases of the last replay with no plan were caught through.
    met: Vec<u32>,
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
            sizes.count(outcome.sizes.map(|size| size + job.problem.setting.infected.len()));
            let burdens = [totals.sums.count(outcome.burden, &outcome.savings), outcome.burden];
            totals.paired.iter_mut().zip(left).for_each(|(own, &left)| own.count(burdens, left));
        });
        totals
    }

    fn score_one(&mut self, index: usize, Totals { sums, paired }: &mut Totals) {
        let Self { job, sampler, scorer, daily, trials, spare, met } = self;
        let &Job { problem, plan, stream, .. } = *job;
        let (picks, disease) = (plan.choices.len(), problem.setting.disease.as_ref());
        // A graph scores every prefix at once. But it has no times, and is wrong where picks can do harm.
        let by_graph = disease.is_none() || (picks > 0 && !problem.setting.can_do_harm());
        if by_graph {
            let outbreak = sampler.sample(problem, stream, index);
            let burdens = scorer.run(problem, plan, &outbreak, sums);
            for (trial, paired) in trials.iter_mut().zip(paired.iter_mut()) {
                paired.count(burdens, trial.on_graph(spare, &outbreak).unwrap_or(burdens[0]));
            }
        }
        let Some(disease) = disease else { return };
        let (course, seed) = (&mut *sampler.course, seed::derive(stream, index as u64));
        if !by_graph {
            course.replay(problem, seed, |_| false);
            met.clear();
            met.extend(course.elements(problem).filter(|_| !trials.is_empty()));
        }
        let covers = |element| plan.covers(problem, picks, element, seed);
        let is_changed = picks > 0 && course.elements(problem).any(covers);
        let mut count = |course: &Course, sides| {
            daily.count(disease, course, sides);
            if by_graph { 0.0 } else { scorer.count_run(problem, course, sides) }
        };
        let before = count(course, [true, !is_changed]);
        let mut after = before;
        if is_changed {
            course.replay(problem, seed, covers);
            after = count(course, [false, true]);
        }
        if !by_graph {
            sums.count_whole_plan(before, after);
            for (trial, paired) in trials.iter_mut().zip(paired) {
                paired.count(
                    [before, after],
                    trial.on_replay(problem, course, met, seed).unwrap_or(before),
                );
            }
        }
    }
}
