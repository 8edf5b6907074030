use graphio::Message;

use crate::text::money;

/// What kind of thing is at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option's value, or options that do not go together.
    Value,
    /// An option that is unknown, or has a value of the wrong type.
    Type,
    /// What a file holds.
    File,
    /// A file that cannot be read.
    Io(std::io::ErrorKind),
}

/// Why there is no result. It is displayed with the options as flags.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// What is at fault.
    pub kind: ErrorKind,
    /// What is wrong, and how to put it right.
    pub message: String,
    parts: Message,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// `markup` is as [`Message::new`] takes it.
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

    /// The same error, with `text` at its end.
    #[must_use]
    pub fn followed_by(self, text: &str) -> Self {
        Self::new(self.kind, &(self.parts.markup() + text))
    }

    /// The message with its options as parts, for a [`Spelling`](crate::Spelling) to spell.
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
