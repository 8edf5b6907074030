use graphgen::{Graph, Probabilities};

/// The expected attempts that succeed from a random susceptible node, once immune nodes are
/// removed (§3.2.1, §4.3.2): Σ s_u p_uv s_v / γ_u over the arcs, divided by Σ s_u.
///
/// This is R₀ when `susceptibility` is 1 everywhere, and R_eff otherwise. `gamma` is 1 for IC.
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
