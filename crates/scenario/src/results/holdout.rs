//! A plan's score on the part of a log that did not choose it.

use immunize::Score;
use serde::Serialize;
use serde_json::Value;

use super::caveats;
use super::comparison::{Comparison, share_of};
use super::major::MajorOutbreaks;
use super::schedule::number_or_text;
use crate::judging::question::Question;
use crate::text::{Noun, estimate, line, percent, to_margin};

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
    /// If a few rare outbreaks carry these figures, about how many.
    pub rare_outbreaks: Option<usize>,
    /// The outbreaks that take off, if sizes fall in two clusters.
    pub major_outbreaks: Option<MajorOutbreaks>,
    /// Whether the share averted can be set beside that of the earlier part. It cannot if one part's
    /// burden with no plan is larger than the other's by half or more.
    pub is_comparable: bool,
    /// Where they start, in words.
    #[serde(skip)]
    pub(crate) start: String,
    /// What should stand beside these figures.
    #[serde(skip)]
    caveats: Vec<String>,
}

/// From this ratio of the parts' burdens on, their shares averted are not comparable.
const UNLIKE: f64 = 1.5;

impl Holdout {
    /// `score` is on the contacts that were kept back, and `earlier` is on those that chose the plan of `doses`.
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

    /// Its own caveats, less those that the `earlier` outcome has too, and one if the two are not comparable.
    pub(super) fn caveats(&self, earlier: &Score, known: &[String]) -> Vec<String> {
        let unlike = (!self.is_comparable).then(|| {
            format!(
                "with no plan, the burden is {} on the kept-back contacts and {} on the earlier ones. Those differ by half or more, so the two shares averted are not comparable, and a gap between them need not mean overfitting",
                to_margin(self.burden_before, self.before_stderr),
                to_margin(earlier.burden_before, earlier.before_stderr)
            )
        });
        let own = self.caveats.iter().filter(|caveat| !known.contains(caveat));
        unlike
            .into_iter()
            .chain(own.map(|caveat| format!("on the kept-back contacts, {caveat}")))
            .collect()
    }

    /// The first lines of a summary. `spent` says what the plan uses.
    pub(super) fn lines(&self, spent: &str, noun: &Noun) -> Vec<String> {
        let figures = format!(
            "{} averted, or {} of {}, with {spent}, on the contacts from {} on, which did not choose the plan",
            percent(self.share()),
            estimate(self.saved, self.saved_stderr),
            to_margin(self.burden_before, self.before_stderr),
            self.start
        );
        let mut lines = vec![line("Kept back", figures)];
        lines.extend(Comparison::lines(&self.comparison, "", self.burden_before, None));
        lines.extend(
            self.major_outbreaks.map(|major| line("", major.in_words(true, noun, percent))),
        );
        lines.push(line(
            "Chosen on",
            "the earlier contacts, which may flatter the plan. The figures below are for those.",
        ));
        lines
    }
}
