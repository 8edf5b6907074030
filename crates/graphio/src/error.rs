//! The error type, and helpers that word the parts of a message.

use std::fmt;

use crate::{Message, Part};

/// The reason that a file could not be read.
///
/// The error is displayed for a Rust caller, so its advice names fields such as
/// `ReadOptions::columns`. [`Error::to_message`] gives the same advice with command-line flags.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The name of the file, as the caller gave it.
    pub file: String,
    /// The line at fault, counted from 1, if the fault is on one line.
    pub line: Option<usize>,
    /// What is wrong and how to put it right, with each option written as a command-line flag.
    pub message: String,
    /// The kind of I/O error, if the operating system could not read the file.
    pub io: Option<std::io::ErrorKind>,
    pub(crate) parts: Message,
}

impl Error {
    pub(crate) fn new(
        file: &str,
        line: impl Into<Option<usize>>,
        markup: impl Into<String>,
    ) -> Self {
        let parts = Message::new(&markup.into());
        Self { file: file.into(), line: line.into(), message: parts.to_string(), io: None, parts }
    }

    /// Returns the file, the line and the message as one [`Message`], whose options a program can
    /// write in its own way.
    pub fn to_message(&self) -> Message {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        Message::new(&format!("{}{line}: {}", self.file, self.parts.markup()))
    }
}

/// Returns the item of this crate's API that corresponds to the command-line `flag`.
fn rust_name(flag: &str) -> String {
    let name = match flag {
        "--undirected" => "ReadOptions::directed = Some(false)",
        "--no-header" => "ReadOptions::header = Some(false)",
        "--no-mirrored" => "ReadOptions::mirrored = Some(false)",
        "--exclusive-end" => "ReadOptions::inclusive_end = Some(false)",
        "--count-rows" => "EdgeValues::Rows",
        "--weight-column" | "--per-contact" => "EdgeValues::Weight",
        "--time-column" => "ReadTimes::From",
        "--step" => "ReadOptions::times",
        "--encoding" => "OpenOptions::encoding",
        "--sheet" => "OpenOptions::sheet",
        "--nodes" => "Network::add_node_table",
        "--infected-file" => "read_node_list",
        "--target" => "PlanKind",
        "--today" => "Today",
        field => return format!("ReadOptions::{}", field.trim_matches('-').replace('-', "_")),
    };
    name.into()
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_message().parts().try_for_each(|part| match part {
            Part::Text(text) => out.write_str(text),
            Part::Option { flag, value: None } => write!(out, "`{}`", rust_name(flag)),
            Part::Option { flag, value: Some(value) } => {
                write!(out, "`{}` ({value})", rust_name(flag))
            }
        })
    }
}

/// `unwrap` and a `main` that returns this error print this form, so it has the same advice as
/// `Display`.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Error").field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {}

const SHOWN_CHARS: usize = 70;

/// Returns input text as a message shows it: shortened, and without control characters.
pub(crate) fn shown(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let more = if text.chars().nth(SHOWN_CHARS).is_some() { "…" } else { "" };
    printable.take(SHOWN_CHARS).collect::<String>() + more
}

/// Joins some names into a list for a message.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut names = names.into_iter().filter(|name| !name.as_ref().is_empty());
    let mut list: Vec<String> =
        names.by_ref().take(12).map(|name| format!("`{}`", shown(name.as_ref()))).collect();
    list.extend(names.next().map(|_| "…".into()));
    if list.is_empty() { "none".into() } else { list.join(", ") }
}

/// Returns a count with its noun, such as `1 row` or `2 rows`.
pub(crate) fn counted(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// Returns the candidate that is most like `word`, with its edit distance. Case is ignored.
pub fn nearest<S: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<(S, usize)> {
    let fold = |text: &str| text.chars().take(SHOWN_CHARS).collect::<String>().to_lowercase();
    let word = fold(word);
    let scored = candidates.into_iter().map(|candidate| {
        let edits = strsim::osa_distance(&word, &fold(candidate.as_ref()));
        (candidate, edits)
    });
    scored.min_by_key(|(_, edits)| *edits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rust_caller_is_told_of_fields_and_a_front_end_of_flags() {
        let error = Error::new("a --b.csv", 3, "add ⟦--columns 2,3⟧ or ⟦--no-header⟧");
        assert_eq!(
            error.to_string(),
            "a --b.csv, line 3: add `ReadOptions::columns` (2,3) or `ReadOptions::header = Some(false)`"
        );
        assert_eq!(
            error.to_message().as_str(),
            "a --b.csv, line 3: add --columns 2,3 or --no-header"
        );
    }
}
