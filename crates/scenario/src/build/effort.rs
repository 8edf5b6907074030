//! Which solver, and how hard to work.

use anyhow::{Context, Result};
use clap::Args;
use immunize::{Effort, Method};
use serde::Deserialize;

use super::{choose, one_of};

#[derive(Args, Default, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Effort")]
pub struct ScoreArgs {
    /// Fresh outbreaks used to score [default: by their size]
    #[arg(long, value_name = "N")]
    runs: Option<usize>,
}

#[derive(Args, Default, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Effort")]
pub struct ChoiceArgs {
    /// The solver; greedy is the paper's Algorithm 1 [default: best]
    #[arg(long, value_parser = one_of(Method::NAMED), ignore_case = true)]
    method: Option<String>,
    /// Outbreaks used to choose [default: enough for --precision]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// The share of the burden that sampling noise may cost the plan [default: 0.002, if that is quick]
    #[arg(long, value_name = "E", conflicts_with = "samples")]
    precision: Option<f64>,
    /// What stored outbreaks may take, such as 500M or 4G; a bare number is in MiB [default: 2G]
    #[arg(long, value_name = "SIZE")]
    memory: Option<String>,
    /// Fresh outbreaks used for the upper bound [default: by their size]
    #[arg(long, value_name = "N")]
    bound_runs: Option<usize>,
}

impl ScoreArgs {
    pub fn effort(&self, seed: u64) -> Result<Effort> {
        let mut effort = Effort::default();
        (effort.seed, effort.runs) = (seed, self.runs);
        effort.check()?;
        Ok(effort)
    }
}

impl ChoiceArgs {
    pub fn method(&self) -> Result<Method> {
        choose("--method", self.method_name(), Method::NAMED)
    }

    pub fn method_name(&self) -> &str {
        self.method.as_deref().unwrap_or("best")
    }

    pub fn effort(&self, score: &ScoreArgs, seed: u64) -> Result<Effort> {
        let mut effort = score.effort(seed)?;
        (effort.samples, effort.bound_runs) = (self.samples, self.bound_runs);
        effort.precision = self.precision;
        if let Some(size) = &self.memory {
            effort.memory = bytes(size).with_context(|| {
                format!("--memory is `{size}`, but must be a size such as 500M or 4G")
            })?;
        }
        effort.check()?;
        Ok(effort)
    }
}

fn bytes(size: &str) -> Option<usize> {
    let size = size.trim().to_lowercase();
    let (number, unit) = size.split_at(size.find(char::is_alphabetic).unwrap_or(size.len()));
    let power = match unit.trim_end_matches('b').trim_end_matches('i') {
        "" if unit == "b" => 0,
        "k" => 1,
        "" | "m" => 2,
        "g" => 3,
        "t" => 4,
        _ => return None,
    };
    let bytes = number.trim().parse::<f64>().ok()? * 1024f64.powi(power);
    (bytes >= 1.0).then_some(bytes as usize)
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes() {
        let parsed = ["4G", "1.5 GiB", "500", "2kb", "0", "lots"].map(super::bytes);
        assert_eq!(parsed, [Some(4 << 30), Some(3 << 29), Some(500 << 20), Some(2048), None, None]);
    }
}
