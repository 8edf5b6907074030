use std::fmt;

use immunize::Score;
use serde::Serialize;

use crate::build::scenario::Scenario;
use crate::text::{abridged, count, estimate, line};
use crate::{Instance, Table};

/// How fast the infection spreads.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The paper's R₀: the mean number of successful tries from a random node.
    pub r0: f64,
    /// The same among the nodes that are not already immune.
    pub r_eff: f64,
    #[serde(skip)]
    has_immunity: bool,
}

impl Spread {
    pub(crate) fn new(scenario: &Scenario<'_>) -> Self {
        let (r0, r_eff) = scenario.reproduction_numbers();
        Self { r0, r_eff: r_eff.unwrap_or(r0), has_immunity: r_eff.is_some() }
    }

    pub(crate) fn line(&self) -> String {
        let immunity = self
            .has_immunity
            .then(|| format!(", and R_eff = {:.3} with prior immunity", self.r_eff));
        line("Spread", format!("R₀ = {:.3}{}", self.r0, immunity.unwrap_or_default()))
    }
}

/// A plan's score on fresh outbreaks. Every figure is `None` if it was not scored.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The expected utility of the infected with no plan.
    pub burden_before: Option<f64>,
    /// Its standard error.
    pub before_stderr: Option<f64>,
    /// The same with the plan.
    pub burden_after: Option<f64>,
    /// Its standard error.
    pub after_stderr: Option<f64>,
    /// The difference.
    pub saved: Option<f64>,
    /// Its standard error, from paired runs.
    pub saved_stderr: Option<f64>,
    /// The number of outbreaks behind these figures.
    pub runs: Option<usize>,
    #[serde(skip)]
    pub(crate) score: Option<Score>,
}

impl Outcome {
    pub(crate) fn new(score: Score) -> Self {
        Self {
            burden_before: Some(score.burden_before),
            before_stderr: Some(score.before_stderr),
            burden_after: Some(score.burden_after),
            after_stderr: Some(score.after_stderr),
            saved: Some(score.saved),
            saved_stderr: Some(score.saved_stderr),
            runs: Some(score.runs),
            score: Some(score),
        }
    }

    /// `(saved, standard error)` for the plan's first 0, 1, … picks.
    pub fn saved_by_budget(&self) -> Option<&[(f64, f64)]> {
        self.score.as_ref().map(|score| &score.saved_by_budget[..])
    }

    /// The tables behind the figures, by name, each made when it is reached. `risk` has each
    /// node's chance of infection without the plan and with it. `instance` is the one scored.
    pub fn tables(&self, instance: &Instance) -> impl Iterator<Item = (&'static str, Table)> {
        self.score.iter().map(|score| {
            let mut table = instance.node_table();
            table.push_measured("risk_before", score.risk_before.iter().copied());
            table.push_measured("risk_after", score.risk_after.iter().copied());
            ("risk", table)
        })
    }

    pub(crate) fn lines(&self, has_plan: bool) -> Vec<String> {
        let Some(score) = &self.score else { return Vec::new() };
        let method = format!("(mean ± standard error over {} fresh outbreaks)", count(score.runs));
        let before = estimate(score.burden_before, score.before_stderr);
        if !has_plan {
            return vec![line("Burden", format!("{before} {method}"))];
        }
        vec![
            line(
                "Burden",
                format!(
                    "{before} without the plan, {} with it",
                    estimate(score.burden_after, score.after_stderr)
                ),
            ),
            line("Saved", format!("{} {method}", estimate(score.saved, score.saved_stderr))),
        ]
    }
}

/// A given plan's score, or the outbreak's with none.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The reproduction numbers.
    #[serde(flatten)]
    pub spread: Spread,
    /// The ids of the known cases.
    pub infected: Vec<String>,
    /// The score.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// What was inferred.
    pub notes: Vec<String>,
    #[serde(skip)]
    has_plan: bool,
}

impl Evaluation {
    pub(crate) fn new(scenario: &Scenario<'_>, score: Score, has_plan: bool) -> Self {
        Self {
            spread: Spread::new(scenario),
            infected: scenario.infected_ids(),
            outcome: Outcome::new(score),
            notes: super::trimmed(&scenario.notes),
            has_plan,
        }
    }
}

impl fmt::Display for Evaluation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![self.spread.line(), line("Infected", abridged(&self.infected))];
        lines.extend(self.outcome.lines(self.has_plan));
        out.write_str(&lines.join("\n"))
    }
}
