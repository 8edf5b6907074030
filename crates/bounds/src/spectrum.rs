//! The paper's Algorithm 2, which finds the paper factor from the sorted list of effective degrees.
//! Its cost is that of sorting the distinct values.

use graphgen::{Graph, Probabilities};

use crate::formulas::{
    effective_degree, greedy_factor, link_effective_degree, phi, sir_effective_degree,
    theorem_factor,
};

/// The approximation factor that the paper claims for one network and budget.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PaperFactor {
    /// The share of the optimum that the paper claims, from 0 to 1.
    pub factor: f64,
    /// The number of picks of highest effective degree that are taken before greedy starts.
    pub n_s: usize,
    /// The highest effective degree λ′ among the remaining picks. It may be infinite.
    pub lambda: f64,
}

/// The bicriteria claim of the paper's §3.2.2. With `budget_ratio` times k picks, its method
/// reaches `factor` of the optimum for k picks.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bicriteria {
    /// The ratio of the enlarged budget to the original budget k, which is 1 + n_s / k.
    pub budget_ratio: f64,
    /// The share of the optimum that the paper claims with the larger budget, which is 1 −
    /// exp(−φ(λ′)).
    pub factor: f64,
}

impl PaperFactor {
    /// Returns the paper's claim for when the `n_s` picks are added to the budget `k`, and not
    /// taken out of it.
    pub fn bicriteria(&self, k: usize) -> Bicriteria {
        Bicriteria {
            budget_ratio: 1.0 + self.n_s as f64 / k as f64,
            factor: theorem_factor(self.lambda),
        }
    }
}

/// A list of effective degrees in descending order, which is the list L of the paper's Algorithm 2.
/// Equal values are stored once, with their count.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    runs: Vec<(f64, usize)>,
}

impl Spectrum {
    /// Builds the list from effective degrees in any order.
    pub fn new(mut lambdas: Vec<f64>) -> Self {
        lambdas.sort_unstable_by(|a, b| b.total_cmp(a));
        Self { runs: lambdas.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect() }
    }

    /// Builds the list from pairs of an effective degree and its count, in any order.
    pub(crate) fn of_runs(mut runs: Vec<(f64, usize)>) -> Self {
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self { runs }
    }

    /// Builds the list for nodes whose arcs all have the probability `p`, where `counts[d]` nodes
    /// have degree d. The cost does not depend on the size of the graph.
    pub fn of_degree_counts(counts: &[usize], p: f64) -> Self {
        let present = counts.iter().enumerate().rev().filter(|(_, count)| **count > 0);
        Self { runs: present.map(|(d, &count)| (effective_degree(p, d as f64), count)).collect() }
    }

    /// Builds the list for the nodes of `graph`, in the independent cascade.
    pub fn of_nodes(graph: &Graph, probabilities: &Probabilities) -> Self {
        match probabilities.as_uniform() {
            Some(p) => Self::of_degree_counts(&graph.degree_counts(), p),
            None => Self::new(node_effective_degrees(graph, probabilities)),
        }
    }

    /// Builds the list for the links of `graph`, in the independent cascade. An undirected link
    /// uses the higher probability of its two directions.
    pub fn of_links(graph: &Graph, probabilities: &Probabilities) -> Self {
        let lambda = |(u, v, arc)| {
            let back = if graph.is_directed() { None } else { graph.find_arc(v, u) };
            link_effective_degree(
                probabilities.get(arc).max(probabilities.get(back.unwrap_or(arc))),
            )
        };
        Self::new(graph.edges().map(lambda).collect())
    }

    /// Converts the list to SIR with the recovery probability `gamma`.
    #[must_use]
    pub fn with_recovery(mut self, gamma: f64) -> Self {
        self.runs.iter_mut().for_each(|run| run.0 = sir_effective_degree(run.0, gamma));
        self
    }

    /// Returns the factor of Theorems 3.6 and 4.1, which uses the largest effective degree and
    /// takes no picks first.
    pub fn at_maximum(&self) -> PaperFactor {
        self.optimise(1)
    }

    /// Runs Algorithm 2, which returns the best factor over all n_s below `k`. A tie goes to the
    /// smallest n_s.
    pub fn optimise(&self, k: usize) -> PaperFactor {
        self.optimise_scaled(k, 1.0)
    }

    pub(crate) fn optimise_scaled(&self, k: usize, phi_scale: f64) -> PaperFactor {
        let at = |n_s: usize, lambda: f64| {
            let share_left = 1.0 - n_s as f64 / k.max(1) as f64;
            PaperFactor { factor: greedy_factor(share_left * phi(lambda) * phi_scale), n_s, lambda }
        };
        let mut best = at(0, self.runs.first().map_or(0.0, |run| run.0));
        let mut n_s = 0;
        // Within a run of equal λ the factor only falls, so only the run's first position can be
        // the best.
        for &(lambda, count) in &self.runs {
            if n_s >= k {
                break;
            }
            let candidate = at(n_s, lambda);
            if candidate.factor > best.factor {
                best = candidate;
            }
            n_s += count;
        }
        best
    }
}

/// Returns every node's effective degree in the independent cascade. Each node uses the largest
/// probability on any arc into or out of it.
pub fn node_effective_degrees(graph: &Graph, probabilities: &Probabilities) -> Vec<f64> {
    let mut largest = vec![0.0f64; graph.node_count()];
    for (u, v, arc) in graph.all_arcs() {
        for end in [u as usize, v as usize] {
            largest[end] = largest[end].max(probabilities.get(arc));
        }
    }
    largest.iter().zip(graph.degrees()).map(|(&p, d)| effective_degree(p, d.into())).collect()
}
