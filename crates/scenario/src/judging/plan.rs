//! Reads and writes plans as users see them, which is as tables of ids.

use graphio::{PlanKind, PlanRow, Source, read_plan};
use immunize::{Budget, Item, Pick, Target};

use crate::error::{Error, Result};
use crate::network::load::refuse_if_strict;
use crate::options::declared::Unit;
use crate::setup::dynamics::allow_timed_picks;
use crate::setup::intervention::grouping;
use crate::setup::scenario::{Grouping, Scenario};
use crate::text::{counted, money};
use crate::{Input, Instance, Table};

#[derive(Default)]
pub struct PlanFile {
    pub picks: Vec<Pick>,
    /// All the file's picks in their [portable](Scenario::portable) form, including those that have
    /// nothing to act on in this network.
    pub listed: Vec<Pick>,
    /// The groups that the file's picks refer to, if they are not the scenario's own.
    pub grouping: Option<Grouping>,
    name: String,
    /// Each pick's line in the file, and the pick in words.
    rows: Vec<(usize, String)>,
    /// The number of rows that the file marks as reserves.
    reserves: usize,
    /// Whether the file schedules any dose after the first day.
    has_later_days: bool,
}

impl PlanFile {
    /// Reads `--plan`, and makes the scenario pick the same kind of thing. A plan with steps makes
    /// a layered scenario timed.
    pub fn read_own(scenario: &mut Scenario<'_>) -> Result<Self> {
        let Some(input) = scenario.request.judging.plan else { return Ok(Self::default()) };
        let mut plan = Self::read(input, false, scenario)?;
        if let Some(grouping) = plan.grouping.take() {
            scenario.setting.policy.take_if(|_| grouping.target == Target::Nodes);
            scenario.pick_among(grouping);
        }
        if plan.picks.iter().any(|pick| pick.step > 0) {
            allow_timed_picks(&mut scenario.setting);
        }
        plan.put_included_first(None, scenario);
        Ok(plan)
    }

    /// Reads a plan, whose header says whether its rows are single picks or groups. If the file
    /// could be either, it has the scenario's kind of pick. The exception is a rival with a row for
    /// each node, which is a plan of nodes.
    pub fn read(input: &Input, is_rival: bool, scenario: &mut Scenario<'_>) -> Result<Self> {
        let (instance, links) = (scenario.instance, scenario.setting.cuts_links());
        let source = instance.open(input, &["plan"], &mut scenario.notes)?;
        let single = if links { PlanKind::Links } else { PlanKind::Nodes };
        let is_grouped = !matches!(scenario.setting.target, Target::Nodes | Target::Links);
        let heads =
            [single, PlanKind::Groups(&[])].map(|kind| kind.heads(&source, &instance.labels));
        let as_groups: &[bool] = match (is_grouped, heads) {
            (false, [false, true]) if !links => &[true],
            (false, _) | (true, [true, false]) => &[false],
            (true, [true, true]) if is_rival => &[false, true],
            (true, [_, true]) => &[true],
            (true, [false, false]) => &[true, false],
        };
        let mut readings = as_groups.iter().map(|&as_groups| {
            let unit = match (as_groups, links) {
                (true, _) => scenario
                    .request
                    .picks
                    .groups
                    .filter(|unit| !unit.cuts_links())
                    .unwrap_or(Unit::Groups(None)),
                (false, true) => Unit::Links,
                (false, false) => Unit::Nodes,
            };
            let grouping = (as_groups != is_grouped).then(|| grouping(unit, scenario));
            let in_file = |error: Error| error.preceded_by(&format!("{}: ", source.name()));
            let grouping = grouping.transpose().map_err(in_file)?;
            let usual =
                scenario.link_groups.as_ref().map_or(&scenario.group_names, |own| &own.names);
            let names = grouping.as_ref().map_or(usual, |own| &own.names);
            let kind = if as_groups { PlanKind::Groups(names) } else { single };
            let plan = Self::parse(&source, kind, instance)?;
            if grouping.is_some() {
                let what = if as_groups {
                    "groups"
                } else if links {
                    "links"
                } else {
                    "nodes"
                };
                scenario.note(format!("{} is read as a plan of {what}", source.name()));
                as_groups.then(|| instance.need("group_column"));
            }
            Ok(Self { grouping, ..plan })
        });
        let first = readings.next().expect("each case has a reading");
        let mut plan = first.or_else(|error: Error| readings.find_map(Result::ok).ok_or(error))?;
        let doubts = plan.doubts_on_rollout(scenario);
        refuse_if_strict(scenario.request.options, &doubts)?;
        scenario.doubts.extend(doubts);
        plan.leave_out_idle_picks(scenario);
        Ok(plan)
    }

    fn parse(source: &Source, kind: PlanKind<'_>, instance: &Instance) -> Result<Self> {
        let rows = read_plan(source, &instance.labels, kind)?;
        let pick = |row: &PlanRow| {
            let item = match (row.target, kind) {
                (Some(target), _) => Item::Link(row.item, target),
                (None, PlanKind::Nodes) => Item::Node(row.item),
                (None, _) => Item::Group(row.item as usize),
            };
            Pick::at(item, row.step.unwrap_or(0))
        };
        let groups = if let PlanKind::Groups(names) = kind { names } else { &[] };
        let in_words =
            |row: &PlanRow| (row.line, in_words(instance, groups, &pick(row), row.step > Some(0)));
        Ok(Self {
            picks: Vec::new(),
            listed: rows.iter().map(pick).collect(),
            grouping: None,
            name: source.name().into(),
            reserves: rows.iter().filter(|row| row.is_reserve).count(),
            has_later_days: rows.iter().any(|row| row.is_on_later_day),
            rows: rows.iter().map(in_words).collect(),
        })
    }

    /// Drops the picks that cannot act in this scenario. A plan from another window of time may cut
    /// links that have no contact in this one, or name people who have recovered since.
    fn leave_out_idle_picks(&mut self, scenario: &mut Scenario<'_>) {
        let local = |&pick: &Pick| match pick.item {
            // With no window of time, a link that is not in the network is a mistake. The pick is
            // kept so that the problem reports it.
            Item::Link(..) if !scenario.request.has_window => Some(pick),
            _ => scenario.local(pick),
        };
        let mut listed = self.listed.iter();
        self.rows.retain(|_| listed.next().and_then(local).is_some());
        self.picks = self.listed.iter().filter_map(local).collect();
        let idle @ 1.. = self.listed.len() - self.picks.len() else { return };
        let what = match self.listed[0].item {
            Item::Node(_) => {
                let or_dosed =
                    if scenario.setting.history.doses.is_empty() { "" } else { " or vaccinated" };
                format!(
                    "has {} for {} who are immune{or_dosed} already",
                    counted(idle, "dose"),
                    scenario.request.noun.many
                )
            }
            Item::Link(..) => {
                format!("cuts {} with no contact in this window of time", counted(idle, "link"))
            }
            _ => format!("cuts {} with no contact in this window of time", counted(idle, "group")),
        };
        scenario.cautions.push(format!("{} {what}, which the results leave out", self.name));
    }

    /// Returns doubts about columns of the file that describe a rollout which the run does not
    /// have.
    fn doubts_on_rollout(&self, scenario: &Scenario<'_>) -> Vec<String> {
        let (rollout, name) = (&scenario.setting.rollout, &self.name);
        let (reserves, doses) =
            (counted(self.reserves, "reserve"), self.listed.len() - self.reserves);
        let on_reserves = match rollout.pass_on {
            _ if self.reserves == 0 => None,
            None => Some(format!("{name} lists {reserves}, and each is offered a dose like any other row; add ⟦--pass-on⟧ and ⟦-k {doses}⟧, or remove those rows")),
            Some(k) => (k != doses).then(|| format!("{name} has {doses} rows before its reserves, but there are {k} doses; give ⟦-k {doses}⟧, or remove its column `reserve`")),
        };
        let on_days = (self.has_later_days && rollout.doses_per_day.is_none()).then(|| {
            format!("the column `day` of {name} is not used, so every dose is given at the start; add ⟦--doses-per-day⟧, or remove the column")
        });
        on_reserves.into_iter().chain(on_days).collect()
    }

    /// Puts the included nodes at the top. A rival that was within the plan's `budget` then loses
    /// its last rows, to stay within it.
    pub(super) fn put_included_first(
        &mut self,
        budget: Option<Budget>,
        scenario: &mut Scenario<'_>,
    ) {
        let rollout = &scenario.setting.rollout;
        let included = Vec::from_iter(rollout.included.iter().map(|&node| Item::Node(node)));
        if self.grouping.is_some()
            || self
                .picks
                .iter()
                .map(|pick| pick.item)
                .take(included.len())
                .eq(included.iter().copied())
        {
            return;
        }
        let mut own = Vec::from_iter(self.picks.drain(..).zip(self.rows.drain(..)));
        let most = match budget {
            Some(Budget::Picks(k)) if rollout.pass_on.is_none() => k.max(own.len()),
            _ => usize::MAX,
        };
        let first = Vec::from_iter(included.into_iter().map(|item| {
            match own.iter().position(|row| row.0.item == item) {
                Some(position) => own.remove(position),
                None => (Pick::new(item), (1, describe(scenario, &Pick::new(item)))),
            }
        }));
        let (all, name) = (first.len() + own.len(), &self.name);
        (self.picks, self.rows) = first.into_iter().chain(own).take(most).unzip();
        self.listed.clone_from(&self.picks);
        let dropped =
            (all > most).then(|| format!(", and without its last {}", counted(all - most, "row")));
        scenario.cautions.push(format!(
            "{name} is scored with the included nodes first{}",
            dropped.unwrap_or_default()
        ));
    }

    pub fn explain(&self, error: immunize::Error) -> Error {
        match error {
            immunize::Error::BadPick { index, problem } => {
                let (line, pick) = &self.rows[index];
                Error::value(format!("{}, line {line}: `{pick}` {problem}", self.name))
            }
            other => other.into(),
        }
    }
}

fn names(instance: &Instance, groups: &[String], item: Item) -> Vec<String> {
    let id = |node| instance.labels.get(node).into_owned();
    match item {
        Item::Node(node) => vec![id(node)],
        Item::Link(source, target) => vec![id(source), id(target)],
        Item::Group(group) => vec![groups[group].clone()],
        other => vec![format!("{other:?}")],
    }
}

fn in_words(instance: &Instance, groups: &[String], pick: &Pick, is_timed: bool) -> String {
    let name = names(instance, groups, pick.item).join(if instance.graph.is_directed() {
        "→"
    } else {
        "–"
    });
    if is_timed { format!("{name} at step {}", pick.step) } else { name }
}

pub fn describe(scenario: &Scenario<'_>, pick: &Pick) -> String {
    in_words(scenario.instance, &scenario.group_names, pick, scenario.setting.is_timed())
}

/// Builds a plan's table. If the budget is a spend, `costs` has each pick's cost, and the total
/// cost of the first 0, 1, 2, … picks.
pub fn table(
    scenario: &Scenario<'_>,
    picks: &[Pick],
    gains: impl Iterator<Item = f64>,
    add_schedule: impl FnOnce(&mut Table),
    costs: Option<(&[f64], Vec<f64>)>,
) -> Table {
    let columns: &[&str] = match scenario.setting.target {
        Target::Nodes => &["node"],
        Target::Links => &["source", "target"],
        _ => &["group"],
    };
    let mut table = Table::default();
    for (at, column) in columns.iter().enumerate() {
        table.push(
            column,
            picks.iter().map(|pick| {
                names(scenario.instance, &scenario.group_names, pick.item).swap_remove(at)
            }),
        );
    }
    if scenario.setting.is_timed() {
        table.push("step", picks.iter().map(|pick| pick.step));
    }
    add_schedule(&mut table);
    if let Some((each, so_far)) = costs {
        table.push("cost", each.iter().copied().map(money));
        table.push("spent", so_far.into_iter().skip(1));
    }
    table.push_measured("gain", gains);
    table
}

pub fn households(scenario: &Scenario<'_>) -> Option<Table> {
    let (households, mut table) = (scenario.households.as_ref()?, scenario.instance.node_table());
    table.push(
        "group",
        scenario
            .instance
            .graph
            .nodes()
            .map(|node| scenario.group_names[households.of(node) as usize].as_str()),
    );
    Some(table)
}
