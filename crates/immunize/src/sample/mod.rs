//! Drawing outbreaks. [`sampler`] walks the network, and asks [`clock`] which arcs are live;
//! the clock has a path for one probability ([`skips`]) and one for many ([`weighted`]).
//! Where nodes stay infectious over many steps, [`events`] follows a [`schedule`] of contacts,
//! and the [`spells`] that last more than one step, and builds on [`catches`].

mod catches;
pub(crate) mod clock;
mod events;
pub(crate) mod outbreak;
pub(crate) mod sampler;
pub(crate) mod schedule;
pub(crate) mod skips;
mod spells;
pub(crate) mod weighted;
