//! Which engines a problem opts in to. Stored outbreaks serve every model that has a sampler. Where
//! a pick [can do harm](Setting::can_do_harm) they are only a stand-in, and replays judge.

use graphgen::{Graph, Probabilities};

use super::drawing::Drawing;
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

/// A problem in which each arc has one coin, independent of all others. That is what lanes serve.
#[derive(Clone, Copy)]
pub(crate) struct Cascade<'a>(pub &'a Problem<'a>);

/// A problem in which a node is infected if a live arc leads to it from an infected one, with single
/// nodes as its picks. That is what messages serve.
#[derive(Clone, Copy)]
pub(crate) struct Branching<'a>(pub &'a Problem<'a>);

/// A problem whose options are each picked or not, with no step or dose to choose, so that a plan may
/// hold a share of each. That is what streaming serves.
#[derive(Clone, Copy)]
pub(crate) struct Divisible<'a>(pub &'a Problem<'a>);

pub(crate) fn is_symmetric(graph: &Graph, chances: &Probabilities) -> bool {
    let is_mirrored = |(u, v, arc)| {
        graph.find_arc(v, u).is_some_and(|back| chances.get(back) == chances.get(arc))
    };
    !graph.is_directed() && (chances.as_uniform().is_some() || graph.edges().all(is_mirrored))
}

impl<'a> Problem<'a> {
    pub(crate) fn as_replayed(&'a self) -> Option<Replayed<'a>> {
        self.setting.can_do_harm().then_some(Replayed(self))
    }

    /// Whether an outbreak is the reach of its live arcs on a static network, whatever the times, and a
    /// vaccine that is taken removes its node.
    fn is_timeless(&self) -> bool {
        // With no `..`, a new setting does not compile until it is given its place here.
        let Setting {
            layers,
            uncertainty,
            vaccine,
            // The views below say which of these they can take.
            gamma: _,
            disease: _,
            target: _,
            policy: _,
            repeat: _,
            // Every engine gets these through `starts`, `is_immune`, `weights`, `choices` and the purse.
            infected: _,
            recovered: _,
            introductions: _,
            exposure: _,
            utility: _,
            acceptance: _,
            susceptibility: _,
            excluded: _,
            cost: _,
        } = &self.setting;
        layers.is_none()
            && self.contacts().is_none()
            && uncertainty.is_none()
            && vaccine.is_perfect()
    }

    pub(crate) fn as_cascade(&'a self) -> Option<Cascade<'a>> {
        let is_one_try = self.setting.gamma.is_one() && self.setting.disease.is_none();
        (self.is_timeless() && is_one_try).then_some(Cascade(self))
    }

    /// Whether each pick is made at most once, and is taken or not whatever the others are.
    fn has_plain_picks(&self) -> bool {
        self.setting.policy.is_none() && !self.setting.repeat
    }

    pub(crate) fn as_clustered(&'a self) -> Option<Clustered<'a>> {
        let Setting { infected, introductions, utility, acceptance, target, .. } = &self.setting;
        let suits = self.as_cascade().is_some()
            && self.has_plain_picks()
            && matches!(target, Target::Nodes | Target::Links)
            && is_symmetric(self.graph, self.probabilities);
        suits.then_some(Clustered {
            problem: self,
            utility,
            acceptance,
            infected,
            introductions: *introductions,
            cuts_links: *target == Target::Links,
        })
    }

    pub(crate) fn as_branching(&'a self) -> Option<Branching<'a>> {
        let suits =
            self.is_timeless() && self.has_plain_picks() && self.setting.target == Target::Nodes;
        suits.then_some(Branching(self))
    }

    /// Whether the sampler can leave out the nodes of a pick, and what lies behind them.
    pub(crate) fn can_shut_nodes(&self) -> bool {
        matches!(self.drawing, Drawing::Generations(_))
            && self.choices.certain
            && !self.setting.cuts_links()
    }

    pub(crate) fn as_divisible(&'a self) -> Option<Divisible<'a>> {
        (!self.setting.repeat && !self.setting.is_timed()).then_some(Divisible(self))
    }
}
