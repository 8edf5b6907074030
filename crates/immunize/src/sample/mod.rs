//! Drawing outbreaks. [`sampler`] walks the network, and asks [`clock`] which arcs are live;
//! the clock has a path for one probability ([`skips`]) and one for many ([`weighted`]).

pub(crate) mod clock;
pub(crate) mod outbreak;
pub(crate) mod sampler;
pub(crate) mod skips;
pub(crate) mod weighted;
