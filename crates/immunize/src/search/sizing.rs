//! How many samples to draw.
//!
//! Noise matters only where it could put a choice on the wrong side of the threshold between picked and passed
//! over. The *shortfall* is the expected value of perfect information: what knowing every gain exactly would add to
//! the plan. Samples are added until that is within the wanted share of the burden at risk.

use super::state::Search;
use super::tuning::*;
use crate::engine::interface::Wanted;
use crate::support::numbers::Estimate;

/// What set the number of outbreaks used to choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleLimit {
    /// [`Effort::precision`](crate::Effort::precision) was reached.
    Precision,
    /// The count was given, or the method needs no outbreaks to choose.
    Fixed,
    /// [`Effort::memory`](crate::Effort::memory) ran out first.
    Memory,
    /// A cap on the count came first: a few thousand large outbreaks by default, or a million
    /// when a precision is asked for.
    Ceiling,
}

/// What noise may cost by default. The precision is up to four times as fine if the plan leaves under a third of
/// the burden at risk, since such a plan is judged by what it leaves.
pub(super) fn usual_shortfall(at_risk: f64, saved: f64) -> f64 {
    PRECISION * (3.0 * (at_risk - saved)).max(at_risk / FOR_RARE_EVENTS).min(at_risk)
}

impl Search<'_> {
    /// Among the picks of `plan`, and the best others that cost one more budget.
    fn shortfall(&mut self, plan: &[u32]) -> f64 {
        let (purse, margins) = (
            self.purse,
            self.margins(
                plan,
                if plan.is_empty() { Wanted::Gains } else { Wanted::GainsAndLosses },
            ),
        );
        let others = self.leading(&margins.gains, purse.left(plan) + purse.total, 0.0);
        let with_error = |(choice, _): (u32, f64)| {
            margins.gains[margins.gains.partition_point(|gain| gain.0 < choice)]
        };
        let picks = margins.losses.iter().map(|&(position, loss)| (plan[position], loss));
        let mut field: Vec<(u32, Estimate)> =
            picks.chain(others.into_iter().map(with_error)).collect();
        let worth = |(choice, estimate): &(u32, Estimate)| purse.worth(*choice, estimate.value);
        field.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        // The line runs where the budget runs out.
        let mut left = purse.total;
        let first_out = field.iter().position(|entry| {
            left -= purse.price(entry.0);
            left < 0.0
        });
        let Some(first_out @ 1..) = first_out else { return 0.0 };
        let line = worth(&field[first_out - 1]).midpoint(worth(&field[first_out]));
        field.iter().map(|(choice, own)| own.expected_crossing(line * purse.price(*choice))).sum()
    }

    /// Drawing a sample visits every known case, however little comes of it.
    pub(crate) fn work_of_drawing(&self) -> f64 {
        self.engine.work() + self.problem.model.seeding.case_count() as f64
    }

    /// As many samples as `work` pays for.
    pub(super) fn affordable(&self, work: f64) -> f64 {
        (work / self.work_of_drawing()).clamp(PILOT, MOST_SAMPLES)
    }

    /// Starts on the stream `name` with enough samples to tell what one costs, and roughly what a plan saves. Huge
    /// outbreaks get as few as four, and tiny ones several times the [`PILOT`].
    pub(crate) fn pilot(&mut self, name: &str) {
        self.draw_afresh(self.effort.stream(name), 4.0);
        let mut count = self.engine.len();
        while count < self.effort.samples.unwrap_or(usize::MAX)
            && self.work_of_drawing() * (count as f64)
                < if count < PILOT as usize { CHEAP_PASS } else { CHEAP_PASS / PILOT }
        {
            count = (2 * count).min(self.effort.samples.unwrap_or(usize::MAX));
            self.draw(count);
        }
    }

    /// After a [pilot](Self::pilot), adds samples until the shortfall around `plan` is small enough.
    pub(crate) fn sample_around(&mut self, plan: &[u32]) -> SampleLimit {
        let (effort, work) = (self.effort, self.work_of_drawing());
        let rare = if self.problem.model.must_sample_sources() { FOR_RARE_EVENTS } else { 1.0 };
        let usual = (rare * USUAL_SAMPLES.end()).max(CHEAP_PASS / work);
        let most = self.affordable(LONGEST_PASS);
        if effort.samples.is_none() && self.problem.most_weight_at_risk() == 0 {
            return SampleLimit::Precision;
        }
        let mut count =
            effort.samples.map_or(USUAL_SAMPLES.start().min(most), |given| given as f64);
        loop {
            effort.report("sampling", self.engine.len(), count as usize);
            if !self.draw(count.ceil() as usize) {
                return SampleLimit::Memory;
            }
            let wanted = effort.precision.unwrap_or(PRECISION) * self.engine.at_risk();
            let (needed, ceiling) = match (effort.samples, effort.precision) {
                (Some(_), _) => return SampleLimit::Fixed,
                // No sample has a case yet, so the outbreaks that matter are rarer still.
                (_, precision) if wanted == 0.0 => {
                    (f64::INFINITY, precision.map_or(most, |_| MOST_SAMPLES))
                }
                // The shortfall goes as 1/√n while many values are near the threshold, and as 1/n once few are.
                (_, precision) => (
                    (count * (self.shortfall(plan) / wanted).powf(1.5))
                        .max(CHEAP_PASS / work / FOR_RARE_EVENTS),
                    precision.map_or(usual.min(most), |_| MOST_SAMPLES),
                ),
            };
            if needed <= count {
                return SampleLimit::Precision;
            }
            if count >= ceiling {
                return SampleLimit::Ceiling;
            }
            count = needed.clamp(1.5 * count, 8.0 * count).min(ceiling);
        }
    }
}
