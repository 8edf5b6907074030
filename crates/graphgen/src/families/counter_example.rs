//! The network on which Theorem 3.6 of the paper fails. `docs/explanation/paper.md` explains it.
//!
//! Nodes 0 to 99 are meant to be the known cases. One large clique and twenty small ones follow.
//! The first nodes of each clique are its *doors*, which are also joined to every known case.

use std::ops::Range;

use super::{Family, Generator, Size};
use crate::Graph;
use crate::error::Error;
use crate::rows::Order;

const CASES: u32 = 100;
/// The large clique has this many doors, and there are as many small cliques, with one door each.
const DOORS: u32 = 20;
const LARGE: u32 = 400;
const SMALL: u32 = 180;
const NODES: u32 = CASES + LARGE + DOORS * SMALL;
const ARCS: u32 = LARGE * (LARGE - 1) + DOORS * (SMALL * (SMALL - 1) + 4 * CASES);

pub(super) const FAMILY: Family = Family {
    name: "counter-example",
    title: "Counter-example",
    parameters: &[],
    node_column: Some("clique"),
    size: Some(Size { n: NODES as usize, mean_degree: ARCS as f64 / NODES as f64 }),
    with: |_| Box::new(CounterExample),
};

struct CounterExample;

/// Returns each clique's nodes, with the number of them that are doors.
fn cliques() -> impl Iterator<Item = (Range<u32>, u32)> {
    let small =
        (0..DOORS).map(|at| CASES + LARGE + at * SMALL).map(|first| (first..first + SMALL, 1));
    [(CASES..CASES + LARGE, DOORS)].into_iter().chain(small)
}

impl Generator for CounterExample {
    fn check(&self, _size: Size) -> Result<(), Error> {
        Ok(())
    }

    fn generate(&self, size: Size, _seed: u64) -> Graph {
        let mut edges = Vec::new();
        for (nodes, doors) in cliques() {
            for node in nodes.clone() {
                let cases = if node < nodes.start + doors { 0..CASES } else { 0..0 };
                edges.extend(cases.chain(nodes.start..node).map(|earlier| (node, earlier)));
            }
        }
        Graph::of_edges(size.n, &edges, false, Order::Ascending)
    }

    /// Returns 0 for a known case, 1 for the large clique, and 2 onwards for the small cliques.
    fn node_value(&self, _size: Size, node: u32) -> u32 {
        cliques().take_while(|(nodes, _)| nodes.start <= node).count() as u32
    }
}
