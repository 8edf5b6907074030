//! Turns a bound on what any plan saves in the sampled outbreaks into the worst case for the best
//! plan's savings in them. The confidence bounds are computed from that worst case.

use super::charges::Tally;
use super::ratio::Optimum;
use crate::Problem;
use crate::score::confidence::{Moments, Piloted, SAVED_FAILURE, Side, bound, cost_of_margins};

/// The result of charging a set of outbreaks, in integer weights summed over the outbreaks.
pub(super) struct Sampled {
    /// No plan within the budget saves more weight than this in these outbreaks. It may exceed the
    /// weight at risk.
    charged: f64,
    /// Each outbreak's weight at risk, the largest first.
    at_risk: Vec<f64>,
}

/// The outbreaks from the second half of the warm-up, which forecast how the counted outbreaks will
/// behave.
pub(super) struct Pilot {
    pub sampled: Sampled,
    /// The duality gap, which is the bound minus the charges that the fractional plan collects. It
    /// estimates the bound's upward bias, which arises because the largest charges are partly large
    /// by chance.
    pub gap: f64,
}

impl Sampled {
    /// Summarises the outbreaks of `tallies`, where `charged` is the largest total charge that a
    /// plan can collect in them.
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

    /// Returns whether the bound says only that a plan could save everyone at risk.
    pub(super) fn is_trivial(&self) -> bool {
        self.charged >= self.total_at_risk()
    }

    /// Returns the worst cases for what the best plan saves and for what it leaves, in units of
    /// utility.
    pub(super) fn moments(&self, problem: &Problem<'_>) -> [Moments; 2] {
        self.moments_if(problem, self.charged)
    }

    /// Returns the worst cases for what a plan saves and leaves, in units of utility, if its total
    /// saving is `weight`.
    fn moments_if(&self, problem: &Problem<'_>, weight: f64) -> [Moments; 2] {
        let (unit, saved) = (problem.weights.unit, weight.min(self.total_at_risk()));
        let caps = Vec::from_iter(self.at_risk.iter().map(|weight| weight * unit));
        let range = problem.most_weight_at_risk() as f64 * unit;
        [saved, self.total_at_risk() - saved].map(|sum| Moments::at_worst(sum * unit, &caps, range))
    }

    /// Returns what these outbreaks show about the best plan, using `share` of the certificate's
    /// probability of error.
    pub(super) fn optimum(&self, problem: &Problem<'_>, pilot: &Pilot, share: f64) -> Optimum {
        let (own, expected) = (self.moments(problem), pilot.forecast(problem, self.runs() as f64));
        let [saved, left] = [0, 1].map(|at| Piloted { forecast: expected[at], later: own[at] });
        let upper_bound = bound(saved.later, Some(saved), Side::Upper, share * SAVED_FAILURE);
        // Rounding weights up is valid only in an upper bound, so `left` is dropped if any weight
        // was rounded.
        Optimum { saved, left: problem.weights.are_exact.then_some(left), upper_bound, share }
    }
}

impl Pilot {
    /// Returns the pilot's bound, adjusted to have the bias of `count` outbreaks. The bias falls as
    /// one over the square root of the count.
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

    /// Estimates how much of the certified ratio would be lost to bias and to the margin of error
    /// with `count` outbreaks.
    pub(super) fn cost(&self, problem: &Problem<'_>, count: f64) -> f64 {
        let [saved, left] = self.forecast(problem, count);
        let side = if problem.weights.are_exact { Side::Lower } else { Side::Upper };
        let bias = 1.0
            - self.bound_with_bias_of(f64::INFINITY).max(1.0)
                / self.bound_with_bias_of(count).max(1.0);
        bias + cost_of_margins([(saved, Side::Upper), (left, side)], count)
    }
}
