use serde::Serialize;

use crate::build::model::{infectious_steps, network_r0};
use crate::build::scenario::Scenario;
use crate::text::{counted, line};

/// How fast the infection spreads.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The paper's R₀: the mean number of successful tries from a random node.
    pub r0: f64,
    /// The same among the nodes that are not already immune.
    pub r_eff: f64,
    /// The mean number of successful tries from someone infected along an edge. Where no one is
    /// infected twice, outbreaks can be large above about 1.
    pub network_r0: f64,
    #[serde(skip)]
    lines: String,
}

impl Spread {
    pub(crate) fn new(scenario: &Scenario<'_>) -> Self {
        let (r0, r_eff) = scenario.reproduction_numbers();
        let network_r0 = network_r0(scenario.instance, &scenario.probabilities, &scenario.setting);
        let lines = describe(scenario, network_r0, r0, r_eff);
        Self { r0, r_eff: r_eff.unwrap_or(r0), network_r0, lines }
    }

    pub(crate) fn line(&self) -> String {
        self.lines.clone()
    }
}

/// The figures, with what they leave out. 1 is called the threshold only where it is near it.
fn describe(scenario: &Scenario<'_>, network_r0: f64, r0: f64, r_eff: Option<f64>) -> String {
    let (layers, network) =
        (scenario.setting.layers.as_ref(), format!("network R₀ = {network_r0:.3}"));
    let recovers = layers.is_none_or(|layers| !layers.is_endless());
    if scenario.steps.is_some() {
        let ignored = if recovers { "the order and recovery" } else { "the order" };
        return line("Spread", format!("{network} if {ignored} were ignored, which overstates it"));
    }
    let (meaning, immunity) = match r_eff {
        Some(r_eff) => (" before prior immunity", format!(", and R_eff = {r_eff:.3} after it")),
        None if layers.is_none() => (" (the threshold is about 1)", String::new()),
        None => ("", String::new()),
    };
    let figures = line("Spread", format!("{network}{meaning}; the paper's R₀ = {r0:.3}{immunity}"));
    let Some(layers) = layers else { return figures };
    let steps = counted(infectious_steps(&scenario.setting) as usize, "infectious step");
    let rate = if layers.rate_by_step.is_empty() { "" } else { " at a rate of 1" };
    let caveat = if recovers { "Nodes can be infected again" } else { "No one recovers" };
    let caveat =
        format!("These are over {steps}{rate}. {caveat}, so outbreaks can grow even under 1.");
    format!("{figures}\n{}", line("", caveat))
}
