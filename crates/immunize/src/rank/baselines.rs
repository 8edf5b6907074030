//! Rankings by the network's structure: degree, PageRank, NetShield and the paper's effective
//! degree. They sample no outbreaks, and take at most a few hundred passes over the arcs.
//!
//! Each ranking scores nodes. A link's score is the product of its ends' scores, and a group's
//! score is the sum of its members' scores. If picks have prices, they are ranked by score per unit
//! of price.

use std::cmp::Reverse;

use bounds::{Spectrum, link_effective_degree, node_effective_degrees, sir_effective_degree};
use graphgen::{Graph, seed};

use super::by_score;
use crate::problem::budget::Knapsack;
use crate::{Effort, Problem, Target};

/// The usual damping factor of PageRank.
const DAMPING: f64 = 0.85;
const MAX_ITERATIONS: usize = 300;
const TOLERANCE: f64 = 1e-10;

pub(crate) fn by_degree(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    by_nodes(problem, knapsack, &Vec::from_iter(problem.graph.degrees().into_iter().map(f64::from)))
}

/// Ranks nodes by the sum of the square roots of their contact counts. A pair that meets often
/// counts for more than a pair that met once, but less than in proportion.
pub(crate) fn by_weighted_degree(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    let mut scores = vec![0.0; problem.graph.node_count()];
    for (u, v, arc) in problem.graph.edges() {
        [u, v]
            .into_iter()
            .for_each(|end| scores[end as usize] += problem.contact_weight(arc).sqrt());
    }
    by_nodes(problem, knapsack, &scores)
}

pub(crate) fn by_pagerank(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    by_nodes(problem, knapsack, &pagerank(problem.graph))
}

/// Returns the choices in a uniformly random order, whatever their prices.
pub(crate) fn at_random(problem: &Problem<'_>, effort: &Effort) -> Vec<u32> {
    let (choices, stream) = (&problem.choices, effort.stream("random"));
    let mut options: Vec<u32> = choices.eligible_options().collect();
    options.sort_by_cached_key(|&option| Reverse(seed::uniform(stream, option.into()).to_bits()));
    options.into_iter().map(|option| choices.earliest(option)).collect()
}

/// Returns every eligible option as a choice, in descending order of score. Ties go to the lowest
/// option.
fn rank(problem: &Problem<'_>, knapsack: &Knapsack, score: impl Fn(u32) -> f64) -> Vec<u32> {
    by_score(
        problem,
        knapsack,
        problem.choices.eligible_options().map(|option| (option, score(option))),
    )
}

pub(super) fn by_nodes(problem: &Problem<'_>, knapsack: &Knapsack, scores: &[f64]) -> Vec<u32> {
    let of_element = |element: u32| match element.checked_sub(scores.len() as u32) {
        None => scores[element as usize],
        Some(arc) => {
            let (u, v) = problem.link_ends(arc);
            scores[u as usize] * scores[v as usize]
        }
    };
    rank(problem, knapsack, |option| {
        let mut sum = 0.0;
        problem.choices.for_each_element(option, |element| sum += of_element(element));
        sum
    })
}

/// Returns the n_s eligible nodes or links that the paper's Algorithm 2 takes first. Its budget is
/// the number of picks that can be bought in order of effective degree. Picks must not be groups.
pub(crate) fn highest_lambda(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    let (graph, probabilities) = (problem.graph, problem.probabilities);
    let gamma = problem.model.dynamics.recovery();
    let lambdas: Vec<f64> = match problem.cuts_links() {
        false => {
            let lambdas = node_effective_degrees(graph, probabilities);
            graph
                .nodes()
                .zip(lambdas)
                .map(|(node, lambda)| sir_effective_degree(lambda, gamma(node)))
                .collect()
        }
        true => {
            let mut lambdas = vec![0.0f64; graph.arc_count()];
            for (tail, _, arc) in graph.all_arcs() {
                let lambda =
                    &mut lambdas[problem.choices.link_of_arc[arc] as usize - graph.node_count()];
                *lambda = lambda.max(sir_effective_degree(
                    link_effective_degree(probabilities.get(arc)),
                    gamma(tail),
                ));
            }
            lambdas
        }
    };
    let mut ranked =
        knapsack.buy(rank(problem, knapsack, |option| lambdas[option as usize]), knapsack.total);
    let k = if knapsack.has_prices() { ranked.len() } else { knapsack.most_picks(knapsack.total) };
    let best = Spectrum::new(lambdas.clone()).optimise(k);
    ranked.retain(|&choice| lambdas[problem.choices.option_of(choice) as usize] > best.lambda);
    ranked
}

/// Applies `step` to `vector` repeatedly until the vector stops changing, as in power iteration.
fn iterate(mut vector: Vec<f64>, mut step: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<f64> {
    for _ in 0..MAX_ITERATIONS {
        let next = step(&vector);
        let change: f64 = next.iter().zip(&vector).map(|(a, b)| (a - b).abs()).sum();
        vector = next;
        if change < TOLERANCE {
            break;
        }
    }
    vector
}

fn pagerank(graph: &Graph) -> Vec<f64> {
    let n = graph.node_count();
    iterate(vec![1.0 / n as f64; n], |ranks| {
        let mut next = vec![0.0; n];
        for (tail, head, _) in graph.all_arcs() {
            next[head as usize] += DAMPING * ranks[tail as usize] / graph.arcs(tail).len() as f64;
        }
        let restart = (1.0 - next.iter().sum::<f64>()) / n as f64;
        next.iter().map(|rank| rank + restart).collect()
    })
}

/// Returns the leading eigenvalue and eigenvector of the adjacency matrix. For a directed graph,
/// the matrix is first added to its transpose.
fn leading_eigenpair(graph: &Graph) -> (f64, Vec<f64>) {
    let mut norm = 1.0;
    let vector = iterate(vec![1.0; graph.node_count()], |vector| {
        // Adding the identity stops the iteration from oscillating on a bipartite graph.
        let mut next = vector.to_vec();
        for (u, v, _) in graph.edges() {
            next[u as usize] += vector[v as usize];
            next[v as usize] += vector[u as usize];
        }
        norm = next.iter().map(|x| x * x).sum::<f64>().sqrt();
        next.iter().map(|x| x / norm).collect()
    });
    (norm - 1.0, vector)
}

/// Runs NetShield, which greedily maximises the shield value 2λ Σ uᵢ² − Σ Aᵢⱼ uᵢ uⱼ over the picked
/// nodes. Links and groups are ranked by the leading eigenvector instead.
pub(crate) fn netshield(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    let (graph, choices) = (problem.graph, &problem.choices);
    let (eigenvalue, u) = leading_eigenpair(graph);
    if problem.model.target != Target::Nodes {
        return by_nodes(problem, knapsack, &u);
    }
    let mut gains: Vec<f64> = u.iter().map(|x| 2.0 * eigenvalue * x * x).collect();
    let mut left: Vec<u32> = choices.eligible_options().collect();
    let (mut plan, mut money) = (Vec::new(), knapsack.total);
    loop {
        left.retain(|&node| knapsack.price(choices.earliest(node)) <= money);
        let worth =
            |at: usize| knapsack.worth(choices.earliest(left[at]), gains[left[at] as usize]);
        let best = (0..left.len()).min_by(|&a, &b| worth(b).total_cmp(&worth(a)));
        let Some(node) = best.map(|place| left.remove(place)) else { break };
        plan.push(choices.earliest(node));
        money -= knapsack.price(choices.earliest(node));
        let points_here =
            |&other: &u32| graph.is_directed() && graph.find_arc(other, node).is_some();
        for other in
            graph.neighbours(node).iter().copied().chain(left.iter().copied().filter(points_here))
        {
            gains[other as usize] -= 2.0 * u[node as usize] * u[other as usize];
        }
    }
    plan
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_has_its_known_pagerank_and_eigenvalue() {
        let star = Graph::from_edges(5, &[(0, 1), (0, 2), (0, 3), (0, 4)], false).unwrap();
        let hub = (1.0 + DAMPING * 4.0) / (5.0 * (1.0 + DAMPING));
        assert!((pagerank(&star)[0] - hub).abs() < 1e-9);
        assert!((leading_eigenpair(&star).0 - 2.0).abs() < 1e-9);
    }
}
