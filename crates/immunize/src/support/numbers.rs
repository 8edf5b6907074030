//! Small sums and draws.

use std::ops::RangeInclusive;

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The mean of `count` values and its standard error, from their sum and their sum of squares.
pub(crate) fn estimate([sum, squares]: [f64; 2], count: f64) -> (f64, f64) {
    // Equal values leave only the sums' rounding error, which is no spread.
    let spread = Some(squares - sum * sum / count).filter(|&spread| spread > 1e-12 * squares);
    (sum / count, (spread.unwrap_or(0.0) / (count * (count - 1.0))).sqrt())
}

/// Turns a uniform `luck` into a draw from `range` that is uniform in its logarithm.
pub(crate) fn between(range: RangeInclusive<f64>, luck: f64) -> f64 {
    range.start() * (range.end() / range.start()).powf(luck)
}

/// E[max(0, Z − z)] for a standard normal Z and z ≥ 0, to within 0.005.
pub(crate) fn expected_excess(z: f64) -> f64 {
    if z < 4.0 { 0.4 * (-1.25 * z - 0.33 * z * z).exp() } else { 0.0 }
}
