//! Detects when outbreak sizes form two clusters: minor outbreaks that die out, and major outbreaks
//! that take off. Hardly any outbreak then has the mean size.
//!
//! The sizes are split by Otsu's method, which is k-means with k = 2 in one dimension. The two
//! sides count as clusters if few outbreaks lie in the middle third between their means.

use immunize::Score;
use serde::Serialize;

use crate::text::{Noun, count, significant};

/// The middle third may hold at most this share of the outbreaks on the rarer side. For comparison,
/// the share is about two thirds in an exponential distribution, and a half in a normal one.
const VALLEY: f64 = 0.25;
/// The rarer side must have at least this many outbreaks.
const FEWEST: f64 = 10.0;
/// The two sides' means must be at least this many people apart, because all sizes are whole
/// numbers.
const APART: f64 = 3.0;
/// The overall mean counts as typical of a side if it is within this share of that side's mean.
const NEAR: f64 = 0.1;

/// The probability and size of major outbreaks, for when outbreaks either die out or take off.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MajorOutbreaks {
    /// A number of infected nodes between the two clusters. Outbreaks that reach it are major.
    pub threshold: usize,
    /// The probability of a major outbreak with no plan.
    pub chance_before: f64,
    /// The probability of a major outbreak with the plan.
    pub chance_after: f64,
    /// The median number infected in a major outbreak with no plan, if there was one.
    pub size_before: Option<usize>,
    /// The median number infected in a major outbreak with the plan, if there was one.
    pub size_after: Option<usize>,
}

/// Each size that occurred, in ascending order, with its probability.
struct Sizes(Vec<(f64, f64)>);

impl Sizes {
    fn chance_between(&self, from: f64, to: f64) -> f64 {
        self.0.iter().filter(|own| (from..to).contains(&own.0)).fold(0.0, |sum, own| sum + own.1)
    }

    fn chance_from(&self, size: f64) -> f64 {
        self.chance_between(size, f64::INFINITY)
    }

    fn median_from(&self, size: f64) -> Option<usize> {
        let mut left = self.chance_from(size) / 2.0;
        let is_median = |own: &&(f64, f64)| {
            left -= own.1;
            left <= 0.0
        };
        self.0.iter().filter(|own| own.0 >= size).find(is_median).map(|own| own.0 as usize)
    }

    /// Returns a size midway between the two clusters, if there are two and the mean is typical of
    /// neither.
    fn valley(&self, runs: usize) -> Option<f64> {
        let mean: f64 = self.0.iter().map(|(size, chance)| size * chance).sum();
        let (mut share, mut sum) = (0.0, 0.0);
        let splits = self.0.split_last()?.1.iter().map(|(size, chance)| {
            (share, sum) = (share + chance, sum + size * chance);
            (share, sum / share, (mean - sum) / (1.0 - share))
        });
        let between =
            |&(share, low, high): &(f64, f64, f64)| share * (1.0 - share) * (high - low).powi(2);
        let (share, low, high) = splits.max_by(|a, b| between(a).total_cmp(&between(b)))?;
        let (rarer, third) = (share.min(1.0 - share), (high - low) / 3.0);
        let are_clusters = rarer * runs as f64 >= FEWEST
            && high - low >= APART
            && self.chance_between(low + third, high - third) <= VALLEY * rarer;
        let is_typical = [low, high].iter().any(|own| (mean - own).abs() <= NEAR * own);
        (are_clusters && !is_typical).then(|| low.midpoint(high))
    }
}

/// A probability without the plan, and with it.
pub(super) struct Chances {
    pub before: f64,
    pub after: f64,
}

/// Returns the probability that at least `size` nodes are infected.
pub(super) fn chances_from(size: usize, score: &Score) -> Chances {
    let [before, after] = sides(score).map(|own| significant(own.chance_from(size as f64), 12));
    Chances { before, after }
}

fn sides(score: &Score) -> [Sizes; 2] {
    [0, 1].map(|side| {
        let sizes = score.sizes.iter().map(|(size, chances)| (*size as f64, chances[side]));
        Sizes(sizes.filter(|own| own.1 > 0.0).collect())
    })
}

impl MajorOutbreaks {
    /// Returns `None` unless sizes form two clusters, either without the plan or with it. The
    /// threshold is `large` if that size separates the clusters.
    pub(super) fn find(score: &Score, large: usize) -> Option<Self> {
        let sides = sides(score);
        let valleys = sides.iter().filter_map(|own| Some((own, own.valley(score.runs)?)));
        let valleys = Vec::from_iter(valleys);
        let lowest = valleys.iter().map(|own| own.1).reduce(f64::min)?;
        let large_will_do = valleys.iter().all(|&(sizes, valley)| {
            let major = sizes.chance_from(valley);
            (sizes.chance_from(large as f64) - major).abs() <= NEAR * major.min(1.0 - major)
        });
        let threshold = if large_will_do { large } else { lowest.ceil() as usize };
        let Chances { before: chance_before, after: chance_after } = chances_from(threshold, score);
        let [size_before, size_after] = sides.map(|own| own.median_from(threshold as f64));
        Some(Self { threshold, chance_before, chance_after, size_before, size_after })
    }

    /// Describes the major outbreaks in words. `show` formats a probability.
    pub(crate) fn in_words(&self, has_plan: bool, noun: &Noun, show: fn(f64) -> String) -> String {
        let side = |chance: f64, size: Option<usize>| match size {
            Some(size) => format!("{}, and its typical size is {}", show(chance), count(size)),
            None => "too small to have shown in these outbreaks".into(),
        };
        let (before, after) =
            (side(self.chance_before, self.size_before), side(self.chance_after, self.size_after));
        let start = "Outbreaks either stay small or take off, so few are near the average.";
        let chance = format!(
            "chance of a large outbreak, of {} or more, is {before}",
            noun.counted(self.threshold)
        );
        match has_plan {
            true => format!(
                "{start} Without the plan, the {chance}. With the plan, the chance is {after}."
            ),
            false => format!("{start} The {chance}."),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn valley(weight: impl Fn(f64) -> f64) -> Option<f64> {
        let all: f64 = (1..=1000).map(|size| weight(size.into())).sum();
        let sizes = (1..=1000).map(|size| (f64::from(size), weight(size.into()) / all));
        Sizes(sizes.filter(|own| own.1 > 1e-6).collect()).valley(100_000)
    }

    #[test]
    fn only_two_clusters_have_a_valley() {
        let bell = |size: f64, mean: f64, sd: f64| (-((size - mean) / sd).powi(2) / 2.0).exp() / sd;
        assert_eq!(valley(|size| bell(size, 400.0, 100.0)), None);
        assert_eq!(valley(|size| (-size / 60.0).exp()), None);
        assert_eq!(valley(|size| size.powf(-1.5)), None);
        assert_eq!(valley(|_| 1.0), None);
        let mixed = |major: f64| {
            valley(|size| (1.0 - major) * bell(size, 5.0, 2.0) + major * bell(size, 700.0, 40.0))
        };
        for major in [0.01, 0.5, 0.8] {
            assert!(mixed(major).is_some_and(|valley| (300.0..400.0).contains(&valley)), "{major}");
        }
        assert_eq!(mixed(0.97), None);
    }
}
