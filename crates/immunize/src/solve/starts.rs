//! The plans that the network's structure suggests, with no sampling.

use super::{Method, baselines, cut, ring};
use crate::{Effort, Problem};

/// Pruning starts from this many budgets' worth of the ring.
const RING_EXCESS: usize = 4;

pub(crate) struct Structural {
    /// All of it, in its order.
    pub ring: Vec<u32>,
    /// Minimum cuts within the budget.
    pub cuts: Vec<Vec<u32>>,
    pub hubs: Vec<u32>,
}

impl Structural {
    pub(crate) fn new(problem: &Problem<'_>, k: usize, effort: &Effort) -> Self {
        let method =
            if problem.graph.is_directed() { Method::Degree } else { Method::AdaptiveDegree };
        let (ring, (cuts, hubs)) = rayon::join(
            || ring::ranked(problem),
            || (cut::within_budget(problem, k), baselines::choose(problem, method, k, effort)),
        );
        Self { ring, cuts, hubs }
    }

    pub(crate) fn wide_ring(&self, k: usize) -> &[u32] {
        &self.ring[..self.ring.len().min(RING_EXCESS * k)]
    }

    /// The ring and the hubs, as their own methods would choose them.
    pub(crate) fn plans(&self, k: usize) -> [Vec<u32>; 2] {
        [self.ring[..self.ring.len().min(k)].to_vec(), self.hubs.clone()]
    }
}
