use rand::RngExt;
use rand_distr::Exp1;

use crate::error::{Error, require_probability};
use crate::graph::require_size;
use crate::rows::Order;
use crate::{Graph, seed};

/// G(n, p): each pair is an edge with probability `p`, independently.
///
/// Jumps from edge to edge by geometric gaps (Batagelj and Brandes, 2005), in O(n + m).
///
/// # Errors
/// If `p` is outside [0, 1] or the graph would pass the size limits.
pub fn erdos_renyi(n: usize, p: f64, seed: u64) -> Result<Graph, Error> {
    require_probability("the edge probability", p)?;
    let expected = p * n as f64 * (n as f64 - 1.0) / 2.0;
    require_size(n, expected)?;
    let mut edges = Vec::with_capacity((expected + 6.0 * expected.sqrt()) as usize);
    if p > 0.0 {
        let mut rng = seed::rng(seed);
        let mean_gap = -1.0 / (-p).ln_1p();
        let (mut row, mut column) = (1u64, 0u64);
        loop {
            let gap = rng.sample::<f64, _>(Exp1) * mean_gap;
            column = column.saturating_add(gap as u64);
            while column >= row && row < n as u64 {
                column -= row;
                row += 1;
            }
            if row >= n as u64 {
                break;
            }
            edges.push((row as u32, column as u32));
            column += 1;
        }
    }
    Ok(Graph::of_edges(n, &edges, false, Order::Ascending))
}
