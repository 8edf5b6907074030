//! Detects a file's character encoding and decodes it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::HEAD;

/// Names of encodings that Python, R and Windows use but the WHATWG Encoding Standard does not.
/// They are written without punctuation.
const ALIASES: [(&str, &str); 14] = [
    ("ansi", "windows-1252"),
    ("utf8sig", "utf-8"),
    ("utf8bom", "utf-8"),
    ("cp65001", "utf-8"),
    ("utf16", "utf-16le"),
    ("utf16le", "utf-16le"),
    ("utf16be", "utf-16be"),
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("macroman", "macintosh"),
    ("latin9", "iso-8859-15"),
];

fn named(label: &str) -> Result<&'static Encoding, String> {
    let hyphenated = label.to_lowercase().replace(['_', ' '], "-");
    let bare = hyphenated.replace('-', "");
    let alias = ALIASES.iter().find(|alias| alias.0 == bare).map_or("", |alias| alias.1);
    let code_page = bare.trim_start_matches(char::is_alphabetic);
    let spellings = [
        label,
        alias,
        &hyphenated,
        &bare,
        &format!("windows-{code_page}"),
        &bare.replace("euc", "euc-").replace("koi8", "koi8-").replace("shift", "shift_"),
    ];
    spellings
        .iter()
        .find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()))
        .ok_or_else(|| {
            format!("`{label}` is not an encoding; try utf-8, windows-1252 or shift_jis")
        })
}

pub(super) struct Decoded {
    pub text: String,
    /// A note for the user, if the encoding was guessed or differs from the one asked for.
    pub note: Option<String>,
    /// Whether the text was decoded in the encoding that was asked for.
    pub is_as_given: bool,
}

pub(super) fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<Decoded, String> {
    let asked = label.map(named).transpose()?;
    let (mut given, mut note) = (asked, None);
    // One option covers every file of a run, so valid UTF-8 overrides it. Text in a legacy code
    // page is almost never valid UTF-8.
    let is_utf8 = || {
        !bytes.iter().any(|byte| matches!(byte, 0 | 0x1b)) && std::str::from_utf8(&bytes).is_ok()
    };
    if let Some(other) = given.take_if(|given| *given != UTF_8 && is_utf8()) {
        given = Some(UTF_8);
        note = (!bytes.is_ascii()).then(|| format!("valid UTF-8, so not read as {}", other.name()));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let stated =
        marked.or_else(|| unmarked_utf16(&bytes)).or(given).or_else(|| declared_in_xml(&bytes));
    let invalid = |encoding: &'static Encoding| {
        format!("is not valid {}; name the right one with ⟦--encoding⟧", encoding.name())
    };
    let is_as_given = asked.is_some() && stated == asked;
    let (text, note) = match stated {
        Some(encoding) if encoding != UTF_8 => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
            (text.ok_or_else(|| invalid(encoding))?.into_owned(), None)
        }
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, note),
            Err(_) if stated.is_some() => return Err(invalid(UTF_8)),
            Err(error) => {
                let note =
                    "not UTF-8, so read as windows-1252; if ids look wrong, add ⟦--encoding⟧";
                let text = WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0;
                (text.into_owned(), Some(note.into()))
            }
        },
    };
    Ok(Decoded { text, note, is_as_given })
}

/// Detects UTF-16 without a byte-order mark. Digits and separators have a zero high byte in UTF-16,
/// and text in other encodings has no zero bytes.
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
    // An XML declaration that can be read one byte at a time is not in UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}
