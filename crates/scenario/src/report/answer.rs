//! The top of a report: the result in a few sentences, its key numbers, and its limits.

use immunize::{Basis, Method};

use super::reported::{Findings, Reported};
use crate::Comparison;
use crate::results::comparison::{Verdict, share_of};
use crate::text::{counted, percent, rounded, sentence, to_margin};

/// The report says that other lists would do about as well only if the plan has at least this many
/// picks.
const MANY_PICKS: usize = 2;

pub(super) struct Answer {
    pub sentences: Vec<String>,
    /// Each key number, with its meaning.
    pub figures: Vec<(String, String)>,
}

/// Formats a share as a percentage such as `62%`, with a decimal only near 0% or 100%.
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
        Some(Method::WeightedDegree) => "picking those with the most contact".into(),
        Some(Method::Ring) => "picking the cases' contacts".into(),
        Some(Method::Best) => "this program's own choice".into(),
        Some(_) => format!("the method “{}”", rival.name),
        None => rival.rule.clone().unwrap_or_else(|| format!("the plan “{}”", rival.name)),
    }
}

/// Joins `items` as in `a`, `a and b`, or `a, b and c`.
fn listed(items: &[String], last_joint: &str) -> Option<String> {
    let (last, others) = items.split_last()?;
    Some(if others.is_empty() {
        last.clone()
    } else {
        format!("{}{last_joint}{last}", others.join(", "))
    })
}

/// Compares the plan with its rivals in words, such as `more than picking at random (20%), and less
/// than …`.
fn standing(run: &Reported<'_>, rivals: &[Comparison], burden: f64) -> Option<String> {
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
                .filter(|_| own.method.is_none() && own.rule.is_none())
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

impl Findings<'_> {
    /// Describes the plan's effect, such as `averts 44% of infections: their average number falls
    /// from 42.6 to 23.9`.
    fn effect(&self, counted_as: &str) -> String {
        let [before, after] = [self.before, self.after].map(|own| to_margin(own.mean, own.stderr));
        match share_of(self.saved.mean, self.before.mean) {
            averted @ ..0.0 => format!(
                "adds {} to {counted_as}: their average number grows from {before} to {after}",
                share(-averted)
            ),
            0.0 => format!("averts nothing: the average number of {counted_as} stays at {before}"),
            averted => format!(
                "averts {} of {counted_as}: their average number falls from {before} to {after}",
                share(averted)
            ),
        }
    }
}

impl Answer {
    pub(super) fn new(run: &Reported<'_>) -> Self {
        let (outcome, noun) = (run.outcome, run.noun());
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
                sentences: vec![format!("This plan consists of {means}."), unknown.into()],
                figures: Vec::new(),
            };
        };
        let [large_before, large_after] =
            [outcome.large_before, outcome.large_after].map(|chance| share(chance.unwrap_or(0.0)));
        let large = format!("an outbreak reaches {} or more", noun.counted(outcome.large));
        let counted_as = if outcome.counts_people { "infections" } else { "weighted infections" };
        if !outcome.brief.has_plan {
            let mean = format!(
                "With no plan, simulated outbreaks among these {} have {} on average.",
                noun.counted(run.instance.graph.node_count()),
                run.burden(score.burden_before, score.before_stderr)
            );
            let sizes = match outcome.major_outbreaks {
                Some(major) => major.in_words(false, noun, share),
                None => format!("The chance that {large} is {large_before}."),
            };
            let new = outcome.new_before.map(|new| {
                format!("Of those, {} are new from today.", to_margin(new, score.before_stderr))
            });
            return Self {
                sentences: [mean].into_iter().chain(new).chain([sizes]).collect(),
                figures: Vec::new(),
            };
        }

        // The held-out contacts are the fairer test, so the answer is about them if there are any.
        let (lead, averted) = (
            run.holdout().map_or(Findings::of(outcome, score), Findings::held_out),
            share_of(score.saved, score.burden_before),
        );
        let place = match run.holdout() {
            Some(_) => {
                "In simulated outbreaks on later contacts, which played no part in choosing the plan"
            }
            None => "In simulated outbreaks",
        };
        let mut sentences = vec![format!("{place}, {means} {}.", lead.effect(counted_as))];
        let standing = standing(run, lead.rivals, lead.before.mean);
        sentences.extend(standing.map(|standing| format!("That share is {standing}.")));
        let new = outcome.new_before.zip(outcome.new_after).filter(|_| run.holdout().is_none());
        let new = new.map(|(before, after)| {
            (before, [to_margin(before, score.before_stderr), to_margin(after, score.after_stderr)])
        });
        sentences.extend(new.iter().map(|(all, [before, after])| {
            format!("New {counted_as} from today go from {before} to {after}, so the plan averts {} of those.", share(share_of(score.saved, *all)))
        }));
        sentences.extend(lead.major.map(|major| major.in_words(true, noun, share)));
        let mut figures = vec![(share(averted), format!("of {counted_as} averted"))];
        if let Some(later) = run.holdout() {
            let unlike = if later.is_comparable {
                ""
            } else {
                ", but outbreaks there are too different in size to compare the two shares"
            };
            sentences.push(format!(
                "On the earlier contacts, which were used to choose it, the plan averts {}{unlike}.",
                share(averted)
            ));
            figures = vec![
                (
                    share(later.share()),
                    format!(
                        "of {counted_as} averted on the later contacts, which is the fairer test"
                    ),
                ),
                (share(averted), "averted on the contacts used to choose the plan".into()),
            ];
        } else if sentences.len() == 1 {
            sentences.push(format!(
                "The chance that {large} goes from {large_before} to {large_after}."
            ));
        }
        figures.extend(new.map(|(_, [before, after])| {
            (format!("{before} → {after}"), format!("new {counted_as} from today"))
        }));
        let scope =
            if run.holdout().is_some() { ", on the contacts used to choose the plan" } else { "" };
        let change =
            format!("{large_before} → {large_after}").replace("over ", ">").replace("under ", "<");
        // An outbreak that is under way may be large already.
        if outcome.so_far.is_empty() || outcome.large_after != Some(1.0) {
            figures.push((change, format!("the chance that {large}{scope}")));
        }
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
        Self { sentences, figures }
    }
}

/// Returns the paragraphs that open the report of an outbreak that is under way, or of a rollout.
pub(super) fn situation(run: &Reported<'_>) -> Vec<String> {
    let paragraph =
        |parts: &Vec<String>| Vec::from_iter(parts.iter().map(|part| sentence(part))).join(" ");
    [&run.outcome.so_far, &run.outcome.rollout]
        .into_iter()
        .filter(|parts| !parts.is_empty())
        .map(paragraph)
        .collect()
}

/// Returns the paragraphs that a reader should see before the names in a chosen plan.
pub(super) fn on_the_names(run: &Reported<'_>) -> Vec<String> {
    let Some((chosen, score)) = run.chosen.zip(run.outcome.score.as_ref()) else {
        return Vec::new();
    };
    let is_searched = matches!(chosen.basis, Basis::Samples | Basis::MessagePassing);
    let is_one_of_many =
        is_searched && !score.is_sealed && run.outcome.brief.picks.len() >= MANY_PICKS;
    let others = is_one_of_many.then(|| "This is one good list and not the only one: other lists of names would probably do about as well.".into());
    let gap = |size, stderr| run.burden(size, stderr);
    let included = run
        .outcome
        .free_choice
        .as_ref()
        .map(|free| sentence(&free.cost_of_including(score.burden_before, share, gap)));
    others
        .into_iter()
        .chain(included)
        .chain(run.outcome.on_late_contacts.clone().filter(|_| is_searched))
        .collect()
}

/// Returns the limits that stand beside the answer, other than the doubts.
pub(super) fn caveats(run: &Reported<'_>) -> Vec<String> {
    let outcome = run.outcome;
    let on_log = outcome.assumes_same_contacts(run.instance).then(|| {
        let chose = if run.chosen.is_some() {
            " The plan was chosen on those contacts, so on other days it will probably avert less."
        } else {
            ""
        };
        format!("These results assume that the same contacts happen again.{chose}")
    });
    let ends = outcome.range_in_words(share);
    on_log.into_iter().chain(ends).chain(outcome.caveats.iter().cloned()).collect()
}
