//! Who is infected when an outbreak starts, and who is immune by then.

use graphgen::{Graph, seed};

use super::introductions::Introductions;
use crate::PerNode;
use crate::support::bitset::BitSet;

#[derive(Debug)]
pub(crate) struct Seeding {
    /// The known cases, ascending. Each is infectious from step 1.
    cases: Vec<u32>,
    /// Ascending. Each has a susceptibility of 0.
    pub recovered: Vec<u32>,
    pub introductions: Introductions,
    pub susceptibility: PerNode,
    /// Whether any node may be immune from the start.
    pub has_immunity: bool,
}

impl Seeding {
    pub(super) fn new(
        cases: Vec<u32>,
        recovered: Vec<u32>,
        introductions: Introductions,
        susceptibility: PerNode,
    ) -> Self {
        let has_immunity = !susceptibility.is_one();
        Self { cases, recovered, introductions, susceptibility, has_immunity }
    }

    /// The known cases, ascending.
    #[inline]
    pub(crate) fn cases(&self) -> &[u32] {
        &self.cases
    }

    #[inline]
    pub(crate) fn case_count(&self) -> usize {
        self.cases.len()
    }

    pub(crate) fn has_known_cases(&self) -> bool {
        !self.cases.is_empty()
    }

    pub(crate) fn has_introductions(&self) -> bool {
        self.introductions.count > 0
    }

    #[inline]
    pub(crate) fn is_case(&self, node: u32) -> bool {
        self.cases.binary_search(&node).is_ok()
    }

    /// The nodes that get no dose, because they have or have had the infection.
    pub(crate) fn infected_or_recovered(&self) -> impl Iterator<Item = &u32> {
        self.cases.iter().chain(&self.recovered)
    }

    /// The known cases, among `n` nodes.
    pub(crate) fn case_set(&self, n: usize) -> BitSet {
        BitSet::new(n, self.cases.iter().copied())
    }

    /// The arcs along which the known cases can infect.
    pub(crate) fn first_arcs(&self, graph: &Graph) -> impl Iterator<Item = usize> {
        self.cases.iter().flat_map(|&node| graph.arcs(node))
    }

    /// The chance that `node` is neither infected nor immune at the start.
    #[inline]
    pub(crate) fn chance_of_being_susceptible(&self, node: u32) -> f64 {
        if self.is_case(node) { 0.0 } else { self.susceptibility.get(node) }
    }

    /// Whether `node` is already immune in the outbreak `seed`. A known case never is.
    #[inline]
    pub(crate) fn is_immune(&self, node: u32, seed: u64) -> bool {
        self.has_immunity
            && seed::uniform(seed, node.into()) >= self.susceptibility.get(node)
            && !self.is_case(node)
    }
}
