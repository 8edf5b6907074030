//! Who takes a vaccine that is offered, from when it protects, and how well.
//!
//! Under a vaccine that is late or partial, each live try has two more coins: whether a vaccine at its head
//! would stop it, and whether one at its tail would. In an outbreak, such a try passes through a *gate* of
//! that node, and a pick removes a node's gates in place of the node.

use std::sync::Arc;

use graphgen::seed;

use crate::draw::coins::Coins;
use crate::{Independent, Offer, PerNode, Policy};

#[derive(Debug)]
pub(crate) struct Protection {
    pub acceptance: PerNode,
    /// `None` if each node decides alone.
    pub policy: Option<Arc<dyn Policy>>,
    /// Whether a node or a group may get more than one offer.
    pub repeats: bool,
    pub(super) start: Start,
    /// The chance at each step that a vaccine stops working for good.
    pub waning: f64,
    pub(super) efficacy: PerNode,
    /// It is 0 if no one can be infected while covered.
    pub(super) onward_efficacy: f64,
    /// Whether picks remove a node's gates, and not the node.
    pub has_gates: bool,
    /// Whether a vaccine lets some tries through.
    pub is_partial: bool,
}

/// The first step that a pick covers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// Step 0, so it stops introductions too.
    AtOnce,
    /// The step after this delay, which is in steps and above 0.
    Delayed(f64),
    /// A step that is chosen with the pick.
    Chosen,
}

/// Which of its ends' vaccines would stop a try.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stops {
    pub at_head: bool,
    pub at_tail: bool,
}

impl Stops {
    /// What a perfect vaccine does.
    pub(crate) const AT_HEAD: Self = Self { at_head: true, at_tail: false };
}

/// The kinds of try along one arc that could still get further than an earlier one, each with its share
/// of the live tries. An arc thus needs at most four tries, however long the illness.
#[derive(Clone, Copy)]
pub(crate) struct Telling([(Stops, f64); 4]);

impl Telling {
    pub(crate) fn share(&self) -> f64 {
        self.0.iter().map(|kind| kind.1).sum()
    }

    /// One of them, by a uniform `luck`. Some must be left.
    pub(crate) fn draw(&self, luck: f64) -> Stops {
        let (mut left, mut drawn) = (luck * self.share(), Stops::default());
        for &(stops, share) in self.0.iter().filter(|kind| kind.1 > 0.0) {
            drawn = if left >= 0.0 { stops } else { drawn };
            left -= share;
        }
        drawn
    }

    /// Drops those that are stopped whenever `tried` is. Returns whether there were any.
    pub(crate) fn drop_behind(&mut self, tried: Stops) -> bool {
        let is_behind = |own: Stops| own.at_head >= tried.at_head && own.at_tail >= tried.at_tail;
        let behind = self.0.iter_mut().filter(|kind| is_behind(kind.0));
        behind.map(|kind| std::mem::take(&mut kind.1)).sum::<f64>() > 0.0
    }
}

impl Protection {
    /// The first step that a vaccine given at the start covers.
    #[inline]
    pub(crate) fn first_covered_step(&self) -> i64 {
        self.first_covered_step_after(0.0)
    }

    /// The first step that a vaccine covers if it is given `wait` steps after the start.
    #[inline]
    pub(crate) fn first_covered_step_after(&self, wait: f64) -> i64 {
        let delay = if let Start::Delayed(delay) = self.start { delay } else { 0.0 };
        if delay + wait == 0.0 { 0 } else { ((delay + wait).round() + 1.0) as i64 }
    }

    /// Whether a vaccine can come too late for a node.
    pub(crate) fn can_be_late(&self) -> bool {
        matches!(self.start, Start::Delayed(_))
    }

    /// Whether each pick also has a step.
    pub(crate) fn is_timed(&self) -> bool {
        self.start == Start::Chosen
    }

    pub(crate) fn wanes(&self) -> bool {
        self.waning > 0.0
    }

    /// Whether a pick may cover a node at one step and not at the next, apart from any delay.
    pub(crate) fn varies_by_step(&self) -> bool {
        self.wanes() || self.is_timed()
    }

    /// Whether nodes have gates on the way out too.
    #[inline]
    pub(crate) fn has_exits(&self) -> bool {
        self.onward_efficacy > 0.0
    }

    /// Whether each pick is made at most once, and is taken or not whatever the others are.
    pub(crate) fn has_plain_offers(&self) -> bool {
        self.policy.is_none() && !self.repeats
    }

    /// Whether `node` can never be infected once it has taken a vaccine, waning aside.
    pub(crate) fn is_perfect_for(&self, node: u32) -> bool {
        !self.has_gates || (!self.can_be_late() && self.efficacy.get(node) == 1.0)
    }

    /// Whether the member at `place` among `members` takes the offer whose coins are `seed`.
    pub(crate) fn is_accepted(&self, members: &[u32], place: usize, seed: u64) -> bool {
        let offer = Offer { members, acceptance: &self.acceptance, seed };
        match &self.policy {
            Some(policy) => policy.accepts(&offer, place),
            None => Independent.accepts(&offer, place),
        }
    }

    /// The share of the infections passed on through `node` that it stops, one try at a time.
    pub(crate) fn overall_efficacy(&self, node: u32) -> f64 {
        1.0 - (1.0 - self.efficacy.get(node)) * (1.0 - self.onward_efficacy)
    }

    /// Every kind of try on `head`.
    pub(crate) fn tries_on(&self, head: u32) -> Telling {
        let share = |stops: bool, efficacy: f64| if stops { efficacy } else { 1.0 - efficacy };
        let kind = |(at_head, at_tail)| {
            let shares = [(at_head, self.efficacy.get(head)), (at_tail, self.onward_efficacy)];
            (
                Stops { at_head, at_tail },
                shares.map(|(stops, of)| share(stops, of)).iter().product(),
            )
        };
        Telling([(false, false), (true, false), (false, true), (true, true)].map(kind))
    }

    /// For the try along `arc` at `step` of the outbreak `seed`.
    pub(crate) fn stops(&self, seed: u64, arc: u32, head: u32, step: i64) -> Stops {
        let seed = seed::derive(seed::derive(Coins::Stops.of(seed), arc.into()), step as u64);
        Stops {
            at_head: seed::uniform(seed, 0) < self.efficacy.get(head),
            at_tail: seed::uniform(seed, 1) < self.onward_efficacy,
        }
    }

    /// For `count` introductions on `node`, which are the `number`-th to be listed.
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
