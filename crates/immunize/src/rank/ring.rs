//! Ranks the *ring*, which is the set of picks that stop the infection at its first hop from the
//! known cases. The ranking uses a branching-process approximation, which takes ten passes over the
//! arcs.

use super::by_score;
use crate::Problem;
use crate::problem::budget::Knapsack;

/// An outbreak that has lasted this many generations seldom dies out by chance.
const GENERATIONS: usize = 10;
/// A case whose illness is probably over counts for this share of a new case, so that its contacts
/// are ranked last.
const LEAST_SHARE: f64 = 0.01;

/// Returns the ring's options, starting with the likeliest to start a lasting outbreak.
pub(crate) fn ranked(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    Ring::new(problem, knapsack).ranked
}

pub(crate) struct Ring {
    pub ranked: Vec<u32>,
    /// The expected number of lasting outbreaks that start at the options which the budget does not
    /// buy.
    pub escapes: f64,
}

impl Ring {
    pub(crate) fn new(problem: &Problem<'_>, knapsack: &Knapsack) -> Self {
        let scores = scores(problem);
        let ranked = by_score(problem, knapsack, scores.iter().copied());
        let held = problem.choices.held_by(&knapsack.buy(ranked.iter().copied(), knapsack.total));
        let open = scores.iter().filter(|(option, _)| !held.contains(*option));
        Self { escapes: open.map(|(_, score)| score).sum(), ranked }
    }
}

/// Returns each option of the ring, with the probability that a lasting outbreak starts there.
fn scores(problem: &Problem<'_>) -> Vec<(u32, f64)> {
    let (graph, seeding) = (problem.graph, &problem.model.seeding);
    let (danger, mut scores) = (danger(problem), Vec::new());
    let mut credit = |element: u32, chance: f64, node: u32| {
        if chance > 0.0 && !seeding.is_case(node) {
            let add = |option, _| scores.push((option, chance * f64::from(danger[node as usize])));
            problem.choices.for_each_option(element, add);
        }
    };
    let first_hop =
        |arc: usize| problem.choices.link_of_arc.get(arc).copied().unwrap_or(graph.head(arc));
    for &case in seeding.cases() {
        let share = problem.model.share_of_illness_left(case).max(LEAST_SHARE);
        for arc in graph.arcs(case) {
            credit(first_hop(arc), share * problem.probabilities.get(arc), graph.head(arc));
        }
    }
    for node in seeding.introductions.possible_nodes() {
        let landings = seeding.introductions.count as f64 * seeding.introductions.share(node);
        if problem.cuts_links() {
            graph.arcs(node).for_each(|arc| {
                credit(first_hop(arc), landings * problem.probabilities.get(arc), graph.head(arc))
            });
        } else {
            credit(node, landings, node);
        }
    }
    scores.sort_by_key(|score| score.0);
    let sum = |parts: &[(u32, f64)]| (parts[0].0, parts.iter().map(|part| part.1).sum());
    scores.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
}

/// Returns, for each node, the probability that a branching process from it lasts some generations
/// or reaches one randomly marked node. The marked node lets this rank nodes even where every
/// outbreak dies out.
///
/// The approximation ignores cycles, so it is only a guide. But unlike an estimate from
/// simulations, it has no sampling noise.
fn danger(problem: &Problem<'_>) -> Vec<f32> {
    let (graph, recovery) = (problem.graph, problem.model.dynamics.recovery());
    let susceptible =
        graph.nodes().map(|node| problem.model.seeding.chance_of_being_susceptible(node) as f32);
    let susceptible = Vec::from_iter(susceptible);
    let (mut danger, marked) = (susceptible.clone(), 1.0 / graph.node_count() as f64);
    for _ in 0..GENERATIONS {
        let next = |node: u32| {
            let of = |head: &u32| danger[*head as usize];
            let onward = match problem.probabilities.as_uniform() {
                Some(p) => p * f64::from(graph.neighbours(node).iter().map(of).sum::<f32>()),
                None => graph
                    .arcs(node)
                    .map(|arc| problem.probabilities.get(arc) * f64::from(of(&graph.head(arc))))
                    .sum(),
            };
            susceptible[node as usize] * -(-marked - onward / recovery(node)).exp_m1() as f32
        };
        danger = graph.nodes().map(next).collect();
    }
    danger
}
