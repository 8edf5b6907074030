//! Plans from the network's structure alone, with no sampling.

pub(crate) mod adaptive;
pub(crate) mod baselines;
pub(crate) mod cut;
pub(crate) mod pockets;
pub(crate) mod ring;
pub(crate) mod shape;

use rayon::prelude::*;

use crate::Problem;
use crate::problem::budget::Purse;

/// `(option, score)` pairs as choices, the highest score for its price first. Ties keep their order.
fn by_score(
    problem: &Problem<'_>,
    purse: &Purse,
    scores: impl Iterator<Item = (u32, f64)>,
) -> Vec<u32> {
    let worth = |(option, score)| {
        let choice = problem.choices.earliest(option);
        (choice, purse.worth(choice, score))
    };
    let mut choices: Vec<(u32, f64)> = scores.map(worth).collect();
    choices.par_sort_by(|a, b| b.1.total_cmp(&a.1));
    choices.into_iter().map(|(choice, _)| choice).collect()
}
