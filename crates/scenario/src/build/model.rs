//! How the infection spreads.

use graphgen::Probabilities;
use graphio::Quantity;
use immunize::{Layers, PerNode, Setting};

use super::steps;
use crate::error::{Error, Result, bail, ensure};
use crate::options::declared::OBJECTIVES;
use crate::options::values::choose;
use crate::text::significant;
use crate::{Instance, Options};

/// Sets what needs no network.
pub(crate) fn apply_globals(options: &Options, setting: &mut Setting) -> Result<()> {
    setting.gamma = PerNode::All(options.gamma());
    setting.susceptibility = PerNode::All(options.susceptibility());
    options.step.as_deref().map(steps::parse).transpose()?;
    // Under --step, the horizon is known only once the times are.
    if let Some(horizon) = options.horizon.or(options.step.as_ref().map(|_| 1)) {
        let layers = setting.layers.insert(Layers::new(horizon as u32));
        let usual = if options.step.is_some() { "all" } else { "1" };
        layers.infectious_steps = match options.infectious_steps.as_deref().unwrap_or(usual) {
            "all" => Layers::ALL_STEPS,
            text => text.parse().ok().filter(|&steps| steps > 0).ok_or_else(|| {
                Error::value(format!(
                    "--infectious-steps is `{text}`, but must be a whole number from 1, or all"
                ))
            })?,
        };
        layers.leak = options.leak();
        layers.objective = choose("--objective", &options.objective(), OBJECTIVES)?;
        layers.rate_by_step = options.rate_by_step.clone().unwrap_or_default();
        layers.timed = options.timed();
    }
    Ok(())
}

pub(super) fn apply(
    options: &Options,
    instance: &Instance,
    setting: &mut Setting,
    notes: &mut Vec<String>,
) -> Result<()> {
    apply_globals(options, setting)?;
    instance.fill(&mut setting.utility, Quantity::Utility, options, notes)?;
    instance.fill(&mut setting.gamma, Quantity::Gamma, options, notes)?;
    instance.fill(&mut setting.susceptibility, Quantity::Susceptibility, options, notes).map(drop)
}

/// For how many steps of `--horizon` a case tries each contact. It is 1 in the other models, whose
/// probabilities are for a whole illness, a whole log, or a step of SIR.
pub(crate) fn infectious_steps(setting: &Setting) -> f64 {
    let layers = setting.layers.as_ref().filter(|layers| layers.contacts.is_none());
    layers.map_or(1, |layers| layers.infectious_steps.min(layers.horizon)).into()
}

pub(super) fn probabilities(
    options: &Options,
    instance: &Instance,
    setting: &Setting,
) -> Result<Probabilities> {
    let (graph, gamma) = (&instance.graph, &setting.gamma);
    if let Some(r0) = options.r0 {
        // A node is infectious for D steps, or 1/γ on average, and all of them count towards R₀.
        let recovery = match gamma {
            PerNode::All(gamma) => *gamma,
            _ => {
                let attempts: f64 =
                    graph.nodes().map(|node| graph.arcs(node).len() as f64 / gamma.get(node)).sum();
                (graph.arc_count() as f64 / attempts).min(1.0)
            }
        };
        let per_step = recovery / infectious_steps(setting);
        let result = match (&instance.households, options.strength) {
            (Some(households), Some(strength)) => {
                households.probabilities(graph, strength, r0 * per_step)
            }
            _ => Probabilities::from_r0(graph, r0 * per_step),
        };
        if let Err(graphgen::Error::R0TooHigh { largest, .. }) = result {
            bail!(
                "--r0 is {r0}, so p would exceed 1; this network allows R₀ up to {}",
                significant(largest / per_step, 6)
            );
        }
        return Ok(result?);
    }
    Ok(match (options.p, options.per_contact, options.network_r0) {
        (Some(p), ..) => Probabilities::uniform(p)?,
        (_, Some(chance), _) => per_contact(instance, chance)?,
        (.., Some(wanted)) => with_network_r0(instance, setting, wanted)?,
        _ if options.weighted_cascade() => Probabilities::weighted_cascade(graph),
        _ => Probabilities::per_arc(graph, instance.values.clone())?,
    })
}

/// The chance that some of `contacts` transmits.
pub(super) fn after_contacts(chance: f64, contacts: f64) -> f64 {
    if contacts == 0.0 || chance == 0.0 { 0.0 } else { -(contacts * (-chance).ln_1p()).exp_m1() }
}

fn per_contact(instance: &Instance, chance: f64) -> Result<Probabilities> {
    Ok(Probabilities::per_arc(
        &instance.graph,
        instance.values.iter().map(|&contacts| after_contacts(chance, contacts)).collect(),
    )?)
}

pub(crate) fn network_r0(
    instance: &Instance,
    probabilities: &Probabilities,
    setting: &Setting,
) -> f64 {
    let (graph, gamma, steps) = (&instance.graph, &setting.gamma, infectious_steps(setting));
    let whole_illness = (steps > 1.0).then(|| {
        let of_arc = |arc: usize| after_contacts(probabilities.get(arc), steps);
        match probabilities.as_uniform() {
            Some(_) => Probabilities::uniform(of_arc(0)),
            None => Probabilities::per_arc(graph, (0..graph.arc_count()).map(of_arc).collect()),
        }
        .expect("each is a probability")
    });
    let probabilities = whole_illness.as_ref().unwrap_or(probabilities);
    match (probabilities.as_uniform(), gamma) {
        (Some(p), &PerNode::All(gamma)) if !graph.is_directed() => {
            bounds::network_r0_of_degree_counts(instance.degree_counts(), p, gamma)
        }
        _ => bounds::network_r0(graph, probabilities, |node| gamma.get(node)),
    }
}

/// By bisection on the one p, or on the one chance per contact if the edges have weights.
fn with_network_r0(instance: &Instance, setting: &Setting, wanted: f64) -> Result<Probabilities> {
    let at = |chance: f64| {
        if instance.values.is_empty() {
            Ok(Probabilities::uniform(chance)?)
        } else {
            per_contact(instance, chance)
        }
    };
    let most = network_r0(instance, &at(1.0)?, setting);
    ensure!(
        wanted <= most,
        "--network-r0 is {wanted}, which this network cannot reach; it has {} when every contact transmits",
        significant(most, 6)
    );
    // Positive floats are in the order of their bits, so this halves the exponent's range first.
    let (mut low, mut high) = (0, if wanted == 0.0 { 0 } else { 1f64.to_bits() });
    while high - low > 1 {
        let middle = u64::midpoint(low, high);
        if network_r0(instance, &at(f64::from_bits(middle))?, setting) < wanted {
            low = middle
        } else {
            high = middle
        }
    }
    at(f64::from_bits(high))
}
