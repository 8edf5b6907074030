//! A simpler problem to search in place of the true one: undirected IC, with each edge's chance
//! over a whole illness. It ignores direction and time, so its plans must still race under the true model.

use graphgen::{Graph, Probabilities};

use super::choices::find_link;
use crate::{Item, PerNode, Problem, Setting};

pub(crate) struct Surrogate {
    graph: Graph,
    probabilities: Probabilities,
    setting: Setting,
}

impl Problem<'_> {
    /// By arc, or one for all: the chance that its tail, once infected, ever passes it on.
    pub(crate) fn overall_chances(&self) -> Vec<f64> {
        let dynamics = &self.model.dynamics;
        let are_equal = self.probabilities.as_uniform().is_some() && dynamics.has_equal_illnesses();
        let arcs = self.graph.all_arcs().take(if are_equal { 1 } else { usize::MAX });
        dynamics.overall_chances(arcs.map(|(tail, _, arc)| (tail, self.probabilities.get(arc))))
    }

    /// `None` if the problem is as simple already, or its picks are groups: those cannot use
    /// percolations, which are what makes a surrogate model quick. `too_late` is by node, or empty: the chance
    /// that it is caught before a vaccine can cover it.
    pub(crate) fn surrogate(&self, too_late: &[f64]) -> Option<Surrogate> {
        if self.choices.are_grouped() || self.as_clustered().is_some() {
            return None;
        }
        let (graph, overall) = (undirected(self.graph), self.overall_chances());
        let one_way =
            |u, v| self.graph.find_arc(u, v).map_or(0.0, |arc| overall[arc.min(overall.len() - 1)]);
        let chances = graph.all_arcs().map(|(u, v, _)| one_way(u, v).midpoint(one_way(v, u)));
        let probabilities =
            Probabilities::per_arc(&graph, chances.collect()).expect("each is a probability");
        Some(Surrogate { graph, probabilities, setting: self.cascade_setting(too_late) })
    }

    /// The setting of a surrogate model under IC. `too_late` is as for [`Self::surrogate`].
    pub(crate) fn cascade_setting(&self, too_late: &[f64]) -> Setting {
        // A vaccine that stops some tries, or comes late, stands in as one that works for some nodes.
        let (own, in_time) =
            (&self.model.protection, |node: u32| 1.0 - too_late.get(node as usize).unwrap_or(&0.0));
        let works = |node| own.acceptance.get(node) * own.overall_efficacy(node) * in_time(node);
        let acceptance = match own.has_gates {
            true => PerNode::Each(self.graph.nodes().map(works).collect()),
            false => own.acceptance.clone(),
        };
        let mut setting = Setting { acceptance, ..self.setting.as_cascade() };
        self.fold_history_into(&mut setting);
        setting
    }

    /// A case stands in as a source if much of its illness can still infect anyone, and otherwise as recovered.
    /// An earlier dose stands in as a chance of being immune.
    fn fold_history_into(&self, setting: &mut Setting) {
        let (model, doses) = (&self.model, &self.setting.history.doses);
        let cases = model.seeding.cases().iter().copied();
        let left = |&node: &u32| model.share_of_illness_left(node);
        let most = cases.clone().map(|node| left(&node)).fold(0.0, f64::max);
        let (sources, spent): (_, Vec<u32>) = cases.partition(|node| left(node) >= most / 2.0);
        setting.infected = sources;
        setting.recovered.extend(spent);
        if !doses.is_empty() {
            let mut open =
                Vec::from_iter(self.graph.nodes().map(|node| setting.susceptibility.get(node)));
            for dose in doses {
                open[dose.node as usize] *=
                    1.0 - dose.uptake * model.protection.overall_efficacy(dose.node);
            }
            setting.susceptibility = PerNode::Each(open);
            setting
                .excluded
                .extend(doses.iter().map(|dose| dose.node).filter(|_| !self.cuts_links()));
        }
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

impl Surrogate {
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
