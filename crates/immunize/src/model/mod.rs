//! The epidemic model, in types that cannot hold a contradiction.
//!
//! [`resolve`] builds a [`Model`] from a caller's [`Setting`](crate::Setting). All that samples, scores or
//! searches reads the model, and never the setting.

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
use crate::setting::uncertainty::Pace;
use crate::{PerNode, Rollout, Target, Uncertainty};

#[derive(Debug)]
pub(crate) struct Model {
    pub dynamics: Dynamics,
    pub seeding: Seeding,
    pub protection: Protection,
    pub earlier_doses: EarlierDoses,
    /// The engines and the certificate ignore its order, and take every offer to be made at the start.
    pub rollout: Rollout,
    /// Set if each outbreak draws its own chance of transmission.
    pub range: Option<Arc<Uncertainty>>,
    pub target: Target,
    /// The nodes that cannot be vaccinated, or have been already.
    pub excluded: Vec<u32>,
    pub utility: PerNode,
    pub cost: PerNode,
}

impl Model {
    /// The probabilities that outbreaks are drawn from, before their [pace](Self::pace). A log or a range has
    /// its own, and only other models use those that were `given` to the problem.
    #[inline]
    pub(crate) fn sampled_chances<'a>(&'a self, given: &'a Probabilities) -> &'a Probabilities {
        match (self.dynamics.log(), &self.range) {
            (Some(log), _) => log.overall(),
            (None, Some(range)) => &range.base,
            (None, None) => given,
        }
    }

    /// The factor on every hazard in the outbreak `seed`.
    pub(crate) fn pace(&self, seed: u64) -> Pace {
        self.range.as_ref().map_or(Pace::AS_GIVEN, |range| range.pace(seed))
    }

    /// Whether the vaccine is perfect, every outbreak has the same chances, and nothing before the start matters.
    pub(crate) fn is_plain(&self) -> bool {
        !self.protection.has_gates
            && self.range.is_none()
            && !self.seeding.has_past()
            && self.earlier_doses.are_none()
    }

    /// Whether a node can be infected before a dose that is given at the start covers it.
    pub(crate) fn can_be_too_late(&self) -> bool {
        self.protection.can_be_late() || self.seeding.has_past()
    }

    /// Whether a plan must be scored by simulating each outbreak again under it, since no one graph of an
    /// outbreak serves every plan.
    pub(crate) fn needs_replays(&self) -> bool {
        self.dynamics.can_do_harm() || self.rollout.doses_per_day.is_some()
    }

    /// Roughly the share of a known case's tries that can still infect anyone. It is for heuristics, and goes
    /// by the mean periods.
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

    /// Whether there are introductions, which one outbreak says little about, and a surrogate model cannot
    /// make up for that. The surrogate knows nothing of vaccines that lower chances, of periods, or of ranges.
    pub(crate) fn must_sample_sources(&self) -> bool {
        self.seeding.has_introductions() && (!self.is_plain() || self.dynamics.days().is_some())
    }

    /// The known cases that are in every burden. Under some objectives a case counts only if it is caught again.
    pub(crate) fn counted_cases(&self) -> &[u32] {
        if self.dynamics.counts_known_cases() { self.seeding.cases() } else { &[] }
    }

    /// The nodes that are in every burden: the [counted cases](Self::counted_cases) and the recovered.
    pub(crate) fn always_counted(&self) -> impl Iterator<Item = u32> {
        self.counted_cases().iter().chain(&self.seeding.recovered).copied()
    }
}
