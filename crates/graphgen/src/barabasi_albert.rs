use rand::RngExt;

use crate::error::{Error, require};
use crate::graph::require_size;
use crate::rows::Order;
use crate::{Graph, seed};

/// Preferential attachment: from a star on `m + 1` nodes, each new node joins `m` distinct
/// earlier nodes, drawn in proportion to their degree.
///
/// The graph has m · (n − m) edges, and is a tree when `m` is 1. Takes O(n + edges).
///
/// # Errors
/// If `m` is not in `1..n` or the graph would pass the size limits.
pub fn barabasi_albert(n: usize, m: usize, seed: u64) -> Result<Graph, Error> {
    let valid = format_args!("at least 1 and below n = {n}");
    require((1..n).contains(&m), "the Barabási–Albert m", m as f64, valid)?;
    require_size(n, m as f64 * (n - m) as f64)?;

    let mut edges = Vec::with_capacity(m * (n - m));
    edges.extend((1..=m as u32).map(|leaf| (leaf, 0)));
    let mut last_joined_by = vec![0u32; n];
    let mut rng = seed::rng(seed);
    for new in m as u32 + 1..n as u32 {
        let earlier = edges.len();
        while edges.len() < earlier + m {
            // A uniform end of a uniform edge is a node drawn by degree.
            let end = rng.random_range(0..2 * earlier as u32) as usize;
            let old = <[u32; 2]>::from(edges[end / 2])[end % 2];
            if std::mem::replace(&mut last_joined_by[old as usize], new) != new {
                edges.push((new, old));
            }
        }
        edges[earlier..].sort_unstable_by_key(|&(_, old)| old);
    }
    Ok(Graph::of_edges(n, &edges, false, Order::Ascending))
}
