//! From the model's flag to each arc's chance, and to each contact's on a log.

use std::sync::Arc;

use graphgen::Probabilities;
use immunize::{PerNode, Setting, Uncertainty};

use super::contacts::Log;
use super::generator::on_r0_too_high;
use super::model::{after_contacts, counts_contacts, infectious_steps, network_r0};
use crate::error::{Result, bail, ensure};
use crate::text::{percent, rounded_down};
use crate::{Instance, Options};

/// Over a range of network R₀, the chance is worked out at least this many times, and joined by lines.
const PIECES: f64 = 128.0;

/// Past this chance, the hazard that an average goes by is over 1.4 times the chance itself.
const LIKELY: f64 = 0.51;

/// Gives `setting` any contacts and any range, and returns the problem's probabilities.
pub(super) fn apply(
    options: &Options,
    instance: &Instance,
    log: Option<Log>,
    setting: &mut Setting,
    cautions: &mut Vec<String>,
) -> Result<Probabilities> {
    let graph = &instance.graph;
    // A disease's probabilities are averages for one step, and the layered model's are over the log.
    let steps = log
        .as_ref()
        .zip(setting.disease.as_ref())
        .map_or(1, |(log, disease)| disease.cycle.unwrap_or(log.steps.last_step));
    let per_step = |value: f64| value / f64::from(steps);
    let on_log = log.as_ref().map(|log| log.sums(graph, per_step));
    let contacts =
        on_log.as_deref().or(counts_contacts(options, instance).then_some(&instance.values));
    let model = Model { options, instance, setting, contacts };

    let (chance, probabilities, uncertainty) = match (options.model_number(), &log) {
        (Some((flag, least)), _) => match options.up_to.filter(|&most| most > least) {
            Some(most) => {
                let range = model.range(flag, [least, most])?;
                (Some(Uncertainty::BASE_CHANCE), range.probabilities_at(graph, 0.5)?, Some(range))
            }
            None if options.r0.is_some() => (None, model.with_r0(flag, least)?, None),
            None => {
                let chance = model.chance_for(flag, least)?;
                (Some(chance), model.at(chance)?, None)
            }
        },
        (None, Some(log)) => {
            let spared = log.sums(graph, |p| per_step((-p).ln_1p()));
            let chances = spared.into_iter().map(|spared| -spared.exp_m1() + 0.0);
            (None, Probabilities::per_arc(graph, chances.collect())?, None)
        }
        _ if options.weighted_cascade() => (None, Probabilities::weighted_cascade(graph), None),
        _ => (None, Probabilities::per_arc(graph, instance.values.clone())?, None),
    };
    let highest = uncertainty.as_ref().map(|range| range.chance_at(1.0)).or(chance);
    if let Some(chance) =
        highest.filter(|&chance| log.is_some() && options.network_r0.is_some() && chance > LIKELY)
    {
        let unit = if counts_contacts(options, instance) {
            "contact"
        } else {
            "step in which a pair meets"
        };
        cautions.push(format!(
            "--network-r0 takes a chance of {} for each {unit}. Averaged over time, such chances count for more than they can pass on, so the true R₀ is lower",
            percent(chance)
        ));
    }
    setting.uncertainty = uncertainty.map(Arc::new);
    let Some(log) = log else { return Ok(probabilities) };
    let (last_step, contacts) = (log.steps.last_step, Arc::new(log.contacts(graph, chance)?));
    let is_exact = setting.uncertainty.is_none() && setting.disease.is_none();
    let probabilities = if is_exact { contacts.overall().clone() } else { probabilities };
    if let Some(disease) = &mut setting.disease {
        disease.contacts = Some(contacts);
    } else if let Some(layers) = &mut setting.layers {
        (layers.horizon, layers.contacts) = (last_step, Some(contacts));
    }
    Ok(probabilities)
}

/// A model with one number to it.
struct Model<'a> {
    options: &'a Options,
    instance: &'a Instance,
    setting: &'a Setting,
    /// By arc: how many contacts its probability is for, if not 1.
    contacts: Option<&'a [f64]>,
}

impl Model<'_> {
    /// With this chance per contact.
    fn at(&self, chance: f64) -> Result<Probabilities> {
        let Some(contacts) = self.contacts else { return Ok(Probabilities::uniform(chance)?) };
        let chances = contacts.iter().map(|&contacts| after_contacts(chance, contacts));
        Ok(Probabilities::per_arc(&self.instance.graph, chances.collect())?)
    }

    fn network_r0_at(&self, chance: f64) -> Result<f64> {
        Ok(network_r0(self.instance, &self.at(chance)?, self.setting))
    }

    /// The chance per contact that the model's `number` stands for. It was given to `flag`.
    fn chance_for(&self, flag: &str, number: f64) -> Result<f64> {
        match self.options {
            Options { r0: Some(_), .. } => Ok(self.with_r0(flag, number)?.max()),
            Options { network_r0: Some(_), .. } => self.chance_for_network_r0(flag, number),
            _ => Ok(number),
        }
    }

    fn with_r0(&self, flag: &str, r0: f64) -> Result<Probabilities> {
        let Self { options, instance, setting, .. } = *self;
        let graph = &instance.graph;
        // A node is infectious for D steps, or 1/γ on average, and all of them count towards R₀.
        let recovery = match &setting.gamma {
            PerNode::All(gamma) => *gamma,
            gamma => {
                let attempts: f64 =
                    graph.nodes().map(|node| graph.arcs(node).len() as f64 / gamma.get(node)).sum();
                (graph.arc_count() as f64 / attempts).min(1.0)
            }
        };
        let per_step = recovery / infectious_steps(setting);
        let result = match options
            .strength
            .and_then(|strength| Some((instance.by_household()?, strength)))
        {
            Some(((arcs, _), strength)) => arcs.probabilities(strength, r0 * per_step),
            _ => Probabilities::from_r0(graph, r0 * per_step),
        };
        if let Err(graphgen::Error::R0TooHigh { largest, .. }) = result {
            bail!("{}", on_r0_too_high(options, (flag, r0), largest / per_step, "this network"));
        }
        Ok(result?)
    }

    /// By bisection.
    fn chance_for_network_r0(&self, flag: &str, wanted: f64) -> Result<f64> {
        // On a log, a chance of 1 would make a pair's average 1 however seldom they meet.
        let top = if self.options.step.is_some() { 1.0 - 1e-9 } else { 1.0 };
        let most = self.network_r0_at(top)?;
        ensure!(
            wanted <= most,
            "{flag} is {wanted}, which this network cannot reach; it has {} when every contact transmits",
            rounded_down(most, 6)
        );
        // Positive floats are in the order of their bits, so this halves the exponent's range first.
        let (mut low, mut high) = (0, if wanted == 0.0 { 0 } else { top.to_bits() });
        while high - low > 1 {
            let middle = u64::midpoint(low, high);
            if self.network_r0_at(f64::from_bits(middle))? < wanted {
                low = middle
            } else {
                high = middle
            }
        }
        Ok(f64::from_bits(high))
    }

    /// The model's number is uniform between its `ends`.
    fn range(&self, flag: &str, [least, most]: [f64; 2]) -> Result<Uncertainty> {
        let mut quantiles = vec![(0.0, self.chance_for(flag, least)?)];
        let mut ahead = vec![(1.0, self.chance_for("--up-to", most)?)];
        while let (Some(&from), Some(&to)) = (quantiles.last(), ahead.last()) {
            // Only the network R₀ is not in proportion to the chance.
            if self.options.network_r0.is_some() && PIECES * (to.0 - from.0) > 1.0 {
                let chance = from.1.midpoint(to.1);
                let share = (self.network_r0_at(chance)? - least) / (most - least);
                if from.0 < share && share < to.0 {
                    ahead.push((share, chance));
                    continue;
                }
            }
            quantiles.extend(ahead.pop());
        }
        Ok(Uncertainty::new(self.at(Uncertainty::BASE_CHANCE)?, quantiles)?)
    }
}
