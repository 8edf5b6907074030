//! Where introductions land.

use graphgen::seed;

use crate::Setting;

/// Keeps the coins of introductions apart from an outbreak's other coins.
const STREAM: u64 = u64::MAX - 1;

/// Empty with no introductions.
#[derive(Debug, Default)]
pub(crate) struct Starts {
    /// By node: the share of the exposure up to and including its own. The last is exactly 1.
    cumulative: Vec<f64>,
}

impl Starts {
    pub(crate) fn new(n: usize, setting: &Setting) -> Self {
        let exposures = (0..n as u32)
            .filter(|_| setting.introductions > 0)
            .map(|node| setting.exposure.get(node));
        let sums: Vec<f64> = exposures
            .scan(0.0, |sum, exposure| Some(*sum + exposure).inspect(|next| *sum = *next))
            .collect();
        Self { cumulative: sums.iter().map(|sum| sum / sums[n - 1]).collect() }
    }

    /// The chance that one introduction lands on `node`.
    pub(crate) fn share(&self, node: u32) -> f64 {
        let up_to = |node: Option<u32>| {
            node.and_then(|node| self.cumulative.get(node as usize)).copied().unwrap_or(0.0)
        };
        up_to(Some(node)) - up_to(node.checked_sub(1))
    }

    /// Where introduction `number` of the outbreak `seed` lands.
    pub(crate) fn draw(&self, seed: u64, number: usize) -> u32 {
        let luck = seed::uniform(seed::derive(seed, STREAM), number as u64);
        self.cumulative.partition_point(|&share| share <= luck) as u32
    }
}
