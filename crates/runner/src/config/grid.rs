//! `[grid]`: each key's values, and every combination of them.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value};

use scenario::{Graphs, Group, Input, Kind as Type, Options, Spec, as_list, text_of};

use super::document::Section;
use super::kind::Kind;
use super::range;

pub(super) const TOP_KEYS: [&str; 6] = ["kind", "seed", "replicates", "version", "grid", "plot"];
/// Tables always have these columns, where the grid has the keys. Others appear when swept.
const ALWAYS_SHOWN: [&str; 8] =
    ["family", "mean_degree", "k", "r0", "gamma", "household_size", "strength", "method"];

fn keys() -> impl Iterator<Item = &'static Spec> {
    Options::specs().iter().filter(|spec| spec.key_from.is_some())
}

/// The file that a value of `key`, or an item of its list, names.
pub(super) fn as_path<'a>(key: &str, item: &'a Value) -> Option<&'a str> {
    item.as_str().filter(|&name| match Options::spec(key).map(|spec| spec.kind) {
        Some(Type::Plans) => Input::Path(name.into()).is_plan(),
        kind => kind == Some(Type::Path),
    })
}

pub struct Axis {
    pub name: &'static str,
    pub values: Vec<Value>,
    line: Option<usize>,
}

/// Points are numbered with the last axis changing fastest.
pub struct Grid {
    axes: Vec<Axis>,
}

impl Grid {
    pub(super) fn read(section: &Section<'_>, kind: Kind, directory: &Path) -> Result<Self> {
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
        let mut axes = Vec::new();
        for key in keys() {
            if let Some(entry) = section.entries.iter().find(|entry| entry.key == key.name) {
                let values = section.at(key.name, expand(key, &entry.value, directory))?;
                axes.push(Axis { name: key.name, values, line: Some(entry.line) });
            } else if key.name == "rewiring" && has_value(&axes, "family", "ws") {
                axes.push(Axis {
                    name: key.name,
                    values: vec![Options::default().rewiring().into()],
                    line: None,
                });
            }
        }
        let why_not = |name: &str| match Options::spec(name)? {
            _ if name == "plan" && kind != Kind::Plans => {
                Some("only kind `plans` scores a plan".into())
            }
            key if section.has("plan")
                && matches!(
                    key.group,
                    Group::Budget | Group::Goal | Group::Choosing | Group::KeptBack
                ) =>
            {
                Some("it is for choosing a plan, and `plan` gives one".into())
            }
            key if key.key_from > Some(kind.command()) => {
                Some(format!("kind `{}` does not use it", kind.name()))
            }
            key if key.graphs == Graphs::Generated && section.has("network") => {
                Some("it is for generated graphs, not a `network`".into())
            }
            key if key.graphs == Graphs::File && !section.has("network") => {
                Some("it is for a `network` file".into())
            }
            _ if name == "rewiring" && !has_value(&axes, "family", "ws") => {
                Some("it is for the family ws".into())
            }
            _ if name == "strength" && !section.has("household_size") => {
                Some("it needs `household_size`".into())
            }
            _ => None,
        };
        names.retain(|name| why_not(name).is_none());
        section.only(&names, why_not)?;

        let of_households =
            kind == Kind::Factor && section.has("household_size") && !section.has("target");
        let needs_k = !(kind == Kind::Degrees
            || ["goal", "spend", "plan"].into_iter().any(|name| section.has(name))
            || of_households);
        for (name, needed) in
            [("n", section.has("family")), ("mean_degree", section.has("family")), ("k", needs_k)]
        {
            section.require("", section.has(name) || !needed, format!("[grid] needs `{name}`"))?;
        }
        Ok(Self { axes })
    }

    pub fn len(&self) -> usize {
        self.axes.iter().fold(1, |points, axis| points.saturating_mul(axis.values.len()))
    }

    pub fn axis(&self, name: &str) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.name == name)
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.axes.iter().map(|axis| axis.name).collect()
    }

    pub fn swept(&self) -> impl Iterator<Item = &Axis> {
        self.axes.iter().filter(|axis| axis.values.len() > 1)
    }

    /// The axes that tables have a column for.
    pub fn shown(&self) -> impl Iterator<Item = &Axis> {
        self.axes.iter().filter(|axis| axis.values.len() > 1 || ALWAYS_SHOWN.contains(&axis.name))
    }

    /// Every file that the grid names, as written.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.axes.iter().flat_map(|axis| {
            axis.values.iter().flat_map(as_list).filter_map(|item| as_path(axis.name, item))
        })
    }

    /// The value of a key that has just one.
    pub fn constant(&self, name: &str) -> Option<&Value> {
        self.axis(name).filter(|axis| axis.values.len() == 1)?.values.first()
    }

    pub fn value(&self, index: usize, axis: &Axis) -> Value {
        let stride: usize = self
            .axes
            .iter()
            .rev()
            .take_while(|later| later.name != axis.name)
            .map(|later| later.values.len())
            .product();
        axis.values[index / stride % axis.values.len()].clone()
    }

    pub(super) fn values_at(&self, index: usize) -> Map<String, Value> {
        self.axes.iter().map(|axis| (axis.name.into(), self.value(index, axis))).collect()
    }

    pub(super) fn describe(&self, index: usize) -> Option<String> {
        self.swept()
            .map(|axis| format!("{} = {}", axis.name, text_of(&self.value(index, axis))))
            .reduce(|all, next| format!("{all}, {next}"))
    }

    pub fn line_of_first_key_in(&self, message: &str) -> Option<usize> {
        let message = message
            .replace("rates by step", "rate_by_step")
            .replace("rate by step", "rate_by_step");
        message
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .find_map(|word| self.axis(word)?.line)
    }

    pub(super) fn to_toml(&self) -> String {
        let line = |axis: &Axis| match &axis.values[..] {
            [only] => format!("{} = {only}\n", axis.name),
            many => format!(
                "{} = [{}]\n",
                axis.name,
                many.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
            ),
        };
        self.axes.iter().map(line).collect()
    }
}

fn has_value(axes: &[Axis], name: &str, value: &str) -> bool {
    axes.iter().any(|axis| axis.name == name && axis.values.iter().any(|own| own == value))
}

/// A value, a list or a range, as the list of its values.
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
    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    for value in &raw {
        let value = key
            .normalised_in(directory, &trimmed(value))
            .with_context(|| format!("`{name}` has the value {value}, but must be {expected}"))?;
        ensure!(seen.insert(value.to_string()), "`{name}` has the value {value} twice");
        values.push(value);
    }
    Ok(values)
}
