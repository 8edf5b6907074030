//! Random graphs with power-law degrees, built by the configuration model in time almost linear in
//! their edges.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Family, Generator, Size, configuration};
use crate::error::{Error, require};
use crate::{Graph, seed};

pub(super) const FAMILY: Family = Family {
    name: "powerlaw",
    title: "Power-law",
    parameters: &["exponent"],
    node_column: None,
    size: None,
    with: |values| Box::new(PowerLaw { exponent: values[0] }),
};

/// The degree distribution P(d) ∝ d^−`exponent`, from a smallest degree up to the structural cutoff
/// √(n d̄).
struct PowerLaw {
    exponent: f64,
}

fn cutoff(Size { n, mean_degree }: Size) -> u32 {
    (n as f64 * mean_degree).sqrt().max(mean_degree.ceil()).clamp(1.0, (n - 1) as f64) as u32
}

impl PowerLaw {
    /// Returns each degree with its weight, from the cutoff down, and the mean degree. The smallest
    /// degree gets only as much of its weight as gives the requested mean. If even degree 1 with
    /// its full weight is not enough, the mean is higher than requested.
    fn distribution(&self, size: Size) -> (Vec<(u32, f64)>, f64) {
        let (mut weights, mut total, mut excess) = (Vec::new(), 0.0, 0.0);
        for degree in (1..=cutoff(size)).rev() {
            let (weight, above) =
                (f64::from(degree).powf(-self.exponent), f64::from(degree) - size.mean_degree);
            if above < 0.0 && excess + weight * above <= 0.0 {
                weights.push((degree, excess / -above));
                return (weights, size.mean_degree);
            }
            weights.push((degree, weight));
            (total, excess) = (total + weight, excess + weight * above);
        }
        (weights, size.mean_degree + excess / total)
    }
}

impl Generator for PowerLaw {
    fn check(&self, size: Size) -> Result<(), Error> {
        let exponent = self.exponent;
        require((1.0..=20.0).contains(&exponent), "exponent", exponent, "from 1 to 20")?;
        let (_, mean) = self.distribution(size);
        size.require_degree(
            mean <= size.mean_degree,
            format_args!(
                "higher: with exponent {exponent}, degrees from 1 to the cutoff of {} already have a mean of {mean:.2}; raise it or the exponent",
                cutoff(size)
            ),
        )
    }

    fn generate(&self, size: Size, seed: u64) -> Graph {
        let ((weights, _), mut rng) = (self.distribution(size), seed::rng(seed));
        let per_node = weights.iter().map(|own| own.1).sum::<f64>() / size.n as f64;
        // Stratified sampling: one degree from each of n equally likely slices of the distribution.
        // Independent draws from so heavy a tail would often miss the mean by several percent.
        let (mut at, mut reached) = (0, weights[0].1);
        let mut degrees = Vec::from_iter((0..size.n).map(|slice| {
            let drawn = (slice as f64 + rng.random::<f64>()) * per_node;
            while reached < drawn && at + 1 < weights.len() {
                at += 1;
                reached += weights[at].1;
            }
            weights[at].0
        }));
        // The degrees must have an even sum. The last degree is the smallest, and is below n − 1 if
        // the sum is odd, so it can be raised.
        degrees[size.n - 1] += degrees.iter().fold(0, |parity, degree| parity ^ (degree & 1));
        degrees.shuffle(&mut rng);
        configuration::with_degrees(&degrees, &mut rng)
    }
}
