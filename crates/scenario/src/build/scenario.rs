//! From flags or config keys to a problem. A config key is a flag's name with `_` for `-`, and
//! the same structs take both, so the two cannot drift apart.

mod effort;
mod generator;
mod infected;
mod instance;
mod intervention;
mod model;
mod paper_factor;

use anyhow::{Result, anyhow, ensure};
use clap::builder::PossibleValuesParser;
use graphgen::{Households, Probabilities};
use immunize::{Problem, Setting};

pub use effort::{ChoiceArgs, ScoreArgs};
pub use generator::Generator;
pub use infected::InfectedArgs;
pub use instance::{Instance, NetworkArgs};
pub use intervention::InterventionArgs;
pub use model::ModelArgs;

/// A network with its probabilities and setting.
pub struct Scenario<'a> {
    pub instance: &'a Instance,
    pub probabilities: Probabilities,
    pub setting: Setting,
    /// By position in the setting's target.
    pub group_names: Vec<String>,
    /// Set when whole households are what is picked.
    pub households: Option<Households>,
    pub notes: Vec<String>,
}

impl<'a> Scenario<'a> {
    /// No one is infected yet; [`InfectedArgs::apply`] does that.
    pub fn new(
        instance: &'a Instance,
        model: &ModelArgs,
        intervention: &InterventionArgs,
    ) -> Result<Self> {
        let (mut setting, mut notes) = (Setting::new(Vec::new()), instance.notes.clone());
        model.apply(instance, &mut setting, &mut notes)?;
        let probabilities = model.probabilities(instance, &setting.gamma)?;
        let mut scenario = Self {
            instance,
            probabilities,
            setting,
            group_names: Vec::new(),
            households: None,
            notes,
        };
        intervention.apply(&mut scenario)?;
        scenario.setting.check(instance.graph.node_count())?;
        Ok(scenario)
    }

    pub fn problem(&self) -> Result<Problem<'_>> {
        Ok(Problem::new(&self.instance.graph, &self.probabilities, self.setting.clone())?)
    }

    /// The size of the largest household, or 1.
    pub fn doses_per_pick(&self) -> usize {
        self.households
            .iter()
            .flat_map(Households::members)
            .map(|members| members.len())
            .max()
            .unwrap_or(1)
    }

    /// How many picks `k` buys: ⌊k/a⌋ households, or else k.
    pub fn picks_within(&self, k: usize) -> Result<usize> {
        let size = self.doses_per_pick();
        ensure!(
            k >= size,
            "-k is {k}, but the largest household has {size} members; raise -k or --household-threshold"
        );
        Ok(k / size)
    }
}

/// Checks all that can be checked with no network.
pub fn check(model: &ModelArgs, intervention: &InterventionArgs, k: Option<usize>) -> Result<()> {
    ensure!(k != Some(0), "-k is 0, but the budget must be at least 1");
    model.check()?;
    let mut setting = Setting::new(Vec::new());
    model.apply_globals(&mut setting);
    intervention.apply_globals(&mut setting)?;
    Ok(setting.check(0)?)
}

/// The value that `name` stands for, in any letter case.
pub fn choose<T: Copy>(flag: &str, name: &str, named: &[(&str, T)]) -> Result<T> {
    let found = named.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    let names = || named.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    found
        .map(|(_, value)| *value)
        .ok_or_else(|| anyhow!("{flag} is `{name}`, but must be one of {}", names()))
}

pub fn one_of<T>(named: &[(&'static str, T)]) -> PossibleValuesParser {
    PossibleValuesParser::new(named.iter().map(|(name, _)| *name))
}

/// Fails unless exactly one of the flags was given.
fn exactly_one(what: &str, flags: &[(&str, bool)]) -> Result<()> {
    let names = |only_given: bool| {
        flags.iter().filter(|flag| flag.1 || !only_given).map(|flag| flag.0).collect::<Vec<_>>()
    };
    let given = names(true);
    ensure!(!given.is_empty(), "say {what} with one of {}", names(false).join(", "));
    ensure!(
        given.len() == 1,
        "{} both say {what}; keep one",
        given[..2.min(given.len())].join(" and ")
    );
    Ok(())
}
