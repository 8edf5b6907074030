//! Households, which are cliques laid over a graph, and the transmission probabilities that go with
//! them.

use std::sync::Arc;

use rand::seq::SliceRandom;

use crate::error::{Error, require};
use crate::graph::require_size;
use crate::{Graph, Probabilities, seed};

/// A household edge's probability may exceed 1 by this share, and is then capped at 1. A few edges
/// of the base graph fall inside households, so an R₀ that should make household edges exactly
/// certain overshoots slightly.
const OVERSHOOT: f64 = 0.01;

/// A partition of the nodes into households, as in the paper's Appendix A.3.2. Households are
/// numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Households {
    of_node: Vec<u32>,
}

impl Households {
    /// Puts nodes `h · size .. (h + 1) · size` into household `h`. The last household may be
    /// smaller.
    ///
    /// # Errors
    /// Returns an error if `size` is not in `1..=n`.
    pub fn consecutive(n: usize, size: usize) -> Result<Self, Error> {
        let valid = format_args!("from 1 to n = {n}");
        require((1..=n).contains(&size), "the household size", size as f64, valid)?;
        require_size(n, n as f64 * (size - 1) as f64 / 2.0)?;
        Ok(Self { of_node: (0..n).map(|node| (node / size) as u32).collect() })
    }

    /// Partitions `n` nodes at random into households of `size`. One household may be smaller.
    ///
    /// # Errors
    /// Returns an error if `size` is not in `1..=n`.
    pub fn random(n: usize, size: usize, seed: u64) -> Result<Self, Error> {
        let mut households = Self::consecutive(n, size)?;
        households.of_node.shuffle(&mut seed::rng(seed));
        Ok(households)
    }

    /// Makes a household of each connected component of the edges whose probability is above
    /// `threshold`, ignoring direction. Households are numbered in the order of their first
    /// members.
    pub fn above_threshold(graph: &Graph, probabilities: &Probabilities, threshold: f64) -> Self {
        fn root(parent: &mut [u32], mut node: u32) -> u32 {
            while parent[node as usize] != node {
                parent[node as usize] = parent[parent[node as usize] as usize];
                node = parent[node as usize];
            }
            node
        }
        let mut parent: Vec<u32> = graph.nodes().collect();
        for (u, v, _) in graph.all_arcs().filter(|arc| probabilities.get(arc.2) > threshold) {
            let (a, b) = (root(&mut parent, u), root(&mut parent, v));
            parent[a.max(b) as usize] = a.min(b);
        }
        let (mut of_node, mut count) = (Vec::with_capacity(parent.len()), 0);
        for node in graph.nodes() {
            let first = root(&mut parent, node);
            of_node.push(if first == node { count } else { of_node[first as usize] });
            count += u32::from(first == node);
        }
        Self { of_node }
    }

    /// Returns the number of the household of `node`.
    pub fn of(&self, node: u32) -> u32 {
        self.of_node[node as usize]
    }

    /// Returns the number of nodes in the largest household.
    pub fn largest(&self) -> usize {
        let mut sizes = vec![0; self.of_node.len()];
        self.of_node.iter().for_each(|&household| sizes[household as usize] += 1);
        sizes.into_iter().max().unwrap_or(1)
    }

    /// Returns the members of each household, in ascending order.
    pub fn members(&self) -> Vec<Vec<u32>> {
        let count = self.of_node.iter().max().map_or(0, |&last| last as usize + 1);
        let mut members = vec![Vec::new(); count];
        for (node, &household) in self.of_node.iter().enumerate() {
            members[household as usize].push(node as u32);
        }
        members
    }

    /// Returns the graph `base`, with edges added to make every household a clique.
    ///
    /// # Errors
    /// Returns an error if the households hold a node that `base` lacks.
    pub fn overlay(&self, base: &Graph) -> Result<Graph, Error> {
        let mut edges: Vec<(u32, u32)> = base.edges().map(|(u, v, _)| (u, v)).collect();
        for members in self.members() {
            for &u in &members {
                edges.extend(members.iter().map(|&v| (u, v)));
            }
        }
        Graph::from_edges(base.node_count(), &edges, base.is_directed())
    }

    /// Returns transmission probabilities for an [overlay](Self::overlay). An edge inside a
    /// household is `strength` times as likely to transmit as any other edge, and a node's
    /// probabilities sum to `r0` on average.
    ///
    /// # Errors
    /// Returns an error if `strength` is below 1, or `r0` is negative or would take a probability
    /// above 1.
    pub fn probabilities(
        &self,
        graph: &Graph,
        strength: f64,
        r0: f64,
    ) -> Result<Probabilities, Error> {
        self.arcs(graph).probabilities(strength, r0)
    }

    /// Marks the arcs of `graph` that lie inside a household.
    pub fn arcs(&self, graph: &Graph) -> HouseholdArcs {
        let is_inside = Arc::from_iter(graph.all_arcs().map(|(u, v, _)| self.of(u) == self.of(v)));
        let inside = is_inside.iter().filter(|is_inside| **is_inside).count();
        HouseholdArcs { is_inside, inside, nodes: graph.node_count() }
    }
}

/// A record of which arcs of one graph lie inside a household. It gives probabilities for any R₀ in
/// constant time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HouseholdArcs {
    is_inside: Arc<[bool]>,
    inside: usize,
    nodes: usize,
}

impl HouseholdArcs {
    /// Returns the same probabilities as [`Households::probabilities`].
    ///
    /// # Errors
    /// Returns an error if `strength` is below 1, or `r0` is negative or would take a probability
    /// above 1.
    pub fn probabilities(&self, strength: f64, r0: f64) -> Result<Probabilities, Error> {
        require(strength >= 1.0 && strength.is_finite(), "strength", strength, "at least 1")?;
        require(r0 >= 0.0, "R₀", r0, "at least 0")?;
        let [between, inside] =
            [self.is_inside.len() - self.inside, self.inside].map(|arcs| arcs as f64);
        let per_node = (between + strength * inside) / self.nodes as f64;
        let largest = if inside > 0.0 { per_node / strength } else { per_node };
        if r0 > largest * (1.0 + OVERSHOOT) {
            return Err(Error::R0TooHigh { r0, largest });
        }
        let level = |arcs: f64, weight: f64| {
            if arcs > 0.0 { (weight * r0 / per_node).min(1.0) } else { 0.0 }
        };
        let levels = [level(between, 1.0), level(inside, strength)];
        Ok(Probabilities::by_household(self.is_inside.clone(), levels))
    }
}
