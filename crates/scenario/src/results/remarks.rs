//! The notes, cautions and doubts that go with a result's numbers.

use graphio::Message;

use crate::text::line;

/// The notes, cautions and doubts of a run, as messages whose options a front end can write in its
/// own way.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Remarks {
    /// The notes on what was read and inferred. A note that belongs under another is indented.
    pub notes: Vec<Message>,
    /// The warnings about the result that the user should not miss.
    pub cautions: Vec<Message>,
    /// The doubts about how the input was read, each with the options that settle it.
    pub doubts: Vec<Message>,
}

/// The result of any command. It is displayed as its summary.
pub trait Explained: serde::Serialize + std::fmt::Display {
    /// Returns the summary, for people to read.
    fn summary(&self) -> Message;

    /// Returns the notes, cautions and doubts that go with the result.
    fn remarks(&self) -> &Remarks;
}

/// Implements [`Explained`] and `Display` for a result that has the field `remarks` and the method
/// `lines`.
macro_rules! explained {
    ($result:ty) => {
        impl crate::Explained for $result {
            fn summary(&self) -> crate::Message {
                crate::Message::new(&self.lines().join("\n"))
            }

            fn remarks(&self) -> &crate::Remarks {
                &self.remarks
            }
        }

        impl std::fmt::Display for $result {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                crate::Explained::summary(self).fmt(out)
            }
        }
    };
}
pub(super) use explained;

/// Returns the text of each message, with its options written as flags.
pub(crate) fn texts(messages: &[Message]) -> Vec<String> {
    messages.iter().map(Message::to_string).collect()
}

impl Remarks {
    /// Parses three lists of texts that are in the markup of a message.
    pub(crate) fn new(notes: &[String], cautions: &[String], doubts: &[String]) -> Self {
        let parsed = |markups: &[String]| markups.iter().map(|own| Message::new(own)).collect();
        Self { notes: parsed(notes), cautions: parsed(cautions), doubts: parsed(doubts) }
    }

    /// Returns the list for a result's `notes`, which has the notes and then the cautions.
    pub(super) fn listed(&self) -> Vec<String> {
        self.notes.iter().chain(&self.cautions).map(|note| note.as_str().trim().into()).collect()
    }

    /// Returns the last lines of a summary, which are the cautions and the doubts.
    pub(super) fn lines(&self) -> impl Iterator<Item = String> {
        let cautions = self.cautions.iter().map(|caution| line("Note", caution.markup()));
        cautions.chain(self.doubts.iter().map(|doubt| line("Doubt", doubt.markup())))
    }
}
