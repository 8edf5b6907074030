//! What a vaccine does for a node that took it.
//!
//! Each live try has two more coins: whether a vaccine at its head would stop it, and whether one
//! at its tail would. In an outbreak, such a try passes through a *gate* of that node, and a pick
//! removes a node's gates in place of the node.

use graphgen::seed;

use super::period::MAX_STEPS;
use crate::PerNode;
use crate::draw::coins::Coins;
use crate::error::{Error, require};

/// A node that took the vaccine is *covered* in the steps after the delay.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Vaccine {
    /// Each try on a covered node, an introduction included, has its chance multiplied by 1 less this.
    pub efficacy: PerNode,
    /// A node that caught it while covered has each of its own tries multiplied by 1 less this.
    pub onward_efficacy: f64,
    /// In steps, rounded to the nearest. Only with exactly 0 is step 0 covered. Any other needs a
    /// [`Disease`](crate::Disease).
    pub delay: f64,
}

/// It works at once, and wholly.
impl Default for Vaccine {
    fn default() -> Self {
        Self { efficacy: PerNode::All(1.0), onward_efficacy: 0.0, delay: 0.0 }
    }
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

impl Vaccine {
    /// Whether a node that took it can never be infected.
    pub fn is_perfect(&self) -> bool {
        self.delay == 0.0 && self.efficacy.is_one()
    }

    pub(super) fn check(&self, n: usize) -> Result<(), Error> {
        let (is_share, valid) = (|value| (0.0..=1.0).contains(&value), "from 0 to 1");
        self.efficacy.check("efficacy", n, valid, is_share)?;
        require(is_share(self.onward_efficacy), "onward efficacy", self.onward_efficacy, valid)?;
        let valid = format_args!("from 0 to {MAX_STEPS} steps");
        require((0.0..=MAX_STEPS).contains(&self.delay), "the delay", self.delay, valid)
    }

    pub(crate) fn first_covered_step(&self) -> u64 {
        if self.delay == 0.0 { 0 } else { self.delay.round() as u64 + 1 }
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
    pub(crate) fn stops(&self, seed: u64, arc: u32, head: u32, step: u64) -> Stops {
        let seed = seed::derive(seed::derive(Coins::Stops.of(seed), arc.into()), step);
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
