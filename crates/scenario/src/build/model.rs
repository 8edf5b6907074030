//! How the infection spreads.

use graphgen::Probabilities;
use graphio::Quantity;
use immunize::{Layers, PerNode, Setting};

use super::lengths::Lengths;
use crate::error::{Error, Result, ensure};
use crate::options::declared::OBJECTIVES;
use crate::options::values::choose;
use crate::{Instance, Options};

/// Sets what needs no network.
pub(crate) fn apply_globals(options: &Options, setting: &mut Setting) -> Result<()> {
    setting.gamma = PerNode::All(options.gamma());
    setting.susceptibility = PerNode::All(options.susceptibility());
    Lengths::of(options)?;
    // Under --step, the horizon is known only once the times are.
    let in_steps = options.step.is_some() && options.infectious_period.is_none();
    if let Some(horizon) = options.horizon.or(in_steps.then_some(1)) {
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
    ensure!(
        options.infectious_period.is_none() || setting.gamma.is_one(),
        "the node column `gamma` cannot be used with --infectious-period, since both say how long an illness lasts; rename the column, or leave out the flag"
    );
    instance.fill(&mut setting.susceptibility, Quantity::Susceptibility, options, notes).map(drop)
}

/// For how many steps, on average, a case of a disease or under `--horizon` tries each contact. It is 1 in the
/// other models, whose probabilities are for a whole illness, a whole log, or a step of SIR.
pub(crate) fn infectious_steps(setting: &Setting) -> f64 {
    let layers = setting.layers.as_ref().filter(|layers| layers.contacts.is_none());
    let in_layers = layers.map_or(1, |layers| layers.infectious_steps.min(layers.horizon));
    illness(setting).map_or(in_layers.into(), |steps| steps.mean())
}

fn illness(setting: &Setting) -> Option<immunize::Lengths> {
    setting.disease.as_ref()?.infectious_steps().ok()
}

/// Whether the model's chance is for each contact of a pair, and not for the pair.
pub(super) fn counts_contacts(options: &Options, instance: &Instance) -> bool {
    options.per_contact.is_some() || (options.network_r0.is_some() && !instance.values.is_empty())
}

/// The chance that some of `contacts` transmits.
pub(super) fn after_contacts(chance: f64, contacts: f64) -> f64 {
    if contacts == 0.0 || chance == 0.0 { 0.0 } else { -(contacts * (-chance).ln_1p()).exp_m1() }
}

pub(crate) fn network_r0(
    instance: &Instance,
    probabilities: &Probabilities,
    setting: &Setting,
) -> f64 {
    let (graph, gamma, steps) = (&instance.graph, &setting.gamma, infectious_steps(setting));
    let illness = illness(setting);
    let whole_illness = (steps > 1.0).then(|| {
        let arcs = probabilities.as_uniform().map_or(graph.arc_count(), |_| 1);
        let per_step = (0..arcs).map(|arc| probabilities.get(arc));
        let overall = match illness {
            Some(illness) => illness.overall(per_step),
            None => per_step.map(|p| after_contacts(p, steps)).collect(),
        };
        match probabilities.as_uniform() {
            Some(_) => Probabilities::uniform(overall[0]),
            None => Probabilities::per_arc(graph, overall),
        }
        .expect("each is a probability")
    });
    let probabilities = whole_illness.as_ref().unwrap_or(probabilities);
    if let (Some((degrees, levels)), &PerNode::All(gamma)) =
        (instance.household_degrees(probabilities), gamma)
    {
        return degrees.network_r0(levels, gamma);
    }
    match (probabilities.as_uniform(), gamma) {
        (Some(p), &PerNode::All(gamma)) if !graph.is_directed() => {
            bounds::network_r0_of_degree_counts(instance.degree_counts(), p, gamma)
        }
        _ => bounds::network_r0(graph, probabilities, |node| gamma.get(node)),
    }
}
