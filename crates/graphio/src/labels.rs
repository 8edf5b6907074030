//! The map between node numbers and the ids in a file.
//!
//! Ids are text. Nodes are numbered in the sorted order of their ids, with numeric ids first, so
//! the order of a file's rows never changes a result.

use std::borrow::Cow;

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::cells::{are_negative_codes, find_unescaped, is_negative_code, is_placeholder};
use crate::error::{listed, nearest, shown};

/// The ids of the nodes, with look-up in both directions.
#[derive(Debug, Clone, Default)]
pub struct Labels {
    numbers: Vec<u32>,
    texts: Vec<Box<str>>,
    /// The ids of nodes that appear only in a node table.
    added: Vec<Box<str>>,
    /// The node of each added id, and of each alias such as a numeric id in GML.
    others: HashMap<Box<str>, u32, RandomState>,
}

/// The first code for ids that are not numbers. A smaller code is the numeric id itself.
pub(crate) const TEXT: u32 = 1 << 31;

/// Returns the value of an id that is a plain number, such as `7` but not `007`.
#[inline]
pub(crate) fn plain_number(id: &str) -> Option<u32> {
    leading_number(id.as_bytes()).filter(|&(_, digits)| digits == id.len()).map(|(value, _)| value)
}

/// Returns the value and the length of the digits at the start of `text`, if they are a plain
/// number.
#[inline(always)]
pub(crate) fn leading_number(text: &[u8]) -> Option<(u32, usize)> {
    let (mut value, mut digits) = (0, 0);
    for digit in text.iter().take(11).take_while(|byte| byte.is_ascii_digit()) {
        (value, digits) = (10 * value + u64::from(digit - b'0'), digits + 1);
    }
    let is_plain = digits == 1 || (digits > 1 && text[0] != b'0');
    (is_plain && value < TEXT.into()).then_some((value as u32, digits))
}

impl Labels {
    /// Returns the ids `0` to `n − 1`, as for a generated graph.
    pub fn numbered(n: usize) -> Self {
        Self { numbers: (0..n as u32).collect(), ..Self::default() }
    }

    /// Creates the labels from the numeric ids and the other ids. Both lists must be sorted.
    pub(crate) fn new(numbers: Vec<u32>, texts: Vec<Box<str>>) -> Self {
        Self { numbers, texts, ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.numbers.len() + self.texts.len() + self.added.len()
    }

    /// Returns the id of `node`.
    pub fn get(&self, node: u32) -> Cow<'_, str> {
        match (node as usize).checked_sub(self.numbers.len()) {
            None => self.numbers[node as usize].to_string().into(),
            Some(at) => Cow::Borrowed(
                self.texts.get(at).unwrap_or_else(|| &self.added[at - self.texts.len()]),
            ),
        }
    }

    /// Returns the node with this id. An accented letter matches in both its composed and its
    /// decomposed Unicode form.
    pub fn find(&self, id: &str) -> Option<u32> {
        let other_forms = || {
            self.find_exactly(&id.nfc().collect::<String>())
                .or(self.find_exactly(&id.nfd().collect::<String>()))
        };
        find_unescaped(id, |id| self.find_exactly(id))
            .or_else(|| (!id.is_ascii()).then(other_forms)?)
    }

    fn find_exactly(&self, id: &str) -> Option<u32> {
        let place = match plain_number(id) {
            Some(number) => self.numbers.binary_search(&number),
            None => self
                .texts
                .binary_search_by(|text| (**text).cmp(id))
                .map(|at| self.numbers.len() + at),
        };
        place.ok().map(|node| node as u32).or_else(|| self.others.get(id).copied())
    }

    /// Returns a note on an id that is probably spelt in two ways. `kind` says what the ids
    /// identify.
    pub(crate) fn twins(&self, kind: &str) -> Option<String> {
        let plain = |id: &str| {
            let lower = if id.is_ascii() {
                id.to_ascii_lowercase()
            } else {
                id.nfkc().collect::<String>().to_lowercase()
            };
            // R writes 100000 as `1e+05`, and pandas writes 7 as `7.0` in a column with a missing
            // value.
            let whole = lower
                .parse::<f64>()
                .ok()
                .filter(|value| value.fract() == 0.0 && value.abs() < 1e15);
            whole.map_or_else(|| lower.trim_end_matches('.').to_owned(), |value| value.to_string())
        };
        let (mut seen, mut twins) = (HashMap::<String, &str, RandomState>::default(), None);
        for id in &self.texts {
            let plain = plain(id);
            let as_number =
                plain_number(&plain).filter(|number| self.numbers.binary_search(number).is_ok());
            if let Some(twin) = as_number
                .map(|_| plain.clone())
                .or_else(|| seen.insert(plain, id).map(String::from))
            {
                twins.get_or_insert_with(|| {
                    format!(
                        "ids such as `{}` and `{}` look alike, but are read as different {kind}s; if they are one, spell them alike",
                        shown(&twin),
                        shown(id)
                    )
                });
            }
        }
        twins
    }

    /// Returns a note on ids that probably stand for a missing value. `kind` says what the ids
    /// identify.
    pub(crate) fn placeholders(&self, kind: &str) -> Option<String> {
        let ids = || self.texts.iter().map(|id| &**id);
        let is_negative = |id: &str| id.strip_prefix('-').and_then(plain_number).is_some();
        let are_codes = are_negative_codes(ids().filter(|id| is_negative(id)), self.len());
        // `Nan` and `Na` are people's names.
        let is_word = |id: &str| is_placeholder(id) && !["Nan", "Na"].contains(&id);
        let is_unknown = |id: &&str| {
            if is_negative(id) {
                are_codes && (is_negative_code(id) || is_word(id))
            } else {
                is_word(id)
            }
        };
        let found = Vec::from_iter(ids().filter(is_unknown));
        (!found.is_empty()).then(|| {
            format!("read as a {kind} like any other: {}. If that id means unknown, it links people who never met; remove its rows, or in a table add ⟦--skip-incomplete⟧", listed(found))
        })
    }

    /// Returns the node with this id, which must exist.
    ///
    /// # Errors
    /// Returns a message that names the id and the most similar id that exists.
    pub fn require(&self, id: &str) -> Result<u32, String> {
        const SEARCHED: usize = 2_000_000;
        if id.is_empty() {
            return Err("the node's id is empty".into());
        }
        self.find(id).ok_or_else(|| {
            let near = nearest(id, (0..self.len().min(SEARCHED) as u32).map(|node| self.get(node)));
            let hint = near.map(|(near, _)| format!("; did you mean `{}`?", shown(&near)));
            format!("node `{}` is not in the network{}", shown(id), hint.unwrap_or_default())
        })
    }

    pub(crate) fn add(&mut self, id: &str) -> u32 {
        let node = self.len() as u32;
        self.added.push(id.into());
        self.others.insert(id.into(), node);
        node
    }

    /// Adds second names by which nodes can be found, unless any of those names is ambiguous.
    /// Returns an alias that is another node's id, if there is one.
    pub(crate) fn add_aliases(&mut self, aliases: Vec<(String, u32)>) -> Option<String> {
        let is_taken =
            |(alias, node): &&(String, u32)| self.find(alias).is_some_and(|found| found != *node);
        if let Some((alias, _)) = aliases.iter().find(is_taken) {
            return Some(alias.clone());
        }
        let count = aliases.len();
        let others: HashMap<_, _, _> =
            aliases.into_iter().map(|(alias, node)| (alias.into(), node)).collect();
        if others.len() == count {
            self.others = others;
        }
        None
    }
}
