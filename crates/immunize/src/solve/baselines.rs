//! Methods that rank by the network's structure, without sampling outbreaks.
//!
//! They score nodes. A link scores the product of its ends, and a group the sum of its members.

use bounds::{Spectrum, link_effective_degree, node_effective_degrees, sir_effective_degree};
use graphgen::{Graph, seed};

use super::{Method, adaptive, ring};
use crate::{Effort, Error, Problem, Target};

const DAMPING: f64 = 0.85;
const MAX_ITERATIONS: usize = 300;
const TOLERANCE: f64 = 1e-10;

pub(crate) fn choose(problem: &Problem<'_>, method: Method, k: usize, effort: &Effort) -> Vec<u32> {
    let (graph, are_nodes) = (problem.graph, problem.setting.target == Target::Nodes);
    let mut ranked = match method {
        Method::AdaptiveDegree if are_nodes => adaptive::by_degree(problem, k),
        Method::CollectiveInfluence if are_nodes => adaptive::by_influence(problem, k),
        Method::CollectiveInfluence => by_nodes(problem, &adaptive::influences(graph)),
        Method::Degree | Method::AdaptiveDegree => {
            by_nodes(problem, &graph.degrees().into_iter().map(f64::from).collect::<Vec<_>>())
        }
        Method::PageRank => by_nodes(problem, &pagerank(graph)),
        Method::NetShield if are_nodes => netshield(problem, k),
        Method::NetShield => by_nodes(problem, &leading_eigenpair(graph).1),
        Method::Random => {
            rank(problem, |option| seed::uniform(effort.stream("random"), option.into()))
        }
        _ => ring::ranked(problem),
    };
    ranked.truncate(k);
    ranked
}

/// Every eligible option as a choice, highest score first and ties to the lowest.
fn rank(problem: &Problem<'_>, score: impl Fn(u32) -> f64) -> Vec<u32> {
    let choices = &problem.choices;
    let eligible = (0..choices.options as u32).filter(|&option| choices.eligible.contains(option));
    by_score(problem, eligible.map(|option| (option, score(option))).collect())
}

pub(crate) fn by_score(problem: &Problem<'_>, mut options: Vec<(u32, f64)>) -> Vec<u32> {
    options.sort_by(|a, b| b.1.total_cmp(&a.1));
    options.into_iter().map(|(option, _)| problem.choices.earliest(option)).collect()
}

fn by_nodes(problem: &Problem<'_>, scores: &[f64]) -> Vec<u32> {
    let of_element = |element: u32| match element.checked_sub(scores.len() as u32) {
        None => scores[element as usize],
        Some(arc) => {
            let (u, v) = problem.link_ends(arc);
            scores[u as usize] * scores[v as usize]
        }
    };
    rank(problem, |option| {
        let mut sum = 0.0;
        problem.choices.for_each_element(option, |element| sum += of_element(element));
        sum
    })
}

/// The n_s eligible nodes or links that Algorithm 2 sets aside.
pub(super) fn highest_lambda(problem: &Problem<'_>, k: usize) -> Result<Vec<u32>, Error> {
    let (graph, probabilities) = (problem.graph, problem.probabilities);
    let gamma = |node| problem.setting.gamma.get(node);
    let lambdas: Vec<f64> = match problem.setting.target {
        Target::Nodes => {
            let lambdas = node_effective_degrees(graph, probabilities);
            graph
                .nodes()
                .zip(lambdas)
                .map(|(node, lambda)| sir_effective_degree(lambda, gamma(node)))
                .collect()
        }
        Target::Links => {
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
        _ => {
            let why = "a group has no effective degree";
            return Err(Error::Incompatible {
                first: "method lambda-first",
                second: "groups",
                why,
            });
        }
    };
    let mut ranked = rank(problem, |option| lambdas[option as usize]);
    let best = Spectrum::new(lambdas.clone()).optimise(k);
    ranked.retain(|&choice| lambdas[problem.choices.option_of(choice) as usize] > best.lambda);
    Ok(ranked)
}

/// Repeats `step` from `vector` until it stops changing.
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

/// Of the adjacency matrix, plus its transpose if the graph is directed.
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

/// Greedy on the shield value, 2λ Σ uᵢ² − Σ Aᵢⱼ uᵢ uⱼ over the picked nodes.
fn netshield(problem: &Problem<'_>, k: usize) -> Vec<u32> {
    let graph = problem.graph;
    let (eigenvalue, u) = leading_eigenpair(graph);
    let mut gains: Vec<f64> = u.iter().map(|x| 2.0 * eigenvalue * x * x).collect();
    let mut left: Vec<u32> =
        graph.nodes().filter(|&node| problem.choices.eligible.contains(node)).collect();
    let mut plan = Vec::new();
    while plan.len() < k {
        let best = (0..left.len())
            .min_by(|&a, &b| gains[left[b] as usize].total_cmp(&gains[left[a] as usize]));
        let Some(node) = best.map(|place| left.remove(place)) else { break };
        plan.push(problem.choices.earliest(node));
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
