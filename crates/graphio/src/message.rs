//! Text for users, in which each front end spells the options in its own way.

use std::fmt;

/// An error, a note or a doubt. It knows which of its words are options, so that a file or an id that
/// looks like a flag is never taken for one. It is displayed with the options as command-line flags.
///
/// ```
/// use graphio::{Message, Part};
///
/// let message = Message::new("cannot read `a -k.csv`; add ⟦--columns 2,3⟧");
/// assert_eq!(message.as_str(), "cannot read `a -k.csv`; add --columns 2,3");
/// assert_eq!(message.parts().nth(1), Some(Part::Option { flag: "--columns", value: Some("2,3") }));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    text: String,
    /// Where each option starts and ends in the text.
    options: Vec<(usize, usize)>,
}

/// A stretch of a [`Message`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part<'a> {
    /// Words that every front end shows as they are.
    Text(&'a str),
    /// An option.
    Option {
        /// As on the command line, such as `--time-column`.
        flag: &'a str,
        /// The value to give it, if the message has one.
        value: Option<&'a str>,
    },
}

impl Message {
    /// Takes `markup`, which has each option between `⟦` and `⟧`, as a flag with any value after it.
    pub fn new(mut markup: &str) -> Self {
        let mut message = Self::default();
        while let Some((before, rest)) = markup.split_once("⟦-")
            && let Some((option, after)) = rest.split_once('⟧')
        {
            let start = message.text.len() + before.len();
            message.text.extend([before, "-", option]);
            message.options.push((start, message.text.len()));
            markup = after;
        }
        message.text += markup;
        message
    }

    /// Its text and its options, in turn.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let mut passed = 0;
        let up_to_option = move |&(start, end): &(usize, usize)| {
            let before = &self.text[std::mem::replace(&mut passed, end)..start];
            let mut words = self.text[start..end].splitn(2, ' ');
            [
                Part::Text(before),
                Part::Option { flag: words.next().unwrap_or(""), value: words.next() },
            ]
        };
        let rest = &self.text[self.options.last().map_or(0, |last| last.1)..];
        self.options.iter().flat_map(up_to_option).chain([Part::Text(rest)])
    }

    /// With the options as flags.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// As [`Message::new`] takes it, for making a longer message.
    pub fn markup(&self) -> String {
        let mut markup = self.text.clone();
        for &(start, end) in self.options.iter().rev() {
            markup.insert(end, '⟧');
            markup.insert(start, '⟦');
        }
        markup
    }

    /// A message for each of `markups`, and the text of each.
    pub fn all<S: AsRef<str>>(markups: impl IntoIterator<Item = S>) -> (Vec<Self>, Vec<String>) {
        let messages = markups.into_iter().map(|markup| Self::new(markup.as_ref()));
        messages.map(|message| (message.clone(), message.text)).unzip()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}
