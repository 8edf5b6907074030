//! The graph type, in compressed sparse row form.

use std::ops::Range;

use crate::error::{Error, require};
use crate::rows::{self, Edges, Order};

/// The largest number of nodes that a graph may have.
pub const MAX_NODES: usize = 100_000_000;
/// The largest number of edges that a generator will make.
pub const MAX_GENERATED_EDGES: usize = 500_000_000;

/// A simple graph in compressed sparse row form. The nodes are numbered `0..n`, and each node's
/// neighbours are sorted.
///
/// An undirected edge is stored as two *arcs*, one in each direction. Arcs are numbered by
/// their position, so per-arc data is a plain slice.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    offsets: Vec<usize>,
    heads: Vec<u32>,
    directed: bool,
}

impl Graph {
    /// Builds a graph, dropping self-loops and merging repeated pairs.
    ///
    /// # Errors
    /// Returns an error if `nodes` exceeds [`MAX_NODES`] or an endpoint is not below `nodes`.
    pub fn from_edges(nodes: usize, edges: &[(u32, u32)], directed: bool) -> Result<Self, Error> {
        require_size(nodes, 0.0)?;
        if let Some(last) = edges.iter().map(|&(u, v)| u.max(v)).max() {
            let valid = format_args!("below the node count, {nodes}");
            require((last as usize) < nodes, "an endpoint", last.into(), valid)?;
        }
        let parts = rows::parts_for(edges.len());
        let (offsets, heads) =
            rows::build(parts, Edges { nodes, list: edges, directed }, Order::Any);
        Ok(Self { offsets, heads, directed })
    }

    /// Builds a graph on one thread, because a sweep generates a separate graph on each thread.
    /// Every endpoint must be below `nodes`.
    pub(crate) fn of_edges(
        nodes: usize,
        edges: &[(u32, u32)],
        directed: bool,
        order: Order,
    ) -> Self {
        let (offsets, heads) = rows::build(1, Edges { nodes, list: edges, directed }, order);
        Self { offsets, heads, directed }
    }

    /// Builds an undirected graph from its rows. They must be sorted, have no self-loop or repeat,
    /// and hold each edge in both directions.
    pub(crate) fn of_rows(offsets: Vec<usize>, heads: Vec<u32>) -> Self {
        Self { offsets, heads, directed: false }
    }

    /// Appends `count` nodes without edges. Arcs keep their numbers.
    ///
    /// # Errors
    /// Returns an error if the graph would then have more than [`MAX_NODES`] nodes.
    pub fn add_nodes(&mut self, count: usize) -> Result<(), Error> {
        require_size(self.node_count().saturating_add(count), 0.0)?;
        self.offsets.resize(self.offsets.len() + count, self.heads.len());
        Ok(())
    }

    /// Returns the number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Returns the number of edges, where an undirected edge counts once.
    pub fn edge_count(&self) -> usize {
        self.heads.len() / if self.directed { 1 } else { 2 }
    }

    /// Returns the number of arcs, where an undirected edge counts twice.
    pub fn arc_count(&self) -> usize {
        self.heads.len()
    }

    /// Returns whether edges have a direction.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// Returns the range of all node numbers.
    pub fn nodes(&self) -> Range<u32> {
        0..self.node_count() as u32
    }

    /// Returns the numbers of the arcs that leave `node`.
    #[inline]
    pub fn arcs(&self, node: u32) -> Range<usize> {
        self.offsets[node as usize]..self.offsets[node as usize + 1]
    }

    /// Returns the node that `arc` points to.
    #[inline]
    pub fn head(&self, arc: usize) -> u32 {
        self.heads[arc]
    }

    /// Returns the out-neighbours of `node`, in ascending order.
    #[inline]
    pub fn neighbours(&self, node: u32) -> &[u32] {
        &self.heads[self.arcs(node)]
    }

    /// Returns the number of the arc from `tail` to `head`, if there is one.
    pub fn find_arc(&self, tail: u32, head: u32) -> Option<usize> {
        let position = self.neighbours(tail).binary_search(&head).ok()?;
        Some(self.arcs(tail).start + position)
    }

    /// Lists every arc as `(tail, head, number)`, in order of number.
    pub fn all_arcs(&self) -> impl Iterator<Item = (u32, u32, usize)> + '_ {
        self.nodes()
            .flat_map(move |tail| self.arcs(tail).map(move |arc| (tail, self.heads[arc], arc)))
    }

    /// Lists every edge once, as `(tail, head, number)`. An undirected edge has its smaller end
    /// first.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32, usize)> + '_ {
        self.all_arcs().filter(|(tail, head, _)| self.directed || tail < head)
    }

    /// Returns the mean out-degree, or 0 for a graph without nodes.
    pub fn mean_degree(&self) -> f64 {
        self.heads.len() as f64 / self.node_count().max(1) as f64
    }

    /// Returns the number of arcs into each node.
    pub fn in_degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.node_count()];
        self.heads.iter().for_each(|&head| degrees[head as usize] += 1);
        degrees
    }

    /// Returns the number of edges at each node. In a directed graph, this counts the arcs both in
    /// and out.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees =
            if self.directed { self.in_degrees() } else { vec![0; self.node_count()] };
        for (degree, row) in degrees.iter_mut().zip(self.offsets.windows(2)) {
            *degree += (row[1] - row[0]) as u32;
        }
        degrees
    }

    /// Returns the number of nodes that have each [degree](Graph::degrees), from 0 to the largest.
    pub fn degree_counts(&self) -> Vec<usize> {
        let degrees = self.degrees();
        let mut counts = vec![0; degrees.iter().max().map_or(1, |&d| d as usize + 1)];
        degrees.iter().for_each(|&d| counts[d as usize] += 1);
        counts
    }
}

pub(crate) fn require_size(nodes: usize, edges: f64) -> Result<(), Error> {
    require(nodes <= MAX_NODES, "n", nodes as f64, format_args!("at most {MAX_NODES}"))?;
    let valid = format_args!("at most {MAX_GENERATED_EDGES}");
    require(edges <= MAX_GENERATED_EDGES as f64, "the number of edges", edges.round(), valid)
}
