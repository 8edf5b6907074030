//! Says which engines can be used on a problem. Each engine is built from a *view*, a type that
//! exists only if the problem meets that engine's assumptions. Stored outbreaks need no view,
//! because they work for every model. If a pick [can do harm](crate::Setting::can_do_harm), stored
//! outbreaks are only a surrogate model, and replays decide between plans.

use graphgen::{Graph, Probabilities};

use crate::model::Model;
use crate::model::drawing::Drawing;
use crate::model::dynamics::Dynamics;
use crate::model::seeding::Seeding;
use crate::{PerNode, Problem, Target};

/// The view for bond percolation. An outbreak is the union of the clusters of live edges in which
/// it starts, and picks are single nodes or links.
#[derive(Clone, Copy)]
pub(crate) struct Clustered<'a> {
    pub problem: &'a Problem<'a>,
    pub utility: &'a PerNode,
    pub acceptance: &'a PerNode,
    pub seeding: &'a Seeding,
    pub cuts_links: bool,
}

/// The view for replays. Stored outbreaks only approximate the true ones, so each plan must be
/// simulated from the start.
#[derive(Clone, Copy)]
pub(crate) struct Replayed<'a>(pub &'a Problem<'a>);

/// The view for bit-parallel simulation. Each arc is live independently of all other arcs.
#[derive(Clone, Copy)]
pub(crate) struct Cascade<'a>(pub &'a Problem<'a>);

/// The view for belief propagation. A node is infected if a live arc leads to it from an infected
/// node, and picks are single nodes.
#[derive(Clone, Copy)]
pub(crate) struct Branching<'a>(pub &'a Problem<'a>);

/// The view for gradient ascent. Each option is either picked or not, with no step or repeat to
/// choose, so a plan can be fractional.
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

    /// Returns whether times play no part: the network is static, an outbreak is whatever its live
    /// arcs reach, and an accepted vaccine removes its node.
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

    /// Returns the view for percolation if there are introductions. Percolation is faster in that
    /// case, because one sample covers every source.
    pub(crate) fn as_percolating(&'a self) -> Option<Clustered<'a>> {
        self.model.seeding.has_introductions().then(|| self.as_clustered())?
    }

    pub(crate) fn as_branching(&'a self) -> Option<Branching<'a>> {
        let Model { protection, target, .. } = &self.model;
        let suits = self.is_timeless() && protection.has_plain_offers() && *target == Target::Nodes;
        suits.then_some(Branching(self))
    }

    /// Returns whether the sampler can skip a pick's nodes, and the part of the outbreak beyond
    /// them.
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
