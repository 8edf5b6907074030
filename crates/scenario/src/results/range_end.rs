//! A plan's score at each end of the range that `--up-to` gives.

use std::sync::Arc;

use immunize::{Effort, Pick, Problem, Rival};
use serde::Serialize;

use super::comparison::share_of;
use crate::error::Result;
use crate::request::transmission::{Number, Transmission};
use crate::setup::scenario::Scenario;
use crate::text::to_margin;

/// Each end gets this share of the outbreaks that the mean got,
const SHARE_OF_RUNS: usize = 4;
/// but no fewer than this, unless the mean got fewer.
const FEWEST_RUNS: usize = 1000;

/// What happens if every outbreak has the spread at one end of the range.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RangeEnd {
    /// The model's number at this end, such as its p or its R₀.
    pub value: f64,
    /// The expected burden with no plan.
    pub burden_before: f64,
    /// The standard error of `burden_before`.
    pub before_stderr: f64,
    /// The expected burden with the plan.
    pub burden_after: f64,
    /// The burden that the plan averts.
    pub saved: f64,
    /// The standard error of `saved`, from paired runs.
    pub saved_stderr: f64,
    /// The number of outbreaks behind these estimates.
    pub runs: usize,
}

impl RangeEnd {
    /// The low end and the high end, if the scenario has a range. The mean over the range had `runs` outbreaks.
    pub(crate) fn both(
        scenario: &Scenario<'_>,
        plan: &[Pick],
        runs: usize,
        effort: &Effort,
    ) -> Result<Option<[Self; 2]>> {
        let (Some(range), Transmission::Number(Number { value: least, up_to: Some(most), .. })) =
            (&scenario.setting.uncertainty, scenario.request.transmission)
        else {
            return Ok(None);
        };
        let mut effort = effort.clone();
        effort.runs =
            Some(effort.runs.unwrap_or((runs / SHARE_OF_RUNS).max(runs.min(FEWEST_RUNS))));
        let end = |share: f64, value: f64| -> Result<Self> {
            let mut setting = scenario.setting.clone();
            setting.uncertainty = Some(Arc::new(range.fixed_at(share)));
            let problem = Problem::new(&scenario.instance.graph, &scenario.probabilities, setting)?;
            // As a rival of no plan, it is scored whole, and not also pick by pick.
            let score = problem.compare(&[], &[Rival::Plan(plan.into())], &effort)?;
            let (burden_before, own) = (score.burden_before, score.comparisons[0]);
            Ok(Self {
                value,
                burden_before,
                before_stderr: score.before_stderr,
                burden_after: burden_before - own.saved,
                saved: own.saved,
                saved_stderr: own.saved_stderr,
                runs: score.runs,
            })
        };
        Ok(Some([end(0.0, least)?, end(1.0, most)?]))
    }

    /// A sentence, with shares written by `show`. `name` says which end it is.
    pub(crate) fn in_words(&self, name: &str, has_plan: bool, show: fn(f64) -> String) -> String {
        let start = format!("at the {name} end of the range, {}", self.value);
        let before = to_margin(self.burden_before, self.before_stderr);
        match has_plan {
            true => format!(
                "{start}, the plan averts {}: the average falls from {before} to {}",
                show(share_of(self.saved, self.burden_before)),
                to_margin(self.burden_after, self.before_stderr.max(self.saved_stderr))
            ),
            false => format!("{start}, the average is {before}"),
        }
    }
}
