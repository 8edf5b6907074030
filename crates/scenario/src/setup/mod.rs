//! Combines a request and a network into a problem. [`assemble`] adds the [`dynamics`] with any
//! [`disease`], the [`chances`], the [`intervention`], the [`seeding`] and the [`costs`], which
//! together make a [`scenario`].

pub(crate) mod assemble;
mod chances;
pub(crate) mod clock;
mod contacts;
mod costs;
pub(crate) mod disease;
pub(crate) mod doubts;
pub(crate) mod dynamics;
mod history;
pub(crate) mod intervention;
pub(crate) mod link_groups;
pub(crate) mod lists;
mod rollout;
pub(crate) mod scenario;
pub(crate) mod seeding;
pub(crate) mod steps;
