//! Builds the surrogate model, a simpler problem that some heuristics search in place of the true
//! one. The surrogate is the independent cascade on an undirected network, where each edge has its
//! transmissibility over a whole illness. It ignores direction and time, so its plans must still be
//! raced under the true model.

use graphgen::{Graph, Probabilities};

use super::choices::find_link;
use crate::{Item, PerNode, Problem, Setting};

pub(crate) struct Surrogate {
    graph: Graph,
    probabilities: Probabilities,
    setting: Setting,
}

impl Problem<'_> {
    /// Returns each arc's transmissibility over a whole illness, or one value if all arcs have the
    /// same.
    pub(crate) fn overall_chances(&self) -> Vec<f64> {
        let dynamics = &self.model.dynamics;
        let are_equal = self.probabilities.as_uniform().is_some() && dynamics.has_equal_illnesses();
        let arcs = self.graph.all_arcs().take(if are_equal { 1 } else { usize::MAX });
        dynamics.overall_chances(arcs.map(|(tail, _, arc)| (tail, self.probabilities.get(arc))))
    }

    /// Returns the surrogate, or `None` if the problem is already that simple. It also returns
    /// `None` if the picks are groups, because percolation, which makes the surrogate fast, cannot
    /// handle groups. `too_late` is empty, or has each node's probability of being infected before
    /// a vaccine can protect it.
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

    /// Returns the setting of a surrogate that uses the independent cascade. `too_late` has the
    /// same meaning as in [`Self::surrogate`].
    pub(crate) fn cascade_setting(&self, too_late: &[f64]) -> Setting {
        // A leaky or delayed vaccine is approximated by one that works fully for some nodes and not
        // at all for the others.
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

    /// Approximates the outbreak's history in `setting`. A case becomes a source if much of its
    /// illness is still to come, and otherwise counts as recovered. An earlier dose becomes a
    /// probability of prior immunity.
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

    /// Converts `plan`, which is for the problem `other` on the same nodes, into choices of this
    /// problem. A link becomes one choice for each direction in which it exists here.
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

/// Returns `graph` with every arc made two-way.
pub(crate) fn undirected(graph: &Graph) -> Graph {
    let edges: Vec<_> = graph.edges().map(|(u, v, _)| (u, v)).collect();
    Graph::from_edges(graph.node_count(), &edges, false).expect("the edges come from a graph")
}
