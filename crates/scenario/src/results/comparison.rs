//! The comparison of a plan with its rivals.

use immunize::{Method, Score};
use serde::{Serialize, Serializer};

use crate::judging::rivals::{Named, Rivals};
use crate::text::{Z_95, amount, estimate, line, percent, significant};

/// If a few rare outbreaks dominate a lead, it must reach this many standard errors to count. If
/// only those outbreaks distinguish the plans, that takes 16 of them, all in one plan's favour.
const Z_WHEN_RARE: f64 = 4.0;

/// The result of a baseline, on the same outbreaks that scored the plan.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The baseline's method, rule or file.
    pub name: String,
    /// The number of offers that the baseline makes to nodes, or of links that it cuts. For
    /// `random` this is a mean.
    #[serde(serialize_with = "whole_if_so")]
    pub doses: f64,
    /// The expected burden that the baseline averts.
    pub saved: f64,
    /// The standard error of `saved`.
    pub saved_stderr: f64,
    /// The burden that the plan averts, minus the burden that the baseline averts.
    pub lead: f64,
    /// The standard error of `lead`, from paired outbreaks.
    pub lead_stderr: f64,
    /// About how many outbreaks dominate the lead, if very few do. The lead's standard error may
    /// then be too small.
    pub rare_outbreaks: Option<usize>,
    #[serde(skip)]
    pub(crate) method: Option<Method>,
    /// The baseline's rule in words, if it is a rule on a node column.
    #[serde(skip)]
    pub(crate) rule: Option<String>,
}

pub(super) fn whole_if_so<S: Serializer>(count: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    match count.fract() {
        0.0 => serializer.serialize_u64(*count as u64),
        _ => serializer.serialize_f64(significant(*count, 8)),
    }
}

/// How the plan compares with a baseline, with 95% confidence.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Ahead,
    Behind,
    /// The two did the same in every outbreak.
    Same,
    Unclear,
}

pub(crate) fn share_of(saved: f64, burden: f64) -> f64 {
    if burden > 0.0 { saved / burden } else { 0.0 }
}

impl Comparison {
    pub(crate) fn all(rivals: &Rivals, score: &Score) -> Vec<Self> {
        rivals
            .names()
            .zip(&score.comparisons)
            .map(|(named, found)| Self::new(named, found))
            .collect()
    }

    /// Returns the result of the plan that was chosen with nobody included. If `score` has that
    /// plan, it comes after the `rivals`.
    pub(super) fn of_free_choice(rivals: &Rivals, score: &Score) -> Option<Self> {
        let named = Named { name: "free choice", method: None, rule: None };
        score.comparisons.get(rivals.names().count()).map(|found| Self::new(named, found))
    }

    fn new(Named { name, method, rule }: Named<'_>, found: &immunize::Comparison) -> Self {
        Self {
            name: name.into(),
            doses: found.doses,
            saved: found.saved,
            saved_stderr: found.saved_stderr,
            lead: found.lead,
            lead_stderr: found.lead_stderr,
            rare_outbreaks: found.rare_outbreaks,
            method,
            rule: rule.map(String::from),
        }
    }

    /// Describes what the included nodes cost, compared with this plan that includes nobody.
    /// `burden` is the burden with no plan. `show` formats a share, and `gap` formats a difference
    /// with its standard error.
    pub(crate) fn cost_of_including(
        &self,
        burden: f64,
        show: fn(f64) -> String,
        gap: impl Fn(f64, f64) -> String,
    ) -> String {
        let start = format!(
            "with no one included, the same method averts {}",
            show(share_of(self.saved, burden))
        );
        match self.verdict() {
            Verdict::Behind => {
                format!("{start}, so the included picks cost {}", gap(-self.lead, self.lead_stderr))
            }
            Verdict::Unclear => {
                format!("{start}, so any cost of the included picks is too small to measure")
            }
            Verdict::Ahead | Verdict::Same => {
                format!("{start}, so the included picks cost nothing")
            }
        }
    }

    pub(crate) fn verdict(&self) -> Verdict {
        let needed = if self.rare_outbreaks.is_some() { Z_WHEN_RARE } else { Z_95 };
        match self.lead {
            0.0 if self.lead_stderr == 0.0 => Verdict::Same,
            lead if lead.abs() <= needed * self.lead_stderr => Verdict::Unclear,
            ..0.0 => Verdict::Behind,
            _ => Verdict::Ahead,
        }
    }

    /// Returns the lines of a summary under `topic`. `burden` is the burden with no plan, and
    /// `doses` has the plan's number of doses and the word for one.
    pub(super) fn lines(
        all: &[Self],
        topic: &str,
        burden: f64,
        doses: Option<(usize, &str)>,
    ) -> Vec<String> {
        let in_words = |(at, own): (usize, &Self)| {
            let gap = |lead: f64| estimate(lead, own.lead_stderr);
            let verdict = match own.verdict() {
                Verdict::Ahead => format!("the plan is ahead by {}", gap(own.lead)),
                Verdict::Behind => format!("the plan is behind by {}", gap(-own.lead)),
                Verdict::Same => "the plan does the same in every outbreak".into(),
                Verdict::Unclear if own.rare_outbreaks.is_some() => format!(
                    "too few outbreaks tell it from the plan to say which is ahead; the plan's lead is {}",
                    gap(own.lead)
                ),
                Verdict::Unclear => format!(
                    "these outbreaks cannot tell it from the plan, whose lead is {}",
                    gap(own.lead)
                ),
            };
            let size = doses
                .filter(|doses| doses.0 as f64 != own.doses)
                .map(|(_, unit)| format!(" with {}", amount(own.doses, unit)));
            let share = percent(share_of(own.saved, burden));
            line(
                if at == 0 { topic } else { "" },
                format!("{} averts {share}{}; {verdict}", own.name, size.unwrap_or_default()),
            )
        };
        all.iter().enumerate().map(in_words).collect()
    }
}
