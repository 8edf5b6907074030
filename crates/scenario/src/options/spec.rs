//! The description of an option: its type, its range, and where it applies.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;
use std::path::Path;

use serde_json::Value;

use super::values::{as_list, as_number, as_percentage, as_whole, choose};
use crate::error::{Error, ErrorKind, Result, bail, ensure};
use crate::table::text_of;
use crate::text::significant;

/// The type of an option's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The value is any finite number.
    Number,
    /// The value is a whole number from 0.
    Whole,
    /// The value is a whole number, or a percentage.
    Budget,
    /// The value is a percentage, or a number from 0 to 1.
    Share,
    /// The value is a time or a length of time. It is a number, a number with a unit, a date or a
    /// word.
    Length,
    /// The value is true or false.
    Flag,
    /// The value is text, in which letter case does not matter.
    Word,
    /// The value is text, which is taken exactly as given.
    Text,
    /// The value is a file.
    Path,
    /// The value is a list of names or ids.
    Texts,
    /// The value is a list of numbers.
    Numbers,
    /// The value is a list of methods, plan files and rules on node columns.
    Plans,
}

impl Kind {
    /// Returns whether a single value of this type is itself a list.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Texts | Self::Numbers | Self::Plans)
    }
}

/// The topic of an option, which determines the commands that take it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Group {
    /// The option gives the number of picks.
    Budget,
    /// The option gives a spend or a goal, in place of a number of picks.
    Goal,
    /// The option gives the plan to score.
    Plan,
    /// The option says how to read or generate the network.
    Network,
    /// The option says how the infection spreads.
    Model,
    /// The option belongs to the models that run in steps.
    Layered,
    /// The option says where outbreaks start.
    Infected,
    /// The option says what a plan may pick.
    Chosen,
    /// The option controls the solver or the certificate.
    Choosing,
    /// The option controls how a plan is scored.
    Scoring,
    /// The option applies to every command.
    Everywhere,
    /// The option describes an SEIR disease.
    Disease,
    /// The option says what a vaccine does.
    Vaccine,
    /// The option compares a plan with baselines, or breaks its result down.
    Judging,
    /// The option tests a chosen plan on held-out contacts.
    KeptBack,
    /// The option describes an outbreak that began before the plan starts.
    UnderWay,
    /// The option says how a plan is carried out.
    Rollout,
}

impl Group {
    /// Returns the heading under which `--help` and the reference list this group's options.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Budget | Self::Goal => "Budget",
            Self::Plan => "The plan to score",
            Self::Network => "Network",
            Self::Model => "Transmission",
            Self::Layered => "Time steps",
            Self::Disease => "SEIR disease",
            Self::Vaccine => "Vaccine",
            Self::Infected => "Who is infected",
            Self::UnderWay => "An outbreak under way",
            Self::Rollout => "Rollout",
            Self::Chosen => "What can be picked",
            Self::Judging | Self::KeptBack => "Comparing and testing the plan",
            Self::Choosing | Self::Scoring => "Method and effort",
            Self::Everywhere => "Every command",
        }
    }
}

/// The networks to which an option applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Graphs {
    /// The option applies to every network.
    Any,
    /// The option applies only to generated graphs.
    Generated,
    /// The option applies only to networks that are read from a file or a table.
    File,
}

/// One of the four commands. They are ordered so that each does everything that the earlier ones
/// do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Command {
    /// Reports what was read, and how.
    Inspect,
    /// Computes the paper factor and the proved factor.
    Bound,
    /// Scores a given plan.
    Evaluate,
    /// Chooses a plan, scores it and certifies it.
    Immunize,
}

impl Command {
    /// Lists every command, with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("inspect", Self::Inspect),
        ("bound", Self::Bound),
        ("evaluate", Self::Evaluate),
        ("immunize", Self::Immunize),
    ];

    /// Returns the command's name on the command line.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// The description of one option.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Spec {
    /// The option's config key and Python keyword. Its flag has `-` in place of `_`.
    pub name: &'static str,
    /// The option's help text, which ends with its default if it has one.
    pub help: String,
    /// The type of the option's value.
    pub kind: Kind,
    /// The option's topic.
    pub group: Group,
    /// The networks to which the option applies.
    pub graphs: Graphs,
    /// The placeholder for the option's value in the help, such as `FILE`.
    pub value_name: &'static str,
    /// The words that the value may be. The list is empty unless the value must be one of a few
    /// words.
    pub words: Vec<&'static str>,
    /// For a switch, the name and the help of the flag that sets it to false, if there is one.
    pub opposite: Option<(&'static str, &'static str)>,
    /// Another name for the option, which is also its long flag.
    pub alias: Option<&'static str>,
    /// The first command for which a sweep can have this option as a key of `[grid]`, or `None` if
    /// it can never be one.
    pub key_from: Option<Command>,
    /// The value that the option has if it is not given, unless that value depends on other
    /// options.
    pub default: Option<Value>,
    pub(super) range: (Bound<f64>, Bound<f64>),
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

    /// Declares that one of the options `needs` must be given with this option.
    pub(crate) fn needs(self, needs: &'static [&'static str]) -> Self {
        Self { needs, ..self }
    }

    pub(crate) fn excludes(self, excludes: &'static [&'static str]) -> Self {
        Self { excludes, ..self }
    }

    /// Returns whether `command` takes this option, for a network that is read and not generated.
    pub fn applies_to(&self, command: Command) -> bool {
        self.graphs != Graphs::Generated
            && match self.group {
                Group::Network | Group::Everywhere => true,
                Group::Model | Group::Layered | Group::Chosen | Group::Disease | Group::Vaccine => {
                    command >= Command::Bound
                }
                // The budget also applies to `evaluate`, where it is the number of doses for
                // `--pass-on`.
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

    /// Returns the families of random graphs that have this option as a parameter. For most options
    /// there are none.
    pub fn families(&self) -> Vec<&'static str> {
        let owners = graphgen::Family::all().filter(|family| family.takes(self.name));
        owners.map(|family| family.name).collect()
    }

    /// Returns whether this option affects how a network is generated.
    pub fn is_for_generating(&self) -> bool {
        self.group == Group::Network && self.graphs != Graphs::File
    }

    /// Describes in words what the option's value must be.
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

    /// Returns `value` in its standard form, or `None` if it does not have this option's type.
    pub fn normalised(&self, value: &Value) -> Option<Value> {
        self.normalised_in(Path::new(""), value)
    }

    /// Returns the standard form of a value whose paths are relative to `directory`. For a list of
    /// plans, text with commas is one plan if that directory has a file of that name, and is
    /// otherwise split into a list.
    pub fn normalised_in(&self, directory: &Path, value: &Value) -> Option<Value> {
        normalised(self.kind, value, directory)
    }

    pub(crate) fn wrong_type(&self, value: &Value) -> Error {
        let is_number = matches!(self.kind, Kind::Whole | Kind::Budget) && value.is_number();
        let message =
            format!("{} is `{}`, but must be {}", flag(self.name), text_of(value), self.expected());
        Error::new(if is_number { ErrorKind::Value } else { ErrorKind::Type }, &message)
    }

    /// Returns the option's range, worded to follow "must be". The option must have a range.
    fn range_in_words(&self) -> String {
        match self.range {
            (Included(least), Included(most)) if most > 1.0 => {
                format!("from {least} to the limit of {most}")
            }
            (Included(least), Included(most)) => format!("from {least} to {most}"),
            (Included(least), _) => format!("at least {least}"),
            (_, Included(most)) => format!("above 0 and at most {most}"),
            _ => "above 0".into(),
        }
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
            ensure!(
                self.range.contains(&number),
                "{flag} is {number}, but must be {}",
                self.range_in_words()
            );
        }
        Ok(())
    }
}

/// Returns the command-line flag of the option `name`.
pub(crate) fn bare_flag(name: &str) -> String {
    if name == "k" { "-k".into() } else { format!("--{}", name.replace('_', "-")) }
}

/// Returns the flag of the option `name`, in the markup of a [message](crate::Message::new).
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
