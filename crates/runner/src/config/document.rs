//! A parsed TOML document that keeps line numbers, so that every error can name its line.

use std::fmt::Display;

use anyhow::{Result, anyhow};
use graphio::Source;
use scenario::{as_list, as_number, as_whole, choose};
use serde_json::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::suggest::hint;

pub(super) struct Document<'a> {
    source: &'a Source,
    root: DeTable<'a>,
}

/// The entries of a TOML table. Keys are converted to lower case, with `_` in place of `-`.
pub(super) struct Section<'a> {
    file: &'a str,
    /// The line on which the table starts, if it is one of several tables with the same name.
    pub line: Option<usize>,
    pub entries: Vec<Entry>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub key: String,
    /// The key as the config spells it.
    pub written: String,
    pub line: usize,
    pub value: Value,
    /// The entries of the value, if it is a table.
    pub children: Vec<Entry>,
    /// The line and the entries of each table, if the value is a list of tables such as `[[grid]]`.
    tables: Vec<(usize, Vec<Entry>)>,
}

fn line_at(source: &Source, offset: usize) -> usize {
    1 + source.text().bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

impl<'a> Document<'a> {
    pub(super) fn parse(source: &'a Source) -> Result<Self> {
        let root = DeTable::parse(source.text()).map_err(|error| {
            let line = line_at(source, error.span().map_or(0, |span| span.start));
            let text: String = source.text().lines().nth(line - 1).unwrap_or_default().trim().chars().take(80).collect();
            let rules = "write `key = value`, with text in \"straight quotes\", decimal points, / in paths and # before comments";
            anyhow!("{}, line {line}: `{text}` is not valid TOML ({}); {rules}", source.name(), error.message().trim())
        })?;
        Ok(Self { source, root: root.into_inner() })
    }

    pub(super) fn top(&self) -> Section<'a> {
        Section { file: self.source.name(), line: None, entries: self.entries(&self.root) }
    }

    fn entries(&self, table: &DeTable<'_>) -> Vec<Entry> {
        let entry =
            |(key, value): (&Spanned<std::borrow::Cow<'_, str>>, &Spanned<DeValue<'_>>)| Entry {
                key: key.get_ref().trim().to_lowercase().replace('-', "_"),
                written: key.get_ref().to_string(),
                line: line_at(self.source, key.span().start),
                value: plain(value.get_ref()),
                children: value
                    .get_ref()
                    .as_table()
                    .map(|table| self.entries(table))
                    .unwrap_or_default(),
                tables: value
                    .get_ref()
                    .as_array()
                    .into_iter()
                    .flatten()
                    .filter_map(|item| {
                        Some((
                            line_at(self.source, item.span().start),
                            self.entries(item.get_ref().as_table()?),
                        ))
                    })
                    .collect(),
            };
        let mut entries: Vec<Entry> = table.iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.line);
        entries
    }
}

/// Converts a TOML value to JSON. A date becomes text, and a value that no key accepts, such as
/// `nan`, becomes null.
fn plain(value: &DeValue<'_>) -> Value {
    match value {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix()).ok().into(),
        DeValue::Float(number) => number.as_str().parse::<f64>().ok().into(),
        DeValue::Boolean(flag) => (*flag).into(),
        DeValue::Datetime(time) => time.to_string().into(),
        DeValue::Array(items) => items.iter().map(|item| plain(item.get_ref())).collect(),
        DeValue::Table(table) => Value::Object(
            table
                .iter()
                .map(|(key, value)| (key.get_ref().to_lowercase(), plain(value.get_ref())))
                .collect(),
        ),
    }
}

impl Section<'_> {
    pub(super) fn entry(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    pub(super) fn error(&self, key: &str, message: impl Display) -> anyhow::Error {
        let line = self
            .entry(key)
            .map(|entry| entry.line)
            .or(self.line)
            .map(|line| format!(", line {line}"));
        anyhow!("{}{}: {message}", self.file, line.unwrap_or_default())
    }

    pub(super) fn at<T>(&self, key: &str, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.error(key, crate::console::describe(&error)))
    }

    pub(super) fn require(&self, key: &str, holds: bool, message: impl Display) -> Result<()> {
        if holds { Ok(()) } else { Err(self.error(key, message)) }
    }

    /// Returns an error for any key that is not `valid`. `reason` may explain why a key that is
    /// valid elsewhere is wrong here.
    pub(super) fn only<R: Display>(
        &self,
        valid: &[&str],
        reason: impl Fn(&str) -> Option<R>,
    ) -> Result<()> {
        for (at, Entry { key, .. }) in self.entries.iter().enumerate() {
            if !valid.contains(&key.as_str()) {
                let problem = match reason(key) {
                    Some(why) => format!("`{key}` does not apply here: {why}"),
                    None => format!("unknown key `{key}`; {}", hint(key, valid, "valid key is")),
                };
                return Err(self.error(key, problem));
            }
            self.require(
                key,
                self.entries[..at].iter().all(|earlier| earlier.key != *key),
                format!("`{key}` is given twice"),
            )?;
        }
        Ok(())
    }

    fn typed<T>(
        &self,
        key: &str,
        expected: &str,
        convert: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<T>> {
        let converted = |entry: &Entry| {
            convert(&entry.value)
                .ok_or_else(|| self.error(key, format!("`{key}` must be {expected}")))
        };
        self.entry(key).map(converted).transpose()
    }

    pub(super) fn text(&self, key: &str) -> Result<Option<String>> {
        self.typed(key, "text in quotes", |value| value.as_str().map(String::from))
    }

    pub(super) fn whole(&self, key: &str) -> Result<Option<u64>> {
        self.typed(key, "a whole number from 0", as_whole)
    }

    pub(super) fn number_within(&self, key: &str, [least, most]: [f64; 2]) -> Result<Option<f64>> {
        let within =
            |value: &Value| as_number(value).filter(|number| (least..=most).contains(number));
        self.typed(key, &format!("a number from {least} to {most}"), within)
    }

    /// Reads `key` as one of the words in `named`, and returns the value that the word stands for.
    pub(super) fn choice<T: Copy>(&self, key: &str, named: &[(&str, T)]) -> Result<Option<T>> {
        let chosen = |word: String| {
            self.at(key, choose(&format!("`{key}`"), &word, named).map_err(Into::into))
        };
        self.text(key)?.map(chosen).transpose()
    }

    pub(super) fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.typed(key, "true or false", Value::as_bool)
    }

    pub(super) fn range(&self, key: &str) -> Result<Option<[f64; 2]>> {
        let ends = |value: &Value| match as_list(value) {
            [low, high] => Some([as_number(low)?, as_number(high)?])
                .filter(|[low, high]| low < high && (high - low) < 1e200),
            _ => None,
        };
        self.typed(key, "two numbers, the lower first, such as [0, 1]", ends)
    }

    /// Reads `key` as one name or a list of names.
    pub(super) fn names(&self, key: &str) -> Result<Vec<String>> {
        let name = |value: &Value| value.as_str().map(|name| name.trim().to_owned());
        let names = |value: &Value| as_list(value).iter().map(name).collect();
        Ok(self.typed(key, "a name in quotes, or a list of them", names)?.unwrap_or_default())
    }

    /// Returns the spelling that `name` has among the `valid` names of `what`. `name` is a value of
    /// `key`, which an error refers to.
    pub(super) fn among(
        &self,
        key: &str,
        name: &str,
        valid: &[&str],
        what: &str,
    ) -> Result<String> {
        let found = valid
            .iter()
            .find(|own| **own == name)
            .or(valid.iter().find(|own| own.eq_ignore_ascii_case(name)));
        found.map(|&own| own.into()).ok_or_else(|| {
            self.error(
                key,
                format!("`{key}` names `{name}`, which is not {what}; {}", hint(name, valid, "is")),
            )
        })
    }

    /// Returns each of the tables `[[key]]`, or else the single table `[key]`.
    pub(super) fn sections(&self, key: &str) -> Result<Vec<Self>> {
        let is_list = |entry: &&Entry| {
            !entry.tables.is_empty() && entry.tables.len() == as_list(&entry.value).len()
        };
        let Some(entry) = self.entry(key).filter(is_list) else {
            return Ok(vec![self.section(key)?]);
        };
        let section = |(line, entries): &(usize, Vec<Entry>)| Self {
            file: self.file,
            line: Some(*line),
            entries: entries.clone(),
        };
        Ok(entry.tables.iter().map(section).collect())
    }

    /// Returns the table `[key]`, or an empty table if it is absent.
    pub(super) fn section(&self, key: &str) -> Result<Self> {
        self.typed(key, &format!("a section, written [{key}]"), |value| {
            value.as_object().map(drop)
        })?;
        Ok(Self {
            file: self.file,
            line: None,
            entries: self.entry(key).map(|entry| entry.children.clone()).unwrap_or_default(),
        })
    }
}
