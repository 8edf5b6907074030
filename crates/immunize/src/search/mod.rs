//! The search, written once over any [engine](crate::engine::interface::Engine).
//!
//! Its moves are [`grow`], [`prune`], [`swap`] and [`race`], each a method of one [`state`], and
//! [`evolve`] repeats the first two. [`default`] races the [`starts`], and where a pick can do harm has
//! replays [`judge`] them. [`sizing`] says on how many samples, and [`tuning`] holds every number.

pub(crate) mod default;
mod evolve;
pub(crate) mod finish;
mod grow;
mod judge;
mod leads;
mod prune;
mod race;
mod signs;
pub(crate) mod sizing;
mod starts;
pub(crate) mod state;
mod swap;
mod tuning;
