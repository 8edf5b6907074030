//! Which arcs are live, at a cost in proportion to the live ones. The [`clock`] has a path for one
//! probability ([`skips`]) and one for many ([`weighted`]). Coins that are [`sliced`] serve many
//! outbreaks at once.

pub(crate) mod clock;
pub(crate) mod coins;
pub(crate) mod hazard;
pub(crate) mod skips;
pub(crate) mod sliced;
mod weighted;
