//! Random regular graphs, built by the configuration model.

use super::{Family, Generator, Size, configuration};
use crate::error::Error;
use crate::rows::Order;
use crate::{Graph, seed};

pub(super) const FAMILY: Family = Family {
    name: "regular",
    title: "Random regular",
    parameters: &[],
    node_column: None,
    size: None,
    with: |_| Box::new(Regular),
};

struct Regular;

impl Generator for Regular {
    fn check(&self, size: Size) -> Result<(), Error> {
        size.require_degree(size.mean_degree.fract() == 0.0, "a whole number for regular")?;
        size.require_degree(
            size.edges().fract() == 0.0,
            format_args!(
                "even for regular when n is odd, as {} is, since n × degree counts each edge twice; change the degree or n",
                size.n
            ),
        )
    }

    fn generate(&self, Size { n, mean_degree }: Size, seed: u64) -> Graph {
        // A dense graph leaves little room for repairs, so its complement is generated instead.
        let degree = mean_degree as usize;
        let (drawn, mut rng) = (degree.min(n - 1 - degree), seed::rng(seed));
        let graph = loop {
            let graph = configuration::with_degrees(&vec![drawn as u32; n], &mut rng);
            if graph.arc_count() == n * drawn {
                break graph;
            }
        };
        if drawn == degree { graph } else { complement(&graph) }
    }
}

fn complement(graph: &Graph) -> Graph {
    let mut edges = Vec::new();
    for u in graph.nodes() {
        let mut neighbours = graph.neighbours(u).iter().peekable();
        edges.extend((0..u).filter(|v| neighbours.next_if_eq(&v).is_none()).map(|v| (u, v)));
    }
    Graph::of_edges(graph.node_count(), &edges, false, Order::Ascending)
}
