//! Puts a [`Scenario`] together, part by part.

use immunize::Setting;

use super::costs::Costs;
use super::scenario::Scenario;
use super::{contacts, infected, intervention, model};
use crate::error::Result;
use crate::{Command, Instance, Options};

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
            costs: Costs::default(),
            notes,
        };
        intervention::apply(options, &mut scenario)?;
        if command >= Command::Evaluate {
            infected::apply(options, &mut scenario)?;
        }
        scenario.costs =
            Costs::read(instance, options, command, &mut scenario.setting, &mut scenario.notes)?;
        scenario.setting.check(instance.graph.node_count())?;
        Ok(scenario)
    }
}
