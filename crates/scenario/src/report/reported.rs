//! The parts of a result that `evaluate` and `immunize` both pass to the report.

use immunize::Score;

use crate::text::{Noun, amount, rounded, to_margin, with_noun};
use crate::{
    Chart, Comparison, Evaluation, Holdout, Immunization, Instance, MajorOutbreaks, Outcome,
    Record, Remarks, Table,
};

pub(super) struct Reported<'a> {
    pub instance: &'a Instance,
    pub outcome: &'a Outcome,
    pub plan: &'a Table,
    /// The result of `immunize`, if this run chose the plan.
    pub chosen: Option<&'a Immunization>,
    pub charts: Vec<Chart>,
    pub doubts: &'a [String],
    pub remarks: &'a Remarks,
    pub record: &'a Record,
}

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub mean: f64,
    pub stderr: f64,
}

/// A plan's score on one set of contacts.
pub(super) struct Findings<'a> {
    pub before: Estimate,
    pub after: Estimate,
    pub saved: Estimate,
    pub rivals: &'a [Comparison],
    pub major: Option<MajorOutbreaks>,
}

impl<'a> Findings<'a> {
    pub(super) fn of(outcome: &'a Outcome, score: &Score) -> Self {
        Self {
            before: Estimate { mean: score.burden_before, stderr: score.before_stderr },
            after: Estimate { mean: score.burden_after, stderr: score.after_stderr },
            saved: Estimate { mean: score.saved, stderr: score.saved_stderr },
            rivals: &outcome.comparison,
            major: outcome.major_outbreaks,
        }
    }

    pub(super) fn held_out(later: &'a Holdout) -> Self {
        Self {
            before: Estimate { mean: later.burden_before, stderr: later.before_stderr },
            after: Estimate { mean: later.burden_after, stderr: later.after_stderr },
            saved: Estimate { mean: later.saved, stderr: later.saved_stderr },
            rivals: &later.comparison,
            major: later.major_outbreaks,
        }
    }
}

impl<'a> Reported<'a> {
    pub(super) fn of_evaluation(result: &'a Evaluation, instance: &'a Instance) -> Self {
        let Evaluation { outcome, plan, doubts, remarks, record, .. } = result;
        let charts = result.charts(instance);
        Self { instance, outcome, plan, chosen: None, charts, doubts, remarks, record }
    }

    pub(super) fn of_immunization(result: &'a Immunization, instance: &'a Instance) -> Self {
        let Immunization { outcome, plan, doubts, remarks, record, .. } = result;
        let charts = result.charts(instance);
        Self { instance, outcome, plan, chosen: Some(result), charts, doubts, remarks, record }
    }

    pub(super) fn holdout(&self) -> Option<&'a Holdout> {
        self.chosen?.holdout.as_ref()
    }

    pub(super) fn noun(&self) -> &'a Noun {
        &self.outcome.brief.noun
    }

    pub(super) fn title(&self) -> String {
        let what = match (self.outcome.brief.has_plan, self.outcome.cuts_links) {
            (false, _) => "Outbreaks with no plan".into(),
            (_, true) => format!("A plan to keep {} apart", self.noun().many),
            _ => "A vaccination plan".into(),
        };
        let path = self.record.options.get("network").and_then(|name| name.as_str());
        let file = path.and_then(|path| std::path::Path::new(path).file_name());
        file.map_or(what.clone(), |file| format!("{what}, from {}", file.display()))
    }

    /// Formats a burden, such as `12.3 infections`, rounded to its margin of error.
    pub(super) fn burden(&self, size: f64, stderr: f64) -> String {
        let noun = if self.outcome.counts_people { "infection" } else { "weighted infection" };
        with_noun(&to_margin(size, stderr), noun)
    }

    /// Returns the heading of a column of savings.
    pub(super) fn averted(&self) -> &'static str {
        if self.outcome.counts_people {
            "Infections averted"
        } else {
            "Weighted infections averted"
        }
    }

    pub(super) fn doses(&self) -> &'static str {
        if self.outcome.cuts_links { "Pairs kept apart" } else { "Doses" }
    }

    /// Describes the size of `rival`, unless it is the same as the plan's.
    pub(super) fn other_size(&self, rival: &Comparison) -> Option<String> {
        // A baseline method gets the plan's budget, although some of the links that it cuts may not
        // occur on later days.
        let is_same = rival.doses == self.outcome.doses as f64
            || (self.outcome.cuts_links && rival.method.is_some());
        (!is_same).then(|| amount(rival.doses, self.outcome.dose_word()))
    }

    pub(super) fn method(&self) -> Option<String> {
        let runs = rounded(self.outcome.runs? as f64);
        let fresh =
            if self.chosen.is_some() { ", none of which was used to choose the plan" } else { "" };
        Some(format!(
            "The results are averages over {runs} simulated outbreaks{fresh}. Their margins of error allow for chance in the simulation, but not for any error in these assumptions."
        ))
    }
}
