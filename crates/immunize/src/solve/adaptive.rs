//! Methods that take the top node, remove it, and rank again. Direction is ignored.
//!
//! A node's score can only fall as others go, so it is worked out again only when it comes top.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graphgen::Graph;

use crate::Problem;

/// A graph with some nodes removed. `degrees` count only the neighbours that are left.
struct Remnant<'a> {
    graph: Cow<'a, Graph>,
    degrees: Vec<u32>,
    is_removed: Vec<bool>,
    /// By node: the last search that met it.
    met: Vec<u32>,
    searches: u32,
}

impl<'a> Remnant<'a> {
    fn new(graph: &'a Graph) -> Self {
        let both_ways = || {
            let arcs: Vec<_> = graph.edges().map(|(u, v, _)| (u, v)).collect();
            Graph::from_edges(graph.node_count(), &arcs, false).expect("the arcs come from a graph")
        };
        let (graph, n) = (
            if graph.is_directed() { Cow::Owned(both_ways()) } else { Cow::Borrowed(graph) },
            graph.node_count(),
        );
        Self {
            degrees: graph.degrees(),
            graph,
            is_removed: vec![false; n],
            met: vec![0; n],
            searches: 0,
        }
    }

    fn degree(&mut self, node: u32) -> u64 {
        self.degrees[node as usize].into()
    }

    /// Morone and Makse's Collective Influence at radius 2: the node's degree less one, times the
    /// sum of the same over the nodes exactly two steps away.
    fn influence(&mut self, node: u32) -> u64 {
        self.searches += 1;
        let near = self.graph.neighbours(node);
        near.iter().chain([&node]).for_each(|&other| self.met[other as usize] = self.searches);
        let mut frontier = 0;
        for &far in near
            .iter()
            .filter(|&&other| !self.is_removed[other as usize])
            .flat_map(|&other| self.graph.neighbours(other))
        {
            let is_new =
                std::mem::replace(&mut self.met[far as usize], self.searches) != self.searches;
            if is_new && !self.is_removed[far as usize] {
                frontier += u64::from(self.degrees[far as usize] - 1);
            }
        }
        self.degree(node).saturating_sub(1) * frontier
    }

    /// Ties go to the higher degree, and then to the lower node.
    fn take(
        mut self,
        problem: &Problem<'_>,
        k: usize,
        score: fn(&mut Self, u32) -> u64,
    ) -> Vec<u32> {
        let entry =
            |own: &mut Self, node| (score(own, node), own.degrees[node as usize], Reverse(node));
        let eligible =
            problem.graph.nodes().filter(|&node| problem.choices.eligible.contains(node));
        let (mut heap, mut plan): (BinaryHeap<_>, _) =
            (eligible.map(|node| entry(&mut self, node)).collect(), Vec::new());
        while let Some(stale @ (.., Reverse(node))) = heap.pop().filter(|_| plan.len() < k) {
            let fresh = entry(&mut self, node);
            if fresh < stale {
                heap.push(fresh);
                continue;
            }
            plan.push(problem.choices.earliest(node));
            self.is_removed[node as usize] = true;
            self.graph.neighbours(node).iter().for_each(|&other| self.degrees[other as usize] -= 1);
        }
        plan
    }
}

/// The target must be nodes.
pub(super) fn by_degree(problem: &Problem<'_>, k: usize) -> Vec<u32> {
    Remnant::new(problem.graph).take(problem, k, Remnant::degree)
}

/// The target must be nodes.
pub(super) fn by_influence(problem: &Problem<'_>, k: usize) -> Vec<u32> {
    Remnant::new(problem.graph).take(problem, k, Remnant::influence)
}

/// Every node's Collective Influence in the whole graph.
pub(super) fn influences(graph: &Graph) -> Vec<f64> {
    let mut whole = Remnant::new(graph);
    graph.nodes().map(|node| whole.influence(node) as f64).collect()
}

#[cfg(test)]
mod tests {
    use graphgen::{Probabilities, barabasi_albert};

    use super::*;
    use crate::Setting;

    #[test]
    fn lazy_ranking_equals_ranking_afresh() {
        let (graph, p) = (barabasi_albert(60, 2, 5).unwrap(), Probabilities::uniform(0.5).unwrap());
        let problem = Problem::new(&graph, &p, Setting::new(vec![59])).unwrap();
        for (plan, by_influence) in
            [(by_degree(&problem, 20), false), (by_influence(&problem, 20), true)]
        {
            for (at, &pick) in plan.iter().enumerate() {
                let is_left = |node: &u32| !plan[..at].contains(node);
                let edges: Vec<_> = graph
                    .edges()
                    .map(|(u, v, _)| (u, v))
                    .filter(|(u, v)| is_left(u) && is_left(v))
                    .collect();
                let rest = Graph::from_edges(60, &edges, false).unwrap();
                let scores = if by_influence {
                    influences(&rest)
                } else {
                    rest.degrees().into_iter().map(f64::from).collect()
                };
                assert!((0..59).all(|node| scores[node] <= scores[pick as usize]));
            }
        }
        let path = Graph::from_edges(5, &[(0, 1), (1, 2), (2, 3), (3, 4)], false).unwrap();
        assert_eq!(influences(&path), [0.0, 1.0, 0.0, 1.0, 0.0]);
    }
}
