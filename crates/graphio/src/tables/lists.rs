use super::sheet::{NODE_COLUMN, Sheet};
use crate::cells::folded;
use crate::error::shown;
use crate::tabular::endpoints::Column;
use crate::tabular::rows::Row;
use crate::{Error, Labels, Source};

/// Besides the usual names: R calls an unnamed column `x`.
const LIST_NAMES: [&str; 6] = ["infected", "excluded", "exclude", "seed", "seeds", "x"];

/// Reads a list of nodes: an id to a line, ids on one line, or a table with a `node` column.
///
/// # Errors
/// If an id is not in `labels`, or it is not clear which column holds the ids.
pub fn read_node_list(source: &Source, labels: &Labels) -> Result<Vec<u32>, Error> {
    // A line that is an id as it stands needs no splitting, whatever it holds.
    let lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let is_comment = |line: &str| line.starts_with(['#', '%']) && labels.find(line).is_none();
    if let Some(nodes) =
        lines.filter(|line| !is_comment(line)).map(|line| labels.find(line)).collect()
    {
        return Ok(nodes);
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
        let is_table = sheet.rows.len() > 1 && sheet.rows.iter().all(|row| row.cells.len() == 2);
        if is_table && Column::new(&sheet.rows, 0).is_counter() {
            return Err(source.error(
                None,
                "its first column may be row numbers; add a header that calls the ids `node`",
            ));
        }
        let cells = |row| Row::cell_list(row, is_id).into_iter().map(move |id| node(row, id));
        return sheet.rows.iter().flat_map(cells).collect();
    }
    let ids = sheet.column(&keys).unwrap_or(sheet.names.len() - 1);
    let flag = sheet.column(&LIST_NAMES[..3]).filter(|&flag| flag != ids);
    let mut nodes = Vec::new();
    for row in &sheet.rows {
        match flag.map(|flag| folded(row.cell(flag))).as_deref() {
            None | Some("1" | "true" | "yes") => nodes.push(node(row, row.cell(ids))?),
            Some("0" | "false" | "no" | "") => {}
            Some(other) => {
                return Err(source.error(
                    row.line,
                    format!("`{}` must be 1, 0, yes, no, true or false", shown(other)),
                ));
            }
        }
    }
    Ok(nodes)
}

impl Row<'_> {
    /// The ids on a line: the line itself if it is one, else its cells.
    fn cell_list(&self, is_id: impl Fn(&str) -> bool) -> Vec<&str> {
        let cells = self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty());
        if is_id(self.text.trim()) { vec![self.text.trim()] } else { cells.collect() }
    }
}
