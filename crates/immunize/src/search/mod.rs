//! The [`default`] solver, which `docs/solver.md` explains. It has three steps:
//!
//! 1. Make a [`diagnosis`] of the problem.
//! 2. Run the heuristics of the [`portfolio`] that suit the diagnosis. The larger ones have modules of their own:
//!    stochastic [`gradient`] ascent, [`belief`] propagation, [`iterated`] greedy and [`annealing`].
//! 3. [`race`] their plans under the true model, and [`polish`] the winner.
//!
//! Local search on stored samples is written once, over any [engine](crate::engine::interface::Engine). Its moves
//! are [`grow`], [`prune`] and [`swap`], each a method of one [`state`]. [`sizing`] says how many samples to draw,
//! [`finish`] puts a plan's picks in order, and [`tuning`] holds the constants.

mod annealing;
mod belief;
pub(crate) mod default;
mod diagnosis;
pub(crate) mod finish;
mod gradient;
mod grow;
mod iterated;
mod polish;
mod portfolio;
mod prune;
pub(crate) mod race;
pub(crate) mod sizing;
pub(crate) mod state;
mod swap;
pub(crate) mod tuning;
