//! A small table that is read into memory whole. Its header is found by a column name that it must
//! contain.

use crate::cells::{first_named, folded, has_comment_mark, number};
use crate::error::{listed, shown};
use crate::tabular::delimiter;
use crate::tabular::header::TITLE_ROWS;
use crate::tabular::rows::{BLANKS, Row, Rows};
use crate::{Error, Source};

/// The names that the column of node ids may have, in order of preference.
pub(super) const NODE_COLUMN: [&str; 9] =
    ["node", "nodeid", "id", "nodes", "vertex", "name", "person", "individual", "label"];
/// A delimiter that occurs in no text, so that each line is a single cell.
const WHOLE_LINE: u8 = 1;

pub(super) struct Sheet<'a> {
    source: &'a Source,
    /// The column names. The vector is empty if there is no header.
    pub names: Vec<String>,
    pub rows: Vec<Row<'a>>,
    /// The names that several columns share, each with the line of the header.
    repeats: Vec<(usize, String)>,
    /// The notes on lines that were skipped.
    pub notes: Vec<String>,
}

impl<'a> Sheet<'a> {
    /// Reads a table whose header is the first row that contains one of `keys`. Any rows above the
    /// header are a title. `is_id` distinguishes ids from names and comments that look the same.
    pub(super) fn read(
        source: &'a Source,
        keys: &[&str],
        is_id: impl Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let sheet = Self::read_with_repeats(source, keys, is_id)?;
        sheet.refuse_repeats(|_| true).map(|()| sheet)
    }

    /// Returns an error if several columns share a name that `is_used` accepts.
    pub(super) fn refuse_repeats(&self, is_used: impl Fn(&str) -> bool) -> Result<(), Error> {
        let Some((line, name)) = self.repeats.iter().rfind(|own| is_used(&folded(&own.1))) else {
            return Ok(());
        };
        Err(self
            .source
            .error(*line, format!("two columns are called `{}`; rename one", shown(name))))
    }

    /// Reads a table as [`Sheet::read`] does, but allows columns to share a name.
    pub(super) fn read_with_repeats(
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
        // Under a header with a single name, an id may contain blanks or commas.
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
            // A title that is split at blanks may contain a key among its words.
            let fits = rows
                .get(at + 1)
                .is_none_or(|below| delimiter != BLANKS || below.cells.len() >= row.cells.len());
            let names_a_key = |cell: &str| is_key(cell) && (at == 0 || !is_id(cell));
            fits && row.cells.iter().any(|cell| names_a_key(cell))
                && !rows[..at].iter().any(|above| is_id(above.cell(0)))
        };
        let header = rows.iter().take(TITLE_ROWS).enumerate().position(is_header);
        let header = header.or(source.has_header().then_some(0));
        let mut sheet = Self { source, names: Vec::new(), rows, repeats: Vec::new(), notes };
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
        // A repeated name gets its position appended. An option that asks for the name then fails
        // with an error that shows both columns.
        let names = Vec::from_iter(self.names.iter().take(200).map(|name| folded(name)));
        for (at, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            if names.iter().filter(|other| *other == name).count() > 1 {
                self.repeats.push((header.line, self.names[at].clone()));
                self.names[at] += &format!("_{}", at + 1);
            }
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

    /// Returns the column of the first of `names` that the header has.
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
