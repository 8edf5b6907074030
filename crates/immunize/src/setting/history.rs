//! What happened before the start of an outbreak that is already under way.

use super::period::MAX_STEPS;
use crate::error::{Error, require};

/// The onsets and the doses before step 1, which is when a plan starts. Earlier steps are numbered
/// 0, −1 and so on.
///
/// The known cases are assumed to be complete. So a transmission before step 1 succeeds only if the
/// new case would still be latent at step 1. No pick prevents such an infection.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// Pairs of a node and the number of steps before step 1 at which it became infectious. Each
    /// node must be in [`Setting::infected`](crate::Setting::infected) or
    /// [`Setting::recovered`](crate::Setting::recovered). A recovered node infects nobody after
    /// step 0. Onsets need a [`Disease`](crate::Disease).
    pub onsets: Vec<(u32, u32)>,
    /// The nodes in [`Setting::infected`](crate::Setting::infected) that were infected at step 0,
    /// and so start with their latent period. In a model with no latent period, they are like any
    /// other known case.
    pub exposed: Vec<u32>,
    /// The doses that were taken before the start. They apply both with and without a plan, and
    /// their nodes get no further dose.
    pub doses: Vec<EarlierDose>,
}

/// A dose that a node took before the start.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct EarlierDose {
    /// The node that took the dose.
    pub node: u32,
    /// The number of steps before the start at which the dose was given. The dose protects once the
    /// vaccine's delay, less this number, has passed. With `None` it protects at every step. A
    /// number needs a [`Disease`](crate::Disease).
    pub steps_ago: Option<f64>,
    /// The probability that the dose was taken. It is below 1 only in the surrogate models of the
    /// search.
    pub(crate) uptake: f64,
}

impl EarlierDose {
    /// Returns a dose that `node` took `steps_ago` steps before the start, or long before the start
    /// if that is `None`.
    pub fn new(node: u32, steps_ago: Option<f64>) -> Self {
        Self { node, steps_ago, uptake: 1.0 }
    }
}

impl History {
    /// Returns whether the history has an onset or a dated dose, which need a model that keeps
    /// time.
    pub(crate) fn has_times(&self) -> bool {
        !self.onsets.is_empty() || self.doses.iter().any(|dose| dose.steps_ago.is_some())
    }

    pub(super) fn check(&self, infected: &[u32], recovered: &[u32], n: usize) -> Result<(), Error> {
        let sorted = |nodes: &[u32]| std::collections::BTreeSet::from_iter(nodes.iter().copied());
        let (infected, recovered) = (sorted(infected), sorted(recovered));
        let in_range = format!("from 0 to {MAX_STEPS} steps");
        for &(node, steps) in &self.onsets {
            let is_known = infected.contains(&node) || recovered.contains(&node);
            require(is_known, "a node with an onset", node.into(), "infected or recovered")?;
            let steps = f64::from(steps);
            require(steps <= MAX_STEPS, "the time since an onset", steps, &in_range)?;
        }
        for node in &self.exposed {
            require(infected.contains(node), "an exposed node", (*node).into(), "infected")?;
        }
        for &EarlierDose { node, steps_ago, .. } in &self.doses {
            let valid = format_args!("below the node count, {n}");
            require((node as usize) < n, "a vaccinated node", node.into(), valid)?;
            let steps = steps_ago.unwrap_or(0.0);
            require(steps >= 0.0, "the time since a dose", steps, "at least 0 steps")?;
        }
        Ok(())
    }
}
