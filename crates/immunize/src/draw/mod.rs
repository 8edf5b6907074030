//! Which arcs are live, at a cost in proportion to the live ones. The [`clock`] has a path for one
//! probability ([`skips`]) and one for many ([`weighted`]).

pub(crate) mod clock;
pub(crate) mod coins;
pub(crate) mod hazard;
pub(crate) mod skips;
mod weighted;
