//! Policies that say who in a group accepts an offered vaccine, as in the paper's Definition 2.3.

use graphgen::seed;

use crate::PerNode;

/// A rule for who accepts when a group is offered the vaccine. The rule cannot depend on the
/// outbreak.
///
/// ```
/// use immunize::{Offer, Policy};
///
/// /// Half the clinics never open; at the rest, people decide for themselves.
/// #[derive(Debug)]
/// struct UnreliableClinic;
///
/// impl Policy for UnreliableClinic {
///     fn accepts(&self, offer: &Offer<'_>, member: usize) -> bool {
///         offer.draw(0) < 0.5 && offer.draw(1 + member as u32) < offer.acceptance(member)
///     }
/// }
/// ```
pub trait Policy: std::fmt::Debug + Send + Sync {
    /// Returns whether the node at index `member` of the group accepts. All randomness must come
    /// from [`Offer::draw`].
    fn accepts(&self, offer: &Offer<'_>, member: usize) -> bool;
}

/// One offer to one group in one sampled outbreak. A repeated offer has new random numbers.
#[derive(Debug)]
pub struct Offer<'a> {
    pub(crate) members: &'a [u32],
    pub(crate) acceptance: &'a PerNode,
    pub(crate) seed: u64,
}

impl Offer<'_> {
    /// Returns the group's nodes, in the order in which they were given.
    pub fn members(&self) -> &[u32] {
        self.members
    }

    /// Returns the acceptance probability of the node at index `member` of the group.
    pub fn acceptance(&self, member: usize) -> f64 {
        self.acceptance.get(self.members[member])
    }

    /// Returns a uniform random number in [0, 1). The same `key` gives the same number throughout
    /// this offer, which is how a policy correlates the members' decisions.
    pub fn draw(&self, key: u32) -> f64 {
        seed::uniform(self.seed, key.into())
    }
}

/// The policy in which each member accepts independently, with their own probability.
#[derive(Debug, Clone, Copy)]
pub struct Independent;

impl Policy for Independent {
    fn accepts(&self, offer: &Offer<'_>, member: usize) -> bool {
        offer.draw(member as u32) < offer.acceptance(member)
    }
}

/// The policy in which the first member accepts with their own probability, and all other members
/// do the same.
#[derive(Debug, Clone, Copy)]
pub struct FollowLeader;

impl Policy for FollowLeader {
    fn accepts(&self, offer: &Offer<'_>, _member: usize) -> bool {
        Independent.accepts(offer, 0)
    }
}
