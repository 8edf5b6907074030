//! The search, written once over any [engine](crate::engine::interface::Engine).
//!
//! On stored samples, its moves are [`grow`], [`prune`], [`swap`] and [`race`], each a method of one
//! [`state`], and [`evolve`] repeats the first two. A fractional plan can [`stream`] outbreaks, or
//! [`descend`] along messages. [`default`] races the [`field`] that the [`starts`] enter, and where a pick
//! can do harm has replays [`judge`] them. The starts share the network's [`outlines`]. [`signs`] and
//! [`walls`] say when a fence may pay, [`sizing`] on how many samples, and [`tuning`] holds every number.
//!
//! The [`exhaustive`] search is a method of its own, which walks the [`plan_tree`]. Under a rollout, the plan
//! that any of these finds is then put in [`order`]. The method [`sqrt_weights`] runs the default on a surrogate model.

pub(crate) mod default;
mod descend;
mod evolve;
pub(crate) mod exhaustive;
mod field;
pub(crate) mod finish;
mod grow;
mod judge;
mod leads;
pub(crate) mod order;
mod outlines;
mod plan_tree;
mod prune;
mod race;
mod signs;
pub(crate) mod sizing;
pub(crate) mod sqrt_weights;
mod starts;
pub(crate) mod state;
mod stream;
mod swap;
mod tuning;
mod walls;
