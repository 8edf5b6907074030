//! A *race* selects the best of a few plans on common random numbers. It doubles the samples in
//! each round, and spends them only on the plans that could still be the best.

use std::ops::Range;

use super::sizing::SampleLimit;
use super::state::Search;
use super::tuning::*;
use crate::engine::fresh;
use crate::score::lists::Lists;

/// A candidate plan in a race.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub plan: Vec<u32>,
    /// Whether the plan rests on evidence as strong as the race's own: the network's structure, as
    /// many samples, or samples that cover every source. A trusted plan wins a close race, because
    /// a few outbreaks that die out by chance can decide such a race.
    pub is_trusted: bool,
    /// The number of outbreaks that chose the plan, and what set that number, if they were drawn to
    /// reach a precision.
    pub sampling: Option<(usize, SampleLimit)>,
}

impl Candidate {
    pub(crate) fn rough(plan: Vec<u32>) -> Self {
        Self { plan, is_trusted: false, sampling: None }
    }

    pub(crate) fn trusted(plan: Vec<u32>) -> Self {
        Self { is_trusted: true, ..Self::rough(plan) }
    }
}

/// The limits on the length of a race.
#[derive(Clone, Copy)]
pub(crate) struct Rounds {
    /// The number of samples in the first round. Each later round doubles it.
    pub first: usize,
    pub most: usize,
    /// Two plans that are level count as equally good once the standard error of their difference
    /// is within this. A plan that is behind may have a larger error.
    pub tolerance: f64,
}

impl Search<'_> {
    /// Returns the best of `candidates` on the engine's samples, which must not have been used to
    /// choose any of them.
    pub(crate) fn race(&self, candidates: &[Candidate]) -> Candidate {
        let most = self.engine.len();
        let rounds = Rounds { first: most.div_ceil(4), most, tolerance: 0.0 };
        winner(candidates, false, rounds, |plans, range| self.engine.savings(plans, range))
    }

    /// Returns the best of `candidates` on new, unstored outbreaks from the stream `name`.
    pub(crate) fn race_afresh(
        &self,
        candidates: &[Candidate],
        rounds: Rounds,
        name: &str,
    ) -> Candidate {
        let (&Self { problem, effort, .. }, has_order) =
            (self, self.problem.model.rollout.has_order());
        let outbreaks = match has_order {
            true => Box::new(Lists { problem, effort }),
            false => fresh::quickest(problem, effort, self.engine.work()),
        };
        let [first, most] =
            [rounds.first, rounds.most].map(|count| count.next_multiple_of(outbreaks.width()));
        // Only differences between plans matter, so a negated burden serves as a saving.
        let savings = |plans: &[&[u32]], range| {
            let mut burdens = outbreaks.burdens(plans, self.effort.stream(name), range);
            burdens.iter_mut().flatten().for_each(|burden| *burden = -*burden);
            burdens
        };
        winner(candidates, has_order, Rounds { first, most, ..rounds }, savings)
    }
}

/// Returns how far `other` is behind `leader` on the same samples, and the standard error of that
/// difference.
fn lag(leader: &[f64], other: &[f64]) -> (f64, f64) {
    let (count, gaps) = (leader.len() as f64, || leader.iter().zip(other).map(|(a, b)| a - b));
    let sum: f64 = gaps().sum();
    let spread = gaps().map(|gap| gap * gap).sum::<f64>() - sum * sum / count;
    (sum.max(0.0) / count, spread.max(0.0).sqrt() / count)
}

/// Runs a race. `savings(plans, range)` gives each plan's saving in each sample of the range. Plans
/// with the same picks count as one plan, unless `has_order` is set.
fn winner(
    candidates: &[Candidate],
    has_order: bool,
    rounds: Rounds,
    mut savings: impl FnMut(&[&[u32]], Range<usize>) -> Vec<Vec<f64>>,
) -> Candidate {
    let sorted = Vec::from_iter(candidates.iter().map(|candidate| {
        let mut plan = candidate.plan.clone();
        if !has_order {
            plan.sort_unstable();
        }
        plan
    }));
    // Only one of several equal plans is simulated, and it is trusted if any of them is.
    let first_of = |at: usize| {
        (0..sorted.len())
            .filter(|&own| sorted[own] == sorted[at])
            .min_by_key(|&own| !candidates[own].is_trusted)
    };
    let mut running = Vec::from_iter((0..sorted.len()).filter(|&at| first_of(at) == Some(at)));
    let (mut saved, mut lap) =
        (vec![Vec::new(); candidates.len()], 0..rounds.first.min(rounds.most));
    while running.len() > 1 {
        let plans = Vec::from_iter(running.iter().map(|&at| &candidates[at].plan[..]));
        running
            .iter()
            .zip(savings(&plans, lap.clone()))
            .for_each(|(&at, more)| saved[at].extend(more));
        let ahead =
            |a: &usize, b: &usize| saved[*b].iter().sum::<f64>().total_cmp(&saved[*a].iter().sum());
        let leader = running.iter().copied().min_by(ahead).unwrap_or(0);
        let lag_of = |at: usize| lag(&saved[leader], &saved[at]);
        let is_within = |at: usize, errors: f64| {
            let (lag, error) = lag_of(at);
            lag == 0.0 || lag < errors * error
        };
        running.retain(|&at| {
            at == leader || (saved[at] != saved[leader] && is_within(at, SIGNIFICANT))
        });
        let are_as_good = running
            .iter()
            .map(|&at| lag_of(at))
            .all(|(lag, error)| error - lag / SIGNIFICANT <= rounds.tolerance);
        if are_as_good || lap.end == rounds.most {
            let trusted = running
                .into_iter()
                .filter(|&at| candidates[at].is_trusted && is_within(at, SIGNIFICANT / 2.0));
            return candidates[trusted.min_by(ahead).unwrap_or(leader)].clone();
        }
        lap = lap.end..rounds.most.min(2 * lap.end);
    }
    candidates[running[0]].clone()
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    use super::*;

    /// Races three plans with these mean savings. Returns the winner, and the number of samples
    /// that each plan used.
    fn race(means: [f64; 3], tolerance: f64) -> (u32, [usize; 3]) {
        let (candidates, mut spent) = ([0, 1, 2].map(|at| Candidate::rough(vec![at])), [0; 3]);
        let rounds = Rounds { first: 100, most: 400, tolerance };
        let winner = winner(&candidates, false, rounds, |plans, range| {
            let draw = |plan: &&[u32]| {
                let at = plan[0] as usize;
                spent[at] += range.len();
                let saving = |index| means[at] + 4.0 * seed::uniform(at as u64, index as u64);
                range.clone().map(saving).collect()
            };
            plans.iter().map(draw).collect()
        });
        (winner.plan[0], spent)
    }

    #[test]
    fn samples_go_to_the_plans_in_doubt() {
        let (winner, spent) = race([5.0, 5.3, 1.0], 0.0);
        assert!(winner == 1 && spent[2] == 100 && spent[0] > 100, "{winner} {spent:?}");
    }

    #[test]
    fn plans_that_are_as_good_need_no_more() {
        assert_eq!(race([5.0, 5.0, 1.0], 0.0).1, [400, 400, 100]);
        assert_eq!(race([5.0, 5.0, 1.0], 0.5).1, [100; 3]);
    }
}
