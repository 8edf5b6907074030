//! Computes the proved factor, if its proof covers the scenario. `docs/explanation/theorems.md`
//! gives the conditions.

use immunize::{Budget, Score, Target};
use serde::Serialize;

use crate::Message;
use crate::setup::scenario::Scenario;
use crate::text::{line, rounded_down};

/// The number of message updates that computing the proved factor may use during `immunize`. They
/// take about a tenth of a default run's fixed time.
const WORK_OF_A_RUN: f64 = 7e5;
/// The further message updates that the proved factor may use for each node that an outbreak
/// infects on average.
const WORK_OF_A_CASE: f64 = 1.4e5;
/// The largest number of message updates that the proved factor may use during `immunize`.
const MOST_WORK_BESIDE_A_RUN: f64 = 7e6;

/// The share of the optimum that exact greedy is proved to save, or the reason that there is no
/// such share.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Proved {
    /// Greedy saves at least this share of the optimum if it knows every gain exactly. Greedy on
    /// samples, and every other method, may save less.
    pub proved_factor: Option<f64>,
    /// The upper bound on the overlap Λ from which the proved factor follows.
    pub proved_overlap: Option<f64>,
    /// The reason that there is no proved factor, if there is none.
    pub proved_factor_note: Option<String>,
    #[serde(skip)]
    why: Message,
}

impl Proved {
    pub(crate) fn none(why: &str) -> Self {
        let why = Message::new(why);
        Self {
            proved_factor: None,
            proved_overlap: None,
            proved_factor_note: Some(why.to_string()),
            why,
        }
    }

    /// Computes the factor for `budget`. If a run gave `score`, the work is limited to a tenth of
    /// that run's.
    pub(crate) fn new(scenario: &Scenario<'_>, budget: Budget, score: Option<&Score>) -> Self {
        let k = match unmet_condition(scenario).map_or_else(|| picks(scenario, budget), Err) {
            Ok(k) => k,
            Err(condition) => return Self::none(&format!("its proof needs {condition}")),
        };
        let (graph, probabilities) = (&scenario.instance.graph, &scenario.probabilities);
        let proved = match score {
            None => bounds::proved_factor(graph, probabilities, k),
            Some(score) => {
                let cases = score.risk_before.iter().sum::<f64>();
                let work = (WORK_OF_A_RUN + WORK_OF_A_CASE * cases).min(MOST_WORK_BESIDE_A_RUN);
                bounds::proved_factor_within(graph, probabilities, k, work as usize)
            }
        };
        Self {
            proved_factor: Some(proved.factor),
            proved_overlap: Some(proved.overlap),
            proved_factor_note: None,
            why: Message::default(),
        }
    }

    /// Returns the factor's line of a summary.
    pub(crate) fn line(&self) -> String {
        let text = match self.proved_factor {
            Some(factor) => format!(
                "{}: greedy with exact gains saves at least this share of the best possible",
                rounded_down(factor, 3)
            ),
            None => format!("none, since {}", self.why.markup()),
        };
        line("Proved factor", text)
    }
}

/// Returns the first condition of the proof that `scenario` fails, other than equal prices.
fn unmet_condition(scenario: &Scenario<'_>) -> Option<&'static str> {
    let setting = &scenario.setting;
    let conditions = [
        (scenario.dynamics().is_cascade(), "the independent cascade model"),
        (setting.uncertainty.is_none(), "fixed probabilities, and ⟦--up-to⟧ gives a range"),
        (scenario.request.introductions == 0, "known cases, and no ⟦--introductions⟧"),
        (setting.target == Target::Nodes, "picks of single nodes"),
        (setting.vaccine.is_perfect(), "a vaccine that always protects"),
        (setting.rollout.is_plain(), "a free choice of picks, which are all offered at once"),
        (setting.history.doses.is_empty(), "an outbreak with no earlier doses"),
        (setting.acceptance.is_one(), "everyone to accept the vaccine"),
        (
            !setting.excluded.iter().any(|&node| scenario.is_at_risk(node)),
            "every susceptible node to be eligible, and some are excluded",
        ),
    ];
    conditions.into_iter().find(|(holds, _)| !holds).map(|(_, condition)| condition)
}

/// Returns the number of nodes that `budget` buys, if that number is the same whichever nodes are
/// picked.
fn picks(scenario: &Scenario<'_>, budget: Budget) -> Result<usize, &'static str> {
    let Budget::Spend(spend) = budget else { return Ok(budget.amount() as usize) };
    let at_risk = scenario.instance.graph.nodes().filter(|&node| scenario.is_at_risk(node));
    let mut prices = at_risk.map(|node| scenario.setting.cost.get(node));
    match prices.next() {
        Some(price) if price > 0.0 && prices.all(|own| own == price) => {
            Ok(((spend / price * (1.0 + 1e-11)) as usize).min(scenario.instance.graph.node_count()))
        }
        _ => Err("every node to have the same cost"),
    }
}
