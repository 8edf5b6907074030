//! Configs. `docs/configs.md` is the reference.

mod document;
mod experiment;
mod grid;
mod kind;
mod layout;
mod measures;
mod names;
mod range;

pub use experiment::Config;
pub use kind::Kind;
pub use measures::{details, measures};
pub use names::{Names, as_amount};
