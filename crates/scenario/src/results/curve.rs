//! The table of infections over time, and the axis on which to draw them.

use graphio::{TimeUnit, Today};
use immunize::{NewCases, Score};
use serde_json::Value;

use super::schedule::number_or_text;
use crate::request::lengths::{DAY, HOUR};
use crate::setup::clock::Clock;
use crate::setup::scenario::Scenario;
use crate::setup::steps::{SLACK, Steps};
use crate::text::{counted, significant};
use crate::{Instance, Table};

/// If there would be more rows than this, only the rows with a new case are listed.
const LISTED: u64 = 100_000;

/// How a run's steps correspond to times.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Timing {
    clock: Clock,
    /// The log's steps, if every outbreak starts with the log.
    anchor: Option<Steps>,
    today: Option<Today>,
    /// For SEIR, the number of steps in a row of the table, and the number of nodes that count as
    /// infected from the start.
    rows: Option<(f64, usize)>,
}

/// An axis of time, on which step 0 ends at `origin`, and each step has the length `step / unit`.
pub(super) struct Axis {
    pub label: String,
    pub origin: f64,
    pub step: f64,
    pub unit: f64,
}

fn listed(with_cases: impl Iterator<Item = u64>, last: u64) -> Vec<u64> {
    let mut listed = match last {
        ..=LISTED => Vec::from_iter(0..=last),
        _ => Vec::from_iter([0].into_iter().chain(with_cases).chain([last])),
    };
    listed.dedup();
    listed
}

/// Converts `value` to JSON, writing a whole number without a decimal point.
fn number(value: f64) -> Value {
    match significant(value, 15) {
        value if value.fract() == 0.0 => (value as i64).into(),
        value => value.into(),
    }
}

impl Timing {
    /// Returns `None` if the model does not keep time.
    pub(super) fn new(scenario: &Scenario<'_>) -> Option<Self> {
        let (dynamics, at_start) =
            (scenario.dynamics(), scenario.known_cases().len() + scenario.setting.recovered.len());
        let (anchor, steps_per_row) = dynamics.timing();
        let rows = steps_per_row.map(|steps| (steps, at_start));
        (anchor.is_some() || rows.is_some()).then(|| Self {
            clock: dynamics.clock(),
            anchor,
            today: scenario.today.clone(),
            rows,
        })
    }

    pub(super) fn period(&self) -> Option<String> {
        let words = match self.rows?.0 {
            steps if self.clock.unit() == TimeUnit::Unknown => counted(steps as usize, "step"),
            steps => self.clock.in_words(steps),
        };
        Some(words.trim_start_matches("1 ").into())
    }

    /// Returns a table with the columns that say when each of `steps` ends.
    fn times(&self, steps: &[u64], instance: &Instance) -> Table {
        let mut table = Table::default();
        table.push("step", steps.iter().copied());
        if let Some(today) = &self.today {
            let end = |&step: &u64| today.written(step as f64 * self.clock.step());
            table.push("time", steps.iter().map(|step| number_or_text(&end(step))));
        } else if let Some((log, timeline)) = self.anchor.zip(instance.timeline.as_ref()) {
            let ends = steps.iter().map(|&step| log.first + step as f64 * log.length);
            table.push(
                "time",
                ends.map(|end| timeline.as_date(end).map_or_else(|| number(end), Value::from)),
            );
        }
        if self.rows.is_some() && self.clock.unit() != TimeUnit::Unknown {
            table.push(
                "day",
                steps
                    .iter()
                    .map(|&step| number(significant(step as f64 * self.clock.step() / DAY, 8))),
            );
        }
        table
    }

    pub(super) fn table(&self, score: &Score, instance: &Instance) -> Table {
        match self.rows {
            Some((steps, known)) => self.by_day(&score.new_cases, steps, known, instance),
            None => self.by_step(&score.ever_infected, instance),
        }
    }

    fn by_step(&self, rises: &[(u32, [f64; 2])], instance: &Instance) -> Table {
        let last = self.anchor.map_or(0, |log| log.last_step);
        let steps = listed(rises.iter().map(|rise| rise.0.into()), last.into());
        let by = |step: u64| rises[rises.partition_point(|rise| u64::from(rise.0) <= step) - 1].1;
        let mut table = self.times(&steps, instance);
        table.push_measured("infected_before", steps.iter().map(|&step| by(step)[0]));
        table.push_measured("infected_after", steps.iter().map(|&step| by(step)[1]));
        table
    }

    fn by_day(
        &self,
        cases: &[NewCases],
        steps_per_day: f64,
        known: usize,
        instance: &Instance,
    ) -> Table {
        let days = listed(cases.iter().map(|own| own.day), cases.last().map_or(1, |last| last.day));
        let ends = days.iter().map(|&day| (day as f64 * steps_per_day - SLACK).ceil() as u64);
        let rows = || {
            days.iter()
                .map(|day| cases.binary_search_by_key(day, |own| own.day).ok().map(|at| cases[at]))
        };
        let means = |side: usize| rows().map(move |row| row.map_or(0.0, |row| row.mean[side]));
        let (mut table, sides) =
            (self.times(&Vec::from_iter(ends), instance), [(0, "before"), (1, "after")]);
        for (side, name) in sides {
            let so_far = means(side)
                .scan(known as f64, |sum, new| Some(*sum + new).inspect(|next| *sum = *next));
            table.push_measured(&format!("infected_{name}"), so_far);
        }
        for (side, name) in sides {
            table.push_measured(&format!("new_{name}"), means(side));
            table.push(
                &format!("new_{name}_low"),
                rows().map(|row| row.map_or(0, |row| row.low[side])),
            );
            table.push(
                &format!("new_{name}_high"),
                rows().map(|row| row.map_or(0, |row| row.high[side])),
            );
        }
        table
    }

    /// Returns the axis of time.
    pub(super) fn axis(&self, instance: &Instance) -> Axis {
        let step = self.clock.step();
        // The axis's unit is chosen to suit this length.
        let scale = match (self.rows, self.anchor) {
            (None, Some(log)) if log.unit == TimeUnit::Unknown => {
                return Axis { label: "Time".into(), origin: log.first, step, unit: 1.0 };
            }
            _ if self.clock.unit() == TimeUnit::Unknown => {
                let label = format!(
                    "Steps since the start, each of {} in the file's unit",
                    self.clock.in_words(1.0)
                );
                return Axis { label, origin: 0.0, step: 1.0, unit: 1.0 };
            }
            (Some((steps, _)), _) => steps * step * (1.0 + SLACK),
            (None, log) => log.map_or(0.0, |log| f64::from(log.last_step)) * step / 3.0,
        };
        let units = [("Days", DAY), ("Hours", HOUR), ("Minutes", 60.0)];
        let (unit, seconds) =
            units.into_iter().find(|unit| scale >= unit.1).unwrap_or(("Seconds", 1.0));
        let timeline = instance.timeline.as_ref().filter(|own| own.unit == TimeUnit::Dates);
        let date = self.anchor.zip(timeline).map(|(log, timeline)| timeline.in_words(log.first));
        let start = if self.anchor.is_some() { "the log's start" } else { "the outbreak's start" };
        let start = match self.clock.assumes_seconds {
            true => &format!("{start}, if the file's times are seconds"),
            false => start,
        };
        let today = self.today.as_ref().map(|today| format!("today, {}", today.in_words(0.0)));
        let label = format!("{unit} since {}", today.or(date).as_deref().unwrap_or(start));
        Axis { label, origin: 0.0, step, unit: seconds }
    }
}
