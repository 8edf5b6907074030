//! What a plan may pick, and what a pick does.

use std::sync::Arc;

use graphgen::{Graph, Households};
use graphio::{ListKind, Quantity};
use immunize::{FollowLeader, PerNode, Setting, Target};

use super::disease;
use super::infected::{nodes_named, read_list};
use super::link_groups::LinkGroups;
use super::scenario::Scenario;
use crate::error::{Error, Result, bail, ensure};
use crate::options::declared::{POLICIES, TARGETS, Unit};
use crate::options::values::choose;
use crate::text::count;
use crate::{Input, Options};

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
    setting.excluded = nodes_named(instance, "--exclude", &options.exclude)?;
    let file = options.exclude_file.as_ref();
    setting.excluded.extend(read_list(instance, ListKind::Other, file, notes)?.nodes);
    let grouping = Grouping::of(unit(options)?, options, scenario)?;
    scenario.pick_among(grouping);
    Ok(())
}

/// What the picks of a plan are.
pub(crate) struct Grouping {
    pub target: Target,
    /// By position in the target.
    pub names: Vec<String>,
    pub households: Option<Households>,
    link_groups: Option<LinkGroups>,
}

impl Scenario<'_> {
    pub(crate) fn pick_among(
        &mut self,
        Grouping { target, names, households, link_groups }: Grouping,
    ) {
        (self.setting.target, self.group_names) = (target, names);
        (self.households, self.link_groups) = (households, link_groups);
    }
}

impl Grouping {
    pub(super) fn of(unit: Unit, options: &Options, scenario: &mut Scenario<'_>) -> Result<Self> {
        match (unit, &options.link_groups) {
            (Unit::Nodes, _) => Ok(Self::named(Target::Nodes, Vec::new())),
            (Unit::Groups, _) => Self::by_column(options, scenario),
            (Unit::Households, _) => Self::by_household(options, scenario),
            (Unit::LinkGroups, Some(input)) => Self::of_links(input, options, scenario),
            _ => Ok(Self::named(Target::Links, Vec::new())),
        }
    }

    fn named(target: Target, names: Vec<String>) -> Self {
        Self { target, names, households: None, link_groups: None }
    }

    fn by_column(options: &Options, scenario: &mut Scenario<'_>) -> Result<Self> {
        let tables = &scenario.instance.tables;
        let is_headerless = tables.len() > 1 && tables[0].names().is_empty();
        let column =
            options.group_column.as_deref().unwrap_or(if is_headerless { "2" } else { "group" });
        let table = scenario.instance.table_with("a plan of groups", column)?;
        let groups = match table.groups(column) {
            Err(error) if !table.has(column) => {
                bail!("{error}. Name the groups' column with --group-column")
            }
            result => result?,
        };
        ensure!(!groups.names.is_empty(), "{}: column `{column}` names no group", table.file());
        let (file, how_many) = (table.file(), count(groups.names.len()));
        scenario.note(format!(
            "{how_many} groups, from column `{column}` of {file}; --group-column picks another"
        ));
        table.look_alikes(column).into_iter().for_each(|note| scenario.note(note));
        Ok(Self::named(Target::Groups(groups.members), groups.names))
    }

    fn by_household(options: &Options, scenario: &mut Scenario<'_>) -> Result<Self> {
        let instance = scenario.instance;
        let found = options
            .household_threshold
            .map(|p| Households::above_threshold(&instance.graph, &scenario.probabilities, p));
        let households = found
            .or_else(|| instance.households.clone())
            .ok_or_else(|| Error::value("--target households needs --household-threshold"))?;
        let members = households.members();
        let largest = members.iter().map(Vec::len).max().unwrap_or(1);
        scenario.note(format!(
            "{} households, each named after its first member; the largest has {largest}",
            count(members.len())
        ));
        let names =
            members.iter().map(|members| instance.labels.get(members[0]).into_owned()).collect();
        Ok(Self { households: Some(households), ..Self::named(Target::Groups(members), names) })
    }

    fn of_links(input: &Input, options: &Options, scenario: &mut Scenario<'_>) -> Result<Self> {
        let groups = LinkGroups::read(input, scenario.instance, options, &mut scenario.notes)?;
        Ok(Self::of_link_groups(groups, &scenario.instance.graph))
    }

    pub(super) fn of_link_groups(groups: LinkGroups, graph: &Graph) -> Self {
        let (target, names) = groups.target(graph);
        Self { link_groups: Some(groups), ..Self::named(target, names) }
    }
}
