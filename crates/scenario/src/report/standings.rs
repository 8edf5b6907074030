//! The plan beside its rivals, as bars.

use super::answer::{in_words, share};
use super::run::Run;
use crate::Comparison;
use crate::results::comparison::{Verdict, share_of};
use crate::results::immunization::LOW_RATIO;
use crate::text::{Z_95, capitalised, rounded, significant};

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
    let margin = (stderr > 0.0).then(|| format!(" (± {})", significant(Z_95 * stderr, 1)));
    run.burden(size) + &margin.unwrap_or_default()
}

/// `saved` is the plan's, with its standard error.
fn bars(run: &Run<'_>, burden: f64, [saved, stderr]: [f64; 2], rivals: &[Comparison]) -> Vec<Bar> {
    let bar = |name: String, saved: f64, remark: String| {
        let averted = share_of(saved, burden);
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
            Verdict::Unclear => "The difference is too small to tell from luck.".into(),
        };
        let size = run.other_size(own).map(|size| format!("It takes {size}. "));
        bar(capitalised(&in_words(own)), own.saved, size.unwrap_or_default() + &remark)
    };
    let own = format!("It averts {} of {}.", within(run, saved, stderr), rounded(burden));
    [bar("This plan".into(), saved, own)].into_iter().chain(rivals.iter().map(of_rival)).collect()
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
    let weak = if ratio < LOW_RATIO {
        " That is only what can be proved: the plan may well be much closer."
    } else {
        ""
    };
    Some(format!(
        "Could another plan do better? With 95% confidence, no plan of {} averts more than {}, and this one achieves at least {:.0}% of the best possible.{weak}",
        chosen.bounded,
        run.burden(most),
        (100.0 * ratio).floor()
    ))
}

impl Standings {
    pub(super) fn new(run: &Run<'_>) -> Option<Self> {
        let (score, rivals) = (
            run.outcome.score.as_ref().filter(|_| run.outcome.brief.has_plan)?,
            &run.outcome.comparison,
        );
        let lead = match rivals.len() {
            0 => {
                "The bar is the share of infections averted. The plan was compared with nothing else."
            }
            _ => {
                "Each bar is the share of infections averted, in the very same simulated outbreaks. Margins are for 95% confidence."
            }
        };
        Some(Self {
            lead: lead.into(),
            bars: bars(run, score.burden_before, [score.saved, score.saved_stderr], rivals),
            notes: Vec::from_iter(on_the_best(run)),
        })
    }

    pub(super) fn kept_back(run: &Run<'_>) -> Option<Self> {
        let later = run.holdout()?;
        Some(Self {
            lead: format!(
                "A plan does best on the contacts that chose it. So those from {} on were kept back, and outbreaks were simulated again on them alone.",
                later.start()
            ),
            bars: bars(
                run,
                later.burden_before,
                [later.saved, later.saved_stderr],
                &later.comparison,
            ),
            notes: vec![format!(
                "The plan averts {} there, against {} on the earlier contacts. The two stretches may differ in length and in how much people met, so compare shares and not counts.",
                share(later.share()),
                share(run.outcome.share()?)
            )],
        })
    }
}
