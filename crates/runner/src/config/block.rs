//! One `[grid]` table of a config: the values of each key, and the points that their combinations
//! make.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use scenario::{Graphs, Group, Kind as Type, Options, Spec, choose, text_of};
use serde_json::Value;

use super::document::Section;
use super::kind::SweepKind;
use super::networks::Networks;
use super::range;

pub(super) const TOP_KEYS: [&str; 9] =
    ["kind", "seed", "replicates", "invalid", "keep", "measures", "version", "grid", "plot"];

/// Returns the options that a grid may set, in the order of a result table's columns.
pub(super) fn keys() -> impl Iterator<Item = &'static Spec> {
    Options::specs().iter().filter(|spec| spec.key_from.is_some())
}

pub struct Axis {
    pub name: &'static str,
    pub values: Vec<Value>,
    /// The line on which the config sets the key, or `None` if the key has its default.
    pub(super) line: Option<usize>,
}

/// One `[grid]` table. Its points are numbered with the last axis changing fastest.
pub(super) struct Block {
    pub axes: Vec<Axis>,
    /// The files for each value of the axis `network`, in the same order.
    pub networks: Option<Networks>,
}

impl Block {
    pub(super) fn read(section: &Section<'_>, kind: SweepKind, directory: &Path) -> Result<Self> {
        let mut names: Vec<&str> = keys().map(|key| key.name).collect();
        section.only(&names, |key| {
            TOP_KEYS.contains(&key).then_some("it belongs at the top, above [grid]")
        })?;
        let has_graphs = section.has("family") || section.has("network");
        section.require(
            "",
            has_graphs,
            "[grid] is empty or has no graphs; give `family` or `network`",
        )?;

        let networks = section.entry("network").map(|entry| Networks::read(entry, directory));
        let mut block =
            Self { axes: Vec::new(), networks: section.at("network", networks.transpose())? };
        for key in keys() {
            let entry = section.entry(key.name);
            let values = match (entry, &block.networks) {
                (Some(_), Some(networks)) if key.name == "network" => {
                    networks.0.iter().map(|(name, _)| name.as_str().into()).collect()
                }
                (Some(entry), _) => section.at(key.name, expand(key, &entry.value, directory))?,
                // A family's parameters become axes even if they have their defaults, so that the
                // resolved config records them.
                (None, _) if key.default.is_some() && block.has_family_of(key) => {
                    Vec::from_iter(key.default.clone())
                }
                (None, _) => continue,
            };
            block.axes.push(Axis { name: key.name, values, line: entry.map(|entry| entry.line) });
        }

        let why_not = |name: &str| block.why_not(Options::spec(name)?, kind);
        names.retain(|name| why_not(name).is_none());
        section.only(&names, why_not)?;

        let of_households =
            kind == SweepKind::Factor && section.has("household_size") && !section.has("target");
        let needs_k = !(kind == SweepKind::Degrees
            || ["goal", "spend", "plan"].into_iter().any(|name| section.has(name))
            || of_households);
        let is_sized = Options::spec("n").is_some_and(|n| block.has_family_of(n));
        for (name, needed) in [("n", is_sized), ("mean_degree", is_sized), ("k", needs_k)] {
            section.require("", section.has(name) || !needed, format!("[grid] needs `{name}`"))?;
        }
        Ok(block)
    }

    /// Returns the reason that this grid cannot have `key`, if there is one.
    fn why_not(&self, key: &Spec, kind: SweepKind) -> Option<String> {
        let is_for_choosing =
            matches!(key.group, Group::Budget | Group::Goal | Group::Choosing | Group::KeptBack);
        Some(match key.name {
            "plan" if kind != SweepKind::Plans => "only kind `plans` scores a plan".into(),
            "k" if self.has("plan") && self.has("pass_on") => return None,
            _ if self.has("plan") && is_for_choosing => "it is for choosing a plan, and `plan` gives one".into(),
            _ if key.key_from > Some(kind.command()) => format!("kind `{}` does not use it", kind.name()),
            "family" if self.has("network") => {
                "it is for generated graphs, not a `network`; to have both, write two tables, each headed [[grid]]".into()
            }
            _ if key.graphs == Graphs::Generated && self.has("network") => "it is for generated graphs, not a `network`".into(),
            _ if key.graphs == Graphs::File && !self.has("network") => "it is for a `network` file".into(),
            _ if !self.can_have(key) => {
                format!("it is for the family {}; remove it, or add that family", key.families().join(" or "))
            }
            "strength" if !self.has("household_size") => "it needs `household_size`".into(),
            _ => return None,
        })
    }

    /// Returns whether `key` applies to this grid's kind of graph, which is either generated or
    /// read from a file.
    pub(super) fn can_have(&self, key: &Spec) -> bool {
        let other_graphs = if self.has("network") { Graphs::Generated } else { Graphs::File };
        key.graphs != other_graphs && (key.families().is_empty() || self.has_family_of(key))
    }

    fn has_family_of(&self, parameter: &Spec) -> bool {
        let families = self.axis("family").map_or(&[][..], |axis| &axis.values);
        parameter.families().iter().any(|owner| families.iter().any(|own| own == owner))
    }

    pub(super) fn len(&self) -> usize {
        self.axes.iter().fold(1, |points, axis| points.saturating_mul(axis.values.len()))
    }

    pub(super) fn axis(&self, name: &str) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.name == name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.axis(name).is_some()
    }

    /// Returns the value of the key `name` at the point `index`, with its position on the axis.
    pub(super) fn place(&self, index: usize, name: &str) -> Option<(usize, &Value)> {
        let values = &self.axis(name)?.values;
        let later = self.axes.iter().rev().take_while(|later| later.name != name);
        let place = index / later.map(|later| later.values.len()).product::<usize>() % values.len();
        Some((place, &values[place]))
    }

    pub(super) fn to_toml(&self) -> String {
        let line = |axis: &Axis| {
            let value = match (&axis.values[..], &self.networks) {
                (_, Some(networks)) if axis.name == "network" && networks.have_names() => {
                    networks.to_toml()
                }
                ([only], _) => only.to_string(),
                (many, _) => {
                    format!("[{}]", Vec::from_iter(many.iter().map(Value::to_string)).join(", "))
                }
            };
            format!("{} = {value}\n", axis.name)
        };
        self.axes.iter().map(line).collect()
    }
}

/// Expands a single value, a list or a range into a list of values.
fn expand(key: &Spec, value: &Value, directory: &Path) -> Result<Vec<Value>> {
    let (name, takes_lists) = (key.name, key.kind.is_list());
    let raw = match value {
        Value::Object(range)
            if matches!(
                key.kind,
                Type::Number | Type::Whole | Type::Budget | Type::Share | Type::Length
            ) =>
        {
            range::expand(name, range, matches!(key.kind, Type::Whole | Type::Budget))?
        }
        Value::Array(items) if !takes_lists || items.iter().all(Value::is_array) => items.clone(),
        single => vec![single.clone()],
    };
    ensure!(!raw.is_empty(), "`{name}` has no values, so the grid is empty");
    let forms = match key.kind {
        Type::Number | Type::Whole => ", a list or a range",
        Type::Word | Type::Text | Type::Path => " in quotes, or a list",
        _ => "",
    };
    let expected = format!("{}{forms}", key.expected());
    let trimmed = |value: &Value| {
        value
            .as_str()
            .filter(|_| key.kind == Type::Path)
            .map_or(value.clone(), |path| path.trim().into())
    };
    let words = Vec::from_iter(key.words.iter().map(|&word| (word, ())));
    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    for value in &raw {
        let value = key
            .normalised_in(directory, &trimmed(value))
            .with_context(|| format!("`{name}` has the value {value}, but must be {expected}"))?;
        ensure!(seen.insert(value.to_string()), "`{name}` has the value {value} twice");
        // A misspelt word is a mistake in the config. It must not be skipped as an impossible point
        // under `invalid = "skip"`.
        if !words.is_empty() {
            choose(&format!("`{name}`"), &text_of(&value), &words)?;
        }
        values.push(value);
    }
    Ok(values)
}
