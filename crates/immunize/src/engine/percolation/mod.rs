//! The engine for an undirected network with symmetric chances, under IC.
//!
//! There, an outbreak is the union of the clusters of live edges that it starts in. So one
//! percolation of the whole [`network`] serves every source at once: a cluster costs its utility
//! times the chance that an outbreak starts in it. [`gains`] finds what each further pick would
//! save, and a [`residue`] what taking each back would cost. No [`samples`] are stored.

mod gains;
mod network;
mod residue;
pub(crate) mod samples;

#[cfg(test)]
mod recount;
