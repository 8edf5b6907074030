//! The reproduction numbers that every result reports.

use graphgen::Probabilities;
use serde::Serialize;

use super::model_in_words;
use crate::setup::scenario::Scenario;
use crate::text::line;

/// A mean over a range is computed by Simpson's rule, with this many intervals.
const PIECES: u32 = 16;

/// The reproduction numbers of a model on a network. With a range of transmissibility, each is the
/// mean over the range.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The paper's R₀, which is the mean number of successful transmission attempts by a random
    /// node.
    pub r0: f64,
    /// The paper's R₀ among the nodes that are not already immune.
    pub r_eff: f64,
    /// The mean number of successful onward attempts by a node that was infected along an edge. If
    /// nobody is infected twice, outbreaks can be large when this is above about 1.
    pub network_r0: f64,
    #[serde(skip)]
    lines: String,
}

impl Spread {
    pub(crate) fn new(scenario: &Scenario<'_>) -> Self {
        let Scenario { instance, setting, .. } = scenario;
        let figures = |probabilities: &Probabilities| {
            let (r0, r_eff) = scenario.reproduction_numbers(probabilities);
            [scenario.dynamics().network_r0(instance, probabilities), r0, r_eff.unwrap_or(r0)]
        };
        let Some(range) = &setting.uncertainty else {
            let found @ [network_r0, r0, r_eff] = figures(&scenario.probabilities);
            return Self {
                r0,
                r_eff,
                network_r0,
                lines: model_in_words::spread(scenario, found.map(|value| format!("{value:.3}"))),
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
            "Each outbreak draws its own transmissibility. One plan serves all outbreaks, and every result is a mean over them.",
        );
        Self {
            r0,
            r_eff,
            network_r0,
            lines: format!("{}\n{mean}", model_in_words::spread(scenario, ends)),
        }
    }

    pub(crate) fn line(&self) -> String {
        self.lines.clone()
    }
}
