//! A scenario in plain sentences, for readers who did not set it up.

use std::path::PathBuf;

use immunize::{Layers, Objective, PerNode, Setting};

use super::disease::{self, shares};
use super::model::counts_contacts;
use super::scenario::Scenario;
use crate::Options;
use crate::text::{abridged, count, counted, people, sentence, significant};

/// Sentences under a heading. Headings with nothing to say are left out.
pub(crate) fn in_words(
    scenario: &Scenario<'_>,
    options: &Options,
    has_plan: bool,
) -> Vec<(&'static str, String)> {
    let (setting, instance) = (&scenario.setting, scenario.instance);
    let described = disease::describe(setting, instance, scenario.clock(), has_plan);
    let (of_vaccine, of_disease): (Vec<_>, Vec<_>) =
        described.into_iter().partition(|line| line.0 == "Vaccine");
    let told = |lines: Vec<(&str, String)>| Vec::from_iter(lines.into_iter().map(|line| line.1));
    let topics = [
        ("Contacts", contacts(scenario, options)),
        ("Start", start(scenario, options)),
        ("Spread", spread(scenario, options)),
        ("Illness", illness(scenario, told(of_disease))),
        (
            if setting.cuts_links() { "Cuts" } else { "Vaccine" },
            if has_plan { vaccine(scenario, told(of_vaccine)) } else { Vec::new() },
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

/// To three digits, since a chance may be tiny.
fn chance(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 3))
}

fn contacts(scenario: &Scenario<'_>, options: &Options) -> Vec<String> {
    let (instance, graph) = (scenario.instance, &scenario.instance.graph);
    let path =
        options.network.as_ref().map(|input| PathBuf::from(input.name())).unwrap_or_default();
    let source = path.file_name().map(|file| format!(" in {}", file.display())).unwrap_or_default();
    let mut parts = vec![
        format!(
            "the network{source} has {} and {} in contact",
            people(graph.node_count()),
            counted(graph.edge_count(), "pair")
        ),
        "this page calls its members people, whatever they are, and no other contact counts".into(),
    ];
    parts.extend(graph.is_directed().then(|| "each contact goes one way".into()));
    parts.extend(options.places().then(|| "everyone at a place meets everyone else there".into()));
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
            scenario.clock().in_words(1.0)
        )),
        None if instance.is_log() => parts
            .push("each pair's contacts are added up over time, which overstates outbreaks".into()),
        None => {}
    }
    parts
}

fn start(scenario: &Scenario<'_>, options: &Options) -> Vec<String> {
    let (setting, cases) = (&scenario.setting, scenario.infected_ids());
    let drawn = if options.infected_random.is_some() { ", drawn at random once" } else { "" };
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
                "one person brings".into()
            } else {
                format!("{} people bring", count(setting.introductions))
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
            "the recovered ({}) are immune, infect no one, and count among the infected",
            people(setting.recovered.len())
        )
    });
    known.into_iter().chain(unknown).chain(recovered).chain(immune).collect()
}

fn spread(scenario: &Scenario<'_>, options: &Options) -> Vec<String> {
    let setting = &scenario.setting;
    let range =
        |least: f64, show: fn(f64) -> String| match options.up_to.filter(|&most| most > least) {
            Some(most) => format!("between {} and {}", show(least), show(most)),
            None => show(least),
        };
    let when = match (&setting.disease, scenario.steps) {
        (_, Some(_)) => " in each step in which they meet",
        (Some(_), _) => " on each day",
        _ if setting.layers.is_some() || !setting.gamma.is_one() => " in each step",
        _ => "",
    };
    let passes = "an infectious person passes it on to a contact";
    let main = match options {
        Options { p: Some(p), .. } => {
            format!("{passes} with a chance of {}{when}", range(*p, chance))
        }
        Options { per_contact: Some(each), .. } => {
            format!(
                "each recorded contact, or unit of its weight, passes the infection on with a chance of {}",
                range(*each, chance)
            )
        }
        Options { r0: Some(r0), .. } => format!(
            "a case picked at random would infect {} others on average, with no one immune",
            range(*r0, |r0| r0.to_string())
        ),
        Options { network_r0: Some(r0), .. } => format!(
            "early in an outbreak, a typical case infects {} others on average (the network's R₀)",
            range(*r0, |r0| r0.to_string())
        ),
        Options { p_column: Some(column), .. } => {
            format!("{passes} with the chance in the column “{column}”{when}")
        }
        _ => format!("{passes} with a chance of one over that contact's number of contacts{when}"),
    };
    let mut parts = vec![main];
    if options.r0.or(options.network_r0).is_some() {
        parts.push(match counts_contacts(options, scenario.instance) {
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
    let varies = setting.layers.as_ref().is_some_and(|layers| !layers.rate_by_step.is_empty());
    parts.extend(
        varies.then(|| "the chances rise and fall from step to step, as the command says".into()),
    );
    parts.push("this was given, and not fitted to any data".into());
    parts
}

/// `stages` describe a disease in time.
fn illness(scenario: &Scenario<'_>, mut stages: Vec<String>) -> Vec<String> {
    let setting = &scenario.setting;
    if let Some(first) = stages.first_mut() {
        *first =
            format!("a case is {}", first.replacen("latent", "infected but not yet infectious", 1));
        return stages;
    }
    let Some(layers) = &setting.layers else {
        return vec![match &setting.gamma {
            gamma if gamma.is_one() => {
                "a case gets one try at each contact, and is then immune".into()
            }
            gamma => format!(
                "a case tries its contacts at every step, recovers with a chance of {} a step, and is then immune",
                shares(gamma, scenario.instance)
            ),
        }];
    };
    let course = match layers.infectious_steps {
        Layers::ALL_STEPS => "a case stays infectious, and never recovers".into(),
        steps => format!(
            "a case is infectious for {}, and can then catch it again",
            counted(steps as usize, "step")
        ),
    };
    let end = match scenario.steps {
        Some(_) => "outbreaks end when the recorded contacts do".into(),
        None => format!("outbreaks are followed for {}", counted(layers.horizon as usize, "step")),
    };
    vec![course, end]
}

/// `effect` describes a vaccine that is partial or late, or given against a disease in time.
fn vaccine(scenario: &Scenario<'_>, effect: Vec<String>) -> Vec<String> {
    let setting = &scenario.setting;
    if setting.cuts_links() {
        return vec!["a pair that is kept apart has no contact at all, from the start, and makes no other in its place".into()];
    }
    let mut parts = match (effect.first(), &setting.acceptance) {
        (Some(effect), _) => vec![format!("it {effect}")],
        (None, uptake) if uptake.is_one() => vec!["it works at once, and protects fully".into()],
        (None, uptake) => vec![format!(
            "it works at once, and protects fully; uptake is {}",
            shares(uptake, scenario.instance)
        )],
    };
    parts.extend(setting.acceptance.is_one().then(|| "everyone who is offered it takes it".into()));
    parts.extend(
        setting
            .policy
            .as_ref()
            .map(|_| "the members of a group all do as its first member does".into()),
    );
    let leak = setting.layers.as_ref().map_or(0.0, |layers| layers.leak);
    parts.extend(
        (leak > 0.0)
            .then(|| format!("at each step it stops working with a chance of {}", chance(leak))),
    );
    parts.extend(
        (!setting.is_timed()).then(|| "every dose is given when the outbreak starts".into()),
    );
    parts.extend(
        (!setting.excluded.is_empty())
            .then(|| format!("{} cannot be vaccinated", people(setting.excluded.len()))),
    );
    parts
}

/// Whom the burden counts, if that is not everyone who is ever infected.
pub(crate) fn who_counts(setting: &Setting) -> Option<&'static str> {
    match setting.layers.as_ref()? {
        layers if layers.objective == Objective::Final && !layers.is_endless() => {
            Some("only those who are infected at the last step count")
        }
        layers if layers.infectious_steps == 1 => Some(
            "those infected after the start count, so a first case counts only if it is infected again",
        ),
        _ => None,
    }
}

fn counting(scenario: &Scenario<'_>) -> Vec<String> {
    let setting = &scenario.setting;
    let who = who_counts(setting)
        .unwrap_or("everyone who is ever infected counts once, the first cases included");
    let weights = (!setting.utility.is_one()).then(|| {
        "each infection is weighted by that person's utility, which says how much it matters".into()
    });
    [who.into()].into_iter().chain(weights).collect()
}
