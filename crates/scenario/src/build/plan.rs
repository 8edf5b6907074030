//! Plans as users see them: by ids, in tables and in a picture.

use std::path::Path;

use anyhow::{Result, anyhow};
use graphio::{PlanKind, read_plan};
use immunize::{Item, Pick, Score, Solution, Target};

use crate::plot::{Errors, Figure, Look, Mark, Panel, Scale, Series};
use crate::scenario::Scenario;
use crate::table::Table;

#[derive(Default)]
pub struct PlanFile {
    pub picks: Vec<Pick>,
    name: String,
    lines: Vec<usize>,
}

impl PlanFile {
    /// A plan with steps makes a layered scenario timed.
    pub fn read(path: &Path, scenario: &mut Scenario<'_>) -> Result<Self> {
        let source = scenario.instance.open(path, &["plan"], &mut scenario.notes)?;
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

    pub fn explain(&self, error: immunize::Error, scenario: &Scenario<'_>) -> anyhow::Error {
        match error {
            immunize::Error::BadPick { index, problem } => {
                anyhow!(
                    "{}, line {}: `{}` {problem}",
                    self.name,
                    self.lines[index],
                    describe(scenario, &self.picks[index])
                )
            }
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

/// A pick's `gain` comes from fresh outbreaks when there is a score.
pub fn table(scenario: &Scenario<'_>, solution: &Solution, score: Option<&Score>) -> Table {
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
    match score {
        Some(score) => table.push_measured(
            "gain",
            score.saved_by_budget.windows(2).map(|pair| pair[1].0 - pair[0].0),
        ),
        None => table.push_measured("gain", solution.gains.iter().copied()),
    }
    table
}

fn by_node(scenario: &Scenario<'_>) -> Table {
    let mut table = Table::default();
    table.push(
        "node",
        scenario.instance.graph.nodes().map(|node| scenario.instance.labels.get(node)),
    );
    table
}

pub fn risks(scenario: &Scenario<'_>, score: &Score) -> Table {
    let mut table = by_node(scenario);
    table.push_measured("risk_before", score.risk_before.iter().copied());
    table.push_measured("risk_after", score.risk_after.iter().copied());
    table
}

pub fn households(scenario: &Scenario<'_>) -> Option<Table> {
    let (households, mut table) = (scenario.households.as_ref()?, by_node(scenario));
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

/// `saved` holds `(saving, standard error)` for the first 0, 1, … picks.
pub fn savings_figure(saved: &[(f64, f64)], is_fresh: bool, upper_bound: Option<f64>) -> Figure {
    let mark = |(picks, &(y, stderr)): (usize, &(f64, f64))| Mark {
        x: picks as f64,
        y,
        error: Errors::Z_95 * stderr,
    };
    let label = if is_fresh {
        "the plan's first picks, with a 95% band"
    } else {
        "on the outbreaks that chose the plan, which flatter it"
    };
    let mut legend = vec![(label.to_owned(), Look::nth(0))];
    let mut series =
        vec![Series { look: Look::nth(0), marks: saved.iter().enumerate().map(mark).collect() }];
    if let Some(y) = upper_bound {
        legend.push(("upper bound for the whole budget".into(), Look::REFERENCE));
        let marks =
            [0, saved.len().max(2) - 1].map(|picks| Mark { x: picks as f64, y, error: 0.0 });
        series.push(Series { look: Look::REFERENCE, marks: marks.into() });
    }
    Figure {
        title: None,
        x: Scale::linear("Budget used"),
        y: Scale::linear("Saved"),
        panels: vec![Panel { title: String::new(), series }],
        columns: 1,
        legend,
        errors: Errors::Band,
        histogram: false,
    }
}
