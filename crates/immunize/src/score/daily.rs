//! Counts new cases by day, and their variation between outbreaks.

use std::collections::{BTreeMap, HashMap};

use crate::model::dynamics::Days;
use crate::sample::cases::CaseSimulator;
use crate::support::buffers::reserve;

/// Days and case counts below these two limits are kept in an array, and larger ones in a hash map.
const DENSE: [u64; 2] = [1024, 256];

/// The new cases of one day. Each pair of numbers is without the plan, and then with it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NewCases {
    /// The number of the day, where a day has
    /// [`Disease::steps_per_day`](crate::Disease::steps_per_day) steps. Day 0 is step 0, and each
    /// later day has the steps that start within it.
    pub day: u64,
    /// The mean number of new cases on this day, over all outbreaks.
    pub mean: [f64; 2],
    /// The lower quantile of the day's new cases. At most a share [`TAIL`](Self::TAIL) of outbreaks
    /// had fewer.
    pub low: [u32; 2],
    /// The upper quantile of the day's new cases. At most a share [`TAIL`](Self::TAIL) of outbreaks
    /// had more.
    pub high: [u32; 2],
}

impl NewCases {
    /// The share of outbreaks that may lie below `low`, and the share that may lie above `high`.
    pub const TAIL: f64 = 0.05;
}

/// A histogram of how many outbreaks had each nonzero number of new cases on each day.
#[derive(Default)]
pub(super) struct Daily {
    dense: Vec<Vec<[u32; 2]>>,
    sparse: HashMap<(u64, u32), [u32; 2]>,
    still_running: [u32; 2],
}

fn add(runs: &mut [u32; 2], more: [u32; 2]) {
    *runs = [runs[0] + more[0], runs[1] + more[1]];
}

impl Daily {
    /// Counts the last simulation of `simulator`, which must have kept time. `sides` says whether
    /// it counts without the plan, and with it.
    pub(super) fn count(
        &mut self,
        Days { steps_per_day, end }: Days,
        simulator: &CaseSimulator,
        sides: [bool; 2],
    ) {
        /// This tolerance stops rounding from making 3 / 0.1 fall short of 30.
        const SLACK: f64 = 1e-9;
        let day_of = |step: u64| {
            step.checked_sub(1).map_or(0, |past| 1 + (past as f64 / steps_per_day + SLACK) as u64)
        };
        let (sides, mut days) =
            (sides.map(u32::from), simulator.steps.iter().map(|&step| day_of(step)).peekable());
        while let Some(day) = days.next() {
            let cases = 1 + std::iter::from_fn(|| days.next_if_eq(&day)).count();
            let runs = match day < DENSE[0] && (cases as u64) < DENSE[1] {
                true => {
                    let own = &mut reserve(&mut self.dense, day as usize + 1)[day as usize];
                    &mut reserve(own, cases + 1)[cases]
                }
                false => self.sparse.entry((day, cases as u32)).or_default(),
            };
            add(runs, sides);
        }
        if end.is_some_and(|end| simulator.last_step > i64::from(end)) {
            add(&mut self.still_running, sides);
        }
    }

    pub(super) fn still_running<'a>(all: impl Iterator<Item = &'a Self>, runs: usize) -> [f64; 2] {
        let mut sum = [0; 2];
        all.for_each(|daily| add(&mut sum, daily.still_running));
        sum.map(|count| f64::from(count) / runs as f64)
    }

    pub(super) fn new_cases<'a>(all: impl Iterator<Item = &'a Self>, runs: usize) -> Vec<NewCases> {
        let mut days = BTreeMap::<u64, BTreeMap<u32, [u32; 2]>>::new();
        for daily in all {
            let dense = (0..).zip(&daily.dense).flat_map(|(day, own)| {
                (0..).zip(own).map(move |(cases, runs)| ((day, cases), runs))
            });
            let entries = dense.chain(daily.sparse.iter().map(|(&key, runs)| (key, runs)));
            for ((day, cases), &runs) in entries.filter(|(_, runs)| **runs != [0; 2]) {
                add(days.entry(day).or_default().entry(cases).or_default(), runs);
            }
        }
        let outside = (NewCases::TAIL * runs as f64) as usize;
        let summary = |(day, counts): (u64, BTreeMap<u32, [u32; 2]>)| {
            // This finds the largest number of cases that more than `above` outbreaks reach.
            let reached = |side: usize, above: usize| {
                let mut so_far = 0;
                let found = counts.iter().rev().find(|(_, runs)| {
                    so_far += runs[side] as usize;
                    so_far > above
                });
                found.map_or(0, |(&cases, _)| cases)
            };
            let sum = |side: usize| -> f64 {
                counts.iter().map(|(&cases, runs)| f64::from(cases) * f64::from(runs[side])).sum()
            };
            NewCases {
                day,
                mean: [0, 1].map(|side| sum(side) / runs as f64),
                low: [0, 1].map(|side| reached(side, runs - outside - 1)),
                high: [0, 1].map(|side| reached(side, outside)),
            }
        };
        days.into_iter().map(summary).collect()
    }
}
