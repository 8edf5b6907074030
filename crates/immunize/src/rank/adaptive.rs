//! Methods that take the top node, remove it, and rank again. Direction is ignored.
//!
//! A node's score can only fall as others go, so it is worked out again only when it comes top.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graphgen::Graph;

use super::baselines;
use crate::problem::budget::Purse;
use crate::problem::surrogate::undirected;
use crate::{Problem, Target};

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

    /// Goes by score for the price. Ties go to the higher degree, and then to the lower node.
    fn take(
        mut self,
        problem: &Problem<'_>,
        purse: &Purse,
        mut money: f64,
        score: fn(&mut Self, u32) -> u64,
    ) -> Vec<u32> {
        let entry = |own: &mut Self, node| {
            // Positive floats are in the order of their bits.
            let worth =
                purse.worth(problem.choices.earliest(node), score(own, node) as f64).to_bits();
            (worth, own.degrees[node as usize], Reverse(node))
        };
        let mut heap: BinaryHeap<_> =
            problem.choices.eligible_options().map(|node| entry(&mut self, node)).collect();
        let mut plan = Vec::new();
        while let Some(stale @ (.., Reverse(node))) = heap.pop().filter(|_| money >= purse.cheapest)
        {
            let choice = problem.choices.earliest(node);
            if purse.price(choice) > money.min(purse.total) {
                continue;
            }
            let fresh = entry(&mut self, node);
            if fresh < stale {
                heap.push(fresh);
                continue;
            }
            plan.push(choice);
            money -= purse.price(choice);
            self.is_removed[node as usize] = true;
            self.graph.neighbours(node).iter().for_each(|&other| self.degrees[other as usize] -= 1);
        }
        plan
    }
}

/// Adaptive degree, for as many picks as `money` buys. Links and groups are ranked once.
pub(crate) fn by_degree(problem: &Problem<'_>, purse: &Purse, money: f64) -> Vec<u32> {
    match problem.model.target {
        Target::Nodes => Remnant::new(problem.graph).take(problem, purse, money, Remnant::degree),
        _ => purse.buy(baselines::by_degree(problem, purse), money),
    }
}

/// Collective Influence, within the budget. Links and groups are ranked once.
pub(crate) fn by_influence(problem: &Problem<'_>, purse: &Purse) -> Vec<u32> {
    match problem.model.target {
        Target::Nodes => {
            Remnant::new(problem.graph).take(problem, purse, purse.total, Remnant::influence)
        }
        _ => {
            purse.buy(baselines::by_nodes(problem, purse, &influences(problem.graph)), purse.total)
        }
    }
}

/// Every node's Collective Influence in the whole graph.
fn influences(graph: &Graph) -> Vec<f64> {
    let mut whole = Remnant::new(graph);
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
        let purse = Purse::new(&problem, Budget::Picks(20)).unwrap();
        for (plan, by_influence) in
            [(by_degree(&problem, &purse, 20.0), false), (by_influence(&problem, &purse), true)]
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
