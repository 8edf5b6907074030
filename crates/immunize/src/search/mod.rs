//! The [`default`] solver, which is an algorithm portfolio. `docs/explanation/solver.md` explains
//! it. It has three steps:
//!
//! 1. Make a [`diagnosis`] of the problem.
//! 2. Run the heuristics of the [`portfolio`] that suit the diagnosis. The larger heuristics have
//!    their own modules: stochastic [`gradient`] ascent, [`belief`] propagation, [`iterated`]
//!    greedy and [`annealing`].
//! 3. [`race`] the heuristics' plans under the true model, and [`polish`] the winner.
//!
//! Local search on stored samples is written once, for any
//! [engine](crate::engine::interface::Engine). Its moves are [`grow`], [`prune`] and [`swap`],
//! which are methods of one [`state`]. [`sizing`] decides how many samples to draw, [`finish`] puts
//! a plan's picks in order, and [`tuning`] holds the constants.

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
