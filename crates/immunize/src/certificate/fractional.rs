//! The certificate's lengths as a plan. It spreads over whole fences, which gains cannot see.

use super::lengths::WARM_UP_ROUNDS;
use super::rounds::Rounds;
use crate::problem::budget::Purse;
use crate::support::bitset::BitSet;
use crate::{Effort, Problem};

/// Each has one outbreak. Lengths settle on a fence quickly, since it is the same in nearly all.
const ROUNDS: usize = 40;

/// What a fractional plan is for.
pub(crate) struct Aim<'a> {
    /// What it may cost.
    pub money: f64,
    /// The only nodes worth saving, if not all are.
    pub region: Option<&'a BitSet>,
    /// Where its outbreaks come from.
    pub stream: u64,
}

/// Its choices, the weightiest first.
pub(crate) fn plan(
    problem: &Problem<'_>,
    purse: &Purse,
    aim: Aim<'_>,
    effort: &Effort,
) -> Vec<u32> {
    let mut rounds = Rounds::new(problem, purse, aim.money, 1, effort, aim.stream);
    rounds.region = aim.region;
    let mut weights = vec![0u32; problem.choices.count()];
    for round in 0..ROUNDS {
        rounds.next();
        let first_doses = rounds.lengths.rounded.iter().step_by(rounds.picks.doses.max(1) as usize);
        if round >= WARM_UP_ROUNDS {
            weights
                .iter_mut()
                .zip(first_doses)
                .for_each(|(weight, &length)| *weight += u32::from(length));
        }
    }
    let by_option =
        weights.chunks(problem.choices.steps as usize).map(|steps| steps.iter().sum::<u32>());
    let mut ranked: Vec<(u32, u32)> =
        (0..).zip(by_option).filter(|(_, weight)| *weight > 0).collect();
    ranked.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
    ranked.into_iter().map(|(option, _)| problem.choices.earliest(option)).collect()
}
