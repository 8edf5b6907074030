//! The top of a report: two sentences, a few figures, and what to keep in mind.

use immunize::Method;

use super::run::Run;
use crate::Comparison;
use crate::results::comparison::{Verdict, share_of};
use crate::text::{counted, people, percent, rounded};

pub(super) struct Answer {
    pub sentences: [String; 2],
    /// Each figure, with what it is.
    pub figures: Vec<(String, String)>,
}

/// `62%`, with a decimal only near the ends.
pub(super) fn share(share: f64) -> String {
    match share {
        0.095..=0.985 => format!("{:.0}%", 100.0 * share),
        _ => percent(share).replace('-', "−"),
    }
}

pub(super) fn in_words(rival: &Comparison) -> String {
    match rival.method {
        Some(Method::Random) => "picking at random".into(),
        Some(Method::Degree) => "picking the best-connected".into(),
        Some(Method::Ring) => "picking the cases' contacts".into(),
        Some(Method::Best) => "this program's own choice".into(),
        Some(_) => format!("the method “{}”", rival.name),
        None => format!("the plan “{}”", rival.name),
    }
}

/// `a`, `a and b`, `a, b and c`.
fn listed(items: &[String], last_joint: &str) -> Option<String> {
    let (last, others) = items.split_last()?;
    Some(if others.is_empty() {
        last.clone()
    } else {
        format!("{}{last_joint}{last}", others.join(", "))
    })
}

/// `more than picking at random (20%), and less than …`.
fn standing(run: &Run<'_>, rivals: &[Comparison], burden: f64) -> Option<String> {
    let relations = [
        (Verdict::Ahead, "more than"),
        (Verdict::Same, "the same as"),
        (Verdict::Unclear, "too close to tell from"),
        (Verdict::Behind, "less than"),
    ];
    let clause = |(verdict, relation): (Verdict, &str)| {
        let named = |own: &Comparison| {
            let size = run
                .other_size(own)
                .filter(|_| own.method.is_none())
                .map(|size| format!(", with {size}"));
            format!(
                "{} ({}{})",
                in_words(own),
                share(share_of(own.saved, burden)),
                size.unwrap_or_default()
            )
        };
        let those = Vec::from_iter(rivals.iter().filter(|own| own.verdict() == verdict).map(named));
        Some(format!("{relation} {}", listed(&those, " or ")?))
    };
    listed(&Vec::from_iter(relations.into_iter().filter_map(clause)), ", but ")
}

impl Answer {
    pub(super) fn new(run: &Run<'_>) -> Self {
        let outcome = run.outcome;
        let means = match (outcome.cuts_links, outcome.brief.members.len()) {
            (true, _) => format!("keeping {} apart", counted(outcome.doses, "pair")),
            (_, 0) => format!("offering {}", counted(outcome.doses, "dose")),
            (_, groups) => format!(
                "offering {} to {}",
                counted(outcome.doses, "dose"),
                counted(groups, outcome.brief.pick_word)
            ),
        };
        let Some(score) = &outcome.score else {
            let unknown =
                "It was chosen but not tested, so this page cannot say how much it averts.";
            return Self {
                sentences: [format!("This plan consists of {means}."), unknown.into()],
                figures: Vec::new(),
            };
        };
        let [before, after] = [score.burden_before, score.burden_after];
        let [large_before, large_after] =
            [outcome.large_before, outcome.large_after].map(|chance| share(chance.unwrap_or(0.0)));
        let large = format!("an outbreak reaches {} or more", people(outcome.large));
        let counted_as = if outcome.counts_people { "infections" } else { "weighted infections" };
        if !outcome.brief.has_plan {
            let everyone = people(run.instance.graph.node_count());
            return Self {
                sentences: [
                    format!(
                        "With no plan, a simulated outbreak among these {everyone} has {} on average.",
                        run.burden(before)
                    ),
                    format!("The chance that {large} is {large_before}."),
                ],
                figures: Vec::new(),
            };
        }
        let averted = share_of(score.saved, before);
        let effect = match averted {
            ..0.0 => format!(
                "adds {} to {counted_as}: an average outbreak grows from {} to {}",
                share(-averted),
                rounded(before),
                rounded(after)
            ),
            0.0 => format!("averts nothing: an average outbreak still has {}", run.burden(before)),
            _ => format!(
                "averts {} of {counted_as}: an average outbreak falls from {} to {}",
                share(averted),
                rounded(before),
                rounded(after)
            ),
        };
        let second = match (run.holdout(), standing(run, &outcome.comparison, before)) {
            (Some(later), _) => {
                let beside = standing(run, &later.comparison, later.burden_before)
                    .map(|words| format!(", which is {words}"));
                format!(
                    "On later contacts, which played no part in choosing it, the plan averts {}{}.",
                    share(later.share()),
                    beside.unwrap_or_default()
                )
            }
            (None, Some(standing)) => format!("That is {standing}."),
            (None, None) => {
                format!("The chance that {large} goes from {large_before} to {large_after}.")
            }
        };
        let scope =
            if run.holdout().is_some() { ", on the contacts that chose the plan" } else { "" };
        let mut figures = vec![(share(averted), format!("of {counted_as} averted{scope}"))];
        figures.extend(run.holdout().map(|later| {
            (share(later.share()), "averted on the later contacts, which is the fairer test".into())
        }));
        let change =
            format!("{large_before} → {large_after}").replace("over ", ">").replace("under ", "<");
        figures.push((change, format!("the chance that {large}")));
        let cost = outcome
            .spent
            .filter(|_| outcome.has_cost_column)
            .map(|cost| format!(", at a cost of {cost}"));
        let given = match (outcome.doses, outcome.cuts_links) {
            (1, true) => "pair kept apart".into(),
            (1, false) => "dose".into(),
            _ => run.doses().to_lowercase(),
        };
        figures.push((rounded(outcome.doses as f64), given + &cost.unwrap_or_default()));
        Self { sentences: [format!("In simulated outbreaks, {means} {effect}."), second], figures }
    }
}

/// What stands beside the answer, besides the doubts.
pub(super) fn caveats(run: &Run<'_>) -> Vec<String> {
    let outcome = run.outcome;
    let on_log = outcome.assumes_same_contacts(run.instance).then(|| {
        let chose = if run.chosen.is_some() {
            " Those contacts also chose the plan, so on other days it will probably avert less."
        } else {
            ""
        };
        format!("These figures assume the same contacts again.{chose}")
    });
    on_log.into_iter().chain(outcome.caveats.iter().cloned()).collect()
}
