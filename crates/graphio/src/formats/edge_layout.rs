//! Settles, from an edge list's first rows, where its data start and what each column is.

use crate::builder::Builder;
use crate::cells::{find_column, first_named, folded, number, same_name, shows_decimal_comma};
use crate::error::{listed, shown};
use crate::tabular::endpoints::{self, Column, Kind};
use crate::tabular::header::{self, TITLE_ROWS, Verdict};
use crate::tabular::rows::{BLANKS, Row};
use crate::{EdgeValues, Error};

const WEIGHT_NAMES: [&str; 9] =
    ["weight", "weights", "w", "value", "count", "contacts", "ncontacts", "n", "duration"];
const TIME_NAMES: [&str; 6] = ["t", "time", "timestamp", "date", "datetime", "day"];
const INDEX_NAMES: [&str; 3] = ["", "unnamed0", "index"];
/// Endpoints are inferred among this many columns.
const EXAMINED_COLUMNS: usize = 8;

pub(super) struct Layout {
    /// How many of the first rows are not data.
    pub skipped: usize,
    /// The header, or nothing.
    pub names: Vec<String>,
    pub width: usize,
    pub ends: [usize; 2],
    pub value: Option<usize>,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub direction: Option<usize>,
}

impl Layout {
    pub(super) fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} (`{}`)", column + 1, shown(name)),
            None => format!("column {}", column + 1),
        }
    }

    /// `comment` is the last one above the rows, which may be a header in disguise.
    pub(super) fn infer(
        builder: &mut Builder<'_>,
        rows: &[Row<'_>],
        comment: &str,
        delimiter: u8,
        konect: bool,
    ) -> Result<Self, Error> {
        let (title, has_header) = if konect { (0, false) } else { find_start(builder, rows)? };
        if title > 0 {
            builder.notes.push(format!(
                "skipped the title above line {}: `{}`",
                rows[title].line,
                shown(rows[0].text)
            ));
        }
        let skipped = title + usize::from(has_header);
        let data = &rows[skipped..];
        let width = data.first().map_or(0, |row| row.cells.len());
        let mut names: Vec<String> = if has_header {
            builder.notes.push(format!("line {} is a header", rows[title].line));
            rows[title].cells.iter().map(|name| name.to_string()).collect()
        } else {
            names_in_comment(comment, delimiter, width)
        };
        // R's write.table leaves the row names out of the header.
        let lacks_index_name = has_header
            && !data.is_empty()
            && data.iter().all(|row| row.cells.len() == names.len() + 1);
        if lacks_index_name
            && (rows[title].text.starts_with('"') || Column::new(data, 0).is_counter())
        {
            names.insert(0, String::new());
        }
        let widest = data.iter().map(|row| row.cells.len()).max().unwrap_or(2);
        let width = if names.is_empty() { widest } else { names.len() };
        let mut layout = Self { skipped, names, width, ends: [0, 1], value: None, direction: None };
        builder.decimal_comma =
            data.iter().take(1000).flat_map(|row| &row.cells).any(|cell| shows_decimal_comma(cell));

        let has_dictionary = data.first().is_some_and(|row| row.cell(2).starts_with('{'));
        layout.value = match &builder.options.values {
            _ if has_dictionary => Some(2),
            EdgeValues::Probability(wanted) | EdgeValues::Weight(Some(wanted)) => {
                Some(layout.require(builder, wanted)?)
            }
            _ => None,
        };
        let columns: Vec<Column<'_>> =
            (0..width.min(EXAMINED_COLUMNS)).map(|at| Column::new(data, at)).collect();
        layout.ends = match &builder.options.columns {
            Some([from, to]) => [layout.require(builder, from)?, layout.require(builder, to)?],
            None if konect || data.is_empty() => [0, 1],
            None => layout.infer_ends(builder, &rows[title..], &columns)?,
        };
        if layout.ends[0] == layout.ends[1]
            || layout.value.is_some_and(|value| layout.ends.contains(&value))
        {
            return Err(builder.source.error(
                None,
                "one column is asked to do two jobs; check --columns and the value's column",
            ));
        }
        layout.find_other_columns(builder, data, &columns, konect);
        Ok(layout)
    }

    fn require(&self, builder: &Builder<'_>, wanted: &str) -> Result<usize, Error> {
        // One past the widest row may be a column of empty cells, which a row will report.
        find_column(&self.names, self.width + usize::from(self.names.is_empty()), wanted)
            .ok_or_else(|| {
                let columns = match self.names.is_empty() {
                    true => {
                        format!("it has no header, so give a position from 1 to {}", self.width)
                    }
                    false => format!("its columns are {}", listed(&self.names)),
                };
                builder.source.error(None, format!("has no column `{wanted}`; {columns}"))
            })
    }

    fn named(&self, names: &[&str]) -> Option<usize> {
        first_named(&self.names, names)
    }

    fn infer_ends(
        &self,
        builder: &mut Builder<'_>,
        rows: &[Row<'_>],
        columns: &[Column<'_>],
    ) -> Result<[usize; 2], Error> {
        if is_adjacency_matrix(rows) {
            let message = "looks like an adjacency matrix; save it as an edge list or as Matrix Market, or add --columns 1,2";
            return Err(builder.source.error(None, message));
        }
        let has_other_job = |at: usize| {
            let name = self.names.get(at).map(|name| folded(name));
            let is_in = |names: &[&str]| name.as_deref().is_some_and(|name| names.contains(&name));
            Some(at) == self.value
                || is_in(&TIME_NAMES)
                || (self.width > 2 && (is_in(&WEIGHT_NAMES) || is_in(&INDEX_NAMES)))
        };
        let candidates: Vec<_> =
            columns.iter().enumerate().filter(|&(at, _)| !has_other_job(at)).collect();
        let inferred = || {
            if candidates.len() < 2 && self.names.is_empty() {
                Some([0, 1])
            } else {
                endpoints::infer(&candidates)
            }
        };
        let ends = header::named_endpoints(&self.names).or_else(inferred).ok_or_else(|| {
            let fix = "add --columns 1,2 (as in `u v weight`) or --columns 2,3 (as in `time i j`)";
            builder.source.error(
                None,
                format!("cannot tell which columns are the two nodes; {fix}.{}", preview(rows)),
            )
        })?;
        if self.width > 2 {
            builder.notes.push(format!(
                "endpoints are {} and {}",
                self.describe(ends[0]),
                self.describe(ends[1])
            ));
        }
        Ok(ends)
    }

    fn find_other_columns(
        &mut self,
        builder: &mut Builder<'_>,
        data: &[Row<'_>],
        columns: &[Column<'_>],
        konect: bool,
    ) {
        let (first, last) = (self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1]));
        let is_time = |(at, column): (usize, &Column<'_>)| match column.kind {
            _ if self.ends.contains(&at) || self.value == Some(at) => false,
            Kind::Empty | Kind::Text => false,
            _ => {
                column.holds_times() || (at < first && !column.is_counter()) || (konect && at == 3)
            }
        };
        let time = if self.names.is_empty() {
            columns.iter().enumerate().position(is_time)
        } else {
            self.named(&TIME_NAMES)
        };
        if let Some(time) = time {
            builder.notes.push(format!(
                "{} holds times; each pair's contacts are aggregated into one edge",
                self.describe(time)
            ));
        }
        if builder.options.values == EdgeValues::Weight(None) && self.value.is_none() {
            // In `time i j class class`, what follows the endpoints is not a weight.
            let follows = |at: &usize| {
                time.is_none_or(|time| time > *at)
                    && columns.get(*at).is_some_and(Column::is_mostly_numbers)
            };
            self.value = if self.names.is_empty() {
                Some(last + 1).filter(follows)
            } else {
                self.named(&WEIGHT_NAMES)
            };
            builder.notes.extend(self.value.map(|at| format!("weights are {}", self.describe(at))));
        }
        let says_direction = |at: &usize| {
            data.first().is_some_and(|row| folded(row.cell(*at)).ends_with("directed"))
        };
        self.direction = self.named(&["type"]).filter(says_direction);
    }
}

/// How many rows are a title, and whether a header comes next.
fn find_start(builder: &Builder<'_>, rows: &[Row<'_>]) -> Result<(usize, bool), Error> {
    let options = builder.options;
    let mut wanted: Vec<&String> = options.columns.iter().flatten().collect();
    if let EdgeValues::Probability(name) | EdgeValues::Weight(Some(name)) = &options.values {
        wanted.push(name);
    }
    wanted.retain(|name| name.trim().parse::<usize>().is_err());
    let is_header = |at: &usize| {
        let row = &rows[*at];
        let has = |name: &&String| row.cells.iter().any(|cell| same_name(cell, name));
        let by_endpoints = || {
            header::named_endpoints(&row.cells).is_some()
                && header::judge(row, &rows[at + 1..]) == Verdict::Header
        };
        // Below rows of the same width, `i j` is an edge like any other.
        let is_letters =
            header::named_endpoints(&row.cells).is_some_and(|ends| row.cell(ends[0]).len() == 1);
        let follows_data = is_letters
            && row.cells.len() == 2
            && rows[..*at].iter().any(|above| above.cells.len() == 2);
        let fits_below = rows.get(at + 1).is_none_or(|below| {
            below.cells.len() + 1 >= row.cells.len() || *at > 0 || row.cells.len() < 5
        });
        ((!wanted.is_empty() && wanted.iter().all(has)) || by_endpoints())
            && !follows_data
            && fits_below
    };
    let named = (0..rows.len().min(TITLE_ROWS)).find(is_header);
    let title = named.unwrap_or_else(|| header::title_rows(rows));
    let verdict = || {
        if named.is_some() {
            Verdict::Header
        } else {
            header::judge(&rows[title], &rows[title + 1..])
        }
    };
    match (options.header, verdict()) {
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

fn names_in_comment(comment: &str, delimiter: u8, width: usize) -> Vec<String> {
    let mut names = Vec::new();
    if delimiter != BLANKS && comment.contains(char::from(delimiter)) {
        names.extend(comment.split(char::from(delimiter)).map(|name| name.trim().into()));
    } else {
        names.extend(
            comment.split([' ', '\t', ',']).filter(|name| !name.is_empty()).map(String::from),
        );
    }
    if names.len() == width && header::named_endpoints(&names).is_some() {
        names
    } else {
        Vec::new()
    }
}

fn is_adjacency_matrix(rows: &[Row<'_>]) -> bool {
    let (size, top) = (rows.len(), &rows[0]);
    // pandas' own header, `,0,1`, over two edges happens to look like a matrix.
    let labelled = size > 2 + usize::from(top.cell(1) == "0")
        && top.cells.len() == size
        && (1..size).all(|at| top.cell(at) == rows[at].cell(0));
    let is_matrix_row =
        |(at, row): (usize, &Row<'_>)| row.cells.len() == size && number(row.cell(at)) == Some(0.0);
    labelled || (size > 2 && rows.iter().enumerate().all(is_matrix_row))
}

fn preview(rows: &[Row<'_>]) -> String {
    rows.iter()
        .take(4)
        .fold(" Its first rows:".into(), |text, row| format!("{text}\n  {}", shown(row.text)))
}
