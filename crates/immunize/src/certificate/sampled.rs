//! From a bound on what any plan saves in some sampled outbreaks, to the worst case for the best plan's draws.

use super::charges::Tally;
use super::ratio::Optimum;
use crate::Problem;
use crate::score::confidence::{Moments, Piloted, SAVED_FAILURE, Side, bound, cost_of_margins};

/// What some outbreaks show, in weights summed over them.
pub(super) struct Sampled {
    /// No plan within the budget saves more in these outbreaks. It may pass the weight at risk.
    charged: f64,
    /// Each outbreak's weight at risk, the largest first.
    at_risk: Vec<f64>,
}

/// The outbreaks that ended the warm-up.
pub(super) struct Pilot {
    pub sampled: Sampled,
    /// The duality gap: how far the bound lies above what the fractional plan holds. It estimates the bias of the
    /// bound, whose largest charges are partly the luckiest.
    pub gap: f64,
}

impl Sampled {
    /// `charged` is the most that the charges of a plan add up to, in the outbreaks of `tallies`.
    pub(super) fn new(charged: f64, tallies: &[Tally]) -> Self {
        let written_off: u64 = tallies.iter().map(|tally| tally.written_off).sum();
        let mut at_risk = Vec::from_iter(tallies.iter().map(|tally| tally.at_risk as f64));
        at_risk.sort_unstable_by(|a, b| b.total_cmp(a));
        Self { charged: written_off as f64 + charged, at_risk }
    }

    pub(super) fn runs(&self) -> usize {
        self.at_risk.len()
    }

    fn total_at_risk(&self) -> f64 {
        self.at_risk.iter().sum()
    }

    /// Whether the bound is only that everyone at risk is saved.
    pub(super) fn is_trivial(&self) -> bool {
        self.charged >= self.total_at_risk()
    }

    /// In utility: the worst cases for what the best plan saves and leaves.
    pub(super) fn moments(&self, problem: &Problem<'_>) -> [Moments; 2] {
        self.moments_if(problem, self.charged)
    }

    /// In utility: the worst cases for what a plan saves and leaves, if it saves this much `weight` in all.
    fn moments_if(&self, problem: &Problem<'_>, weight: f64) -> [Moments; 2] {
        let (unit, saved) = (problem.weights.unit, weight.min(self.total_at_risk()));
        let caps = Vec::from_iter(self.at_risk.iter().map(|weight| weight * unit));
        let range = problem.most_weight_at_risk() as f64 * unit;
        [saved, self.total_at_risk() - saved].map(|sum| Moments::at_worst(sum * unit, &caps, range))
    }

    /// What these outbreaks say of the best plan. That gets `share` of the certificate's chance of failure.
    pub(super) fn optimum(&self, problem: &Problem<'_>, pilot: &Pilot, share: f64) -> Optimum {
        let (own, expected) = (self.moments(problem), pilot.forecast(problem, self.runs() as f64));
        let [saved, left] = [0, 1].map(|at| Piloted { forecast: expected[at], later: own[at] });
        let upper_bound = bound(saved.later, Some(saved), Side::Upper, share * SAVED_FAILURE);
        // Weights are rounded up, which only an upper bound may do.
        Optimum { saved, left: problem.weights.are_exact.then_some(left), upper_bound, share }
    }
}

impl Pilot {
    /// The bound in these outbreaks, if it had the bias of `count` outbreaks. That falls as one over their root.
    fn bound_with_bias_of(&self, count: f64) -> f64 {
        let Self { sampled, gap } = self;
        (sampled.charged - gap * (1.0 - (sampled.runs() as f64 / count).sqrt()))
            .clamp(0.0, sampled.total_at_risk())
    }

    fn forecast(&self, problem: &Problem<'_>, count: f64) -> [Moments; 2] {
        self.sampled
            .moments_if(problem, self.bound_with_bias_of(count))
            .map(|own| own.forecast(count))
    }

    /// About how much of the certified ratio would be lost to the bias and the margin of error of `count` outbreaks.
    pub(super) fn cost(&self, problem: &Problem<'_>, count: f64) -> f64 {
        let [saved, left] = self.forecast(problem, count);
        let side = if problem.weights.are_exact { Side::Lower } else { Side::Upper };
        let bias = 1.0
            - self.bound_with_bias_of(f64::INFINITY).max(1.0)
                / self.bound_with_bias_of(count).max(1.0);
        bias + cost_of_margins([(saved, Side::Upper), (left, side)], count)
    }
}
