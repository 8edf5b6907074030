//! When each pick of a plan gets its dose, and which picks are included or reserves.

use immunize::{Pick, Problem};
use serde_json::Value;

use crate::Table;
use crate::error::Result;
use crate::setup::scenario::Scenario;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Schedule {
    /// The number of picks at the start of the plan that are there because they were included.
    pub included: usize,
    /// The number of picks that are not reserves, if refused doses are passed on.
    pub first_offers: Option<usize>,
    /// The day of each pick's first dose if nobody refuses, leaving out the reserves. The list is
    /// empty if the run has no days.
    pub days: Vec<Day>,
    /// Each day on which doses are given, with their number and the positions of the picks that get
    /// them.
    pub by_day: Vec<(Day, usize, Vec<usize>)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Day {
    /// The number of the day, where the start is on day 0.
    pub number: u64,
    /// The date, written as `--today` and a table of earlier doses take it, if the run has
    /// `--today`.
    pub date: Option<String>,
    /// The date, written for people to read.
    pub date_in_words: Option<String>,
}

impl Schedule {
    pub(super) fn new(
        scenario: &Scenario<'_>,
        problem: &Problem<'_>,
        plan: &[Pick],
    ) -> Result<Self> {
        let (rollout, today) = (&scenario.setting.rollout, scenario.today.as_ref());
        let first_offers = rollout.pass_on.map(|doses| doses.min(plan.len()));
        let mut schedule =
            Self { included: rollout.included.len(), first_offers, ..Self::default() };
        if scenario.setting.cuts_links() || (rollout.doses_per_day.is_none() && today.is_none()) {
            return Ok(schedule);
        }
        let length = rollout.steps_in_a_day * scenario.dynamics().clock().step();
        let day = |number: u64| Day {
            number,
            date: today.map(|today| today.written(number as f64 * length)),
            date_in_words: today.map(|today| today.in_words(number as f64 * length)),
        };
        let mut given = 0;
        for (position, pick) in plan.iter().take(first_offers.unwrap_or(usize::MAX)).enumerate() {
            let is_group = !scenario.group_names.is_empty();
            let doses = if is_group { problem.doses(std::slice::from_ref(pick))? } else { 1 };
            schedule.days.push(day(rollout.day_of(given)));
            for number in (given..given + doses).map(|dose| rollout.day_of(dose)) {
                match schedule.by_day.last_mut().filter(|last| last.0.number == number) {
                    Some((_, count, picks)) => {
                        *count += 1;
                        picks.extend((picks.last() != Some(&position)).then_some(position));
                    }
                    None => schedule.by_day.push((day(number), 1, vec![position])),
                }
            }
            given += doses;
        }
        Ok(schedule)
    }

    /// Adds the columns that apply to the table of a plan that has this many `picks`.
    pub(crate) fn add_columns(&self, table: &mut Table, picks: usize) {
        let days = || (0..picks).map(|position| self.days.get(position));
        if let Some(first) = self.days.first() {
            table.push("day", days().map(|day| day.map(|day| day.number)));
            if first.date.is_some() {
                table.push(
                    "date",
                    days().map(|day| day.and_then(|day| day.date.as_deref()).map(number_or_text)),
                );
            }
        }
        if self.included > 0 {
            table.push("included", (0..picks).map(|position| position < self.included));
        }
        if let Some(first_offers) = self.first_offers {
            table.push("reserve", (0..picks).map(|position| position >= first_offers));
        }
    }
}

/// Converts a time to JSON. A number with more digits than JSON preserves stays as text.
pub(super) fn number_or_text(time: &str) -> Value {
    let number =
        time.parse::<serde_json::Number>().ok().filter(|number| number.to_string() == time);
    number.map_or(time.into(), Value::Number)
}
