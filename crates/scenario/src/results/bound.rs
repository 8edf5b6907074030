use std::fmt;

use serde::Serialize;

use super::record::Record;
use super::spread::Spread;
use crate::build::scenario::Scenario;
use crate::error::{Error, Result};
use crate::text::line;

/// The paper factor: the paper's number, and no guarantee.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The reproduction numbers.
    #[serde(flatten)]
    pub spread: Spread,
    /// The share of the optimum that the paper claims for greedy.
    pub paper_factor: f64,
    /// How many nodes of highest effective degree are taken first.
    pub n_s: usize,
    /// The largest effective degree among the rest; null in JSON if infinite.
    pub lambda: f64,
    /// For households: Algorithm 2 over them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thresholded_factor: Option<f64>,
    /// For households: the size of the largest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub household_size: Option<usize>,
    /// Otherwise: the factor with a larger budget.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bicriteria_factor: Option<f64>,
    /// How many times larger.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bicriteria_budget_ratio: Option<f64>,
    /// What was inferred.
    pub notes: Vec<String>,
    /// What may have been misread, a sentence each, with the flag that settles it.
    pub doubts: Vec<String>,
    /// How it was made.
    #[serde(flatten)]
    pub record: Record,
    #[serde(skip)]
    source: &'static str,
    #[serde(skip)]
    households_first: usize,
}

impl Bound {
    pub(crate) fn new(scenario: &Scenario<'_>, k: usize, record: Record) -> Result<Self> {
        let claim = scenario.paper_factor(k)?;
        let claim = claim.ok_or_else(|| {
            Error::value("the paper gives no factor for --target links with --gamma, for --step, for --infectious-steps above 1, or for --infectious-period, --efficacy or --up-to")
        })?;
        let bicriteria = claim.thresholded.is_none().then(|| claim.factor.bicriteria(k));
        Ok(Self {
            spread: Spread::new(scenario),
            paper_factor: claim.factor.factor,
            n_s: claim.factor.n_s,
            lambda: claim.factor.lambda,
            thresholded_factor: claim.thresholded.map(|thresholded| thresholded.factor),
            household_size: claim.thresholded.map(|_| scenario.doses_per_pick()),
            bicriteria_factor: bicriteria.map(|bicriteria| bicriteria.factor),
            bicriteria_budget_ratio: bicriteria.map(|bicriteria| bicriteria.budget_ratio),
            notes: super::trimmed(&scenario.notes),
            doubts: scenario.doubts.clone(),
            record,
            source: claim.source,
            households_first: claim.thresholded.map_or(0, |thresholded| thresholded.n_s),
        })
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { paper_factor, source, n_s, lambda, households_first, .. } = self;
        let mut lines = vec![
            self.spread.line(),
            line(
                "Paper factor",
                format!("{paper_factor:.4}, by {source} with n_s = {n_s} and λ′ = {lambda:.4}"),
            ),
        ];
        lines.extend(self.thresholded_factor.map(|factor| {
            line(
                "Thresholded",
                format!("{factor:.4}, with the {households_first} highest households taken first"),
            )
        }));
        lines.extend(self.bicriteria_factor.zip(self.bicriteria_budget_ratio).map(
            |(factor, ratio)| {
                line("Bicriteria", format!("{factor:.4}, with {ratio:.3} times the budget"))
            },
        ));
        lines.push(line(
            "",
            "This is the paper's number, and no guarantee; `immunize` certifies a plan.",
        ));
        lines.extend(self.doubts.iter().map(|doubt| line("Doubt", doubt)));
        out.write_str(&lines.join("\n"))
    }
}
