//! The sums from which a score's confidence bounds are computed. They are kept separately for the
//! pilot sample and for the later outbreaks.

use super::confidence::{self, Moments, Piloted, Side};
use super::scorer::PlanSums;
use crate::support::numbers::Sums;

/// A quantity that has a value in each outbreak.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Quantity {
    /// The burden with no plan, not counting the known cases.
    AtRisk,
    /// The burden with the plan, not counting the known cases.
    Left,
    Saved,
    /// This share of the burden at risk, minus what the plan saves.
    ShortOf(f64),
}

/// Sums over some outbreaks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Stage {
    /// The sums for the burden at risk, for the burden that the plan leaves, and for the plan's
    /// saving.
    sums: [Sums; 3],
    pub runs: usize,
    largest: f64,
    range: f64,
}

impl Stage {
    /// Collects the sums of `runs` outbreaks. `range` is the largest possible burden.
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
            // The cross term follows from the identity: left = at risk − saved.
            Quantity::ShortOf(share) => Sums {
                sum: share * at_risk.sum - saved.sum,
                squares: (1.0 - share) * (saved.squares - share * at_risk.squares)
                    + share * left.squares,
            },
        };
        Moments { count: self.runs as f64, sum, squares, range: self.range, largest: self.largest }
    }
}

/// The sums over the outbreaks that scored a plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Draws {
    pub(super) all: Stage,
    /// The pilot sample, and the number of further outbreaks that it called for. A very small score
    /// has no pilot.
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

    /// Returns a confidence bound on the mean of `quantity`. The bound comes from a martingale, so
    /// it holds even though the number of outbreaks depended on their values.
    pub(crate) fn bound(&self, quantity: Quantity, side: Side, failure: f64) -> f64 {
        confidence::bound(self.all.moments(quantity), self.piloted(quantity), side, failure)
    }
}
