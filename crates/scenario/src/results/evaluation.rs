use serde::Serialize;

use super::outcome::Outcome;
use super::record::Record;
use super::remarks::{Remarks, explained, texts};
use super::spread::Spread;
use crate::Table;
use crate::setup::scenario::Scenario;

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
    /// What was inferred, and then the cautions.
    pub notes: Vec<String>,
    /// What may have been misread, a sentence each, with the flag that settles it.
    pub doubts: Vec<String>,
    /// How it was made.
    #[serde(flatten)]
    pub record: Record,
    /// What the user should not miss.
    #[serde(skip)]
    pub cautions: Vec<String>,
    /// A row for each pick.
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
