//! Finds the notes and totals under a table, which could be mistaken for rows of data.

use crate::Source;
use crate::cells::folded;
use crate::tabular::rows::Row;

/// The number of lines at the end of a file that are searched for footnotes.
const LAST_LINES: usize = 8;
const OPENINGS: [&str; 6] = ["note", "notes", "source", "sources", "nb", "key"];

pub(super) fn is_total(cell: &str) -> bool {
    ["total", "totals", "grandtotal", "sum", "all"].contains(&folded(cell).as_str())
}

/// Returns the last lines of the file that are prose or totals. `sample` holds the file's first
/// rows.
pub(super) fn find<'a>(source: &'a Source, sample: &[Row<'_>], delimiter: u8) -> Vec<&'a str> {
    if source.frame().is_some() {
        return Vec::new();
    }
    let lines = source.text().lines().rev().filter(|line| line.contains(char::is_alphanumeric));
    let last: Vec<&str> = lines.take(LAST_LINES).collect();
    let words = |text: &str| text.split_whitespace().count();
    let width = sample
        .first()
        .map_or(0, |row| row.cells.len())
        .max(sample.get(sample.len() / 2).map_or(0, |row| row.cells.len()));
    let is_footnote = |line: &&&str| {
        let own = || sample.iter().filter(|row| row.text != **line);
        let separator = char::from(delimiter);
        let cells = line
            .trim_end_matches([separator, ' '])
            .split(separator)
            .filter(|cell| !cell.is_empty())
            .count();
        let first =
            if separator == ' ' { line } else { line.split(separator).next().unwrap_or_default() }
                .trim_matches([' ', '"']);
        let is_marked = first.starts_with(['*', '†'])
            || first
                .split_once(": ")
                .is_some_and(|(opening, _)| OPENINGS.contains(&folded(opening).as_str()));
        let longest_id = || {
            own()
                .filter(|row| row.cells.len() >= width)
                .map(|row| words(row.cell(0)))
                .max()
                .unwrap_or(1)
        };
        let is_prose = || {
            separator != ' '
                && words(first) >= longest_id() + 2
                && (cells < width || line.ends_with('.'))
        };
        let is_sum = is_total(first)
            && cells < width
            && own().all(|row| row.cells.iter().all(|cell| cell != first));
        let is_mark_an_id =
            || own().any(|row| row.cells.len() >= width && row.cell(0).starts_with(['*', '†']));
        let ends_quoted_cell = line.matches('"').count() % 2 == 1;
        !ends_quoted_cell
            && ((is_marked && words(first) > 1 && !is_mark_an_id())
                || is_sum
                || (words(first) > 2 && is_prose()))
    };
    last.iter()
        .filter(|line| !line.starts_with(['#', '%']))
        .take_while(is_footnote)
        .copied()
        .collect()
}
