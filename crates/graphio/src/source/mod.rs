//! Turns the bytes of a file into text. All archives, workbooks, encodings and line endings are
//! handled in this module.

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
/// The signatures of unsupported file types: an offset, the bytes at that offset, and the message
/// for such a file.
const OTHER_FILES: [(usize, &[u8], &str); 5] = [
    (257, b"ustar\0", "a tar archive; unpack it first"),
    (257, b"ustar  \0", "a tar archive; unpack it first"),
    (0, b"PAR1\x15", "a Parquet file; save it as CSV"),
    (0, b"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"),
    (0, b"\xFF\xFE\0\0", "in UTF-32; save it as UTF-8"),
];

/// The options for opening a file. An option that is left as `None` is inferred.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The encoding of a file that is not in Unicode, such as `cp1251`.
    pub encoding: Option<String>,
    /// The sheet of a workbook, the member of a zip archive, or the table in an R data file.
    pub sheet: Option<String>,
    /// The names to look for if a file has several sheets and `sheet` is not set. A sheet is taken
    /// if it is the only one with such a name.
    pub usual_names: &'static [&'static str],
    /// Whether to compute [`Source::sha256`].
    pub hashed: bool,
}

impl OpenOptions {
    fn with_encoding(encoding: Option<&str>) -> Self {
        Self { encoding: encoding.map(String::from), ..Self::default() }
    }
}

/// The text of a file, unpacked and decoded, with every line ending changed to `\n`.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    text: String,
    note: Option<Message>,
    part: Option<String>,
    content: Content,
    sha256: Option<String>,
    /// The size of the file in bytes, before any unpacking.
    stored_size: usize,
    is_in_given_encoding: bool,
    is_given_sheet: bool,
    /// The table, if the source is a data frame. `text` then holds only its first rows.
    frame: Option<Arc<Frame>>,
}

/// Returns the SHA-256 hash of `bytes` in hexadecimal, as `sha256sum` prints it.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Splits a path written as `FILE#SHEET` into the file and the sheet. Any other path is returned
/// with no sheet.
pub fn split_sheet(path: &Path) -> (PathBuf, Option<String>) {
    let split = path.to_str().filter(|_| !path.exists()).and_then(|text| {
        let mut marks = text.match_indices('#').map(|(at, _)| (&text[..at], &text[at + 1..]));
        marks.find(|(file, _)| Path::new(file).is_file())
    });
    split.map_or((path.into(), None), |(file, sheet)| (file.into(), Some(sheet.into())))
}

impl Source {
    /// Opens `path`, or standard input if the path is `-`. `encoding` is a label such as `cp1251`,
    /// for a file that does not mark its own encoding.
    ///
    /// # Errors
    /// Returns an error if the file cannot be read, is not text, or exceeds the size limits.
    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, Error> {
        Self::open_with(path, &OpenOptions::with_encoding(encoding))
    }

    /// Opens `path` as [`Source::open`] does, with more options. A path written as `FILE#SHEET`
    /// selects that sheet.
    ///
    /// # Errors
    /// Returns the same errors as [`Source::open`], and an error if it is not clear which sheet to
    /// read.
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

    /// Creates a source from bytes in memory. `name` is used in messages and as a hint of the
    /// format.
    ///
    /// # Errors
    /// Returns an error if the bytes are not text, or if they unpack to more than the size limits
    /// allow.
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
        // Concatenating files leaves byte-order marks in the middle, and DOS programs add an
        // end-of-file mark.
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

    /// Returns the name by which messages refer to the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the note for the user about a guessed encoding, if there is one.
    pub fn note(&self) -> Option<&str> {
        self.note.as_ref().map(Message::as_str)
    }

    /// Returns [`Source::note`] as a [`Message`], whose options a front end can spell in its own
    /// way.
    pub fn message(&self) -> Option<&Message> {
        self.note.as_ref()
    }

    /// Returns the sheet or member that was read, if the file is a workbook or a zip archive.
    pub fn part(&self) -> Option<&str> {
        self.part.as_deref()
    }

    /// Returns whether an encoding was given and the text was decoded in it.
    pub fn is_in_given_encoding(&self) -> bool {
        self.is_in_given_encoding
    }

    /// Returns whether [`OpenOptions::sheet`] was given and names the part that was read.
    pub fn is_given_sheet(&self) -> bool {
        self.is_given_sheet
    }

    /// Returns the SHA-256 hash of the file's bytes, if [`OpenOptions::hashed`] asked for it.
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

    /// Adds the `cells` of `line` to the count of cells `held` in memory. Returns an error if a
    /// small file has unpacked to more cells than the limits allow.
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

    /// Returns whether the first row is known to hold the column names.
    pub(crate) fn has_header(&self) -> bool {
        self.content == Content::Frame
    }

    /// Returns the name whose extension may indicate the format. For an archive this is the
    /// member's name.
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

/// Reads all the bytes, or returns `None` if there are more than `limit`.
fn read_at_most(mut reader: impl Read, limit: u64) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.by_ref().take(HEAD as u64).read_to_end(&mut bytes)?;
    // The first bytes are enough to refuse an endless stream of zeros.
    if bytes.iter().any(|&byte| byte != 0) {
        reader.take(limit).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}
