//! Reads one sheet of an Excel or OpenDocument workbook. Cells are streamed where the format allows
//! it, so that two distant cells need no grid between them.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{Data, Reader, SheetType, Sheets, Xls, XlsError, XlsOptions, Xlsb, Xlsx};

use super::parts::{Content, Unpacked, choose};
use super::sheet_text::{SheetText, on_one_line};
use super::{OpenOptions, open_document};
use crate::limits::FREE_GRID;
use crate::times::cell::is_length;
use crate::times::columns::length_in;
use crate::times::ticks::{DAY, SECOND, Ticks};
use crate::times::typed::Typed;

const LENGTH_WORDS: [&str; 5] = ["duration", "length", "elapsed", "spent", "stay"];

pub(super) enum Workbook<'a> {
    Excel(Box<Sheets<Cursor<&'a [u8]>>>),
    /// An OpenDocument spreadsheet, held as the text of its `content.xml`.
    OpenDocument(String),
}

pub(super) fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("is a workbook that cannot be read ({cause}); save the sheet as CSV")
}

impl<'a> Workbook<'a> {
    pub(super) fn xlsx(bytes: &'a [u8]) -> Result<Self, String> {
        Ok(Self::Excel(Sheets::Xlsx(Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?).into()))
    }

    pub(super) fn xlsb(bytes: &'a [u8]) -> Result<Self, String> {
        Ok(Self::Excel(Sheets::Xlsb(Xlsb::new(Cursor::new(bytes)).map_err(unreadable)?).into()))
    }

    /// Opens an `.xls` file. This is the only format whose sheets are read as whole grids.
    pub(super) fn xls(bytes: &'a [u8]) -> Result<Self, String> {
        let mut options = XlsOptions::default();
        options.max_cells = FREE_GRID + bytes.len();
        match Xls::new_with_options(Cursor::new(bytes), options) {
            Err(XlsError::CellLimitExceeded { max, .. }) => Err(format!(
                "has cells so far apart that its sheets span over the limit of {max} cells; delete any stray ones, or save it as .xlsx"
            )),
            opened => Ok(Self::Excel(Sheets::Xls(opened.map_err(unreadable)?).into())),
        }
    }

    pub(super) fn read(mut self, options: &OpenOptions, limit: u64) -> Result<Unpacked, String> {
        let mut names = Vec::new();
        self.each_cell(None, &mut |sheet, _, _, _| {
            names.push(sheet.to_owned());
            false
        })?;
        let (chosen, mut text) = (choose(&names, "sheet", options)?, SheetText::new(limit));
        let mut of_lengths = HashSet::new();
        self.each_cell(Some(&names[chosen]), &mut |_, row, columns, cell| {
            // In a column of durations, Excel's day 1 means a duration of one day. In other
            // columns, pandas puts that date before a bare time of day.
            let day_one =
                cell.strip_prefix("1900-01-01").filter(|_| of_lengths.contains(&columns.start));
            let clock =
                day_one.map(|clock| length_in(clock.trim_start_matches('T'), 0).unwrap_or(0));
            let is_heading =
                row < 12 && LENGTH_WORDS.iter().any(|word| cell.to_lowercase().contains(word));
            let length = clock.map(|clock| Typed::Length(DAY + clock).to_string());
            if is_length(cell) || cell.find(':') == Some(2) || is_heading {
                of_lengths.insert(columns.start);
            }
            text.add(row, columns, length.as_deref().unwrap_or(cell))
        })?;
        Unpacked::of_sheet(text.finish(), Content::Sheet, (&names, chosen), options, limit)
    }

    /// Visits the non-empty cells of the sheet `wanted`, or of all sheets.
    fn each_cell(
        &mut self,
        wanted: Option<&str>,
        visit: open_document::Visit<'_>,
    ) -> Result<(), String> {
        let is_wanted = |sheet: &str| wanted.is_none_or(|wanted| wanted == sheet);
        let workbook = match self {
            Self::Excel(workbook) => workbook,
            Self::OpenDocument(content) => {
                let mut visit = |sheet: &str, row, columns, text: &str| {
                    is_wanted(sheet) && visit(sheet, row, columns, text)
                };
                return open_document::each_cell(content, &mut visit).map_err(unreadable);
            }
        };
        let mut sheets = workbook.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet && is_wanted(&sheet.name));
        sheets.iter().try_for_each(|sheet| {
            let offer = |(row, column): (u32, u32), value: &Data| {
                let text = text_of(value);
                text.is_empty() || visit(&sheet.name, row, column..column.saturating_add(1), &text)
            };
            each_excel_cell(workbook, &sheet.name, offer)
        })
    }
}

fn each_excel_cell(
    workbook: &mut Sheets<Cursor<&[u8]>>,
    sheet: &str,
    mut offer: impl FnMut((u32, u32), &Data) -> bool,
) -> Result<(), String> {
    // A macro is needed because the two readers have the same methods but share no trait.
    macro_rules! stream {
        ($workbook:expr) => {{
            let mut cells = $workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
            while let Some(cell) = cells.next_cell().map_err(unreadable)?
                && offer(cell.get_position(), &cell.get_value().clone().into())
            {}
        }};
    }
    match workbook {
        Sheets::Xlsx(workbook) => stream!(workbook),
        Sheets::Xlsb(workbook) => stream!(workbook),
        _ => {
            let range = workbook.worksheet_range(sheet).map_err(unreadable)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .all(|(row, column, value)| offer((top + row as u32, left + column as u32), value));
        }
    }
    Ok(())
}

fn text_of(value: &Data) -> String {
    let Data::DateTime(time) = value else { return on_one_line(&value.to_string()) };
    // A workbook stores times in days, and shows nothing finer than a millisecond.
    let length = (time.as_f64().clamp(-1e7, 1e7) * 86_400_000.0).round() as Ticks * (SECOND / 1000);
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    match length {
        // No contact log dates from 1900, so a date in that year is a duration whose format shows
        // the days.
        _ if time.is_duration() || (2 * DAY..367 * DAY).contains(&length) => {
            Typed::Length(length).to_string()
        }
        0..DAY => Typed::Clock(length).to_string(),
        _ => {
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second, milli) {
                (0, 0, 0, 0) => date,
                (.., 0) => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}.{milli:03}"),
            }
        }
    }
}
