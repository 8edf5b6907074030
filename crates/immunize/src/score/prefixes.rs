//! Estimates what each prefix of a plan saves, for models in which each prefix needs its own
//! replay.

use graphgen::seed;
use rayon::prelude::*;

use super::worker::Job;
use crate::problem::dosing::Dosing;
use crate::problem::plan::Plan;
use crate::sample::cases::CaseSimulator;
use crate::support::numbers::{Estimate, Sums};
use crate::support::workers::split;
use crate::{Effort, Problem};

/// At most this many prefixes are replayed. The prefixes between them are interpolated.
const MOST_PREFIXES: usize = 64;
/// Together, the prefixes get one replay for each outbreak that scores the whole plan. But each
/// prefix gets at least this many replays.
const FEWEST_RUNS: usize = 200;
const TASKS: usize = 32;

/// Returns what the first 0, 1, 2, … picks save. `whole` is the saving of the whole plan, from
/// `runs` outbreaks.
pub(super) fn saved(job: &Job<'_>, runs: usize, whole: Estimate) -> Vec<Estimate> {
    let &Job { problem, plan, effort, stream, .. } = job;
    let picks = plan.choices.len();
    if picks <= 1 {
        return [Estimate::default(), whole][..=picks].to_vec();
    }
    let runs = (runs / picks.min(MOST_PREFIXES)).max(FEWEST_RUNS).min(runs);
    let known = replayed(problem, plan, effort, stream, runs);
    // The whole plan serves as a control variate. Its error on these outbreaks is known, and is
    // subtracted from the prefixes in proportion to their length.
    let luck = known[picks].value - whole.value;
    let corrected = |(length, own): (usize, &Estimate)| Estimate {
        value: own.value - luck * length as f64 / picks as f64 + 0.0,
        ..*own
    };
    known[..picks].iter().enumerate().map(corrected).chain([whole]).collect()
}

/// Returns what the first 0, 1, 2, … picks of `plan` save in the first `runs` outbreaks of
/// `stream`. The plan must not be empty.
pub(super) fn replayed(
    problem: &Problem<'_>,
    plan: &Plan,
    effort: &Effort,
    stream: u64,
    runs: usize,
) -> Vec<Estimate> {
    let picks = plan.choices.len();
    let count = picks.min(MOST_PREFIXES);
    let lengths = Vec::from_iter((0..=count).map(|at| at * picks / count));
    let task = |run: std::ops::Range<usize>| {
        let (mut simulator, mut sums) =
            (CaseSimulator::default(), vec![Sums::default(); lengths.len()]);
        let mut dosing = Dosing::default();
        for seed in run.map(|index| seed::derive(stream, index as u64)) {
            effort.checkpoint();
            // Later picks do not affect when earlier picks are given, so one rollout serves every
            // prefix.
            dosing.give(problem, &plan.choices, seed);
            let (mut before, mut burden, mut stale_from) = (None, 0.0, 0);
            for (&length, sums) in lengths.iter().zip(&mut sums) {
                // An outbreak needs no new replay until the prefix gains a pick that the outbreak
                // reaches.
                if length >= stale_from {
                    simulator.replay(problem, seed, |element, step| {
                        dosing.is_in_time(element, step)
                            && plan.covers(problem, length.min(dosing.offered), element, seed)
                    });
                    let met = simulator
                        .elements(problem)
                        .filter_map(|element| plan.remover(problem, element, seed));
                    let needs = met.map(|(position, _)| position as usize + 1);
                    let to_come = needs.filter(|&needs| needs > length && needs <= dosing.offered);
                    stale_from = to_come.min().unwrap_or(usize::MAX);
                    burden = simulator.burden(problem);
                }
                sums.add(*before.get_or_insert(burden) - burden);
            }
        }
        sums
    };
    let mut sums = vec![Sums::default(); lengths.len()];
    for part in split(0..runs, TASKS).map(task).collect::<Vec<_>>() {
        sums.iter_mut().zip(part).for_each(|(sums, more)| *sums += more);
    }
    let known = Vec::from_iter(sums.into_iter().map(|sums| sums.estimate(runs as f64)));
    let prefix = |length: usize| {
        let at = lengths.partition_point(|&own| own <= length) - 1;
        let share = (length - lengths[at]) as f64 / (lengths[at + 1] - lengths[at]) as f64;
        let between = |from: f64, to: f64| from + share * (to - from);
        let [from, to] = [known[at], known[at + 1]];
        Estimate { value: between(from.value, to.value), error: between(from.error, to.error) }
    };
    (0..picks).map(prefix).chain([known[count]]).collect()
}
