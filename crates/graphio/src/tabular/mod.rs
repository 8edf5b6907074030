//! Splits text into rows and cells, and describes the columns for the rules that assign their
//! roles.

pub(crate) mod delimiter;
pub(crate) mod header;
pub(crate) mod heading;
pub(crate) mod names;
mod pairs;
pub(crate) mod profile;
pub(crate) mod rows;
