//! The stochastic block model with equal blocks, also called the planted partition model.

use super::erdos_renyi::{Trials, room_for};
use super::{Family, Generator, Size};
use crate::error::{Error, require, require_probability};
use crate::rows::Order;
use crate::{Graph, seed};

pub(super) const FAMILY: Family = Family {
    name: "sbm",
    title: "Stochastic block model",
    parameters: &["blocks", "mixing"],
    node_column: Some("block"),
    size: None,
    with: |values| Box::new(BlockModel { blocks: values[0] as usize, mixing: values[1] }),
};

/// Each block is a range of nodes, and their sizes differ by at most 1.
struct BlockModel {
    blocks: usize,
    /// The expected share of the edges that join two blocks.
    mixing: f64,
}

impl BlockModel {
    fn first_of(&self, block: usize, n: usize) -> u32 {
        (block as u64 * n as u64).div_ceil(self.blocks as u64) as u32
    }

    /// The chances that a pair inside a block, and a pair across blocks, is an edge.
    fn chances(&self, size: Size) -> [f64; 2] {
        let pairs = |nodes: usize| nodes as f64 * (nodes as f64 - 1.0) / 2.0;
        let (small, larger) = (size.n / self.blocks, size.n % self.blocks);
        let inside =
            (self.blocks - larger) as f64 * pairs(small) + larger as f64 * pairs(small + 1);
        [(1.0 - self.mixing, inside), (self.mixing, pairs(size.n) - inside)].map(
            |(share, pairs)| {
                let edges = share * size.edges();
                if edges == 0.0 { 0.0 } else { edges / pairs }
            },
        )
    }
}

impl Generator for BlockModel {
    fn check(&self, size: Size) -> Result<(), Error> {
        let Self { blocks, mixing } = *self;
        let valid = format_args!("from 2 to n = {}", size.n);
        require((2..=size.n).contains(&blocks), "blocks", blocks as f64, valid)?;
        require_probability("mixing", mixing)?;
        let fixes = ["inside them; raise mixing or use fewer blocks", "between them; lower mixing"];
        self.chances(size).into_iter().zip(fixes).try_for_each(|(chance, fix)| {
            let most = (100.0 * size.mean_degree / chance).floor() / 100.0;
            size.require_degree(
                chance <= 1.0 + 1e-12,
                format_args!("at most {most} with {blocks} blocks and mixing {mixing}, or there are too few pairs {fix}"),
            )
        })
    }

    fn generate(&self, size: Size, seed: u64) -> Graph {
        let [inside, between] = self.chances(size).map(|chance| chance.min(1.0));
        let mut inside = Trials::new(inside, seed::named(seed, "inside"));
        let mut between = Trials::new(between, seed::named(seed, "between"));
        let mut edges = room_for(size.edges());
        for block in 0..self.blocks {
            let first = self.first_of(block, size.n);
            for node in first..self.first_of(block + 1, size.n) {
                between.run(0..first, |earlier| edges.push((node, earlier)));
                inside.run(first..node, |earlier| edges.push((node, earlier)));
            }
        }
        Graph::of_edges(size.n, &edges, false, Order::Ascending)
    }

    fn node_value(&self, size: Size, node: u32) -> u32 {
        (u64::from(node) * self.blocks as u64 / size.n as u64) as u32
    }
}
