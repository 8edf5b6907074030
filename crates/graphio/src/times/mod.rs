//! Parses times in the forms in which people save them, and stores them as exact integers.

pub(crate) mod cell;
pub(crate) mod columns;
mod orders;
pub(crate) mod parts;
pub(crate) mod reader;
pub(crate) mod ticks;
pub(crate) mod timeline;
pub(crate) mod today;
pub(crate) mod typed;
pub(crate) mod window;
