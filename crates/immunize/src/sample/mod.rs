//! Drawing outbreaks. The [`sampler`] hands each model to one of three methods.
//!
//! - [`generations`] walks the network a generation at a time.
//! - Where nodes stay infectious over many steps and can be infected again, [`events`] follows a
//!   [`schedule`] of contacts, and the [`spells`] that last more than one step, and builds on [`catches`].
//! - Where they recover with immunity, and single [`tries`] or their times matter, a [`course`]
//!   goes case by case.

mod catches;
pub(crate) mod course;
mod duration;
mod events;
mod generations;
mod memo;
pub(crate) mod outbreak;
pub(crate) mod sampler;
mod schedule;
mod spells;
mod tries;
