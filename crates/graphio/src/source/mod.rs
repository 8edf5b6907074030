//! The one place where bytes become text: gzip, encodings and line endings.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;
use crate::limits::{FREE_EXPANSION, MAX_BYTES, MAX_EXPANSION};

const HEAD: usize = 4096;
const OTHER_FILES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "a workbook; save the sheet as CSV"),
    (b"BZh91AY", "a bzip2 file; unpack it first"),
    (b"\xFD7zXZ", "an xz file; unpack it first"),
    (b"\x28\xB5\x2F\xFD", "a zstd file; unpack it first"),
    (b"\xFF\xFE\0\0", "in UTF-32; save it as UTF-8"),
];

/// A file's text, unpacked and decoded, with every line ending made `\n`.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    text: String,
    note: Option<String>,
}

impl Source {
    /// Reads `path`, or standard input if it is `-`. `encoding` is a label such as `cp1251`,
    /// for a file that does not mark its own.
    ///
    /// # Errors
    /// If the file cannot be read, is not text, or is past the size limits.
    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, Error> {
        let from_stdin = path == Path::new("-");
        let name = if from_stdin { "standard input".into() } else { path.display().to_string() };
        let bytes = if from_stdin {
            read_at_most(std::io::stdin().lock(), MAX_BYTES)
        } else {
            std::fs::File::open(path).and_then(|file| match file.metadata()?.len() {
                size if size > MAX_BYTES => Ok(None),
                _ => read_at_most(file, MAX_BYTES),
            })
        };
        let bytes =
            bytes.map_err(|cause| Error::new(&name, None, format!("cannot be read: {cause}")))?;
        let too_large =
            || Error::new(&name, None, format!("is over the limit of {} GiB", MAX_BYTES >> 30));
        Self::from_bytes(&name, bytes.ok_or_else(too_large)?, encoding)
    }

    /// The same for bytes in memory. `name` is used in messages and as a hint of the format.
    ///
    /// # Errors
    /// If the bytes are not text, or unpack past the size limits.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, encoding: Option<&str>) -> Result<Self, Error> {
        let bytes = unpack(bytes).map_err(|message| Error::new(name, None, message))?;
        if let Some((_, what)) = OTHER_FILES.iter().find(|(magic, _)| bytes.starts_with(magic)) {
            return Err(Error::new(name, None, format!("is {what}")));
        }
        let (mut text, note) =
            decode(bytes, encoding).map_err(|message| Error::new(name, None, message))?;
        if memchr::memchr(0, text.as_bytes()).is_some() {
            return Err(Error::new(
                name,
                None,
                "is not a text file; save it as CSV or another supported format",
            ));
        }
        if memchr::memchr(b'\r', text.as_bytes()).is_some() {
            text = with_plain_line_endings(&text);
        }
        // Joining files leaves byte-order marks in the middle, and DOS marks the end.
        if !text.is_ascii() && text.contains('\u{feff}') {
            text = text.replace('\u{feff}', "");
        }
        text.truncate(text.trim_end_matches('\u{1a}').len());
        Ok(Self { name: name.into(), text, note })
    }

    /// The name used in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the user should be told about a guessed encoding.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    pub(crate) fn error(
        &self,
        line: impl Into<Option<usize>>,
        message: impl Into<String>,
    ) -> Error {
        Error::new(&self.name, line, message)
    }
}

fn with_plain_line_endings(text: &str) -> String {
    let (mut plain, mut start) = (String::with_capacity(text.len()), 0);
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        plain.push_str(&text[start..at]);
        start = at + 1;
        if !text[start..].starts_with('\n') {
            plain.push('\n');
        }
    }
    plain + &text[start..]
}

/// `None` if there is more than `limit`.
fn read_at_most(mut reader: impl Read, limit: u64) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.by_ref().take(HEAD as u64).read_to_end(&mut bytes)?;
    // The start is enough to refuse an endless stream of zeros.
    if bytes.iter().any(|&byte| byte != 0) {
        reader.take(limit).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    if !bytes.starts_with(b"\x1f\x8b") {
        return Ok(bytes);
    }
    let limit = (bytes.len() as u64 * MAX_EXPANSION).clamp(FREE_EXPANSION, MAX_BYTES);
    read_at_most(flate2::bufread::MultiGzDecoder::new(&bytes[..]), limit)
        .map_err(|cause| {
            format!("is a damaged or incomplete gzip file ({cause}); get a fresh copy")
        })?
        .ok_or_else(|| {
            format!("unpacks to over {} MiB, the limit for its size; unpack it first", limit >> 20)
        })
}

fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<(String, Option<String>), String> {
    let unknown =
        |label| format!("`{label}` is not an encoding; try utf-8, windows-1252 or shift_jis");
    let given = label
        .map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)))
        .transpose()?;
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let stated =
        marked.or(given).or_else(|| unmarked_utf16(&bytes)).or_else(|| declared_in_xml(&bytes));
    let invalid = |encoding: &'static Encoding| {
        format!("is not valid {}; name the right one with --encoding", encoding.name())
    };
    match stated {
        Some(encoding) if encoding != UTF_8 => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
            Ok((text.ok_or_else(|| invalid(encoding))?.into_owned(), None))
        }
        _ => match String::from_utf8(bytes) {
            Ok(text) => Ok((text, None)),
            Err(_) if stated.is_some() => Err(invalid(UTF_8)),
            Err(error) => {
                let note = "not UTF-8, so read as windows-1252; if ids look wrong, add --encoding";
                Ok((
                    WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(),
                    Some(note.into()),
                ))
            }
        },
    }
}

/// Digits and separators have a zero high byte in UTF-16, and no other text has zeros at all.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side: usize| {
        bytes.iter().take(HEAD).skip(side).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    let is_high_byte =
        |zeros: usize, others: usize| zeros > 4 * others && 8 * zeros >= bytes.len().min(HEAD);
    is_high_byte(odd, even).then_some(UTF_16LE).or(is_high_byte(even, odd).then_some(UTF_16BE))
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]);
    let declaration = head.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A declaration that can be read a byte at a time is not in UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}
