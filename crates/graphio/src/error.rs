use crate::Message;

/// Why a file could not be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{file}{}: {message}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct Error {
    /// The file's name, as given.
    pub file: String,
    /// The line at fault, from 1, if one is.
    pub line: Option<usize>,
    /// What is wrong, and how to put it right.
    pub message: String,
    /// Why the system could not read the file, if that is the fault.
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

    /// The whole error as it is displayed, with its options as parts.
    pub fn to_message(&self) -> Message {
        Message::new(&Self { message: self.parts.markup(), ..self.clone() }.to_string())
    }
}

const SHOWN_CHARS: usize = 70;

/// Input as it appears in a message: short, and harmless to a terminal.
pub(crate) fn shown(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let more = if text.chars().nth(SHOWN_CHARS).is_some() { "…" } else { "" };
    printable.take(SHOWN_CHARS).collect::<String>() + more
}

/// Some names, for a message.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut names = names.into_iter().filter(|name| !name.as_ref().is_empty());
    let mut list: Vec<String> =
        names.by_ref().take(12).map(|name| format!("`{}`", shown(name.as_ref()))).collect();
    list.extend(names.next().map(|_| "…".into()));
    if list.is_empty() { "none".into() } else { list.join(", ") }
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// The candidate most like `word`, and how many edits away it is, ignoring case.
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
