//! Which engines a problem opts in to. Stored outbreaks serve every model that has a sampler. Where
//! a pick [can do harm](crate::Setting::can_do_harm) they are only a surrogate model, and replays judge.

use graphgen::{Graph, Probabilities};

use crate::model::Model;
use crate::model::drawing::Drawing;
use crate::model::dynamics::Dynamics;
use crate::model::seeding::Seeding;
use crate::{PerNode, Problem, Target};

/// A problem whose outbreaks are the clusters of live edges that they start in, with single nodes
/// or links as its picks. That is what percolations serve.
#[derive(Clone, Copy)]
pub(crate) struct Clustered<'a> {
    pub problem: &'a Problem<'a>,
    pub utility: &'a PerNode,
    pub acceptance: &'a PerNode,
    pub seeding: &'a Seeding,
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
/// hold a share of each. That is what gradient ascent serves.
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
        self.can_do_harm().then_some(Replayed(self))
    }

    /// Whether an outbreak is the reach of its live arcs on a static network, whatever the times, and a
    /// vaccine that is taken removes its node.
    fn is_timeless(&self) -> bool {
        let is_static = match &self.model.dynamics {
            Dynamics::Cascade | Dynamics::Sir(_) => true,
            Dynamics::Seir(seir) => seir.log.is_none(),
            Dynamics::Layered(_) => false,
        };
        is_static && self.model.is_plain()
    }

    pub(crate) fn as_cascade(&'a self) -> Option<Cascade<'a>> {
        let is_one_try = matches!(self.model.dynamics, Dynamics::Cascade);
        (is_one_try && self.is_timeless()).then_some(Cascade(self))
    }

    pub(crate) fn as_clustered(&'a self) -> Option<Clustered<'a>> {
        let Model { seeding, protection, utility, target, .. } = &self.model;
        let suits = self.as_cascade().is_some()
            && protection.has_plain_offers()
            && !self.choices.are_grouped()
            && is_symmetric(self.graph, self.probabilities);
        suits.then_some(Clustered {
            problem: self,
            utility,
            acceptance: &protection.acceptance,
            seeding,
            cuts_links: target.cuts_links(),
        })
    }

    /// Percolations pay where there are introductions, since one percolation serves every source.
    pub(crate) fn as_percolating(&'a self) -> Option<Clustered<'a>> {
        self.model.seeding.has_introductions().then(|| self.as_clustered())?
    }

    pub(crate) fn as_branching(&'a self) -> Option<Branching<'a>> {
        let Model { protection, target, .. } = &self.model;
        let suits = self.is_timeless() && protection.has_plain_offers() && *target == Target::Nodes;
        suits.then_some(Branching(self))
    }

    /// Whether the sampler can leave out the nodes of a pick, and what lies behind them.
    pub(crate) fn can_shut_nodes(&self) -> bool {
        matches!(self.drawing, Drawing::Generations(_))
            && self.choices.certain
            && !self.cuts_links()
    }

    pub(crate) fn as_divisible(&'a self) -> Option<Divisible<'a>> {
        let protection = &self.model.protection;
        (!protection.repeats && !protection.is_timed()).then_some(Divisible(self))
    }
}
