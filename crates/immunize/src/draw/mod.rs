//! Random draws of live arcs, in time proportional to the number of live arcs. The [`clock`] uses
//! geometric [`skips`] if all arcs have one probability, and a [`weighted`] method otherwise.
//! [`bit_sliced`] draws random numbers for many outbreaks at once.

pub(crate) mod bit_sliced;
pub(crate) mod clock;
pub(crate) mod coins;
pub(crate) mod hazard;
pub(crate) mod skips;
mod weighted;
