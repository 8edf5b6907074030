//! Writes the options that a message names in the way that each front end spells them.

use std::fmt;

use graphio::{Message, Part};

use super::declared::Options;
use super::spec::{Kind, Spec, bare_flag};
use crate::error::Error;

/// The way in which a front end writes options.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// An option is written as a config key, such as `` `count_rows` ``.
    Key,
    /// An option is written as a Python keyword, such as `count_rows=True`.
    Keyword,
    /// An option is written as a command-line flag, such as `--count-rows`.
    Flag,
    /// An option is written as a field of [`Options`], such as `` `Options::count_rows` ``.
    Field,
}

/// Returns the option that `flag` belongs to, and whether the flag sets it to false.
fn option_of(flag: &str) -> Option<(&'static Spec, bool)> {
    Options::specs().iter().find_map(|spec| {
        let is_opposite = spec.opposite.is_some_and(|opposite| bare_flag(opposite.0) == flag);
        (is_opposite || bare_flag(spec.name) == flag).then_some((spec, is_opposite))
    })
}

impl Spelling {
    /// Returns the text of `message`, with each of its options written in this way.
    pub fn spell(self, message: &Message) -> String {
        let spelt = |part| match part {
            Part::Option { flag, value } => self.option(flag, value),
            Part::Text(text) => text.into(),
            _ => String::new(),
        };
        message.parts().map(spelt).collect()
    }

    fn option(self, flag: &str, value: Option<&str>) -> String {
        let after = value.map(|value| format!(" {value}")).unwrap_or_default();
        let known = if self == Self::Flag { None } else { option_of(flag) };
        let Some((Spec { name, kind, .. }, is_off)) = known else {
            return format!("{flag}{after}");
        };
        match (self, value) {
            (Self::Field, _) if is_off => format!("`Options::{name} = Some(false)`"),
            (Self::Field, None) => format!("`Options::{name}`"),
            (Self::Field, Some(value)) => format!("`Options::{name}` ({value})"),
            (Self::Key, _) if is_off => format!("`{name} = false`"),
            (Self::Key, _) => format!("`{name}`{after}"),
            _ if *kind == Kind::Flag => format!("{name}={}", if is_off { "False" } else { "True" }),
            (_, None) => (*name).into(),
            (_, Some(value)) if value.starts_with('"') || value.parse::<f64>().is_ok() => {
                format!("{name}={value}")
            }
            (_, Some(value)) => format!("{name}=\"{value}\""),
        }
    }

    /// Rewrites the options in plain `text`, such as an option's help. Any word that looks like a
    /// flag is treated as one, so use [`Spelling::spell`] for text that may contain a file's name
    /// or an id.
    pub fn restate(self, text: &str) -> String {
        let (mut words, mut restated) = (text.split(' ').peekable(), Vec::new());
        while let Some(word) = words.next() {
            let (flag, mut rest) = word.split_at(
                word.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(word.len()),
            );
            let takes_value =
                rest.is_empty() && option_of(flag).is_some_and(|(spec, _)| spec.kind != Kind::Flag);
            let next =
                words.next_if(|next| takes_value && next.starts_with(|c: char| c.is_ascii_digit()));
            let value = next.map(|next| next.trim_end_matches([',', '.', ';']));
            rest = next.zip(value).map_or(rest, |(next, value)| &next[value.len()..]);
            restated.push(self.option(flag, value) + rest);
        }
        restated.join(" ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&Spelling::Field.spell(self.parts()))
    }
}

/// `unwrap` and a `main` that returns this error print this form, so it has the same advice as
/// `Display`.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Error").field(&self.kind).field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_become_keys_and_keywords() {
        let message = "-k is 0; add --no-header, --count-rows or --columns 2,3. See a--b, -1";
        assert_eq!(
            Spelling::Key.restate(message),
            "`k` is 0; add `header = false`, `count_rows` or `columns` 2,3. See a--b, -1"
        );
        assert_eq!(
            Spelling::Keyword.restate(message),
            "k is 0; add header=False, count_rows=True or columns=\"2,3\". See a--b, -1"
        );
    }

    #[test]
    fn only_the_options_of_a_message_are_spelt() {
        let message = Message::new("old -k copy.txt: add ⟦--time-column --step⟧ or ⟦--no-header⟧");
        assert_eq!(
            [Spelling::Key, Spelling::Keyword, Spelling::Field]
                .map(|spelling| spelling.spell(&message)),
            [
                "old -k copy.txt: add `time_column` --step or `header = false`",
                "old -k copy.txt: add time_column=\"--step\" or header=False",
                "old -k copy.txt: add `Options::time_column` (--step) or `Options::header = Some(false)`"
            ]
        );
    }
}
