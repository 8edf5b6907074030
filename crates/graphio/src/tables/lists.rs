//! Lists of infected or excluded nodes.

use super::sheet::{NODE_COLUMN, Sheet};
use crate::cells::{folded, has_comment_mark, number};
use crate::error::{listed, shown};
use crate::tabular::profile::counts_rows;
use crate::tabular::rows::Row;
use crate::{Error, Labels, Source};

/// Besides the usual names: R calls an unnamed column `x`.
const LIST_NAMES: [&str; 8] =
    ["infected", "excluded", "exclude", "seed", "seeds", "x", "caseid", "case"];
/// Columns that say which rows are cases.
const STATUS_NAMES: [&str; 14] = [
    "infected",
    "isinfected",
    "status",
    "state",
    "infectionstatus",
    "diseasestatus",
    "casestatus",
    "compartment",
    "result",
    "testresult",
    "positive",
    "infectious",
    "case",
    "seed",
];
const YES: [&str; 5] = ["1", "true", "yes", "y", "t"];
const NO: [&str; 6] = ["0", "false", "no", "n", "f", ""];
const INFECTED: [&str; 14] = [
    "infected",
    "infectious",
    "i",
    "positive",
    "pos",
    "case",
    "confirmed",
    "probable",
    "suspected",
    "symptomatic",
    "asymptomatic",
    "active",
    "ill",
    "sick",
];
const NOT_INFECTED: [&str; 13] = [
    "susceptible",
    "s",
    "negative",
    "neg",
    "healthy",
    "well",
    "uninfected",
    "notinfected",
    "control",
    "recovered",
    "removed",
    "r",
    "immune",
];

/// What a list of nodes is of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListKind {
    /// Cases. A column such as `status` says which rows count.
    Infected,
    /// Anything else. A column `excluded` or `infected` says which rows count.
    Other,
}

/// The nodes of a list, and what was inferred in reading it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeList {
    /// In the order of their rows.
    pub nodes: Vec<u32>,
    /// A line each.
    pub notes: Vec<String>,
}

/// The nodes of a [`NodeList`] of no particular kind.
///
/// # Errors
/// As [`NodeList::read`].
pub fn read_node_list(source: &Source, labels: &Labels) -> Result<Vec<u32>, Error> {
    NodeList::read(source, labels, ListKind::Other).map(|list| list.nodes)
}

impl NodeList {
    /// Reads an id to a line, ids on one line, or a table with a `node` column.
    ///
    /// # Errors
    /// If an id is not in `labels`, or it is not clear which column holds the ids or which rows count.
    pub fn read(source: &Source, labels: &Labels, kind: ListKind) -> Result<Self, Error> {
        // A line that is an id as it stands needs no splitting, whatever it holds.
        let lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
        let is_comment = |line: &str| has_comment_mark(line) && labels.find(line).is_none();
        if let Some(nodes) =
            lines.filter(|line| !is_comment(line)).map(|line| labels.find(line)).collect()
        {
            return Ok(Self { nodes, notes: Vec::new() });
        }
        let is_id = |cell: &str| labels.find(cell).is_some();
        let keys = [&NODE_COLUMN[..], &LIST_NAMES].concat();
        let mut sheet = Sheet::read(source, &keys, is_id)?;
        if sheet.names.is_empty()
            && sheet.rows.first().is_some_and(|row| row.cells.len() == 2 && row.cell(0).is_empty())
        {
            sheet.take_header(0)?;
        }
        let node = |row: &Row<'_>, id: &str| {
            labels.require(id).map_err(|message| source.error(row.line, message))
        };
        if sheet.names.is_empty() {
            let is_table =
                sheet.rows.len() > 1 && sheet.rows.iter().all(|row| row.cells.len() == 2);
            let is_flag = |row: &Row<'_>| ["0", "1"].contains(&row.cell(1));
            if is_table && counts_rows(sheet.rows.iter().map(|row| number(row.cell(0)))) {
                return Err(source.error(
                    None,
                    "its first column may be row numbers; add a header that calls the ids `node`",
                ));
            } else if is_table && sheet.rows.iter().all(is_flag) {
                return Err(source.error(
                    None,
                    "its second column may be a status; add the header `node,infected`",
                ));
            }
            let cells = |row| Row::cell_list(row, is_id).into_iter().map(move |id| node(row, id));
            let nodes = sheet.rows.iter().flat_map(cells).collect::<Result<_, _>>()?;
            return Ok(Self { nodes, notes: sheet.notes });
        }
        let ids = sheet.column(&keys).unwrap_or(sheet.names.len() - 1);
        let flags = if kind == ListKind::Infected {
            &STATUS_NAMES[..]
        } else {
            &["excluded", "exclude", "infected"]
        };
        let flag = flags.iter().filter_map(|name| sheet.column(&[name])).find(|&flag| flag != ids);
        // `state` may as well be a place.
        let is_status = |&flag: &usize| {
            folded(&sheet.names[flag]) != "state"
                || sheet.rows.iter().any(|row| counts(row.cell(flag)).is_some())
        };
        let flag = flag.filter(is_status);
        let mut nodes = Vec::new();
        for row in &sheet.rows {
            let unclear = |flag: usize| {
                let (value, name) = (shown(row.cell(flag)), shown(&sheet.names[flag]));
                source.error(row.line, format!("cannot tell if the {name} `{value}` counts; write 1, 0, yes, no, true or false"))
            };
            if flag.map_or(Ok(true), |flag| counts(row.cell(flag)).ok_or_else(|| unclear(flag)))? {
                nodes.push(node(row, row.cell(ids))?);
            }
        }
        let (count, rows) = (nodes.len(), sheet.rows.len());
        let others: Vec<_> = sheet
            .names
            .iter()
            .enumerate()
            .filter(|(at, name)| *at != ids && !name.is_empty())
            .map(|(_, name)| name)
            .collect();
        let note = match flag {
            Some(flag) => Some(format!(
                "{count} of {rows} rows count, by the column `{}`",
                shown(&sheet.names[flag])
            )),
            None => (!others.is_empty()).then(|| {
                format!("all {rows} rows count, whatever they have for {}", listed(others))
            }),
        };
        sheet.notes.extend(note);
        Ok(Self { nodes, notes: sheet.notes })
    }
}

/// Whether a row with this flag or status is on the list.
fn counts(cell: &str) -> Option<bool> {
    let word = number(cell).map_or_else(|| folded(cell), |value| value.to_string());
    let is_in = |words: &[&str]| words.contains(&word.as_str());
    match cell {
        "+" => Some(true),
        _ if is_in(&YES) || is_in(&INFECTED) => Some(true),
        _ => (is_in(&NO) || is_in(&NOT_INFECTED)).then_some(false),
    }
}

impl Row<'_> {
    /// The ids on a line: the line itself if it is one, else its cells.
    fn cell_list(&self, is_id: impl Fn(&str) -> bool) -> Vec<&str> {
        let cells = self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty());
        if is_id(self.text.trim()) { vec![self.text.trim()] } else { cells.collect() }
    }
}
