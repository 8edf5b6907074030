//! The error type of this crate.

/// The reason that a graph or its probabilities could not be built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is outside its valid range.
    #[error("{name} is {value}, but must be {valid}")]
    OutOfRange {
        /// The name of the argument.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The valid range, in words.
        valid: String,
    },
    /// No probability of at most 1 gives this reproduction number.
    #[error("R₀ = {r0} is too high: p would exceed 1. This network allows R₀ up to {largest}")]
    R0TooHigh {
        /// The reproduction number that was asked for.
        r0: f64,
        /// The largest reproduction number that the graph allows.
        largest: f64,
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

pub(crate) fn require_probability(name: &'static str, value: f64) -> Result<(), Error> {
    require((0.0..=1.0).contains(&value), name, value, "from 0 to 1")
}
