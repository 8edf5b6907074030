//! A spread that is known only within a range.

use graphgen::{Graph, Probabilities, seed};

use crate::draw::coins::Coins;
use crate::draw::hazard::{chance, finite_hazard, hazard};
use crate::error::{Error, require};

/// Each outbreak draws its own chance per contact, and a try that stands for w contacts has the
/// chance 1 − (1 − that)^w.
///
/// The problem's own probabilities should be typical ones. They only guide the search for a plan, and no
/// score or certificate goes by them. Any [`Contacts`](crate::Contacts) must be given at [`Uncertainty::BASE_CHANCE`].
#[derive(Debug, Clone, PartialEq)]
pub struct Uncertainty {
    pub(crate) base: Probabilities,
    quantiles: Vec<(f64, f64)>,
}

impl Uncertainty {
    /// A chance per contact so small that no try is certain, so that each still tells its w.
    pub const BASE_CHANCE: f64 = 1e-30;

    /// `base` has the probabilities at [`Self::BASE_CHANCE`]. Each of `quantiles` is a share of
    /// outbreaks, and the chance per contact that they are under. They are joined by straight lines.
    ///
    /// # Errors
    /// Unless the shares rise from 0 to 1, and the chances are probabilities that never fall.
    pub fn new(base: Probabilities, quantiles: Vec<(f64, f64)>) -> Result<Self, Error> {
        let shares = [quantiles.first(), quantiles.last()].map(|end| end.map(|end| end.0));
        let rise = quantiles.is_sorted_by(|a, b| a.0 < b.0 && a.1 <= b.1)
            && quantiles.iter().all(|(_, chance)| (0.0..=1.0).contains(chance));
        let valid = "enough to rise from a share of 0 to 1, with chances from 0 to 1";
        let count = quantiles.len() as f64;
        require(rise && shares == [Some(0.0), Some(1.0)], "the number of quantiles", count, valid)?;
        Ok(Self { base, quantiles })
    }

    /// The chance per contact that this `share` of outbreaks are under.
    pub fn chance_at(&self, share: f64) -> f64 {
        let inner = &self.quantiles[1..self.quantiles.len() - 1];
        let at = inner.partition_point(|quantile| quantile.0 <= share);
        let [(from, low), (to, high)] = [self.quantiles[at], self.quantiles[at + 1]];
        (low + (high - low) * (share - from) / (to - from)).clamp(low, high)
    }

    /// The same spread with no uncertainty: every outbreak has the [chance at](Self::chance_at) `share`. A
    /// share of 0 or 1 gives an end of the range.
    #[must_use]
    pub fn fixed_at(&self, share: f64) -> Self {
        let chance = self.chance_at(share);
        Self { base: self.base.clone(), quantiles: vec![(0.0, chance), (1.0, chance)] }
    }

    /// The probabilities that this `share` of outbreaks are under.
    ///
    /// # Errors
    /// If the base is not for `graph`.
    pub fn probabilities_at(&self, graph: &Graph, share: f64) -> Result<Probabilities, Error> {
        let (pace, arcs) = (self.pace_at(share.clamp(0.0, 1.0)), graph.arc_count());
        require(self.base.fits(graph), "the number of arcs", arcs as f64, "that of the base")?;
        let paced = |arc| pace.chance(self.base.get(arc));
        let found = match self.base.as_uniform() {
            Some(_) => Probabilities::uniform(paced(0)),
            None => Probabilities::per_arc(graph, (0..arcs).map(paced).collect()),
        };
        found.map_err(|_| Error::OutOfRange {
            name: "the share",
            value: share,
            valid: "a number".into(),
        })
    }

    pub(crate) fn pace_at(&self, share: f64) -> Pace {
        Pace(finite_hazard(self.chance_at(share)) / Self::BASE_CHANCE)
    }

    pub(crate) fn pace(&self, seed: u64) -> Pace {
        self.pace_at(seed::uniform(Coins::Season.of(seed), 0))
    }
}

/// The factor on every hazard in one outbreak.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pace(pub f64);

impl Pace {
    pub(crate) const AS_GIVEN: Self = Self(1.0);

    /// What becomes of the probability `p`.
    #[inline]
    pub(crate) fn chance(self, p: f64) -> f64 {
        if self == Self::AS_GIVEN { p } else { chance(self.0 * hazard(p)) }
    }
}

impl Default for Pace {
    fn default() -> Self {
        Self::AS_GIVEN
    }
}
