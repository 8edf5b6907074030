//! A plan's score at each end of the range that `--up-to` gives.

use std::sync::Arc;

use immunize::{Effort, Pick, Problem, Rival};
use serde::Serialize;

use super::comparison::share_of;
use crate::error::Result;
use crate::request::transmission::{Number, Transmission};
use crate::setup::scenario::Scenario;
use crate::text::to_margin;

/// Each end is scored on the main score's number of outbreaks divided by this.
const SHARE_OF_RUNS: usize = 4;
/// Each end gets at least this many outbreaks, unless the main score had fewer.
const FEWEST_RUNS: usize = 1000;

/// The plan's score if every outbreak has the transmissibility at one end of the range.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RangeEnd {
    /// The value of the transmission option at this end of the range, such as p or R₀.
    pub value: f64,
    /// The expected burden with no plan.
    pub burden_before: f64,
    /// The standard error of `burden_before`.
    pub before_stderr: f64,
    /// The expected burden with the plan.
    pub burden_after: f64,
    /// The burden that the plan averts.
    pub saved: f64,
    /// The standard error of `saved`, from paired outbreaks.
    pub saved_stderr: f64,
    /// The number of outbreaks behind these estimates.
    pub runs: usize,
}

impl RangeEnd {
    /// Scores the plan at the low end and the high end, if the scenario has a range. The main score
    /// had `runs` outbreaks.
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
            // The plan is scored as a rival of the empty plan, which skips scoring each of its
            // prefixes.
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

    /// Describes this end in a sentence. `name` says which end it is, and `show` formats a share.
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
