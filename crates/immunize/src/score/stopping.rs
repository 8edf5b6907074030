//! Decides how many outbreaks are used to score a plan, by sequential sampling.
//!
//! A pilot sample estimates how many outbreaks are needed, and further stages follow until the
//! estimate stops growing. Stopping as soon as a standard error looks small would favour the
//! samples that missed the rare outbreaks. So there is a minimum count that does not depend on the
//! outbreaks, and scoring continues while a few outbreaks dominate an estimate.

use std::ops::RangeInclusive;

use super::confidence::{Moments, Side, cost_of_margins, nearly_as_tight};
use super::draws::{Draws, Quantity, Stage};
use super::worker::{Job, Totals, Worker};
use crate::support::numbers::Sums;
use crate::support::workers::Workers;

/// The outbreaks take at most this much [work](crate::sample::sampler::Sampler::mean_cost), unless
/// rare outbreaks call for more. This limit sets the *cap*, which is the usual largest number of
/// outbreaks.
const WORK: usize = 18_000_000;
/// The largest value of the cap on the number of outbreaks, however cheap they are.
const MOST_RUNS: usize = 200_000;
/// The ratio of the cap on the number of outbreaks to their minimum count, and of the minimum count
/// to the pilot sample.
const PARTS: usize = 8;
/// The least value of the minimum count of outbreaks, unless the cap on their number is lower.
const FEWEST_RUNS: usize = 1024;
/// A pilot sample with fewer outbreaks than this cannot show how much outbreaks vary.
const LEAST_PILOT: usize = 32;
/// The target standard error of the share of the burden that the plan averts.
const SHARE_ERROR: f64 = 0.0025;
/// The loss in the certified ratio that is accepted to save time, compared with scoring on the
/// largest number of outbreaks.
const SLACK: f64 = 0.013;
/// Rare outbreaks are ignored if the estimate's relative standard error is below this.
pub(super) const IMMATERIAL: f64 = 1e-3;
/// Each entry is a relative standard error and a multiple of the cap on the number of outbreaks.
/// While a few rare outbreaks dominate an estimate with a larger error, the count doubles, up to
/// that multiple.
const GROWTH: [(f64, usize); 2] = [(0.01, 8), (IMMATERIAL, 4)];

/// Returns how many outbreaks of this [cost](crate::sample::sampler::Sampler::mean_cost) fit in
/// `work`, up to `most`. The result is at least 1,000, unless outbreaks are so large that far fewer
/// are enough.
pub(crate) fn affordable_runs(cost: usize, work: usize, most: usize) -> usize {
    (work / cost).clamp((6 * work / cost).clamp(64, 1000), most)
}

/// The results of all the outbreaks that scored a plan.
pub(super) struct Scored<'a> {
    pub workers: Vec<Worker<'a>>,
    pub totals: Totals,
    pub draws: Draws,
}

impl<'a> Scored<'a> {
    /// Scores the number of outbreaks that the caller fixed, or otherwise as many as are needed.
    /// `cost` gives the work of one outbreak.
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
            // The pilot's forecast is rough, so it is checked again half-way.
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

/// Estimates the total number of outbreaks that are needed, from the `totals` of the first `runs`.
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
    // One more outbreak of the largest possible size must not change the burden by more than the
    // target error.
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
        // Each stage adds at least an eighth, because very short stages would let chance decide
        // where to stop.
        count if count > runs => count.max(runs + runs / 8).min(ceiling),
        _ => runs,
    }
}

/// Returns the standard error of the share averted, by the delta method. With no plan, it returns
/// the burden's relative standard error.
fn share_error(job: &Job<'_>, stage: &Stage, burden: f64) -> f64 {
    let Moments { count, sum, squares, .. } = stage.moments(match job.plan.choices.is_empty() {
        true => Quantity::AtRisk,
        false => Quantity::ShortOf(stage.moments(Quantity::Saved).mean() / burden),
    });
    Sums { sum, squares }.estimate(count).error / burden
}
