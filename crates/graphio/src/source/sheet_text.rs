//! Converts the non-empty cells of a sheet to tab-separated text. The sheet's row numbers become
//! the line numbers.

use std::ops::Range;

/// A non-empty cell, or several adjacent cells of a row with the same text.
struct RepeatedCell {
    row: u32,
    columns: Range<u32>,
    /// The position of the cell's text in [`SheetText::texts`].
    text: Range<usize>,
}

/// The cells of a sheet. Memory grows with what is written in the sheet, and not with its gaps or
/// repeated cells.
pub(super) struct SheetText {
    runs: Vec<RepeatedCell>,
    texts: String,
    /// The number of bytes that may still be added, or `None` once the limit has been exceeded.
    room: Option<u64>,
    limit: u64,
}

impl SheetText {
    /// The bytes that each stored cell counts against the limit. Every format spends more than this
    /// on a cell.
    const BYTES_A_RUN: u64 = 4;

    pub(super) fn new(limit: u64) -> Self {
        Self { runs: Vec::new(), texts: String::new(), room: Some(limit), limit }
    }

    /// Adds a cell. Returns false once the sheet has exceeded the limit.
    pub(super) fn add(&mut self, row: u32, columns: Range<u32>, cell: &str) -> bool {
        let start = self.texts.len();
        match cell.contains(['"', '\t']) || cell.starts_with(['(', '{']) {
            true => self.texts += &format!("\"{}\"", cell.replace('"', "\"\"")),
            false => self.texts += cell,
        }
        let size = (self.texts.len() - start + 1) as u64 * columns.len() as u64;
        self.room = self.room.and_then(|room| room.checked_sub(size.max(Self::BYTES_A_RUN)));
        self.runs.push(RepeatedCell { row, columns, text: start..self.texts.len() });
        self.room.is_some()
    }

    /// Returns the text, or `None` if the sheet has exceeded the limit.
    pub(super) fn finish(mut self) -> Option<Vec<u8>> {
        self.room?;
        self.runs.sort_by_key(|run| (run.row, run.columns.start));
        let margin = self.runs.iter().map(|run| run.columns.start).min().unwrap_or(0);
        let (mut text, mut at_row, mut at_column) = (Vec::new(), 0, margin);
        for RepeatedCell { row, columns, text: cell } in self.runs {
            if row > at_row {
                at_column = margin;
            }
            for column in columns {
                let (breaks, tabs) = (u64::from(row - at_row), u64::from(column - at_column));
                if text.len() as u64 + breaks + tabs > self.limit {
                    return None;
                }
                text.extend(std::iter::repeat_n(b'\n', breaks as usize));
                text.extend(std::iter::repeat_n(b'\t', tabs as usize));
                text.extend(self.texts[cell.clone()].bytes());
                (at_row, at_column) = (row, column);
            }
        }
        Some(text)
    }
}

/// Returns a cell's text without line breaks, so that each row of the sheet is one line.
pub(super) fn on_one_line(text: &str) -> String {
    text.trim().replace(['\n', '\r'], " ")
}
