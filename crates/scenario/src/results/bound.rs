//! The result of the command `bound`.

use serde::Serialize;

use super::record::Record;
use super::remarks::{Remarks, explained, texts};
use super::spread::Spread;
use crate::error::{Error, Result};
use crate::results::paper_factor::Claim;
use crate::results::proved_factor::Proved;
use crate::setup::scenario::Scenario;
use crate::text::line;

/// The result of `bound`. It has the paper factor, which is not a guarantee, and the proved factor.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The reproduction numbers of the model on this network.
    #[serde(flatten)]
    pub spread: Spread,
    /// The share of the optimum that the paper claims. If `n_s` is above 0, that claim is for the
    /// method `lambda-first`, and not for plain greedy.
    pub paper_factor: f64,
    /// The share of the optimum that the paper claims for plain greedy, by Theorem 3.6 or 4.1 at
    /// the largest effective degree.
    pub theorem_factor: f64,
    /// The share of the optimum that is proved for exact greedy.
    #[serde(flatten)]
    pub proved: Proved,
    /// The number of nodes of highest effective degree that Algorithm 2 vaccinates first.
    pub n_s: usize,
    /// The largest effective degree among the remaining nodes. In JSON it is null if it is
    /// infinite.
    pub lambda: f64,
    /// The factor of Algorithm 2 applied to households, if households are chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thresholded_factor: Option<f64>,
    /// The number of nodes in the largest household, if households are chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub household_size: Option<usize>,
    /// The share of the optimum that the paper claims with a larger budget. It is `None` if
    /// households are chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bicriteria_factor: Option<f64>,
    /// How many times larger the budget is for `bicriteria_factor`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bicriteria_budget_ratio: Option<f64>,
    /// The notes on what was inferred from the input, followed by the cautions.
    pub notes: Vec<String>,
    /// The doubts about how the input was read. Each is a sentence that names the flags which
    /// settle it.
    pub doubts: Vec<String>,
    /// The command, version and options that made this result.
    #[serde(flatten)]
    pub record: Record,
    /// The warnings about this result that the user should not miss.
    #[serde(skip)]
    pub cautions: Vec<String>,
    #[serde(skip)]
    claim: Claim,
    #[serde(skip)]
    pub(crate) remarks: Remarks,
}

impl Bound {
    pub(crate) fn new(scenario: &Scenario<'_>, k: usize, proved: Proved) -> Result<Self> {
        let claim = scenario.paper_factor(k)?;
        let claim = claim.ok_or_else(|| {
            Error::value("the paper gives no factor for ⟦--target links⟧ with ⟦--gamma⟧, for ⟦--step⟧, for ⟦--infectious-steps⟧ above 1, or for ⟦--infectious-period⟧, ⟦--efficacy⟧ or ⟦--up-to⟧")
        })?;
        let bicriteria = claim.thresholded.is_none().then(|| claim.factor.bicriteria(k));
        let remarks = Remarks::new(&scenario.notes, &scenario.cautions, &scenario.doubts);
        Ok(Self {
            spread: Spread::new(scenario),
            paper_factor: claim.factor.factor,
            theorem_factor: claim.theorem,
            proved,
            n_s: claim.factor.n_s,
            lambda: claim.factor.lambda,
            thresholded_factor: claim.thresholded.map(|thresholded| thresholded.factor),
            household_size: claim.thresholded.map(|_| scenario.doses_per_pick()),
            bicriteria_factor: bicriteria.map(|bicriteria| bicriteria.factor),
            bicriteria_budget_ratio: bicriteria.map(|bicriteria| bicriteria.budget_ratio),
            notes: remarks.listed(),
            cautions: texts(&remarks.cautions),
            doubts: texts(&remarks.doubts),
            remarks,
            record: Record::new(scenario),
            claim,
        })
    }

    fn lines(&self) -> Vec<String> {
        let Self { paper_factor, n_s, lambda, claim, .. } = self;
        let (source, households_first) =
            (claim.source.name(), claim.thresholded.map_or(0, |own| own.n_s));
        let mut lines = vec![
            self.spread.line(),
            line(
                "Paper factor",
                format!("{paper_factor:.4}, by {source} with n_s = {n_s} and λ′ = {lambda:.4}"),
            ),
            line("", format!("That is {}.", claim.scope())),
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
        lines
            .push(line("", "The paper's numbers are not guarantees; `immunize` certifies a plan."));
        lines.push(self.proved.line());
        lines.extend(self.remarks.lines());
        lines
    }
}

explained!(Bound);
