//! One point of a grid, in the structs that the command line also fills.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Kind;
use super::keys::{self, Stage, Type};
use crate::console::significant;
use crate::scenario::{
    self, ChoiceArgs, Generator, InfectedArgs, InterventionArgs, ModelArgs, NetworkArgs, ScoreArgs,
};

pub struct Point {
    /// `None` for a network file.
    pub generator: Option<Generator>,
    pub network: NetworkArgs,
    pub model: ModelArgs,
    pub intervention: InterventionArgs,
    pub infected: InfectedArgs,
    pub choice: ChoiceArgs,
    pub score: ScoreArgs,
    pub k: Option<usize>,
    values: Value,
}

impl Point {
    pub(super) fn new(
        mut values: Map<String, Value>,
        kind: Kind,
        directory: &Path,
    ) -> Result<Self> {
        for (name, value) in &mut values {
            if let (Some(Type::Path), Some(path)) =
                (keys::find(name).map(|key| key.kind), value.as_str())
            {
                *value = directory.join(path).to_string_lossy().into();
            }
        }
        for (key, opposite) in [("directed", "undirected"), ("header", "no_header")] {
            values.insert(opposite.into(), (values.get(key) == Some(&false.into())).into());
        }
        if values.contains_key("household_size") && kind == Kind::Factor {
            values.entry("target").or_insert("households".into());
        }
        if kind == Kind::Audit {
            values.entry("method").or_insert("greedy".into());
        }
        let horizon = values.get("horizon").and_then(Value::as_u64).unwrap_or(0);
        ensure!(
            u32::try_from(horizon).is_ok(),
            "--horizon is {horizon}, which is far over the limit"
        );
        let values = Value::Object(values);
        Ok(Self {
            generator: values.get("family").map(|_| Generator::deserialize(&values)).transpose()?,
            network: Deserialize::deserialize(&values)?,
            model: Deserialize::deserialize(&values)?,
            intervention: Deserialize::deserialize(&values)?,
            infected: Deserialize::deserialize(&values)?,
            choice: Deserialize::deserialize(&values)?,
            score: Deserialize::deserialize(&values)?,
            k: values["k"].as_u64().map(|k| k as usize),
            values,
        })
    }

    /// Checks all that can be checked with no graph.
    pub fn check(&self, kind: Kind) -> Result<()> {
        self.generator.as_ref().map(Generator::check).transpose()?;
        if Stage::of(kind) >= Stage::Model {
            scenario::check(&self.model, &self.intervention, self.k)?;
            let household_size =
                self.generator.as_ref().and_then(|generator| generator.household_size);
            let has_households =
                household_size.is_some() || !self.intervention.needs_generated_households();
            ensure!(
                has_households,
                "--target is households, which needs --household-size or --household-threshold"
            );
        }
        if let (Some(generator), Some(r0)) = (&self.generator, self.model.r0) {
            let strong = generator.household_size.map_or(0.0, |size| (size - 1) as f64);
            let largest = (strong + generator.mean_degree / self.model.strength.unwrap_or(1.0))
                / self.model.gamma.unwrap_or(1.0);
            ensure!(
                r0 <= largest,
                "--r0 is {r0}, so p would exceed 1; this mean degree allows R₀ up to {}",
                significant(largest, 6)
            );
        }
        if Stage::of(kind) >= Stage::Outbreaks {
            self.infected.check(self.generator.as_ref().map(|generator| generator.n))?;
            self.choice.method()?;
            self.choice.effort(&self.score, 0)?;
        }
        Ok(())
    }

    /// The same for all points that can share one graph.
    pub fn graph_name(&self) -> String {
        if let Some(generator) = &self.generator {
            return format!("{} {:?}", generator.base_name(), generator.household_size);
        }
        let reading = keys::KEYS
            .iter()
            .filter(|key| key.stage == Stage::Graph)
            .map(|key| self.values[key.name].to_string());
        format!("{} {:?}", reading.collect::<String>(), self.model.edge_values())
    }

    /// The same for all points that differ only in the `ignored` keys.
    pub fn name_without(&self, ignored: &[&str]) -> String {
        let entries = self.values.as_object().into_iter().flatten();
        entries
            .filter(|(name, _)| !ignored.contains(&name.as_str()))
            .map(|(name, value)| format!("{name}={value} "))
            .collect()
    }
}
