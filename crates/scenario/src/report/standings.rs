//! The plan beside its rivals, as bars.

use super::answer::{in_words, share};
use super::run::{Findings, Run};
use crate::Comparison;
use crate::results::comparison::{Verdict, share_of};
use crate::results::immunization::LOW_RATIO;
use crate::text::{capitalised, decimals_for, margin_of, rounded_up, to_margin};

pub(super) struct Standings {
    /// Above the bars.
    pub lead: String,
    /// The plan's first.
    pub bars: Vec<Bar>,
    /// Paragraphs under them.
    pub notes: Vec<String>,
}

pub(super) struct Bar {
    pub name: String,
    pub share: String,
    /// In percent of the room.
    pub length: String,
    pub remark: String,
}

/// `12.3 infections (± 0.4)`.
fn within(run: &Run<'_>, size: f64, stderr: f64) -> String {
    let margin = (stderr > 0.0).then(|| format!(" (± {})", margin_of(stderr)));
    run.burden(size, stderr) + &margin.unwrap_or_default()
}

fn bars(run: &Run<'_>, findings: &Findings<'_>) -> Vec<Bar> {
    let &Findings { before, saved, rivals, .. } = findings;
    let bar = |name: String, saved: f64, remark: String| {
        let averted = share_of(saved, before.mean);
        Bar {
            name,
            share: share(averted),
            length: format!("{:.1}", 100.0 * averted.max(0.0)),
            remark,
        }
    };
    let of_rival = |own: &Comparison| {
        let gap = within(run, own.lead.abs(), own.lead_stderr);
        let remark = match own.verdict() {
            Verdict::Ahead => format!("The plan is ahead by {gap}."),
            Verdict::Behind => format!("The plan is behind by {gap}."),
            Verdict::Same => "It does the same as the plan in every outbreak.".into(),
            Verdict::Unclear if own.rare_outbreaks.is_some() => {
                "Too few outbreaks tell the two apart to say which is ahead.".into()
            }
            Verdict::Unclear => "The difference is too small to tell from luck.".into(),
        };
        let size = run.other_size(own).map(|size| format!("It takes {size}. "));
        bar(capitalised(&in_words(own)), own.saved, size.unwrap_or_default() + &remark)
    };
    let own = format!(
        "It averts {} of {}.",
        within(run, saved.mean, saved.stderr),
        to_margin(before.mean, before.stderr)
    );
    [bar("This plan".into(), saved.mean, own)]
        .into_iter()
        .chain(rivals.iter().map(of_rival))
        .collect()
}

/// What is known of every other plan.
fn on_the_best(run: &Run<'_>) -> Option<String> {
    let (chosen, score) = (run.chosen?, run.outcome.score.as_ref()?);
    if score.is_sealed {
        return Some("No plan could do better, however large: this one already stops all that can be stopped.".into());
    }
    let Some((ratio, most)) = chosen.certified_ratio.zip(chosen.upper_bound) else {
        return Some("For this model, it cannot be worked out how far the plan is from the best possible one.".into());
    };
    // As many decimals as the plan's own saving is shown with, within reason.
    let whole_digits = most.max(1.0).log10() as usize + 1;
    let digits_of_bound = (whole_digits + decimals_for(score.saved_stderr)).clamp(3, 6);
    let weak = if ratio < LOW_RATIO {
        " That is only what can be proved: the plan may well be much closer."
    } else {
        ""
    };
    Some(format!(
        "Could another plan do better? With 95% confidence, no plan of {} averts more than {}, and this one achieves at least {:.0}% of the best possible.{weak}",
        chosen.bounded,
        run.burden(rounded_up(most, digits_of_bound), 0.0),
        (100.0 * ratio).floor()
    ))
}

impl Standings {
    pub(super) fn new(run: &Run<'_>) -> Option<Self> {
        let score = run.outcome.score.as_ref().filter(|_| run.outcome.brief.has_plan)?;
        // With no kept-back contacts, the answer at the top has said this.
        let major = run
            .holdout()
            .and(run.outcome.major_outbreaks)
            .map(|own| own.in_words(true, run.noun(), share));
        let lead = match (run.holdout(), run.outcome.comparison.len()) {
            (Some(_), _) => {
                "These are the earlier contacts, which chose the plan and so may flatter it. The rest of this page is about them."
            }
            (None, rivals) => on_bars(rivals),
        };
        Some(Self {
            lead: lead.into(),
            bars: bars(run, &Findings::of(run.outcome, score)),
            notes: major.into_iter().chain(on_the_best(run)).collect(),
        })
    }

    pub(super) fn kept_back(run: &Run<'_>) -> Option<Self> {
        let later = run.holdout()?;
        let [own, earlier] = [later.share(), run.outcome.share()?].map(share);
        let note = match later.is_comparable {
            true => {
                format!("The plan averts {own} there, against {earlier} on the earlier contacts.")
            }
            false => format!(
                "The plan averts {own} there and {earlier} on the earlier contacts, but those shares are not comparable: with no plan, outbreaks are larger by half or more in one part than in the other."
            ),
        };
        Some(Self {
            lead: format!(
                "A plan does best on the contacts that chose it. So those from {} on were kept back, and outbreaks were simulated on them alone. {}",
                later.start,
                on_bars(later.comparison.len())
            ),
            bars: bars(run, &Findings::kept_back(later)),
            notes: vec![note],
        })
    }
}

fn on_bars(rivals: usize) -> &'static str {
    match rivals {
        0 => "The bar is the share of infections averted. The plan was compared with nothing else.",
        _ => {
            "Each bar is the share of infections averted, in the very same simulated outbreaks. Margins are for 95% confidence."
        }
    }
}
