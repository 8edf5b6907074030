//! Chances as hazards, which add up over independent tries.

use rand::Rng;
use rand_distr::{Distribution, Exp1};

/// Stands in for the infinite hazard of p = 1; e⁻⁴⁰ is below the resolution of an `f64` draw.
pub(crate) const CERTAIN: f64 = 40.0;

pub(crate) fn hazard(p: f64) -> f64 {
    -(-p).ln_1p()
}

pub(crate) fn chance(hazard: f64) -> f64 {
    -(-hazard).exp_m1() + 0.0
}

/// For running totals, which one infinity would swamp.
pub(crate) fn finite_hazard(p: f64) -> f64 {
    hazard(p).min(CERTAIN)
}

/// The hazard that passes before the next success.
#[inline(always)]
pub(crate) fn wait(rng: &mut impl Rng) -> f64 {
    Exp1.sample(rng)
}
