//! Scores a plan, and every prefix of it, on outbreaks that did not choose it.

pub(crate) mod confidence;
mod curve;
pub(crate) mod daily;
mod gains;
mod prefixes;
pub(crate) mod rivals;
pub(crate) mod scorer;
mod worker;

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use self::confidence::{LEFT_FAILURE, Moments, SAVED_FAILURE};
use self::curve::Curve;
use self::daily::{Daily, NewCases};
use self::rivals::Comparison;
use self::scorer::{Sizes, Sums, add};
use self::worker::{Job, Totals, Worker};
use crate::engine::lanes::Lanes;
use crate::problem::drawing::Drawing;
use crate::problem::plan::{Plan, covered_by};
use crate::problem::rival::Contender;
use crate::sample::sampler::Sampler;
use crate::support::numbers::estimate;
use crate::support::workers::{Workers, split};
use crate::{Effort, Error, Pick, Problem, Rival};

/// With no count given, runs are as many as fit this [cost](Sampler::mean_cost).
const DEFAULT_WORK: usize = 50_000_000;
const MOST_RUNS: usize = 400_000;
const TASKS: usize = 128;

/// As many outbreaks of this [cost](Sampler::mean_cost) as fit `work`, and at least 1,000 unless
/// they are so large that a few hundred say as much.
pub(crate) fn default_runs(cost: usize, work: usize, most: usize) -> usize {
    (work / cost).clamp((10 * work / cost).clamp(200, 1000), most) / 100 * 100
}

/// What a plan achieves, in utility. A burden includes the initially infected.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The expected burden with no plan.
    pub burden_before: f64,
    /// The standard error of `burden_before`.
    pub before_stderr: f64,
    /// The expected burden with the plan.
    pub burden_after: f64,
    /// The standard error of `burden_after`.
    pub after_stderr: f64,
    /// `burden_before` less `burden_after`.
    pub saved: f64,
    /// The standard error of `saved`, from paired runs.
    pub saved_stderr: f64,
    /// A lower bound on the true saving, with 97.5% confidence.
    pub saved_at_least: f64,
    /// The number of outbreaks behind these figures.
    pub runs: usize,
    /// `(saved, standard error)` for the first 0, 1, … picks. Where a pick
    /// [can do harm](crate::Setting::can_do_harm), those between the ends rest on fewer outbreaks,
    /// and past 64 picks some are interpolated.
    pub saved_by_budget: Vec<(f64, f64)>,
    /// Each node's chance of counting as infected with no plan.
    pub risk_before: Vec<f64>,
    /// The same with the plan.
    pub risk_after: Vec<f64>,
    /// Each number of infected nodes that occurred, ascending, with its chance without the plan
    /// and with it.
    pub sizes: Vec<(usize, [f64; 2])>,
    /// In the layered model, where nodes stay infectious or contacts have times: step 0 and each step at which the mean
    /// number ever infected rose, with that mean without the plan and with it. Otherwise empty.
    pub ever_infected: Vec<(u32, [f64; 2])>,
    /// For a [disease](crate::Disease): each day on which any outbreak had a new case. Otherwise empty.
    pub new_cases: Vec<NewCases>,
    /// For one on a log with no cycle: the share of outbreaks in which someone was still latent or
    /// infectious when the log ended, without the plan and with it.
    pub still_running: [f64; 2],
    /// Whether it is proved that no plan of any size saves more.
    pub is_sealed: bool,
    /// One for each rival, if the plan was [compared](Problem::compare) with any.
    pub comparisons: Vec<Comparison>,
    /// An upper bound on the burden with the plan, less that of the initially infected.
    pub(crate) left_at_most: f64,
}

impl Problem<'_> {
    /// Checks that `plan` is allowed in this setting. [`Problem::score`] does this too.
    ///
    /// # Errors
    /// Names the first pick at fault.
    pub fn check_plan(&self, plan: &[Pick]) -> Result<(), Error> {
        self.choices_of(plan).map(drop)
    }

    /// Scores `plan` on fresh outbreaks, each run with and without it.
    ///
    /// # Errors
    /// If a pick is not allowed in this setting, `effort` is out of range, or spells transmit
    /// [too often](Error::TooManyTries).
    pub fn score(&self, plan: &[Pick], effort: &Effort) -> Result<Score, Error> {
        self.compare(plan, &[], effort)
    }

    /// Scores `plan`, and each of `rivals` on the same outbreaks.
    ///
    /// # Errors
    /// As [`Problem::score`] and [`Problem::check_rival`].
    pub fn compare(
        &self,
        plan: &[Pick],
        rivals: &[Rival],
        effort: &Effort,
    ) -> Result<Score, Error> {
        effort.check()?;
        let plan = Plan::new(self, &self.choices_of(plan)?);
        let contenders = rivals.iter().map(|rival| Contender::new(self, rival));
        let contenders = contenders.collect::<Result<Vec<_>, _>>()?;
        let others = Vec::from_iter(contenders.iter().filter(|rival| !rival.is(&plan)));
        let mut covered = covered_by(self, &plan.choices);
        others.iter().for_each(|rival| rival.cover(&mut covered));
        let cost = LazyCell::new(|| Sampler::mean_cost(self, effort.stream("size")));
        let runs = effort.runs.unwrap_or_else(|| default_runs(*cost, DEFAULT_WORK, MOST_RUNS));
        let job = Job {
            problem: self,
            effort,
            plan: &plan,
            rivals: &others,
            lanes: Lanes::if_quicker(self, effort, || *cost as f64),
            covered,
            stream: effort.stream("score"),
        };
        let (workers, done) = (Workers::new(), AtomicUsize::new(0));
        let task = |run: Range<usize>| {
            let length = run.len();
            let totals = workers.with(|| Worker::new(&job), |worker| worker.score(run));
            effort.report("scoring", done.fetch_add(length, Ordering::Relaxed) + length, runs);
            totals
        };
        let parts: Vec<Totals> = match &job.lanes {
            Some(lanes) => lanes.split(0..runs, TASKS).with_max_len(1).map(task).collect(),
            None => split(0..runs, TASKS).with_max_len(1).map(task).collect(),
        };
        let mut totals = Totals::new(&job);
        parts.into_iter().for_each(|part| totals.merge(part));
        self.require_whole_outbreaks()?;

        let mut score = self.summed_up(&job, &workers.all(), &totals.sums, runs);
        let mut paired = totals.paired.into_iter();
        let comparison = |rival: &Contender<'_>| match rival.is(&plan) {
            true => Comparison::of_itself(rival.mean_doses(), score.saved, score.saved_stderr),
            false => paired.next().expect("each was run").comparison(runs, rival.mean_doses()),
        };
        score.comparisons = contenders.iter().map(comparison).collect();
        Ok(score)
    }

    fn summed_up(&self, job: &Job<'_>, workers: &[Worker<'_>], sums: &Sums, runs: usize) -> Score {
        let plan = job.plan;
        let (n, picks) = (self.graph.node_count(), plan.choices.len());
        let count = runs as f64;
        let (mut saved, mut saved_by_budget) = ([0.0; 2], vec![(0.0, 0.0)]);
        for &rise in &sums.rises {
            add(&mut saved, rise);
            saved_by_budget.push(estimate(saved, count));
        }
        let can_do_harm = self.setting.can_do_harm();
        if can_do_harm {
            saved_by_budget = prefixes::saved(job, runs, saved_by_budget[picks]);
        }
        let risk = |columns: usize| {
            let infections = |node: usize| {
                workers.iter().flat_map(|w| &w.scorer.infections[node][..columns]).sum::<i32>()
            };
            let mut risk: Vec<f64> =
                (0..n).map(|node| f64::from(infections(node)) / count).collect();
            self.counted_at_start().iter().for_each(|&node| risk[node as usize] = 1.0);
            risk
        };
        let mut sizes = Sizes::default();
        for worker in workers {
            for (size, [before, after]) in worker.scorer.sizes.0.iter().enumerate() {
                let sums = sizes.of(size);
                *sums = [sums[0] + before, sums[1] + after];
            }
        }
        let at_start: f64 =
            self.counted_at_start().iter().map(|&node| self.setting.utility.get(node)).sum();
        let (before, after) = (estimate(sums.before, count), estimate(sums.after, count));
        let range = self.graph.nodes().map(|node| self.setting.utility.get(node)).sum();
        let moments = |[sum, squares]: [f64; 2]| Moments { count, sum, squares, range };
        let daily = || workers.iter().map(|worker| &worker.daily);
        Score {
            comparisons: Vec::new(),
            burden_before: at_start + before.0,
            before_stderr: before.1,
            burden_after: at_start + after.0,
            after_stderr: after.1,
            saved: saved_by_budget[picks].0,
            saved_stderr: saved_by_budget[picks].1,
            saved_at_least: match can_do_harm {
                // A saving may then be under 0, which the bounds do not allow for.
                true => {
                    moments(sums.before).mean_at_least(SAVED_FAILURE / 2.0)
                        - moments(sums.after).mean_at_most(SAVED_FAILURE / 2.0)
                }
                false => moments(saved).mean_at_least(SAVED_FAILURE),
            },
            left_at_most: moments(sums.after).mean_at_most(LEFT_FAILURE),
            new_cases: Daily::new_cases(daily(), runs),
            still_running: Daily::still_running(daily(), runs),
            is_sealed: self.is_sealed_by(&plan.choices),
            runs,
            saved_by_budget,
            risk_before: risk(2),
            risk_after: risk(1),
            ever_infected: match self.drawing {
                Drawing::Events(_) => Curve::means(
                    workers.iter().map(|worker| &worker.scorer.curve),
                    self.setting.infected.len(),
                    count,
                ),
                _ => Vec::new(),
            },
            sizes: (0..)
                .zip(sizes.0)
                .filter(|(_, runs)| *runs != [0; 2])
                .map(|(size, runs)| (size, runs.map(|runs| f64::from(runs) / count)))
                .collect(),
        }
    }
}
