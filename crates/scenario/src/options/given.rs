//! Converts between [`Options`] and a map from names to values.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::declared::Options;
use super::spec::{Command, Kind, Spec, flag};
use super::values::Input;
use crate::error::{Error, ErrorKind, Result, ensure};

/// The options that set the transmission probabilities.
pub(crate) const MODELS: &[&str] =
    &["p", "r0", "p_column", "per_contact", "weighted_cascade", "network_r0"];

pub(crate) fn asks_for_something(value: &Value) -> bool {
    *value != false && value.as_array().is_none_or(|list| !list.is_empty())
}

impl Options {
    /// Returns the description of the option that has this name.
    pub fn spec(name: &str) -> Option<&'static Spec> {
        Self::specs().iter().find(|spec| spec.name == name)
    }

    /// Builds options from values by name. A null counts as a value that is not given, and a number
    /// may be written as text.
    ///
    /// # Errors
    /// Returns an error if a name is unknown or given twice, or a value is of the wrong kind or out
    /// of range.
    pub fn from_values(values: &Map<String, Value>) -> Result<Self> {
        let mut known = Map::new();
        for (name, value) in values.iter().filter(|(_, value)| !value.is_null()) {
            let is_opposite =
                |spec: &Spec| spec.opposite.is_some_and(|opposite| opposite.0 == name);
            let found = Self::specs()
                .iter()
                .find(|spec| spec.name == name || spec.alias == Some(name) || is_opposite(spec));
            let spec = found.ok_or_else(|| {
                Error::new(ErrorKind::Type, &format!("there is no option `{name}`"))
            })?;
            let value = match spec.normalised(value).ok_or_else(|| spec.wrong_type(value))? {
                Value::Bool(false) if is_opposite(spec) => continue,
                _ if is_opposite(spec) => false.into(),
                number @ Value::Number(_) if spec.kind == Kind::Length => number.to_string().into(),
                value => value,
            };
            spec.check(&value)?;
            let other = spec.opposite.map(|opposite| opposite.0).or(spec.alias).unwrap_or_default();
            ensure!(
                known
                    .insert(spec.name.into(), value.clone())
                    .is_none_or(|earlier| earlier == value),
                "{} cannot be used with {}; keep one",
                flag(spec.name),
                flag(other)
            );
        }
        Self::deserialize(Value::Object(known)).map_err(Error::value)
    }

    /// Returns the options that are given, by name.
    pub fn to_values(&self) -> Map<String, Value> {
        match serde_json::to_value(self) {
            Ok(Value::Object(values)) => values,
            _ => Map::new(),
        }
    }

    /// Lists the files and tables that are given, each with its option's name.
    pub fn inputs(&self) -> Vec<(&'static str, Input)> {
        let values = self.to_values();
        let paths = Self::specs().iter().filter(|spec| spec.kind == Kind::Path);
        let plans = self.compare.iter().flatten().filter(|input| input.is_plan());
        paths
            .filter_map(|spec| Some((spec.name, Input::deserialize(values.get(spec.name)?).ok()?)))
            .chain(plans.map(|input| ("compare", input.clone())))
            .collect()
    }

    /// Lists the options that are given. A switch that is false counts as given only if it has an
    /// opposite flag.
    pub fn given(&self) -> Vec<&'static Spec> {
        let values = self.to_values();
        let is_given = |spec: &&Spec| {
            values
                .get(spec.name)
                .is_some_and(|value| spec.opposite.is_some() || asks_for_something(value))
        };
        Self::specs().iter().filter(is_given).collect()
    }

    pub(crate) fn has_model(&self) -> bool {
        self.to_values()
            .iter()
            .any(|(name, value)| MODELS.contains(&name.as_str()) && *value != false)
    }

    /// Returns whether the rows' times change who is in contact, or when.
    pub(crate) fn uses_times(&self) -> bool {
        self.step.is_some() || self.places() || self.has_window()
    }

    /// Returns whether only a window of the file's time is kept.
    pub(crate) fn has_window(&self) -> bool {
        self.since.is_some() || self.until.is_some() || self.holdout.is_some()
    }

    /// Returns whether `command` chooses a plan, or is given one.
    pub(crate) fn has_plan(&self, command: Command) -> bool {
        command == Command::Immunize || (command == Command::Evaluate && self.plan.is_some())
    }

    /// Returns whether `command` reports a score, either of a plan or of the outbreak with no plan.
    pub(crate) fn is_judged(&self, command: Command) -> bool {
        command == Command::Evaluate || (command == Command::Immunize && !self.plan_only())
    }
}
