//! The fast path for an undirected network with symmetric chances, under IC.
//!
//! There, an outbreak is the union of the clusters of live edges that it starts in. So one
//! percolation of the whole network serves every source at once: a cluster costs its utility
//! times the chance that an outbreak starts in it. [`gains`] finds what each further pick would
//! save, and [`prune`] what taking each back would cost. From these come the [`moves`] of two
//! searches: [`prevention`] for unknown sources, and [`fences`] for known cases.

pub(crate) mod fences;
mod gains;
pub(crate) mod moves;
pub(crate) mod network;
pub(crate) mod prevention;
mod prune;

#[cfg(test)]
mod recount;
