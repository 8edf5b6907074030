//! A disease in time: SEIR, on a static network or on a log.

use std::sync::Arc;

use super::period::{Lengths, MAX_STEPS};
use crate::error::{Error, require};
use crate::{Contacts, Period};

/// A node that catches it in step τ tries its contacts of steps τ + L + 1 … τ + L + D, and is then
/// immune for good. Known cases try in steps 1 … D, and an introduction is a catch at step 0.
///
/// The problem's probabilities are for one step. With contacts, give each arc's average over the steps.
/// Those averages only guide the search for a plan. Scores and certificates go by the contacts alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Disease {
    /// The latent period L, in steps.
    pub latent: Period,
    /// The infectious period D, in steps. A case is infectious for at least 1.
    pub infectious: Period,
    /// Each arc's own probability at each step, in place of the same one at every step. An outbreak
    /// ends with them, unless there is a `cycle`.
    pub contacts: Option<Arc<Contacts>>,
    /// The contacts come again after this many steps. With no known cases and no `today`, each outbreak
    /// then starts at a step of the cycle drawn uniformly.
    pub cycle: Option<u32>,
    /// How many steps of the contacts are over when step 1 begins. With a `cycle`, the contacts then repeat
    /// into the past too.
    pub today: Option<u32>,
    /// [New cases](crate::Score::new_cases) are counted over this many steps at a time; at least 1.
    pub steps_per_day: f64,
}

impl Disease {
    /// The most cycles that the mean infectious period may span. A case goes through every one of them.
    pub const MAX_CYCLES: f64 = 1000.0;

    /// With no latent period, on a static network.
    pub fn new(infectious: Period) -> Self {
        let latent = Period::new(0.0, 0.0);
        Self { latent, infectious, contacts: None, cycle: None, today: None, steps_per_day: 1.0 }
    }

    /// L, as cases draw it.
    ///
    /// # Errors
    /// If the period is out of range.
    pub fn latent_steps(&self) -> Result<Lengths, Error> {
        self.latent.check("the latent period").map(|()| self.latent.lengths(0.0))
    }

    /// D, as cases draw it.
    ///
    /// # Errors
    /// If the period is out of range.
    pub fn infectious_steps(&self) -> Result<Lengths, Error> {
        self.infectious.check("the infectious period").map(|()| self.infectious.lengths(1.0))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let (_, infectious) = (self.latent_steps()?, self.infectious_steps()?);
        let (day, valid) = (self.steps_per_day, format_args!("from 1 to {MAX_STEPS}"));
        require((1.0..=MAX_STEPS).contains(&day), "the number of steps in a day", day, valid)?;
        if let (Some(today), Some(contacts), None) = (self.today, &self.contacts, self.cycle) {
            let (steps, name) = (contacts.last_step(), "the number of steps before today");
            let valid = format_args!("at most the contacts' last step, {steps}");
            require(today <= steps, name, today.into(), valid)?;
        }
        let (Some(cycle), Some(contacts)) = (self.cycle.map(f64::from), &self.contacts) else {
            return Ok(());
        };
        let span = contacts.last_step().max(2) - 1;
        require(cycle >= span.into(), "the cycle", cycle, format_args!("at least {span} steps"))?;
        let (cycles, valid) =
            (infectious.mean() / cycle, format_args!("at most {}", Self::MAX_CYCLES));
        require(
            cycles <= Self::MAX_CYCLES,
            "the number of cycles in an infectious period",
            cycles,
            valid,
        )
    }
}
