//! Describes a scenario's assumptions in plain sentences, for readers who did not set it up. Every
//! new setting needs a sentence here.

use std::path::PathBuf;

use immunize::PerNode;

use super::model_in_words::{self, chance, shares};
use crate::request::Cases;
use crate::request::transmission::{Measure, Number, Transmission};
use crate::setup::scenario::Scenario;
use crate::text::{Noun, abridged, counted, sentence};

/// Returns the assumptions as headings with their sentences. A heading with nothing to say is left
/// out.
pub(super) fn in_words(scenario: &Scenario<'_>) -> Vec<(&'static str, String)> {
    let setting = &scenario.setting;
    let has_vaccine = scenario.request.judging.has_plan || !setting.history.doses.is_empty();
    let topics = [
        ("Contacts", contacts(scenario)),
        ("Start", start(scenario)),
        ("Spread", spread(scenario)),
        ("Illness", model_in_words::illness(scenario)),
        (
            if setting.cuts_links() { "Cuts" } else { "Vaccine" },
            if has_vaccine { vaccine(scenario) } else { Vec::new() },
        ),
        ("Counting", counting(scenario)),
    ];
    let joined =
        |parts: Vec<String>| Vec::from_iter(parts.iter().map(|part| sentence(part))).join(" ");
    topics
        .into_iter()
        .filter(|topic| !topic.1.is_empty())
        .map(|(topic, parts)| (topic, joined(parts)))
        .collect()
}

fn contacts(scenario: &Scenario<'_>) -> Vec<String> {
    let (instance, graph) = (scenario.instance, &scenario.instance.graph);
    let (options, noun) = (scenario.request.options, &scenario.request.noun);
    let path =
        options.network.as_ref().map(|input| PathBuf::from(input.name())).unwrap_or_default();
    let source = path.file_name().map(|file| format!(" in {}", file.display())).unwrap_or_default();
    let mut parts = vec![
        format!(
            "the network{source} has {} and {} in contact",
            noun.counted(graph.node_count()),
            counted(graph.edge_count(), "pair")
        ),
        match *noun == Noun::default() {
            true => {
                "this page calls its members people, whatever they are, and no other contact counts"
                    .into()
            }
            false => "no other contact counts".into(),
        },
    ];
    parts.extend(graph.is_directed().then(|| "each contact goes one way".into()));
    parts.extend(
        options
            .places()
            .then(|| format!("every {} at a place meets every other one there", noun.one)),
    );
    parts.extend(options.since.iter().map(|time| format!("contacts before {time} are left out")));
    parts.extend(options.until.iter().map(|time| format!("contacts from {time} on are left out")));
    if let Some(part) = &instance.part {
        parts.push(format!(
            "the plan was chosen on the contacts before {}, and tested on the rest",
            part.start
        ));
        parts.extend(part.repeats.clone());
    }
    match scenario.steps {
        Some(_) => parts.push(format!(
            "contacts are followed in the order in which they took place, in steps of {}",
            scenario.dynamics().clock().in_words(1.0)
        )),
        None if instance.is_log() => parts
            .push("each pair's contacts are added up over time, which overstates outbreaks".into()),
        None => {}
    }
    parts
}

fn start(scenario: &Scenario<'_>) -> Vec<String> {
    let (setting, cases, noun) =
        (&scenario.setting, scenario.infected_ids(), &scenario.request.noun);
    let drawn = if matches!(scenario.request.cases, Cases::Random(_)) {
        ", drawn at random once"
    } else {
        ""
    };
    let known = (!cases.is_empty()).then(|| {
        format!(
            "every outbreak starts from {}{drawn}: {}",
            counted(cases.len(), "known case"),
            abridged(&cases)
        )
    });
    let unknown = (setting.introductions > 0).then(|| {
        let evenly = if matches!(setting.exposure, PerNode::All(_)) {
            ""
        } else {
            ", in proportion to their exposure"
        };
        format!(
            "in each outbreak, {} the infection in from outside, drawn afresh at random{evenly}",
            if setting.introductions == 1 {
                format!("one {} brings", noun.one)
            } else {
                format!("{} bring", noun.counted(setting.introductions))
            }
        )
    });
    let immune = (!setting.susceptibility.is_one()).then(|| {
        format!(
            "some are immune already: the chance of not being so is {}",
            shares(&setting.susceptibility, scenario.instance)
        )
    });
    let recovered = (!setting.recovered.is_empty()).then(|| {
        format!(
            "the recovered ({}) are immune, infect no one from now on, and count among the infected",
            noun.counted(setting.recovered.len())
        )
    });
    let onsets = (!setting.history.onsets.is_empty()).then(|| {
        format!(
            "a case became infectious at its onset, and its illness runs from then. The list of cases is taken to be complete, so any other {} infected before today are not yet infectious",
            noun.many
        )
    });
    known.into_iter().chain(unknown).chain(recovered).chain(onsets).chain(immune).collect()
}

fn spread(scenario: &Scenario<'_>) -> Vec<String> {
    let (setting, transmission) = (&scenario.setting, scenario.request.transmission);
    let days = scenario.request.model.days_covered(transmission);
    let period = days.map(|days| scenario.dynamics().clock().in_words(days));
    let when = match &period {
        Some(period) => format!(" over {period}"),
        None => model_in_words::when_chances_apply(scenario.dynamics()).into(),
    };
    let passes = format!("an infectious {} passes it on to a contact", scenario.request.noun.one);
    let mut parts = vec![match transmission {
        Transmission::Number(Number { measure, value, up_to }) => {
            let range = |show: fn(f64) -> String| match up_to {
                Some(most) => format!("between {} and {}", show(value), show(most)),
                None => show(value),
            };
            let (chances, r0) = (range(chance), range(|r0| r0.to_string()));
            match measure {
                Measure::P => format!("{passes} with a chance of {chances}{when}"),
                Measure::PerContact => format!(
                    "each recorded contact, or unit of its weight, passes the infection on with a chance of {chances}"
                ),
                Measure::R0(_) => format!(
                    "a case picked at random would infect {r0} others on average, with no one immune"
                ),
                Measure::NetworkR0 => format!(
                    "early in an outbreak, a typical case infects {r0} others on average (the network's R₀)"
                ),
            }
        }
        Transmission::Column(column) => {
            format!("{passes} with the chance in the column “{column}”{when}")
        }
        Transmission::WeightedCascade => {
            format!("{passes} with a chance of one over that contact's number of contacts{when}")
        }
    }];
    if let Some(Measure::R0(_) | Measure::NetworkR0) = transmission.measure() {
        parts.push(match transmission.counts_contacts(!scenario.instance.values.is_empty()) {
            true => "pairs with more contact are likelier to pass it on".into(),
            false => "every pair is as likely to pass it on, however close their contact".into(),
        });
    }
    parts.extend(
        setting
            .uncertainty
            .as_ref()
            .map(|_| "each outbreak draws its own value from that range".into()),
    );
    parts.extend(
        period.map(|period| format!("the network's contacts are spread evenly over {period}")),
    );
    parts.extend(model_in_words::rates(scenario.dynamics()));
    parts.push("this was given, and not fitted to any data".into());
    parts
}

fn vaccine(scenario: &Scenario<'_>) -> Vec<String> {
    let setting = &scenario.setting;
    if setting.cuts_links() {
        return vec!["a pair that is kept apart has no contact at all, from the start, and makes no other in its place".into()];
    }
    let mut parts = match (model_in_words::vaccine(scenario), &setting.acceptance) {
        (Some(effect), _) => vec![format!("it {effect}")],
        (None, uptake) if uptake.is_one() => vec!["it works at once, and protects fully".into()],
        (None, uptake) => vec![format!(
            "it works at once, and protects fully; uptake is {}",
            shares(uptake, scenario.instance)
        )],
    };
    parts.extend(setting.acceptance.is_one().then(|| "every offer of it is taken".into()));
    parts.extend(
        setting
            .policy
            .as_ref()
            .map(|_| "the members of a group all do as its first member does".into()),
    );
    parts.extend(model_in_words::waning(scenario.dynamics()));
    let when = if scenario.is_under_way() {
        "every new dose is given today"
    } else {
        "every dose is given when the outbreak starts"
    };
    let is_at_once = !setting.is_timed() && setting.rollout.doses_per_day.is_none();
    parts.extend((is_at_once && scenario.request.judging.has_plan).then(|| when.into()));
    let is_wasted = setting.rollout.pass_on.is_none()
        && !setting.acceptance.is_one()
        && scenario.request.judging.has_plan;
    parts.extend(is_wasted.then(|| "a refused offer uses up its dose".into()));
    parts.extend(
        (!setting.history.doses.is_empty())
            .then(|| "the earlier doses act with the plan and without it".into()),
    );
    parts.extend((!setting.excluded.is_empty()).then(|| {
        format!("{} cannot be vaccinated", scenario.request.noun.counted(setting.excluded.len()))
    }));
    parts
}

fn counting(scenario: &Scenario<'_>) -> Vec<String> {
    let setting = &scenario.setting;
    let who = model_in_words::who_counts(scenario.dynamics())
        .unwrap_or("everyone who is ever infected counts once, the first cases included");
    let weights = (!setting.utility.is_one()).then(|| {
        format!(
            "each infection is weighted by that {}'s utility, which says how much it matters",
            scenario.request.noun.one
        )
    });
    [who.into()].into_iter().chain(weights).collect()
}
