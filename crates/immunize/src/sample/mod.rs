//! Drawing outbreaks. [`sampler`] walks the network a generation at a time. Where nodes stay
//! infectious over many steps, [`events`] follows a [`schedule`] of contacts, and the [`spells`]
//! that last more than one step, and builds on [`catches`].

mod catches;
mod events;
pub(crate) mod outbreak;
pub(crate) mod sampler;
mod schedule;
mod spells;
