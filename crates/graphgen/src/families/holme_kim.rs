//! Holme and Kim's (2002) scale-free graph with tunable clustering. The time is about linear in the
//! number of edges.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::barabasi_albert::Growth;
use super::{Family, Generator, Size};
use crate::Graph;
use crate::error::{Error, require_probability};

pub(super) const FAMILY: Family = Family {
    name: "clustered",
    title: "Holme–Kim",
    parameters: &["triads"],
    node_column: None,
    size: None,
    with: |values| Box::new(HolmeKim { triads: values[0] }),
};

/// After drawing this many neighbours that are already joined, the generator lists the unjoined
/// neighbours instead.
const MOST_REJECTIONS: usize = 8;

/// Preferential attachment with triad formation. With the probability `triads`, each link of a new
/// node after its first goes to a neighbour of the node that it last drew by degree.
struct HolmeKim {
    triads: f64,
}

impl Generator for HolmeKim {
    fn check(&self, size: Size) -> Result<(), Error> {
        size.require_degree(size.mean_degree >= 2.0, "at least 2 for clustered")?;
        require_probability("triads", self.triads)
    }

    fn generate(&self, size: Size, seed: u64) -> Graph {
        let mut growth = Growth::from_star(size, seed);
        let room = size.mean_degree.ceil() as usize;
        let mut neighbours = Vec::from_iter((0..size.n).map(|_| Vec::with_capacity(room)));
        let mut listed = 0;
        while let Some(links) = growth.add_node() {
            for &(u, v) in &growth.edges()[listed..] {
                neighbours[u as usize].push(v);
                neighbours[v as usize].push(u);
            }
            listed = growth.edges().len();
            let mut drawn = growth.join_by_degree();
            for _ in 1..links {
                let closes_triangle = growth.rng.random::<f64>() < self.triads;
                let among = if closes_triangle { &neighbours[drawn as usize][..] } else { &[] };
                match not_yet_joined(&mut growth, among) {
                    Some(third) => growth.join(third),
                    None => drawn = growth.join_by_degree(),
                }
            }
        }
        growth.into_graph()
    }
}

/// Draws uniformly one of the `nodes` to which the newest node has no link yet.
fn not_yet_joined(growth: &mut Growth, nodes: &[u32]) -> Option<u32> {
    for _ in 0..MOST_REJECTIONS {
        let node = *nodes.choose(&mut growth.rng)?;
        if !growth.is_joined_to(node) {
            return Some(node);
        }
    }
    let free = Vec::from_iter(nodes.iter().copied().filter(|&node| !growth.is_joined_to(node)));
    free.choose(&mut growth.rng).copied()
}
