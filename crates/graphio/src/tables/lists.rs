//! Reads lists of nodes, such as the infected or the vaccinated.

use super::line_list::LineList;
use super::node_list::{ListKind, NodeList};
use super::sheet::{NODE_COLUMN, Sheet};
use crate::cells::{folded, has_comment_mark, number};
use crate::error::listed;
use crate::tabular::profile::counts_rows;
use crate::tabular::rows::Row;
use crate::{Error, Labels, Source, Today};

/// Further names for the id column of a list. R calls an unnamed column `x`.
const LIST_NAMES: [&str; 8] =
    ["infected", "excluded", "exclude", "seed", "seeds", "x", "caseid", "case"];
/// Names that show a row to be a header, although they do not name the id column.
const OTHER_NAMES: [&str; 14] = [
    "status",
    "outcome",
    "onset",
    "dateonset",
    "onsetdate",
    "dateofonset",
    "symptomonset",
    "date",
    "vaccinated",
    "vaccinationdate",
    "datevaccinated",
    "dosedate",
    "included",
    "include",
];

/// Reads a list of nodes of no particular [`ListKind`], and returns the nodes.
///
/// # Errors
/// Returns the same errors as [`NodeList::read`].
pub fn read_node_list(source: &Source, labels: &Labels) -> Result<Vec<u32>, Error> {
    NodeList::read(source, labels, ListKind::Other).map(|list| list.nodes)
}

impl NodeList {
    /// Reads a list with one id on each line, or with all ids on one line, or a table with a `node`
    /// column.
    ///
    /// # Errors
    /// Returns an error if an id is not in `labels`, or if it is not clear which column holds the
    /// ids or which rows count.
    pub fn read(source: &Source, labels: &Labels, kind: ListKind) -> Result<Self, Error> {
        Self::read_as_of(source, labels, kind, None)
    }

    /// Reads a list as [`NodeList::read`] does, and reads any onset or vaccination dates as times
    /// before `today`.
    ///
    /// # Errors
    /// Returns the same errors as [`NodeList::read`]. It is also an error if a date is unreadable
    /// or after today, or if doses have dates and `today` is `None`.
    pub fn read_as_of(
        source: &Source,
        labels: &Labels,
        kind: ListKind,
        today: Option<&Today>,
    ) -> Result<Self, Error> {
        // A line that is a known id as a whole is not split, whatever characters it contains.
        let lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
        let is_comment = |line: &str| has_comment_mark(line) && labels.find(line).is_none();
        if let Some(nodes) =
            lines.filter(|line| !is_comment(line)).map(|line| labels.find(line)).collect()
        {
            return Ok(Self { nodes, ..Self::default() });
        }
        let is_id = |cell: &str| labels.find(cell).is_some();
        let keys = [&NODE_COLUMN[..], &LIST_NAMES].concat();
        let mut sheet = Sheet::read(source, &[&keys[..], &OTHER_NAMES].concat(), is_id)?;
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
            } else if is_table
                && (kind == ListKind::Vaccinated || (kind == ListKind::Infected && today.is_some()))
            {
                let dates = if kind == ListKind::Infected { "onset" } else { "date" };
                let message =
                    format!("its second column may hold times; add the header `node,{dates}`");
                return Err(source.error(None, message));
            }
            let cells = |row| Row::cell_list(row, is_id).into_iter().map(move |id| node(row, id));
            let nodes = sheet.rows.iter().flat_map(cells).collect::<Result<_, _>>()?;
            return Ok(Self { nodes, notes: sheet.notes, ..Self::default() });
        }
        let ids = sheet.column(&keys).map_or_else(|| column_of_ids(source, &sheet, labels), Ok)?;
        let mut list = LineList::new(source, &sheet, ids, kind, today).read(labels)?;
        list.notes.splice(..0, sheet.notes.iter().cloned());
        Ok(list)
    }
}

/// Returns the id column of a table that has no usual name for it. This is the last column if the
/// others hold only row numbers, and otherwise the column whose cells are ids.
fn column_of_ids(source: &Source, sheet: &Sheet<'_>, labels: &Labels) -> Result<usize, Error> {
    let named = Vec::from_iter((0..sheet.names.len()).filter(|&at| !sheet.names[at].is_empty()));
    let holds_ids = |&at: &usize| {
        let known = sheet.rows.iter().filter(|row| labels.find(row.cell(at)).is_some());
        !OTHER_NAMES.contains(&folded(&sheet.names[at]).as_str())
            && 2 * known.count() > sheet.rows.len()
    };
    match Vec::from_iter(named.iter().copied().filter(holds_ids))[..] {
        _ if named.len() <= 1 || sheet.rows.is_empty() || sheet.column(&["index"]).is_some() => {
            Ok(sheet.names.len() - 1)
        }
        [only] => Ok(only),
        _ => Err(source.error(
            None,
            format!(
                "cannot tell which column holds the ids; call it `node`. Its columns are: {}",
                listed(&sheet.names)
            ),
        )),
    }
}

impl Row<'_> {
    /// Returns the ids on a line: the whole line if it is an id, and otherwise its cells.
    fn cell_list(&self, is_id: impl Fn(&str) -> bool) -> Vec<&str> {
        let cells = self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty());
        if is_id(self.text.trim()) { vec![self.text.trim()] } else { cells.collect() }
    }
}
