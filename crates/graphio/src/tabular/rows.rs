//! Splits text into rows of trimmed cells, skipping comments and empty rows.

use std::borrow::Cow;

use csv_core::ReadFieldResult;

use super::pairs;
use crate::cells::{bracketed, is_spreadsheet_error};
use crate::error::shown;
use crate::limits::{CELLS_PER_ROW, MAX_LINE};
use crate::{Error, Frame, Source};

/// The delimiter that stands for any run of blanks.
pub(crate) const BLANKS: u8 = b' ';
/// The number of cells after which a sample of very wide rows ends.
pub(crate) const SAMPLED_CELLS: usize = 1_000_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
    /// The row's cells, without any empty cells at the end.
    pub cells: Vec<Cow<'a, str>>,
}

impl<'a> Row<'a> {
    /// Returns a row of a data frame. Rows are numbered as if the frame's header were line 1.
    pub(crate) fn of_frame(frame: &'a Frame, row: usize) -> Self {
        Self { line: row + 2, text: "", cells: frame.cells(row) }
    }

    #[inline]
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

pub(crate) struct Rows<'a> {
    source: &'a Source,
    rest: &'a str,
    line: usize,
    delimiter: u8,
    csv: csv_core::Reader,
    /// The characters with which a comment may start.
    pub comment_marks: &'static [char],
    /// Whether a line is a comment only if a blank follows the mark.
    pub comments_need_blank: bool,
    /// The number of comments skipped so far.
    pub comments: usize,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(source: &'a Source, delimiter: u8) -> Self {
        let csv = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
        Self {
            source,
            rest: source.text(),
            line: 0,
            delimiter,
            csv,
            comment_marks: &['#', '%'],
            comments_need_blank: false,
            comments: 0,
        }
    }

    /// Reads the next row into `row`. Returns false at the end of the text.
    #[inline]
    pub(crate) fn read(&mut self, row: &mut Row<'a>) -> Result<bool, Error> {
        while !self.rest.is_empty() {
            let start = self.rest;
            let end = memchr::memchr(b'\n', start.as_bytes()).unwrap_or(start.len());
            self.line += 1;
            if end > MAX_LINE {
                let message = format!(
                    "is longer than the limit of {} MiB; is this the right file?",
                    MAX_LINE >> 20
                );
                return Err(self.source.error(self.line, message));
            }
            (row.line, row.text) = (self.line, &start[..end]);
            self.rest = start.get(end + 1..).unwrap_or("");
            row.cells.clear();
            if !row.text.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
                && self.is_comment(row.text)
            {
                self.comments += 1;
            } else if self.line == 1 && declared_delimiter(start).is_some() {
            } else if self.delimiter == BLANKS {
                split_blanks(row.text, &mut row.cells)
                    .ok_or_else(|| self.unclosed_quote(row.line))?;
            } else if row.text.bytes().any(|byte| byte == b'"') {
                self.split_quoted(start, row)?;
            } else {
                split_plain(row.text, self.delimiter, &mut row.cells);
            }
            while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !row.cells.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Appends the following rows to `pairs` for as long as each is a [plain pair](pairs).
    #[inline]
    pub(crate) fn take_pairs(&mut self, pairs: &mut Vec<(u32, u32)>) {
        let separators =
            [self.delimiter, if self.delimiter == BLANKS { b'\t' } else { self.delimiter }];
        let before = pairs.len();
        self.rest = pairs::take(self.rest, separators, pairs);
        self.line += pairs.len() - before;
    }

    /// Returns the next `count` rows, or all the remaining rows if there are fewer.
    pub(crate) fn take(&mut self, count: usize) -> Result<Vec<Row<'a>>, Error> {
        let (mut rows, mut row) = (Vec::new(), Row::default());
        while rows.len() < count && self.read(&mut row)? {
            rows.push(std::mem::take(&mut row));
        }
        Ok(rows)
    }

    pub(crate) fn take_all(&mut self) -> Result<Vec<Row<'a>>, Error> {
        let (mut rows, mut row, mut held) = (Vec::new(), Row::default(), 0);
        while self.read(&mut row)? {
            self.source.hold(&mut held, CELLS_PER_ROW + row.cells.len(), row.line)?;
            rows.push(row.clone());
        }
        Ok(rows)
    }

    /// Returns the next rows as [`Rows::take`] does, but stops early if they are very wide.
    pub(crate) fn take_sample(&mut self, count: usize) -> Result<Vec<Row<'a>>, Error> {
        let (mut rows, mut row, mut cells) = (Vec::new(), Row::default(), 0);
        while rows.len() < count
            && (cells < SAMPLED_CELLS || rows.len() < 4)
            && self.read(&mut row)?
        {
            cells += row.cells.capacity();
            rows.push(std::mem::take(&mut row));
        }
        Ok(rows)
    }

    /// Visits the remaining rows without consuming them.
    pub(crate) fn look_ahead(&self, mut visit: impl FnMut(&Row<'a>)) -> Result<(), Error> {
        let csv = Self::new(self.source, self.delimiter).csv;
        let (mut ahead, mut row) = (Self { csv, ..*self }, Row::default());
        while ahead.read(&mut row)? {
            visit(&row);
        }
        Ok(())
    }

    pub(crate) fn count(self) -> Result<usize, Error> {
        let mut count = 0;
        self.look_ahead(|_| count += 1).map(|()| count)
    }

    /// Makes the text end at this byte offset.
    pub(crate) fn end_before(&mut self, offset: usize) {
        let dropped = self.source.text().len() - offset;
        self.rest = &self.rest[..self.rest.len().saturating_sub(dropped)];
    }

    pub(crate) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    fn is_comment(&self, line: &str) -> bool {
        let rest = line.trim_start().strip_prefix(self.comment_marks);
        let first = || line.trim_start().split([char::from(self.delimiter), '\t']).next();
        rest.is_some_and(|rest| {
            !self.comments_need_blank || !rest.starts_with(char::is_alphanumeric)
        }) && !first().is_some_and(is_spreadsheet_error)
    }

    fn unclosed_quote(&self, line: usize) -> Error {
        self.source.error(line, "a quote opens here and is never closed; close it, or remove it")
    }

    /// Splits a row that contains quotes. It goes one cell at a time, so that blanks before an
    /// opening quote can be skipped.
    fn split_quoted(&mut self, start: &'a str, row: &mut Row<'a>) -> Result<(), Error> {
        let (mut input, mut output, mut cell) = (start.as_bytes(), [0; 256], Vec::new());
        self.csv.reset();
        loop {
            while input
                .first()
                .is_some_and(|&byte| byte != self.delimiter && (byte == b' ' || byte == b'\t'))
            {
                input = &input[1..];
            }
            let line = start[start.len() - input.len()..]
                .split('\n')
                .next()
                .filter(|_| matches!(input.first(), Some(b'(' | b'{')));
            if let Some((line, end)) =
                line.and_then(|line| Some((line, bracketed_cell(line, self.delimiter)?)))
            {
                row.cells.push(trimmed(&line[..end]).into());
                input = input.get(end + 1..).unwrap_or_default();
                if end == line.len() {
                    self.rest = &start[start.len() - input.len()..];
                    return Ok(());
                }
                continue;
            }
            let raw = input;
            let ends_row = loop {
                let (result, read, written) = self.csv.read_field(input, &mut output);
                cell.extend_from_slice(&output[..written]);
                input = &input[read..];
                match result {
                    ReadFieldResult::Field { record_end } => break record_end,
                    ReadFieldResult::End => break true,
                    _ if cell.len() > MAX_LINE => return Err(self.unclosed_quote(row.line)),
                    _ => {}
                }
            };
            let quotes =
                raw[..raw.len() - input.len()].iter().filter(|&&byte| byte == b'"').count();
            if raw.starts_with(b"\"") && quotes % 2 == 1 {
                return Err(self.unclosed_quote(row.line));
            }
            self.line += cell.iter().filter(|&&byte| byte == b'\n').count();
            row.cells.push(String::from_utf8_lossy(&cell).trim().to_owned().into());
            cell.clear();
            if ends_row {
                self.rest = &start[start.len() - input.len()..];
                return Ok(());
            }
        }
    }
}

/// Returns the delimiter that Excel declares in a first line such as `sep=;`.
pub(crate) fn declared_delimiter(text: &str) -> Option<u8> {
    match text.as_bytes() {
        [b's', b'e', b'p', b'=', delimiter, b'\n', ..] => Some(*delimiter),
        _ => None,
    }
}

/// Trims a cell. Cells seldom need trimming, and checking the two end bytes is quicker than
/// decoding characters.
#[inline]
fn trimmed(text: &str) -> &str {
    let is_solid = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_solid(text.as_bytes().first()) && is_solid(text.as_bytes().last()) {
        text
    } else {
        text.trim()
    }
}

/// Returns the end of a cell such as `(0, 1)` or `{'a': 1, 'b': 2}`, which networkx writes without
/// quotes.
#[cold]
fn bracketed_cell(rest: &str, delimiter: u8) -> Option<usize> {
    const LONGEST: usize = 4096;
    let end = bracketed(&rest[..rest.floor_char_boundary(LONGEST)])?;
    let is_delimiter = |byte: u8| byte == delimiter || (delimiter == BLANKS && byte == b'\t');
    match rest.as_bytes().get(end) {
        Some(&byte) if is_delimiter(byte) && byte.is_ascii() => Some(end),
        _ => rest[end..].trim().is_empty().then_some(rest.len()),
    }
}

#[inline]
fn split_plain<'a>(mut rest: &'a str, delimiter: u8, cells: &mut Vec<Cow<'a, str>>) {
    while let Some(mut end) = rest.bytes().position(|byte| byte == delimiter && byte.is_ascii()) {
        if matches!(rest.as_bytes()[0], b'(' | b'{') {
            end = bracketed_cell(rest, delimiter).unwrap_or(end);
            if end == rest.len() {
                break;
            }
        }
        cells.push(trimmed(&rest[..end]).into());
        rest = &rest[end + 1..];
    }
    cells.push(trimmed(rest).into());
}

/// Splits a line at blanks, or returns `None` if a quote is never closed.
///
/// A quoted or bracketed cell may contain blanks, and a lone `#` starts a comment. A quote closes a
/// cell only if a blank or the end of the line follows, because some programs do not escape inner
/// quotes.
#[inline]
pub(crate) fn split_blanks<'a>(line: &'a str, cells: &mut Vec<Cow<'a, str>>) -> Option<()> {
    let mut rest = trimmed(line);
    while let Some(&first) = rest.as_bytes().first() {
        let mut end =
            rest.bytes().position(|byte| byte == b' ' || byte == b'\t').unwrap_or(rest.len());
        match first {
            b'"' => {
                let ends_cell =
                    |at: &usize| rest.as_bytes().get(at + 1).is_none_or(u8::is_ascii_whitespace);
                let mut quotes = rest.match_indices('"').map(|(at, _)| at).skip(1);
                // A doubled quote stands for one quote, even before a blank.
                let is_doubled = |at: &usize| {
                    rest[1..*at].bytes().rev().take_while(|&byte| byte == b'"').count() % 2 == 1
                };
                let closing = quotes.clone().filter(ends_cell).find(|at| !is_doubled(at));
                end =
                    closing.or_else(|| quotes.clone().find(ends_cell)).or_else(|| quotes.next())?
                        + 1;
                cells.push(rest[1..end - 1].trim().replace("\"\"", "\"").into());
            }
            b'(' => {
                end = bracketed_cell(rest, BLANKS).unwrap_or(end);
                cells.push(rest[..end].into());
            }
            b'#' if end == 1 => break,
            b'{' if cells.len() >= 2 && rest.ends_with('}') => {
                cells.push(rest.into());
                break;
            }
            _ => cells.push(trimmed(&rest[..end]).into()),
        }
        rest = trimmed(rest[end..].trim_ascii_start());
    }
    Some(())
}

/// Returns the first few `rows` as text to append to a message.
pub(crate) fn preview(rows: &[Row<'_>]) -> String {
    rows.iter()
        .take(4)
        .fold(" Its first rows:".into(), |text, row| format!("{text}\n  {}", shown(row.text)))
}
