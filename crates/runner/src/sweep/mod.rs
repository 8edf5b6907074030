//! Sweeps: running a config, keeping its results, and making its tables and figure.

mod audit;
mod cells;
mod figure;
mod findings;
mod journal;
mod lines;
mod measure;
mod merge;
mod paths;
mod record;
mod run;
mod shard;
mod tables;
mod unused;
mod words;

pub use figure::redraw_figure;
pub use paths::Paths;
pub use run::Sweep;
pub use shard::Shard;
