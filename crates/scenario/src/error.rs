//! The error type, and the macros that return it.

use graphio::Message;

use crate::text::money;

/// The kind of thing that an error is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option has an invalid value, or two options cannot be combined.
    Value,
    /// An option is unknown, or has a value of the wrong type.
    Type,
    /// A file's contents are invalid or unclear.
    File,
    /// A file cannot be read, for this reason from the operating system.
    Io(std::io::ErrorKind),
}

/// The reason that a command gave no result.
///
/// The error is displayed for a Rust caller, so its advice names fields such as
/// `Options::count_rows`. A program with options of its own can pass [`Error::parts`] to
/// [`Spelling::spell`](crate::Spelling::spell) instead.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The kind of thing that is at fault.
    pub kind: ErrorKind,
    /// What is wrong and how to put it right, with each option written as a command-line flag.
    pub message: String,
    parts: Message,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Makes an error from `markup`, which is written as for [`Message::new`].
    pub(crate) fn new(kind: ErrorKind, markup: &str) -> Self {
        let parts = Message::new(markup);
        Self { kind, message: parts.to_string(), parts }
    }

    pub(crate) fn value(message: impl ToString) -> Self {
        Self::new(ErrorKind::Value, &message.to_string())
    }

    pub(crate) fn preceded_by(self, text: &str) -> Self {
        Self::new(self.kind, &format!("{text}{}", self.parts.markup()))
    }

    /// Returns the same error, with `text` appended to its message.
    #[must_use]
    pub fn followed_by(self, text: &str) -> Self {
        Self::new(self.kind, &(self.parts.markup() + text))
    }

    /// Returns the message with its options marked, so that a [`Spelling`](crate::Spelling) can
    /// write them.
    pub fn parts(&self) -> &Message {
        &self.parts
    }
}

impl From<graphio::Error> for Error {
    fn from(error: graphio::Error) -> Self {
        Self::new(error.io.map_or(ErrorKind::File, ErrorKind::Io), &error.to_message().markup())
    }
}

impl From<graphgen::Error> for Error {
    fn from(error: graphgen::Error) -> Self {
        Self::value(error)
    }
}

impl From<immunize::Error> for Error {
    fn from(error: immunize::Error) -> Self {
        match error {
            immunize::Error::TooManyTries => Self::value(
                "⟦--step⟧ is too short for rows that last so long: each passes the infection on hundreds of times in one outbreak, which is past the limit; use a longer step, or a lower chance",
            ),
            immunize::Error::BuysNothing { spend, cheapest } => Self::value(format!(
                "⟦--spend⟧ is {spend}, which buys nothing: the cheapest pick costs {}; raise ⟦--spend⟧",
                money(cheapest)
            )),
            immunize::Error::TooManyOffers { most } => Self::value(format!(
                "⟦--repeat⟧ makes at most {most} offers to one node or group, and the budget pays for more than that to all of them; lower ⟦-k⟧ or ⟦--spend⟧"
            )),
            immunize::Error::TooLongToTime { most } => Self::value(format!(
                "⟦--timed⟧ chooses among at most {most} steps, and these outbreaks last longer; lower ⟦--horizon⟧, or leave out ⟦--timed⟧"
            )),
            other => Self::value(other),
        }
    }
}

macro_rules! bail {
    ($($message:tt)+) => { return Err($crate::error::Error::value(format!($($message)+))) };
}

macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            $crate::error::bail!($($message)+);
        }
    };
}

pub(crate) use {bail, ensure};
