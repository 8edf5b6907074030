//! A race picks the best of a few plans on common random numbers, and spends samples only on those still in doubt.

use std::ops::Range;

use super::sizing::SampleLimit;
use super::state::Search;
use super::tuning::*;
use crate::engine::fresh;
use crate::score::lists::Lists;

/// A plan in a race.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub plan: Vec<u32>,
    /// Whether it rests on ground as firm as the race's samples: on the network's structure, on as many samples, or
    /// on samples that hold every source. A trusted plan wins a close race, which rare extinctions can decide.
    pub is_trusted: bool,
    /// How many outbreaks chose it and what set that number, if they were drawn to reach a precision.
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

/// How long a race may be.
#[derive(Clone, Copy)]
pub(crate) struct Laps {
    /// Each later one doubles the samples.
    pub first: usize,
    pub most: usize,
    /// Level plans are as good as each other once their standard error is within this. A lag allows more.
    pub tolerance: f64,
}

impl Search<'_> {
    /// The best of `candidates` on the engine's samples, which must have chosen none of them.
    pub(crate) fn race(&self, candidates: &[Candidate]) -> Candidate {
        let most = self.engine.len();
        let laps = Laps { first: most.div_ceil(4), most, tolerance: 0.0 };
        winner(candidates, false, laps, |plans, range| self.engine.savings(plans, range))
    }

    /// The best of `candidates` on outbreaks that are not stored, from the stream `name`.
    pub(crate) fn race_afresh(
        &self,
        candidates: &[Candidate],
        laps: Laps,
        name: &str,
    ) -> Candidate {
        let (&Self { problem, effort, .. }, has_order) =
            (self, self.problem.model.rollout.has_order());
        let outbreaks = match has_order {
            true => Box::new(Lists { problem, effort }),
            false => fresh::quickest(problem, effort, self.engine.work()),
        };
        let [first, most] =
            [laps.first, laps.most].map(|count| count.next_multiple_of(outbreaks.width()));
        // Only differences count, so a burden serves as a saving with its sign turned.
        let savings = |plans: &[&[u32]], range| {
            let mut burdens = outbreaks.burdens(plans, self.effort.stream(name), range);
            burdens.iter_mut().flatten().for_each(|burden| *burden = -*burden);
            burdens
        };
        winner(candidates, has_order, Laps { first, most, ..laps }, savings)
    }
}

/// How far `other` is behind `leader` on the same samples, and the standard error of that.
fn lag(leader: &[f64], other: &[f64]) -> (f64, f64) {
    let (count, gaps) = (leader.len() as f64, || leader.iter().zip(other).map(|(a, b)| a - b));
    let sum: f64 = gaps().sum();
    let spread = gaps().map(|gap| gap * gap).sum::<f64>() - sum * sum / count;
    (sum.max(0.0) / count, spread.max(0.0).sqrt() / count)
}

/// `savings(plans, range)` gives each one's savings in some samples. Plans with the same picks are the same
/// plan, unless a plan `has_order`.
fn winner(
    candidates: &[Candidate],
    has_order: bool,
    laps: Laps,
    mut savings: impl FnMut(&[&[u32]], Range<usize>) -> Vec<Vec<f64>>,
) -> Candidate {
    let sorted = Vec::from_iter(candidates.iter().map(|candidate| {
        let mut plan = candidate.plan.clone();
        if !has_order {
            plan.sort_unstable();
        }
        plan
    }));
    // Of equal plans one runs, and it is trusted if any is.
    let first_of = |at: usize| {
        (0..sorted.len())
            .filter(|&own| sorted[own] == sorted[at])
            .min_by_key(|&own| !candidates[own].is_trusted)
    };
    let mut running = Vec::from_iter((0..sorted.len()).filter(|&at| first_of(at) == Some(at)));
    let (mut saved, mut lap) = (vec![Vec::new(); candidates.len()], 0..laps.first.min(laps.most));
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
            .all(|(lag, error)| error - lag / SIGNIFICANT <= laps.tolerance);
        if are_as_good || lap.end == laps.most {
            let trusted = running
                .into_iter()
                .filter(|&at| candidates[at].is_trusted && is_within(at, SIGNIFICANT / 2.0));
            return candidates[trusted.min_by(ahead).unwrap_or(leader)].clone();
        }
        lap = lap.end..laps.most.min(2 * lap.end);
    }
    candidates[running[0]].clone()
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    use super::*;

    /// The winner of three plans with these means, and the samples that each took.
    fn race(means: [f64; 3], tolerance: f64) -> (u32, [usize; 3]) {
        let (candidates, mut spent) = ([0, 1, 2].map(|at| Candidate::rough(vec![at])), [0; 3]);
        let laps = Laps { first: 100, most: 400, tolerance };
        let winner = winner(&candidates, false, laps, |plans, range| {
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
