//! The values of options, as they come from flags, TOML or Python.

use std::path::PathBuf;

use immunize::Method;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Error, Result};

/// An input, which is a file or a table that is already in memory.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Input {
    /// The input is the file at this path, which may end in `#SHEET`.
    Path(PathBuf),
    /// The input is text in memory.
    Text {
        /// The name by which messages refer to this input.
        name: String,
        /// The text, as it would be in a file.
        text: String,
    },
}

impl Input {
    /// Returns an input with this `text`, which messages call `name`.
    pub fn text(name: &str, text: &str) -> Self {
        Self::Text { name: name.into(), text: text.into() }
    }

    /// Returns the method that this input names, if it is an item of
    /// [`Options::compare`](crate::Options::compare).
    pub(crate) fn as_method(&self) -> Option<Method> {
        Method::NAMED.iter().find(|(name, _)| self.is_word(name)).map(|named| named.1)
    }

    /// If this input is written as a priority rule, returns its first word and the text after the
    /// colon.
    pub(crate) fn as_rule(&self) -> Option<(&'static str, &str)> {
        let Self::Path(path) = self else { return None };
        let (start, rest) = path.to_str()?.split_once(':')?;
        let word = ["first", "highest", "lowest"]
            .into_iter()
            .find(|word| start.eq_ignore_ascii_case(word))?;
        Some((word, rest))
    }

    pub(crate) fn is_word(&self, word: &str) -> bool {
        matches!(self, Self::Path(path) if path.as_os_str().eq_ignore_ascii_case(word))
    }

    /// Returns whether this item of [`Options::compare`](crate::Options::compare) is a plan, and
    /// not a method, a rule or `none`.
    pub fn is_plan(&self) -> bool {
        self.as_method().is_none() && self.as_rule().is_none() && !self.is_word("none")
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Text { name, .. } => name.clone(),
        }
    }
}

/// The number of picks that a plan may have.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Budget {
    /// The plan may have this many picks.
    Count(usize),
    /// The plan may have this share of the nodes, links or groups, written as in `10%`.
    Share(String),
}

impl From<usize> for Budget {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

/// Parses a percentage, so that `10%` gives 0.1.
pub(crate) fn as_percentage(text: &str) -> Option<f64> {
    as_number(&text.trim().strip_suffix('%')?.into()).map(|number| number / 100.0)
}

/// Returns a list's items, or a single value as a list of one item.
pub fn as_list(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Returns `value` as a finite number, even if it is written as text.
pub fn as_number(value: &Value) -> Option<f64> {
    value
        .as_f64()
        .or_else(|| value.as_str()?.trim().parse().ok())
        .filter(|number: &f64| number.is_finite())
}

/// Returns `value` as a whole number from 0, even if it is written as a float or as text.
pub fn as_whole(value: &Value) -> Option<u64> {
    let exact = value.as_u64().or_else(|| value.as_str()?.trim().parse().ok());
    exact.or_else(|| {
        as_number(value)
            .filter(|number| (0.0..1e15).contains(number) && number.fract() == 0.0)
            .map(|number| number as u64)
    })
}

/// Returns the value that `name` has in the list `named`, ignoring letter case.
///
/// # Errors
/// Returns an error if `name` is not in the list. The error gives the names that `option` may have.
pub fn choose<T: Copy>(option: &str, name: &str, named: &[(&str, T)]) -> Result<T> {
    let found = named.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    let names = || named.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    found.map(|(_, value)| *value).ok_or_else(|| {
        Error::value(format!("{option} is `{name}`, but must be one of {}", names()))
    })
}
