//! A network with its probabilities and its setting.

use graphgen::{Households, Probabilities};
use immunize::{Problem, Setting, Target};

use super::steps::Steps;
use super::{contacts, infected, intervention, model};
use crate::error::{Result, ensure};
use crate::options::values::as_percentage;
use crate::text::counted;
use crate::{Budget, Command, Instance, Options};

/// Checked as a whole: the probabilities and the setting fit the instance.
pub struct Scenario<'a> {
    pub instance: &'a Instance,
    pub probabilities: Probabilities,
    pub setting: Setting,
    /// By position in the setting's target.
    pub group_names: Vec<String>,
    /// Set when whole households are what is picked.
    pub households: Option<Households>,
    /// Set when contacts are followed in time order.
    pub steps: Option<Steps>,
    pub notes: Vec<String>,
}

impl<'a> Scenario<'a> {
    /// No one is infected unless `command` samples outbreaks.
    pub fn new(instance: &'a Instance, options: &Options, command: Command) -> Result<Self> {
        options.check(command)?;
        instance.check_serves(options)?;
        let (mut setting, mut notes) = (Setting::new(Vec::new()), instance.notes.clone());
        model::apply(options, instance, &mut setting, &mut notes)?;
        let (probabilities, steps) = match (&options.step, &mut setting.layers) {
            (Some(text), Some(layers)) => {
                let (steps, contacts) = contacts::in_steps(instance, options, text, &mut notes)?;
                layers.horizon = steps.last_step;
                (layers.contacts.insert(contacts.into()).overall().clone(), Some(steps))
            }
            _ => (model::probabilities(options, instance, &setting)?, None),
        };
        let mut scenario = Self {
            instance,
            probabilities,
            setting,
            group_names: Vec::new(),
            households: None,
            steps,
            notes,
        };
        intervention::apply(options, &mut scenario)?;
        if command >= Command::Evaluate {
            infected::apply(options, &mut scenario)?;
        }
        scenario.setting.check(instance.graph.node_count())?;
        Ok(scenario)
    }

    pub fn problem(&self) -> Result<Problem<'_>> {
        Ok(Problem::new(&self.instance.graph, &self.probabilities, self.setting.clone())?)
    }

    pub fn infected_ids(&self) -> Vec<String> {
        self.setting.infected.iter().map(|&node| self.instance.labels.get(node).into()).collect()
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

    /// `3 households`.
    pub fn picks_in_words(&self, picks: usize) -> String {
        let pick = match self.setting.target {
            Target::Nodes => "dose",
            Target::Links => "link",
            _ if self.households.is_some() => "household",
            _ => "group",
        };
        counted(picks, pick)
    }

    /// The budget as a count. A share is rounded to the nearest, and is at least 1.
    pub fn budget(&self, options: &Options) -> Option<usize> {
        let graph = &self.instance.graph;
        let all = match &self.setting.target {
            Target::Links => graph.edge_count(),
            Target::Groups(_) | Target::LinkGroups(_) if self.households.is_none() => {
                self.group_names.len()
            }
            _ => graph.node_count(),
        };
        match options.k.as_ref()? {
            Budget::Count(k) => Some(*k),
            Budget::Share(text) => {
                Some(((as_percentage(text)? * all as f64).round() as usize).max(1))
            }
        }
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
