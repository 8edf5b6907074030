//! Who in a group takes an offered vaccine (the paper's Definition 2.3).

use graphgen::seed;

use crate::PerNode;

/// A rule for who accepts when a group is offered the vaccine. It cannot see the outbreak.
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
    /// Whether the group's `member`-th node accepts. All chance must come from [`Offer::draw`].
    fn accepts(&self, offer: &Offer<'_>, member: usize) -> bool;
}

/// One offer to one group in one sampled outbreak. A repeated offer has fresh draws.
#[derive(Debug)]
pub struct Offer<'a> {
    pub(crate) members: &'a [u32],
    pub(crate) acceptance: &'a PerNode,
    pub(crate) seed: u64,
}

impl Offer<'_> {
    /// The group's nodes, in the order given.
    pub fn members(&self) -> &[u32] {
        self.members
    }

    /// The acceptance probability of the `member`-th node.
    pub fn acceptance(&self, member: usize) -> f64 {
        self.acceptance.get(self.members[member])
    }

    /// A uniform number in [0, 1). The same `key` gives the same number throughout this offer,
    /// which is how members' decisions are correlated.
    pub fn draw(&self, key: u32) -> f64 {
        seed::uniform(self.seed, key.into())
    }
}

/// Each member accepts with their own probability, independently.
#[derive(Debug, Clone, Copy)]
pub struct Independent;

impl Policy for Independent {
    fn accepts(&self, offer: &Offer<'_>, member: usize) -> bool {
        offer.draw(member as u32) < offer.acceptance(member)
    }
}

/// The first member accepts with their own probability, and all the others do as they did.
#[derive(Debug, Clone, Copy)]
pub struct FollowLeader;

impl Policy for FollowLeader {
    fn accepts(&self, offer: &Offer<'_>, _member: usize) -> bool {
        Independent.accepts(offer, 0)
    }
}
