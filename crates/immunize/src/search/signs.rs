//! Cheap signs of what kind of search can pay.

use graphgen::seed;

use super::state::Search;
use super::tuning::*;
use crate::Problem;
use crate::sample::course::Course;
use crate::support::numbers::{mean, variation};

/// How many nodes are within reach of `source` along the stronger arcs, and the most at any one distance.
fn extent(problem: &Problem<'_>, source: u32, weakest: f64) -> (usize, usize) {
    let graph = problem.graph;
    let (mut is_seen, mut level) = (vec![false; graph.node_count()], vec![source]);
    let (mut reached, mut widest) = (0, 0);
    is_seen[source as usize] = true;
    while !level.is_empty() {
        (reached, widest) = (reached + level.len(), widest.max(level.len()));
        let arcs = level
            .iter()
            .flat_map(|&node| graph.arcs(node))
            .filter(|&arc| problem.probabilities.get(arc) >= weakest);
        level = arcs
            .map(|arc| graph.head(arc))
            .filter(|&head| !std::mem::replace(&mut is_seen[head as usize], true))
            .collect();
    }
    (reached, widest)
}

/// Whether the network is long and narrow. In one that doubles with each hop, most nodes lie at
/// the same distance, and there is no narrow place to close.
fn is_narrow(problem: &Problem<'_>) -> bool {
    let (graph, chances) = (problem.graph, problem.probabilities);
    let sum =
        |power: i32| (0..graph.arc_count()).map(|arc| chances.get(arc).powi(power)).sum::<f64>();
    let weakest = chances.as_uniform().map_or_else(|| WEAK_TIE * sum(2) / sum(1), |_| 0.0);
    // Any one source may lie outside the main part.
    let hub = graph.nodes().max_by_key(|&node| graph.arcs(node).len());
    let cases = &problem.setting.infected;
    let sources = [hub.as_ref(), cases.first(), cases.last()].into_iter().flatten();
    let (reached, widest) =
        sources.map(|&source| extent(problem, source, weakest)).max().unwrap_or_default();
    reached as f64 > NARROW * widest as f64
}

impl Search<'_> {
    fn has_large_outbreaks(&self) -> bool {
        self.engine.work() > LARGE_OUTBREAK
    }

    /// Whether `plan` saves little of large outbreaks, and that in the rare ones that it stops.
    pub(super) fn saves_by_luck(&self, plan: &[u32]) -> bool {
        self.has_large_outbreaks() && {
            let savings = self.engine.savings(&[plan], 0..self.engine.len()).swap_remove(0);
            variation(&savings) > LUCKY_VARIATION
                && mean(&savings) < LUCKY_SHARE * self.engine.at_risk()
        }
    }

    /// By node: the chance that it is caught before a vaccine can cover it. Empty with no delay.
    pub(super) fn too_late(&self) -> Vec<f64> {
        let (problem, stream) = (self.problem, self.effort.stream("too late"));
        if problem.setting.vaccine.delay == 0.0 {
            return Vec::new();
        }
        let (mut course, mut counts) = (Course::default(), vec![0u32; problem.graph.node_count()]);
        for index in 0..self.engine.len() as u64 {
            course.replay(problem, seed::derive(stream, index), |_| false);
            course.caught_too_soon(problem).for_each(|node| counts[node as usize] += 1);
        }
        counts.into_iter().map(|count| f64::from(count) / self.engine.len() as f64).collect()
    }

    pub(super) fn may_hold_a_fence(&self) -> bool {
        self.effort.samples.is_none_or(|samples| samples >= FEWEST_FOR_A_FENCE)
            && self.has_large_outbreaks()
            && is_narrow(self.problem)
    }
}
