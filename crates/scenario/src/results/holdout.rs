//! A plan's score on the held-out part of a log.

use immunize::Score;
use serde::Serialize;
use serde_json::Value;

use super::caveats;
use super::comparison::{Comparison, share_of};
use super::major::MajorOutbreaks;
use super::schedule::number_or_text;
use crate::judging::question::Question;
use crate::text::{Noun, estimate, line, percent, to_margin};

/// The plan's score on the held-out contacts, which were not used to choose it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Holdout {
    /// The start of the held-out contacts, as a date or a number that `--since` would take.
    pub since: Value,
    /// The expected burden with no plan.
    pub burden_before: f64,
    /// The standard error of `burden_before`.
    pub before_stderr: f64,
    /// The expected burden with the plan.
    pub burden_after: f64,
    /// The standard error of `burden_after`.
    pub after_stderr: f64,
    /// The expected burden that the plan averts.
    pub saved: f64,
    /// The standard error of `saved`, from paired outbreaks.
    pub saved_stderr: f64,
    /// The number of simulated outbreaks behind these estimates.
    pub runs: usize,
    /// The results of the baselines, which were also chosen without the held-out contacts.
    pub comparison: Vec<Comparison>,
    /// About how many outbreaks dominate the held-out estimates, if very few do.
    pub rare_outbreaks: Option<usize>,
    /// The probability and size of major outbreaks, if sizes form two clusters.
    pub major_outbreaks: Option<MajorOutbreaks>,
    /// Whether the share averted can be compared with that of the earlier part. It cannot if one
    /// part's burden with no plan is at least 1.5 times the other's.
    pub is_comparable: bool,
    /// The start of the held-out contacts, in words.
    #[serde(skip)]
    pub(crate) start: String,
    /// The warnings that go with these results.
    #[serde(skip)]
    caveats: Vec<String>,
}

/// If the two parts' burdens differ by at least this ratio, their shares averted are not
/// comparable.
const UNLIKE: f64 = 1.5;

impl Holdout {
    /// Builds the result. `score` is on the held-out contacts, and `earlier` is on the contacts
    /// used to choose the plan, which has `doses` doses.
    pub(crate) fn new(
        question: &Question<'_>,
        score: &Score,
        earlier: &Score,
        doses: usize,
    ) -> Option<Self> {
        let later = question.later.as_ref()?;
        let (since, burdens) = (&*later.part.since, [score.burden_before, earlier.burden_before]);
        let [less, more] = [burdens[0].min(burdens[1]), burdens[0].max(burdens[1])];
        Some(Self {
            since: number_or_text(since),
            burden_before: score.burden_before,
            before_stderr: score.before_stderr,
            burden_after: score.burden_after,
            after_stderr: score.after_stderr,
            saved: score.saved,
            saved_stderr: score.saved_stderr,
            runs: score.runs,
            comparison: Comparison::all(&question.rivals, score),
            rare_outbreaks: score.rare_outbreaks,
            major_outbreaks: MajorOutbreaks::find(score, later.scenario.large()),
            is_comparable: more == 0.0 || more < UNLIKE * less,
            start: later.part.start.clone(),
            caveats: caveats::of(&later.scenario, Some(score), Some(doses)),
        })
    }

    pub(crate) fn share(&self) -> f64 {
        share_of(self.saved, self.burden_before)
    }

    /// Returns this score's warnings that are not `known` already, and a warning if it is not
    /// comparable with the `earlier` score.
    pub(super) fn caveats(&self, earlier: &Score, known: &[String]) -> Vec<String> {
        let unlike = (!self.is_comparable).then(|| {
            format!(
                "with no plan, the burden is {} on the held-out contacts and {} on the earlier ones. Those differ by half or more, so the two shares averted are not comparable, and a gap between them need not mean overfitting",
                to_margin(self.burden_before, self.before_stderr),
                to_margin(earlier.burden_before, earlier.before_stderr)
            )
        });
        let own = self.caveats.iter().filter(|caveat| !known.contains(caveat));
        unlike
            .into_iter()
            .chain(own.map(|caveat| format!("on the held-out contacts, {caveat}")))
            .collect()
    }

    /// Returns the first lines of a summary. `spent` says what the plan uses.
    pub(super) fn lines(&self, spent: &str, noun: &Noun) -> Vec<String> {
        let figures = format!(
            "{} averted, or {} of {}, with {spent}, on the contacts from {} on, which were not used to choose the plan",
            percent(self.share()),
            estimate(self.saved, self.saved_stderr),
            to_margin(self.burden_before, self.before_stderr),
            self.start
        );
        let mut lines = vec![line("Held out", figures)];
        lines.extend(Comparison::lines(&self.comparison, "", self.burden_before, None));
        lines.extend(
            self.major_outbreaks.map(|major| line("", major.in_words(true, noun, percent))),
        );
        lines.push(line(
            "Chosen on",
            "the earlier contacts. The results below are for those contacts, so they may overstate the plan.",
        ));
        lines
    }
}
