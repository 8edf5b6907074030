//! The *proved factor*, an approximation factor for exact greedy that does hold.
//! `docs/explanation/theorems.md` has the proofs.
//!
//! Take a set T of nodes, and seed each node v of T with probability q_v, the probability that any
//! arc into v is live. Let the infection spread from the seeds to nodes outside T. For an arc from
//! u to w, let y be the probability that the arc is live and that u is reached without passing
//! through w. The *overlap* Λ is half the sum of y over the arcs that end outside T, for the worst
//! T of at most k nodes.
//!
//! The overlap is as hard to compute as an outbreak's expected size. So this module bounds it from
//! above in two ways, and takes the smaller result: by counting [`walks`], and by passing
//! [`messages`] along non-backtracking walks.

mod messages;
mod walks;

use graphgen::{Graph, Probabilities};

/// The number of message updates that [`proved_factor`] may make.
const USUAL_WORK: usize = 40_000_000;
/// Walks are counted for this many passes over the arcs, whatever the limit on work, because
/// reading the graph takes far longer.
const FREE_PASSES: usize = 3;
/// A pass that counts walks is this many times as fast as a sweep of messages.
const PASSES_FOR_A_SWEEP: usize = 2;

/// A share of the optimum that exact greedy is proved to save.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ProvedFactor {
    /// The proved share of the optimum, which is 1 − (1 − 1/(k + Λ))^k.
    pub factor: f64,
    /// The upper bound on the overlap Λ from which the factor follows.
    pub overlap: f64,
}

/// Returns a share of the optimum that greedy is proved to save with `k` doses, if it knows every
/// gain exactly.
///
/// The factor holds for any known cases, any utilities and any prior immunity. It assumes the
/// independent cascade, picks of single nodes, that every susceptible node is eligible, and a
/// perfect vaccine that everyone accepts.
///
/// The computation takes a few passes over the arcs, plus at most about a third of a second. On a
/// huge graph, or near the epidemic threshold, that limit makes the factor lower, but it still
/// holds.
///
/// ```
/// use graphgen::{Probabilities, erdos_renyi};
///
/// let graph = erdos_renyi(10_000, 0.001, 1)?;
/// let proved = bounds::proved_factor(&graph, &Probabilities::from_r0(&graph, 0.5)?, 100);
/// assert!((0.45..0.5).contains(&proved.factor));
/// # Ok::<(), graphgen::Error>(())
/// ```
pub fn proved_factor(graph: &Graph, probabilities: &Probabilities, k: usize) -> ProvedFactor {
    proved_factor_within(graph, probabilities, k, USUAL_WORK)
}

/// Computes [`proved_factor`] with a custom limit on its work. It makes a few passes over the arcs,
/// plus about `work` message updates. A hundred million updates take about a second. The factor
/// holds for any limit.
pub fn proved_factor_within(
    graph: &Graph,
    probabilities: &Probabilities,
    k: usize,
    work: usize,
) -> ProvedFactor {
    let (k, mut exposure) = (k.max(1), vec![0.0; graph.node_count()]);
    for arc in 0..graph.arc_count() {
        let chance = &mut exposure[graph.head(arc) as usize];
        *chance += probabilities.get(arc) * (1.0 - *chance);
    }
    let by_walks = |passes| walks::overlap(graph, probabilities, &exposure, k, passes);
    let overlap = if messages::are_affordable(graph, work) {
        messages::lowered(by_walks(FREE_PASSES), graph, probabilities, &exposure, k, work)
    } else {
        by_walks(FREE_PASSES + PASSES_FOR_A_SWEEP * (work / graph.arc_count().max(1)).min(30))
    };
    ProvedFactor { factor: factor_at(k, overlap), overlap }
}

/// Returns 1 − (1 − 1/(k + Λ))^k, where Λ is `overlap`.
fn factor_at(k: usize, overlap: f64) -> f64 {
    -(k as f64 * (-1.0 / (k as f64 + overlap)).ln_1p()).exp_m1()
}

/// Returns the nodes with the `k` largest `values`, in no particular order. Ties go to the lowest
/// node.
fn largest(values: &[f64], k: usize) -> Vec<usize> {
    let mut nodes = Vec::from_iter(0..values.len());
    if k < nodes.len() {
        nodes.select_nth_unstable_by(k, |&a, &b| values[b].total_cmp(&values[a]).then(a.cmp(&b)));
        nodes.truncate(k);
    }
    nodes
}
