//! Heuristics that use only the network's structure, with no sampling.

pub(crate) mod adaptive;
pub(crate) mod baselines;
pub(crate) mod communities;
pub(crate) mod cut;
pub(crate) mod ring;
pub(crate) mod shape;

use rayon::prelude::*;

use crate::Problem;
use crate::problem::budget::Knapsack;

/// Converts `(option, score)` pairs into choices, in descending order of score per unit of price.
/// Ties keep their order.
fn by_score(
    problem: &Problem<'_>,
    knapsack: &Knapsack,
    scores: impl Iterator<Item = (u32, f64)>,
) -> Vec<u32> {
    let worth = |(option, score)| {
        let choice = problem.choices.earliest(option);
        (choice, knapsack.worth(choice, score))
    };
    let mut choices: Vec<(u32, f64)> = scores.map(worth).collect();
    choices.par_sort_by(|a, b| b.1.total_cmp(&a.1));
    choices.into_iter().map(|(choice, _)| choice).collect()
}
