//! Reads a data frame or a matrix from R's `.rds` and `.rda` files, as if it were a sheet.
//!
//! The `rd-rds` crate decodes the objects. It cannot decode ALTREP vectors or pointers, so the
//! error for such a file gives a line of R that converts it.

use std::rc::Rc;

use rd_rds::{Limits, RObject, RStr, RValue};

use super::OpenOptions;
use super::parts::{Content, Unpacked, choose};
use super::sheet_text::{SheetText, on_one_line};
use crate::error::shown;
use crate::times::ticks::{self, DAY, SECOND};
use crate::times::typed::Typed;

/// The cells of a column. They are reference-counted because a factor repeats its levels.
type Cells = Vec<Rc<str>>;

/// The serialised header of an empty list with attributes. An `.rda` file stores its named objects
/// in the same way as attributes.
const HOLDER: [u8; 8] = [0, 0, 2, 19, 0, 0, 0, 0];

/// Returns whether the unpacked `bytes` are an R object or a workspace, in any of R's three
/// serialisation formats.
pub(super) fn is_r_data(bytes: &[u8]) -> bool {
    let is_version = |line: &[u8]| line.len() == 6 && line.iter().all(u8::is_ascii_digit);
    match bytes {
        [b'R', b'D', b'X' | b'A' | b'B', b'2' | b'3', b'\n', ..]
        | [b'X', b'\n', 0, 0, 0, 2 | 3, ..]
        | [b'B', b'\n', 2 | 3, 0, 0, 0, ..] => true,
        [b'A', b'\n', b'2' | b'3', b'\n', rest @ ..] => {
            rest.split(|&byte| byte == b'\n').take(2).all(is_version)
        }
        _ => false,
    }
}

/// Reads the chosen table. `file` is the name to use in the line of R that an error suggests.
pub(super) fn read(
    file: &str,
    mut bytes: Vec<u8>,
    options: &OpenOptions,
    limit: u64,
) -> Result<Unpacked, String> {
    let is_workspace = bytes.starts_with(b"RD");
    let unreadable = |what: &str| {
        let object = if is_workspace {
            format!("get(load({file:?})[1])")
        } else {
            format!("readRDS({file:?})")
        };
        format!(
            "is R data {what}. Convert it in R with write.csv({object}, \"table.csv\", row.names = FALSE); for an igraph object, put igraph::as_data_frame() around it"
        )
    };
    if is_workspace {
        bytes.drain(..5);
        // Version 3 of the header ends with the name of an encoding.
        let name = bytes.get(17).filter(|_| bytes[5] == 3).map_or(0, |&size| 4 + usize::from(size));
        let header = bytes.len().min(14 + name);
        bytes.splice(header..header, HOLDER);
    }
    let most = (bytes.len() / 4).min(limit as usize / 16);
    let limits = Limits::default().max_depth(64).max_vector_len(most).max_total_elements(most);
    let root = rd_rds::parse_with_limits(&bytes, limits)
        .map_err(|_| unreadable("in a form that is not read"))?;
    let mut tables = Vec::new();
    find_tables(String::new(), &root, &mut tables);
    for object in root.attributes().iter().filter(|_| is_workspace) {
        find_tables(shown(object.name().as_str()), object.value(), &mut tables);
    }
    let (names, tables): (Vec<_>, Vec<_>) = tables.into_iter().unzip();
    if names.is_empty() {
        return Err(unreadable("with no data frame or matrix in it"));
    }
    let chosen = if names == [""] { 0 } else { choose(&names, "table", options)? };
    let (header, columns) = columns_of(tables[chosen]);
    let (mut text, top) = (SheetText::new(limit), u32::from(!header.is_empty()));
    let names_in_header = (0..).zip(&header).map(|(at, name)| (0, at, name));
    let cells = (0..)
        .zip(&columns)
        .flat_map(|(at, cells)| (top..).zip(cells).map(move |(row, cell)| (row, at, cell)));
    names_in_header
        .chain(cells)
        .all(|(row, at, cell)| cell.is_empty() || text.add(row, at..at + 1, cell));
    let content = if is_frame(tables[chosen]) { Content::Frame } else { Content::Sheet };
    Unpacked::of_sheet(text.finish(), content, (&names, chosen), options, limit)
}

fn has_class(object: &RObject, class: &str) -> bool {
    attribute(object, "class").iter().any(|own| **own == *class)
}

fn is_frame(object: &RObject) -> bool {
    has_class(object, "data.frame")
}

/// Collects the tables in `object`. Lists are searched too, and a table inside a list is named
/// `list/table`.
fn find_tables<'a>(name: String, object: &'a RObject, found: &mut Vec<(String, &'a RObject)>) {
    match object.value() {
        _ if is_frame(object) || attribute(object, "dim").len() == 2 => found.push((name, object)),
        RValue::List(items) if !has_class(object, "igraph") && !has_class(object, "network") => {
            let mut names = attribute(object, "names").into_iter();
            for (item, place) in items.iter().zip(1..) {
                let own = names
                    .next()
                    .filter(|own| !own.is_empty())
                    .map_or(place.to_string(), |own| shown(&own));
                find_tables(format!("{name}/{own}").trim_start_matches('/').into(), item, found);
            }
        }
        _ => {}
    }
}

/// Returns the header, which a matrix may lack, and the cells of each column. Row names form the
/// first column if they are text.
fn columns_of(table: &RObject) -> (Cells, Vec<Cells>) {
    let own = |name| table.attributes().get(name);
    let (side, mut header, mut columns): (_, _, Vec<_>) =
        match (table.value(), own("dimnames").map(RObject::value)) {
            (RValue::List(columns), _) if is_frame(table) => {
                (own("row.names"), attribute(table, "names"), columns.iter().map(cells).collect())
            }
            (_, names) => {
                let names = if let Some(RValue::List(names)) = names { &names[..] } else { &[] };
                let height = attribute(table, "dim")[0].parse().unwrap_or(1).max(1);
                let columns = cells(table).chunks(height).map(<[_]>::to_vec).collect();
                (names.first(), names.get(1).map(cells).unwrap_or_default(), columns)
            }
        };
    if let Some(side) = side.filter(|side| matches!(side.value(), RValue::Character(_))) {
        header.splice(..0, (!header.is_empty()).then(Rc::default));
        columns.insert(0, cells(side));
    }
    (header, columns)
}

fn attribute(object: &RObject, name: &str) -> Cells {
    let own = object.attributes().get(name);
    own.map(|own| spelt(own, |number| number.to_string().into())).unwrap_or_default()
}

/// Returns a vector's values as text. The vector's class determines whether its numbers are factor
/// levels, dates or durations.
fn cells(vector: &RObject) -> Cells {
    let [levels, units, zone] = ["levels", "units", "tzone"].map(|name| attribute(vector, name));
    let unit = units.first().and_then(|name| ticks::unit_called(name)).unwrap_or(SECOND);
    let is_utc = zone.first().is_some_and(|zone| ["UTC", "GMT"].contains(&&**zone));
    let classes = ["factor", "Date", "POSIXct", "hms", "difftime", "integer64"];
    let class = classes.into_iter().find(|class| has_class(vector, class));
    spelt(vector, |value| {
        let times = |unit| ticks::scaled(ticks::of_float(value), unit).unwrap_or(ticks::MOST);
        let text = match class {
            Some("factor") => {
                return levels.get((value as usize).wrapping_sub(1)).cloned().unwrap_or_default();
            }
            Some("integer64") if value.to_bits() == 1 << 63 => String::new(),
            Some("integer64") => (value.to_bits() as i64).to_string(),
            _ if class.is_none() || !value.is_finite() => value.to_string(),
            Some("Date") => Typed::Date(times(DAY)).to_string(),
            Some("POSIXct") if is_utc => Typed::Date(times(SECOND)).to_string(),
            Some("POSIXct") => Typed::Instant(times(SECOND)).to_string(),
            Some("hms") if value < 86_400.0 => Typed::Clock(times(SECOND)).to_string(),
            _ => Typed::Length(times(unit)).to_string(),
        };
        text.into()
    })
}

/// Returns a vector's values as text, with numbers formatted by `number` and `NA` left empty.
fn spelt(vector: &RObject, number: impl Fn(f64) -> Rc<str>) -> Cells {
    let text = |cell: &RStr| {
        let RStr::Value(cell) = cell else { return None };
        let latin = || encoding_rs::WINDOWS_1252.decode_without_bom_handling(cell.bytes()).0;
        Some(on_one_line(&str::from_utf8(cell.bytes()).map_or_else(|_| latin(), Into::into)).into())
    };
    let cells: Vec<Option<Rc<str>>> = match vector.value() {
        RValue::Logical(cells) => {
            cells.iter().map(|cell| cell.map(|it| it.to_string().into())).collect()
        }
        RValue::Integer(cells) => {
            cells.iter().map(|cell| cell.map(|it| number(it.into()))).collect()
        }
        RValue::Real(cells) => cells.iter().map(|cell| cell.map(&number)).collect(),
        RValue::Character(cells) => cells.iter().map(text).collect(),
        _ => Vec::new(),
    };
    cells.into_iter().map(Option::unwrap_or_default).collect()
}
