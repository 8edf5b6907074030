/// Why a problem could not be posed or a plan could not be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is outside its valid range.
    #[error("{name} is {value}, but must be {valid}")]
    OutOfRange {
        /// The parameter.
        name: &'static str,
        /// What it was.
        value: f64,
        /// What it may be.
        valid: String,
    },
    /// Two settings have no meaning together.
    #[error("{first} cannot be combined with {second}: {why}")]
    Incompatible {
        /// One setting.
        first: &'static str,
        /// The other.
        second: &'static str,
        /// What is wrong with the pair.
        why: &'static str,
    },
    /// A group is unusable.
    #[error("group {index} {problem}")]
    BadGroup {
        /// Its position, from 0.
        index: usize,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// A pick of a given plan is not allowed.
    #[error("pick {index} of the plan {problem}")]
    BadPick {
        /// Its position, from 0.
        index: usize,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// The spend is less than the cheapest pick costs.
    #[error("a spend of {spend} buys nothing: the cheapest pick costs {cheapest}")]
    BuysNothing {
        /// What may be spent.
        spend: f64,
        /// The least that a pick costs.
        cheapest: f64,
    },
    /// Spells transmit so often that an outbreak is too large to follow. The problem then gives
    /// this error for everything that samples.
    #[error("each spell transmits hundreds of times in one outbreak; use longer steps")]
    TooManyTries,
    /// The budget pays for more repeated offers to every node or group than can be planned.
    #[error("the budget pays for over {most} offers to every node or group; lower the budget")]
    TooManyOffers {
        /// The most offers that a plan makes to one node or group.
        most: u32,
    },
    /// [`Method::Exhaustive`](crate::Method::Exhaustive) would have too many plans to try.
    #[error(
        "method exhaustive tries at most {most} plans, but this budget allows more than that among {picks} possible picks; lower the budget, or use another method"
    )]
    TooManyPlans {
        /// The most plans that it tries.
        most: usize,
        /// How many picks could change an outbreak.
        picks: usize,
    },
    /// A caller's own [`Solver`](crate::Solver) gave no plan that can be used.
    #[error("the method `{solver}` failed: {why}")]
    SolverFailed {
        /// The solver's name.
        solver: String,
        /// What went wrong.
        why: String,
    },
    /// Outbreaks last for too many steps to choose among them for each vaccine.
    #[error(
        "timed picks cannot be chosen where outbreaks last over {most} steps; lower the horizon"
    )]
    TooLongToTime {
        /// The most steps that outbreaks may last.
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
