//! Sums, means with their standard errors, and simple random draws.

use std::iter::Sum;
use std::ops::{AddAssign, RangeInclusive};

use rand::Rng;

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A quantity without the plan, and with it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BeforeAfter<T> {
    pub before: T,
    pub after: T,
}

/// The sum of some values, and the sum of their squares.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Sums {
    pub sum: f64,
    pub squares: f64,
}

/// A mean over samples, with its standard error.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl AddAssign for Sums {
    #[inline]
    fn add_assign(&mut self, more: Self) {
        (self.sum, self.squares) = (self.sum + more.sum, self.squares + more.squares);
    }
}

impl Sum for Sums {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total += part);
        total
    }
}

impl Sums {
    #[inline]
    pub(crate) fn add(&mut self, value: f64) {
        *self += Self { sum: value, squares: value * value };
    }

    /// Returns the mean of the `count` values, with its standard error from the usual unbiased
    /// variance.
    pub(crate) fn estimate(self, count: f64) -> Estimate {
        let Self { sum, squares } = self;
        // If all values are equal, the variance is only rounding error, and counts as 0.
        let spread = Some(squares - sum * sum / count).filter(|&spread| spread > 1e-12 * squares);
        let error = (spread.unwrap_or(0.0) / (count * (count - 1.0))).sqrt();
        Estimate { value: sum / count, error }
    }

    /// Returns the mean of `count` gains that are measured in `unit`s. No gain is negative, so the
    /// standard error is at most the mean. That cap matters if the squares were rounded, and it
    /// also handles a single sample.
    pub(crate) fn mean_gain(self, count: usize, unit: f64) -> Estimate {
        let (Self { sum, squares }, count) = (self, count as f64);
        let spread = (squares - sum * sum / count).clamp(0.0, sum * sum);
        Estimate { value: sum * unit / count, error: spread.sqrt() * unit / count }
    }
}

impl Estimate {
    /// Returns the expected distance by which the true value lies on the other side of `line`.
    pub(crate) fn expected_crossing(self, line: f64) -> f64 {
        self.error * expected_excess((self.value - line).abs() / self.error)
    }
}

/// Converts the uniform number `luck` into a log-uniform draw from `range`.
pub(crate) fn between(range: RangeInclusive<f64>, luck: f64) -> f64 {
    range.start() * (range.end() / range.start()).powf(luck)
}

/// Draws a uniform whole number below `count`.
#[inline]
pub(crate) fn below(count: usize, rng: &mut impl Rng) -> usize {
    ((u64::from(rng.next_u32()) * count as u64) >> 32) as usize
}

/// Approximates E[max(0, Z − z)] for a standard normal Z and z ≥ 0, to within 0.005.
fn expected_excess(z: f64) -> f64 {
    if z < 4.0 { 0.4 * (-1.25 * z - 0.33 * z * z).exp() } else { 0.0 }
}
