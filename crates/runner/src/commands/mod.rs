//! The implementation of each command, given its parsed arguments.

mod earlier;
mod folder;
pub mod generate;
pub mod init;
pub mod network;
mod pictures;
pub mod repeat;
pub mod sweeps;
