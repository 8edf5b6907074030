//! The effect of a vaccine on a node that accepts it.

use super::period::MAX_STEPS;
use crate::PerNode;
use crate::error::{Error, require};

/// The effect of a vaccine. A node that accepts the vaccine is protected in the steps after the
/// delay.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Vaccine {
    /// Each node's efficacy E. Every exposure of a protected node, including an introduction, has
    /// its probability multiplied by 1 − E.
    pub efficacy: PerNode,
    /// The efficacy F against onward transmission. If a node is infected while protected, each of
    /// its own transmission probabilities is multiplied by 1 − F.
    pub onward_efficacy: f64,
    /// The time until the vaccine protects, in steps, rounded to the nearest step. Only a delay of
    /// exactly 0 protects at step 0. Any other delay needs a [`Disease`](crate::Disease).
    pub delay: f64,
}

/// The default vaccine protects at once, and fully.
impl Default for Vaccine {
    fn default() -> Self {
        Self { efficacy: PerNode::All(1.0), onward_efficacy: 0.0, delay: 0.0 }
    }
}

impl Vaccine {
    /// Returns whether a node that accepts this vaccine can never be infected.
    pub fn is_perfect(&self) -> bool {
        self.delay == 0.0 && self.efficacy.is_one()
    }

    pub(super) fn check(&self, n: usize) -> Result<(), Error> {
        let (is_share, valid) = (|value| (0.0..=1.0).contains(&value), "from 0 to 1");
        self.efficacy.check("efficacy", n, valid, is_share)?;
        require(is_share(self.onward_efficacy), "onward efficacy", self.onward_efficacy, valid)?;
        let valid = format_args!("from 0 to {MAX_STEPS} steps");
        require((0.0..=MAX_STEPS).contains(&self.delay), "the delay", self.delay, valid)
    }
}
