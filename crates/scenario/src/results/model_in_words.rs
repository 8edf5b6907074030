//! The sentences of a summary or a report that depend on which epidemic model is used.

use graphio::TimeUnit;
use immunize::{Layers, Objective, PerNode, Period};

use crate::Instance;
use crate::setup::dynamics::Dynamics;
use crate::setup::scenario::Scenario;
use crate::text::{counted, line, percent, significant};

/// Formats a probability as a percentage with three significant digits, because it may be tiny.
pub(super) fn chance(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 3))
}

/// Formats a per-node share, such as `60%` or `23% to 99%, by node`.
pub(super) fn shares(values: &PerNode, instance: &Instance) -> String {
    let all = || instance.graph.nodes().map(|node| values.get(node));
    let [least, most] = [all().fold(1.0, f64::min), all().fold(0.0, f64::max)];
    if least == most {
        percent(most)
    } else {
        format!("{} to {}, by node", percent(least), percent(most))
    }
}

/// Describes a disease's stages, using the word `latent` for the first, and then its contacts.
pub(super) fn disease(dynamics: Dynamics<'_>, latent: &str) -> Option<[String; 2]> {
    let Dynamics::Seir { disease, log, starts_anywhere, .. } = dynamics else { return None };
    let clock = dynamics.clock();
    let lasts = |Period { mean, sd, .. }: Period| match sd {
        0.0 => clock.in_words(mean),
        _ => format!("{} on average (SD {})", clock.in_words(mean), clock.in_words(sd)),
    };
    let first = (disease.latent.mean > 0.0)
        .then(|| format!("{latent} for {}, then ", lasts(disease.latent)));
    let stages = format!(
        "{}infectious for {}, then immune",
        first.unwrap_or_default(),
        lasts(disease.infectious)
    );
    let start = if starts_anywhere { ", and an outbreak may start anywhere in it" } else { "" };
    let contacts = match (disease.cycle, log) {
        (Some(cycle), _) => {
            format!("The log repeats every {}{start}", clock.in_words(cycle.into()))
        }
        (None, Some(log)) => {
            let steps = log.last_step.saturating_sub(log.before_today.unwrap_or(0));
            format!("Outbreaks end with the log, after {}", clock.in_words(steps.into()))
        }
        (None, None) => {
            "Contacts are the same every day, and transmission probabilities are per day".into()
        }
    };
    let unit = match clock.unit() {
        TimeUnit::Unknown => "; lengths are in the file's unit",
        _ if clock.assumes_seconds => "; these words take the file's times for seconds",
        _ => "",
    };
    Some([stages, format!("{contacts}{unit}.")])
}

/// Describes what the vaccine does, if it is leaky or the disease is SEIR.
pub(super) fn vaccine(scenario: &Scenario<'_>) -> Option<String> {
    let Scenario { instance, setting, .. } = scenario;
    let (dynamics, vaccine) = (scenario.dynamics(), &setting.vaccine);
    if setting.cuts_links() || (vaccine.is_perfect() && !matches!(dynamics, Dynamics::Seir { .. }))
    {
        return None;
    }
    let mut words = match vaccine.delay {
        0.0 => "works at once".into(),
        delay => format!("takes {} to work", dynamics.clock().in_words(delay)),
    };
    words += &match vaccine.efficacy.is_one() {
        true => ", and protects fully".into(),
        false => format!(
            ", and cuts the chance of infection at each exposure by {}",
            shares(&vaccine.efficacy, instance)
        ),
    };
    if vaccine.onward_efficacy > 0.0 && !vaccine.efficacy.is_one() {
        words += &format!(", and of passing it on by {}", percent(vaccine.onward_efficacy));
    }
    if !setting.acceptance.is_one() {
        words += &format!("; uptake is {}", shares(&setting.acceptance, instance));
    }
    Some(words)
}

/// Describes the course of one illness, as a list of sentences.
pub(super) fn illness(scenario: &Scenario<'_>) -> Vec<String> {
    match scenario.dynamics() {
        Dynamics::Cascade => {
            vec!["a case has one chance to infect each contact, and is then immune".into()]
        }
        Dynamics::Sir(gamma) => vec![format!(
            "a case can infect its contacts at every step, recovers with a chance of {} a step, and is then immune",
            shares(gamma, scenario.instance)
        )],
        Dynamics::Layered { layers, log } => {
            let course = match layers.infectious_steps {
                Layers::ALL_STEPS => "a case stays infectious, and never recovers".into(),
                steps => format!(
                    "a case is infectious for {}, and can then be infected again",
                    counted(steps as usize, "step")
                ),
            };
            let end = match log {
                Some(_) => "outbreaks end when the recorded contacts do".into(),
                None => format!(
                    "outbreaks are followed for {}",
                    counted(layers.horizon as usize, "step")
                ),
            };
            vec![course, end]
        }
        seir => {
            let told = disease(seir, "infected but not yet infectious").into_iter();
            told.flat_map(|[stages, contacts]| [format!("a case is {stages}"), contacts]).collect()
        }
    }
}

/// Returns the words that say when an edge's probability applies, such as `on each day`.
pub(super) fn when_chances_apply(dynamics: Dynamics<'_>) -> &'static str {
    match dynamics {
        Dynamics::Cascade => "",
        Dynamics::Sir(_) | Dynamics::Layered { log: None, .. } => " in each step",
        Dynamics::Seir { log: None, .. } => " on each day",
        _ => " in each step in which they meet",
    }
}

pub(super) fn rates(dynamics: Dynamics<'_>) -> Option<String> {
    matches!(dynamics, Dynamics::Layered { layers, .. } if !layers.rate_by_step.is_empty())
        .then(|| "the chances rise and fall from step to step, as the command says".into())
}

pub(super) fn waning(dynamics: Dynamics<'_>) -> Option<String> {
    let Dynamics::Layered { layers: &Layers { leak, .. }, .. } = dynamics else { return None };
    (leak > 0.0).then(|| format!("at each step it stops working with a chance of {}", chance(leak)))
}

/// Says whom the burden counts, if that is not everyone who is ever infected.
pub(super) fn who_counts(dynamics: Dynamics<'_>) -> Option<&'static str> {
    let Dynamics::Layered { layers, .. } = dynamics else { return None };
    if layers.objective == Objective::Final && !layers.is_endless() {
        return Some("only those who are infected at the last step count");
    }
    (layers.infectious_steps == 1).then_some(
        "those infected after the start count, so a first case counts only if it is infected again",
    )
}

/// Describes the reproduction numbers, and what they ignore. The value 1 is called the threshold
/// only in models where it roughly is.
pub(super) fn spread(scenario: &Scenario<'_>, [network_r0, r0, r_eff]: [String; 3]) -> String {
    let (dynamics, network) = (scenario.dynamics(), format!("network R₀ = {network_r0}"));
    let immunity = (!scenario.setting.susceptibility.is_one()).then_some(" before prior immunity");
    let after = immunity.map(|_| format!(", and R_eff = {r_eff} after it")).unwrap_or_default();
    let both = |meaning| {
        line(
            "Spread",
            format!("{network}{}; the paper's R₀ = {r0}{after}", immunity.unwrap_or(meaning)),
        )
    };
    match dynamics {
        Dynamics::Seir { disease, log: Some(_), .. } => {
            let (over, immunity) =
                (if disease.cycle.is_some() { "cycle" } else { "log" }, immunity.unwrap_or(""));
            line(
                "Spread",
                format!("{network}{immunity}, with each pair's contacts averaged over the {over}"),
            )
        }
        Dynamics::Layered { layers, log: Some(_) } => {
            let ignored = if layers.is_endless() { "the order" } else { "the order and recovery" };
            line("Spread", format!("{network} if {ignored} were ignored, which overstates it"))
        }
        Dynamics::Layered { layers, log: None } => {
            let steps = counted(dynamics.infectious_steps() as usize, "infectious step");
            let rate = if layers.rate_by_step.is_empty() { "" } else { " at a rate of 1" };
            let why =
                if layers.is_endless() { "No one recovers" } else { "Nodes can be infected again" };
            let caveat =
                format!("These are over {steps}{rate}. {why}, so outbreaks can grow even under 1.");
            format!("{}\n{}", both(""), line("", caveat))
        }
        _ => both(" (the threshold is about 1)"),
    }
}
