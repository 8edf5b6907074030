//! Finds the row at which a table's data start, below any title, header or line of counts.

use crate::builder::Builder;
use crate::cells::{number, same_name};
use crate::error::shown;
use crate::labels::plain_number;
use crate::tabular::header::{self, TITLE_ROWS, Verdict};
use crate::tabular::heading::{Heading, split_unit};
use crate::tabular::names::{self, telling_pair};
use crate::tabular::profile::counts_rows;
use crate::tabular::rows::{BLANKS, Row, preview};
use crate::{Error, Question};

/// The number of nodes above which a first row that matches the counts is too unlikely to be an
/// ordinary edge.
const CONVINCING_NODES: u32 = 40;

/// What is known about a table before its layout has been inferred.
pub(crate) struct Sample<'a> {
    pub rows: &'a [Row<'a>],
    /// The comments above the rows. One of them may be a commented-out header.
    pub comments: &'a [&'a str],
    pub delimiter: u8,
    pub is_konect: bool,
}

pub(crate) struct Start {
    /// The number of leading rows that are not data.
    pub skipped: usize,
    pub heading: Heading,
    pub is_konect: bool,
    /// The option that states whether the first row is data, if such an option applies.
    pub pin: &'static str,
}

impl Start {
    /// Finds the start of the data. `count_rows` counts all the rows of the file, and is called
    /// only when needed.
    pub(crate) fn find(
        builder: &mut Builder<'_>,
        &Sample { rows, comments, delimiter, is_konect }: &Sample<'_>,
        count_rows: impl FnOnce() -> Result<usize, Error>,
    ) -> Result<Self, Error> {
        if let Some(frame) = builder.source.frame() {
            let names: Vec<String> = frame.columns.iter().map(|column| column.0.clone()).collect();
            let heading = Heading { width: names.len(), names, are_attributes: false };
            return Ok(Self {
                skipped: usize::from(rows[0].line == 1),
                heading,
                is_konect,
                pin: "",
            });
        }
        let counts = if is_konect { None } else { find_counts(builder, rows, count_rows)? };
        let (title, has_header) = match counts {
            Some(nodes) => {
                builder
                    .notes
                    .push(format!("line {} holds the counts of nodes and edges", rows[0].line));
                builder.expect_nodes(rows[0].line, nodes)?;
                (1, false)
            }
            None if is_konect => (0, false),
            None if builder.source.has_header() => (0, true),
            None => find_header(builder, rows)?,
        };
        if title > 0 && counts.is_none() {
            builder.notes.push(format!(
                "skipped the title above line {}: `{}`",
                rows[title].line,
                shown(rows[0].text)
            ));
        }
        let skipped = title + usize::from(has_header);
        let data = &rows[skipped..];
        let widest = data.iter().map(|row| row.cells.len()).max().unwrap_or(2);
        let mut names: Vec<String> = if has_header {
            let note =
                format!("line {} is a header: `{}`", rows[title].line, shown(rows[title].text));
            builder.notes.push(note.clone());
            builder.header_note = Some(note);
            rows[title].cells.iter().map(|name| name.to_string()).collect()
        } else {
            names_in_comments(comments, delimiter, &rows[title.min(rows.len() - 1)], widest)
        };
        // R's write.table leaves the row names out of the header.
        let lacks_index_name = has_header
            && !data.is_empty()
            && data.iter().all(|row| row.cells.len() == names.len() + 1);
        if lacks_index_name
            && (rows[title].text.starts_with('"')
                || counts_rows(data.iter().map(|row| number(row.cell(0)))))
        {
            names.insert(0, String::new());
        }
        let width = if names.is_empty() { widest } else { names.len() };
        let pin = match has_header || counts.is_some() {
            _ if is_konect => "",
            true => " ⟦--header⟧",
            false => " ⟦--no-header⟧",
        };
        Ok(Self {
            skipped,
            heading: Heading { names, width, are_attributes: false },
            is_konect,
            pin,
        })
    }
}

pub(crate) fn split_comment(comment: &str, delimiter: u8) -> Vec<String> {
    if delimiter != BLANKS && comment.contains(char::from(delimiter)) {
        comment.split(char::from(delimiter)).map(|name| name.trim().into()).collect()
    } else {
        comment.split([' ', '\t', ',']).filter(|name| !name.is_empty()).map(String::from).collect()
    }
}

/// Returns the column names from a comment that lists one name for each column, possibly after a
/// label such as `Format:`.
fn names_in_comments(
    comments: &[&str],
    delimiter: u8,
    first: &Row<'_>,
    width: usize,
) -> Vec<String> {
    let header = |(from_last, comment): (usize, &&str)| {
        let comment = comment.strip_prefix(['#', '%'])?.trim_start_matches(['#', '%', ' ']);
        let labelled = comment.split_once(':').map(|(_, rest)| rest.trim());
        let mut names = split_comment(labelled.unwrap_or(comment), delimiter);
        // In a Zeek log, the label `#fields` is a cell of its own.
        let is_labelled = labelled.is_some()
            || (names.len() == width + 1 && names[0] == "fields" && !names.remove(0).is_empty());
        let is_known = |name: &String| {
            names::is_familiar(name)
                || names::mentions_time(name)
                || names::is_weight(name)
                || names::is_duration(name)
        };
        let is_telling = telling_pair(&names).is_some();
        let is_listed =
            is_labelled && delimiter != BLANKS && comment.contains(char::from(delimiter));
        let are_names = is_telling
            || (is_listed && names.iter().any(is_known))
            || (names.len() > 2 && names.iter().filter(|name| is_known(name)).count() >= 2);
        // Without a header, a third column of numbers is the weight. An uninformative name in a
        // comment must not change that.
        let hides_weight = number(first.cell(2)).is_some() && !names.get(2).is_some_and(is_known);
        let is_plain = from_last == 0 && is_telling && !is_labelled;
        (names.len() == width && (is_plain || (are_names && !hides_weight))).then_some(names)
    };
    comments.iter().rev().take(TITLE_ROWS).enumerate().find_map(header).unwrap_or_default()
}

/// Returns the number of title rows, and whether a header follows them.
fn find_header(builder: &mut Builder<'_>, rows: &[Row<'_>]) -> Result<(usize, bool), Error> {
    let options = builder.options;
    let ends = options.columns.iter().flatten().map(|end| (&**end, '+'));
    let others = options.time_names().chain(options.value_column()).map(|names| (names, ','));
    let is_name = |name: &str| name.trim().parse::<usize>().is_err() && name != "none";
    let parts = |(names, mark): (&'_ str, char)| {
        let each = names.split(mark).map(|name| split_unit(name).map_or(name, |split| split.0));
        each.filter(|name| is_name(name)).map(String::from).collect::<Vec<_>>()
    };
    let wanted: Vec<(&str, Vec<String>)> = ends
        .chain(others)
        .map(|names| (names.0, parts(names)))
        .filter(|names| !names.1.is_empty())
        .collect();
    let is_header = |&at: &usize| {
        let (row, below) = (&rows[at], &rows[at + 1..]);
        let has_name = |name: &str| row.cells.iter().any(|cell| same_name(cell, name));
        let has = |(whole, parts): &(&str, Vec<String>)| {
            has_name(whole) || parts.iter().all(|part| has_name(part))
        };
        let pair = telling_pair(&row.cells);
        let is_named = (!wanted.is_empty() && wanted.iter().all(has))
            || (pair.is_some() && header::judge(row, below) == Verdict::Header);
        // A row such as `i j` is an ordinary edge if rows of the same width come before it.
        let is_letters = pair.is_some_and(|ends| row.cell(ends[0]).len() == 1);
        let is_data = |above: &Row<'_>| {
            let recurs = |cell: &str| {
                below.iter().take(1000).any(|row| row.cells.iter().any(|own| own == cell))
            };
            above.cells.len() == row.cells.len()
                && above.cells != row.cells
                && (is_letters || above.cells.iter().any(|cell| !cell.is_empty() && recurs(cell)))
        };
        // A title that is split at blanks may contain the column names among its words.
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
        (None, Verdict::Likely { is_header }) => {
            let [taken, other] =
                if is_header { ["a header", "an edge"] } else { ["an edge", "a header"] };
            let (line, text) = (rows[title].line, shown(rows[title].text));
            let doubt = format!(
                "line {line}, `{text}`, is read as {taken}, but may be {other}; add ⟦--header⟧, or ⟦--no-header⟧"
            );
            builder.answers.doubt(Question::Who, true, doubt);
            Ok((title, is_header))
        }
        (None, Verdict::Data) => Ok((title, false)),
        (None, Verdict::Unclear) => {
            let message = format!(
                "cannot tell if this is a header or an edge; add ⟦--header⟧ or ⟦--no-header⟧.{}",
                preview(&rows[title..])
            );
            Err(builder.source.error(rows[title].line, message))
        }
    }
}

/// Returns the number of nodes, if the first row is a line of counts: `nodes edges` or `nodes nodes
/// edges`.
fn find_counts(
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
    // Some files list each edge in both directions.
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
        "{problem}: add ⟦--header⟧ if it holds counts, or ⟦--no-header⟧ if it is an edge.{}",
        preview(rows)
    );
    Err(builder.source.error(first.line, message))
}
