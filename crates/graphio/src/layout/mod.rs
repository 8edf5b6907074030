//! Infers from a table's first rows where its data start and what each column holds.
//!
//! A reading is accepted only if there is evidence for it. If two readings fit, the error shows the
//! first rows and the option that selects each reading.

mod column_rules;
mod endpoints;
mod guesses;
mod lists;
mod measures;
mod pair_rules;
mod people;
mod settle;
mod start;
mod stop;
#[cfg(test)]
mod testing;

pub(crate) use guesses::may_be_places;
pub(crate) use settle::Layout;
pub(crate) use start::{Sample, Start, split_comment};
