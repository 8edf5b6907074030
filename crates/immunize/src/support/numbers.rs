//! Small sums and draws.

use std::ops::RangeInclusive;

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The standard deviation over the mean.
pub(crate) fn variation(values: &[f64]) -> f64 {
    let squares = values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64;
    (squares / mean(values).powi(2) - 1.0).max(0.0).sqrt()
}

/// Turns a uniform `luck` into a draw from `range` that is uniform in its logarithm.
pub(crate) fn between(range: RangeInclusive<f64>, luck: f64) -> f64 {
    range.start() * (range.end() / range.start()).powf(luck)
}

/// E[max(0, Z − z)] for a standard normal Z and z ≥ 0, to within 0.005.
pub(crate) fn expected_excess(z: f64) -> f64 {
    if z < 4.0 { 0.4 * (-1.25 * z - 0.33 * z * z).exp() } else { 0.0 }
}
