//! How the infection spreads.

use anyhow::{Result, bail, ensure};
use clap::Args;
use graphgen::Probabilities;
use graphio::{EdgeValues, Quantity};
use immunize::{Layers, Objective, PerNode, Setting};
use serde::Deserialize;

use super::{Instance, choose, exactly_one, one_of};
use crate::console::significant;

const OBJECTIVES: &[(&str, Objective)] = &[("ever", Objective::Ever), ("final", Objective::Final)];

#[derive(Args, Default, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Model (exactly one of the first five)")]
pub struct ModelArgs {
    /// The same transmission probability on every edge
    #[arg(long)]
    p: Option<f64>,
    /// p = R₀ / mean degree (times γ under SIR)
    #[arg(long, value_name = "R")]
    pub r0: Option<f64>,
    /// Each edge's probability is in this column
    #[arg(long, value_name = "COL")]
    p_column: Option<String>,
    /// p = 1 − (1 − B)^w, with w a pair's summed weights, or its rows
    #[arg(long, value_name = "B")]
    per_contact: Option<f64>,
    /// p = 1 / in-degree
    #[arg(long)]
    weighted_cascade: bool,
    /// The weights for --per-contact [default: inferred]
    #[arg(long, value_name = "COL")]
    weight_column: Option<String>,
    /// SIR: the chance of recovering at each step; probabilities are then per step
    #[arg(long, value_name = "G")]
    pub gamma: Option<f64>,
    /// The node column to use as `gamma`
    #[arg(long, value_name = "COL")]
    gamma_column: Option<String>,
    /// One less the chance that a node is already immune
    #[arg(long, value_name = "S")]
    susceptibility: Option<f64>,
    /// The node column to use as `susceptibility`
    #[arg(long, value_name = "COL")]
    susceptibility_column: Option<String>,
    /// The node column to use as `utility`: what each infection costs
    #[arg(long, value_name = "COL")]
    utility_column: Option<String>,
    /// For generated households: how much likelier an edge inside one is.
    #[arg(skip)]
    pub strength: Option<f64>,

    /// Run T steps, in which nodes can be infected again
    #[arg(long, value_name = "T", help_heading = "Layered model")]
    horizon: Option<u32>,
    /// The chance at each step that a vaccine stops working
    #[arg(long, value_name = "EPS", help_heading = "Layered model")]
    leak: Option<f64>,
    /// Count those infected at any step, or at step T [default: ever]
    #[arg(long, value_parser = one_of(OBJECTIVES), ignore_case = true, help_heading = "Layered model")]
    objective: Option<String>,
    /// A factor on each step's probabilities
    #[arg(long, value_name = "F1,…,FT", value_delimiter = ',', help_heading = "Layered model")]
    rate_by_step: Vec<f64>,
    /// Also choose each vaccine's step
    #[arg(long, help_heading = "Layered model")]
    timed: bool,
}

impl ModelArgs {
    pub(super) fn check(&self) -> Result<()> {
        let models = [
            ("--p", self.p.is_some()),
            ("--r0", self.r0.is_some()),
            ("--p-column", self.p_column.is_some()),
            ("--per-contact", self.per_contact.is_some()),
            ("--weighted-cascade", self.weighted_cascade),
        ];
        exactly_one("how likely transmission is", &models)?;
        for (flag, value) in [("--p", self.p), ("--per-contact", self.per_contact)] {
            let value = value.unwrap_or(0.0);
            ensure!((0.0..=1.0).contains(&value), "{flag} is {value}, but must be from 0 to 1");
        }
        let (r0, strength) = (self.r0.unwrap_or(0.0), self.strength.unwrap_or(1.0));
        ensure!(r0 >= 0.0, "--r0 is {r0}, but must be at least 0");
        ensure!(strength >= 1.0, "--strength is {strength}, but must be at least 1");
        ensure!(self.strength.is_none() || self.r0.is_some(), "--strength needs --r0");
        ensure!(
            self.weight_column.is_none() || self.per_contact.is_some(),
            "--weight-column needs --per-contact"
        );
        let layered = [
            ("--leak", self.leak.is_some()),
            ("--objective", self.objective.is_some()),
            ("--rate-by-step", !self.rate_by_step.is_empty()),
            ("--timed", self.timed),
        ];
        if let (Some((flag, _)), None) = (layered.iter().find(|flag| flag.1), self.horizon) {
            bail!("{flag} needs --horizon, the number of steps");
        }
        self.objective().map(drop)
    }

    fn objective(&self) -> Result<Objective> {
        choose("--objective", self.objective.as_deref().unwrap_or("ever"), OBJECTIVES)
    }

    pub fn has_prior_immunity(&self) -> bool {
        self.susceptibility.is_some() || self.susceptibility_column.is_some()
    }

    pub fn edge_values(&self) -> EdgeValues {
        match (&self.p_column, self.per_contact) {
            (Some(column), _) => EdgeValues::Probability(column.clone()),
            (_, Some(_)) => EdgeValues::Weight(self.weight_column.clone()),
            _ => EdgeValues::None,
        }
    }

    pub(super) fn apply_globals(&self, setting: &mut Setting) {
        setting.gamma = PerNode::All(self.gamma.unwrap_or(1.0));
        setting.susceptibility = PerNode::All(self.susceptibility.unwrap_or(1.0));
        setting.layers = self.horizon.map(|horizon| {
            let mut layers = Layers::new(horizon);
            layers.leak = self.leak.unwrap_or(0.0);
            layers.objective = self.objective().unwrap_or(layers.objective);
            layers.rate_by_step = self.rate_by_step.clone();
            layers.timed = self.timed;
            layers
        });
    }

    pub(super) fn apply(
        &self,
        instance: &Instance,
        setting: &mut Setting,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        self.apply_globals(setting);
        instance.fill(
            &mut setting.utility,
            Quantity::Utility,
            self.utility_column.as_deref(),
            notes,
        )?;
        instance.fill(&mut setting.gamma, Quantity::Gamma, self.gamma_column.as_deref(), notes)?;
        instance.fill(
            &mut setting.susceptibility,
            Quantity::Susceptibility,
            self.susceptibility_column.as_deref(),
            notes,
        )
    }

    pub(super) fn probabilities(
        &self,
        instance: &Instance,
        gamma: &PerNode,
    ) -> Result<Probabilities> {
        let graph = &instance.graph;
        if let Some(r0) = self.r0 {
            // A node is infectious for 1/γ steps on average, and all of them count towards R₀.
            let per_step = match gamma {
                PerNode::All(gamma) => *gamma,
                _ => {
                    let attempts: f64 = graph
                        .nodes()
                        .map(|node| graph.arcs(node).len() as f64 / gamma.get(node))
                        .sum();
                    (graph.arc_count() as f64 / attempts).min(1.0)
                }
            };
            let result = match (&instance.households, self.strength) {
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
        Ok(match (self.p, self.per_contact) {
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
            _ if self.weighted_cascade => Probabilities::weighted_cascade(graph),
            _ => Probabilities::per_arc(graph, instance.values.clone())?,
        })
    }
}
