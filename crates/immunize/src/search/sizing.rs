//! Decides how many samples to draw for choosing a plan.
//!
//! Noise matters only where it could move a choice across the threshold between picked and not
//! picked. The *shortfall* is the expected value of perfect information, which is how much more the
//! plan would save if every gain were known exactly. Samples are added until the shortfall is
//! within the wanted share of the burden at risk.

use super::state::Search;
use super::tuning::*;
use crate::engine::interface::Wanted;
use crate::support::numbers::Estimate;

/// What limited the number of outbreaks that were used to choose a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleLimit {
    /// [`Effort::precision`](crate::Effort::precision) was reached.
    Precision,
    /// The caller fixed the number, or the method needs no outbreaks.
    Fixed,
    /// [`Effort::memory`](crate::Effort::memory) ran out first.
    Memory,
    /// A cap on the number was reached first. The cap is a few thousand large outbreaks by default,
    /// or a million if a precision is asked for.
    Ceiling,
}

/// Returns the shortfall that is allowed by default. It is up to four times smaller if the plan
/// leaves under a third of the burden at risk, because such a plan is judged by what it leaves.
pub(super) fn usual_shortfall(at_risk: f64, saved: f64) -> f64 {
    PRECISION * (3.0 * (at_risk - saved)).max(at_risk / FOR_RARE_EVENTS).min(at_risk)
}

impl Search<'_> {
    /// Estimates how much more `plan` would save if every gain were known exactly. The estimate
    /// considers the plan's picks, and as many of the best other choices as the budget buys.
    fn shortfall(&mut self, plan: &[u32]) -> f64 {
        let (knapsack, marginal_values) = (
            self.knapsack,
            self.marginal_values(
                plan,
                if plan.is_empty() { Wanted::Gains } else { Wanted::GainsAndLosses },
            ),
        );
        let others =
            self.leading(&marginal_values.gains, knapsack.left(plan) + knapsack.total, 0.0);
        let with_error = |(choice, _): (u32, f64)| {
            marginal_values.gains[marginal_values.gains.partition_point(|gain| gain.0 < choice)]
        };
        let picks = marginal_values.losses.iter().map(|&(position, loss)| (plan[position], loss));
        let mut contenders: Vec<(u32, Estimate)> =
            picks.chain(others.into_iter().map(with_error)).collect();
        let worth = |(choice, estimate): &(u32, Estimate)| knapsack.worth(*choice, estimate.value);
        contenders.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        // The threshold lies where the budget runs out.
        let mut left = knapsack.total;
        let first_out = contenders.iter().position(|entry| {
            left -= knapsack.price(entry.0);
            left < 0.0
        });
        let Some(first_out @ 1..) = first_out else { return 0.0 };
        let line = worth(&contenders[first_out - 1]).midpoint(worth(&contenders[first_out]));
        contenders
            .iter()
            .map(|(choice, own)| own.expected_crossing(line * knapsack.price(*choice)))
            .sum()
    }

    /// Returns the work of drawing one sample, which visits every known case even if the outbreak
    /// dies out at once.
    pub(crate) fn work_of_drawing(&self) -> f64 {
        self.engine.work() + self.problem.model.seeding.case_count() as f64
    }

    /// Returns the number of samples that `work` pays for.
    pub(super) fn affordable(&self, work: f64) -> f64 {
        (work / self.work_of_drawing()).clamp(PILOT, MOST_SAMPLES)
    }

    /// Draws a pilot sample from the stream `name`, which is enough to show the work of a sample
    /// and roughly what a plan saves. Huge outbreaks get as few as four samples, and tiny ones get
    /// several times [`PILOT`].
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

    /// Adds samples to a [pilot sample](Self::pilot) until the shortfall around `plan` is small
    /// enough.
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
                // No sample has a new case yet, so the outbreaks that matter are too rare to have
                // appeared.
                (_, precision) if wanted == 0.0 => {
                    (f64::INFINITY, precision.map_or(most, |_| MOST_SAMPLES))
                }
                // The shortfall falls as 1/√n while many values are near the threshold, and as 1/n
                // once few are.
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
