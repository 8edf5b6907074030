//! How many outbreaks score a plan.
//!
//! A pilot says how many are needed, and further stages follow until the estimates agree. Stopping as soon as a
//! standard error looks small would favour the samples that missed the rare outbreaks. So there is a floor that does
//! not depend on the outbreaks, and scoring goes on while a few outbreaks carry an estimate.

use std::ops::RangeInclusive;

use super::confidence::{Moments, Side, cost_of_margins, nearly_as_tight};
use super::draws::{Draws, Quantity, Stage};
use super::worker::{Job, Totals, Worker};
use crate::support::numbers::Sums;
use crate::support::workers::Workers;

/// Precision alone calls for no more outbreaks than fit this [cost](crate::sample::sampler::Sampler::mean_cost),
const WORK: usize = 18_000_000;
/// nor for more than this many.
const MOST_RUNS: usize = 200_000;
/// The floor is one part in this many of that ceiling, and the pilot is one part in this many of the floor.
const PARTS: usize = 8;
/// The floor is at least this, if the ceiling allows.
const FEWEST_RUNS: usize = 1024;
/// No smaller pilot says how widely outbreaks vary.
const LEAST_PILOT: usize = 32;
/// The wanted standard error of the share of the burden that the plan averts.
const SHARE_ERROR: f64 = 0.0025;
/// The certified ratio may be this much lower than it would be at the ceiling.
const SLACK: f64 = 0.013;
/// Rare outbreaks do not matter where they leave an estimate with a relative standard error under this.
pub(super) const IMMATERIAL: f64 = 1e-3;
/// While a few rare outbreaks carry an estimate whose relative standard error is over the first figure, the count
/// doubles, up to the ceiling times the second.
const GROWTH: [(f64, usize); 2] = [(0.01, 8), (IMMATERIAL, 4)];

/// As many outbreaks of this [cost](crate::sample::sampler::Sampler::mean_cost) as fit `work`, up to `most`. That is
/// at least 1,000, unless they are so large that far fewer say as much.
pub(crate) fn affordable_runs(cost: usize, work: usize, most: usize) -> usize {
    (work / cost).clamp((6 * work / cost).clamp(64, 1000), most)
}

/// All the outbreaks that scored a plan.
pub(super) struct Scored<'a> {
    pub workers: Vec<Worker<'a>>,
    pub totals: Totals,
    pub draws: Draws,
}

impl<'a> Scored<'a> {
    /// Scores the number of outbreaks that was given, or else as many as are needed. `cost` is that of one outbreak.
    pub(super) fn new(job: &'a Job<'a>, cost: impl FnOnce() -> usize) -> Self {
        let (given, width) = (job.effort.runs, job.width());
        let ceiling = given
            .unwrap_or_else(|| (affordable_runs(cost(), WORK, MOST_RUNS) / width).max(1) * width);
        let least_pilot = LEAST_PILOT.next_multiple_of(width);
        let floor = given
            .unwrap_or((ceiling / PARTS).max(FEWEST_RUNS).next_multiple_of(width).min(ceiling));
        let next_stage = |totals: &Totals, runs: usize| {
            given.unwrap_or_else(|| {
                needed(job, totals, runs, floor..=ceiling).next_multiple_of(width)
            })
        };
        let (workers, mut totals, mut runs) = (Workers::new(), Totals::new(job), 0);
        let (first, mut wanted, mut pilot) =
            ((floor / PARTS).next_multiple_of(width).max(least_pilot), floor, None);
        if 2 * first <= floor {
            totals = job.run(&workers, 0..first, floor);
            (runs, wanted) = (first, next_stage(&totals, first));
            pilot = Some((Stage::new(&totals.sums, runs, job.most_at_risk), wanted - runs));
            // A pilot's forecast is rough, so it is checked on the way.
            wanted = floor.max((wanted / 2).next_multiple_of(width));
        }
        while runs < wanted {
            totals.merge(job.run(&workers, runs..wanted, wanted));
            (runs, wanted) = (wanted, next_stage(&totals, wanted));
        }
        let draws = Draws { all: Stage::new(&totals.sums, runs, job.most_at_risk), pilot };
        Self { workers: std::mem::take(&mut *workers.all()), totals, draws }
    }
}

/// How many outbreaks are needed in all, going by the `totals` of the first `runs`.
fn needed(job: &Job<'_>, totals: &Totals, runs: usize, usual: RangeInclusive<usize>) -> usize {
    let (floor, ceiling, stage) =
        (*usual.start(), *usual.end(), Stage::new(&totals.sums, runs, job.most_at_risk));
    for (tolerance, factor) in GROWTH {
        if (floor..factor * ceiling).contains(&runs)
            && totals.rare_outbreaks(job, runs, tolerance).is_some()
        {
            return (2 * runs).min(factor * ceiling);
        }
    }
    let burden = (job.at_start + stage.moments(Quantity::AtRisk).mean()).max(f64::MIN_POSITIVE);
    // One more outbreak of the largest possible size must not move the burden by more than the wanted error.
    let for_unseen = (job.most_at_risk / (SHARE_ERROR * burden)) as usize;
    let for_share =
        (runs as f64 * (share_error(job, &stage, burden) / SHARE_ERROR).powi(2)) as usize;
    let draws = [
        (stage.moments(Quantity::Saved), Side::Lower),
        (stage.moments(Quantity::Left), Side::Upper),
    ];
    let for_certificate = match job.problem.can_do_harm() {
        true => floor,
        false => nearly_as_tight(usual, SLACK, |count| cost_of_margins(draws, count)),
    };
    match for_share.max(for_certificate).max(for_unseen).min(ceiling) {
        // A stage of a few outbreaks would let luck choose where to stop.
        count if count > runs => count.max(runs + runs / 8).min(ceiling),
        _ => runs,
    }
}

/// The standard error of the share averted, by the delta method. With no plan, it is the burden's relative error.
fn share_error(job: &Job<'_>, stage: &Stage, burden: f64) -> f64 {
    let Moments { count, sum, squares, .. } = stage.moments(match job.plan.choices.is_empty() {
        true => Quantity::AtRisk,
        false => Quantity::ShortOf(stage.moments(Quantity::Saved).mean() / burden),
    });
    Sums { sum, squares }.estimate(count).error / burden
}
