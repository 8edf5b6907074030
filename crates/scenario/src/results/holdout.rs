//! A plan's score on the part of a log that did not choose it.

use immunize::Score;
use serde::Serialize;
use serde_json::Value;

use super::comparison::{Comparison, share_of};
use crate::build::rivals::Rivals;
use crate::table::text_of;
use crate::text::{estimate, line, percent, rounded};

/// What the plan does on the contacts that were kept back.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Holdout {
    /// Where they start, as `--since` takes it: a date, or a number.
    pub since: Value,
    /// The expected burden with no plan.
    pub burden_before: f64,
    /// Its standard error.
    pub before_stderr: f64,
    /// The same with the plan.
    pub burden_after: f64,
    /// Its standard error.
    pub after_stderr: f64,
    /// The difference.
    pub saved: f64,
    /// Its standard error, from paired runs.
    pub saved_stderr: f64,
    /// The number of outbreaks behind these figures.
    pub runs: usize,
    /// The rivals, which did not see these contacts either.
    pub comparison: Vec<Comparison>,
}

impl Holdout {
    pub(crate) fn new(since: &str, score: &Score, rivals: &Rivals) -> Self {
        // A number with more digits than JSON keeps stays text.
        let number =
            since.parse::<serde_json::Number>().ok().filter(|number| number.to_string() == since);
        Self {
            since: number.map_or(since.into(), Value::Number),
            burden_before: score.burden_before,
            before_stderr: score.before_stderr,
            burden_after: score.burden_after,
            after_stderr: score.after_stderr,
            saved: score.saved,
            saved_stderr: score.saved_stderr,
            runs: score.runs,
            comparison: Comparison::all(rivals, score),
        }
    }

    pub(crate) fn share(&self) -> f64 {
        share_of(self.saved, self.burden_before)
    }

    pub(crate) fn start(&self) -> String {
        text_of(&self.since).replace('T', " ")
    }

    pub(super) fn line(&self) -> String {
        let (saved, burden) =
            (estimate(self.saved, self.saved_stderr), rounded(self.burden_before));
        line(
            "Kept back",
            format!(
                "{}, or {saved} of {burden}, on the contacts from {} on, which did not choose the plan",
                percent(self.share()),
                self.start()
            ),
        )
    }
}
