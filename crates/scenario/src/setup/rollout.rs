//! Sets how a plan is carried out: who comes first, the doses per day, and whether refused doses
//! are passed on.

use std::collections::HashSet;

use graphio::{ListKind, TimeUnit};

use super::clock::day_length;
use super::lists::{nodes_named, read_list};
use super::scenario::Scenario;
use crate::error::{Result, ensure};
use crate::request::Limit;
use crate::request::model::Model;
use crate::text::{abridged, count, money};
use crate::{Command, Instance, Options};

pub(super) fn apply(scenario: &mut Scenario<'_>) -> Result<()> {
    let (asked, clock) = (scenario.request.rollout, scenario.dynamics().clock());
    scenario.setting.rollout.included = included(scenario)?;
    scenario.setting.rollout.pass_on = scenario.k().filter(|_| asked.passes_on);
    let rollout = &mut scenario.setting.rollout;
    rollout.doses_per_day = asked.doses_per_day;
    if asked.doses_per_day.is_some() {
        rollout.steps_in_a_day =
            day_length(&scenario.request.model, clock.log.map(|log| log.unit)) / clock.step();
    }
    check_budget(scenario)
}

/// Returns, once each, the included nodes that can have a dose. A caution names the others.
fn included(scenario: &mut Scenario<'_>) -> Result<Vec<u32>> {
    let Scenario { instance, request, notes, .. } = scenario;
    let ((ids, file), labels) = (request.rollout.included, &instance.labels);
    let mut named = nodes_named(instance, "⟦--include⟧", ids)?;
    named.extend(read_list(instance, ListKind::Included, file, None, notes)?.nodes);
    let mut seen = HashSet::new();
    named.retain(|&node| seen.insert(node));
    let needs_none = |&node: &u32| {
        scenario.known_cases().binary_search(&node).is_ok() || scenario.needs_no_dose(node)
    };
    let (spared, included): (Vec<u32>, Vec<u32>) = named.into_iter().partition(needs_none);
    let excluded = HashSet::<&u32>::from_iter(&scenario.setting.excluded);
    let both = Vec::from_iter(included.iter().filter(|node| excluded.contains(node)));
    ensure!(
        both.is_empty(),
        "`{}` is both included and excluded; take it out of ⟦--include⟧ or out of ⟦--exclude⟧",
        labels.get(*both[0])
    );
    scenario.cautions.extend((!spared.is_empty()).then(|| {
        format!(
            "some of those included are infected, immune or vaccinated already, and get no dose: {}",
            abridged(&Vec::from_iter(spared.iter().map(|&node| labels.get(node).into())))
        )
    }));
    Ok(included)
}

fn check_budget(scenario: &Scenario<'_>) -> Result<()> {
    let (request, setting) = (scenario.request, &scenario.setting);
    let included = &setting.rollout.included;
    let k =
        scenario.k().filter(|_| request.command == Command::Immunize || request.rollout.passes_on);
    if let Some(k) = k {
        ensure!(
            included.len() <= k,
            "⟦--include⟧ names {} nodes, but ⟦-k⟧ allows only {}; raise ⟦-k⟧, or include fewer",
            count(included.len()),
            count(k)
        );
    }
    if let (Some(Limit::Spend(spend)), Command::Immunize) = (request.limit, request.command) {
        let cost = money(included.iter().map(|&node| setting.cost.get(node)).sum());
        ensure!(
            cost <= spend,
            "the nodes of ⟦--include⟧ cost {cost}, but ⟦--spend⟧ is only {spend}; raise ⟦--spend⟧, or include fewer"
        );
    }
    Ok(())
}

/// Raises a doubt if the log's times are plain numbers, because the length of a day is then
/// unknown.
pub(super) fn doubt(instance: &Instance, options: &Options, model: &Model) -> Option<String> {
    let unit = instance.timeline.as_ref().filter(|_| model.step().is_some())?.unit;
    (unit == TimeUnit::Unknown && options.doses_per_day.is_some()).then(|| {
        let taken_for = if day_length(model, Some(unit)) == 1.0 { "days" } else { "seconds" };
        format!(
            "the log's times have no unit, and ⟦--doses-per-day⟧ takes them for {taken_for}; name their unit, as in ⟦--time-column COL:d⟧, COL:h or COL:s"
        )
    })
}
