//! Messages for users, in which each front end can spell the options in its own way.

use std::fmt;

/// The text of an error, a note or a doubt, with the options in it marked.
///
/// Because options are marked, a file name or an id that looks like a flag is never mistaken for
/// one. `Display` writes the options as command-line flags.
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
    /// The byte offsets at which each option starts and ends in the text.
    options: Vec<(usize, usize)>,
}

/// A piece of a [`Message`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part<'a> {
    /// Words that every front end shows unchanged.
    Text(&'a str),
    /// An option that the message suggests or refers to.
    Option {
        /// The option's command-line flag, such as `--time-column`.
        flag: &'a str,
        /// The value to give the option, if the message names one.
        value: Option<&'a str>,
    },
}

impl Message {
    /// Creates a message from `markup`, in which each option stands between `⟦` and `⟧` as a flag
    /// followed by any value.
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

    /// Returns the pieces of text and the options, in order.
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

    /// Returns the text, with the options written as command-line flags.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Returns the message in the markup of [`Message::new`], for use in a longer message.
    pub fn markup(&self) -> String {
        let mut markup = self.text.clone();
        for &(start, end) in self.options.iter().rev() {
            markup.insert(end, '⟧');
            markup.insert(start, '⟦');
        }
        markup
    }

    /// Creates a message from each of `markups`, and returns the messages together with their plain
    /// texts.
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
