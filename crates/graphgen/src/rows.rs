//! Sorts a list of edges into adjacency rows, by a parallel counting sort. Each thread takes a
//! range of nodes and reads the whole list, so the rows do not depend on the number of threads.

use rayon::prelude::*;

/// Each parallel part gets at least this many edges, because fewer are not worth another thread.
const EDGES_A_PART: usize = 1 << 17;
/// The largest number of threads that fill the adjacency rows. Every thread reads all the edges, so
/// more threads would mostly wait for memory.
const MOST_PARTS: usize = 8;
/// A part selects its own arcs from this many edges at a time.
const CHUNK: usize = 512;

/// The order in which a list gives each node's neighbours.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// Each node's neighbours are in ascending order, with no repeats.
    Ascending,
    Any,
}

/// Returns the number of parts for this many `edges` and the available threads.
pub(crate) fn parts_for(edges: usize) -> usize {
    let most = (edges / EDGES_A_PART).min(MOST_PARTS);
    if most > 1 { most.min(rayon::current_num_threads()) } else { 1 }
}

/// Returns the offsets and the heads of sorted rows, without self-loops or repeats.
pub(crate) fn build(parts: usize, edges: Edges<'_>, order: Order) -> (Vec<usize>, Vec<u32>) {
    // Each node's entry is stored one place to the right. It first holds the row's length, then its
    // start, and finally its end.
    let (mut offsets, width) = (vec![0; edges.nodes + 1], edges.nodes.div_ceil(parts).max(1));
    map_parts(
        offsets[1..].chunks_mut(width).zip((0..).step_by(width)).collect(),
        |(counts, first)| {
            edges.for_each_arc(first, counts.len(), |row, _| counts[row] += 1);
        },
    );
    let mut arcs = 0;
    offsets.iter_mut().for_each(|entry| arcs += std::mem::replace(entry, arcs));

    let mut heads = vec![0; arcs];
    let filled = map_parts(Part::split(parts, &mut offsets[1..], &mut heads), |mut part| {
        part.fill(edges);
        let kept = if order == Order::Any { part.sort_and_merge() } else { part.heads.len() };
        (part.first_node..part.first_node + part.ends.len(), part.first_arc, kept)
    });
    let mut end = 0;
    for (own, first_arc, kept) in filled {
        if first_arc > end {
            heads.copy_within(first_arc..first_arc + kept, end);
            offsets[1..][own].iter_mut().for_each(|offset| *offset -= first_arc - end);
        }
        end += kept;
    }
    heads.truncate(end);
    heads.shrink_to_fit();
    (offsets, heads)
}

/// Runs `task` on each part, in parallel unless there is only one part.
fn map_parts<T: Send, R: Send>(parts: Vec<T>, task: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    match parts.len() {
        0 | 1 => parts.into_iter().map(task).collect(),
        _ => parts.into_par_iter().map(task).collect(),
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Edges<'a> {
    pub nodes: usize,
    pub list: &'a [(u32, u32)],
    pub directed: bool,
}

impl Edges<'_> {
    /// Visits, in order, each arc that leaves one of the `count` nodes from `first` on. `visit`
    /// gets the tail minus `first`, and the head.
    fn for_each_arc(self, first: usize, count: usize, mut visit: impl FnMut(usize, u32)) {
        if count == self.nodes {
            for &(u, v) in self.list.iter().filter(|(u, v)| u != v) {
                visit(u as usize, v);
                if !self.directed {
                    visit(v as usize, u);
                }
            }
            return;
        }
        let mut own = [(0, 0); 2 * CHUNK];
        for chunk in self.list.chunks(CHUNK) {
            // Each arc is always written and only sometimes kept, because a branch here would be
            // unpredictable.
            let mut kept = 0;
            for &(u, v) in chunk {
                for (tail, head, is_arc) in [(u, v, u != v), (v, u, u != v && !self.directed)] {
                    let row = tail.wrapping_sub(first as u32);
                    own[kept] = (row, head);
                    kept += usize::from(is_arc & ((row as usize) < count));
                }
            }
            own[..kept].iter().for_each(|&(row, head)| visit(row as usize, head));
        }
    }
}

/// The rows of a range of nodes.
struct Part<'a> {
    first_node: usize,
    first_arc: usize,
    ends: &'a mut [usize],
    heads: &'a mut [u32],
}

impl<'a> Part<'a> {
    /// Splits the rows into `count` parts with about equal numbers of arcs, given the index at
    /// which each row starts.
    fn split(count: usize, mut starts: &'a mut [usize], mut heads: &'a mut [u32]) -> Vec<Self> {
        let (arcs, mut parts, mut first_node, mut first_arc) = (heads.len(), Vec::new(), 0, 0);
        for part in 1..=count {
            let nodes = starts.partition_point(|&start| start <= arcs * part / count);
            let end = starts.get(nodes).copied().unwrap_or(arcs);
            let (ends, own);
            (ends, starts) = starts.split_at_mut(nodes);
            (own, heads) = heads.split_at_mut(end - first_arc);
            parts.push(Self { first_node, first_arc, ends, heads: own });
            (first_node, first_arc) = (first_node + nodes, end);
        }
        parts
    }

    fn fill(&mut self, edges: Edges<'_>) {
        let Self { first_node, first_arc, ref mut ends, ref mut heads } = *self;
        edges.for_each_arc(first_node, ends.len(), |row, head| {
            heads[ends[row] - first_arc] = head;
            ends[row] += 1;
        });
    }

    /// Sorts each row and drops its repeats. Returns the number of arcs that remain, which are
    /// moved to the front.
    fn sort_and_merge(&mut self) -> usize {
        let (mut start, mut kept) = (0, 0);
        for offset in &mut *self.ends {
            let end = *offset - self.first_arc;
            self.heads[start..end].sort_unstable();
            let mut previous = u32::MAX;
            for arc in start..end {
                let head = self.heads[arc];
                self.heads[kept] = head;
                kept += usize::from(head != previous);
                previous = head;
            }
            (*offset, start) = (self.first_arc + kept, end);
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::RngExt;

    use super::*;
    use crate::seed;

    #[test]
    fn rows_are_those_of_a_sorted_set_in_any_number_of_parts() {
        for case in 0..200 {
            let (mut rng, directed) = (seed::rng(case), case % 2 == 0);
            let nodes = rng.random_range(1..60);
            let count = rng.random_range(0..[4, 60, 3 * CHUNK][case as usize % 3]);
            let mut node = || rng.random_range(0..nodes).min(rng.random_range(0..nodes));
            let list = Vec::from_iter((0..count).map(|_| (node(), node())));
            let back = list.iter().map(|&(u, v)| (v, u)).filter(|_| !directed);
            let arcs =
                BTreeSet::from_iter(list.iter().copied().chain(back).filter(|(u, v)| u != v));
            let offsets = (0..=nodes).map(|node| arcs.range(..(node, 0)).count());
            let expected = (offsets.collect(), arcs.iter().map(|arc| arc.1).collect());
            for parts in 1..=MOST_PARTS {
                let edges = Edges { nodes: nodes as usize, list: &list, directed };
                assert_eq!(build(parts, edges, Order::Any), expected, "case {case}");
            }
        }
    }
}
