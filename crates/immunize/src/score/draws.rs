//! The sums that a score's confidence bounds rest on, kept apart for the pilot and for the later outbreaks.

use super::confidence::{self, Moments, Piloted, Side};
use super::scorer::PlanSums;
use crate::support::numbers::Sums;

/// Something that each outbreak has a value of.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Quantity {
    /// The burden with no plan, beyond the known cases.
    AtRisk,
    /// The same with the plan.
    Left,
    Saved,
    /// This share of the burden at risk, less what the plan saves.
    ShortOf(f64),
}

/// Sums over some outbreaks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Stage {
    /// Of the burden at risk, of what the plan leaves, and of what it saves.
    sums: [Sums; 3],
    pub runs: usize,
    largest: f64,
    range: f64,
}

impl Stage {
    /// `range` is the largest burden that is possible.
    pub(super) fn new(own: &PlanSums, runs: usize, range: f64) -> Self {
        Self {
            sums: [own.burdens.before, own.burdens.after, own.saved()],
            runs,
            largest: own.largest.min(range),
            range,
        }
    }

    pub(super) fn moments(&self, quantity: Quantity) -> Moments {
        let [at_risk, left, saved] = self.sums;
        let Sums { sum, squares } = match quantity {
            Quantity::AtRisk => at_risk,
            Quantity::Left => left,
            Quantity::Saved => saved,
            // The cross term comes from left = at risk − saved.
            Quantity::ShortOf(share) => Sums {
                sum: share * at_risk.sum - saved.sum,
                squares: (1.0 - share) * (saved.squares - share * at_risk.squares)
                    + share * left.squares,
            },
        };
        Moments { count: self.runs as f64, sum, squares, range: self.range, largest: self.largest }
    }
}

/// The outbreaks that scored a plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Draws {
    pub(super) all: Stage,
    /// The first of them, and how many more those called for. Very few outbreaks have no pilot.
    pub(super) pilot: Option<(Stage, usize)>,
}

impl Draws {
    pub(crate) fn piloted(&self, quantity: Quantity) -> Option<Piloted> {
        let (pilot, planned) = self.pilot?;
        let (first, all) = (pilot.moments(quantity), self.all.moments(quantity));
        let (count, sum, squares) =
            (all.count - first.count, all.sum - first.sum, all.squares - first.squares);
        Some(Piloted {
            forecast: first.forecast(planned as f64),
            later: Moments { count, sum, squares, ..all },
        })
    }

    /// A confidence bound on the mean of `quantity`. It comes from martingales, so it holds however the count of
    /// outbreaks depended on them.
    pub(crate) fn bound(&self, quantity: Quantity, side: Side, failure: f64) -> f64 {
        confidence::bound(self.all.moments(quantity), self.piloted(quantity), side, failure)
    }
}
