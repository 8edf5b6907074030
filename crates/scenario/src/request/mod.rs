//! Parses [`Options`] once into a typed [`Request`], from which the rest of the crate sets up and
//! scores a scenario.
//!
//! Node ids and points in time stay as text, because their meaning depends on the network. The
//! doubts and the notes on unused options are also needed under `inspect`, which has no request, so
//! they call the same parsers on the `Options`.

pub(crate) mod effort;
pub(crate) mod generator;
pub(crate) mod lengths;
pub(crate) mod model;
pub(crate) mod picks;
pub(crate) mod priority;
pub(crate) mod reading;
pub(crate) mod rollout;
pub(crate) mod rules;
pub(crate) mod transmission;

use graphio::Quantity;
use immunize::{Effort, Method, PerNode, Setting};

use self::generator::Generator;
use self::model::Model;
use self::picks::PickRules;
use self::priority::Priority;
use self::reading::{Column, Needs};
use self::rollout::Rollout;
use self::transmission::Transmission;
use crate::error::{Result, ensure};
use crate::options::values::{as_percentage, choose};
use crate::text::Noun;
use crate::{Budget, Command, Input, Options};

/// What `bound`, `evaluate` or `immunize` is asked to do, as far as that is known without the
/// network.
pub(crate) struct Request<'a> {
    pub command: Command,
    /// The options as they were given, for the record of the run and for notes about them.
    pub options: &'a Options,
    /// The random graph, if the network is generated.
    pub generator: Option<Generator>,
    pub needs: Needs,
    /// Whether only a window of a log's time is kept.
    pub has_window: bool,
    pub transmission: Transmission<'a>,
    pub model: Model,
    pub cases: Cases<'a>,
    pub introductions: usize,
    pub picks: PickRules<'a>,
    pub rollout: Rollout<'a>,
    pub limit: Option<Limit>,
    /// The built-in method, or `None` if a custom solver chooses the plan.
    pub method: Option<Method>,
    pub judging: Judging<'a>,
    pub effort: Effort,
    /// The word that the results use for a node.
    pub noun: Noun,
    /// The solver's setting, with every value filled in that is the same for all nodes.
    pub setting: Setting,
}

/// The known cases.
#[derive(Clone, Copy)]
pub(crate) enum Cases<'a> {
    /// The cases are named. Each item is an id, or several ids separated by commas, and the list
    /// may be empty.
    Named(&'a [String]),
    File(&'a Input),
    /// This many cases are drawn at random, once.
    Random(usize),
}

/// What limits the size of a plan.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Limit {
    Count(usize),
    /// The plan may have this share of the nodes, links or groups.
    Share(f64),
    Spend(f64),
    /// The plan has the smallest budget that averts this share of the burden.
    Goal(f64),
}

/// How a plan is scored, and what it is compared with.
pub(crate) struct Judging<'a> {
    /// The plan to score, if one is given.
    pub plan: Option<&'a Input>,
    /// Whether a plan is chosen or given. Otherwise only the outbreak is scored.
    pub has_plan: bool,
    /// Whether the result reports a score.
    pub is_wanted: bool,
    /// The rivals, or `None` for the default rivals, which depend on the network and the cases.
    pub rivals: Option<Vec<Rival<'a>>>,
    /// The node column by which to break the score down.
    pub by: Option<&'a str>,
    /// The number of infected nodes from which an outbreak is large, if that is given.
    pub large: Option<usize>,
}

pub(crate) enum Rival<'a> {
    Method(Method),
    /// A priority rule, with the text that the user wrote for it.
    Rule(String, Priority<'a>),
    File(&'a Input),
}

impl Options {
    /// Checks everything about these options that can be checked without the network.
    ///
    /// # Errors
    /// Returns an error that names the first option at fault.
    pub fn check(&self, command: Command) -> Result<()> {
        match command {
            Command::Inspect => check_network(self),
            _ => Request::new(self, command).map(drop),
        }
    }
}

/// Checks the options that are needed to load the network.
pub(crate) fn check_network(options: &Options) -> Result<()> {
    rules::check(options, Command::Inspect)?;
    options.family.iter().try_for_each(|_| Generator::of(options).map(drop))
}

impl<'a> Request<'a> {
    pub(crate) fn new(options: &'a Options, command: Command) -> Result<Self> {
        rules::check(options, command)?;
        let generator = options.family.as_ref().map(|_| Generator::of(options)).transpose()?;
        let (model, picks) = (Model::of(options)?, PickRules::of(options)?);
        let transmission = Transmission::of(options);
        if let Some(generator) = &generator {
            generator.check_use(options, transmission, &model, picks.unit)?;
        }
        rules::check_links(options, picks.unit, &model)?;

        let rollout = Rollout::of(options, command, picks.unit)?;

        let mut setting = Setting::new(Vec::new());
        setting.gamma = PerNode::All(options.gamma());
        setting.susceptibility = PerNode::All(options.susceptibility());
        model.fill_in(&mut setting);
        picks.fill_in(options, &mut setting)?;
        setting.check(0)?;
        Ok(Self {
            needs: Needs::of(options)?,
            has_window: options.has_window(),
            cases: match (&options.infected_file, options.infected_random) {
                (Some(file), _) => Cases::File(file),
                (_, Some(count)) => Cases::Random(count),
                _ => Cases::Named(options.infected.as_deref().unwrap_or_default()),
            },
            introductions: options.introductions.unwrap_or(0),
            limit: match &options.k {
                Some(Budget::Count(k)) => Some(Limit::Count(*k)),
                Some(Budget::Share(text)) => as_percentage(text).map(Limit::Share),
                None => options.spend.map(Limit::Spend).or(options.goal.map(Limit::Goal)),
            },
            method: Some(choose("⟦--method⟧", &options.method(), Method::NAMED)?),
            judging: Judging::of(options, command)?,
            noun: options.noun.as_deref().map_or_else(|| Ok(Noun::default()), noun)?,
            effort: effort::of(options)?,
            command,
            generator,
            options,
            transmission,
            model,
            picks,
            rollout,
            setting,
        })
    }

    pub(crate) fn column(&self, quantity: Quantity) -> Column<'a> {
        Column::of(self.options, quantity)
    }

    /// Returns the share of the burden that the plan must avert, if the run has a goal.
    pub(crate) fn goal(&self) -> Option<f64> {
        if let Some(Limit::Goal(goal)) = self.limit { Some(goal) } else { None }
    }
}

/// Parses `text`, which is a noun, or a noun and its plural.
fn noun(text: &str) -> Result<Noun> {
    let words = Vec::from_iter(text.split(',').map(str::trim));
    ensure!(
        words.len() <= 2 && words.iter().all(|word| !word.is_empty() && !word.contains(['⟦', '⟧'])),
        "⟦--noun⟧ must be a word, or a word and its plural, as in farm or calf,calves"
    );
    Ok(Noun::new(words[0], words.get(1).copied()))
}

impl<'a> Judging<'a> {
    fn of(options: &'a Options, command: Command) -> Result<Self> {
        let rival = |input: &'a Input| match (input.as_method(), Priority::of(input)) {
            (Some(method), _) => Ok(Rival::Method(method)),
            (_, Some(rule)) => rule.map(|rule| Rival::Rule(input.name(), rule)),
            _ => Ok(Rival::File(input)),
        };
        let rivals = match &options.compare {
            Some(named) => Some(
                named
                    .iter()
                    .filter(|input| !input.is_word("none"))
                    .map(rival)
                    .collect::<Result<_>>()?,
            ),
            None => (command != Command::Immunize).then(Vec::new),
        };
        let (has_plan, is_wanted) = (options.has_plan(command), options.is_judged(command));
        let (plan, by) = (options.plan.as_ref(), options.by.as_deref());
        Ok(Self { plan, has_plan, is_wanted, rivals, by, large: options.large })
    }
}
