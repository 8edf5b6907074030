//! What each command does, once its arguments are parsed.

pub mod generate;
pub mod init;
pub mod network;
mod pictures;
pub mod sweeps;
