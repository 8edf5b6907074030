//! Watts–Strogatz graphs, which are ring lattices with some edges rewired at random.

use foldhash::fast::RandomState;
use hashbrown::HashSet;
use rand::RngExt;

use super::{Family, Generator, Size, even_share};
use crate::error::{Error, require, require_probability};
use crate::graph::require_size;
use crate::rows::Order;
use crate::{Graph, seed};

pub(super) const FAMILY: Family = Family {
    name: "ws",
    title: "Watts–Strogatz",
    parameters: &["rewiring"],
    node_column: None,
    size: None,
    with: |values| Box::new(WattsStrogatz { rewiring: values[0] }),
};

struct WattsStrogatz {
    rewiring: f64,
}

/// Generates a Watts–Strogatz graph of `n` nodes. It starts from a ring lattice with the given even
/// `degree`. With the probability `rewiring`, each edge's far end then moves to a random node that
/// makes no self-loop or repeated edge. [`RandomGraph`](super::RandomGraph) also accepts mean
/// degrees that are not even.
///
/// The graph keeps exactly n · degree / 2 edges. For a sparse graph the time is O(n + edges).
///
/// # Errors
/// Returns an error if `degree` is odd or not below `n`, `rewiring` is outside [0, 1], or the graph
/// would pass the size limits.
pub fn watts_strogatz(n: usize, degree: usize, rewiring: f64, seed: u64) -> Result<Graph, Error> {
    let name = "the Watts–Strogatz degree";
    require(degree.is_multiple_of(2), name, degree as f64, "even")?;
    require(degree < n, name, degree as f64, format_args!("below n = {n}"))?;
    require_probability("rewiring", rewiring)?;
    let size = Size { n, mean_degree: degree as f64 };
    require_size(n, size.edges())?;
    Ok(WattsStrogatz { rewiring }.generate(size, seed))
}

impl Generator for WattsStrogatz {
    fn check(&self, size: Size) -> Result<(), Error> {
        size.require_degree(size.mean_degree >= 2.0, "at least 2 for ws")?;
        require_probability("rewiring", self.rewiring)
    }

    fn generate(&self, size: Size, seed: u64) -> Graph {
        let (n, hops) = (size.n, (size.mean_degree / 2.0).ceil() as usize);
        let (mut edges, mut moved) =
            (lattice(size, hops), HashSet::with_hasher(RandomState::default()));
        let is_in_lattice = |edges: &[(u32, u32)], u: u32, v: u32| {
            let hop = (v as usize + n - u as usize - 1) % n;
            hop < hops && edges[u as usize * hops + hop].1 == v
        };
        let mut degrees = vec![0; n];
        for &(u, v) in edges.iter().filter(|(u, v)| u != v) {
            degrees[u as usize] += 1;
            degrees[v as usize] += 1;
        }
        let mut rng = seed::rng(seed);
        for hop in 0..hops {
            for u in 0..n as u32 {
                let place = u as usize * hops + hop;
                let stays = rng.random::<f64>() >= self.rewiring;
                if stays || degrees[u as usize] == n as u32 - 1 || edges[place].1 == u {
                    continue;
                }
                let far = loop {
                    let v = rng.random_range(0..n as u32);
                    let is_taken =
                        v == u || is_in_lattice(&edges, u, v) || is_in_lattice(&edges, v, u);
                    if !is_taken && moved.insert(u64::from(u.min(v)) << 32 | u64::from(u.max(v))) {
                        break v;
                    }
                };
                let old = std::mem::replace(&mut edges[place].1, far);
                degrees[old as usize] -= 1;
                degrees[far as usize] += 1;
            }
        }
        Graph::of_edges(n, &edges, false, Order::Any)
    }
}

/// Lists each node's edges to the next `hops` nodes of the ring. If the mean degree is not even,
/// only some nodes have the longest edge, and the others have a self-loop as a placeholder.
fn lattice(Size { n, mean_degree }: Size, hops: usize) -> Vec<(u32, u32)> {
    let mut edges = Vec::with_capacity(n * hops);
    let nodes = n as u32;
    for u in 0..nodes {
        edges.extend((u + 1..=u + hops as u32).map(|v| (u, if v < nodes { v } else { v - nodes })));
    }
    let share = (mean_degree / 2.0).fract();
    if share > 0.0 {
        // The longest edges form cycles. Thinning each cycle evenly keeps all degrees within 1 of
        // each other.
        let mut is_seen = vec![false; n];
        for start in 0..hops {
            let (mut u, mut index) = (start, 0);
            while !std::mem::replace(&mut is_seen[u], true) {
                if even_share(share, index) == 0 {
                    edges[u * hops + hops - 1].1 = u as u32;
                }
                (u, index) = ((u + hops) % n, index + 1);
            }
        }
    }
    edges
}
