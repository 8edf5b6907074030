//! Bounds the overlap Λ by counting walks, in a few passes over the arcs. The method needs no
//! memory per arc, so it suits huge graphs.
//!
//! The probability that a node is reached is at most the total probability of the walks to it from
//! the seeds. Let P be the matrix of probabilities. If h ≥ 1 + Ph, then the walks of one arc or
//! more from v have a total probability of at most (Ph)_v. Each step of the iteration h ← 1 + Ph
//! gives such an h, after dividing it by the smallest entry of h − Ph. That entry becomes positive
//! only if the spectral radius of P is below 1.

use graphgen::{Graph, Probabilities};

use super::largest;

/// The iteration stops once a further pass could lower the bound by no more than this share.
const TOLERANCE: f64 = 0.03;

/// Returns an upper bound on Λ, from at most `most_passes` over the arcs. `exposure` has each
/// node's probability of having a live arc into it.
pub(super) fn overlap(
    graph: &Graph,
    probabilities: &Probabilities,
    exposure: &[f64],
    k: usize,
    most_passes: usize,
) -> f64 {
    let by_node = |sum_at: &dyn Fn(u32) -> f64| Vec::from_iter(graph.nodes().map(sum_at));
    let times_exposure = |values: &[f64]| {
        Vec::from_iter(values.iter().zip(exposure).map(|(value, chance)| value * chance))
    };
    // This is the vector Ph, for h = 1.
    let mut onward = by_node(&|node| graph.arcs(node).map(|arc| probabilities.get(arc)).sum());
    // Whatever the seeds are, a node is reached only if it has a live arc into it.
    let from_every_node = times_exposure(&onward).iter().fold(0.0, |sum, own| sum + own);

    let mut slack = onward.iter().fold(1.0, |least: f64, own| least.min(1.0 - own));
    let mut rise: f64 = onward.iter().sum();
    for _ in 1..most_passes {
        if slack >= 1.0 - TOLERANCE {
            break;
        }
        let step = |arc| probabilities.get(arc) * (1.0 + onward[graph.head(arc) as usize]);
        let next = by_node(&|node| graph.arcs(node).map(step).sum());
        let rises = || next.iter().zip(&onward).map(|(new, old)| new - old);
        if rises().sum::<f64>() >= rise {
            // Longer walks weigh more than shorter ones, so the series is unlikely to converge.
            break;
        }
        (rise, slack) = (rises().sum(), 1.0 - rises().fold(0.0, f64::max));
        onward = next;
    }
    let from_seeds = (slack > 0.0).then(|| {
        let of_seed = times_exposure(&onward);
        largest(&of_seed, k).into_iter().fold(0.0, |sum, node| sum + of_seed[node]) / slack
    });
    from_seeds.unwrap_or(f64::INFINITY).min(from_every_node) / 2.0
}
