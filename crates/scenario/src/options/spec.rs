//! What is known of an option: its type, its range, and where it applies.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;
use std::path::Path;

use serde_json::Value;

use super::values::{as_list, as_number, as_percentage, as_whole, choose};
use crate::error::{Error, ErrorKind, Result, bail, ensure};
use crate::table::text_of;
use crate::text::significant;

/// What an option's value is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Any finite number.
    Number,
    /// A whole number from 0.
    Whole,
    /// A whole number, or a percentage.
    Budget,
    /// A percentage, or a number from 0 to 1.
    Share,
    /// A number, perhaps with a unit or a word in its place.
    Length,
    /// True or false.
    Flag,
    /// Text, in any letter case.
    Word,
    /// Text as it stands.
    Text,
    /// A file.
    Path,
    /// A list of names or ids.
    Texts,
    /// A list of numbers.
    Numbers,
    /// A list of methods, plan files and rules on node columns.
    Plans,
}

impl Kind {
    /// Whether one value of it is a list.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Texts | Self::Numbers | Self::Plans)
    }
}

/// What an option is about. This sets which commands take it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Group {
    /// How much may be spent.
    Budget,
    /// What must be achieved, in place of a budget.
    Goal,
    /// The plan to score.
    Plan,
    /// Reading or generating the network.
    Network,
    /// How the infection spreads.
    Model,
    /// The model in steps.
    Layered,
    /// Where outbreaks start.
    Infected,
    /// What a plan may pick.
    Chosen,
    /// The solver.
    Choosing,
    /// Scoring a plan.
    Scoring,
    /// The run as a whole.
    Everywhere,
    /// A disease in time.
    Disease,
    /// What a vaccine does.
    Vaccine,
    /// Setting a plan beside others, and breaking its result down.
    Judging,
    /// Testing a chosen plan on contacts that did not choose it.
    KeptBack,
    /// An outbreak that has begun before the plan does.
    UnderWay,
    /// How a plan is carried out.
    Rollout,
}

/// The networks that an option is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Graphs {
    /// Any.
    Any,
    /// Those made by a generator.
    Generated,
    /// Those that are read.
    File,
}

/// What is asked. Each does all that those before it do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Command {
    /// What was read, and how.
    Inspect,
    /// The paper factor.
    Bound,
    /// A given plan's score.
    Evaluate,
    /// A plan, with its score and certificate.
    Immunize,
}

impl Command {
    /// Each with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("inspect", Self::Inspect),
        ("bound", Self::Bound),
        ("evaluate", Self::Evaluate),
        ("immunize", Self::Immunize),
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// One option.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Spec {
    /// The config key and Python keyword. The flag has `-` for `_`.
    pub name: &'static str,
    /// One line of help.
    pub help: String,
    /// Its type.
    pub kind: Kind,
    /// What it is about.
    pub group: Group,
    /// The networks it is for.
    pub graphs: Graphs,
    /// What stands for its value in the help.
    pub value_name: &'static str,
    /// The words it may be, if it is one of a few.
    pub words: Vec<&'static str>,
    /// For a flag, the name and help of the one that sets it to false.
    pub opposite: Option<(&'static str, &'static str)>,
    /// Another name, which is its long flag.
    pub alias: Option<&'static str>,
    /// The least that an experiment must do for it to be a key of `[grid]`, if it can be one.
    pub key_from: Option<Command>,
    /// The value that it has when it is not given, unless that depends on other options.
    pub default: Option<Value>,
    range: (Bound<f64>, Bound<f64>),
    pub(crate) needs: &'static [&'static str],
    pub(crate) excludes: &'static [&'static str],
}

impl Spec {
    pub(crate) fn new(kind: Kind, group: Group, value_name: &'static str) -> Self {
        let key_from = match group {
            Group::Everywhere => None,
            Group::Network => Some(Command::Inspect),
            Group::Budget | Group::Model | Group::Layered | Group::Chosen => Some(Command::Bound),
            Group::Disease
            | Group::Vaccine
            | Group::Judging
            | Group::KeptBack
            | Group::UnderWay
            | Group::Rollout => Some(Command::Evaluate),
            Group::Goal | Group::Plan | Group::Infected | Group::Scoring | Group::Choosing => {
                Some(Command::Evaluate)
            }
        };
        Self {
            name: "",
            help: String::new(),
            graphs: if group == Group::Network { Graphs::File } else { Graphs::Any },
            words: Vec::new(),
            opposite: None,
            alias: None,
            default: None,
            range: (Unbounded, Unbounded),
            needs: &[],
            excludes: &[],
            kind,
            group,
            value_name,
            key_from,
        }
    }

    pub(crate) fn within(self, range: impl RangeBounds<f64>) -> Self {
        Self { range: (range.start_bound().cloned(), range.end_bound().cloned()), ..self }
    }

    pub(crate) fn above_zero_to(self, most: f64) -> Self {
        self.within((Excluded(0.0), if most.is_finite() { Included(most) } else { Unbounded }))
    }

    pub(crate) fn one_of<T>(self, named: &[(&'static str, T)]) -> Self {
        Self { words: named.iter().map(|(name, _)| *name).collect(), ..self }
    }

    pub(crate) fn only(self, graphs: Graphs) -> Self {
        Self { graphs, ..self }
    }

    pub(crate) fn key_from(self, key_from: Option<Command>) -> Self {
        Self { key_from, ..self }
    }

    pub(crate) fn opposite(self, name: &'static str, help: &'static str) -> Self {
        Self { opposite: Some((name, help)), ..self }
    }

    pub(crate) fn alias(self, name: &'static str) -> Self {
        Self { alias: Some(name), ..self }
    }

    /// One of these must be given too.
    pub(crate) fn needs(self, needs: &'static [&'static str]) -> Self {
        Self { needs, ..self }
    }

    pub(crate) fn excludes(self, excludes: &'static [&'static str]) -> Self {
        Self { excludes, ..self }
    }

    /// Whether `command` takes it, for a network that is read.
    pub fn applies_to(&self, command: Command) -> bool {
        self.graphs != Graphs::Generated
            && match self.group {
                Group::Network | Group::Everywhere => true,
                Group::Model | Group::Layered | Group::Chosen | Group::Disease | Group::Vaccine => {
                    command >= Command::Bound
                }
                // `evaluate` takes the number of doses to pass on.
                Group::Budget => command >= Command::Bound,
                Group::Infected
                | Group::Scoring
                | Group::Judging
                | Group::UnderWay
                | Group::Rollout => command >= Command::Evaluate,
                Group::Plan => command == Command::Evaluate,
                Group::Goal | Group::Choosing | Group::KeptBack => command == Command::Immunize,
            }
    }

    /// The families of random graphs that have it as a parameter. For most options there are none.
    pub fn families(&self) -> Vec<&'static str> {
        let owners = graphgen::Family::all().filter(|family| family.takes(self.name));
        owners.map(|family| family.name).collect()
    }

    /// Whether it helps to make a network, when one is generated.
    pub fn is_for_generating(&self) -> bool {
        self.group == Group::Network && self.graphs != Graphs::File
    }

    /// What its value must be, in words.
    pub fn expected(&self) -> &'static str {
        match self.kind {
            Kind::Number => "a number",
            Kind::Whole => "a whole number from 0",
            Kind::Budget => "a whole number, or a share such as 10%",
            Kind::Share => "a share such as 50%",
            Kind::Length => "a number or text",
            Kind::Flag => "true or false",
            Kind::Word | Kind::Text => "text",
            Kind::Path => "a path",
            Kind::Texts => "a list of names",
            Kind::Numbers => "a list of numbers",
            Kind::Plans => "a list of methods or plan files",
        }
    }

    /// `value` in its one standard form, or `None` if it is not of this option's kind.
    pub fn normalised(&self, value: &Value) -> Option<Value> {
        self.normalised_in(Path::new(""), value)
    }

    /// The same for a value whose paths are relative to `directory`. Text with commas is one plan if
    /// that directory has such a file, and otherwise a list.
    pub fn normalised_in(&self, directory: &Path, value: &Value) -> Option<Value> {
        normalised(self.kind, value, directory)
    }

    pub(crate) fn wrong_type(&self, value: &Value) -> Error {
        let is_number = matches!(self.kind, Kind::Whole | Kind::Budget) && value.is_number();
        let message =
            format!("{} is `{}`, but must be {}", flag(self.name), text_of(value), self.expected());
        Error::new(if is_number { ErrorKind::Value } else { ErrorKind::Type }, &message)
    }

    pub(crate) fn check(&self, value: &Value) -> Result<()> {
        let flag = flag(self.name);
        if let Some(word) = value.as_str().filter(|_| !self.words.is_empty()) {
            choose(&flag, word, &self.words.iter().map(|&word| (word, ())).collect::<Vec<_>>())?;
        }
        if matches!(self.kind, Kind::Number | Kind::Numbers)
            && as_list(value).iter().any(Value::is_null)
        {
            bail!("{flag} must be finite");
        }
        let share = match self.kind {
            Kind::Budget => value.as_str().map(as_percentage),
            Kind::Share => Some(value.as_f64()),
            _ => None,
        };
        if let Some(share) = share {
            let shown = significant(100.0 * share.ok_or_else(|| self.wrong_type(value))?, 10);
            ensure!(
                shown > 0.0 && shown <= 100.0,
                "{flag} is {shown}%, but must be above 0% and at most 100%, as in 50%"
            );
        }
        for number in as_list(value).iter().filter_map(Value::as_f64) {
            let valid = || match self.range {
                (Included(least), Included(most)) if most > 1.0 => {
                    format!("from {least} to the limit of {most}")
                }
                (Included(least), Included(most)) => format!("from {least} to {most}"),
                (Included(least), _) => format!("at least {least}"),
                (_, Included(most)) => format!("above 0 and at most {most}"),
                _ => "above 0".into(),
            };
            ensure!(self.range.contains(&number), "{flag} is {number}, but must be {}", valid());
        }
        Ok(())
    }
}

/// How the command line spells the option `name`.
pub(crate) fn bare_flag(name: &str) -> String {
    if name == "k" { "-k".into() } else { format!("--{}", name.replace('_', "-")) }
}

/// The option `name`, in the markup of a [message](crate::Message::new).
pub(crate) fn flag(name: &str) -> String {
    format!("⟦{}⟧", bare_flag(name))
}

fn normalised(kind: Kind, value: &Value, directory: &Path) -> Option<Value> {
    let normalised = |kind, value: &Value| normalised(kind, value, directory);
    match kind {
        // Whole numbers are kept whole, so that 10 and 10.0 are one value and print alike.
        Kind::Number => {
            as_whole(value).map(Value::from).or_else(|| as_number(value).map(Value::from))
        }
        Kind::Whole => as_whole(value).map(Value::from),
        Kind::Budget => as_whole(value)
            .map(Value::from)
            .or_else(|| as_percentage(value.as_str()?).map(|_| value.clone())),
        Kind::Share => as_number(value).or_else(|| as_percentage(value.as_str()?)).map(Value::from),
        Kind::Length => normalised(Kind::Number, value).or_else(|| normalised(Kind::Word, value)),
        Kind::Flag => value.as_bool().map(Value::from),
        Kind::Word => value.as_str().map(|word| word.trim().to_lowercase().into()),
        Kind::Path => (value.is_string() || value["text"].is_string()).then(|| value.clone()),
        Kind::Text => (value.is_string() || value.is_i64()).then(|| text_of(value).into()),
        Kind::Texts => as_list(value).iter().map(|item| normalised(Kind::Text, item)).collect(),
        Kind::Numbers | Kind::Plans => {
            let of_item = if kind == Kind::Plans { Kind::Path } else { Kind::Number };
            let split = |item: &Value| match item.as_str() {
                Some(text)
                    if kind == Kind::Numbers
                        || !graphio::split_sheet(&directory.join(text)).0.is_file() =>
                {
                    text.split(',').map(|part| part.trim().into()).collect()
                }
                _ => vec![item.clone()],
            };
            as_list(value).iter().flat_map(split).map(|item| normalised(of_item, &item)).collect()
        }
    }
}
