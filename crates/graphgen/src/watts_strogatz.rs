use rand::RngExt;

use crate::error::{Error, require, require_probability};
use crate::graph::require_size;
use crate::rows::Order;
use crate::{Graph, seed};

/// A ring lattice of the given even `degree`, each edge's far end moved with probability
/// `rewiring` to a node that makes no loop and no duplicate.
///
/// The graph keeps exactly n · degree / 2 edges. Takes O(n + m) while the graph is sparse.
///
/// # Errors
/// If `degree` is odd or not below `n`, `rewiring` is outside [0, 1], or the graph would pass
/// the size limits.
pub fn watts_strogatz(n: usize, degree: usize, rewiring: f64, seed: u64) -> Result<Graph, Error> {
    let name = "the Watts–Strogatz degree";
    require(degree.is_multiple_of(2), name, degree as f64, "even")?;
    require(degree < n, name, degree as f64, format_args!("below n = {n}"))?;
    require_probability("rewiring", rewiring)?;
    require_size(n, n as f64 * degree as f64 / 2.0)?;

    let (half, nodes) = (degree / 2, n as u32);
    // Each edge belongs to its near end, which never changes, so a pair is found in two rows.
    let mut edges = Vec::with_capacity(n * half);
    for u in 0..nodes {
        edges.extend((u + 1..=u + half as u32).map(|v| (u, if v < nodes { v } else { v - nodes })));
    }
    let owns =
        |edges: &[(u32, u32)], u: u32, v: u32| edges[u as usize * half..][..half].contains(&(u, v));
    let mut degrees = vec![degree; n];
    let mut rng = seed::rng(seed);
    for hop in 0..half {
        for u in 0..nodes {
            if rng.random::<f64>() >= rewiring || degrees[u as usize] == n - 1 {
                continue;
            }
            let far = loop {
                let v = rng.random_range(0..nodes);
                if v != u && !owns(&edges, u, v) && !owns(&edges, v, u) {
                    break v;
                }
            };
            let old = std::mem::replace(&mut edges[u as usize * half + hop].1, far);
            degrees[old as usize] -= 1;
            degrees[far as usize] += 1;
        }
    }
    Ok(Graph::of_edges(n, &edges, false, Order::Any))
}
