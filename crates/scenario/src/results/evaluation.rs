//! The result of the command `evaluate`.

use serde::Serialize;

use super::outcome::Outcome;
use super::record::Record;
use super::remarks::{Remarks, explained, texts};
use super::spread::Spread;
use crate::Table;
use crate::setup::scenario::Scenario;

/// The result of `evaluate`, which is the score of a given plan, or of the outbreak with no plan.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The reproduction numbers of the model on this network.
    #[serde(flatten)]
    pub spread: Spread,
    /// The ids of the known cases.
    pub infected: Vec<String>,
    /// The estimated burdens and the saving.
    #[serde(flatten)]
    pub outcome: Outcome,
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
    /// The plan, as a table with one row for each pick.
    #[serde(skip)]
    pub plan: Table,
    #[serde(skip)]
    pub(crate) remarks: Remarks,
}

impl Evaluation {
    pub(crate) fn new(scenario: &Scenario<'_>, outcome: Outcome) -> Self {
        let remarks = Remarks::new(&scenario.notes, &outcome.cautions(scenario), &scenario.doubts);
        Self {
            spread: Spread::new(scenario),
            infected: scenario.infected_ids(),
            plan: outcome.plan_in(scenario),
            outcome,
            notes: remarks.listed(),
            record: Record::new(scenario),
            cautions: texts(&remarks.cautions),
            doubts: texts(&remarks.doubts),
            remarks,
        }
    }

    fn lines(&self) -> Vec<String> {
        let mut lines = self.outcome.answer(None);
        lines.extend(self.outcome.subtotals());
        lines.extend([self.outcome.start(&self.infected), self.spread.line()]);
        lines.extend(self.outcome.method());
        lines.extend(self.remarks.lines());
        lines
    }
}

explained!(Evaluation);
