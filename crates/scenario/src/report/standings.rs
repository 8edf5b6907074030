//! The bar chart that compares the plan with its rivals.

use super::answer::{in_words, share};
use super::reported::{Findings, Reported};
use crate::Comparison;
use crate::results::comparison::{Verdict, share_of};
use crate::results::immunization::LOW_RATIO;
use crate::text::{capitalised, decimals_for, margin_of, rounded_up, to_margin};

pub(super) struct Standings {
    /// The text above the bars.
    pub lead: String,
    /// The bars, starting with the plan's.
    pub bars: Vec<Bar>,
    /// The paragraphs below the bars.
    pub notes: Vec<String>,
}

pub(super) struct Bar {
    pub name: String,
    pub share: String,
    /// The bar's length, as a percentage of the available width.
    pub length: String,
    pub remark: String,
}

/// Formats an estimate with its margin, such as `12.3 infections (± 0.4)`.
fn within(run: &Reported<'_>, size: f64, stderr: f64) -> String {
    let margin = (stderr > 0.0).then(|| format!(" (± {})", margin_of(stderr)));
    run.burden(size, stderr) + &margin.unwrap_or_default()
}

fn bars(run: &Reported<'_>, findings: &Findings<'_>) -> Vec<Bar> {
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
            Verdict::Unclear => "The difference is too small to tell from chance.".into(),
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

/// Describes the certificate, which says how much better any other plan could be.
fn on_the_best(run: &Reported<'_>) -> Option<String> {
    let (chosen, score) = (run.chosen?, run.outcome.score.as_ref()?);
    if score.is_sealed {
        return Some("No plan could do better, however large: this one already stops all that can be stopped.".into());
    }
    let Some((ratio, most)) = chosen.certified_ratio.zip(chosen.upper_bound) else {
        return Some("For this model, there is no way to tell how far the plan is from the best possible plan.".into());
    };
    // The bound gets about as many decimals as the plan's own saving is shown with.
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
    pub(super) fn new(run: &Reported<'_>) -> Option<Self> {
        let score = run.outcome.score.as_ref().filter(|_| run.outcome.brief.has_plan)?;
        // With no held-out contacts, the answer at the top has already described the major
        // outbreaks.
        let major = run
            .holdout()
            .and(run.outcome.major_outbreaks)
            .map(|own| own.in_words(true, run.noun(), share));
        let lead = match (run.holdout(), run.outcome.comparison.len()) {
            (Some(_), _) => {
                "The plan was chosen on these earlier contacts, so it may look better here than it will be. The rest of this page is about the earlier contacts."
            }
            (None, rivals) => on_bars(rivals),
        };
        Some(Self {
            lead: lead.into(),
            bars: bars(run, &Findings::of(run.outcome, score)),
            notes: major.into_iter().chain(on_the_best(run)).collect(),
        })
    }

    pub(super) fn held_out(run: &Reported<'_>) -> Option<Self> {
        let later = run.holdout()?;
        let [own, earlier] = [later.share(), run.outcome.share()?].map(share);
        let note = match later.is_comparable {
            true => {
                format!(
                    "The plan averts {own} on the later contacts, against {earlier} on the earlier contacts."
                )
            }
            false => format!(
                "The plan averts {own} on the later contacts and {earlier} on the earlier contacts, but those shares are not comparable: with no plan, outbreaks are larger by half or more in one part than in the other."
            ),
        };
        Some(Self {
            lead: format!(
                "A plan does best on the contacts used to choose it. So the contacts from {} on were set aside as a test, and outbreaks were simulated on them alone. {}",
                later.start,
                on_bars(later.comparison.len())
            ),
            bars: bars(run, &Findings::held_out(later)),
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
