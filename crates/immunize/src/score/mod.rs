//! Scores a plan, and every prefix of it, by Monte Carlo simulation on outbreaks that were not used
//! to choose it. Each outbreak is simulated with and without the plan on common random numbers. In
//! most models, one traversal of an outbreak scores all prefixes.

pub(crate) mod confidence;
mod curve;
pub(crate) mod daily;
pub(crate) mod draws;
mod gains;
pub(crate) mod lists;
mod prefixes;
pub(crate) mod rivals;
pub(crate) mod scorer;
pub(crate) mod stopping;
mod tails;
mod worker;

use std::cell::LazyCell;

use self::confidence::{SAVED_FAILURE, Side};
use self::curve::Curve;
use self::daily::{Daily, NewCases};
use self::draws::{Draws, Quantity};
use self::rivals::Comparison;
use self::scorer::Sizes;
use self::stopping::{IMMATERIAL, Scored};
use self::worker::Job;
use crate::engine::bit_parallel::BitParallel;
use crate::problem::plan::{Plan, covered_by};
use crate::problem::rival::Contender;
use crate::sample::sampler::Sampler;
use crate::support::numbers::{BeforeAfter, Estimate, Sums};
use crate::{Effort, Error, Pick, Problem, Rival};

/// The estimated effect of a plan. Burdens and savings are in units of utility, and a burden
/// includes the known cases and the recovered.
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
    /// The expected burden that the plan averts, which is `burden_before` minus `burden_after`.
    pub saved: f64,
    /// The standard error of `saved`, from outbreaks that are paired with and without the plan.
    pub saved_stderr: f64,
    /// A lower bound on the true expected saving, with 97.5% confidence.
    pub saved_at_least: f64,
    /// The number of simulated outbreaks behind these estimates.
    pub runs: usize,
    /// About how many outbreaks dominate a burden or the saving, if very few do. The standard
    /// errors may then be too small, and more outbreaks help. [`Score::saved_at_least`] is valid
    /// regardless.
    pub rare_outbreaks: Option<usize>,
    /// The saving and its standard error for the plan's first 0, 1, 2, … picks. If a pick [can do
    /// harm](crate::Setting::can_do_harm), or doses are given day by day, the entries between the
    /// ends rest on fewer outbreaks. In that case, a plan of over 64 picks also has some entries
    /// interpolated.
    pub saved_by_budget: Vec<(f64, f64)>,
    /// Each node's probability of counting as infected with no plan.
    pub risk_before: Vec<f64>,
    /// Each node's probability of counting as infected with the plan.
    pub risk_after: Vec<f64>,
    /// Each node's probability of [incubating](crate::History) at the start. The list is empty
    /// unless the vaccine has a delay, or a case was infectious before the start.
    pub risk_incubating: Vec<f64>,
    /// Each node's probability of being infected before even a dose at the start could protect it.
    /// The list is empty whenever `risk_incubating` is.
    pub risk_too_late: Vec<f64>,
    /// The distribution of outbreak sizes. Each entry is a number of infected nodes, in ascending
    /// order, with its probability without the plan and with it.
    pub sizes: Vec<(usize, [f64; 2])>,
    /// The mean number of nodes ever infected, without the plan and with it, at step 0 and at each
    /// step where it rose. The list is empty unless the model is layered, and nodes stay infectious
    /// or contacts have times.
    pub ever_infected: Vec<(u32, [f64; 2])>,
    /// The new cases on each day on which any outbreak had one. The list is empty unless the
    /// setting has a [disease](crate::Disease).
    pub new_cases: Vec<NewCases>,
    /// The share of outbreaks in which someone was still latent or infectious when the log ended,
    /// without the plan and with it. It applies only to a disease on a log with no cycle.
    pub still_running: [f64; 2],
    /// Whether it is proved that no plan of any size saves more.
    pub is_sealed: bool,
    /// The result of each rival that the plan was [compared](Problem::compare) with, in the order
    /// given.
    pub comparisons: Vec<Comparison>,
    /// The sums over the outbreaks that the certified ratio needs.
    pub(crate) draws: Draws,
}

impl Problem<'_> {
    /// Checks that `plan` is allowed in this setting. [`Problem::score`] also does this.
    ///
    /// # Errors
    /// Returns an error that names the first pick at fault.
    pub fn check_plan(&self, plan: &[Pick]) -> Result<(), Error> {
        self.choices_of(plan).map(drop)
    }

    /// Scores `plan` on new outbreaks, each of which is simulated with and without the plan.
    ///
    /// # Errors
    /// Returns an error if a pick is not allowed in this setting, `effort` is out of range, or
    /// spells transmit [too often](Error::TooManyTries).
    pub fn score(&self, plan: &[Pick], effort: &Effort) -> Result<Score, Error> {
        self.compare(plan, &[], effort)
    }

    /// Scores `plan` and each of `rivals` on the same outbreaks.
    ///
    /// # Errors
    /// Returns the same errors as [`Problem::score`] and [`Problem::check_rival`].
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
        // An outbreak that reaches a node draws a random number for each repeated offer to that
        // node.
        let repeats = plan.choices.len() - self.choices.held_by(&plan.choices).count();
        // Every outbreak also draws a random number for each offer of a rollout.
        let offers = if self.model.rollout.has_order() { plan.choices.len() } else { 0 };
        // If no single graph describes an outbreak, it is simulated twice: with the plan and
        // without it.
        let replays = if self.model.needs_replays() { 2 } else { 1 };
        let job = Job {
            problem: self,
            effort,
            plan: &plan,
            rivals: &others,
            // The bit-parallel engine applies every pick of a plan, so it cannot hold reserves
            // back.
            lanes: BitParallel::if_quicker(self, effort, || *cost as f64)
                .filter(|_| self.model.rollout.pass_on.is_none()),
            covered,
            stream: effort.stream("score"),
            at_start: self.model.always_counted().map(|node| self.model.utility.get(node)).sum(),
            most_at_risk: self.most_weight_at_risk() as f64 * self.weights.unit,
        };
        let run = || Scored::new(&job, || repeats.max(offers).max(*cost * replays));
        let scored =
            effort.logged("scoring", run, |own| Some(format!("{} outbreaks", own.draws.all.runs)));
        self.require_whole_outbreaks()?;

        let (mut score, runs) = (self.summed_up(&job, &scored), scored.draws.all.runs);
        score.rare_outbreaks = scored.totals.rare_outbreaks(&job, runs, IMMATERIAL);
        let mut paired = scored.totals.paired.iter();
        let comparison = |rival: &Contender<'_>| match rival.is(&plan) {
            true => Comparison::of_itself(rival.mean_doses(), score.saved, score.saved_stderr),
            false => paired.next().expect("each was run").comparison(runs, rival.mean_doses()),
        };
        score.comparisons = contenders.iter().map(comparison).collect();
        Ok(score)
    }

    fn summed_up(&self, job: &Job<'_>, scored: &Scored<'_>) -> Score {
        let (plan, workers, sums, draws) =
            (job.plan, &scored.workers, &scored.totals.sums, scored.draws);
        let runs = draws.all.runs;
        let (n, picks) = (self.graph.node_count(), plan.choices.len());
        let count = runs as f64;
        let (mut saved, mut saved_by_budget) = (Sums::default(), vec![Estimate::default()]);
        for &rise in &sums.rises {
            saved += rise;
            saved_by_budget.push(saved.estimate(count));
        }
        let can_do_harm = self.can_do_harm();
        if self.model.needs_replays() {
            saved_by_budget = prefixes::saved(job, runs, saved_by_budget[picks]);
        }

        let risk = |columns: usize| {
            let infections = |node: usize| {
                workers.iter().flat_map(|w| &w.scorer.infections[node][..columns]).sum::<i32>()
            };
            let mut risk: Vec<f64> =
                (0..n).map(|node| f64::from(infections(node)) / count).collect();
            self.model.always_counted().for_each(|node| risk[node as usize] = 1.0);
            risk
        };
        let beyond_help = |column: usize| {
            let times =
                |node: usize| workers.iter().map(|w| w.beyond_help[node][column]).sum::<u32>();
            (0..workers[0].beyond_help.len()).map(|node| f64::from(times(node)) / count).collect()
        };
        let mut sizes = Sizes::default();
        for worker in workers {
            for (size, [before, after]) in worker.scorer.sizes.0.iter().enumerate() {
                let sums = sizes.of(size);
                *sums = [sums[0] + before, sums[1] + after];
            }
        }
        let at_start = job.at_start;
        let BeforeAfter { before, after } = sums.burdens;
        let (mean_before, mean_after) = (before.estimate(count), after.estimate(count));
        let daily = || workers.iter().map(|worker| &worker.daily);
        Score {
            comparisons: Vec::new(),
            rare_outbreaks: None,
            burden_before: at_start + mean_before.value,
            before_stderr: mean_before.error,
            burden_after: at_start + mean_after.value,
            after_stderr: mean_after.error,
            saved: saved_by_budget[picks].value,
            saved_stderr: saved_by_budget[picks].error,
            saved_at_least: match can_do_harm {
                // A saving can be negative in this model, and the bounds assume that it is not. So
                // the two burdens are bounded separately.
                true => {
                    draws.bound(Quantity::AtRisk, Side::Lower, SAVED_FAILURE / 2.0)
                        - draws.bound(Quantity::Left, Side::Upper, SAVED_FAILURE / 2.0)
                }
                false => draws.bound(Quantity::Saved, Side::Lower, SAVED_FAILURE),
            },
            draws,
            new_cases: Daily::new_cases(daily(), runs),
            still_running: Daily::still_running(daily(), runs),
            is_sealed: self.is_sealed_by(&plan.choices),
            runs,
            saved_by_budget: saved_by_budget.iter().map(|own| (own.value, own.error)).collect(),
            risk_before: risk(2),
            risk_after: risk(1),
            risk_incubating: beyond_help(0),
            risk_too_late: beyond_help(1),
            ever_infected: match self.drawing.gives_steps() {
                true => {
                    Curve::means(workers.iter().map(|worker| &worker.scorer.curve), self, count)
                }
                false => Vec::new(),
            },
            sizes: (self.model.seeding.recovered.len()..)
                .zip(sizes.0)
                .filter(|(_, runs)| *runs != [0; 2])
                .map(|(size, runs)| (size, runs.map(|runs| f64::from(runs) / count)))
                .collect(),
        }
    }
}
