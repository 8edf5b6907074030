//! How a plan is carried out: who comes first, how fast doses are given, and what becomes of a refused one.

use super::period::MAX_STEPS;
use crate::error::{Error, require};

/// Keeps 3 / 0.1 from falling short of 30.
const SLACK: f64 = 1e-9;

/// How a plan, which is a list in order, is carried out. By default every offer is made at the start.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rollout {
    /// Nodes that come first in every plan that is chosen or drawn at random, within its budget. A plan that is
    /// given to be [scored](crate::Problem::score) is taken as it stands.
    pub included: Vec<u32>,
    /// With R doses a day, dose number i, counted from 0, is given ⌊i/R⌋ days after the start, and the vaccine's
    /// delay runs from then. It needs a [`Disease`](crate::Disease).
    pub doses_per_day: Option<f64>,
    /// The length of one of those days, in steps.
    pub steps_in_a_day: f64,
    /// If set, there are this many doses, and a refused offer uses neither a dose nor a place in its day.
    /// Offers go down the plan until all the doses are taken, so the picks past this number are reserves.
    /// A plan's budget must then be this number of picks.
    pub pass_on: Option<usize>,
}

impl Default for Rollout {
    fn default() -> Self {
        Self { included: Vec::new(), doses_per_day: None, steps_in_a_day: 1.0, pass_on: None }
    }
}

impl Rollout {
    /// A chosen plan lists enough reserves that all its doses are taken with this chance, if it can.
    pub const USED_UP: f64 = 0.99;

    /// The fewest doses per day.
    pub const SLOWEST: f64 = 0.001;

    /// How many days after the start the dose of this number, counted from 0, is given.
    #[inline]
    pub fn day_of(&self, dose: usize) -> u64 {
        self.doses_per_day.map_or(0, |rate| (dose as f64 / rate + SLACK) as u64)
    }

    /// Whether the order of a plan's picks changes what it saves.
    #[inline]
    pub fn has_order(&self) -> bool {
        self.doses_per_day.is_some() || self.pass_on.is_some()
    }

    /// Whether a plan is a set of freely chosen picks, all offered at the start.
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
