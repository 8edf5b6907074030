//! The one place where bytes become text: archives, workbooks, encodings and line endings.

mod encoding;
mod open_document;
mod parts;
mod r_data;
mod sheet_text;
mod unpack;
mod workbook;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use self::encoding::Decoded;
use self::parts::{Content, Unpacked};
use crate::Message;
use crate::limits::{CELLS_PER_BYTE, FREE_CELLS, MAX_BYTES};
use crate::{Error, Frame};

const HEAD: usize = 4096;
/// An offset, the bytes there, and what to say of a file that has them.
const OTHER_FILES: [(usize, &[u8], &str); 5] = [
    (257, b"ustar\0", "a tar archive; unpack it first"),
    (257, b"ustar  \0", "a tar archive; unpack it first"),
    (0, b"PAR1\x15", "a Parquet file; save it as CSV"),
    (0, b"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"),
    (0, b"\xFF\xFE\0\0", "in UTF-32; save it as UTF-8"),
];

/// How to open a file. What is left as `None` is inferred.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// A label such as `cp1251`, for a file that is not Unicode.
    pub encoding: Option<String>,
    /// The sheet of a workbook, the file in a zip archive, or the table in R data.
    pub sheet: Option<String>,
    /// If there are several and none is named, the only one with one of these names is taken.
    pub usual_names: &'static [&'static str],
    /// Whether to keep [`Source::sha256`].
    pub hashed: bool,
}

impl OpenOptions {
    fn with_encoding(encoding: Option<&str>) -> Self {
        Self { encoding: encoding.map(String::from), ..Self::default() }
    }
}

/// A file's text, unpacked and decoded, with every line ending made `\n`.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    text: String,
    note: Option<Message>,
    part: Option<String>,
    content: Content,
    sha256: Option<String>,
    /// The bytes before any unpacking.
    stored_size: usize,
    is_in_given_encoding: bool,
    is_given_sheet: bool,
    /// A table in memory, of which `text` is only the start.
    frame: Option<Arc<Frame>>,
}

/// In hexadecimal, as `sha256sum` prints it.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The file that `path` names, and the sheet if it is written `FILE#SHEET`.
pub fn split_sheet(path: &Path) -> (PathBuf, Option<String>) {
    let split = path.to_str().filter(|_| !path.exists()).and_then(|text| {
        let mut marks = text.match_indices('#').map(|(at, _)| (&text[..at], &text[at + 1..]));
        marks.find(|(file, _)| Path::new(file).is_file())
    });
    split.map_or((path.into(), None), |(file, sheet)| (file.into(), Some(sheet.into())))
}

impl Source {
    /// Reads `path`, or standard input if it is `-`. `encoding` is a label such as `cp1251`,
    /// for a file that does not mark its own.
    ///
    /// # Errors
    /// If the file cannot be read, is not text, or is past the size limits.
    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, Error> {
        Self::open_with(path, &OpenOptions::with_encoding(encoding))
    }

    /// The same, with more options. A path written `FILE#SHEET` names its own sheet.
    ///
    /// # Errors
    /// As [`Source::open`], or if it is not clear which sheet to read.
    pub fn open_with(path: &Path, options: &OpenOptions) -> Result<Self, Error> {
        let (path, sheet) = split_sheet(path);
        let names_another = sheet.is_some() && sheet != options.sheet;
        let options = OpenOptions { sheet: sheet.or(options.sheet.clone()), ..options.clone() };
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
        let bytes = bytes.map_err(|cause| Error {
            io: Some(cause.kind()),
            ..Error::new(&name, None, format!("cannot be read: {cause}"))
        })?;
        let too_large =
            || Error::new(&name, None, format!("is over the limit of {} GiB", MAX_BYTES >> 30));
        let source = Self::decode(&name, bytes.ok_or_else(too_large)?, &options)?;
        Ok(Self { is_given_sheet: source.is_given_sheet && !names_another, ..source })
    }

    /// The same for bytes in memory. `name` is used in messages and as a hint of the format.
    ///
    /// # Errors
    /// If the bytes are not text, or unpack past the size limits.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, encoding: Option<&str>) -> Result<Self, Error> {
        Self::decode(name, bytes, &OpenOptions::with_encoding(encoding))
    }

    fn decode(name: &str, bytes: Vec<u8>, options: &OpenOptions) -> Result<Self, Error> {
        let fault = |message| Error::new(name, None, message);
        let (sha256, stored_size) = (options.hashed.then(|| sha256(&bytes)), bytes.len());
        let Unpacked { bytes, part, is_as_named, content } =
            unpack::unpack(name, bytes, options).map_err(fault)?;
        let is_marked = |(at, magic, _): &&(usize, &[u8], &str)| {
            bytes.get(*at..).is_some_and(|rest| rest.starts_with(magic))
        };
        if let Some((.., what)) = OTHER_FILES.iter().find(is_marked) {
            return Err(fault(format!("is {what}")));
        }
        let Decoded { mut text, note, is_as_given } = encoding::decode(
            bytes,
            options.encoding.as_deref().filter(|_| content == Content::File),
        )
        .map_err(fault)?;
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
        let name = match &part {
            Some((part, true)) => format!("{name}#{part}"),
            _ => name.into(),
        };
        Ok(Self {
            name,
            text,
            note: note.as_deref().map(Message::new),
            part: part.map(|part| part.0),
            content,
            sha256,
            stored_size,
            is_in_given_encoding: is_as_given,
            is_given_sheet: is_as_named,
            frame: None,
        })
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
        self.note.as_ref().map(Message::as_str)
    }

    /// The same note, with its options as parts.
    pub fn message(&self) -> Option<&Message> {
        self.note.as_ref()
    }

    /// The sheet or member that was read, if the file is a workbook or a zip archive.
    pub fn part(&self) -> Option<&str> {
        self.part.as_deref()
    }

    /// Whether an encoding was given, and the text was read in it.
    pub fn is_in_given_encoding(&self) -> bool {
        self.is_in_given_encoding
    }

    /// Whether [`OpenOptions::sheet`] was given, and names the part that was read.
    pub fn is_given_sheet(&self) -> bool {
        self.is_given_sheet
    }

    /// The hash of the bytes as they were read, if [`OpenOptions::hashed`] asked for it.
    pub fn sha256(&self) -> Option<&str> {
        self.sha256.as_deref()
    }

    pub(crate) fn of_frame(name: &str, text: String, frame: Arc<Frame>) -> Self {
        Self {
            name: name.into(),
            stored_size: text.len(),
            is_in_given_encoding: false,
            is_given_sheet: false,
            text,
            note: None,
            part: None,
            content: Content::Frame,
            sha256: None,
            frame: Some(frame),
        }
    }

    /// Takes `cells` more into memory for `line`, on top of those `held`, unless a small file has
    /// unpacked to more than it should cost to hold.
    pub(crate) fn hold(&self, held: &mut usize, cells: usize, line: usize) -> Result<(), Error> {
        *held += cells;
        if *held <= FREE_CELLS + CELLS_PER_BYTE * self.stored_size {
            return Ok(());
        }
        Err(self.error(line, "is past the limit on what so small a packed file may hold; remove any repeats, or unpack it first"))
    }

    pub(crate) fn frame(&self) -> Option<&Frame> {
        self.frame.as_deref()
    }

    pub(crate) fn is_sheet(&self) -> bool {
        self.content != Content::File
    }

    /// Whether its first row is known to name its columns.
    pub(crate) fn has_header(&self) -> bool {
        self.content == Content::Frame
    }

    /// The name whose ending may tell the format.
    pub(crate) fn inner_name(&self) -> &str {
        self.part().unwrap_or(&self.name)
    }

    pub(crate) fn has_ending(&self, endings: &[&str]) -> bool {
        let name = self.inner_name().to_lowercase();
        name.trim_end_matches(".gz")
            .rsplit_once('.')
            .is_some_and(|(_, ending)| endings.contains(&ending))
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
