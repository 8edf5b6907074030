//! How many outbreaks to store.
//!
//! Noise matters only where it could put a choice on the wrong side of the line between picked
//! and passed over. The *shortfall* is what knowing every value exactly would be expected to
//! add. A pool grows until that is within the wanted share of the burden at risk.

use super::SampleLimit;
use super::fence::{BY_LUCK, LARGE_OUTBREAK, variation};
use crate::Effort;
use crate::gains::pool::{Pool, Total};

const DEFAULT_PRECISION: f64 = 0.002;
/// Fewer outbreaks than this say too little about their own noise.
const MIN_SAMPLES: f64 = 512.0;
/// A pass over this much [work](crate::sample::outbreak::Outbreak::work) takes a millisecond or two, so
/// there is no point in a smaller pool.
const MIN_WORK: f64 = 250e3;
/// Unless a precision is asked for, a pool stops at this many outbreaks or this much work,
/// whichever is more.
const QUICK_SAMPLES: f64 = 2500.0;
const QUICK_WORK: f64 = 800e3;
/// By default no pool passes this much work, unless that leaves too few outbreaks.
const MAX_QUICK_WORK: f64 = 40e6;
const FEWEST_SAMPLES: f64 = 24.0;
const MAX_SAMPLES: f64 = 1e6;
/// A pool grows past the quick ceiling if the shortfall is over this share of what its plan saves.
const NOISY: f64 = 0.03;

/// Drawing an outbreak visits every known case, however little comes of it.
fn affordable(pool: &Pool<'_>, work: f64, per_outbreak: usize) -> f64 {
    (work / (per_outbreak + pool.problem.setting.infected.len()) as f64)
        .clamp(FEWEST_SAMPLES, MAX_SAMPLES)
}

fn most_by_default(pool: &Pool<'_>) -> f64 {
    affordable(pool, MAX_QUICK_WORK, pool.work_per_pass() / pool.len())
}

/// Whether `plan` saves little of large outbreaks, and that in the rare ones that it stops.
pub(super) fn saves_by_luck(pool: &Pool<'_>, plan: &[u32]) -> bool {
    pool.work_per_pass() > pool.len() * LARGE_OUTBREAK
        && 5 * (pool.at_risk() - pool.burden_under(plan)) < pool.at_risk()
        && variation(&pool.savings_under(plan, 0..pool.len())) > BY_LUCK
}

/// The size that `pool` should grow to, if its plan saves little and that by rare luck. A share of
/// the whole burden is then too coarse a precision.
pub(super) fn size_for_noise(pool: &Pool<'_>, contest: &Contest) -> Option<usize> {
    let saved = pool.at_risk() - pool.burden();
    // The shortfall knows only of choices that had some luck, and so misses much of it here.
    let is_by_luck = saves_by_luck(pool, &pool.plan().choices);
    let excess =
        (contest.shortfall() / (NOISY * saved as f64)).max(if is_by_luck { 2.0 } else { 0.0 });
    let most_growth = (MAX_QUICK_WORK / pool.work_per_pass() as f64).clamp(2.5, 6.0);
    let size = (pool.len() as f64 * excess.powi(2).min(most_growth))
        .min(2.5 * most_by_default(pool)) as usize;
    (excess > 1.0 && 4 * size > 5 * pool.len()).then_some(size)
}

/// The picks' marginal values, and those of the best choices passed over.
#[derive(Default)]
pub(super) struct Contest {
    pub picked: Vec<Total>,
    pub passed_over: Vec<Total>,
}

impl Contest {
    fn shortfall(&self) -> f64 {
        if self.picked.is_empty() || self.passed_over.is_empty() {
            return 0.0;
        }
        // The line runs where as many values lie above it as there are picks.
        let mut values: Vec<f64> =
            self.picked.iter().chain(&self.passed_over).map(|total| total.value).collect();
        values.sort_by(|a, b| b.total_cmp(a));
        let line = values[self.picked.len() - 1].midpoint(values[self.picked.len()]);
        let expected_excess = |total: &Total| {
            // E[max(0, Z − z)] for a standard normal Z, to within 0.005.
            let z = (total.value - line).abs() / total.error;
            if z < 4.0 { total.error * 0.4 * (-1.25 * z - 0.33 * z * z).exp() } else { 0.0 }
        };
        self.picked.iter().chain(&self.passed_over).map(expected_excess).sum()
    }
}

/// Grows `pool` until the contest that `measure` reads from it is settled. `share` is the part
/// of the effort that this pool gets.
pub(super) fn grow(
    pool: &mut Pool<'_>,
    effort: &Effort,
    share: f64,
    measure: impl Fn(&Pool<'_>) -> Contest,
) -> SampleLimit {
    let memory = (effort.memory as f64 * share) as usize;
    let given = effort.samples.map(|samples| samples as f64 * share);
    let first = MIN_SAMPLES.min(affordable(pool, MAX_QUICK_WORK, pool.problem.graph.node_count()));
    let mut count = given.unwrap_or(first * share).ceil() as usize;
    loop {
        if !pool.grow(count, memory, |done| effort.report("sampling", done, count)) {
            return SampleLimit::Memory;
        }
        if given.is_some() {
            return SampleLimit::Fixed;
        }
        if pool.at_risk() == 0 && pool.problem.most_weight_at_risk() == 0 {
            return SampleLimit::Precision;
        }
        let per_work = count as f64 / pool.work_per_pass() as f64;
        let wanted =
            effort.precision.unwrap_or(DEFAULT_PRECISION) * pool.at_risk() as f64 / share.sqrt();
        let shortfall = measure(pool).shortfall();
        // The shortfall goes as 1/√n while many values are near the line, and as 1/n once few are.
        let for_precision = if wanted == 0.0 {
            f64::INFINITY
        } else {
            count as f64 * (shortfall / wanted).powf(1.5)
        };
        let needed = for_precision.max(MIN_WORK * share * per_work);
        let ceiling = match effort.precision {
            None if wanted > 0.0 => {
                (QUICK_WORK * per_work).max(QUICK_SAMPLES).min(most_by_default(pool))
            }
            None => most_by_default(pool) / 4.0,
            _ => MAX_SAMPLES,
        };
        let next = (1.1 * needed).min(ceiling * share).min(8.0 * count as f64) as usize;
        if needed <= count as f64 {
            return SampleLimit::Precision;
        }
        if next <= count + count / 20 {
            return SampleLimit::Ceiling;
        }
        count = next;
    }
}

/// A small pool, for methods that only report their picks' gains.
pub(super) fn grow_to_floor(pool: &mut Pool<'_>, effort: &Effort) {
    grow(pool, effort, 1.0, |_| Contest::default());
}
