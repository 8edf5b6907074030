//! Reads plans, which are tables whose rows name nodes, links or groups of a network.

use graphgen::Graph;

use super::Groups;
use super::sheet::{NODE_COLUMN, Sheet};
use crate::cells::{find_unescaped, number};
use crate::error::{nearest, shown};
use crate::tabular::names::familiar_endpoints;
use crate::tabular::rows::Row;
use crate::{Error, Labels, Source, Status};

/// The kind of item that a plan's rows name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanKind<'a> {
    /// The rows name nodes, in the column `node`.
    Nodes,
    /// The rows name links, in the columns `source` and `target`.
    Links,
    /// The rows name some of these groups, in the column `group`.
    Groups(&'a [String]),
}

/// One row of a plan.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlanRow {
    /// The row's line in the file, counted from 1.
    pub line: usize,
    /// The node, the source of the link, or the index of the group.
    pub item: u32,
    /// The target of the link, if the row names a link.
    pub target: Option<u32>,
    /// The value in the column `step`, if the plan has that column.
    pub step: Option<u32>,
    /// Whether the column `reserve` marks the row as a reserve.
    pub is_reserve: bool,
    /// Whether the column `day` schedules the row after day 0, which is the first day.
    pub is_on_later_day: bool,
}

const KEYS: [&str; 4] = ["source", "from", "group", "step"];

fn link_columns(sheet: &Sheet<'_>) -> Result<[usize; 2], Error> {
    familiar_endpoints(&sheet.names)
        .map_or_else(|| Ok([sheet.require(&["source"])?, sheet.require(&["target"])?]), Ok)
}

impl PlanKind<'_> {
    /// Returns whether the plan in `source` has the columns of this kind. A bare list of ids has no
    /// columns.
    pub fn heads(self, source: &Source, labels: &Labels) -> bool {
        let keys = [&NODE_COLUMN[..], &KEYS].concat();
        Sheet::read(source, &keys, |cell| labels.find(cell).is_some()).is_ok_and(|sheet| match self
        {
            Self::Nodes => sheet.column(&NODE_COLUMN).is_some(),
            Self::Links => link_columns(&sheet).is_ok(),
            Self::Groups(_) => sheet.column(&["group"]).is_some(),
        })
    }
}

fn node(source: &Source, labels: &Labels, row: &Row<'_>, column: usize) -> Result<u32, Error> {
    labels.require(row.cell(column)).map_err(|message| source.error(row.line, message))
}

/// Reads a plan of the given kind. Other columns, such as the gains, are ignored. A plan of nodes
/// may also be a bare list of ids.
///
/// # Errors
/// Returns an error if a column is missing, or if a row names something that does not exist.
pub fn read_plan(
    source: &Source,
    labels: &Labels,
    kind: PlanKind<'_>,
) -> Result<Vec<PlanRow>, Error> {
    let group = |cell: &str| match kind {
        PlanKind::Groups(names) => {
            find_unescaped(cell, |cell| names.iter().position(|name| name == cell))
        }
        _ => None,
    };
    let sheet = Sheet::read(source, &[&NODE_COLUMN[..], &KEYS].concat(), |cell| {
        labels.find(cell).is_some() || group(cell).is_some()
    })?;
    if sheet.names.is_empty() && sheet.rows.is_empty() {
        return Err(source.error(None, "is empty; a plan with no picks still has its header"));
    }
    let is_bare = |width: usize| {
        sheet.names.is_empty() && sheet.rows.iter().all(|row| row.cells.len() == width)
    };
    let other_kind = |error: Error| match (sheet.column(&["group"]), sheet.column(&["source"])) {
        (None, None) => error,
        (group, _) => source.error(
            None,
            format!(
                "{}. If this is the plan meant, add ⟦--target {}⟧",
                error.parts.markup(),
                group.map_or("links", |_| "groups")
            ),
        ),
    };
    let (item, target) = match kind {
        PlanKind::Links if is_bare(2) => (0, Some(1)),
        PlanKind::Links => link_columns(&sheet).map(|[from, to]| (from, Some(to)))?,
        _ if is_bare(1) => (0, None),
        PlanKind::Nodes => (sheet.require(&NODE_COLUMN).map_err(other_kind)?, None),
        PlanKind::Groups(_) => (sheet.require(&["group"])?, None),
    };
    let [step_column, reserves, days] =
        ["step", "reserve", "day"].map(|name| sheet.column(&[name]));
    let read_row = |row: &Row<'_>| {
        let step = |column: usize| {
            let whole = number(row.cell(column)).filter(|step| *step >= 0.0 && step.fract() == 0.0);
            let message = || {
                format!(
                    "the step is `{}`, but must be a whole number from 0",
                    shown(row.cell(column))
                )
            };
            whole.map(|step| step as u32).ok_or_else(|| source.error(row.line, message()))
        };
        let item = match kind {
            PlanKind::Groups(names) => group(row.cell(item)).ok_or_else(|| {
                let hint = nearest(row.cell(item), names)
                    .map(|(name, _)| format!("; did you mean `{}`?", shown(name)));
                source.error(
                    row.line,
                    format!(
                        "there is no group `{}`{}",
                        shown(row.cell(item)),
                        hint.unwrap_or_default()
                    ),
                )
            })? as u32,
            _ => node(source, labels, row, item)?,
        };
        let target = target.map(|column| node(source, labels, row, column)).transpose()?;
        Ok(PlanRow {
            line: row.line,
            item,
            target,
            step: step_column.map(step).transpose()?,
            is_reserve: reserves
                .is_some_and(|at| Status::of(row.cell(at)) == Some(Status::Infected)),
            is_on_later_day: days.is_some_and(|at| number(row.cell(at)) > Some(0.0)),
        })
    };
    sheet.rows.iter().map(read_row).collect()
}

/// Reads groups of links from a table with the columns `source`, `target` and `group`.
///
/// # Errors
/// Returns an error if a column is missing, a group is empty, or a link is not in the network.
pub fn read_link_groups(
    source: &Source,
    graph: &Graph,
    labels: &Labels,
) -> Result<Groups<(u32, u32)>, Error> {
    link_groups(source, Some(graph), labels)
}

/// Reads groups of pairs as [`read_link_groups`] does, but allows pairs that are not links. A link
/// may be absent from a time window of a log.
///
/// # Errors
/// Returns an error if a column is missing, a group is empty, or a node is not in the network.
pub fn read_pair_groups(source: &Source, labels: &Labels) -> Result<Groups<(u32, u32)>, Error> {
    link_groups(source, None, labels)
}

fn link_groups(
    source: &Source,
    graph: Option<&Graph>,
    labels: &Labels,
) -> Result<Groups<(u32, u32)>, Error> {
    let sheet = Sheet::read(source, &KEYS, |cell| labels.find(cell).is_some())?;
    let ([from, to], group) = (link_columns(&sheet)?, sheet.require(&["group"])?);
    let mut memberships = Vec::new();
    for row in &sheet.rows {
        let (u, v) = (node(source, labels, row, from)?, node(source, labels, row, to)?);
        if graph.is_some_and(|graph| graph.find_arc(u, v).is_none()) {
            let message = format!(
                "there is no link from `{}` to `{}`",
                shown(row.cell(from)),
                shown(row.cell(to))
            );
            return Err(source.error(row.line, message));
        }
        if row.cell(group).is_empty() {
            return Err(source.error(row.line, "the group is empty; name one, or remove the row"));
        }
        memberships.push((row.cell(group), (u, v)));
    }
    Ok(Groups::collect(memberships))
}
