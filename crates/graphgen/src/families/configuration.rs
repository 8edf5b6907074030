//! The configuration model, which gives a random simple graph with given degrees, in time almost
//! linear in its edges.
//!
//! Half-edges are paired at random. Each self-loop or repeated edge is then swapped with a random
//! other edge, which keeps every degree. The result is close to uniform while the graph is sparse.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use crate::Graph;
use crate::rows::Order;

/// An edge that this many swaps fail to repair is dropped. That happens only in small or nearly
/// complete graphs, where no simple graph may have the degrees.
const MOST_TRIES: usize = 200;

/// Generates a graph with these `degrees`, which must have an even sum.
pub(super) fn with_degrees(degrees: &[u32], rng: &mut Xoshiro256PlusPlus) -> Graph {
    let mut ends = Vec::with_capacity(degrees.iter().map(|&degree| degree as usize).sum());
    for (node, &degree) in (0..).zip(degrees) {
        ends.extend(std::iter::repeat_n(node, degree as usize));
    }
    ends.shuffle(rng);
    let mut edges = Vec::from_iter(ends.as_chunks().0.iter().map(|&[u, v]| (u, v)));
    drop(ends);
    let mut rows = Rows::new(degrees, &edges);
    let (faults, mut is_simple) = (rows.faults(), true);
    for (u, v) in faults {
        let is_repaired = (0..MOST_TRIES).any(|_| !rows.is_fault(u, v) || rows.try_swap(u, v, rng));
        is_simple &= is_repaired;
    }
    if is_simple {
        return Graph::of_rows(rows.offsets, rows.heads);
    }
    edges.clear();
    for u in 0..degrees.len() as u32 {
        edges.extend(rows.row(u).iter().map(|&v| (u, v)));
    }
    Graph::of_edges(degrees.len(), &edges, false, Order::Any)
}

/// A multigraph with sorted adjacency rows. A self-loop appears twice in its row.
struct Rows {
    offsets: Vec<usize>,
    heads: Vec<u32>,
}

impl Rows {
    fn new(degrees: &[u32], edges: &[(u32, u32)]) -> Self {
        // Each offset starts at the end of its row, and moves down to the row's start as the row is
        // filled.
        let mut total = 0;
        let mut offsets = Vec::from_iter(degrees.iter().chain([&0]).map(|&degree| {
            total += degree as usize;
            total
        }));
        let mut heads = vec![0; total];
        for &(u, v) in edges {
            for (tail, head) in [(u, v), (v, u)] {
                offsets[tail as usize] -= 1;
                heads[offsets[tail as usize]] = head;
            }
        }
        offsets.windows(2).for_each(|row| heads[row[0]..row[1]].sort_unstable());
        Self { offsets, heads }
    }

    fn row(&self, node: u32) -> &[u32] {
        &self.heads[self.offsets[node as usize]..self.offsets[node as usize + 1]]
    }

    /// Lists the self-loops and repeated edges. A pair is listed at least once for each surplus
    /// edge.
    fn faults(&self) -> Vec<(u32, u32)> {
        let of_node = |u: u32| {
            let repeats =
                self.row(u).windows(2).filter(move |pair| pair[0] == pair[1] && pair[0] >= u);
            repeats.map(move |pair| (u, pair[0]))
        };
        (0..self.offsets.len() as u32 - 1).flat_map(of_node).collect()
    }

    fn is_fault(&self, u: u32, v: u32) -> bool {
        let row = self.row(u);
        row.get(row.partition_point(|&head| head < v) + 1) == Some(&v)
    }

    /// Replaces u–v and a random edge x–y with u–x and v–y, unless that would make another
    /// self-loop or repeated edge.
    fn try_swap(&mut self, u: u32, v: u32, rng: &mut Xoshiro256PlusPlus) -> bool {
        let arc = rng.random_range(0..self.heads.len() as u64) as usize;
        let (x, y) =
            (self.offsets.partition_point(|&start| start <= arc) as u32 - 1, self.heads[arc]);
        let is_new = |a: u32, b: u32| a != b && self.row(a).binary_search(&b).is_err();
        let is_allowed = is_new(u, x) && is_new(v, y) && (u != v || x != y);
        if is_allowed {
            for (tail, old, new) in [(u, v, x), (v, u, y), (x, y, u), (y, x, v)] {
                self.replace(tail, old, new);
            }
        }
        is_allowed
    }

    fn replace(&mut self, tail: u32, old: u32, new: u32) {
        let row = &mut self.heads[self.offsets[tail as usize]..self.offsets[tail as usize + 1]];
        let [from, to] = [old, new].map(|node| row.partition_point(|&head| head < node));
        row[from] = new;
        if from < to { row[from..to].rotate_left(1) } else { row[to..=from].rotate_right(1) }
    }
}
