//! What a plan's first picks save, where each prefix takes a replay of its own.

use graphgen::seed;
use rayon::prelude::*;

use super::worker::Job;
use crate::sample::course::Course;
use crate::support::numbers::{Estimate, Sums};
use crate::support::workers::split;

/// The most prefixes that are replayed. Those between are interpolated.
const MOST_PREFIXES: usize = 64;
/// They share this many replays for each outbreak that scores the whole plan. Each rival takes one of
/// those, up to half, so that comparing adds little time.
const REPLAYS_PER_RUN: usize = 4;
const TASKS: usize = 32;

/// What the first 0, 1, … picks save. The `whole` plan's comes from `runs` outbreaks.
pub(super) fn saved(job: &Job<'_>, runs: usize, whole: Estimate) -> Vec<Estimate> {
    let &Job { problem, plan, effort, stream, rivals, .. } = job;
    let picks = plan.choices.len();
    if picks <= 1 {
        return [Estimate::default(), whole][..=picks].to_vec();
    }
    let count = picks.min(MOST_PREFIXES);
    let lengths = Vec::from_iter((0..=count).map(|at| at * picks / count));
    let replays = REPLAYS_PER_RUN - rivals.len().min(REPLAYS_PER_RUN / 2);
    let runs = (runs * replays / count).clamp(2, runs);
    let task = |run: std::ops::Range<usize>| {
        let (mut course, mut sums) = (Course::default(), vec![Sums::default(); lengths.len()]);
        for seed in run.map(|index| seed::derive(stream, index as u64)) {
            effort.checkpoint();
            let (mut before, mut burden, mut stale_from) = (None, 0.0, 0);
            for (&length, sums) in lengths.iter().zip(&mut sums) {
                // An outbreak stays as it is until a pick meets it.
                if length >= stale_from {
                    course.replay(problem, seed, |element| {
                        plan.covers(problem, length, element, seed)
                    });
                    let met = course
                        .elements(problem)
                        .filter_map(|element| plan.remover(problem, element, seed));
                    let needs = met.map(|(position, _)| position as usize + 1);
                    stale_from = needs.filter(|&needs| needs > length).min().unwrap_or(usize::MAX);
                    burden = course.burden(problem);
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
    // These outbreaks' luck shows in what the whole plan saves on them, and is taken off evenly.
    let luck = known[count].value - whole.value;
    let prefix = |length: usize| {
        let at = lengths.partition_point(|&own| own <= length) - 1;
        let share = (length - lengths[at]) as f64 / (lengths[at + 1] - lengths[at]) as f64;
        let between = |from: f64, to: f64| from + share * (to - from);
        let [from, to] = [known[at], known[at + 1]];
        let value = between(from.value, to.value) - luck * length as f64 / picks as f64 + 0.0;
        Estimate { value, error: between(from.error, to.error) }
    };
    (0..picks).map(prefix).chain([whole]).collect()
}
