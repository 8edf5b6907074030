//! The paper's numbers for a graph with households, computed from a histogram of its degrees.

use std::collections::BTreeMap;

use graphgen::{Graph, Households};

use crate::formulas::effective_degree;
use crate::threshold::transmissibility;
use crate::{HouseholdBound, Spectrum};

/// The degrees of an undirected graph, split into edges between households and edges inside them.
///
/// If each of those two kinds of edge has one probability, the paper's numbers depend only on these
/// degrees. Each method takes the two probabilities as `[between, inside]`, and its cost does not
/// depend on the size of the graph.
#[derive(Debug, Clone, PartialEq)]
pub struct HouseholdDegrees {
    /// The number of nodes that have each pair of degrees.
    nodes: BTreeMap<[u32; 2], usize>,
    /// The number of households that have each number of edges to other households.
    boundaries: Vec<usize>,
    largest: usize,
}

impl HouseholdDegrees {
    /// Counts the degrees of `graph`, in time proportional to its number of edges.
    pub fn new(graph: &Graph, households: &Households) -> Self {
        let (mut nodes, mut of_household) = (BTreeMap::new(), BTreeMap::new());
        for node in graph.nodes() {
            let (own, around) = (households.of(node), graph.neighbours(node));
            let between = around.iter().filter(|&&other| households.of(other) != own).count();
            *nodes
                .entry([between, around.len() - between].map(|degree| degree as u32))
                .or_insert(0) += 1;
            *of_household.entry(own).or_insert(0) += between;
        }
        let mut boundaries = vec![0; of_household.values().max().map_or(0, |most| most + 1)];
        of_household.values().for_each(|&edges| boundaries[edges] += 1);
        Self { nodes, boundaries, largest: households.largest() }
    }

    /// Returns the sum, over all nodes, of `term` applied to the node's two degrees.
    fn sum(&self, term: impl Fn(f64, f64) -> f64) -> f64 {
        let terms = self
            .nodes
            .iter()
            .map(|(&[between, inside], &count)| count as f64 * term(between.into(), inside.into()));
        terms.sum()
    }

    /// Returns the paper's R₀, as [`reproduction_number`](crate::reproduction_number) does when
    /// nobody is immune.
    pub fn r0(&self, [p, q]: [f64; 2], gamma: f64) -> f64 {
        self.sum(|between, inside| p * between + q * inside) / self.sum(|_, _| gamma)
    }

    /// Returns the network R₀, as [`network_r0`](crate::network_r0) does.
    pub fn network_r0(&self, probabilities: [f64; 2], gamma: f64) -> f64 {
        let [p, q] = probabilities.map(|own| transmissibility(own, gamma));
        let second_steps = self.sum(|between, inside| {
            p * between * (p * (between - 1.0) + q * inside)
                + q * inside * (p * between + q * (inside - 1.0))
        });
        second_steps / self.sum(|between, inside| p * between + q * inside).max(f64::MIN_POSITIVE)
    }

    /// Returns the nodes' effective degrees, as [`Spectrum::of_nodes`] does.
    pub fn node_spectrum(&self, [p, q]: [f64; 2]) -> Spectrum {
        let run = |(&[between, inside], &count): (&[u32; 2], &usize)| {
            let largest =
                f64::max(if between > 0 { p } else { 0.0 }, if inside > 0 { q } else { 0.0 });
            (effective_degree(largest, (between + inside).into()), count)
        };
        Spectrum::of_runs(self.nodes.iter().map(run).collect())
    }

    /// Returns the factors for choosing households, as [`HouseholdBound::new`] does.
    pub fn bound(&self, [between, _]: [f64; 2]) -> HouseholdBound {
        HouseholdBound {
            spectrum: Spectrum::of_degree_counts(&self.boundaries, between),
            size: self.largest,
        }
    }
}

#[cfg(test)]
mod tests {
    use graphgen::{Probabilities, erdos_renyi};

    use super::*;

    #[test]
    fn degrees_give_what_the_pass_over_every_arc_does() {
        for case in 0..120 {
            let households = Households::random(61, 1 + case % 5, case as u64).unwrap();
            let graph = households
                .overlay(&erdos_renyi(61, 0.04 * (1 + case % 3) as f64, case as u64).unwrap())
                .unwrap();
            let (strength, gamma) = (1.0 + 0.7 * (case % 7) as f64, [1.0, 0.4][case % 2]);
            let levelled =
                households.probabilities(&graph, strength, 0.1 * (case % 11) as f64).unwrap();
            let each = Vec::from_iter((0..graph.arc_count()).map(|arc| levelled.get(arc)));
            let (levels, plain) = (
                levelled.as_by_household().unwrap(),
                Probabilities::per_arc(&graph, each).unwrap(),
            );
            assert_eq!(levelled.max(), plain.max());

            let (degrees, k) = (HouseholdDegrees::new(&graph, &households), 5 + case % 30);
            let pairs = [
                (
                    degrees.r0(levels, gamma),
                    crate::reproduction_number(&graph, &plain, |_| 1.0, |_| gamma),
                ),
                (degrees.network_r0(levels, gamma), crate::network_r0(&graph, &plain, |_| gamma)),
            ];
            assert!(
                pairs.iter().all(|(fast, plain)| (fast - plain).abs() < 1e-12),
                "{case}: {pairs:?}"
            );
            assert_eq!(
                degrees.node_spectrum(levels).optimise(k),
                Spectrum::of_nodes(&graph, &plain).optimise(k)
            );
            assert_eq!(
                degrees.bound(levels).thresholded(k),
                HouseholdBound::new(&graph, &plain, &households).thresholded(k)
            );
        }
    }
}
