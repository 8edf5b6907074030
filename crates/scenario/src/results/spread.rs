use graphgen::Probabilities;
use serde::Serialize;

use crate::build::model::{infectious_steps, network_r0};
use crate::build::scenario::Scenario;
use crate::text::{counted, line};

/// A mean over a range is taken by Simpson's rule, in this many pieces.
const PIECES: u32 = 16;

/// How fast the infection spreads. Over a range, each figure is the mean.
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
        let Scenario { instance, setting, .. } = scenario;
        let figures = |probabilities: &Probabilities| {
            let (r0, r_eff) = scenario.reproduction_numbers(probabilities);
            [network_r0(instance, probabilities, setting), r0, r_eff.unwrap_or(r0)]
        };
        let Some(range) = &setting.uncertainty else {
            let found @ [network_r0, r0, r_eff] = figures(&scenario.probabilities);
            return Self {
                r0,
                r_eff,
                network_r0,
                lines: describe(scenario, found.map(|value| format!("{value:.3}"))),
            };
        };
        let at = |piece: u32| {
            let found =
                range.probabilities_at(&instance.graph, f64::from(piece) / f64::from(PIECES));
            figures(&found.expect("the range is for this graph"))
        };
        let all = Vec::from_iter((0..=PIECES).map(at));
        let weight =
            |piece: u32| if piece.is_multiple_of(PIECES) { 1 } else { 2 + 2 * (piece % 2) };
        let [network_r0, r0, r_eff] = [0, 1, 2].map(|figure| {
            let terms = (0..).zip(&all).map(|(piece, own)| f64::from(weight(piece)) * own[figure]);
            terms.sum::<f64>() / f64::from(3 * PIECES)
        });
        let ends = [0, 1, 2]
            .map(|figure| format!("{:.3} to {:.3}", all[0][figure], all[PIECES as usize][figure]));
        let mean = line(
            "",
            "Each outbreak draws its own spread. One plan serves them all, and every figure is a mean over them.",
        );
        Self { r0, r_eff, network_r0, lines: format!("{}\n{mean}", describe(scenario, ends)) }
    }

    pub(crate) fn line(&self) -> String {
        self.lines.clone()
    }
}

/// The figures, with what they leave out. 1 is called the threshold only where it is near it.
fn describe(scenario: &Scenario<'_>, [network_r0, r0, r_eff]: [String; 3]) -> String {
    let (setting, network) = (&scenario.setting, format!("network R₀ = {network_r0}"));
    let (layers, has_immunity) = (setting.layers.as_ref(), !setting.susceptibility.is_one());
    let recovers = layers.is_none_or(|layers| !layers.is_endless());
    if let Some(disease) = setting.disease.as_ref().filter(|_| scenario.steps.is_some()) {
        let over = if disease.cycle.is_some() { "cycle" } else { "log" };
        let immunity = if has_immunity { " before prior immunity" } else { "" };
        return line(
            "Spread",
            format!("{network}{immunity}, with each pair's contacts averaged over the {over}"),
        );
    }
    if scenario.steps.is_some() {
        let ignored = if recovers { "the order and recovery" } else { "the order" };
        return line("Spread", format!("{network} if {ignored} were ignored, which overstates it"));
    }
    let (meaning, immunity) = match has_immunity {
        true => (" before prior immunity", format!(", and R_eff = {r_eff} after it")),
        false if layers.is_none() => (" (the threshold is about 1)", String::new()),
        false => ("", String::new()),
    };
    let figures = line("Spread", format!("{network}{meaning}; the paper's R₀ = {r0}{immunity}"));
    let Some(layers) = layers else { return figures };
    let steps = counted(infectious_steps(setting) as usize, "infectious step");
    let rate = if layers.rate_by_step.is_empty() { "" } else { " at a rate of 1" };
    let caveat = if recovers { "Nodes can be infected again" } else { "No one recovers" };
    let caveat =
        format!("These are over {steps}{rate}. {caveat}, so outbreaks can grow even under 1.");
    format!("{figures}\n{}", line("", caveat))
}
