//! The degree-preserving null model, which rewires a graph by double-edge swaps.

use foldhash::fast::RandomState;
use hashbrown::HashSet;
use rand::RngExt;

use crate::rows::Order;
use crate::{Graph, seed};

/// The number of swaps that are tried for each edge. This is the usual choice, and is enough for
/// sparse graphs.
const SWAPS_PER_EDGE: usize = 10;

/// A graph that was rewired at random, in which every node keeps its degree. In a directed graph it
/// keeps both its in-degree and its out-degree.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shuffled {
    /// The rewired graph.
    pub graph: Graph,
    /// The new ends of each edge, in the order of the old graph's [`Graph::edges`].
    pub ends: Vec<(u32, u32)>,
}

impl Shuffled {
    /// Rewires a graph by trying ten double-edge swaps for each edge (Maslov and Sneppen, 2002). A
    /// swap turns a–b and c–d into a–d and c–b, unless that would make a self-loop or a repeated
    /// edge. The time is O(n + edges).
    ///
    /// ```
    /// let ring = graphgen::watts_strogatz(100, 4, 0.0, 1)?;
    /// let shuffled = graphgen::Shuffled::new(&ring, 1).graph;
    /// assert!(shuffled != ring && shuffled.degrees() == ring.degrees());
    /// # Ok::<(), graphgen::Error>(())
    /// ```
    pub fn new(graph: &Graph, seed: u64) -> Self {
        let (directed, mut rng) = (graph.is_directed(), seed::rng(seed));
        let key = |(u, v): (u32, u32)| {
            let (first, second) = if directed || u < v { (u, v) } else { (v, u) };
            u64::from(first) << 32 | u64::from(second)
        };
        let mut ends = Vec::from_iter(graph.edges().map(|(u, v, _)| (u, v)));
        let mut present = HashSet::with_capacity_and_hasher(2 * ends.len(), RandomState::default());
        present.extend(ends.iter().copied().map(key));
        for _ in 0..SWAPS_PER_EDGE * ends.len() {
            let [first, second] = [0; 2].map(|_| rng.random_range(0..ends.len() as u64) as usize);
            let ((a, b), (mut c, mut d)) = (ends[first], ends[second]);
            if !directed && rng.random() {
                (c, d) = (d, c);
            }
            let swapped = [(a, d), (c, b)];
            if a != d && c != b && swapped.iter().all(|&edge| !present.contains(&key(edge))) {
                for (place, edge) in [first, second].into_iter().zip(swapped) {
                    present.remove(&key(std::mem::replace(&mut ends[place], edge)));
                    present.insert(key(edge));
                }
            }
        }
        Self { graph: Graph::of_edges(graph.node_count(), &ends, directed, Order::Any), ends }
    }
}
