//! The numbers and sentences that describe an outbreak that is under way, and a rollout.

use std::collections::BTreeSet;

use immunize::{Item, Rollout, Score};

use super::brief::Brief;
use super::schedule::Schedule;
use crate::setup::scenario::Scenario;
use crate::text::{abridged, count, counted, percent, rounded, significant};

/// A case's contact is mentioned only if its probability of being infected too early is at least
/// this.
const NOTABLE_RISK: f64 = 0.05;
/// A dose is said to come too late for a node if this share of the node's infections come before it
/// protects.
const OFTEN_LATE: f64 = 1.0 / 3.0;

/// The burden of an outbreak that is under way, split at today.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct FromToday {
    /// The expected number of nodes that are already infected, but not known.
    pub incubating: f64,
    /// The expected burden of the infections from today on, with no plan.
    pub before: f64,
    /// The expected burden of the infections from today on, with the plan.
    pub after: f64,
}

impl FromToday {
    pub(super) fn new(scenario: &Scenario<'_>, score: &Score) -> Option<Self> {
        let setting = &scenario.setting;
        let known = setting
            .infected
            .iter()
            .chain(&setting.recovered)
            .map(|&node| setting.utility.get(node));
        let unseen =
            (0..).zip(&score.risk_incubating).map(|(node, risk)| risk * setting.utility.get(node));
        let so_far: f64 = known.chain(unseen).sum();
        // Rounding can leave a tiny difference where the true difference is 0.
        let new = |burden: f64| if burden - so_far > 1e-9 * burden { burden - so_far } else { 0.0 };
        (scenario.is_under_way() && scenario.request.model.gives_immunity()).then(|| Self {
            incubating: score.risk_incubating.iter().fold(0.0, |sum, risk| sum + risk),
            before: new(score.burden_before),
            after: new(score.burden_after),
        })
    }
}

/// Returns sentences on today's date, the cases and the earlier doses. There are none unless the
/// outbreak is under way.
pub(super) fn so_far(scenario: &Scenario<'_>, from_today: Option<FromToday>) -> Vec<String> {
    if !scenario.is_under_way() {
        return Vec::new();
    }
    let (setting, noun, clock) =
        (&scenario.setting, &scenario.request.noun, scenario.dynamics().clock());
    let (history, exposed) = (&setting.history, setting.history.exposed.len());
    let kinds = [
        (setting.infected.len() - exposed, "listed as infectious"),
        (exposed, "exposed"),
        (setting.recovered.len(), "recovered or removed"),
    ];
    let present = Vec::from_iter(
        kinds
            .iter()
            .filter(|kind| kind.0 > 0)
            .map(|(number, kind)| format!("{} {kind}", count(*number))),
    );
    let all = setting.infected.len() + setting.recovered.len();
    let ago = |steps: u32| {
        if steps == 0 { "today".into() } else { format!("{} ago", clock.in_words(steps.into())) }
    };
    let steps = || history.onsets.iter().map(|own| own.1);
    let onsets = steps().max().zip(steps().min()).map(|(first, last)| match first == last {
        true => format!("the onset was {}", ago(first)),
        false => format!("the first onset was {}, and the latest {}", ago(first), ago(last)),
    });
    let incubating = from_today.filter(|_| steps().any(|steps| steps > 0)).map(|own| {
        format!(
            "about {} more are probably incubating already, and no dose can prevent that",
            rounded(significant(own.incubating, 2))
        )
    });
    let sentences = [
        scenario.today.as_ref().map(|today| format!("today is {}", today.in_words(0.0))),
        (all > 0).then(|| {
            format!("the list has {} so far: {}", counted(all, "case"), present.join(", "))
        }),
        onsets,
        incubating,
        (!history.doses.is_empty())
            .then(|| format!("earlier doses went to {}", noun.counted(history.doses.len()))),
    ];
    sentences.into_iter().flatten().collect()
}

/// Returns sentences on how a plan of this many `picks` is carried out. There are none if all its
/// offers are made at once.
pub(super) fn rollout(
    scenario: &Scenario<'_>,
    schedule: &Schedule,
    picks: usize,
    used_up: Option<f64>,
) -> Vec<String> {
    let Rollout { included, doses_per_day, pass_on, .. } = &scenario.setting.rollout;
    let ids =
        Vec::from_iter(included.iter().map(|&node| scenario.instance.labels.get(node).into()));
    let days = schedule.by_day.last().map_or(0, |last| last.0.number as usize + 1);
    let pace = doses_per_day.map(|rate| {
        let when = if scenario.today.is_some() { "today" } else { "the outbreak's start" };
        format!(
            "doses are given at {} a day, which takes {} from {when}",
            rounded(rate),
            counted(days, "day")
        )
    });
    let passing = pass_on.zip(used_up).map(|(doses, chance)| {
        format!(
            "a refused dose goes to the next on the list, which ends with {}; the chance that every dose is taken is {}",
            counted(picks.saturating_sub(doses), "reserve"),
            percent(chance)
        )
    });
    let first = (!ids.is_empty())
        .then(|| format!("the list begins with those who were included: {}", abridged(&ids)));
    [first, pace, passing].into_iter().flatten().collect()
}

/// Explains why the plan of `brief` leaves out contacts of the known cases, if a dose would come
/// too late for them.
pub(super) fn on_late_contacts(
    scenario: &Scenario<'_>,
    brief: &Brief,
    score: &Score,
) -> Option<String> {
    let (setting, graph) = (&scenario.setting, &scenario.instance.graph);
    if score.risk_too_late.is_empty() || setting.cuts_links() {
        return None;
    }
    let sources =
        setting.infected.iter().copied().chain(setting.history.onsets.iter().map(|own| own.0));
    let mut contacts =
        BTreeSet::from_iter(sources.flat_map(|case| graph.neighbours(case)).copied());
    contacts.retain(|&node| scenario.is_at_risk(node) && !scenario.needs_no_dose(node));
    let offered =
        BTreeSet::from_iter(brief.offers.iter().chain(brief.picks.iter().map(|pick| &pick.item)));
    let is_passed_over = |&&node: &&u32| {
        let (risk, too_late) =
            (score.risk_before[node as usize], score.risk_too_late[node as usize]);
        too_late >= NOTABLE_RISK
            && too_late >= OFTEN_LATE * risk
            && !offered.contains(&Item::Node(node))
    };
    let late = Vec::from_iter(contacts.iter().filter(is_passed_over).map(|&node| node as usize));
    let sum = |risks: &[f64]| late.iter().map(|&node| risks[node]).sum::<f64>();
    let ids =
        Vec::from_iter(late.iter().map(|&node| scenario.instance.labels.get(node as u32).into()));
    (!late.is_empty()).then(|| {
        format!(
            "The plan passes over {} of the known cases ({}), because the vaccine would often come too late for them. Of their infections, {:.0}% happen before even the first dose could protect them. A dose does more for {} whom the outbreak reaches later.",
            counted(late.len(), "contact"),
            abridged(&ids),
            100.0 * sum(&score.risk_too_late) / sum(&score.risk_before),
            scenario.request.noun.many
        )
    })
}
