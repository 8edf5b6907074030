//! Which engines a problem opts in to. Stored outbreaks serve every model that has a sampler. Where
//! a pick [can do harm](Setting::can_do_harm) they are only a stand-in, and replays judge.

use graphgen::{Graph, Probabilities};

use crate::{PerNode, Problem, Setting, Target};

/// A problem whose outbreaks are the clusters of live edges that they start in, with single nodes
/// or links as its picks. That is what percolations serve.
#[derive(Clone, Copy)]
pub(crate) struct Clustered<'a> {
    pub problem: &'a Problem<'a>,
    pub utility: &'a PerNode,
    pub acceptance: &'a PerNode,
    pub infected: &'a [u32],
    pub introductions: usize,
    pub cuts_links: bool,
}

/// A problem whose stored outbreaks only stand in for the true ones, which must be replayed.
#[derive(Clone, Copy)]
pub(crate) struct Replayed<'a>(pub &'a Problem<'a>);

fn is_symmetric(graph: &Graph, chances: &Probabilities) -> bool {
    let is_mirrored = |(u, v, arc)| {
        graph.find_arc(v, u).is_some_and(|back| chances.get(back) == chances.get(arc))
    };
    !graph.is_directed() && (chances.as_uniform().is_some() || graph.edges().all(is_mirrored))
}

impl<'a> Problem<'a> {
    pub(crate) fn as_replayed(&'a self) -> Option<Replayed<'a>> {
        self.setting.can_do_harm().then_some(Replayed(self))
    }

    pub(crate) fn as_clustered(&'a self) -> Option<Clustered<'a>> {
        // With no `..`, a new setting does not compile until it is given its place here.
        let Setting {
            infected,
            introductions,
            utility,
            acceptance,
            target: target @ (Target::Nodes | Target::Links),
            gamma,
            layers: None,
            disease: None,
            uncertainty: None,
            vaccine,
            policy: None,
            repeat: false,
            // Every engine gets these through `starts`, `is_immune`, `choices` and the purse.
            exposure: _,
            susceptibility: _,
            excluded: _,
            cost: _,
        } = &self.setting
        else {
            return None;
        };
        let is_cascade = gamma.is_one() && vaccine.is_perfect();
        (is_cascade && is_symmetric(self.graph, self.probabilities)).then_some(Clustered {
            problem: self,
            utility,
            acceptance,
            infected,
            introductions: *introductions,
            cuts_links: *target == Target::Links,
        })
    }
}
