//! The engine for any model: stored outbreaks. [`marginals`] works out one outbreak's gains and
//! losses, by [`dominators`] or by [`reach`], and a [`pool`] keeps their sums up to date as the plan
//! changes. For pruning, outbreaks are [`condense`]d into a [`residue`]. A [`stream`] stores nothing.

mod condense;
mod dominators;
mod marginals;
pub(crate) mod pool;
mod reach;
mod residue;
pub(crate) mod stream;

#[cfg(test)]
mod recount;
#[cfg(test)]
pub(crate) use recount::{PLAIN_CASES, random_case};
