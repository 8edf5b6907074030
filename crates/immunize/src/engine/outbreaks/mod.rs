//! The engine of stored outbreaks, which works for every model. [`marginals`] computes one
//! outbreak's gains and losses, using [`dominators`] or bit-parallel [`reach`]ability. A [`pool`]
//! keeps their sums up to date as the plan changes. For reverse greedy, outbreaks are [`condense`]d
//! into a [`residual`] graph. A [`stream`] uses each outbreak once, without storing it.

mod condense;
mod dominators;
mod marginals;
pub(crate) mod pool;
mod reach;
mod residual;
pub(crate) mod stream;

#[cfg(test)]
mod reference;
#[cfg(test)]
pub(crate) use reference::{PLAIN_CASES, random_case};
