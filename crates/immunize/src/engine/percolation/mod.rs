//! The bond percolation engine, for the independent cascade on an undirected network with symmetric
//! probabilities. One sample takes time linear in the number of nodes and live edges.
//!
//! In bond percolation, an outbreak is the union of the clusters of live edges in which it starts.
//! So one percolation of the whole [`network`] covers every possible source at once. A cluster's
//! burden is its utility times the probability that an outbreak starts in it. [`gains`] finds what
//! each further pick would save, and a [`residual`] graph finds what removing each pick would cost.
//! The [`samples`] are redrawn from their seeds, and never stored.

mod gains;
mod network;
mod residual;
pub(crate) mod samples;

#[cfg(test)]
mod reference;
