//! Converts between a probability p and its hazard −ln(1 − p). The hazards of independent attempts
//! add up.

use rand::Rng;
use rand_distr::{Distribution, Exp1};

/// This value replaces the infinite hazard of p = 1. The probability e⁻⁴⁰ is below the resolution
/// of a random `f64`.
pub(crate) const CERTAIN: f64 = 40.0;

pub(crate) fn hazard(p: f64) -> f64 {
    -(-p).ln_1p()
}

pub(crate) fn chance(hazard: f64) -> f64 {
    -(-hazard).exp_m1() + 0.0
}

/// Returns the hazard of `p`, capped so that it can be added to a running total.
pub(crate) fn finite_hazard(p: f64) -> f64 {
    hazard(p).min(CERTAIN)
}

/// Draws the amount of hazard that passes before the next success.
#[inline(always)]
pub(crate) fn wait(rng: &mut impl Rng) -> f64 {
    Exp1.sample(rng)
}
