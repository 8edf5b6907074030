//! What each command does, once its arguments are parsed.

mod earlier;
mod folder;
pub mod generate;
pub mod init;
pub mod network;
mod pictures;
pub mod repeat;
pub mod sweeps;
