//! The paper's reproduction number, with or without prior immunity. Computing it takes one pass
//! over the arcs.

use graphgen::{Graph, Probabilities};

/// Returns the expected number of successful transmission attempts by a random susceptible node on
/// other susceptible nodes (the paper's §3.2.1 and §4.3.2). The formula is Σ s_u p_uv s_v / γ_u
/// over the arcs, divided by Σ s_u, where s is the susceptibility.
///
/// The result is R₀ if `susceptibility` is 1 everywhere, and R_eff otherwise. For the independent
/// cascade, `gamma` is 1.
pub fn reproduction_number(
    graph: &Graph,
    probabilities: &Probabilities,
    susceptibility: impl Fn(u32) -> f64,
    gamma: impl Fn(u32) -> f64,
) -> f64 {
    let susceptible: f64 = graph.nodes().map(&susceptibility).sum();
    let attempt =
        |(u, v, arc)| susceptibility(u) * probabilities.get(arc) * susceptibility(v) / gamma(u);
    if susceptible == 0.0 {
        return 0.0;
    }
    graph.all_arcs().map(attempt).fold(0.0, |sum, attempt| sum + attempt) / susceptible
}
