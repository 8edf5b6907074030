//! Runs sweeps, stores their results, and makes their tables and figures.
//!
//! A config passes through these modules in order:
//!
//! 1. `check` does a dry run of every point.
//!
//! 2. `run` computes the units that are not yet in the `store`.
//!
//! 3. `tables` turns the results into CSV tables.
//!
//! 4. `figure` draws the figure from the bytes of the CSV tables.
//!
//! Anything that can change a unit's result must be part of `store::key`, or a stale result would
//! be reused.

mod audit;
mod cells;
mod check;
mod curves;
mod figure;
mod findings;
mod heat_map;
mod invalid;
mod kept;
mod lines;
mod measure;
mod merge;
mod panels;
mod paths;
mod record;
mod run;
mod shard;
mod store;
mod tables;
mod unit;
mod unused;
mod words;

pub use figure::redraw_figure;
pub use kept::INDEX;
pub use paths::Paths;
pub use run::Sweep;
pub use shard::Shard;
