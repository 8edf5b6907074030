//! From a bound on what any plan saves in some sampled outbreaks, to bounds on the means.

use super::charges::Tally;
use crate::Problem;
use crate::score::confidence::{LEFT_FAILURE, Moments, SAVED_FAILURE};

/// What some outbreaks show, in weights summed over them.
pub(super) struct Sampled {
    /// No plan within the budget saves more in these outbreaks.
    most_saved: f64,
    /// Each outbreak's weight at risk, the largest first.
    at_risk: Vec<f64>,
}

/// Bounds on the best plan, in utility.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    pub most_saved: f64,
    /// The least of the burden at risk that it leaves.
    pub least_left: f64,
}

impl Sampled {
    /// `charged` is the most that the charges of a plan add up to, in the outbreaks of `tallies`.
    pub(super) fn new(charged: f64, tallies: &[Tally]) -> Self {
        let written_off: u64 = tallies.iter().map(|tally| tally.written_off).sum();
        let mut at_risk = Vec::from_iter(tallies.iter().map(|tally| tally.at_risk as f64));
        at_risk.sort_unstable_by(|a, b| b.total_cmp(a));
        Self { most_saved: (written_off as f64 + charged).min(at_risk.iter().sum()), at_risk }
    }

    pub(super) fn runs(&self) -> usize {
        self.at_risk.len()
    }

    /// What the bound allows a plan to save in the mean outbreak, before any margin of error.
    pub(super) fn mean_saved(&self) -> f64 {
        self.most_saved / self.runs() as f64
    }

    /// Whether the bound is only that everyone at risk is saved.
    pub(super) fn is_trivial(&self) -> bool {
        self.most_saved >= self.at_risk.iter().sum()
    }

    /// These get `share` of the chance of failure that the certificate allows.
    pub(super) fn limits(&self, problem: &Problem<'_>, share: f64) -> Limits {
        let (range, weights) = (problem.most_weight_at_risk() as f64, &problem.weights);
        let moments = |sum| Moments::at_worst(sum, &self.at_risk, range);
        let left = self.at_risk.iter().sum::<f64>() - self.most_saved;
        Limits {
            most_saved: moments(self.most_saved).mean_at_most(share * SAVED_FAILURE) * weights.unit,
            // Weights are rounded up, which only an upper bound may do.
            least_left: if weights.are_exact {
                moments(left).mean_at_least_from_below(share * LEFT_FAILURE) * weights.unit
            } else {
                0.0
            },
        }
    }
}
