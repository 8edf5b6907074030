//! Sweeps: running a config, keeping its results, and making its tables and figure.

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
