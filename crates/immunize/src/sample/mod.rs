//! Simulates outbreaks. The [`sampler`] passes each model to one of three methods.
//!
//! - [`generations`] searches the network one generation at a time.
//! - [`events`] is for nodes that stay infectious for many steps and can be infected again. It
//!   follows a [`schedule`] of contacts, and the [`spells`] that last several steps, and builds a
//!   graph of [`infections`].
//! - [`cases`] is for nodes that recover with immunity, when single transmission [`attempts`] or
//!   their times matter.

mod attempts;
pub(crate) mod cases;
mod duration;
mod events;
mod generations;
mod infections;
mod memo;
pub(crate) mod outbreak;
pub(crate) mod sampler;
mod schedule;
mod spells;
