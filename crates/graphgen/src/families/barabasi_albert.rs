//! Barabási–Albert graphs, which grow by preferential attachment in time linear in their number of
//! edges.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::{Family, Generator, Size, even_share};
use crate::error::{Error, require};
use crate::graph::require_size;
use crate::rows::Order;
use crate::{Graph, seed};

pub(super) const FAMILY: Family = Family {
    name: "ba",
    title: "Barabási–Albert",
    parameters: &[],
    node_column: None,
    size: None,
    with: |_| Box::new(BarabasiAlbert),
};

struct BarabasiAlbert;

impl Generator for BarabasiAlbert {
    fn check(&self, size: Size) -> Result<(), Error> {
        size.require_degree(size.mean_degree >= 2.0, "at least 2 for ba")
    }

    fn generate(&self, size: Size, seed: u64) -> Graph {
        let mut growth = Growth::from_star(size, seed);
        while let Some(links) = growth.add_node() {
            (0..links).for_each(|_| _ = growth.join_by_degree());
        }
        growth.into_graph()
    }
}

/// Generates a Barabási–Albert graph of `n` nodes. It starts from a star on `m + 1` nodes, and each
/// new node joins `m` distinct earlier nodes, drawn in proportion to their degree.
///
/// The graph has m · (n − m) edges, and is a tree if `m` is 1. The time is O(n + edges).
///
/// # Errors
/// Returns an error if `m` is not in `1..n` or the graph would pass the size limits.
pub fn barabasi_albert(n: usize, m: usize, seed: u64) -> Result<Graph, Error> {
    let valid = format_args!("at least 1 and below n = {n}");
    require((1..n).contains(&m), "the Barabási–Albert m", m as f64, valid)?;
    require_size(n, m as f64 * (n - m) as f64)?;
    Ok(BarabasiAlbert.generate(Size { n, mean_degree: 2.0 * m as f64 }, seed))
}

/// A graph that grows by one node at a time. On average, each new node makes half the mean degree
/// in links.
pub(super) struct Growth {
    pub rng: Xoshiro256PlusPlus,
    n: usize,
    mean_links: f64,
    /// The edges so far, each with its later end first.
    edges: Vec<(u32, u32)>,
    /// The number of edges that existed before the newest node was added.
    earlier: usize,
    newest: u32,
    last_joined_by: Vec<u32>,
}

impl Growth {
    pub(super) fn from_star(Size { n, mean_degree }: Size, seed: u64) -> Self {
        let (mean_links, leaves) = (mean_degree / 2.0, (mean_degree / 2.0).ceil() as u32);
        let mut edges = Vec::with_capacity((mean_links * (n as f64 - mean_links)) as usize + 2);
        edges.extend((1..=leaves).map(|leaf| (leaf, 0)));
        let (rng, earlier, last_joined_by) = (seed::rng(seed), edges.len(), vec![0; n]);
        Self { rng, n, mean_links, edges, earlier, newest: leaves, last_joined_by }
    }

    /// Adds a node, and returns how many links it must make. Returns `None` once the graph has all
    /// its nodes.
    pub(super) fn add_node(&mut self) -> Option<usize> {
        self.edges[self.earlier..].sort_unstable_by_key(|&(_, old)| old);
        (self.earlier, self.newest) = (self.edges.len(), self.newest + 1);
        let newest = self.newest as usize;
        (newest < self.n).then(|| even_share(self.mean_links, newest))
    }

    /// Returns the edges so far, each with its later end first.
    pub(super) fn edges(&self) -> &[(u32, u32)] {
        &self.edges
    }

    pub(super) fn is_joined_to(&self, old: u32) -> bool {
        self.last_joined_by[old as usize] == self.newest
    }

    /// Links the newest node to `old`, to which it must not be joined yet.
    pub(super) fn join(&mut self, old: u32) {
        self.last_joined_by[old as usize] = self.newest;
        self.edges.push((self.newest, old));
    }

    /// Links the newest node to another node, drawn in proportion to its degree, and returns that
    /// node.
    pub(super) fn join_by_degree(&mut self) -> u32 {
        loop {
            // A uniformly random end of a uniformly random edge is a node drawn in proportion to
            // its degree.
            let end = self.rng.random_range(0..2 * self.earlier as u32) as usize;
            let old = <[u32; 2]>::from(self.edges[end / 2])[end % 2];
            if !self.is_joined_to(old) {
                self.join(old);
                return old;
            }
        }
    }

    pub(super) fn into_graph(self) -> Graph {
        Graph::of_edges(self.n, &self.edges, false, Order::Ascending)
    }
}
