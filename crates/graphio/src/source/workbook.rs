//! One sheet of an Excel or OpenDocument workbook, as tab-separated text with the sheet's own
//! row numbers as its line numbers.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, Sheets};

use super::OpenOptions;
use super::unpack::{Unpacked, choose, too_large};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
/// Takes a cell's row, column and text, and says whether to go on.
type Visit<'a> = &'a mut dyn FnMut(u32, u32, String) -> bool;

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("is a workbook that cannot be read ({cause}); save the sheet as CSV")
}

pub(super) fn read(bytes: &[u8], options: &OpenOptions, limit: u64) -> Result<Unpacked, String> {
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
    let mut names = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        let mut has_data = false;
        if sheet.typ == SheetType::WorkSheet {
            each_cell(&mut workbook, &sheet.name, &mut |_, _, _| {
                has_data = true;
                false
            })?;
        }
        names.extend(has_data.then_some(sheet.name));
    }
    let name = &names[choose(&names, "sheet", options)?];

    let (mut cells, mut size) = (Vec::new(), 0);
    each_cell(&mut workbook, name, &mut |row, column, text| {
        size += text.len() as u64;
        cells.push((row, column, text));
        size <= limit
    })?;
    let bytes = as_text(cells, limit).filter(|_| size <= limit).ok_or_else(|| too_large(limit))?;
    Ok(Unpacked { bytes, part: Some((name.clone(), names.len() > 1)), is_sheet: true })
}

/// Cell by cell where the format allows it, so that two far-apart cells cost no grid between them.
fn each_cell(workbook: &mut Workbook<'_>, sheet: &str, visit: Visit<'_>) -> Result<(), String> {
    let mut offer = |(row, column): (u32, u32), value: &Data| {
        let text = text_of(value);
        text.is_empty() || visit(row, column, text)
    };
    if let Sheets::Xlsx(workbook) = workbook {
        let mut cells = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)?
            && offer(cell.get_position(), &cell.get_value().clone().into())
        {}
        return Ok(());
    }
    let range = workbook.worksheet_range(sheet).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    range
        .used_cells()
        .all(|(row, column, value)| offer((top + row as u32, left + column as u32), value));
    Ok(())
}

fn text_of(value: &Data) -> String {
    match value {
        Data::DateTime(time) if !time.is_duration() => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second, milli) {
                (0, 0, 0, 0) => date,
                (.., 0) => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}.{milli:03}"),
            }
        }
        other => other.to_string().trim().replace(['\n', '\r'], " "),
    }
}

/// `None` past `limit` bytes.
fn as_text(mut cells: Vec<(u32, u32, String)>, limit: u64) -> Option<Vec<u8>> {
    cells.sort_by_key(|cell| (cell.0, cell.1));
    let margin = cells.iter().map(|cell| cell.1).min().unwrap_or(0);
    let (mut text, mut at_row, mut at_column) = (Vec::new(), 0, margin);
    for (row, column, cell) in cells {
        if row > at_row {
            at_column = margin;
        }
        let (breaks, tabs) = (u64::from(row - at_row), u64::from(column - at_column));
        if text.len() as u64 + breaks + tabs > limit {
            return None;
        }
        text.extend(std::iter::repeat_n(b'\n', breaks as usize));
        text.extend(std::iter::repeat_n(b'\t', tabs as usize));
        (at_row, at_column) = (row, column);
        match cell.contains(['"', '\t']) || cell.starts_with(['(', '{']) {
            true => text.extend(format!("\"{}\"", cell.replace('"', "\"\"")).bytes()),
            false => text.extend(cell.bytes()),
        }
    }
    Some(text)
}
