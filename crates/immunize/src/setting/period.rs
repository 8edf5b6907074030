//! The distribution of a latent or infectious period, which is a gamma distribution rounded to
//! whole steps.

use std::collections::HashMap;

use rand::Rng;
use rand_distr::weighted::WeightedAliasIndex;
use rand_distr::{Distribution, Gamma};
use statrs::function::gamma::gamma_lr;

use crate::draw::hazard::{chance, hazard};
use crate::error::{Error, require};

pub(crate) const MAX_STEPS: f64 = 1e9;
/// A standard deviation below this share of the mean counts as 0.
const LEAST_SPREAD: f64 = 1e-3;
/// Sums over the distribution group together the lengths that are within this share of each other.
/// That changes a probability by under one part in 20,000.
const CLASS_WIDTH: f64 = 0.04;
/// Sums over the distribution stop when the longer lengths add less than this share of the mean.
const NEGLIGIBLE: f64 = 1e-12;
/// The transmissibility over an illness is tabulated at this many hazards for each factor of e.
const GRID: f64 = 256.0;

/// Lengths of up to this many steps are drawn from an alias table, which is several times faster.
const TABLED: f64 = 4096.0;

/// A length of time in steps, drawn for each case from a gamma distribution and rounded to the
/// nearest step.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// The mean of the period, in steps.
    pub mean: f64,
    /// The standard deviation of the period, in steps. It is 0 for a fixed period.
    pub sd: f64,
}

impl Period {
    /// Returns the period with this mean and standard deviation, both in steps.
    pub fn new(mean: f64, sd: f64) -> Self {
        Self { mean, sd }
    }

    pub(super) fn check(self, name: &'static str) -> Result<(), Error> {
        let valid = format_args!("from 0 to {MAX_STEPS} steps, in mean and in deviation");
        for value in [self.mean, self.sd] {
            require((0.0..=MAX_STEPS).contains(&value), name, value, valid)?;
        }
        let valid = "at least a thousandth of its standard deviation";
        require(self.mean >= LEAST_SPREAD * self.sd, name, self.mean, valid)
    }

    /// Returns the distribution after rounding, where no case takes fewer than `least` steps.
    pub(crate) fn lengths(self, least: f64) -> Lengths {
        if self.sd <= LEAST_SPREAD * self.mean {
            let steps = self.mean.round().max(least);
            return Lengths { gamma: None, least: steps, classes: vec![(steps, 1.0)] };
        }
        let shape = (self.mean / self.sd).powi(2);
        let scale = self.mean / shape;
        // This gives the share of cases whose illness is shorter than `steps`, and the share of all
        // steps of illness that those cases have.
        let below = |steps: f64| [0.0, 1.0].map(|power| gamma_lr(shape + power, steps / scale));
        let (mut classes, mut first, mut passed) = (Vec::new(), least, [0.0; 2]);
        while passed[1] < 1.0 - NEGLIGIBLE {
            let last = (first * (1.0 + CLASS_WIDTH)).floor();
            let up_to = below(last + 0.5);
            let [cases, steps] = [0, 1].map(|at| up_to[at] - passed[at]);
            if cases > 0.0 {
                classes.push(((self.mean * steps / cases).clamp(first, last), cases));
            }
            (first, passed) = (last + 1.0, up_to);
        }
        Lengths { gamma: Some(Shape { shape, scale }), least, classes }
    }
}

/// The parameters of a gamma distribution.
#[derive(Debug, Clone, Copy)]
struct Shape {
    shape: f64,
    scale: f64,
}

/// The distribution of a [`Period`] after rounding to whole steps.
#[derive(Debug, Clone)]
pub struct Lengths {
    /// The gamma distribution, or `None` if every length equals `least`.
    gamma: Option<Shape>,
    least: f64,
    /// Pairs of a length and its probability.
    classes: Vec<(f64, f64)>,
}

impl Lengths {
    fn mean_of(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.classes.iter().map(|&(steps, share)| share * of(steps)).sum()
    }

    /// Returns the mean length, in steps. Rounding makes it differ slightly from the period's own
    /// mean.
    pub fn mean(&self) -> f64 {
        self.mean_of(|steps| steps)
    }

    /// Converts each of `chances`, which is a probability per step, into the probability of at
    /// least one transmission during the period.
    pub fn overall(&self, chances: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let (mean, mut known) = (self.mean(), HashMap::new());
        // This is the ratio of the true result to the result for a fixed period of the mean length.
        // It changes slowly, so it can be interpolated.
        let mut factor = |point: f64| {
            *known.entry(point as i64).or_insert_with(|| {
                let hazard = (point / GRID).exp();
                self.mean_of(|steps| chance(hazard * steps)) / chance(hazard * mean)
            })
        };
        let overall = |p: f64| {
            let (at_mean, place) = (chance(hazard(p) * mean), GRID * hazard(p).ln());
            if self.gamma.is_none() || !(1e-300..1.0).contains(&p) {
                return at_mean;
            }
            let [lower, upper] = [place.floor(), place.floor() + 1.0].map(&mut factor);
            (at_mean * (lower + (upper - lower) * (place - place.floor()))).min(1.0)
        };
        chances.into_iter().map(overall).collect()
    }
}

/// A sampler for [`Lengths`].
#[derive(Debug)]
pub(crate) enum Draw {
    Fixed(f64),
    /// The smallest length, and an alias table for the number of further steps.
    Tabled(f64, WeightedAliasIndex<f64>),
    Rounded(f64, Gamma<f64>),
}

impl Draw {
    pub(crate) fn new(&Lengths { gamma, least, ref classes }: &Lengths) -> Self {
        let Some(Shape { shape, scale }) = gamma else { return Self::Fixed(least) };
        let longest = classes.last().map_or(least, |class| class.0 * (1.0 + CLASS_WIDTH));
        if longest > TABLED {
            return Self::Rounded(least, Gamma::new(shape, scale).expect("both are above 0"));
        }
        let below = (least as u32..=longest as u32)
            .map(|steps| gamma_lr(shape, (f64::from(steps) + 0.5) / scale));
        let shares = below
            .scan(0.0, |passed, below| Some((below - std::mem::replace(passed, below)).max(0.0)));
        Self::Tabled(least, WeightedAliasIndex::new(shares.collect()).expect("they add up to 1"))
    }

    #[inline]
    pub(crate) fn draw(&self, rng: &mut impl Rng) -> f64 {
        match self {
            Self::Fixed(steps) => *steps,
            Self::Tabled(least, more) => least + f64::from(more.sample(rng) as u32),
            Self::Rounded(least, gamma) => gamma.sample(rng).round().max(*least),
        }
    }
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    use super::*;

    #[test]
    fn sums_over_lengths_agree_with_draws() {
        for (mean, sd) in [
            (3.0, 0.0),
            (0.2, 0.0),
            (3.0, 2.5),
            (1e-3, 0.1),
            (2.5, 0.01),
            (50.0, 200.0),
            (1.0, 4.0),
            (96.0, 24.0),
            (5e5, 9e3),
        ] {
            let (lengths, mut rng) = (Period::new(mean, sd).lengths(1.0), seed::rng(1));
            let draw = Draw::new(&lengths);
            let drawn = Vec::from_iter((0..400_000).map(|_| draw.draw(&mut rng)));
            let mean_of = |of: &dyn Fn(f64) -> f64| drawn.iter().map(|&d| of(d)).sum::<f64>() / 4e5;
            assert!((mean_of(&|steps| steps) / lengths.mean() - 1.0).abs() < 0.012, "{mean} {sd}");
            let chances = [0.0, 0.1 / mean.max(1.0), 0.9 / mean.max(1.0), 1.0];
            for (p, overall) in chances.into_iter().zip(lengths.overall(chances)) {
                let plain = mean_of(&|steps| 1.0 - (1.0 - p).powf(steps));
                assert!((plain - overall).abs() < 1e-3, "{mean} {sd}: {overall}, not {plain}");
            }
        }
    }
}
