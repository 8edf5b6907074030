//! A transmissibility that is known only to lie within a range.

use graphgen::{Graph, Probabilities, seed};

use crate::draw::coins::Coins;
use crate::draw::hazard::{chance, finite_hazard, hazard};
use crate::error::{Error, require};

/// A distribution of transmissibility. Each outbreak draws its own probability per contact, b, and
/// an arc that stands for w contacts then has the probability 1 − (1 − b)^w.
///
/// Give the problem typical probabilities of its own. They only guide the search for a plan, and no
/// score or certificate uses them. Any [`Contacts`](crate::Contacts) must have their probabilities
/// at [`Uncertainty::BASE_CHANCE`].
#[derive(Debug, Clone, PartialEq)]
pub struct Uncertainty {
    pub(crate) base: Probabilities,
    quantiles: Vec<(f64, f64)>,
}

impl Uncertainty {
    /// The probability per contact at which the base probabilities are given. It is so small that
    /// no arc's probability rounds to 1, so each still shows its number of contacts.
    pub const BASE_CHANCE: f64 = 1e-30;

    /// Builds the distribution. `base` has the arcs' probabilities at [`Self::BASE_CHANCE`]. Each
    /// of `quantiles` is a share of outbreaks, and the probability per contact that this share
    /// falls below. The distribution is interpolated linearly between them.
    ///
    /// # Errors
    /// Returns an error if the shares do not rise from 0 to 1, or if the probabilities decrease or
    /// lie outside [0, 1].
    pub fn new(base: Probabilities, quantiles: Vec<(f64, f64)>) -> Result<Self, Error> {
        let shares = [quantiles.first(), quantiles.last()].map(|end| end.map(|end| end.0));
        let rise = quantiles.is_sorted_by(|a, b| a.0 < b.0 && a.1 <= b.1)
            && quantiles.iter().all(|(_, chance)| (0.0..=1.0).contains(chance));
        let valid = "enough to rise from a share of 0 to 1, with chances from 0 to 1";
        let count = quantiles.len() as f64;
        require(rise && shares == [Some(0.0), Some(1.0)], "the number of quantiles", count, valid)?;
        Ok(Self { base, quantiles })
    }

    /// Returns the probability per contact that this `share` of outbreaks falls below.
    pub fn chance_at(&self, share: f64) -> f64 {
        let inner = &self.quantiles[1..self.quantiles.len() - 1];
        let at = inner.partition_point(|quantile| quantile.0 <= share);
        let [(from, low), (to, high)] = [self.quantiles[at], self.quantiles[at + 1]];
        (low + (high - low) * (share - from) / (to - from)).clamp(low, high)
    }

    /// Returns a distribution with no uncertainty, in which every outbreak has the [probability
    /// at](Self::chance_at) the quantile `share`. A share of 0 or 1 gives one end of the range.
    #[must_use]
    pub fn fixed_at(&self, share: f64) -> Self {
        let chance = self.chance_at(share);
        Self { base: self.base.clone(), quantiles: vec![(0.0, chance), (1.0, chance)] }
    }

    /// Returns the arcs' probabilities at the quantile `share`.
    ///
    /// # Errors
    /// Returns an error if the base probabilities do not fit `graph`.
    pub fn probabilities_at(&self, graph: &Graph, share: f64) -> Result<Probabilities, Error> {
        let (hazard_scale, arcs) = (self.hazard_scale_at(share.clamp(0.0, 1.0)), graph.arc_count());
        require(self.base.fits(graph), "the number of arcs", arcs as f64, "that of the base")?;
        let paced = |arc| hazard_scale.chance(self.base.get(arc));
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

    pub(crate) fn hazard_scale_at(&self, share: f64) -> HazardScale {
        HazardScale(finite_hazard(self.chance_at(share)) / Self::BASE_CHANCE)
    }

    pub(crate) fn hazard_scale(&self, seed: u64) -> HazardScale {
        self.hazard_scale_at(seed::uniform(Coins::Season.of(seed), 0))
    }
}

/// The factor by which every hazard is multiplied in one outbreak.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HazardScale(pub f64);

impl HazardScale {
    pub(crate) const AS_GIVEN: Self = Self(1.0);

    /// Returns the probability `p` after its hazard is multiplied by this factor.
    #[inline]
    pub(crate) fn chance(self, p: f64) -> f64 {
        if self == Self::AS_GIVEN { p } else { chance(self.0 * hazard(p)) }
    }
}

impl Default for HazardScale {
    fn default() -> Self {
        Self::AS_GIVEN
    }
}
