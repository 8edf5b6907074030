use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::Exp1;

use super::{Family, Generator, Size};
use crate::error::{Error, require_probability};
use crate::graph::require_size;
use crate::rows::Order;
use crate::{Graph, seed};

pub(super) const FAMILY: Family = Family {
    name: "er",
    title: "Erdős–Rényi",
    parameters: &[],
    node_column: None,
    size: None,
    with: |_| Box::new(ErdosRenyi),
};

struct ErdosRenyi;

impl Generator for ErdosRenyi {
    fn check(&self, _: Size) -> Result<(), Error> {
        Ok(())
    }

    fn generate(&self, Size { n, mean_degree }: Size, seed: u64) -> Graph {
        with_probability(n, mean_degree / (n - 1) as f64, seed)
    }
}

/// G(n, p): each pair is an edge with probability `p`, independently. Takes O(n + m).
///
/// # Errors
/// If `p` is outside [0, 1] or the graph would pass the size limits.
pub fn erdos_renyi(n: usize, p: f64, seed: u64) -> Result<Graph, Error> {
    require_probability("the edge probability", p)?;
    require_size(n, p * n as f64 * (n as f64 - 1.0) / 2.0)?;
    Ok(with_probability(n, p, seed))
}

fn with_probability(n: usize, p: f64, seed: u64) -> Graph {
    let mut edges = room_for(p * n as f64 * (n as f64 - 1.0) / 2.0);
    let mut trials = Trials::new(p, seed);
    for node in 0..n as u32 {
        trials.run(0..node, |earlier| edges.push((node, earlier)));
    }
    Graph::of_edges(n, &edges, false, Order::Ascending)
}

/// A list that will hardly ever need to grow, for a binomial number of edges.
pub(super) fn room_for(expected: f64) -> Vec<(u32, u32)> {
    Vec::with_capacity((expected + 6.0 * expected.sqrt()) as usize)
}

/// Independent trials with one chance of success. It jumps from success to success by geometric gaps
/// (Batagelj and Brandes, 2005), so failures cost nothing.
pub(super) struct Trials {
    rng: Xoshiro256PlusPlus,
    mean_gap: f64,
    /// The failures before the next success.
    gap: u64,
}

impl Trials {
    pub(super) fn new(p: f64, seed: u64) -> Self {
        let mut trials = Self { rng: seed::rng(seed), mean_gap: -1.0 / (-p).ln_1p(), gap: 0 };
        trials.gap = if p > 0.0 { trials.draw_gap() } else { u64::MAX };
        trials
    }

    fn draw_gap(&mut self) -> u64 {
        (self.rng.sample::<f64, _>(Exp1) * self.mean_gap) as u64
    }

    /// Makes a trial for each of `nodes`, and visits those that succeed, in order.
    pub(super) fn run(&mut self, mut nodes: Range<u32>, mut visit: impl FnMut(u32)) {
        while self.gap < nodes.len() as u64 {
            nodes.start += self.gap as u32 + 1;
            visit(nodes.start - 1);
            self.gap = self.draw_gap();
        }
        self.gap -= nodes.len() as u64;
    }
}
