//! Adaptive rankings, which take the top node, remove it, and rank the remaining nodes again.
//! Direction is ignored.
//!
//! A node's score can only fall as other nodes are removed. So scores are evaluated lazily: a score
//! is recomputed only when its node reaches the top of the heap.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graphgen::Graph;

use super::baselines;
use crate::problem::budget::Knapsack;
use crate::problem::surrogate::undirected;
use crate::{Problem, Target};

/// A graph with some nodes removed. `degrees` counts only the neighbours that remain.
struct ResidualGraph<'a> {
    graph: Cow<'a, Graph>,
    degrees: Vec<u32>,
    is_removed: Vec<bool>,
    /// For each node, the number of the last search that visited it.
    met: Vec<u32>,
    searches: u32,
}

impl<'a> ResidualGraph<'a> {
    fn new(graph: &'a Graph) -> Self {
        let n = graph.node_count();
        let graph =
            if graph.is_directed() { Cow::Owned(undirected(graph)) } else { Cow::Borrowed(graph) };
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

    /// Returns Morone and Makse's Collective Influence at radius 2. It is the node's degree minus
    /// one, times the sum of the degree minus one over the nodes at distance exactly two.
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

    /// Takes nodes in order of score per unit of price. Ties go to the higher degree, and then to
    /// the lower node number.
    fn take(
        mut self,
        problem: &Problem<'_>,
        knapsack: &Knapsack,
        mut money: f64,
        score: fn(&mut Self, u32) -> u64,
    ) -> Vec<u32> {
        let entry = |own: &mut Self, node| {
            // Positive floats have the same order as their bit patterns.
            let worth =
                knapsack.worth(problem.choices.earliest(node), score(own, node) as f64).to_bits();
            (worth, own.degrees[node as usize], Reverse(node))
        };
        let mut heap: BinaryHeap<_> =
            problem.choices.eligible_options().map(|node| entry(&mut self, node)).collect();
        let mut plan = Vec::new();
        while let Some(stale @ (.., Reverse(node))) =
            heap.pop().filter(|_| money >= knapsack.cheapest)
        {
            let choice = problem.choices.earliest(node);
            if knapsack.price(choice) > money.min(knapsack.total) {
                continue;
            }
            let fresh = entry(&mut self, node);
            if fresh < stale {
                heap.push(fresh);
                continue;
            }
            plan.push(choice);
            money -= knapsack.price(choice);
            self.is_removed[node as usize] = true;
            self.graph.neighbours(node).iter().for_each(|&other| self.degrees[other as usize] -= 1);
        }
        plan
    }
}

/// Ranks by adaptive degree, for as many picks as `money` buys. Links and groups are ranked only
/// once.
pub(crate) fn by_degree(problem: &Problem<'_>, knapsack: &Knapsack, money: f64) -> Vec<u32> {
    match problem.model.target {
        Target::Nodes => {
            ResidualGraph::new(problem.graph).take(problem, knapsack, money, ResidualGraph::degree)
        }
        _ => knapsack.buy(baselines::by_degree(problem, knapsack), money),
    }
}

/// Ranks by Collective Influence, for as many picks as the budget buys. Links and groups are ranked
/// only once.
pub(crate) fn by_influence(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    match problem.model.target {
        Target::Nodes => ResidualGraph::new(problem.graph).take(
            problem,
            knapsack,
            knapsack.total,
            ResidualGraph::influence,
        ),
        _ => knapsack.buy(
            baselines::by_nodes(problem, knapsack, &influences(problem.graph)),
            knapsack.total,
        ),
    }
}

/// Returns every node's Collective Influence in the whole graph.
fn influences(graph: &Graph) -> Vec<f64> {
    let mut whole = ResidualGraph::new(graph);
    graph.nodes().map(|node| whole.influence(node) as f64).collect()
}

#[cfg(test)]
mod tests {
    use graphgen::{Probabilities, barabasi_albert};

    use super::*;
    use crate::{Budget, Setting};

    #[test]
    fn lazy_ranking_equals_ranking_afresh() {
        let (graph, p) = (barabasi_albert(60, 2, 5).unwrap(), Probabilities::uniform(0.5).unwrap());
        let problem = Problem::new(&graph, &p, Setting::new(vec![59])).unwrap();
        let knapsack = Knapsack::new(&problem, Budget::Picks(20)).unwrap();
        for (plan, by_influence) in [
            (by_degree(&problem, &knapsack, 20.0), false),
            (by_influence(&problem, &knapsack), true),
        ] {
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
