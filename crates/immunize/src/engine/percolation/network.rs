//! Draws bond percolations of a network, and computes the burden of their clusters.

use std::ops::{Add, Sub};

use graphgen::seed;
use rand::Rng;

use crate::draw::skips::Gaps;
use crate::problem::views::Clustered;
use crate::sample::outbreak::OVERHEAD;

/// The total exposure and utility of a set of nodes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Mass {
    /// The set's share of all exposure, plus 1 for each known case in the set.
    pub exposure: f64,
    pub utility: f64,
}

impl Add for Mass {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { exposure: self.exposure + other.exposure, utility: self.utility + other.utility }
    }
}

impl Sub for Mass {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { exposure: self.exposure - other.exposure, utility: self.utility - other.utility }
    }
}

/// An edge, given as its two ends and its number as a link.
pub(super) type Edge = (u32, u32, u32);

/// The number of bands of probability. The last band also takes all edges with lower probabilities.
const BANDS: usize = 12;

/// Edges whose probabilities are within a factor of two. They are drawn by geometric skips at the
/// band's largest probability, and then thinned.
struct Band {
    gaps: Gaps,
    ends: Vec<Edge>,
    /// Each edge's probability divided by the band's largest. The list is empty if all are equal.
    kept: Vec<f32>,
}

/// A problem, prepared for drawing percolations.
pub(super) struct Network<'a> {
    pub model: Clustered<'a>,
    bands: Vec<Band>,
    /// The utility and the exposure of each node.
    pub(super) masses: Vec<Mass>,
    /// The nodes where an outbreak can start.
    pub(super) sources: Vec<u32>,
    /// The largest utility. Gains are summed in this unit, so that they fit in an `f32`.
    pub unit: f64,
    /// The work of one percolation, which is the number of nodes plus the expected number of live
    /// edges.
    pub work: f64,
}

impl<'a> Network<'a> {
    pub(super) fn new(model: Clustered<'a>) -> Self {
        let problem = model.problem;
        let (graph, chances) = (problem.graph, problem.probabilities);
        let (mut by_band, largest) = (vec![Vec::new(); BANDS], chances.max());
        for (u, v, arc) in graph.edges().filter(|edge| chances.get(edge.2) > 0.0) {
            let band = if chances.get(arc) == largest {
                0
            } else {
                (largest / chances.get(arc)).log2() as usize
            };
            by_band[band.min(BANDS - 1)].push(((u, v, arc as u32), chances.get(arc)));
        }
        let live: f64 = by_band.iter().flatten().map(|edge| edge.1).sum();
        let band = |edges: Vec<(Edge, f64)>| {
            let top = edges.iter().map(|edge| edge.1).fold(0.0, f64::max);
            let is_even = edges.iter().all(|edge| edge.1 == top);
            Band {
                gaps: Gaps::of_chance(top),
                kept: edges.iter().filter(|_| !is_even).map(|edge| (edge.1 / top) as f32).collect(),
                ends: edges.into_iter().map(|edge| edge.0).collect(),
            }
        };
        let mass = |node| Mass {
            exposure: model.seeding.introductions.share(node)
                + f64::from(model.seeding.is_case(node)),
            utility: model.utility.get(node),
        };
        let masses: Vec<Mass> = graph.nodes().map(mass).collect();
        Self {
            model,
            bands: by_band.into_iter().filter(|edges| !edges.is_empty()).map(band).collect(),
            work: masses.len() as f64 + live + OVERHEAD as f64,
            unit: masses.iter().map(|mass| mass.utility).fold(f64::MIN_POSITIVE, f64::max),
            sources: graph.nodes().filter(|&node| masses[node as usize].exposure > 0.0).collect(),
            masses,
        }
    }

    pub(super) fn beyond_known_cases(&self, burden: f64) -> f64 {
        let Clustered { problem, utility, .. } = self.model;
        let known: f64 = problem.model.counted_cases().iter().map(|&node| utility.get(node)).sum();
        (burden - known).max(0.0)
    }

    /// Returns the expected burden of a cluster.
    #[inline]
    pub(super) fn burden(&self, mass: Mass) -> f64 {
        let share = mass.exposure.min(1.0);
        mass.utility
            * if self.model.seeding.introductions.count <= 1 {
                share
            } else {
                self.any_lands(share)
            }
    }

    /// Returns the probability that any introduction lands in a cluster with this `share` of the
    /// exposure. It is not inlined, because the compiler would then compute the power even when it
    /// is not needed.
    #[inline(never)]
    fn any_lands(&self, share: f64) -> f64 {
        1.0 - (1.0 - share).powi(self.model.seeding.introductions.count as i32)
    }

    /// Returns whether `node` has no prior immunity in the percolation `seed`.
    #[inline]
    pub(super) fn is_present(&self, node: u32, seed: u64) -> bool {
        !self.model.seeding.is_immune(node, seed)
    }

    /// Returns the probability that picking `option` removes it.
    pub(super) fn acceptance(&self, option: u32) -> f64 {
        if self.model.cuts_links { 1.0 } else { self.model.acceptance.get(option) }
    }

    /// Returns whether picking `option` removes it in the percolation `seed`.
    #[inline]
    pub(super) fn accepts(&self, option: u32, seed: u64) -> bool {
        self.model.problem.choices.certain
            || seed::uniform(!seed, option.into()) < self.acceptance(option)
    }

    /// Fills `live` with the live edges between nodes that have no prior immunity.
    pub(super) fn draw(&self, seed: u64, live: &mut Vec<Edge>) {
        let mut rng = seed::rng(seed);
        live.clear();
        for Band { gaps, ends, kept } in &self.bands {
            let mut at = gaps.of(rng.next_u64()) as usize;
            while let Some(&edge) = ends.get(at) {
                if kept.is_empty() || (rng.next_u32() as f32) < kept[at] * u32::MAX as f32 {
                    live.push(edge);
                }
                at += 1 + gaps.of(rng.next_u64()) as usize;
            }
        }
        if self.model.seeding.has_immunity {
            live.retain(|&(u, v, _)| self.is_present(u, seed) && self.is_present(v, seed));
        }
    }
}

/// Returns the root of the union-find set that holds `item`, with path halving.
#[inline]
pub(super) fn find(up: &mut [u32], mut item: u32) -> u32 {
    while up[item as usize] != item {
        let above = up[up[item as usize] as usize];
        up[item as usize] = above;
        item = above;
    }
    item
}
