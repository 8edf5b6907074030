//! The epidemic model, in types that cannot represent a contradiction.
//!
//! [`resolve`] builds a [`Model`] from a caller's [`Setting`](crate::Setting). The code that
//! samples, scores and searches reads only the model, and never the setting.

pub(crate) mod drawing;
pub(crate) mod dynamics;
pub(crate) mod earlier_doses;
mod introductions;
pub(crate) mod protection;
pub(crate) mod resolve;
pub(crate) mod seeding;

use std::sync::Arc;

use graphgen::Probabilities;

use self::dynamics::Dynamics;
use self::earlier_doses::EarlierDoses;
use self::protection::Protection;
use self::seeding::Seeding;
use crate::setting::uncertainty::HazardScale;
use crate::{PerNode, Rollout, Target, Uncertainty};

#[derive(Debug)]
pub(crate) struct Model {
    pub dynamics: Dynamics,
    pub seeding: Seeding,
    pub protection: Protection,
    pub earlier_doses: EarlierDoses,
    /// How the plan is carried out. The engines and the certificate ignore the order of the doses,
    /// and assume that every offer is made at the start.
    pub rollout: Rollout,
    /// The range of transmissibility, if each outbreak draws its own.
    pub range: Option<Arc<Uncertainty>>,
    pub target: Target,
    /// The nodes that cannot be vaccinated, or that are vaccinated already.
    pub excluded: Vec<u32>,
    pub utility: PerNode,
    pub cost: PerNode,
}

impl Model {
    /// Returns the probabilities from which outbreaks are drawn, before any
    /// [scaling](Self::hazard_scale). A log and a range have their own probabilities, and the other
    /// models use the `given` ones.
    #[inline]
    pub(crate) fn sampled_chances<'a>(&'a self, given: &'a Probabilities) -> &'a Probabilities {
        match (self.dynamics.log(), &self.range) {
            (Some(log), _) => log.overall(),
            (None, Some(range)) => &range.base,
            (None, None) => given,
        }
    }

    /// Returns the factor by which every hazard is multiplied in the outbreak `seed`.
    pub(crate) fn hazard_scale(&self, seed: u64) -> HazardScale {
        self.range.as_ref().map_or(HazardScale::AS_GIVEN, |range| range.hazard_scale(seed))
    }

    /// Returns whether the vaccine is perfect, all outbreaks have the same probabilities, and
    /// nothing before the start matters.
    pub(crate) fn is_plain(&self) -> bool {
        !self.protection.has_gates
            && self.range.is_none()
            && !self.seeding.has_past()
            && self.earlier_doses.are_none()
    }

    /// Returns whether a node can be infected before a dose that is given at the start protects it.
    pub(crate) fn can_be_too_late(&self) -> bool {
        self.protection.can_be_late() || self.seeding.has_past()
    }

    /// Returns whether a plan must be scored by simulating each outbreak again under that plan,
    /// because no single graph describes the outbreak under every plan.
    pub(crate) fn needs_replays(&self) -> bool {
        self.dynamics.can_do_harm() || self.rollout.doses_per_day.is_some()
    }

    /// Estimates the share of a known case's transmission attempts that are still to come. The
    /// estimate uses the mean periods, and is only for heuristics.
    pub(crate) fn share_of_illness_left(&self, node: u32) -> f64 {
        let (Dynamics::Seir(seir), Some(stage)) = (&self.dynamics, self.seeding.stage_of(node))
        else {
            return 1.0;
        };
        let (illness, since) = (seir.illness.mean(), f64::from(stage.steps_since_onset()));
        let end = if stage.is_over() { illness.min(since) } else { illness };
        let start = (since - seir.mean_latent - 1.0).max(0.0);
        ((end - start) / illness).max(0.0)
    }

    /// Returns whether there are introductions that the percolation surrogate cannot handle, so
    /// that many outbreaks must be sampled to cover the possible sources. The surrogate does not
    /// model leaky vaccines, periods or ranges.
    pub(crate) fn must_sample_sources(&self) -> bool {
        self.seeding.has_introductions() && (!self.is_plain() || self.dynamics.days().is_some())
    }

    /// Returns the known cases that count in every outbreak's burden. Under some objectives, a case
    /// counts only if it is infected again.
    pub(crate) fn counted_cases(&self) -> &[u32] {
        if self.dynamics.counts_known_cases() { self.seeding.cases() } else { &[] }
    }

    /// Returns the nodes that count in every outbreak's burden, which are the
    /// [counted cases](Self::counted_cases) and the recovered.
    pub(crate) fn always_counted(&self) -> impl Iterator<Item = u32> {
        self.counted_cases().iter().chain(&self.seeding.recovered).copied()
    }
}
