//! What a plan may pick, and what a pick does.

use std::sync::Arc;

use graphgen::Households;
use graphio::{ListKind, Quantity, read_link_groups};
use immunize::{FollowLeader, PerNode, Setting, Target};

use super::disease;
use super::infected::nodes_named;
use super::scenario::Scenario;
use crate::Options;
use crate::error::{Error, Result, bail, ensure};
use crate::options::declared::{POLICIES, TARGETS, Unit};
use crate::options::values::choose;
use crate::text::count;

/// The groups that are given, if any.
pub(super) fn implied_unit(options: &Options) -> Option<Unit> {
    (options.group_column.as_ref().map(|_| Unit::Groups))
        .or(options.link_groups.as_ref().map(|_| Unit::LinkGroups))
        .or(options.household_threshold.map(|_| Unit::Households))
}

/// What one pick is.
pub(crate) fn unit(options: &Options) -> Result<Unit> {
    let named =
        options.target.as_deref().map(|name| choose("--target", name, TARGETS)).transpose()?;
    Ok(match (named, implied_unit(options)) {
        (None | Some(Unit::Groups), Some(unit))
        | (Some(Unit::Links), Some(unit @ Unit::LinkGroups)) => unit,
        (named, _) => named.unwrap_or(Unit::Nodes),
    })
}

impl Options {
    /// Whether a plan is of households.
    pub fn chooses_households(&self) -> bool {
        unit(self) == Ok(Unit::Households)
    }
}

/// Sets what needs no network. Groups are left empty.
pub(crate) fn apply_globals(options: &Options, setting: &mut Setting) -> Result<()> {
    setting.target = match unit(options)? {
        Unit::Nodes => Target::Nodes,
        Unit::Links => Target::Links,
        Unit::Groups | Unit::Households => Target::Groups(Vec::new()),
        Unit::LinkGroups => Target::LinkGroups(Vec::new()),
    };
    let priced =
        [("--spend", options.spend.is_some()), ("--cost-column", options.cost_column.is_some())];
    if let Some((flag, _)) =
        priced.into_iter().find(|(_, is_given)| *is_given && setting.cuts_links())
    {
        bail!(
            "{flag} cannot be used with links, since only nodes have costs; give the number to cut with -k"
        );
    }
    disease::apply_efficacy(options, setting)?;
    setting.repeat = options.repeat();
    setting.acceptance = PerNode::All(options.acceptance());
    if choose("--policy", &options.policy(), POLICIES)? {
        setting.policy = Some(Arc::new(FollowLeader));
    }
    Ok(())
}

pub(super) fn apply(options: &Options, scenario: &mut Scenario<'_>) -> Result<()> {
    let Scenario { instance, setting, notes, .. } = scenario;
    apply_globals(options, setting)?;
    instance.fill(&mut setting.acceptance, Quantity::Acceptance, options, notes)?;
    if options.efficacy_column.is_some() {
        instance.fill(&mut setting.vaccine.efficacy, Quantity::Efficacy, options, notes)?;
    }
    setting.excluded = nodes_named(
        instance,
        ListKind::Other,
        &options.exclude,
        options.exclude_file.as_ref(),
        notes,
    )?;
    match (unit(options)?, &options.link_groups) {
        (Unit::Groups, _) => read_groups(options, scenario),
        (Unit::Households, _) => find_households(options, scenario),
        (Unit::LinkGroups, Some(path)) => {
            let groups = read_link_groups(
                &instance.open(path, &["groups"], notes)?,
                &instance.graph,
                &instance.labels,
            )?;
            ensure!(!groups.names.is_empty(), "{}: holds no group", path.name());
            (scenario.group_names, setting.target) =
                (groups.names, Target::LinkGroups(groups.members));
            Ok(())
        }
        _ => Ok(()),
    }
}

fn read_groups(options: &Options, scenario: &mut Scenario<'_>) -> Result<()> {
    let tables = &scenario.instance.tables;
    let is_headerless = tables.len() > 1 && tables[0].names().is_empty();
    let column =
        options.group_column.as_deref().unwrap_or(if is_headerless { "2" } else { "group" });
    let table = scenario.instance.table_with("--target groups", column)?;
    let groups = match table.groups(column) {
        Err(error) if !table.has(column) => {
            bail!("{error}. Name the groups' column with --group-column")
        }
        result => result?,
    };
    ensure!(!groups.names.is_empty(), "{}: column `{column}` names no group", table.file());
    let (file, how_many) = (table.file(), count(groups.names.len()));
    scenario.notes.push(format!(
        "  {how_many} groups, from column `{column}` of {file}; --group-column picks another"
    ));
    (scenario.group_names, scenario.setting.target) =
        (groups.names, Target::Groups(groups.members));
    Ok(())
}

fn find_households(options: &Options, scenario: &mut Scenario<'_>) -> Result<()> {
    let instance = scenario.instance;
    let found = options
        .household_threshold
        .map(|p| Households::above_threshold(&instance.graph, &scenario.probabilities, p));
    let households = found
        .or_else(|| instance.households.clone())
        .ok_or_else(|| Error::value("--target households needs --household-threshold"))?;
    let members = households.members();
    let largest = members.iter().map(Vec::len).max().unwrap_or(1);
    scenario.notes.push(format!(
        "  {} households, each named after its first member; the largest has {largest}",
        count(members.len())
    ));
    scenario.group_names =
        members.iter().map(|members| instance.labels.get(members[0]).into_owned()).collect();
    (scenario.setting.target, scenario.households) = (Target::Groups(members), Some(households));
    Ok(())
}
