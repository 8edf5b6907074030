//! Lists of infected or excluded nodes.

use super::sheet::{NODE_COLUMN, Sheet};
use super::status::Status;
use crate::cells::{folded, has_comment_mark, number};
use crate::error::{listed, shown};
use crate::tabular::names::has_word;
use crate::tabular::profile::counts_rows;
use crate::tabular::rows::Row;
use crate::times::columns::is_missing;
use crate::{Error, Labels, Source};

/// Besides the usual names: R calls an unnamed column `x`.
const LIST_NAMES: [&str; 8] =
    ["infected", "excluded", "exclude", "seed", "seeds", "x", "caseid", "case"];
/// Columns that say which rows are cases.
pub(super) const STATUS_NAMES: [&str; 14] = [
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
/// Words in the name of a column that says when a case began.
const ONSET_WORDS: &str = "onset symptoms symptom infection";
/// Words in the name of a column that says whether, or when, a case ended.
const ENDING_WORDS: &str = "recovered recovery immune removed dead died death";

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
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeList {
    /// In the order of their rows.
    pub nodes: Vec<u32>,
    /// In a table of cases: those whose status is [`Status::Recovered`].
    pub recovered: Vec<u32>,
    /// In a table of cases: those whose status is [`Status::Immune`].
    pub immune: Vec<u32>,
    /// A line each.
    pub notes: Vec<String>,
    /// In a table of cases: a sentence on each unused column that could change the answer.
    pub doubts: Vec<String>,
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
            return Ok(Self { nodes, ..Self::default() });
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
            return Ok(Self { nodes, notes: sheet.notes, ..Self::default() });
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
                || sheet.rows.iter().any(|row| Status::of(row.cell(flag)).is_some())
        };
        let flag = flag.filter(is_status);
        let (mut list, is_of_cases) = (Self::default(), kind == ListKind::Infected);
        for row in &sheet.rows {
            let status = |flag: usize| {
                let (value, name) = (shown(row.cell(flag)), shown(&sheet.names[flag]));
                let words =
                    if is_of_cases { "infected, recovered or susceptible, or " } else { "" };
                let message = format!(
                    "cannot tell if the {name} `{value}` counts; write {words}1, 0, yes, no, true or false"
                );
                Status::of(row.cell(flag)).ok_or_else(|| source.error(row.line, message))
            };
            // Someone outside the network who is no longer infectious changes nothing.
            let known = labels.find(row.cell(ids)).filter(|_| is_of_cases);
            match flag.map_or(Ok(Status::Infected), status)? {
                Status::Infected => list.nodes.push(node(row, row.cell(ids))?),
                Status::Recovered => list.recovered.extend(known),
                Status::Immune => list.immune.extend(known),
                Status::Susceptible => {}
            }
        }
        let unused =
            (0..sheet.names.len()).filter(|&at| is_of_cases && at != ids && Some(at) != flag);
        list.doubts = unused.filter_map(|at| doubt_on_column(&sheet, at, flag)).collect();
        let (count, rows) = (list.nodes.len(), sheet.rows.len());
        let others: Vec<_> = sheet
            .names
            .iter()
            .enumerate()
            .filter(|(at, name)| *at != ids && !name.is_empty())
            .map(|(_, name)| name)
            .collect();
        let note = match flag {
            Some(flag) => Some(format!(
                "{count} of {rows} rows count{}, by the column `{}`",
                if list.recovered.len() + list.immune.len() > 0 { " as cases" } else { "" },
                shown(&sheet.names[flag])
            )),
            None => (!others.is_empty()).then(|| {
                format!("all {rows} rows count, whatever they have for {}", listed(others))
            }),
        };
        sheet.notes.extend(note);
        Ok(Self { notes: sheet.notes, ..list })
    }
}

/// On a column of a table of cases that is not used, if it says when cases began or that some are
/// over. `status` is the column that is used.
fn doubt_on_column(sheet: &Sheet<'_>, column: usize, status: Option<usize>) -> Option<String> {
    let name = &sheet.names[column];
    let cells = || sheet.rows.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell));
    let has_times = || cells().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
    let is_ending = |row: &&Row<'_>| {
        let cell = row.cell(column);
        let is_set = !is_missing(cell) && Status::of(cell) != Some(Status::Susceptible);
        Status::says_immune(cell) || (is_set && has_word(name, ENDING_WORDS))
    };
    let is_taken_for_ended = |row: &Row<'_>| {
        status.is_some_and(|at| {
            matches!(Status::of(row.cell(at)), Some(Status::Recovered | Status::Immune))
        })
    };
    let name = shown(name);
    if sheet.rows.iter().filter(is_ending).any(|row| !is_taken_for_ended(row)) {
        return Some(format!(
            "the column `{name}` is not used, but may say that some people have recovered; give those the `status` recovered, or remove the column"
        ));
    }
    (has_word(&sheet.names[column], ONSET_WORDS) && has_times()).then(|| {
        format!(
            "the column `{name}` is not used: every case starts to be infectious when the outbreak does, whatever its onset; give past cases the `status` recovered, and remove the column"
        )
    })
}

impl Row<'_> {
    /// The ids on a line: the line itself if it is one, else its cells.
    fn cell_list(&self, is_id: impl Fn(&str) -> bool) -> Vec<&str> {
        let cells = self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty());
        if is_id(self.text.trim()) { vec![self.text.trim()] } else { cells.collect() }
    }
}
