//! What a vaccine does for a node that took it.

use super::period::MAX_STEPS;
use crate::PerNode;
use crate::error::{Error, require};

/// A node that took the vaccine is *covered* in the steps after the delay.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Vaccine {
    /// Each try on a covered node, an introduction included, has its chance multiplied by 1 less this.
    pub efficacy: PerNode,
    /// A node that caught it while covered has each of its own tries multiplied by 1 less this.
    pub onward_efficacy: f64,
    /// In steps, rounded to the nearest. Only with exactly 0 is step 0 covered. Any other needs a
    /// [`Disease`](crate::Disease).
    pub delay: f64,
}

/// It works at once, and wholly.
impl Default for Vaccine {
    fn default() -> Self {
        Self { efficacy: PerNode::All(1.0), onward_efficacy: 0.0, delay: 0.0 }
    }
}

impl Vaccine {
    /// Whether a node that took it can never be infected.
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
