//! Computes each arc's transmission probability from the options, and each contact's probability on
//! a log.

use std::sync::Arc;

use graphgen::Probabilities;
use graphio::TimeUnit;
use immunize::{PerNode, Uncertainty};

use super::dynamics::{Dynamics, after_contacts, follow};
use super::scenario::Scenario;
use super::{contacts, disease};
use crate::Instance;
use crate::error::{Result, bail, ensure};
use crate::request::lengths::{DAY, in_words};
use crate::request::transmission::{Measure, Number, Strength, Transmission, on_r0_too_high};
use crate::text::{percent, rounded_down};

/// Over a range of network R₀, the probability is computed at this many points or more, and
/// interpolated linearly between them.
const PIECES: f64 = 128.0;

/// Above this probability, its hazard is over 1.4 times the probability itself, so an average of
/// hazards is misleading.
const LIKELY: f64 = 0.51;

/// Gives the scenario its steps, any disease and any range, and its probabilities.
pub(super) fn apply(scenario: &mut Scenario<'_>) -> Result<()> {
    let Scenario { instance, request, setting, notes, cautions, today, .. } = scenario;
    let (graph, transmission) = (&instance.graph, request.transmission);
    let in_steps = |step| contacts::in_steps(instance, request, step, today.as_ref(), notes);
    let log = request.model.step().map(in_steps).transpose()?;
    if log.is_none() && instance.timeline.is_some() && request.options.time_column.is_some() {
        notes.push("  the order of the contacts is ignored; to follow it, add ⟦--step⟧".into());
    }
    scenario.steps = log.as_ref().map(|log| log.steps);
    disease::apply(&request.model, scenario.steps, setting, cautions)?;

    let dynamics = Dynamics::of(setting, scenario.steps);
    // For SEIR the probabilities are averages per step, and for the layered model they are totals
    // over the log.
    let averaging_steps = dynamics.averaging_steps();
    let per_step = |value: f64| value / f64::from(averaging_steps.unwrap_or(1));
    let counts_contacts = transmission.counts_contacts(!instance.values.is_empty());
    let on_log = log.as_ref().map(|log| log.sums(graph, per_step));
    let contacts = on_log.as_deref().or(counts_contacts.then_some(&instance.values));
    let days = request.model.days_covered(transmission).unwrap_or(1.0);
    if days != 1.0 {
        let period = in_words(days * DAY, TimeUnit::Seconds);
        notes.push(format!(
            "  the network's contacts are those of {period}, and are spread evenly over that time"
        ));
    }
    let (chance, probabilities, range) = match (transmission, &log) {
        (Transmission::Number(Number { measure, value, up_to }), _) => {
            let scale =
                Scale { instance, dynamics, measure, contacts, days, is_on_log: log.is_some() };
            match (up_to, measure) {
                (Some(most), _) => {
                    let range = scale.range(value, most)?;
                    let typical = range.probabilities_at(graph, 0.5)?;
                    (Some(Uncertainty::BASE_CHANCE), typical, Some(range))
                }
                (None, Measure::R0(strength)) => {
                    (None, scale.with_r0(measure.flag(), value, strength)?, None)
                }
                (None, _) => {
                    let chance = scale.chance_for(measure.flag(), value)?;
                    (Some(chance), scale.at(chance)?, None)
                }
            }
        }
        (_, Some(log)) => {
            let spared = log.sums(graph, |p| per_step((-p).ln_1p()));
            let chances = spared.into_iter().map(|spared| -spared.exp_m1() + 0.0);
            (None, Probabilities::per_arc(graph, chances.collect())?, None)
        }
        (Transmission::WeightedCascade, _) => (None, Probabilities::weighted_cascade(graph), None),
        (Transmission::Column(_), _) => {
            let chances = instance.values.iter().map(|&chance| for_one_day(chance, days));
            (None, Probabilities::per_arc(graph, chances.collect())?, None)
        }
    };
    let highest = range.as_ref().map(|range| range.chance_at(1.0)).or(chance);
    let is_averaged = log.is_some() && transmission.measure() == Some(Measure::NetworkR0);
    if let Some(chance) = highest.filter(|&chance| is_averaged && chance > LIKELY) {
        let unit = if counts_contacts { "contact" } else { "step in which a pair meets" };
        cautions.push(format!(
            "⟦--network-r0⟧ takes a chance of {} for each {unit}. Averaged over time, such chances count for more than they can pass on, so the true R₀ is lower",
            percent(chance)
        ));
    }
    (setting.uncertainty, scenario.probabilities) = (range.map(Arc::new), probabilities);
    let Some(log) = log else { return Ok(()) };
    let (steps, contacts) = (log.steps, Arc::new(log.contacts(graph, chance)?));
    if setting.uncertainty.is_none() && averaging_steps.is_none() {
        scenario.probabilities = contacts.overall().clone();
    }
    cautions.extend(follow(setting, contacts, steps));
    Ok(())
}

/// Converts the one number that determines every probability into those probabilities.
struct Scale<'a> {
    instance: &'a Instance,
    dynamics: Dynamics<'a>,
    measure: Measure,
    /// The number of contacts that each arc stands for, unless that is 1 for all arcs.
    contacts: Option<&'a [f64]>,
    /// The number of days over which the contacts are spread.
    days: f64,
    is_on_log: bool,
}

/// Returns the daily probability that adds up to `chance` over this many `days`.
fn for_one_day(chance: f64, days: f64) -> f64 {
    if days == 1.0 { chance } else { after_contacts(chance, 1.0 / days) }
}

impl Scale<'_> {
    /// Returns the arcs' probabilities for this probability per contact.
    fn at(&self, chance: f64) -> Result<Probabilities> {
        let Some(contacts) = self.contacts else {
            return Ok(Probabilities::uniform(for_one_day(chance, self.days))?);
        };
        let chances = contacts.iter().map(|&contacts| after_contacts(chance, contacts / self.days));
        Ok(Probabilities::per_arc(&self.instance.graph, chances.collect())?)
    }

    fn network_r0_at(&self, chance: f64) -> Result<f64> {
        Ok(self.dynamics.network_r0(self.instance, &self.at(chance)?))
    }

    /// Returns the probability per contact that corresponds to `number`, which was given to `flag`.
    fn chance_for(&self, flag: &str, number: f64) -> Result<f64> {
        match self.measure {
            Measure::R0(strength) => Ok(self.with_r0(flag, number, strength)?.max()),
            Measure::NetworkR0 => self.chance_for_network_r0(flag, number),
            Measure::P | Measure::PerContact => Ok(number),
        }
    }

    fn with_r0(&self, flag: &str, r0: f64, strength: Option<Strength>) -> Result<Probabilities> {
        let Self { instance, dynamics, .. } = *self;
        let graph = &instance.graph;
        // A node is infectious for D steps, or 1/γ on average, and all of them count towards R₀.
        let recovery = match dynamics.gamma() {
            PerNode::All(gamma) => *gamma,
            gamma => {
                let attempts: f64 =
                    graph.nodes().map(|node| graph.arcs(node).len() as f64 / gamma.get(node)).sum();
                (graph.arc_count() as f64 / attempts).min(1.0)
            }
        };
        let per_step = recovery / dynamics.infectious_steps();
        let result =
            match strength.and_then(|strength| Some((instance.by_household()?, strength.factor))) {
                Some(((arcs, _), strength)) => arcs.probabilities(strength, r0 * per_step),
                _ => Probabilities::from_r0(graph, r0 * per_step),
            };
        if let Err(graphgen::Error::R0TooHigh { largest, .. }) = result {
            bail!("{}", on_r0_too_high(strength, (flag, r0), largest / per_step, "this network"));
        }
        Ok(result?)
    }

    /// Finds by bisection the probability per contact that gives the network R₀ `wanted`.
    fn chance_for_network_r0(&self, flag: &str, wanted: f64) -> Result<f64> {
        // On a log, a probability of 1 would make a pair's average 1, however seldom the pair
        // meets.
        let top = if self.is_on_log { 1.0 - 1e-9 } else { 1.0 };
        let most = self.network_r0_at(top)?;
        ensure!(
            wanted <= most,
            "⟦{flag}⟧ is {wanted}, which this network cannot reach; it has {} when every contact transmits",
            rounded_down(most, 6)
        );
        // Positive floats have the same order as their bit patterns, so bisecting on the bits finds
        // the exponent first.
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

    /// Returns the distribution of probabilities when the transmission option is uniform from
    /// `least` to `most`.
    fn range(&self, least: f64, most: f64) -> Result<Uncertainty> {
        let mut quantiles = vec![(0.0, self.chance_for(self.measure.flag(), least)?)];
        let mut ahead = vec![(1.0, self.chance_for("--up-to", most)?)];
        while let (Some(&from), Some(&to)) = (quantiles.last(), ahead.last()) {
            // Only the network R₀ needs interpolation, because the other measures are proportional
            // to the probability.
            if self.measure == Measure::NetworkR0 && PIECES * (to.0 - from.0) > 1.0 {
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
