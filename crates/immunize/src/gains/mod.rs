//! What each choice would save. [`marginals`] works that out for one outbreak, by [`dominators`]
//! or by [`reach`], and a [`pool`] keeps the sums over many up to date as the plan changes.

pub(crate) mod dominators;
pub(crate) mod marginals;
pub(crate) mod pool;
pub(crate) mod reach;

#[cfg(test)]
mod recount;
