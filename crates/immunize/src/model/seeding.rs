//! Who is infected when an outbreak starts, and who is immune by then.

use std::collections::BTreeMap;

use graphgen::{Graph, seed};

use super::introductions::Introductions;
use crate::support::bitset::BitSet;
use crate::{History, PerNode};

/// The stage of a known case's illness at the start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// The case was infected at step 0.
    Exposed,
    /// The case became infectious this many steps before step 1.
    Infectious(u32),
    /// The case became infectious this many steps before step 1, and infects nobody after step 0.
    Over(u32),
}

impl Stage {
    #[inline]
    pub(crate) fn steps_since_onset(self) -> u32 {
        match self {
            Self::Exposed => 0,
            Self::Infectious(steps) | Self::Over(steps) => steps,
        }
    }

    pub(super) fn is_over(self) -> bool {
        matches!(self, Self::Over(_))
    }
}

#[derive(Debug)]
pub(crate) struct Seeding {
    /// The known cases, in ascending order. They include the recovered who may have infected
    /// someone who is still incubating.
    cases: Vec<u32>,
    /// The stage of each of the `cases`.
    stages: Vec<Stage>,
    /// The largest number of steps since any case's onset.
    pub longest_past: u32,
    /// The other recovered nodes, in ascending order. Each has a susceptibility of 0.
    pub recovered: Vec<u32>,
    pub introductions: Introductions,
    pub susceptibility: PerNode,
    /// Whether any node may be immune from the start.
    pub has_immunity: bool,
}

impl Seeding {
    /// Builds the seeding. No node may be both `infected` and `recovered`, and both lists must be
    /// in ascending order.
    pub(super) fn new(
        infected: Vec<u32>,
        mut recovered: Vec<u32>,
        history: &History,
        introductions: Introductions,
        susceptibility: PerNode,
    ) -> Self {
        let mut stages =
            BTreeMap::from_iter(infected.iter().map(|&node| (node, Stage::Infectious(0))));
        stages.extend(history.exposed.iter().map(|&node| (node, Stage::Exposed)));
        for &(node, steps) in &history.onsets {
            let is_over = recovered.binary_search(&node).is_ok();
            stages
                .insert(node, if is_over { Stage::Over(steps) } else { Stage::Infectious(steps) });
        }
        recovered.retain(|node| !stages.contains_key(node));
        let (cases, stages): (_, Vec<Stage>) = stages.into_iter().unzip();
        let longest_past = stages.iter().map(|stage| stage.steps_since_onset()).max().unwrap_or(0);
        let has_immunity = !susceptibility.is_one();
        Self { cases, stages, longest_past, recovered, introductions, susceptibility, has_immunity }
    }

    /// Returns the stage of each of the [known cases](Self::cases).
    #[inline]
    pub(crate) fn stages(&self) -> &[Stage] {
        &self.stages
    }

    pub(crate) fn stage_of(&self, node: u32) -> Option<Stage> {
        self.cases.binary_search(&node).ok().map(|place| self.stages[place])
    }

    /// Returns whether any case was infectious before the start, so that other nodes may be
    /// incubating.
    #[inline]
    pub(crate) fn has_past(&self) -> bool {
        self.longest_past > 0
    }

    /// Returns the known cases that were infectious before the start, each with the steps since its
    /// onset.
    pub(crate) fn past_cases(&self) -> impl Iterator<Item = (u32, u32)> {
        let steps = self.stages.iter().map(|stage| stage.steps_since_onset());
        self.cases.iter().copied().zip(steps).filter(|&(_, steps)| steps > 0)
    }

    /// Returns whether `node` has had the infection and has recovered.
    pub(crate) fn has_recovered(&self, node: u32) -> bool {
        self.recovered.binary_search(&node).is_ok()
            || self.stage_of(node).is_some_and(Stage::is_over)
    }

    /// Returns the known cases, in ascending order.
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

    /// Returns the nodes that get no dose, because they have or have had the infection.
    pub(crate) fn infected_or_recovered(&self) -> impl Iterator<Item = &u32> {
        self.cases.iter().chain(&self.recovered)
    }

    /// Returns the known cases as a set of `n` nodes.
    pub(crate) fn case_set(&self, n: usize) -> BitSet {
        BitSet::new(n, self.cases.iter().copied())
    }

    /// Returns the arcs along which the known cases can infect.
    pub(crate) fn first_arcs(&self, graph: &Graph) -> impl Iterator<Item = usize> {
        self.cases.iter().flat_map(|&node| graph.arcs(node))
    }

    /// Returns the probability that `node` is neither infected nor immune at the start.
    #[inline]
    pub(crate) fn chance_of_being_susceptible(&self, node: u32) -> f64 {
        if self.is_case(node) { 0.0 } else { self.susceptibility.get(node) }
    }

    /// Returns whether `node` is already immune in the outbreak `seed`. A known case never is.
    #[inline]
    pub(crate) fn is_immune(&self, node: u32, seed: u64) -> bool {
        self.has_immunity
            && seed::uniform(seed, node.into()) >= self.susceptibility.get(node)
            && !self.is_case(node)
    }
}
