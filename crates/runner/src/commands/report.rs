//! A command's findings, gathered for scripts and for people at once.

use anyhow::Result;
use immunize::Score;
use serde_json::{Map, Value};

use crate::cli::Global;
use crate::console::{count, estimate};
use crate::scenario::Scenario;

#[derive(Default)]
pub struct Report {
    json: Map<String, Value>,
    lines: Vec<String>,
    notes: Vec<String>,
}

impl Report {
    /// Says what was read, before the work starts.
    pub fn begin(scenario: &Scenario<'_>, global: &Global) -> Result<Self> {
        global.remark(&scenario.notes)?;
        let mut report = Self { notes: scenario.notes.clone(), ..Self::default() };
        let (r0, r_eff) = scenario.reproduction_numbers();
        report.set("r0", r0);
        report.set("r_eff", r_eff.unwrap_or(r0));
        let immunity = r_eff.map(|r_eff| format!(", and R_eff = {r_eff:.3} with prior immunity"));
        report.say("Spread", format!("R₀ = {r0:.3}{}", immunity.unwrap_or_default()));
        Ok(report)
    }

    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.json.insert(key.into(), value.into());
    }

    pub fn say(&mut self, topic: &str, text: String) {
        self.lines.push(format!("{topic:<14}{text}"));
    }

    /// Something that the user should not miss, even under `--json`.
    pub fn caution(&mut self, text: String, global: &Global) -> Result<()> {
        self.say("Note", text.clone());
        if global.json {
            global.remark(std::slice::from_ref(&text))?;
        }
        self.notes.push(text);
        Ok(())
    }

    pub fn add_infected(&mut self, scenario: &Scenario<'_>) {
        let ids: Vec<String> = scenario
            .setting
            .infected
            .iter()
            .map(|&node| scenario.instance.labels.get(node).into())
            .collect();
        self.say("Infected", abridged(&ids));
        self.set("infected", ids);
    }

    /// With no score, its keys are null.
    pub fn add_score(&mut self, score: Option<&Score>, has_plan: bool) {
        self.set("burden_before", score.map(|score| score.burden_before));
        self.set("before_stderr", score.map(|score| score.before_stderr));
        self.set("burden_after", score.map(|score| score.burden_after));
        self.set("after_stderr", score.map(|score| score.after_stderr));
        self.set("saved", score.map(|score| score.saved));
        self.set("saved_stderr", score.map(|score| score.saved_stderr));
        self.set("runs", score.map(|score| score.runs));
        let Some(score) = score else { return };
        let method = format!("(mean ± standard error over {} fresh outbreaks)", count(score.runs));
        let before = estimate(score.burden_before, score.before_stderr);
        if has_plan {
            self.say(
                "Burden",
                format!(
                    "{before} without the plan, {} with it",
                    estimate(score.burden_after, score.after_stderr)
                ),
            );
            self.say("Saved", format!("{} {method}", estimate(score.saved, score.saved_stderr)));
        } else {
            self.say("Burden", format!("{before} {method}"));
        }
    }

    pub fn to_json(&self) -> Value {
        let mut json = self.json.clone();
        json.insert("notes".into(), self.notes.iter().map(|note| note.trim()).collect());
        json.into()
    }

    pub fn finish(mut self, files: &[std::path::PathBuf], global: &Global) -> Result<()> {
        if !files.is_empty() {
            self.say(
                "Wrote",
                files.iter().map(|file| file.display().to_string()).collect::<Vec<_>>().join(", "),
            );
        }
        global.answer(&self.to_json(), &self.lines)
    }
}

pub fn abridged(items: &[String]) -> String {
    const SHOWN: usize = 20;
    match items.len() {
        0 => "none".into(),
        1..=SHOWN => items.join(", "),
        all => format!("{}, … ({} in all)", items[..SHOWN].join(", "), count(all)),
    }
}
