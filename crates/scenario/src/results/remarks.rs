//! What is said beside a result's numbers.

use graphio::Message;

use crate::text::line;

/// The notes, cautions and doubts of a run, with their options as parts.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Remarks {
    /// What was read and inferred. A note that belongs under another is indented.
    pub notes: Vec<Message>,
    /// What the user should not miss.
    pub cautions: Vec<Message>,
    /// What may have been misread, each with the option that settles it.
    pub doubts: Vec<Message>,
}

/// The result of any command. It is displayed as its summary.
pub trait Explained: serde::Serialize + std::fmt::Display {
    /// The summary for people to read.
    fn summary(&self) -> Message;

    /// What is said beside its numbers.
    fn remarks(&self) -> &Remarks;
}

/// Implements [`Explained`] and `Display` for a result that has `remarks`, and the `lines` of its summary.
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

/// With the options as flags.
pub(crate) fn texts(messages: &[Message]) -> Vec<String> {
    messages.iter().map(Message::to_string).collect()
}

impl Remarks {
    /// Each list is in the markup of a message.
    pub(crate) fn new(notes: &[String], cautions: &[String], doubts: &[String]) -> Self {
        let parsed = |markups: &[String]| markups.iter().map(|own| Message::new(own)).collect();
        Self { notes: parsed(notes), cautions: parsed(cautions), doubts: parsed(doubts) }
    }

    /// A result's `notes`: what was inferred, and then the cautions.
    pub(super) fn listed(&self) -> Vec<String> {
        self.notes.iter().chain(&self.cautions).map(|note| note.as_str().trim().into()).collect()
    }

    /// The last lines of a summary.
    pub(super) fn lines(&self) -> impl Iterator<Item = String> {
        let cautions = self.cautions.iter().map(|caution| line("Note", caution.markup()));
        cautions.chain(self.doubts.iter().map(|doubt| line("Doubt", doubt.markup())))
    }
}
