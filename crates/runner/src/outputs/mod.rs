//! Writes output files atomically, and protects inputs and edited files from being overwritten.

mod lock;
mod read;
mod staging;
mod standing;

pub use lock::Lock;
pub use read::FilesRead;
pub use staging::{Outputs, unfinished};
pub use standing::Standing;
