//! Drawing outbreaks. [`sampler`] walks the network, and asks [`clock`] which arcs are live;
//! the clock has a path for one probability ([`skips`]) and one for many ([`weighted`]).
//! Where nodes stay infectious over many steps, [`events`] follows a [`schedule`] of contacts.

pub(crate) mod clock;
mod events;
pub(crate) mod outbreak;
pub(crate) mod sampler;
pub(crate) mod schedule;
pub(crate) mod skips;
pub(crate) mod weighted;
