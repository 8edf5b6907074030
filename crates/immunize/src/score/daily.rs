//! New cases by day, and how outbreaks vary in them.

use std::collections::{BTreeMap, HashMap};

use crate::model::dynamics::Days;
use crate::sample::course::Course;
use crate::support::buffers::reserve;

/// Up to these, days and their cases are counted by position.
const DENSE: [u64; 2] = [1024, 256];

/// The catches of one day. Each pair is without the plan, and with it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NewCases {
    /// Day 0 is step 0. Each later one has the steps that start in it, in days of
    /// [`Disease::steps_per_day`](crate::Disease::steps_per_day).
    pub day: u64,
    /// Over all outbreaks.
    pub mean: [f64; 2],
    /// At most this [share](Self::TAIL) of outbreaks had fewer,
    pub low: [u32; 2],
    /// and at most as many had more.
    pub high: [u32; 2],
}

impl NewCases {
    /// The share of outbreaks that may lie to each side of `low` and `high`.
    pub const TAIL: f64 = 0.05;
}

/// How many outbreaks had each number of cases, above 0, on each day.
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
    /// Counts the last run of `course`, which kept time, on each of `sides`.
    pub(super) fn count(
        &mut self,
        Days { steps_per_day, end }: Days,
        course: &Course,
        sides: [bool; 2],
    ) {
        /// Keeps 3 / 0.1 from falling short of 30.
        const SLACK: f64 = 1e-9;
        let day_of = |step: u64| {
            step.checked_sub(1).map_or(0, |past| 1 + (past as f64 / steps_per_day + SLACK) as u64)
        };
        let (sides, mut days) =
            (sides.map(u32::from), course.steps.iter().map(|&step| day_of(step)).peekable());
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
        if end.is_some_and(|end| course.last_step > i64::from(end)) {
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
            // The most cases that more than `above` outbreaks reach.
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
