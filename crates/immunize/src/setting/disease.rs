//! The SEIR model, on a static network or on a log.

use std::sync::Arc;

use super::period::{Lengths, MAX_STEPS};
use crate::error::{Error, require};
use crate::{Contacts, Period};

/// An SEIR disease, with a latent period L and an infectious period D. A node that is infected in
/// step τ makes transmission attempts on its contacts in steps τ + L + 1 … τ + L + D, and is then
/// immune for good. Known cases are infectious in steps 1 … D, and an introduction is an infection
/// at step 0.
///
/// The problem's probabilities are per step. If the disease has `contacts`, give the problem each
/// arc's average over the steps. Those averages only guide the search for a plan, and scores and
/// certificates use the contacts alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Disease {
    /// The latent period L, in steps.
    pub latent: Period,
    /// The infectious period D, in steps. Every case is infectious for at least 1 step.
    pub infectious: Period,
    /// Each arc's own probability at each step, or `None` for a static network. An outbreak ends
    /// when the contacts do, unless there is a `cycle`.
    pub contacts: Option<Arc<Contacts>>,
    /// The number of steps after which the contacts repeat. With no known cases and no `today`,
    /// each outbreak then starts at a uniformly random step of the cycle.
    pub cycle: Option<u32>,
    /// The number of the contacts' steps that have passed when step 1 begins. With a `cycle`, the
    /// contacts then also repeat into the past.
    pub today: Option<u32>,
    /// The number of steps over which [new cases](crate::Score::new_cases) are counted together. It
    /// must be at least 1.
    pub steps_per_day: f64,
}

impl Disease {
    /// The largest number of cycles that the mean infectious period may span. The limit exists
    /// because a case is simulated through every cycle.
    pub const MAX_CYCLES: f64 = 1000.0;

    /// Returns a disease with this infectious period and no latent period, on a static network.
    pub fn new(infectious: Period) -> Self {
        let latent = Period::new(0.0, 0.0);
        Self { latent, infectious, contacts: None, cycle: None, today: None, steps_per_day: 1.0 }
    }

    /// Returns the distribution of the latent period, after rounding to whole steps.
    ///
    /// # Errors
    /// Returns an error if the period is out of range.
    pub fn latent_steps(&self) -> Result<Lengths, Error> {
        self.latent.check("the latent period").map(|()| self.latent.lengths(0.0))
    }

    /// Returns the distribution of the infectious period, after rounding to whole steps.
    ///
    /// # Errors
    /// Returns an error if the period is out of range.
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
