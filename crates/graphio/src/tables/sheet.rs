//! A small table read whole, with its header found by a name that it must hold.

use crate::cells::{first_named, folded, has_comment_mark, number};
use crate::error::{listed, shown};
use crate::tabular::delimiter;
use crate::tabular::header::TITLE_ROWS;
use crate::tabular::rows::{BLANKS, Row, Rows};
use crate::{Error, Source};

/// What the column of node ids may be called, best first.
pub(super) const NODE_COLUMN: [&str; 9] =
    ["node", "nodeid", "id", "nodes", "vertex", "name", "person", "individual", "label"];
/// No text has this byte, so each line is one cell.
const WHOLE_LINE: u8 = 1;

pub(super) struct Sheet<'a> {
    source: &'a Source,
    /// The header, or nothing.
    pub names: Vec<String>,
    pub rows: Vec<Row<'a>>,
    /// What was passed over.
    pub notes: Vec<String>,
}

impl<'a> Sheet<'a> {
    /// The header is the first row with one of `keys`; what is above it is a title.
    /// `is_id` tells ids from names and comments that look the same.
    pub(super) fn read(
        source: &'a Source,
        keys: &[&str],
        is_id: impl Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let is_key = |cell: &str| keys.contains(&folded(cell).as_str());
        let split = |delimiter| {
            let mut rows = Rows::new(source, delimiter);
            rows.comment_marks = &[];
            rows.take_all()
        };
        // Under a header of one name, an id may hold blanks or commas.
        let is_lone_key = |line: &str| {
            is_key(line)
                && line.trim().trim_matches('"').chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let lone_header = source.text().lines().take(TITLE_ROWS).position(is_lone_key);
        let has_row_names =
            |at: usize| source.text().lines().nth(at + 1).is_some_and(|line| line.contains("\" "));
        let delimiter = match lone_header {
            _ if source.is_sheet() => b'\t',
            Some(at) if has_row_names(at) => BLANKS,
            Some(_) => WHOLE_LINE,
            None => delimiter::of(source),
        };
        let mut rows = split(delimiter)?;
        let is_comment = |row: &Row<'_>| has_comment_mark(row.cell(0)) && !is_id(row.cell(0));
        let leading = rows.iter().take_while(|row| is_comment(row)).count();
        // The last comment above the rows may be the header, as numpy and graph-tool write it.
        let mut in_comment = leading.checked_sub(1).map(|at| rows[at].clone()).unwrap_or_default();
        if let Some(first) = in_comment.cells.first_mut() {
            *first = first.trim_start_matches(['#', '%', ' ']).to_owned().into();
        }
        in_comment.cells.retain(|cell| !cell.is_empty());
        let all = rows.len();
        rows.retain(|row| !is_comment(row));
        let mut notes = Vec::new();
        if all - rows.len() > leading {
            notes.push(format!(
                "{} lines among the rows start with # or %, and were skipped",
                all - rows.len() - leading
            ));
        }

        let is_header = |(at, row): (usize, &Row<'_>)| {
            // A title split on blanks may hold a key among its words.
            let fits = rows
                .get(at + 1)
                .is_none_or(|below| delimiter != BLANKS || below.cells.len() >= row.cells.len());
            let names_a_key = |cell: &str| is_key(cell) && (at == 0 || !is_id(cell));
            fits && row.cells.iter().any(|cell| names_a_key(cell))
                && !rows[..at].iter().any(|above| is_id(above.cell(0)))
        };
        let header = rows.iter().take(TITLE_ROWS).enumerate().position(is_header);
        let mut sheet = Self { source, names: Vec::new(), rows, notes };
        let comment_fits = in_comment.cells.len() > 1
            && in_comment.cells.iter().any(|cell| is_key(cell) || cell == "index")
            && sheet.rows.iter().map(|row| row.cells.len()).max() == Some(in_comment.cells.len());
        if let Some(at) = header {
            sheet.notes.extend(
                (at > 0).then(|| format!("skipped the title `{}`", shown(sheet.rows[0].text))),
            );
            sheet.take_header(at)?;
        } else if comment_fits {
            sheet.rows.insert(0, in_comment);
            sheet.take_header(0)?;
        }
        Ok(sheet)
    }

    pub(super) fn take_header(&mut self, at: usize) -> Result<(), Error> {
        let header = self.rows.drain(..=at).next_back().unwrap_or_default();
        self.rows.retain(|row| row.cells != header.cells);
        self.names = header.cells.iter().map(|name| name.to_string()).collect();
        // R's write.table leaves the row names out of the header.
        let counts_rows = |(index, row): (usize, &Row<'_>)| {
            row.cells.len() == self.names.len() + 1
                && number(row.cell(0)) == Some(index as f64 + 1.0)
        };
        if header.text.starts_with('"')
            && !self.rows.is_empty()
            && self.rows.iter().enumerate().all(counts_rows)
        {
            self.names.insert(0, String::new());
        }
        if let Some(name) = self
            .names
            .iter()
            .enumerate()
            .take(200)
            .find(|(at, name)| self.column(&[name]).is_some_and(|first| first < *at))
        {
            return Err(self.source.error(
                header.line,
                format!("two columns are called `{}`; rename one", shown(name.1)),
            ));
        }
        match self.rows.iter().find(|row| row.cells.len() > self.names.len()) {
            None => Ok(()),
            Some(row) => {
                let (found, expected) = (row.cells.len(), self.names.len());
                let message = format!(
                    "has {found} columns, but the header has {expected}; quote any cell that holds the separator"
                );
                Err(self.source.error(row.line, message))
            }
        }
    }

    /// The first of `names` that the header has.
    pub(super) fn column(&self, names: &[&str]) -> Option<usize> {
        first_named(&self.names, names)
    }

    pub(super) fn require(&self, names: &[&str]) -> Result<usize, Error> {
        let message = || {
            format!(
                "needs a header with the column `{}`; its columns are: {}",
                names[0],
                listed(&self.names)
            )
        };
        self.column(names).ok_or_else(|| self.source.error(None, message()))
    }
}
