//! How a plan is carried out: who comes first, how fast doses are given, and what happens to a
//! refused dose.

use super::period::MAX_STEPS;
use crate::error::{Error, require};

/// This tolerance stops rounding from making 3 / 0.1 fall short of 30.
const SLACK: f64 = 1e-9;

/// How the ordered list of a plan is carried out. By default every offer is made at the start.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rollout {
    /// The nodes that come first in every plan that is chosen or drawn at random. They count
    /// towards the budget. A plan that is passed in to be [scored](crate::Problem::score) is not
    /// changed.
    pub included: Vec<u32>,
    /// The number of doses R that are given each day. Dose number i, counted from 0, is given ⌊i/R⌋
    /// days after the start, and the vaccine's delay runs from then. This needs a
    /// [`Disease`](crate::Disease).
    pub doses_per_day: Option<f64>,
    /// The length of a day for `doses_per_day`, in steps.
    pub steps_in_a_day: f64,
    /// The number of doses, if refused doses are passed on. A refused offer then uses neither a
    /// dose nor a place in its day. Offers go down the plan until all doses are taken, so the picks
    /// beyond this number are reserves. The plan's budget must be this number of picks.
    pub pass_on: Option<usize>,
}

impl Default for Rollout {
    fn default() -> Self {
        Self { included: Vec::new(), doses_per_day: None, steps_in_a_day: 1.0, pass_on: None }
    }
}

impl Rollout {
    /// A chosen plan lists enough reserves for all its doses to be taken with this probability, if
    /// it can.
    pub const USED_UP: f64 = 0.99;

    /// The smallest allowed number of doses per day.
    pub const SLOWEST: f64 = 0.001;

    /// Returns the number of days after the start on which the dose with this number, counted from
    /// 0, is given.
    #[inline]
    pub fn day_of(&self, dose: usize) -> u64 {
        self.doses_per_day.map_or(0, |rate| (dose as f64 / rate + SLACK) as u64)
    }

    /// Returns whether the order of a plan's picks changes what it saves.
    #[inline]
    pub fn has_order(&self) -> bool {
        self.doses_per_day.is_some() || self.pass_on.is_some()
    }

    /// Returns whether a plan is a set of freely chosen picks, all offered at the start.
    pub fn is_plain(&self) -> bool {
        !self.has_order() && self.included.is_empty()
    }

    pub(super) fn check(&self, n: usize) -> Result<(), Error> {
        for &node in &self.included {
            let valid = format_args!("below the node count, {n}");
            require((node as usize) < n, "an included node", node.into(), valid)?;
        }
        let (rate, day) = (self.doses_per_day.unwrap_or(1.0), self.steps_in_a_day);
        let valid = format_args!("finite and at least {}", Self::SLOWEST);
        require(rate >= Self::SLOWEST && rate.is_finite(), "the doses per day", rate, valid)?;
        let valid = format_args!("above 0 and at most {MAX_STEPS}");
        require(day > 0.0 && day <= MAX_STEPS, "the number of steps in a day", day, valid)?;
        require(self.pass_on != Some(0), "the number of doses to pass on", 0.0, "at least 1")
    }
}
