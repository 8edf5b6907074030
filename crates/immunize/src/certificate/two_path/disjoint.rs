//! Finds, for each vertex of an outbreak, two vertex-disjoint paths to it from its immediate
//! dominator.
//!
//! The two paths have the least total length. Suurballe and Tarjan (1984) find them for all
//! vertices in one pass like Dijkstra's. That pass labels vertices in the order of what their
//! second path costs, and cuts the tree of shortest paths above each vertex that it labels. An arc
//! can end a second path once its ends are in different pieces of the tree. The vertices that a
//! pass leaves unlabelled are dominated by the top vertex of their piece, which then gets a pass of
//! its own.
//!
//! The cost is O(m · depth + m log n) at worst, for n vertices and m arcs, and close to O(m log n)
//! in practice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::sample::outbreak::Outbreak;
use crate::support::buffers::{group, refill, reserve};

const NONE: u32 = u32::MAX;

/// A vertex, stored at its position in the preorder of the tree of shortest paths.
#[derive(Clone, Copy, Default)]
struct Place {
    parent: u32,
    /// The predecessor of this vertex on its second path.
    via: u32,
    /// The vertex whose labelling separated `via` from this vertex's piece of the tree.
    cause: u32,
    /// The vertex whose paths are being traced, until one of them has taken the arc from `via`.
    mark: u32,
}

/// An arc outside the tree. Its cost is its reduced length, which is its length minus the increase
/// in distance along it.
#[derive(Clone, Copy, Default)]
struct Detour {
    tail: u32,
    head: u32,
    cost: u32,
}

/// Scratch space for one outbreak at a time. Vertices are identified by their preorder numbers in
/// the tree, which the code calls `place`. The root has the number 0, and each vertex comes after
/// its dominators.
#[derive(Default)]
pub(super) struct DisjointPaths {
    /// The outbreak's vertex with each preorder number.
    pub vertices: Vec<u32>,
    /// The preorder number of each vertex's immediate dominator, or [`NONE`] until the vertex is
    /// labelled.
    pub dominators: Vec<u32>,
    places: Vec<Place>,
    /// These three lists are indexed by preorder number. They hold the end of each vertex's
    /// subtree, its distance, and the least cost so far of a second path.
    ends: Vec<u32>,
    distances: Vec<u32>,
    costs: Vec<u32>,
    /// For each vertex in preorder, its ancestor that is a child of the root.
    branches: Vec<u32>,
    /// The detours that stay within one branch of the root. `offsets` and `incident` list them
    /// again under each of their ends.
    detours: Vec<Detour>,
    offsets: Vec<u32>,
    incident: Vec<Detour>,
    heap: BinaryHeap<Reverse<u64>>,
    /// These three lists are indexed by vertex, and are used while the tree is built.
    parents: Vec<u32>,
    sizes: Vec<u32>,
    place_of: Vec<u32>,
    /// The vertices in order of distance, each with its distance.
    order: Vec<(u32, u32)>,
}

impl DisjointPaths {
    /// Finds the paths in `outbreak`, whose vertices have these `lengths`.
    pub(super) fn find(&mut self, outbreak: &Outbreak<'_>, lengths: &[u8]) {
        self.grow_tree(outbreak, lengths);
        self.number_in_preorder();
        self.list_detours(outbreak);
        for top in 0..self.vertices.len() as u32 {
            let mut child = top + 1;
            while child < self.ends[top as usize] {
                if self.dominators[child as usize] == NONE {
                    self.places[child as usize] =
                        Place { parent: top, via: top, cause: top, mark: 0 };
                    self.label(child, 0, top);
                }
                child = self.ends[child as usize];
            }
            while let Some((cost, place)) = self.pop() {
                if self.dominators[place as usize] == NONE {
                    self.label(place, cost, top);
                }
            }
        }
    }

    #[inline]
    fn push(&mut self, key: u32, vertex: u32) {
        self.heap.push(Reverse(u64::from(key) << 32 | u64::from(vertex)));
    }

    #[inline]
    fn pop(&mut self) -> Option<(u32, u32)> {
        self.heap.pop().map(|Reverse(both)| ((both >> 32) as u32, both as u32))
    }

    /// Builds the tree of shortest paths by Dijkstra's algorithm. Lengths are on vertices, so the
    /// first arc to reach a vertex is the best.
    fn grow_tree(&mut self, outbreak: &Outbreak<'_>, lengths: &[u8]) {
        refill(&mut self.parents, outbreak.len(), NONE)[0] = 0;
        self.order.clear();
        self.push(0, 0);
        while let Some((distance, vertex)) = self.pop() {
            self.order.push((vertex, distance));
            for &head in outbreak.row(vertex) {
                if self.parents[head as usize] == NONE {
                    self.parents[head as usize] = vertex;
                    self.push(distance.saturating_add(lengths[head as usize].into()), head);
                }
            }
        }
    }

    fn number_in_preorder(&mut self) {
        let count = self.order.len();
        let sizes = refill(&mut self.sizes, self.parents.len(), 1);
        for &(vertex, _) in self.order[1..].iter().rev() {
            sizes[self.parents[vertex as usize] as usize] += sizes[vertex as usize];
        }
        let place_of = refill(&mut self.place_of, self.parents.len(), 0);
        refill(&mut self.places, count, Place::default());
        refill(&mut self.vertices, count, 0);
        refill(&mut self.distances, count, 0);
        refill(&mut self.branches, count, 0);
        // The end of each subtree moves up as its children are given their preorder numbers.
        let ends = refill(&mut self.ends, count, 1);
        for &(vertex, distance) in &self.order[1..] {
            let parent = place_of[self.parents[vertex as usize] as usize];
            let place = ends[parent as usize];
            let at = place as usize;
            ends[parent as usize] += sizes[vertex as usize];
            (place_of[vertex as usize], ends[at]) = (place, place + 1);
            (self.vertices[at], self.distances[at]) = (vertex, distance);
            self.places[at].parent = parent;
            self.branches[at] = if parent == 0 { place } else { self.branches[parent as usize] };
        }
    }

    /// Lists the arcs outside the tree. Most of them join two branches of the root, and those are
    /// relaxed at once without being listed.
    fn list_detours(&mut self, outbreak: &Outbreak<'_>) {
        let count = self.vertices.len();
        refill(&mut self.dominators, count, NONE)[0] = 0;
        refill(&mut self.costs, count, NONE);
        self.detours.clear();
        for tail in 1..count as u32 {
            for &vertex in outbreak.row(self.vertices[tail as usize]) {
                let head = self.place_of[vertex as usize];
                let parent = self.places[head as usize].parent;
                if parent == 0 || parent == tail {
                    continue;
                }
                let cost = self.distances[tail as usize] - self.distances[parent as usize];
                let (detour, branch) = (Detour { tail, head, cost }, self.branches[tail as usize]);
                if branch == self.branches[head as usize] {
                    self.detours.push(detour);
                } else {
                    self.offer(detour, 0, branch);
                }
            }
        }
        let by_end = self.detours.iter().flat_map(|&own| [(own.tail, own), (own.head, own)]);
        let incident = reserve(&mut self.incident, 2 * self.detours.len());
        group(by_end, count, &mut self.offsets, incident);
    }

    #[inline]
    fn offer(&mut self, detour: Detour, so_far: u32, cause: u32) {
        let (head, cost) = (detour.head as usize, so_far.saturating_add(detour.cost).min(NONE - 1));
        if cost < self.costs[head] && self.dominators[head] == NONE {
            self.costs[head] = cost;
            (self.places[head].via, self.places[head].cause) = (detour.tail, cause);
            self.push(cost, detour.head);
        }
    }

    /// Cuts the tree above `place`, and relaxes the detours that leave or enter the new piece.
    fn label(&mut self, place: u32, cost: u32, dominator: u32) {
        self.dominators[place as usize] = dominator;
        if self.places[place as usize].parent == 0 {
            return;
        }
        let (piece, mut at) = (place..self.ends[place as usize], place);
        while at < piece.end {
            if at != place && self.dominators[at as usize] != NONE {
                at = self.ends[at as usize];
                continue;
            }
            for entry in self.offsets[at as usize]..self.offsets[at as usize + 1] {
                let detour = self.incident[entry as usize];
                if !piece.contains(&(detour.tail ^ detour.head ^ at)) {
                    self.offer(detour, cost, place);
                }
            }
            at += 1;
        }
    }

    /// Lists the inner vertices of the two paths to the vertex `place`, each path from its end
    /// backwards. Both lists are empty if the dominator has an arc to `place`. Returns false, with
    /// the lists unfinished, if together they would be longer than `most`.
    #[inline]
    pub(super) fn trace(&mut self, place: u32, most: usize, paths: &mut [Vec<u32>; 2]) -> bool {
        let (dominator, mut left) = (self.dominators[place as usize], most);
        let mut at = place;
        for _ in 0..=most {
            if at == dominator {
                break;
            }
            self.places[at as usize].mark = place;
            at = self.places[at as usize].cause;
        }
        for path in paths {
            path.clear();
            at = place;
            loop {
                let Place { parent, via, mark, .. } = &mut self.places[at as usize];
                at = if std::mem::take(mark) == place { *via } else { *parent };
                if at == dominator {
                    break;
                }
                if left == 0 {
                    return false;
                }
                left -= 1;
                path.push(at);
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use graphgen::{Probabilities, erdos_renyi, seed};

    use super::*;
    use crate::sample::sampler::Sampler;
    use crate::{Problem, Setting};

    /// Lists every simple path from `from` to `to`, each as a bit set of its inner vertices.
    fn every_path(outbreak: &Outbreak<'_>, from: u32, to: u32, inside: u32, found: &mut Vec<u32>) {
        for &head in outbreak.row(from).iter().filter(|&&head| head != 0) {
            if head == to {
                found.push(inside);
            } else if inside >> head & 1 == 0 {
                every_path(outbreak, head, to, inside | 1 << head, found);
            }
        }
    }

    #[test]
    fn they_are_the_shortest_disjoint_pair_from_the_immediate_dominator() {
        let (mut finder, mut paths, mut proper_pairs) =
            (DisjointPaths::default(), [vec![], vec![]], 0);
        for case in 0..1500 {
            let graph = erdos_renyi(18, 0.16 + 0.03 * (case % 4) as f64, case).unwrap();
            let chances = Probabilities::uniform(0.6).unwrap();
            let problem = Problem::new(&graph, &chances, Setting::new(vec![0, 1])).unwrap();
            let mut sampler = Sampler::default();
            let outbreak = sampler.sample(&problem, case, 0);
            let lengths = Vec::from_iter((0..18).map(|at| (9.0 * seed::uniform(case, at)) as u8));
            let length = |inside: u32| -> u32 {
                (0..18)
                    .map(|vertex| (inside >> vertex & 1) * u32::from(lengths[vertex as usize]))
                    .sum()
            };
            finder.find(&outbreak, &lengths);
            assert_eq!(finder.vertices.len(), outbreak.len());
            for place in 1..outbreak.len() as u32 {
                let [to, from] = [place, finder.dominators[place as usize]]
                    .map(|own| finder.vertices[own as usize]);
                let [mut from_root, mut from_dominator] = [vec![], vec![]];
                every_path(&outbreak, 0, to, 0, &mut from_root);
                assert!(from == 0 || from_root.iter().all(|inside| inside >> from & 1 == 1));
                every_path(&outbreak, from, to, 1 << from, &mut from_dominator);
                from_dominator.iter_mut().for_each(|inside| *inside ^= 1 << from);
                let pairs =
                    from_dominator.iter().flat_map(|a| from_dominator.iter().map(move |b| (a, b)));
                let least = pairs.filter(|(a, b)| *a & *b == 0).map(|(a, b)| length(a | b)).min();

                assert!(finder.trace(place, 18, &mut paths));
                let [a, b] = paths.each_ref().map(|path| {
                    path.iter().fold(0, |inside, &own| inside | 1 << finder.vertices[own as usize])
                });
                assert!(from_dominator.contains(&a) && from_dominator.contains(&b), "{case}");
                assert!(a & b == 0 && Some(length(a | b)) == least, "{case}");
                proper_pairs += usize::from(a != 0);
                let size = (a | b).count_ones() as usize;
                assert!(size == 0 || !finder.trace(place, size - 1, &mut paths));
            }
        }
        assert!(proper_pairs > 3000, "{proper_pairs}");
    }
}
