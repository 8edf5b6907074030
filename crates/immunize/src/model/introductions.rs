//! Draws the nodes on which introductions land, by inverse transform sampling, or by a binomial
//! count for each node if there are many introductions.

use graphgen::seed;
use rand_distr::{Binomial, Distribution};

use crate::PerNode;
use crate::draw::coins::Coins;

/// Drawing one node's number of introductions takes about as long as drawing this many single
/// introductions.
const DRAWS_PER_COUNT: usize = 8;

/// The infections from unknown sources that start each outbreak, at nodes that are drawn afresh
/// each time.
#[derive(Debug)]
pub(crate) struct Introductions {
    /// For each node, the share of all exposure up to and including its own. The last entry is
    /// exactly 1.
    cumulative: Vec<f64>,
    /// The number of introductions in each outbreak.
    pub count: usize,
    /// Whether every node has an exposure of 1.
    pub are_uniform: bool,
    /// The nodes on which introductions can land, if drawing a count for each is faster than
    /// drawing single introductions.
    exposed: Option<Vec<u32>>,
}

impl Introductions {
    pub(super) fn new(n: usize, count: usize, exposure: &PerNode) -> Self {
        let exposures = (0..n as u32).filter(|_| count > 0).map(|node| exposure.get(node));
        let sums: Vec<f64> = exposures
            .scan(0.0, |sum, exposure| Some(*sum + exposure).inspect(|next| *sum = *next))
            .collect();
        let cumulative = sums.iter().map(|sum| sum / sums[n - 1]).collect();
        let starts = Self { cumulative, count, are_uniform: exposure.is_one(), exposed: None };
        let are_many = count > DRAWS_PER_COUNT * starts.possible_nodes().count();
        Self { exposed: are_many.then(|| starts.possible_nodes().collect()), ..starts }
    }

    /// Returns the nodes on which introductions can land.
    pub(crate) fn possible_nodes(&self) -> impl Iterator<Item = u32> {
        (0..self.cumulative.len() as u32).filter(|&node| self.share(node) > 0.0)
    }

    /// Returns the probability that one introduction lands on `node`.
    pub(crate) fn share(&self, node: u32) -> f64 {
        let up_to = |node: Option<u32>| {
            node.and_then(|node| self.cumulative.get(node as usize)).copied().unwrap_or(0.0)
        };
        up_to(Some(node)) - up_to(node.checked_sub(1))
    }

    /// Returns the work of [`Self::land`], in single draws.
    pub(crate) fn draws(&self) -> usize {
        self.exposed.as_ref().map_or(self.count, |nodes| DRAWS_PER_COUNT * nodes.len())
    }

    /// Visits each node on which introductions land in the outbreak `seed`, with the number that
    /// land there. A node may be visited more than once.
    #[inline]
    pub(crate) fn land(&self, seed: u64, mut visit: impl FnMut(u32, u64)) {
        let seed = Coins::Introductions.of(seed);
        let Some(exposed) = &self.exposed else {
            for luck in (0..self.count).map(|number| seed::uniform(seed, number as u64)) {
                visit(self.cumulative.partition_point(|&share| share <= luck) as u32, 1);
            }
            return;
        };
        let (mut rng, mut left, mut passed) = (seed::rng(seed), self.count as u64, 0.0);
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
