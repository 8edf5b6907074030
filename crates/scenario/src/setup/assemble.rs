//! Puts a [`Scenario`] together, part by part.

use graphgen::Probabilities;
use graphio::Quantity;
use immunize::Vaccine;

use super::scenario::{Grouping, Scenario};
use super::{chances, costs, doubts, history, intervention, rollout, seeding};
use crate::error::Result;
use crate::network::load::refuse_if_strict;
use crate::request::{Request, rules};
use crate::{Command, Instance};

/// Builds the scenario for `request` on `instance`. Its known cases are read only if the command
/// simulates outbreaks.
pub(crate) fn scenario<'a>(
    instance: &'a Instance,
    request: &'a Request<'a>,
) -> Result<Scenario<'a>> {
    instance.check_serves(&request.needs)?;
    let doubts = doubts::of(instance, request.options, request.command);
    refuse_if_strict(request.options, &doubts)?;
    let (mut setting, mut notes) = (request.setting.clone(), instance.notes.clone());
    let mut fill =
        |values: &mut _, quantity| instance.fill(values, request.column(quantity), &mut notes);
    fill(&mut setting.utility, Quantity::Utility)?;
    fill(&mut setting.gamma, Quantity::Gamma)?;
    rules::check_gamma(&request.model, &setting.gamma)?;
    fill(&mut setting.susceptibility, Quantity::Susceptibility)?;

    let mut scenario = Scenario {
        probabilities: Probabilities::uniform(0.0)?,
        group_names: Vec::new(),
        households: None,
        link_groups: None,
        immune: Vec::new(),
        steps: None,
        today: match request.command >= Command::Evaluate {
            true => history::today(instance, request.options)?,
            false => None,
        },
        costs: Default::default(),
        cautions: Vec::new(),
        instance,
        request,
        setting,
        notes,
        doubts,
    };
    chances::apply(&mut scenario)?;
    intervention::apply(&mut scenario)?;
    if request.command >= Command::Evaluate {
        seeding::apply(&mut scenario)?;
    }
    costs::apply(&mut scenario)?;
    if request.judging.has_plan {
        rollout::apply(&mut scenario)?;
    }
    scenario.setting.check(instance.graph.node_count())?;
    if request.command == Command::Evaluate
        && !request.judging.has_plan
        && scenario.setting.history.doses.is_empty()
    {
        // Nobody gets the vaccine, and outbreaks are simulated faster without its gates.
        scenario.setting.vaccine = Vaccine::default();
    }
    Ok(scenario)
}

/// Returns the `earlier` scenario on the contacts of `instance`, which is another part of the same
/// log. The cases, the groups and the rules stay the same.
pub(crate) fn moved<'a>(earlier: &Scenario<'a>, instance: &'a Instance) -> Result<Scenario<'a>> {
    let mut later = Scenario { instance, cautions: Vec::new(), ..earlier.clone() };
    later.setting.contact_weights = None;
    chances::apply(&mut later)?;
    if let Some(groups) = later.link_groups.take() {
        let graph = &instance.graph;
        later.pick_among(Grouping::of_link_groups(groups.in_graph(graph), graph));
    }
    Ok(later)
}
