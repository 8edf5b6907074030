//! How the infection spreads.

use graphgen::Probabilities;
use graphio::Quantity;
use immunize::{Layers, PerNode, Setting};

use crate::error::{Result, bail};
use crate::options::declared::OBJECTIVES;
use crate::options::values::choose;
use crate::text::significant;
use crate::{Instance, Options};

/// Sets what needs no network.
pub(crate) fn apply_globals(options: &Options, setting: &mut Setting) -> Result<()> {
    setting.gamma = PerNode::All(options.gamma());
    setting.susceptibility = PerNode::All(options.susceptibility());
    if let Some(horizon) = options.horizon {
        let layers = setting.layers.insert(Layers::new(horizon as u32));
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
    instance.fill(
        &mut setting.utility,
        Quantity::Utility,
        options.utility_column.as_deref(),
        notes,
    )?;
    instance.fill(&mut setting.gamma, Quantity::Gamma, options.gamma_column.as_deref(), notes)?;
    instance.fill(
        &mut setting.susceptibility,
        Quantity::Susceptibility,
        options.susceptibility_column.as_deref(),
        notes,
    )
}

pub(super) fn probabilities(
    options: &Options,
    instance: &Instance,
    gamma: &PerNode,
) -> Result<Probabilities> {
    let graph = &instance.graph;
    if let Some(r0) = options.r0 {
        // A node is infectious for 1/γ steps on average, and all of them count towards R₀.
        let per_step = match gamma {
            PerNode::All(gamma) => *gamma,
            _ => {
                let attempts: f64 =
                    graph.nodes().map(|node| graph.arcs(node).len() as f64 / gamma.get(node)).sum();
                (graph.arc_count() as f64 / attempts).min(1.0)
            }
        };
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
    Ok(match (options.p, options.per_contact) {
        (Some(p), _) => Probabilities::uniform(p)?,
        (_, Some(chance)) => {
            let after = |&contacts: &f64| {
                if contacts == 0.0 || chance == 0.0 {
                    0.0
                } else {
                    -(contacts * (-chance).ln_1p()).exp_m1()
                }
            };
            Probabilities::per_arc(graph, instance.values.iter().map(after).collect())?
        }
        _ if options.weighted_cascade() => Probabilities::weighted_cascade(graph),
        _ => Probabilities::per_arc(graph, instance.values.clone())?,
    })
}
