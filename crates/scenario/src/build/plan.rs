//! Plans as users see them: by ids, in tables.

use graphio::{PlanKind, read_plan};
use immunize::{Item, Pick, Score, Solution, Target};

use super::scenario::Scenario;
use crate::error::{Error, Result};
use crate::text::money;
use crate::{Input, Table};

#[derive(Default)]
pub struct PlanFile {
    pub picks: Vec<Pick>,
    name: String,
    lines: Vec<usize>,
}

impl PlanFile {
    /// A plan with steps makes a layered scenario timed.
    pub fn read(input: &Input, scenario: &mut Scenario<'_>) -> Result<Self> {
        let source = scenario.instance.open(input, &["plan"], &mut scenario.notes)?;
        let kind = match scenario.setting.target {
            Target::Nodes => PlanKind::Nodes,
            Target::Links => PlanKind::Links,
            _ => PlanKind::Groups(&scenario.group_names),
        };
        let rows = read_plan(&source, &scenario.instance.labels, kind)?;
        let pick = |row: &graphio::PlanRow| {
            let item = match (row.target, kind) {
                (Some(target), _) => Item::Link(row.item, target),
                (None, PlanKind::Nodes) => Item::Node(row.item),
                (None, _) => Item::Group(row.item as usize),
            };
            Pick::at(item, row.step.unwrap_or(0))
        };
        let picks: Vec<Pick> = rows.iter().map(pick).collect();
        if let Some(layers) = &mut scenario.setting.layers {
            layers.timed |= picks.iter().any(|pick| pick.step > 0);
        }
        Ok(Self {
            picks,
            name: source.name().into(),
            lines: rows.iter().map(|row| row.line).collect(),
        })
    }

    pub fn explain(&self, error: immunize::Error, scenario: &Scenario<'_>) -> Error {
        match error {
            immunize::Error::BadPick { index, problem } => Error::value(format!(
                "{}, line {}: `{}` {problem}",
                self.name,
                self.lines[index],
                describe(scenario, &self.picks[index])
            )),
            other => other.into(),
        }
    }
}

fn names(scenario: &Scenario<'_>, item: Item) -> Vec<String> {
    let id = |node| scenario.instance.labels.get(node).into_owned();
    match item {
        Item::Node(node) => vec![id(node)],
        Item::Link(source, target) => vec![id(source), id(target)],
        Item::Group(group) => vec![scenario.group_names[group].clone()],
        other => vec![format!("{other:?}")],
    }
}

pub fn describe(scenario: &Scenario<'_>, pick: &Pick) -> String {
    let name = names(scenario, pick.item).join(if scenario.instance.graph.is_directed() {
        "→"
    } else {
        "–"
    });
    if scenario.setting.is_timed() { format!("{name} at step {}", pick.step) } else { name }
}

/// A pick's `gain` comes from fresh outbreaks when there is a score. If the plan is measured in
/// money, `costs` holds each pick's, and what the first 0, 1, … picks come to.
pub fn table(
    scenario: &Scenario<'_>,
    solution: &Solution,
    score: Option<&Score>,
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
            solution.picks.iter().map(|pick| names(scenario, pick.item).swap_remove(at)),
        );
    }
    if scenario.setting.is_timed() {
        table.push("step", solution.picks.iter().map(|pick| pick.step));
    }
    if let Some((each, so_far)) = costs {
        table.push("cost", each.iter().copied().map(money));
        table.push("spent", so_far.into_iter().skip(1));
    }
    match score {
        Some(score) => table.push_measured(
            "gain",
            score.saved_by_budget.windows(2).map(|pair| pair[1].0 - pair[0].0),
        ),
        None => table.push_measured("gain", solution.gains.iter().copied()),
    }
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
