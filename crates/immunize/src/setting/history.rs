//! What happened before the start of an outbreak that is already under way.

use super::period::MAX_STEPS;
use crate::error::{Error, require};

/// The onsets and the doses before step 1, which is when a plan starts. Earlier steps are 0, −1 and so on.
///
/// A try in one of those earlier steps infects only if the new case's latent period lasts until step 1,
/// since the case would otherwise be known. No pick stops such a try.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// Nodes among [`Setting::infected`](crate::Setting::infected) or
    /// [`Setting::recovered`](crate::Setting::recovered), each with how many steps before step 1 it became
    /// infectious. A recovered node tries no contact after step 0. Onsets need a [`Disease`](crate::Disease).
    pub onsets: Vec<(u32, u32)>,
    /// Nodes among [`Setting::infected`](crate::Setting::infected) that caught the infection at step 0, and so
    /// are latent first. In a model with no latent period they are like any other known case.
    pub exposed: Vec<u32>,
    /// Doses that were taken already. They act with and without a plan, and their nodes get no further dose.
    pub doses: Vec<EarlierDose>,
}

/// A dose that a node took before the start.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct EarlierDose {
    /// Who took it.
    pub node: u32,
    /// How many steps before the start it was given. It covers the steps after the vaccine's delay less this
    /// number. With `None` it covers every step. A number needs a [`Disease`](crate::Disease).
    pub steps_ago: Option<f64>,
    /// The chance that it was taken. That is below 1 only in the surrogate models of the search.
    pub(crate) uptake: f64,
}

impl EarlierDose {
    /// A dose that `node` took this many steps before the start, or else long before.
    pub fn new(node: u32, steps_ago: Option<f64>) -> Self {
        Self { node, steps_ago, uptake: 1.0 }
    }
}

impl History {
    /// Whether it has an onset or a dated dose, which need a model that keeps time.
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
