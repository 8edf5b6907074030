//! Reads the non-empty cells of an OpenDocument spreadsheet in one pass over its `content.xml`.
//!
//! The calamine crate is not used for this format, because it lays out every sheet as a grid on
//! opening. One distant cell would then cost gigabytes.

use std::error::Error;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::sheet_text::on_one_line;

/// The largest total number of blanks to expand. The format stores a run of blanks as its length.
const MOST_BLANKS: u32 = 64 << 20;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A callback that receives a sheet's name, a row number, a range of columns and the text that they
/// all hold. It returns whether to continue with that sheet.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&str, u32, Range<u32>, &str) -> bool;

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>> {
    let Some(found) = tag.try_get_attribute(name)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0)?.into_owned()))
}

fn repeats(tag: &BytesStart<'_>, name: &str) -> Result<u32> {
    let times = attribute(tag, name)?.map_or(Ok(1), |times| times.parse::<u64>())?;
    Ok(times.try_into().unwrap_or(u32::MAX))
}

pub(super) fn each_cell(content: &str, visit: Visit<'_>) -> Result<()> {
    let mut reader = Reader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    // `sheet` is the sheet being read, or `None` once the visitor has asked to stop reading it.
    let (mut sheet, mut next_row, mut is_in_sheet) = (None, 0u32, false);
    let mut spare_blanks = MOST_BLANKS;
    loop {
        match reader.read_event()? {
            Event::Start(tag) if tag.name().as_ref() == "table:table" => {
                (sheet, next_row, is_in_sheet) = (attribute(&tag, "table:name")?, 0, true);
            }
            Event::End(tag) if tag.name().as_ref() == "table:table" => is_in_sheet = false,
            Event::Start(tag) if tag.name().as_ref() == "table:table-row" => {
                let Some(name) = &sheet else { continue };
                let first = next_row;
                next_row = first.saturating_add(repeats(&tag, "table:number-rows-repeated")?);
                let cells = filled_cells(&mut reader, &mut spare_blanks)?;
                let visit_row = |row| {
                    cells.iter().all(|(columns, text)| visit(name, row, columns.clone(), text))
                };
                if !cells.is_empty() && !(first..next_row).all(visit_row) {
                    sheet = None;
                }
            }
            Event::Eof if is_in_sheet => return Err("it ends within a sheet".into()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Reads to the end of a row, and returns its non-empty cells.
fn filled_cells(
    reader: &mut Reader<&[u8]>,
    spare_blanks: &mut u32,
) -> Result<Vec<(Range<u32>, String)>> {
    let (mut cells, mut next_column) = (Vec::new(), 0u32);
    loop {
        match reader.read_event()? {
            Event::Start(cell) => {
                let first = next_column;
                next_column =
                    first.saturating_add(repeats(&cell, "table:number-columns-repeated")?);
                let shown = shown_text(reader, spare_blanks)?;
                let text = on_one_line(&value(&cell, shown)?);
                cells.extend(
                    (!text.is_empty() && first < next_column).then_some((first..next_column, text)),
                );
            }
            Event::End(_) => return Ok(cells),
            Event::Eof => return Err("it ends within a row".into()),
            _ => {}
        }
    }
}

/// Returns the value of a cell. Except for text and errors, the stored value differs from the
/// displayed text.
fn value(cell: &BytesStart<'_>, shown: String) -> Result<String> {
    let is =
        |name: &str, kind: &str| Result::Ok(attribute(cell, name)?.is_some_and(|own| own == kind));
    if is("office:value-type", "error")? || is("calcext:value-type", "error")? {
        return Ok(attribute(cell, "office:string-value")?
            .filter(|text| !text.is_empty())
            .unwrap_or(shown));
    }
    if let Some(number) = attribute(cell, "office:value")? {
        // pandas gives this attribute to text cells too.
        let is_text = is("office:value-type", "string")?;
        return Ok(if is_text { number } else { number.parse::<f64>()?.to_string() });
    }
    if let Some(truth) = attribute(cell, "office:boolean-value")? {
        return Ok(truth.eq_ignore_ascii_case("true").to_string());
    }
    for name in ["office:string-value", "office:date-value", "office:time-value"] {
        if let Some(text) = attribute(cell, name)? {
            return Ok(text);
        }
    }
    Ok(shown)
}

/// Reads to the end of a cell, and returns its paragraphs without any comment or drawing attached
/// to it.
fn shown_text(reader: &mut Reader<&[u8]>, spare_blanks: &mut u32) -> Result<String> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match reader.read_event()? {
            Event::Start(tag) if !tag.name().as_ref().starts_with("text:") => {
                reader.read_to_end(tag.name())?;
            }
            Event::Start(tag) => {
                depth += 1;
                match tag.name().as_ref() {
                    "text:p" | "text:line-break" => text.push('\n'),
                    "text:tab" => text.push('\t'),
                    "text:s" => {
                        let blanks = repeats(&tag, "text:c")?;
                        *spare_blanks =
                            spare_blanks.checked_sub(blanks).ok_or("it has too many blanks")?;
                        text += &" ".repeat(blanks as usize);
                    }
                    _ => {}
                }
            }
            Event::End(_) if depth == 0 => return Ok(text),
            Event::End(_) => depth -= 1,
            Event::Text(part) if depth > 0 => text += &part.xml10_content(),
            Event::GeneralRef(name) => {
                text += &quick_xml::escape::unescape(&format!("&{};", name.xml10_content()))?;
            }
            Event::Eof => return Err("it ends within a cell".into()),
            _ => {}
        }
    }
}
