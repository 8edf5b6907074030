use graphgen::{Graph, Probabilities};

use crate::formulas::{
    effective_degree, greedy_factor, link_effective_degree, phi, sir_effective_degree,
    theorem_factor,
};

/// The paper's number for one network and budget.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PaperFactor {
    /// The share of the optimum that the paper claims for greedy.
    pub factor: f64,
    /// How many picks of highest λ come before greedy starts.
    pub n_s: usize,
    /// λ′, the highest effective degree among the rest. May be infinite.
    pub lambda: f64,
}

/// §3.2.2's bicriteria form: `factor` of the optimum for k picks, using `budget_ratio` · k.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bicriteria {
    /// 1 + n_s / k.
    pub budget_ratio: f64,
    /// 1 − exp(−φ(λ′)).
    pub factor: f64,
}

impl PaperFactor {
    /// The claim when the `n_s` picks come on top of the budget `k`, not out of it.
    pub fn bicriteria(&self, k: usize) -> Bicriteria {
        Bicriteria {
            budget_ratio: 1.0 + self.n_s as f64 / k as f64,
            factor: theorem_factor(self.lambda),
        }
    }
}

/// Effective degrees in descending order: Algorithm 2's list L, with equal values counted.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    runs: Vec<(f64, usize)>,
}

impl Spectrum {
    /// From effective degrees in any order.
    pub fn new(mut lambdas: Vec<f64>) -> Self {
        lambdas.sort_unstable_by(|a, b| b.total_cmp(a));
        Self { runs: lambdas.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect() }
    }

    /// From effective degrees, each with how many have it, in any order.
    pub(crate) fn of_runs(mut runs: Vec<(f64, usize)>) -> Self {
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self { runs }
    }

    /// For nodes under one probability `p`, where `counts[d]` nodes have degree d.
    /// Its cost does not depend on the size of the graph.
    pub fn of_degree_counts(counts: &[usize], p: f64) -> Self {
        let present = counts.iter().enumerate().rev().filter(|(_, count)| **count > 0);
        Self { runs: present.map(|(d, &count)| (effective_degree(p, d as f64), count)).collect() }
    }

    /// For the nodes of `graph` under IC.
    pub fn of_nodes(graph: &Graph, probabilities: &Probabilities) -> Self {
        match probabilities.as_uniform() {
            Some(p) => Self::of_degree_counts(&graph.degree_counts(), p),
            None => Self::new(node_effective_degrees(graph, probabilities)),
        }
    }

    /// For the links of `graph` under IC. An undirected link takes its likelier direction.
    pub fn of_links(graph: &Graph, probabilities: &Probabilities) -> Self {
        let lambda = |(u, v, arc)| {
            let back = if graph.is_directed() { None } else { graph.find_arc(v, u) };
            link_effective_degree(
                probabilities.get(arc).max(probabilities.get(back.unwrap_or(arc))),
            )
        };
        Self::new(graph.edges().map(lambda).collect())
    }

    /// The same list under SIR with recovery probability `gamma`.
    #[must_use]
    pub fn with_recovery(mut self, gamma: f64) -> Self {
        self.runs.iter_mut().for_each(|run| run.0 = sir_effective_degree(run.0, gamma));
        self
    }

    /// Theorems 3.6 and 4.1: the factor at the largest λ, with nothing taken first.
    pub fn at_maximum(&self) -> PaperFactor {
        self.optimise(1)
    }

    /// Algorithm 2: the best factor over n_s < `k`, with the smallest n_s on a tie.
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
        // Within a run of equal λ the factor only falls, so only its first place can win.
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

/// λ_u for every node under IC, with p_u the largest probability on an arc into or out of u.
pub fn node_effective_degrees(graph: &Graph, probabilities: &Probabilities) -> Vec<f64> {
    let mut largest = vec![0.0f64; graph.node_count()];
    for (u, v, arc) in graph.all_arcs() {
        for end in [u as usize, v as usize] {
            largest[end] = largest[end].max(probabilities.get(arc));
        }
    }
    largest.iter().zip(graph.degrees()).map(|(&p, d)| effective_degree(p, d.into())).collect()
}
