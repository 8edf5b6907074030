//! From named values to [`Options`], and all that can be checked with no network.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::declared::Options;
use super::spec::{Command, Kind, Spec, flag};
use super::values::Input;
use crate::error::{Error, ErrorKind, Result, bail, ensure};

const MODELS: &[&str] = &["p", "r0", "p_column", "per_contact", "weighted_cascade", "network_r0"];
const CASES: &[&str] = &["infected", "infected_file", "infected_random"];

fn flags(names: &[&str], between: &str) -> String {
    names.iter().map(|name| flag(name)).collect::<Vec<_>>().join(between)
}

fn asks_for_something(value: &Value) -> bool {
    *value != false && value.as_array().is_none_or(|list| !list.is_empty())
}

impl Options {
    /// The option that has this name.
    pub fn spec(name: &str) -> Option<&'static Spec> {
        Self::specs().iter().find(|spec| spec.name == name)
    }

    /// Takes values by name. A null is a value not given, and a number may be written as text.
    ///
    /// # Errors
    /// If a name is unknown or given twice, or a value is of the wrong kind or out of range.
    pub fn from_values(values: &Map<String, Value>) -> Result<Self> {
        let mut known = Map::new();
        for (name, value) in values.iter().filter(|(_, value)| !value.is_null()) {
            let is_opposite =
                |spec: &Spec| spec.opposite.is_some_and(|opposite| opposite.0 == name);
            let found = Self::specs()
                .iter()
                .find(|spec| spec.name == name || spec.alias == Some(name) || is_opposite(spec));
            let spec = found.ok_or_else(|| Error {
                kind: ErrorKind::Type,
                message: format!("there is no option `{name}`"),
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

    /// The options that are given, by name.
    pub fn to_values(&self) -> Map<String, Value> {
        match serde_json::to_value(self) {
            Ok(Value::Object(values)) => values,
            _ => Map::new(),
        }
    }

    /// The files and tables that are given, each with its option's name.
    pub fn inputs(&self) -> Vec<(&'static str, Input)> {
        let values = self.to_values();
        let paths = Self::specs().iter().filter(|spec| spec.kind == Kind::Path);
        let plans = self.compare.iter().flatten().filter(|input| input.is_plan());
        paths
            .filter_map(|spec| Some((spec.name, Input::deserialize(values.get(spec.name)?).ok()?)))
            .chain(plans.map(|input| ("compare", input.clone())))
            .collect()
    }

    /// The options that are given. A flag that is off is not, unless that is its opposite.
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

    /// Whether the rows' times change who is in contact, or when.
    pub(crate) fn uses_times(&self) -> bool {
        self.step.is_some() || self.places() || self.has_window()
    }

    /// Whether only a stretch of the file's time is kept.
    pub(crate) fn has_window(&self) -> bool {
        self.since.is_some() || self.until.is_some() || self.holdout.is_some()
    }

    /// Whether `command` chooses a plan, or is given one.
    pub(crate) fn has_plan(&self, command: Command) -> bool {
        command == Command::Immunize || (command == Command::Evaluate && self.plan.is_some())
    }

    /// Whether `command` scores a plan, or the outbreak with none, for its own sake.
    pub(crate) fn is_judged(&self, command: Command) -> bool {
        command == Command::Evaluate || (command == Command::Immunize && !self.plan_only())
    }

    /// The model's flag and its number, if it has one.
    pub(crate) fn model_number(&self) -> Option<(&'static str, f64)> {
        let numbers = [
            ("--p", self.p),
            ("--per-contact", self.per_contact),
            ("--r0", self.r0),
            ("--network-r0", self.network_r0),
        ];
        numbers.into_iter().find_map(|(flag, number)| Some((flag, number?)))
    }

    fn check_in_time(&self) -> Result<()> {
        ensure!(
            self.cycle.is_none() || self.step.is_some(),
            "--cycle needs --step, since it repeats a log of contacts"
        );
        ensure!(
            self.step.is_none() || self.network_r0.is_none() || self.infectious_period.is_some(),
            "--step cannot be used with --network-r0 unless an illness has a length; add --infectious-period, or use --per-contact"
        );
        Ok(())
    }

    fn check_rivals(&self, command: Command) -> Result<()> {
        let named = self.compare.as_deref().unwrap_or_default();
        let has_none = named.iter().any(|input| input.is_word("none"));
        ensure!(
            named.len() < 2 || !has_none,
            "--compare has `none` among other names; keep one or the other"
        );
        ensure!(
            named.is_empty() || has_none || command != Command::Evaluate || self.plan.is_some(),
            "--compare needs --plan, the plan that the others are set beside"
        );
        for (at, input) in named.iter().enumerate() {
            let name = input.name();
            ensure!(!name.is_empty(), "--compare has an empty name; write it as in random,degree");
            let is_same = |other: &Input| {
                other == input || (!other.is_plan() && input.is_word(&other.name()))
            };
            ensure!(!named[..at].iter().any(is_same), "--compare names `{name}` twice; keep one");
        }
        Ok(())
    }

    fn check_range(&self) -> Result<()> {
        let Some((most, (flag, least))) = self.up_to.zip(self.model_number()) else {
            return Ok(());
        };
        ensure!(
            most >= least,
            "--up-to is {most}, which is below its lower end, {flag} {least}; give the larger number to --up-to"
        );
        ensure!(
            most <= 1.0 || self.p.or(self.per_contact).is_none(),
            "--up-to is {most}, but must be at most 1, since {flag} is a chance"
        );
        Ok(())
    }

    /// Checks each option's range, and that they go together and suffice for `command`.
    pub(crate) fn check_values(&self, command: Command) -> Result<()> {
        let values = self.to_values();
        let is_given = |name: &&str| values.get(*name).is_some_and(asks_for_something);
        for spec in Self::specs().iter().filter(|spec| is_given(&spec.name)) {
            spec.check(&values[spec.name])?;
            let own = flag(spec.name);
            ensure!(
                spec.needs.is_empty() || spec.needs.iter().any(is_given),
                "{own} needs {}",
                flags(spec.needs, " or ")
            );
            if let Some(other) = spec.excludes.iter().copied().find(is_given) {
                bail!("{own} cannot be used with {}; keep one", flag(other));
            }
        }
        let exactly_one = |what: &str, names: &[&str]| {
            let given: Vec<&str> = names.iter().copied().filter(is_given).collect();
            ensure!(!given.is_empty(), "say {what} with one of {}", flags(names, ", "));
            ensure!(given.len() == 1, "{} both say {what}; keep one", flags(&given[..2], " and "));
            Ok(())
        };
        if command >= Command::Bound {
            ensure!(
                self.time_column.is_none() || self.uses_times(),
                "--time-column needs --step, --places, --since, --until or --holdout"
            );
            exactly_one("how likely transmission is", MODELS)?;
            self.check_in_time()?;
            self.check_range()?;
            self.check_rivals(command)?;
        }
        if command >= Command::Evaluate && CASES.iter().any(is_given) {
            exactly_one("who is infected", CASES)?;
        } else if command >= Command::Evaluate {
            let fix = "if the source is unknown, add --introductions 1";
            ensure!(
                self.introductions > Some(0),
                "say who is infected with one of {}; or, {fix}",
                flags(CASES, ", ")
            );
        }
        if matches!(command, Command::Bound | Command::Immunize) && self.k.is_none() {
            let or_goal = if command == Command::Bound {
                ""
            } else {
                " or --spend, or what to achieve with --goal"
            };
            ensure!(
                self.goal.or(self.spend).is_some() && command == Command::Immunize,
                "say how much may be spent with -k{or_goal}"
            );
        }
        Ok(())
    }
}
