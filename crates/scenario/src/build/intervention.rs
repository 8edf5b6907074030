//! What a plan may pick, and what a pick does.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::Args;
use graphgen::Households;
use graphio::{Quantity, read_link_groups};
use immunize::{FollowLeader, PerNode, Setting, Target};
use serde::Deserialize;

use super::infected::nodes_named;
use super::{Scenario, choose, one_of};
use crate::console::count;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Nodes,
    Links,
    Groups,
    Households,
    LinkGroups,
}

const TARGETS: &[(&str, Kind)] = &[
    ("nodes", Kind::Nodes),
    ("links", Kind::Links),
    ("groups", Kind::Groups),
    ("households", Kind::Households),
];
/// Each with whether members follow a leader.
const POLICIES: &[(&str, bool)] = &[("independent", false), ("leader", true)];

#[derive(Args, Default, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "What is chosen")]
pub struct InterventionArgs {
    /// What one unit of the budget buys [default: nodes]
    #[arg(long, value_parser = one_of(TARGETS), ignore_case = true)]
    target: Option<String>,
    /// The node column to use as `group`
    #[arg(long, value_name = "COL")]
    group_column: Option<String>,
    /// Cut groups of links, from a table with the columns source, target and group
    #[arg(long, value_name = "FILE")]
    link_groups: Option<PathBuf>,
    /// Choose ⌊k/a⌋ households: the components of the edges with p above this
    #[arg(long, value_name = "P")]
    household_threshold: Option<f64>,
    /// A group or node may be chosen again, for those who declined
    #[arg(long)]
    repeat: bool,
    /// The chance that an offered vaccine is taken and works
    #[arg(long, value_name = "Q")]
    acceptance: Option<f64>,
    /// The node column to use as `acceptance`
    #[arg(long, value_name = "COL")]
    acceptance_column: Option<String>,
    /// Members decide alone, or do as their group's first member does [default: independent]
    #[arg(long, value_parser = one_of(POLICIES), ignore_case = true)]
    policy: Option<String>,
    /// Nodes that cannot be vaccinated
    #[arg(long, value_name = "A,B,C")]
    exclude: Vec<String>,
    /// The same, from a file
    #[arg(long, value_name = "FILE")]
    exclude_file: Option<PathBuf>,
}

impl InterventionArgs {
    fn kind(&self) -> Result<Kind> {
        let named =
            self.target.as_deref().map(|name| choose("--target", name, TARGETS)).transpose()?;
        let sources = [
            ("--group-column", self.group_column.is_some(), Kind::Groups),
            ("--link-groups", self.link_groups.is_some(), Kind::LinkGroups),
            ("--household-threshold", self.household_threshold.is_some(), Kind::Households),
        ];
        let given: Vec<_> = sources.into_iter().filter(|source| source.1).collect();
        ensure!(
            given.len() < 2,
            "{} and {} both say what the groups are; keep one",
            given[0].0,
            given[1].0
        );
        Ok(match (named, given.first()) {
            (None | Some(Kind::Groups), Some(source))
            | (Some(Kind::Links), Some(source @ (_, _, Kind::LinkGroups))) => source.2,
            (named, _) => named.unwrap_or(Kind::Nodes),
        })
    }

    /// Whether the groups are households that something other than a threshold must supply.
    pub fn needs_generated_households(&self) -> bool {
        self.household_threshold.is_none() && self.kind().is_ok_and(|kind| kind == Kind::Households)
    }

    /// Groups are left empty.
    pub(super) fn apply_globals(&self, setting: &mut Setting) -> Result<()> {
        setting.target = match self.kind()? {
            Kind::Nodes => Target::Nodes,
            Kind::Links => Target::Links,
            Kind::Groups | Kind::Households => Target::Groups(Vec::new()),
            Kind::LinkGroups => Target::LinkGroups(Vec::new()),
        };
        setting.repeat = self.repeat;
        setting.acceptance = PerNode::All(self.acceptance.unwrap_or(1.0));
        if choose("--policy", self.policy.as_deref().unwrap_or("independent"), POLICIES)? {
            setting.policy = Some(Arc::new(FollowLeader));
        }
        let threshold = self.household_threshold.unwrap_or(0.0);
        ensure!(
            (0.0..=1.0).contains(&threshold),
            "--household-threshold is {threshold}, but must be from 0 to 1"
        );
        Ok(())
    }

    pub(super) fn apply(&self, scenario: &mut Scenario<'_>) -> Result<()> {
        let Scenario { instance, setting, notes, .. } = scenario;
        self.apply_globals(setting)?;
        instance.fill(
            &mut setting.acceptance,
            Quantity::Acceptance,
            self.acceptance_column.as_deref(),
            notes,
        )?;
        setting.excluded =
            nodes_named(instance, "--exclude", &self.exclude, self.exclude_file.as_deref(), notes)?;
        match (self.kind()?, &self.link_groups) {
            (Kind::Groups, _) => self.read_groups(scenario),
            (Kind::Households, _) => self.find_households(scenario),
            (Kind::LinkGroups, Some(path)) => {
                let groups = read_link_groups(
                    &instance.open(path, &["groups"], notes)?,
                    &instance.graph,
                    &instance.labels,
                )?;
                ensure!(!groups.names.is_empty(), "{}: holds no group", path.display());
                (scenario.group_names, setting.target) =
                    (groups.names, Target::LinkGroups(groups.members));
                Ok(())
            }
            _ => {
                if self.group_column.is_some()
                    || self.link_groups.is_some()
                    || self.household_threshold.is_some()
                {
                    notes.push(
                        "  the groups given are not used, since --target names something else"
                            .into(),
                    );
                }
                Ok(())
            }
        }
    }

    fn read_groups(&self, scenario: &mut Scenario<'_>) -> Result<()> {
        let tables = &scenario.instance.tables;
        let is_headerless = tables.len() > 1 && tables[0].names().is_empty();
        let column =
            self.group_column.as_deref().unwrap_or(if is_headerless { "2" } else { "group" });
        let table = scenario.instance.table_with("--target groups", column)?;
        let groups = match table.groups(column) {
            Err(error) if !table.has(column) => {
                anyhow::bail!("{error}. Name the groups' column with --group-column")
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

    fn find_households(&self, scenario: &mut Scenario<'_>) -> Result<()> {
        let instance = scenario.instance;
        let found = self
            .household_threshold
            .map(|p| Households::above_threshold(&instance.graph, &scenario.probabilities, p));
        let households = found
            .or_else(|| instance.households.clone())
            .context("--target households needs --household-threshold")?;
        let members = households.members();
        let largest = members.iter().map(Vec::len).max().unwrap_or(1);
        scenario.notes.push(format!(
            "  {} households, each named after its first member; the largest has {largest}",
            count(members.len())
        ));
        scenario.group_names =
            members.iter().map(|members| instance.labels.get(members[0]).into_owned()).collect();
        (scenario.setting.target, scenario.households) =
            (Target::Groups(members), Some(households));
        Ok(())
    }
}
