//! Puts a [`Scenario`] together, part by part.

use immunize::{Setting, Vaccine};

use super::costs::Costs;
use super::disease;
use super::lengths::Lengths;
use super::scenario::Scenario;
use super::{chances, contacts, doubts, infected, intervention, model};
use crate::error::Result;
use crate::{Command, Instance, Options};

impl<'a> Scenario<'a> {
    /// No one is infected unless `command` samples outbreaks.
    pub fn new(instance: &'a Instance, options: &Options, command: Command) -> Result<Self> {
        options.check(command)?;
        instance.check_serves(options)?;
        doubts::check(instance, options, command)?;
        let (mut setting, mut notes) = (Setting::new(Vec::new()), instance.notes.clone());
        model::apply(options, instance, &mut setting, &mut notes)?;
        let (lengths, mut cautions) = (Lengths::of(options)?, Vec::new());
        let log = lengths
            .step
            .map(|step| contacts::in_steps(instance, options, step, &mut notes))
            .transpose()?;
        if log.is_none() && instance.timeline.is_some() && options.time_column.is_some() {
            notes.push("  the order of the contacts is ignored; to follow it, add --step".into());
        }
        let steps = log.as_ref().map(|log| log.steps);
        disease::apply(&lengths, steps, &mut setting, &mut cautions)?;
        let probabilities = chances::apply(options, instance, log, &mut setting, &mut cautions)?;
        if setting.layers.as_ref().is_some_and(|layers| steps.is_some() && !layers.is_endless()) {
            cautions.push("under --infectious-steps, a node that recovers can be infected again; for immunity after recovery, use --infectious-period in its place".into());
        }
        let mut scenario = Self {
            instance,
            probabilities,
            setting,
            group_names: Vec::new(),
            households: None,
            link_groups: None,
            immune: Vec::new(),
            steps,
            costs: Costs::default(),
            notes,
            cautions,
            doubts: doubts::of(instance, options, command),
        };
        intervention::apply(options, &mut scenario)?;
        if command >= Command::Evaluate {
            infected::apply(options, &mut scenario)?;
        }
        scenario.costs =
            Costs::read(instance, options, command, &mut scenario.setting, &mut scenario.notes)?;
        scenario.cautions.extend(scenario.costs.caution.take());
        scenario.setting.check(instance.graph.node_count())?;
        if command == Command::Evaluate && options.plan.is_none() {
            // No one gets it, and outbreaks are drawn faster without.
            scenario.setting.vaccine = Vaccine::default();
        }
        Ok(scenario)
    }
}
