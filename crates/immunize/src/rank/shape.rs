//! Tests whether a network is long and narrow, by breadth-first search from a few nodes. Such a
//! network probably has small separators.

use crate::Problem;
use crate::support::bitset::BitSet;

/// An arc is ignored if its probability is below this share of the typical probability of a live
/// arc.
const WEAK_TIE: f64 = 0.1;

/// Returns the number of nodes that `source` reaches along the stronger arcs, and the largest
/// number at any one distance. Returns `None` as soon as one distance has too many nodes for the
/// network to be narrow.
fn extent(problem: &Problem<'_>, source: u32, weakest: f64, factor: f64) -> Option<(usize, usize)> {
    let graph = problem.graph;
    let (mut is_seen, mut level) = (BitSet::new(graph.node_count(), [source]), vec![source]);
    let (mut reached, mut widest) = (0, 0);
    while !level.is_empty() {
        (reached, widest) = (reached + level.len(), widest.max(level.len()));
        for node in std::mem::take(&mut level) {
            for arc in graph.arcs(node).filter(|&arc| problem.probabilities.get(arc) >= weakest) {
                if !is_seen.contains(graph.head(arc)) {
                    is_seen.insert(graph.head(arc));
                    level.push(graph.head(arc));
                }
            }
            if factor * level.len() as f64 >= graph.node_count() as f64 {
                return None;
            }
        }
    }
    Some((reached, widest))
}

/// Returns the probability below which an arc is ignored in the network's shape.
pub(super) fn weakest_tie(problem: &Problem<'_>) -> f64 {
    let (arcs, chances) = (0..problem.graph.arc_count(), problem.probabilities);
    let sum = |power: i32| arcs.clone().map(|arc| chances.get(arc).powi(power)).sum::<f64>();
    chances.as_uniform().map_or_else(|| WEAK_TIE * sum(2) / sum(1), |_| 0.0)
}

/// Returns whether some source reaches more than `factor` times as many nodes as lie at any one
/// distance from it. In a network that doubles with each hop, most nodes lie at the same distance,
/// and there is no narrow place to close.
pub(crate) fn is_narrow(problem: &Problem<'_>, factor: f64) -> bool {
    let (graph, weakest) = (problem.graph, weakest_tie(problem));
    // Several sources are tried, because any one of them may lie outside the main component.
    let hub = graph.nodes().max_by_key(|&node| graph.arcs(node).len());
    let cases = problem.model.seeding.cases();
    let sources = [hub.as_ref(), cases.first(), cases.last()].into_iter().flatten();
    let extents: Option<Vec<_>> =
        sources.map(|&source| extent(problem, source, weakest, factor)).collect();
    let widest_reach = extents.into_iter().flatten().max();
    widest_reach.is_some_and(|(reached, widest)| reached as f64 > factor * widest as f64)
}
