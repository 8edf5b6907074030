//! A simpler problem to search in place of the true one: undirected IC, with each edge's chance
//! over a whole illness. It ignores direction and time, so its plans are only ever starts.

use graphgen::{Graph, Probabilities};

use super::choices::find_link;
use crate::draw::hazard::{chance, hazard};
use crate::{Item, PerNode, Problem, Setting};

pub(crate) struct StandIn {
    graph: Graph,
    probabilities: Probabilities,
    setting: Setting,
}

impl Problem<'_> {
    /// By arc, or one for all: the chance that its tail, once infected, ever passes it on.
    pub(crate) fn overall_chances(&self) -> Vec<f64> {
        let are_equal =
            self.probabilities.as_uniform().is_some() && self.setting.gamma.values().len() == 1;
        let arcs = self.graph.all_arcs().take(if are_equal { 1 } else { usize::MAX });
        let arcs = arcs.map(|(tail, _, arc)| (tail, self.probabilities.get(arc)));
        match &self.periods {
            Some(periods) => periods.infectious.overall(arcs.map(|(_, p)| p)),
            None => arcs.map(|(tail, p)| self.overall_chance(tail, p)).collect(),
        }
    }

    fn overall_chance(&self, tail: u32, p: f64) -> f64 {
        let gamma = self.setting.gamma.get(tail);
        let Some(layers) = &self.setting.layers else {
            return (p / (p + gamma - p * gamma)).min(1.0);
        };
        let steps = f64::from(layers.infectious_steps.min(layers.horizon));
        let (p, tries) = match (&layers.contacts, &layers.rate_by_step[..]) {
            // Here p is over all steps.
            (Some(_), _) => (p, steps / f64::from(layers.horizon)),
            (None, []) => (p, steps),
            (None, rates) => (p * rates.iter().sum::<f64>() / rates.len() as f64, steps),
        };
        chance(tries * hazard(p.min(1.0)))
    }

    /// Whether there are introductions, which one outbreak says little about, and a stand-in cannot make
    /// up for that: it knows nothing of vaccines that lower chances, of periods, or of ranges.
    pub(crate) fn must_sample_sources(&self) -> bool {
        let Setting { introductions, disease, uncertainty, .. } = &self.setting;
        *introductions > 0 && (self.has_gates || disease.is_some() || uncertainty.is_some())
    }

    /// `None` if the problem is as simple already, or its picks are groups: those cannot use
    /// percolations, which are what makes a stand-in quick. `too_late` is by node, or empty: the chance
    /// that it is caught before a vaccine can cover it.
    pub(crate) fn stand_in(&self, too_late: &[f64]) -> Option<StandIn> {
        if self.choices.are_grouped() || self.as_clustered().is_some() {
            return None;
        }
        let (graph, overall) = (undirected(self.graph), self.overall_chances());
        let one_way =
            |u, v| self.graph.find_arc(u, v).map_or(0.0, |arc| overall[arc.min(overall.len() - 1)]);
        let chances = graph.all_arcs().map(|(u, v, _)| one_way(u, v).midpoint(one_way(v, u)));
        let probabilities =
            Probabilities::per_arc(&graph, chances.collect()).expect("each is a probability");
        let own = self.setting.clone();
        // A vaccine that stops some tries, or comes late, stands in as one that works for some nodes.
        let in_time = |node: u32| 1.0 - too_late.get(node as usize).unwrap_or(&0.0);
        let works =
            |node| own.acceptance.get(node) * own.vaccine.overall_efficacy(node) * in_time(node);
        let acceptance = match self.has_gates {
            true => PerNode::Each(graph.nodes().map(works).collect()),
            false => own.acceptance,
        };
        let setting = Setting {
            introductions: own.introductions,
            exposure: own.exposure,
            excluded: own.excluded,
            recovered: own.recovered,
            utility: own.utility,
            acceptance,
            susceptibility: own.susceptibility,
            target: own.target,
            cost: own.cost,
            ..Setting::new(own.infected)
        };
        Some(StandIn { graph, probabilities, setting })
    }

    /// The choices that do here what `plan` does in `other`, which has the same nodes. A link
    /// becomes one for each way that it runs.
    pub(crate) fn translate(&self, other: &Problem<'_>, plan: &[u32]) -> Vec<u32> {
        let options = plan.iter().flat_map(|&choice| match other.pick_of(choice).item {
            Item::Link(u, v) => [find_link(self.graph, u, v), find_link(self.graph, v, u)],
            _ => [Some(other.choices.option_of(choice)), None],
        });
        self.choices.union(&[], options.flatten().map(|option| self.choices.earliest(option)))
    }
}

impl StandIn {
    pub(crate) fn problem(&self) -> Problem<'_> {
        Problem::new(&self.graph, &self.probabilities, self.setting.clone())
            .expect("it is a part of a problem that was checked")
    }
}

/// `graph`, with every arc running both ways.
pub(crate) fn undirected(graph: &Graph) -> Graph {
    let edges: Vec<_> = graph.edges().map(|(u, v, _)| (u, v)).collect();
    Graph::from_edges(graph.node_count(), &edges, false).expect("the edges come from a graph")
}
