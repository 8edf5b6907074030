//! The error type of this crate.

/// The reason that a problem could not be set up, or that a plan could not be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is outside its valid range.
    #[error("{name} is {value}, but must be {valid}")]
    OutOfRange {
        /// The name of the parameter.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The valid range, in words.
        valid: String,
    },
    /// Two settings cannot be used together.
    #[error("{first} cannot be combined with {second}: {why}")]
    Incompatible {
        /// The first of the two settings, in words.
        first: &'static str,
        /// The second of the two settings, in words.
        second: &'static str,
        /// The reason that the two settings cannot be combined.
        why: &'static str,
    },
    /// A group in the [`Target`](crate::Target) is not valid.
    #[error("group {index} {problem}")]
    BadGroup {
        /// The group's position in the list of groups, counted from 0.
        index: usize,
        /// What is wrong with the group.
        problem: &'static str,
    },
    /// A pick of a given plan is not allowed.
    #[error("pick {index} of the plan {problem}")]
    BadPick {
        /// The pick's position in the plan, counted from 0.
        index: usize,
        /// What is wrong with the pick.
        problem: &'static str,
    },
    /// The spend is less than the cheapest pick costs.
    #[error("a spend of {spend} buys nothing: the cheapest pick costs {cheapest}")]
    BuysNothing {
        /// The amount that may be spent.
        spend: f64,
        /// The cost of the cheapest pick.
        cheapest: f64,
    },
    /// The spells of contact transmit so often that an outbreak is too large to
    /// simulate. After this error, every method of the problem that samples outbreaks returns it
    /// too.
    #[error(
        "each spell of contact transmits hundreds of times in one outbreak, which is too many to simulate; use longer steps, or a lower probability"
    )]
    TooManyTries,
    /// The budget pays for more repeated offers to every node or group than can be planned.
    #[error("the budget pays for over {most} offers to every node or group; lower the budget")]
    TooManyOffers {
        /// The largest number of offers that a plan can make to one node or group.
        most: u32,
    },
    /// [`Method::Exhaustive`](crate::Method::Exhaustive) would have too many plans to try.
    #[error(
        "method exhaustive tries at most {most} plans, but this budget allows more than that among {picks} possible picks; lower the budget, or use another method"
    )]
    TooManyPlans {
        /// The largest number of plans that the exhaustive search tries.
        most: usize,
        /// The number of picks that could change an outbreak.
        picks: usize,
    },
    /// A custom [`Solver`](crate::Solver) failed, or returned a plan that cannot be used.
    #[error("the method `{solver}` failed: {why}")]
    SolverFailed {
        /// The solver's name.
        solver: String,
        /// What went wrong in the solver.
        why: String,
    },
    /// Outbreaks last for too many steps for the solver to choose a step for each vaccine.
    #[error(
        "timed picks cannot be chosen where outbreaks last over {most} steps; lower the horizon"
    )]
    TooLongToTime {
        /// The largest number of steps that outbreaks may last.
        most: u32,
    },
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    valid: impl std::fmt::Display,
) -> Result<(), Error> {
    if holds {
        return Ok(());
    }
    Err(Error::OutOfRange { name, value, valid: valid.to_string() })
}
