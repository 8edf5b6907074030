//! Text in rows and columns: how it is split, and what its rows and columns mean.

pub(crate) mod delimiter;
pub(crate) mod header;
pub(crate) mod heading;
pub(crate) mod names;
mod pairs;
pub(crate) mod profile;
pub(crate) mod rows;
