//! Finds the smallest sets of nodes or links that enclose the known cases, by maximum flow with
//! augmenting paths. A cut of k picks takes at most k + 1 breadth-first searches.
//!
//! A bottleneck a few hops from the cases can be far smaller than their ring. Greedy misses such a
//! bottleneck if each of its routes is enough to start the outbreak.

use std::collections::BTreeMap;

use crate::Problem;

const NONE: u32 = u32::MAX;

/// Returns whether cuts apply to this problem. They need known cases, and picks that are single
/// nodes or links.
pub(crate) fn is_possible(problem: &Problem<'_>) -> bool {
    !problem.choices.are_grouped() && problem.model.seeding.has_known_cases()
}

/// Returns a minimum cut between the known cases and the nodes that `is_shut_out` accepts, if it
/// has at most `k` picks.
pub(crate) fn from_cases(
    problem: &Problem<'_>,
    is_shut_out: &dyn Fn(u32) -> bool,
    k: usize,
) -> Option<Vec<u32>> {
    let halves = 2 * problem.graph.node_count();
    let (received, parent) = (vec![false; halves], vec![NONE; halves]);
    Flow { problem, is_shut_out, carried: BTreeMap::new(), received, parent }.cut(k)
}

/// For the radii 2, 3, 4, 6, 9, …, finds a minimum cut between the known cases and all nodes at
/// least that far away. Among the cuts with at most `k` picks, returns the nearest and the
/// smallest.
pub(crate) fn within_budget(problem: &Problem<'_>, k: usize) -> Vec<Vec<u32>> {
    if !is_possible(problem) {
        return Vec::new();
    }
    let distances = problem.distances();
    let mut at_distance = Vec::new();
    for &hops in distances.iter().filter(|&&hops| hops != NONE) {
        crate::support::buffers::reserve(&mut at_distance, hops as usize + 1)[hops as usize] +=
            1usize;
    }
    // A cut that protects only a small part of the network is not worth trying.
    let reachable: usize = at_distance.iter().sum();
    let shuts_out_enough =
        |&radius: &u32| 4 * at_distance.iter().skip(radius as usize).sum::<usize>() >= reachable;
    let radii = std::iter::successors(Some(2), |radius| Some(radius + radius / 2))
        .take_while(shuts_out_enough);
    let mut cuts: Vec<_> = radii
        .filter_map(|radius| from_cases(problem, &|node| distances[node as usize] >= radius, k))
        .collect();
    cuts.dedup_by_key(|cut| cut.len());
    if cuts.len() > 2 {
        cuts.drain(1..cuts.len() - 1);
    }
    cuts
}

/// A flow on the network in which each node v is split into an entry, 2v, and an exit, 2v + 1.
/// Whatever can be picked has capacity 1, and everything else has unlimited capacity.
struct Flow<'a> {
    problem: &'a Problem<'a>,
    is_shut_out: &'a dyn Fn(u32) -> bool,
    /// The nonzero flows, keyed by `(to, from)`.
    carried: BTreeMap<(u32, u32), u32>,
    /// Whether each half of a node has ever received flow. Checking this first avoids most look-ups
    /// in `carried`.
    received: Vec<bool>,
    parent: Vec<u32>,
}

impl Flow<'_> {
    fn cut(mut self, k: usize) -> Option<Vec<u32>> {
        let mut value = 0;
        loop {
            let sinks = self.search();
            if sinks.is_empty() {
                return Some(self.saturated_boundary());
            }
            for sink in sinks {
                value += usize::from(self.augment(sink));
                if value > k {
                    return None;
                }
            }
        }
    }

    fn has_room(&self, from: u32, to: u32) -> bool {
        let within_node = from / 2 == to / 2;
        let limited = if within_node {
            self.problem.choices.sole_option(from / 2).is_some()
        } else {
            self.problem.cuts_links()
        };
        !(limited && self.carries(from, to))
    }

    fn carries(&self, from: u32, to: u32) -> bool {
        self.received[to as usize] && self.carried.contains_key(&(to, from))
    }

    /// Breadth-first search of the residual network. Returns the sinks that it reaches.
    fn search(&mut self) -> Vec<u32> {
        let problem = self.problem;
        let mut parent = std::mem::take(&mut self.parent);
        parent.fill(NONE);
        let mut queue: Vec<u32> =
            problem.model.seeding.cases().iter().map(|node| 2 * node + 1).collect();
        queue.iter().for_each(|&source| parent[source as usize] = source);
        let (mut sinks, mut next) = (Vec::new(), 0);
        while let Some(&from) = queue.get(next) {
            next += 1;
            if (self.is_shut_out)(from / 2) {
                sinks.push(from);
                continue;
            }
            let mut visit = |to: u32, backwards: bool| {
                if parent[to as usize] == NONE && (backwards || self.has_room(from, to)) {
                    parent[to as usize] = from;
                    queue.push(to);
                }
            };
            if from % 2 == 0 {
                visit(from + 1, false);
            } else {
                let arcs = problem
                    .graph
                    .arcs(from / 2)
                    .filter(|&arc| problem.probabilities.get(arc) > 0.0);
                arcs.for_each(|arc| visit(2 * problem.graph.head(arc), false));
            }
            if self.received[from as usize] {
                self.carried
                    .range((from, 0)..=(from, NONE))
                    .for_each(|(&(_, back), _)| visit(back, true));
            }
        }
        self.parent = parent;
        sinks
    }

    /// Sends one unit of flow along the search tree to `sink`, unless an earlier path has used part
    /// of that route.
    fn augment(&mut self, sink: u32) -> bool {
        let mut path = vec![sink];
        loop {
            let last = path[path.len() - 1];
            match self.parent[last as usize] {
                source if source == last => break,
                // Erasing each path as it is followed keeps a whole round of augmentations linear
                // in time.
                NONE => return false,
                above => path.push(above),
            }
            self.parent[last as usize] = NONE;
        }
        for pair in path.windows(2) {
            let (to, from) = (pair[0], pair[1]);
            match self.carried.remove(&(from, to)) {
                Some(1) => {}
                Some(more) => _ = self.carried.insert((from, to), more - 1),
                None => *self.carried.entry((to, from)).or_insert(0) += 1,
            }
            self.received[to as usize] = true;
        }
        true
    }

    fn saturated_boundary(&self) -> Vec<u32> {
        let (problem, reached) = (self.problem, |half: u32| self.parent[half as usize] != NONE);
        let crossing = self.carried.keys().filter(|&&(to, from)| reached(from) && !reached(to));
        let element = |&(to, from): &(u32, u32)| match problem.graph.find_arc(from / 2, to / 2) {
            Some(arc) => problem.choices.link_of_arc[arc],
            None => to / 2,
        };
        let options = crossing.filter_map(|arc| problem.choices.sole_option(element(arc)));
        options.map(|option| problem.choices.earliest(option)).collect()
    }
}
