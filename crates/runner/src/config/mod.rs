//! Reads and checks the TOML configs of sweeps. `docs/reference/configs.md` describes their format.

mod block;
mod document;
mod experiment;
mod grid;
mod kind;
mod layout;
pub mod measures;
mod names;
mod networks;
mod range;
mod suggest;

pub use experiment::{Config, KEEPABLE};
pub use grid::{SOURCES, paths_in};
pub use kind::SweepKind;
pub use layout::{Form, Scaling, with_partner};
pub use names::{Names, UNSHUFFLED, as_amount};
pub use suggest::hint;
