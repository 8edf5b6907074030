//! Cheap signs of what kind of search can pay.

use graphgen::seed;

use super::state::Search;
use super::tuning::*;
use crate::Problem;
use crate::sample::course::Course;
use crate::support::bitset::BitSet;
use crate::support::numbers::mean;

/// How many nodes are within reach of `source` along the stronger arcs, and the most at any one distance.
/// `None` once those are too many for a narrow network.
fn extent(problem: &Problem<'_>, source: u32, weakest: f64) -> Option<(usize, usize)> {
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
            if NARROW * level.len() as f64 >= graph.node_count() as f64 {
                return None;
            }
        }
    }
    Some((reached, widest))
}

/// The chance under which an arc is no part of the network's shape.
pub(super) fn weakest_tie(problem: &Problem<'_>) -> f64 {
    let (arcs, chances) = (0..problem.graph.arc_count(), problem.probabilities);
    let sum = |power: i32| arcs.clone().map(|arc| chances.get(arc).powi(power)).sum::<f64>();
    chances.as_uniform().map_or_else(|| WEAK_TIE * sum(2) / sum(1), |_| 0.0)
}

/// Whether the network is long and narrow. In one that doubles with each hop, most nodes lie at
/// the same distance, and there is no narrow place to close.
pub(super) fn is_narrow(problem: &Problem<'_>, weakest: f64) -> bool {
    let graph = problem.graph;
    // Any one source may lie outside the main part.
    let hub = graph.nodes().max_by_key(|&node| graph.arcs(node).len());
    let cases = problem.model.seeding.cases();
    let sources = [hub.as_ref(), cases.first(), cases.last()].into_iter().flatten();
    let extents: Option<Vec<_>> = sources.map(|&source| extent(problem, source, weakest)).collect();
    let widest_reach = extents.into_iter().flatten().max();
    widest_reach.is_some_and(|(reached, widest)| reached as f64 > NARROW * widest as f64)
}

impl Search<'_> {
    pub(super) fn has_large_outbreaks(&self) -> bool {
        self.engine.work() > LARGE_OUTBREAK
    }

    /// Whether the stored outbreaks that took off have about this mean `size`.
    pub(super) fn large_outbreaks_are(&self, size: f64) -> bool {
        let everything = self.engine.sizes();
        let largest = everything.iter().copied().fold(0.0, f64::max);
        let large = Vec::from_iter(everything.into_iter().filter(|&own| own >= largest / 2.0));
        (size / mean(&large) - 1.0).abs() < AGREEMENT
    }

    /// By node: the chance that it is caught before a vaccine can cover it. Empty if that cannot happen.
    pub(super) fn too_late(&self) -> Vec<f64> {
        let (problem, stream) = (self.problem, self.effort.stream("too late"));
        if !problem.model.can_be_too_late() {
            return Vec::new();
        }
        self.chances_of_catching_before(problem.model.protection.first_covered_step(), stream)
    }

    /// By node: the chance that, with no plan, it is caught before a dose that first covers `step` protects it.
    pub(super) fn chances_of_catching_before(&self, step: i64, stream: u64) -> Vec<f64> {
        let problem = self.problem;
        let (mut course, mut counts) = (Course::default(), vec![0u32; problem.graph.node_count()]);
        let runs = self.affordable(*USUAL_WORK.end()).min(*USUAL_SAMPLES.end()).ceil();
        for index in 0..runs as u64 {
            course.replay(problem, seed::derive(stream, index), |_, _| false);
            course.caught_before(step).for_each(|node| counts[node as usize] += 1);
        }
        counts.into_iter().map(|count| f64::from(count) / runs).collect()
    }

    pub(super) fn may_look_for_a_fence(&self) -> bool {
        self.effort.samples.is_none_or(|samples| samples >= FEWEST_FOR_A_FENCE)
            && self.has_large_outbreaks()
    }
}
