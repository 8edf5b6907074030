//! Writing files safely.

mod lock;
mod read;
mod staging;

pub use lock::Lock;
pub use read::FilesRead;
pub use staging::{Outputs, create_directory};
