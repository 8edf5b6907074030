//! The network R₀, which is the mean excess transmission of a node that is infected along an edge.

use graphgen::{Graph, Probabilities};

/// Returns the network R₀, which is the mean number of successful onward transmission attempts by a
/// node that was infected along an edge.
///
/// Let T = p / (p + γ − pγ) be the probability that an arc ever transmits. The result is Σ_{u→v}
/// T_uv Σ_{v→w, w≠u} T_vw / Σ_{u→v} T_uv. It ignores clustering, so the epidemic threshold is only
/// roughly at 1. For the independent cascade, `gamma` is 1. The time is proportional to the number
/// of arcs.
///
/// ```
/// let leaves: Vec<_> = (1..=10).map(|leaf| (0, leaf)).collect();
/// let star = graphgen::Graph::from_edges(11, &leaves, false)?;
/// assert_eq!(bounds::network_r0(&star, &graphgen::Probabilities::uniform(0.5)?, |_| 1.0), 2.25);
/// # Ok::<(), graphgen::Error>(())
/// ```
pub fn network_r0(graph: &Graph, probabilities: &Probabilities, gamma: impl Fn(u32) -> f64) -> f64 {
    let ever = |tail: u32, arc: usize| transmissibility(probabilities.get(arc), gamma(tail));
    let onward: Vec<f64> =
        graph.nodes().map(|node| graph.arcs(node).map(|arc| ever(node, arc)).sum()).collect();
    // Tails come in order, so finding all the reverse arcs passes over each row only once.
    let mut next_back: Vec<usize> = graph.nodes().map(|node| graph.arcs(node).start).collect();
    let mut second_steps = 0.0;
    for (u, v, arc) in graph.all_arcs() {
        let (back, end) = (&mut next_back[v as usize], graph.arcs(v).end);
        while *back < end && graph.head(*back) < u {
            *back += 1;
        }
        let returning = if *back < end && graph.head(*back) == u { ever(v, *back) } else { 0.0 };
        second_steps += ever(u, arc) * (onward[v as usize] - returning);
    }
    second_steps / onward.iter().sum::<f64>().max(f64::MIN_POSITIVE)
}

/// Returns the network R₀ of an undirected graph with one `p` and one `gamma`, which is T⟨k(k −
/// 1)⟩/⟨k⟩. `counts` has the number of nodes of each degree.
pub fn network_r0_of_degree_counts(counts: &[usize], p: f64, gamma: f64) -> f64 {
    let sum = |of: fn(f64) -> f64| {
        counts
            .iter()
            .enumerate()
            .map(|(degree, &nodes)| nodes as f64 * of(degree as f64))
            .sum::<f64>()
    };
    transmissibility(p, gamma) * sum(|k| k * (k - 1.0).max(0.0)) / sum(|k| k).max(1.0)
}

pub(crate) fn transmissibility(p: f64, gamma: f64) -> f64 {
    if gamma == 1.0 { p } else { p / (p + gamma - p * gamma) }
}
