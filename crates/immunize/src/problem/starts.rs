//! Where introductions land.

use graphgen::seed;
use rand_distr::{Binomial, Distribution};

use crate::Setting;
use crate::draw::coins::Coins;

/// Drawing how many introductions a node gets costs about as much as drawing this many singly.
const DRAWS_PER_COUNT: usize = 8;

/// Empty with no introductions.
#[derive(Debug, Default)]
pub(crate) struct Starts {
    /// By node: the share of the exposure up to and including its own. The last is exactly 1.
    cumulative: Vec<f64>,
    introductions: usize,
    /// The nodes that they can land on, if it is quicker to go through those.
    exposed: Option<Vec<u32>>,
}

impl Starts {
    pub(crate) fn new(n: usize, setting: &Setting) -> Self {
        let exposures = (0..n as u32)
            .filter(|_| setting.introductions > 0)
            .map(|node| setting.exposure.get(node));
        let sums: Vec<f64> = exposures
            .scan(0.0, |sum, exposure| Some(*sum + exposure).inspect(|next| *sum = *next))
            .collect();
        let cumulative = sums.iter().map(|sum| sum / sums[n - 1]).collect();
        let starts = Self { cumulative, introductions: setting.introductions, exposed: None };
        let exposed = (0..sums.len() as u32).filter(|&node| starts.share(node) > 0.0);
        let are_many = starts.introductions > DRAWS_PER_COUNT * exposed.clone().count();
        Self { exposed: are_many.then(|| exposed.collect()), ..starts }
    }

    /// The chance that one introduction lands on `node`.
    pub(crate) fn share(&self, node: u32) -> f64 {
        let up_to = |node: Option<u32>| {
            node.and_then(|node| self.cumulative.get(node as usize)).copied().unwrap_or(0.0)
        };
        up_to(Some(node)) - up_to(node.checked_sub(1))
    }

    /// What [`Self::land`] costs, in single draws.
    pub(crate) fn draws(&self) -> usize {
        self.exposed.as_ref().map_or(self.introductions, |nodes| DRAWS_PER_COUNT * nodes.len())
    }

    /// Visits each node that introductions land on in the outbreak `seed`, with how many do. A node
    /// may come up more than once.
    #[inline]
    pub(crate) fn land(&self, seed: u64, mut visit: impl FnMut(u32, u64)) {
        let seed = Coins::Introductions.of(seed);
        let Some(exposed) = &self.exposed else {
            for luck in (0..self.introductions).map(|number| seed::uniform(seed, number as u64)) {
                visit(self.cumulative.partition_point(|&share| share <= luck) as u32, 1);
            }
            return;
        };
        let (mut rng, mut left, mut passed) = (seed::rng(seed), self.introductions as u64, 0.0);
        for &node in exposed {
            let up_to = self.cumulative[node as usize];
            let landed = Binomial::new(left, (up_to - passed) / (1.0 - passed))
                .expect("the shares rise to 1")
                .sample(&mut rng);
            (left, passed) = (left - landed, up_to);
            if landed > 0 {
                visit(node, landed);
            }
        }
    }
}
