//! Settles, from a table's first rows, where its data start and what each column is.
//!
//! A reading needs evidence for it. Where two fit, the error shows the rows and a flag for each.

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
