//! The fast path for unknown sources on an undirected network with symmetric chances, under IC.
//!
//! There, an outbreak is the union of the clusters of live edges that it starts in. So one
//! percolation of the whole network serves every source at once: a cluster costs its utility
//! times the chance that an introduction lands in it. [`gains`] finds what removing each node
//! would save, [`prune`] what putting each back would cost, and [`search`] alternates the two.

pub(crate) mod gains;
pub(crate) mod network;
pub(crate) mod prune;
pub(crate) mod search;

#[cfg(test)]
mod recount;
