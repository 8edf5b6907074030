//! The values of options, from flags, TOML or Python.

use std::path::PathBuf;

use immunize::Method;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Error, Result};

/// A file, or a table that is already in memory.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Input {
    /// A path, which may end in `#SHEET`.
    Path(PathBuf),
    /// A file's text.
    Text {
        /// What messages call it.
        name: String,
        /// What it holds.
        text: String,
    },
}

impl Input {
    /// A file's text, under a name for messages.
    pub fn text(name: &str, text: &str) -> Self {
        Self::Text { name: name.into(), text: text.into() }
    }

    /// The method that it names, as an item of [`Options::compare`](crate::Options::compare).
    pub(crate) fn as_method(&self) -> Option<Method> {
        Method::NAMED.iter().find(|(name, _)| self.is_word(name)).map(|named| named.1)
    }

    /// If it is written as a rule on a node column: its first word, and what follows the colon.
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

    /// As an item of [`Options::compare`](crate::Options::compare): whether it is a plan, and not a
    /// method, a rule or `none`.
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

/// How much may be spent.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Budget {
    /// This many picks.
    Count(usize),
    /// A share of the nodes, links or groups, written as in `10%`.
    Share(String),
}

impl From<usize> for Budget {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

/// 0.1, for `10%`.
pub(crate) fn as_percentage(text: &str) -> Option<f64> {
    as_number(&text.trim().strip_suffix('%')?.into()).map(|number| number / 100.0)
}

/// A list's items, or a single value as a list of one.
pub fn as_list(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// A finite number, or one written as text.
pub fn as_number(value: &Value) -> Option<f64> {
    value
        .as_f64()
        .or_else(|| value.as_str()?.trim().parse().ok())
        .filter(|number: &f64| number.is_finite())
}

/// A whole number from 0, however it is written.
pub fn as_whole(value: &Value) -> Option<u64> {
    let exact = value.as_u64().or_else(|| value.as_str()?.trim().parse().ok());
    exact.or_else(|| {
        as_number(value)
            .filter(|number| (0.0..1e15).contains(number) && number.fract() == 0.0)
            .map(|number| number as u64)
    })
}

/// The value that `name` stands for, in any letter case.
///
/// # Errors
/// Lists the names that `option` may have.
pub fn choose<T: Copy>(option: &str, name: &str, named: &[(&str, T)]) -> Result<T> {
    let found = named.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    let names = || named.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    found.map(|(_, value)| *value).ok_or_else(|| {
        Error::value(format!("{option} is `{name}`, but must be one of {}", names()))
    })
}
