//! Who accepts a vaccine, when it starts to protect, and how well it protects.
//!
//! If the vaccine is leaky or delayed, each successful transmission attempt has two more random
//! numbers. They say whether a vaccine at the receiving node would stop the attempt, and whether
//! one at the sending node would. In the outbreak's graph, such an attempt passes through an extra
//! vertex called a *gate* of that node. A pick then removes the node's gates, and not the node
//! itself.

use std::sync::Arc;

use graphgen::seed;

use crate::draw::coins::Coins;
use crate::{Independent, Offer, PerNode, Policy};

#[derive(Debug)]
pub(crate) struct Protection {
    pub acceptance: PerNode,
    /// How the members of a group decide, or `None` if each decides alone.
    pub policy: Option<Arc<dyn Policy>>,
    /// Whether a node or a group may get more than one offer.
    pub repeats: bool,
    pub(super) start: Start,
    /// The probability at each step that a vaccine stops working for good.
    pub waning: f64,
    pub(super) efficacy: PerNode,
    /// The reduction in a vaccinated case's infectiousness. It is 0 if nobody can be infected while
    /// protected.
    pub(super) onward_efficacy: f64,
    /// Whether picks remove a node's gates, and not the node.
    pub has_gates: bool,
    /// Whether a vaccine lets some transmission attempts through.
    pub is_partial: bool,
}

/// The first step at which a pick protects.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// The vaccine protects from step 0, so it stops introductions too.
    AtOnce,
    /// The vaccine protects after this delay, which is in steps and above 0.
    Delayed(f64),
    /// The vaccine protects from a step that is chosen along with the pick.
    Chosen,
}

/// Whether a vaccine at each end of an arc would stop one transmission attempt.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stops {
    pub at_head: bool,
    pub at_tail: bool,
}

impl Stops {
    /// A perfect vaccine stops every attempt at the receiving end.
    pub(crate) const AT_HEAD: Self = Self { at_head: true, at_tail: false };
}

/// The kinds of attempt along one arc that could still get through where all earlier attempts were
/// stopped, each with its share of the successful attempts. There are four kinds, so an arc needs
/// at most four attempts, however long the illness is.
#[derive(Clone, Copy)]
pub(crate) struct UsefulAttempts([(Stops, f64); 4]);

impl UsefulAttempts {
    pub(crate) fn share(&self) -> f64 {
        self.0.iter().map(|kind| kind.1).sum()
    }

    /// Draws one of the remaining kinds, using the uniform number `luck`. At least one kind must
    /// remain.
    pub(crate) fn draw(&self, luck: f64) -> Stops {
        let (mut left, mut drawn) = (luck * self.share(), Stops::default());
        for &(stops, share) in self.0.iter().filter(|kind| kind.1 > 0.0) {
            drawn = if left >= 0.0 { stops } else { drawn };
            left -= share;
        }
        drawn
    }

    /// Drops the kinds that are stopped whenever `tried` is stopped. Returns whether any was
    /// dropped.
    pub(crate) fn drop_behind(&mut self, tried: Stops) -> bool {
        let is_behind = |own: Stops| own.at_head >= tried.at_head && own.at_tail >= tried.at_tail;
        let behind = self.0.iter_mut().filter(|kind| is_behind(kind.0));
        behind.map(|kind| std::mem::take(&mut kind.1)).sum::<f64>() > 0.0
    }
}

impl Protection {
    /// Returns the first step at which a vaccine protects, if it is given at the start.
    #[inline]
    pub(crate) fn first_covered_step(&self) -> i64 {
        self.first_covered_step_after(0.0)
    }

    /// Returns the first step at which a vaccine protects, if it is given `wait` steps after the
    /// start.
    #[inline]
    pub(crate) fn first_covered_step_after(&self, wait: f64) -> i64 {
        let delay = if let Start::Delayed(delay) = self.start { delay } else { 0.0 };
        if delay + wait == 0.0 { 0 } else { ((delay + wait).round() + 1.0) as i64 }
    }

    /// Returns whether a vaccine can come too late for a node.
    pub(crate) fn can_be_late(&self) -> bool {
        matches!(self.start, Start::Delayed(_))
    }

    /// Returns whether each pick also has a step.
    pub(crate) fn is_timed(&self) -> bool {
        self.start == Start::Chosen
    }

    pub(crate) fn wanes(&self) -> bool {
        self.waning > 0.0
    }

    /// Returns whether a pick may protect a node at one step and not at another, for any reason
    /// other than a delay.
    pub(crate) fn varies_by_step(&self) -> bool {
        self.wanes() || self.is_timed()
    }

    /// Returns whether nodes also have gates on their outgoing attempts.
    #[inline]
    pub(crate) fn has_exits(&self) -> bool {
        self.onward_efficacy > 0.0
    }

    /// Returns whether each pick is made at most once, and is accepted independently of the other
    /// picks.
    pub(crate) fn has_plain_offers(&self) -> bool {
        self.policy.is_none() && !self.repeats
    }

    /// Returns whether `node` can never be infected once it has taken a vaccine, apart from waning.
    pub(crate) fn is_perfect_for(&self, node: u32) -> bool {
        !self.has_gates || (!self.can_be_late() && self.efficacy.get(node) == 1.0)
    }

    /// Returns whether the member at index `place` of `members` accepts the offer whose random
    /// numbers have this `seed`.
    pub(crate) fn is_accepted(&self, members: &[u32], place: usize, seed: u64) -> bool {
        let offer = Offer { members, acceptance: &self.acceptance, seed };
        match &self.policy {
            Some(policy) => policy.accepts(&offer, place),
            None => Independent.accepts(&offer, place),
        }
    }

    /// Returns the share of the infections passed on through `node` that its vaccine stops, for a
    /// single exposure.
    pub(crate) fn overall_efficacy(&self, node: u32) -> f64 {
        1.0 - (1.0 - self.efficacy.get(node)) * (1.0 - self.onward_efficacy)
    }

    /// Returns every kind of attempt on the node `head`, with its share.
    pub(crate) fn attempts_on(&self, head: u32) -> UsefulAttempts {
        let share = |stops: bool, efficacy: f64| if stops { efficacy } else { 1.0 - efficacy };
        let kind = |(at_head, at_tail)| {
            let shares = [(at_head, self.efficacy.get(head)), (at_tail, self.onward_efficacy)];
            (
                Stops { at_head, at_tail },
                shares.map(|(stops, of)| share(stops, of)).iter().product(),
            )
        };
        UsefulAttempts([(false, false), (true, false), (false, true), (true, true)].map(kind))
    }

    /// Draws which vaccines would stop the attempt along `arc` at `step` of the outbreak `seed`.
    pub(crate) fn stops(&self, seed: u64, arc: u32, head: u32, step: i64) -> Stops {
        let seed = seed::derive(seed::derive(Coins::Stops.of(seed), arc.into()), step as u64);
        Stops {
            at_head: seed::uniform(seed, 0) < self.efficacy.get(head),
            at_tail: seed::uniform(seed, 1) < self.onward_efficacy,
        }
    }

    /// Draws whether a vaccine would stop all `count` introductions on `node`. `number` is their
    /// position in the outbreak's list of introductions.
    pub(crate) fn stops_introductions(
        &self,
        seed: u64,
        number: u64,
        node: u32,
        count: u64,
    ) -> Stops {
        let luck = seed::uniform(Coins::Stops.of(seed), !number);
        Stops { at_head: luck < self.efficacy.get(node).powi(count as i32), at_tail: false }
    }
}
