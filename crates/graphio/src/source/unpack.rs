//! Unpacks compressed files and zip archives, with a single limit on the unpacked size.

use std::error::Error;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::parts::{Unpacked, choose, too_large};
use super::workbook::{Workbook, unreadable};
use super::{OpenOptions, r_data, read_at_most};
use crate::limits::{FREE_EXPANSION, MAX_BYTES, MAX_EXPANSION};

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_EXCEL: &[u8] = b"\xD0\xCF\x11\xE0";
/// The largest number of nested containers. A workbook in a gzipped zip archive has three.
const MAX_LAYERS: usize = 3;

pub(super) fn unpack(
    name: &str,
    bytes: Vec<u8>,
    options: &OpenOptions,
) -> Result<Unpacked, String> {
    let limit = (bytes.len() as u64 * MAX_EXPANSION).clamp(FREE_EXPANSION, MAX_BYTES);
    let mut unpacked = Unpacked { bytes, ..Unpacked::default() };
    for _ in 0..MAX_LAYERS {
        let bytes = &unpacked.bytes[..];
        if let Some(method) = compression(bytes) {
            unpacked.bytes = decompress(method, bytes, limit).map_err(|cause| {
                format!("is a damaged or incomplete {method} file ({cause}); get a fresh copy")
            })?;
            if unpacked.bytes.len() as u64 > limit {
                return Err(too_large(limit));
            }
        } else if r_data::is_r_data(bytes) {
            return r_data::read(name, unpacked.bytes, options, limit);
        } else if bytes.starts_with(OLD_EXCEL) {
            return Workbook::xls(bytes)?.read(options, limit);
        } else if bytes.starts_with(ZIP) {
            let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged_zip)?;
            if let Some(workbook) = workbook(&mut archive, bytes, limit)? {
                return workbook.read(options, limit);
            }
            unpacked = member(&mut archive, options, limit)?;
        }
    }
    Ok(unpacked)
}

fn compression(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x1F, 0x8B, ..] => Some("gzip"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] => Some("bzip2"),
        [0xFD, b'7', b'z', b'X', b'Z', ..] => Some("xz"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => Some("zstd"),
        _ => None,
    }
}

/// Decompresses one stream after another, because tape tools and some servers pad the last stream
/// with zeros. It stops one byte past `limit`.
fn decompress(method: &str, mut rest: &[u8], limit: u64) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut bytes = Vec::new();
    while bytes.len() as u64 <= limit && rest.iter().any(|&byte| byte != 0) {
        let stream: Box<dyn Read> = match method {
            "gzip" => Box::new(flate2::bufread::GzDecoder::new(&mut rest)),
            "bzip2" => Box::new(bzip2::bufread::BzDecoder::new(&mut rest)),
            "xz" => Box::new(lzma_rust2::XzReader::new_mem_limit(&mut rest, true, 1 << 20)),
            _ => Box::new(ruzstd::decoding::StreamingDecoder::new(&mut rest)?),
        };
        stream.take(limit + 1 - bytes.len() as u64).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn damaged_zip(cause: impl std::fmt::Display) -> String {
    format!(
        "is a zip archive or workbook that cannot be read ({cause}); unpack it, or save it as CSV"
    )
}

/// Returns the workbook, if `archive` is one.
fn workbook<'a>(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    bytes: &'a [u8],
    limit: u64,
) -> Result<Option<Workbook<'a>>, String> {
    let marks = ["xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"];
    let Some(kind) = marks.iter().position(|mark| archive.index_for_name(mark).is_some()) else {
        return Ok(None);
    };
    check_size(archive, limit)?;
    let mut text = |name| {
        std::io::read_to_string(archive.by_name(name).map_err(unreadable)?).map_err(unreadable)
    };
    match kind {
        0 => Workbook::xlsx(bytes),
        1 => Workbook::xlsb(bytes),
        _ if text(marks[2])?.contains("encryption-data") => Err(unreadable("it has a password")),
        _ if !text("mimetype")?.contains("spreadsheet") => {
            Err(unreadable("it is not a spreadsheet"))
        }
        _ => text("content.xml").map(Workbook::OpenDocument),
    }
    .map(Some)
}

/// Checks the unpacked size of an archive by unpacking it, because the sizes that it declares may
/// be false.
fn check_size(archive: &mut ZipArchive<Cursor<&[u8]>>, limit: u64) -> Result<(), String> {
    let mut room = limit;
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).map_err(damaged_zip)?.take(room + 1);
        let size = std::io::copy(&mut file, &mut std::io::sink()).map_err(damaged_zip)?;
        room = room.checked_sub(size).ok_or_else(|| too_large(limit))?;
    }
    Ok(())
}

fn member(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    options: &OpenOptions,
    limit: u64,
) -> Result<Unpacked, String> {
    let is_data = |path: &String| {
        let name = path.rsplit('/').next().unwrap_or_default().to_lowercase();
        let (first, rest) =
            name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
        let is_table = [".csv", ".tsv", ".xls", ".ods"].iter().any(|ending| rest.contains(ending));
        let is_aside = name.starts_with('.')
            || first.starts_with("readme")
            || (["license", "licence", "licenses"].contains(&first)
                && (!is_table || rest.starts_with('.')));
        !name.is_empty() && !is_aside && !path.starts_with("__MACOSX")
    };
    let names: Result<Vec<String>, _> =
        archive.file_names().map(|name| name.map(String::from)).collect();
    let names: Vec<String> = names.map_err(damaged_zip)?.into_iter().filter(is_data).collect();
    // If the archive has one member, `--sheet` is kept for that member, which may be a workbook.
    let name = &names[if names.len() == 1 { 0 } else { choose(&names, "file", options)? }];
    let file = archive.by_name(name).map_err(damaged_zip)?;
    let bytes = read_at_most(file, limit).map_err(damaged_zip)?.ok_or_else(|| too_large(limit))?;
    let is_as_named = options.sheet.is_some() && choose(&names, "file", options).is_ok();
    let part = Some((name.clone(), names.len() > 1));
    Ok(Unpacked { bytes, part, is_as_named, ..Unpacked::default() })
}
