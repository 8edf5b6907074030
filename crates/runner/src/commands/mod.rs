//! A file for each command.

pub mod bound;
pub mod evaluate;
pub mod generate;
pub mod immunize;
pub mod init;
pub mod inspect;
mod outbreak_args;
mod plan_files;
mod report;
pub mod sweeps;
