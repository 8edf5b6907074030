//! Finds where a table's data start: under any title, header or line of counts.

use super::preview;
use crate::builder::Builder;
use crate::cells::same_name;
use crate::labels::plain_number;
use crate::tabular::header::{self, TITLE_ROWS, Verdict};
use crate::tabular::names::telling_pair;
use crate::tabular::rows::Row;
use crate::{EdgeValues, Error, ReadTimes};

/// From this many nodes on, an edge is too unlikely to pass for a line of counts by chance.
const CONVINCING_NODES: u32 = 40;

/// How many rows are a title, and whether a header comes next.
pub(super) fn find_header(builder: &Builder<'_>, rows: &[Row<'_>]) -> Result<(usize, bool), Error> {
    let options = builder.options;
    let mut wanted: Vec<&String> = options.columns.iter().flatten().collect();
    if let EdgeValues::Probability(name) | EdgeValues::Weight(Some(name)) = &options.values {
        wanted.push(name);
    }
    if let ReadTimes::From(Some(name)) = &options.times {
        wanted.push(name);
    }
    wanted.retain(|name| name.trim().parse::<usize>().is_err());
    let is_header = |&at: &usize| {
        let (row, below) = (&rows[at], &rows[at + 1..]);
        let has = |name: &&String| row.cells.iter().any(|cell| same_name(cell, name));
        let pair = telling_pair(&row.cells);
        let is_named = (!wanted.is_empty() && wanted.iter().all(has))
            || (pair.is_some() && header::judge(row, below) == Verdict::Header);
        // Below rows of its own width, `i j` is an edge like any other.
        let is_letters = pair.is_some_and(|ends| row.cell(ends[0]).len() == 1);
        let is_data = |above: &Row<'_>| {
            let recurs = |cell: &str| {
                below.iter().take(1000).any(|row| row.cells.iter().any(|own| own == cell))
            };
            above.cells.len() == row.cells.len()
                && above.cells != row.cells
                && (is_letters || above.cells.iter().any(|cell| !cell.is_empty() && recurs(cell)))
        };
        // A title split on blanks may hold the names among its words.
        let fits_below = below.first().is_none_or(|next| {
            next.cells.len() + 1 >= row.cells.len()
                || at > 0
                || row.cells.len() < 5
                || row.text.contains([',', ';', '\t'])
        });
        is_named && fits_below && !rows[..at].iter().any(is_data)
    };
    let named = (0..rows.len().min(TITLE_ROWS)).find(is_header);
    let title = named.unwrap_or_else(|| header::title_rows(rows));
    let verdict = if named.is_some() {
        Verdict::Header
    } else {
        header::judge(&rows[title], &rows[title + 1..])
    };
    match (options.header, verdict) {
        (Some(false), _) => Ok((header::title_rows(rows), false)),
        (Some(true), _) | (None, Verdict::Header) => Ok((title, true)),
        (None, Verdict::Data) => Ok((title, false)),
        (None, Verdict::Unclear) => {
            let message = format!(
                "cannot tell if this is a header or an edge; add --header or --no-header.{}",
                preview(&rows[title..])
            );
            Err(builder.source.error(rows[title].line, message))
        }
    }
}

/// The number of nodes, if the first row is `nodes edges` or `nodes nodes edges`.
/// `count_rows` counts all the file's rows, which is seldom needed.
pub(super) fn find_counts(
    builder: &Builder<'_>,
    rows: &[Row<'_>],
    count_rows: impl FnOnce() -> Result<usize, Error>,
) -> Result<Option<u32>, Error> {
    let [first, rest @ ..] = rows else { return Ok(None) };
    let numbers: Option<Vec<u32>> = first.cells.iter().map(|cell| plain_number(cell)).collect();
    let (nodes, edges) = match numbers.as_deref() {
        _ if rest.is_empty() || builder.options.header == Some(false) => return Ok(None),
        Some(&[nodes, edges]) => (nodes, edges),
        Some(&[nodes, again, edges]) if nodes == again => (nodes, edges),
        _ => return Ok(None),
    };
    let mut ids: Vec<&str> = rest.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    ids.sort_unstable();
    ids.dedup();
    let covers_ids = ids.iter().all(|id| plain_number(id).is_some_and(|id| id <= nodes));
    if !covers_ids && ids.len() != nodes as usize {
        return Ok(None);
    }
    let is_id = |cell: &str| ids.binary_search(&cell).is_ok();
    let is_another_width = rest.iter().all(|row| row.cells.len() != first.cells.len());
    let (listed, edges) = (count_rows()? - 1, edges as usize);
    // Some files list each edge both ways.
    let matches = listed == edges
        || (listed == 2 * edges
            && rest
                .iter()
                .any(|row| row.cell(0) == rest[0].cell(1) && row.cell(1) == rest[0].cell(0)));
    let could_be_an_edge = !is_another_width
        && first.cells.len() == 2
        && nodes < CONVINCING_NODES
        && (is_id(first.cell(1)) || edges < nodes as usize);
    let problem = match matches {
        _ if builder.options.header == Some(true) => return Ok(Some(nodes)),
        true if !could_be_an_edge => return Ok(Some(nodes)),
        true => "cannot tell if this is an edge or a count line, of nodes and edges".into(),
        false
            if is_another_width
                || (edges > 2 * nodes as usize
                    && covers_ids
                    && rest.len() > 20
                    && is_id(first.cell(0)) != is_id(first.cell(1))) =>
        {
            format!(
                "looks like a count line, but {listed} rows follow and not {edges}; is the file complete? If it is"
            )
        }
        false => return Ok(None),
    };
    let message = format!(
        "{problem}: add --header if it holds counts, or --no-header if it is an edge.{}",
        preview(rows)
    );
    Err(builder.source.error(first.line, message))
}
