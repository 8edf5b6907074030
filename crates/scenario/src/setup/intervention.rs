//! Sets what a plan may pick, and what a pick does.

use graphgen::Households;
use graphio::{ListKind, Quantity};
use immunize::Target;

use super::link_groups::LinkGroups;
use super::lists::{nodes_named, read_list};
use super::scenario::{Grouping, Scenario};
use crate::error::{Error, Result, bail, ensure};
use crate::options::declared::Unit;
use crate::text::count;

pub(super) fn apply(scenario: &mut Scenario<'_>) -> Result<()> {
    let Scenario { instance, request, setting, notes, .. } = scenario;
    instance.fill(&mut setting.acceptance, request.column(Quantity::Acceptance), notes)?;
    let (efficacy, (ids, file)) = (request.column(Quantity::Efficacy), request.picks.excluded);
    if efficacy.named.is_some() {
        instance.fill(&mut setting.vaccine.efficacy, efficacy, notes)?;
    }
    setting.excluded = nodes_named(instance, "⟦--exclude⟧", ids)?;
    setting.excluded.extend(read_list(instance, ListKind::Other, file, None, notes)?.nodes);
    let grouping = grouping(request.picks.unit, scenario)?;
    scenario.pick_among(grouping);
    Ok(())
}

pub(crate) fn grouping(unit: Unit<'_>, scenario: &mut Scenario<'_>) -> Result<Grouping> {
    match unit {
        Unit::Nodes => Ok(Grouping::named(Target::Nodes, Vec::new())),
        Unit::Links => Ok(Grouping::named(Target::Links, Vec::new())),
        Unit::Groups(column) => by_column(column, scenario),
        Unit::Households(threshold) => by_household(threshold, scenario),
        Unit::LinkGroups(input) => {
            let Scenario { instance, request, notes, .. } = scenario;
            let groups = LinkGroups::read(input, instance, request.has_window, notes)?;
            Ok(Grouping::of_link_groups(groups, &instance.graph))
        }
    }
}

fn by_column(column: Option<&str>, scenario: &mut Scenario<'_>) -> Result<Grouping> {
    let tables = &scenario.instance.tables;
    let is_headerless = tables.len() > 1 && tables[0].names().is_empty();
    let column = column.unwrap_or(if is_headerless { "2" } else { "group" });
    let table = scenario.instance.table_with("a plan of groups", column)?;
    let groups = match table.groups(column) {
        Err(error) if !table.has(column) => {
            bail!("{}. Name the groups' column with ⟦--group-column⟧", error.to_message().markup())
        }
        result => result?,
    };
    ensure!(!groups.names.is_empty(), "{}: column `{column}` names no group", table.file());
    let (file, how_many) = (table.file(), count(groups.names.len()));
    scenario.note(format!(
        "{how_many} groups, from column `{column}` of {file}; ⟦--group-column⟧ picks another"
    ));
    table.look_alikes(column).into_iter().for_each(|note| scenario.note(note));
    Ok(Grouping::named(Target::Groups(groups.members), groups.names))
}

fn by_household(threshold: Option<f64>, scenario: &mut Scenario<'_>) -> Result<Grouping> {
    let instance = scenario.instance;
    let found =
        threshold.map(|p| Households::above_threshold(&instance.graph, &scenario.probabilities, p));
    let households = found
        .or_else(|| instance.households.clone())
        .ok_or_else(|| Error::value("⟦--target households⟧ needs ⟦--household-threshold⟧"))?;
    let members = households.members();
    let largest = members.iter().map(Vec::len).max().unwrap_or(1);
    scenario.note(format!(
        "{} households, each named after its first member; the largest has {largest}",
        count(members.len())
    ));
    let names =
        members.iter().map(|members| instance.labels.get(members[0]).into_owned()).collect();
    Ok(Grouping { households: Some(households), ..Grouping::named(Target::Groups(members), names) })
}
