//! Configs. `docs/configs.md` is the reference.

mod document;
mod experiment;
mod grid;
mod kind;
mod layout;
pub mod measures;
mod names;
mod range;

pub use experiment::Config;
pub use kind::Kind;
pub use names::{Names, as_amount};
