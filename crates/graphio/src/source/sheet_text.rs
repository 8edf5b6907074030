//! A sheet's filled cells as tab-separated text, with the sheet's own row numbers as line numbers.

use std::ops::Range;

/// A filled cell, or several alike side by side.
struct Run {
    row: u32,
    columns: Range<u32>,
    /// Within `texts`.
    text: Range<usize>,
}

/// Takes memory for what is written in a sheet, and none for the gaps or the repeats.
pub(super) struct SheetText {
    runs: Vec<Run>,
    texts: String,
    /// The bytes that may still be added.
    room: Option<u64>,
    limit: u64,
}

impl SheetText {
    /// What keeping a run costs against the limit, which is less than any format spends on one.
    const BYTES_A_RUN: u64 = 4;

    pub(super) fn new(limit: u64) -> Self {
        Self { runs: Vec::new(), texts: String::new(), room: Some(limit), limit }
    }

    /// Returns false once the sheet is past the limit.
    pub(super) fn add(&mut self, row: u32, columns: Range<u32>, cell: &str) -> bool {
        let start = self.texts.len();
        match cell.contains(['"', '\t']) || cell.starts_with(['(', '{']) {
            true => self.texts += &format!("\"{}\"", cell.replace('"', "\"\"")),
            false => self.texts += cell,
        }
        let size = (self.texts.len() - start + 1) as u64 * columns.len() as u64;
        self.room = self.room.and_then(|room| room.checked_sub(size.max(Self::BYTES_A_RUN)));
        self.runs.push(Run { row, columns, text: start..self.texts.len() });
        self.room.is_some()
    }

    /// `None` past the limit.
    pub(super) fn finish(mut self) -> Option<Vec<u8>> {
        self.room?;
        self.runs.sort_by_key(|run| (run.row, run.columns.start));
        let margin = self.runs.iter().map(|run| run.columns.start).min().unwrap_or(0);
        let (mut text, mut at_row, mut at_column) = (Vec::new(), 0, margin);
        for Run { row, columns, text: cell } in self.runs {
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

/// A cell's text, so that each row of the sheet is one line.
pub(super) fn on_one_line(text: &str) -> String {
    text.trim().replace(['\n', '\r'], " ")
}
