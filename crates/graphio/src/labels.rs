//! Node ids are text. Nodes are numbered in the order of their ids, numbers first, so the
//! order of a file's rows never changes a result.

use std::borrow::Cow;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use crate::cells::find_unescaped;
use crate::error::{nearest, shown};

/// The id of each node.
#[derive(Debug, Clone, Default)]
pub struct Labels {
    numbers: Vec<u32>,
    texts: Vec<Box<str>>,
    /// Nodes that only a node table names.
    added: Vec<Box<str>>,
    /// The added nodes, and second names such as GML's numeric ids.
    others: HashMap<Box<str>, u32, RandomState>,
}

/// A code below this is the id itself; from here on it counts the ids that are not numbers.
const TEXT: u32 = 1 << 31;

/// The value of an id that is a plain number, such as `7` but not `007`.
#[inline]
fn plain_number(id: &str) -> Option<u32> {
    let digits = id.as_bytes();
    if !(1..=10).contains(&digits.len()) || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    let push = |value: u64, digit: &u8| {
        digit.is_ascii_digit().then(|| 10 * value + u64::from(digit - b'0'))
    };
    digits.iter().try_fold(0, push).filter(|&value| value < TEXT.into()).map(|value| value as u32)
}

impl Labels {
    /// The ids `0` to `n − 1`, for a generated graph.
    pub fn numbered(n: usize) -> Self {
        Self { numbers: (0..n as u32).collect(), ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.numbers.len() + self.texts.len() + self.added.len()
    }

    /// The id of `node`.
    pub fn get(&self, node: u32) -> Cow<'_, str> {
        match (node as usize).checked_sub(self.numbers.len()) {
            None => self.numbers[node as usize].to_string().into(),
            Some(at) => Cow::Borrowed(
                self.texts.get(at).unwrap_or_else(|| &self.added[at - self.texts.len()]),
            ),
        }
    }

    /// The node with this id.
    pub fn find(&self, id: &str) -> Option<u32> {
        find_unescaped(id, |id| {
            let place = match plain_number(id) {
                Some(number) => self.numbers.binary_search(&number),
                None => self
                    .texts
                    .binary_search_by(|text| (**text).cmp(id))
                    .map(|at| self.numbers.len() + at),
            };
            place.ok().map(|node| node as u32).or_else(|| self.others.get(id).copied())
        })
    }

    /// The node with this id.
    ///
    /// # Errors
    /// A message that names the id and the nearest one that exists.
    pub fn require(&self, id: &str) -> Result<u32, String> {
        const SEARCHED: usize = 2_000_000;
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

    /// Lets nodes be found by second names too, unless any of them could mean another node.
    pub(crate) fn add_aliases(&mut self, aliases: Vec<(String, u32)>) {
        let mut others = HashMap::default();
        for (alias, node) in aliases {
            if self.find(&alias).is_some_and(|found| found != node)
                || others.insert(alias.into(), node).is_some()
            {
                return;
            }
        }
        self.others = others;
    }
}

/// Gives each id a provisional code while a file is read.
#[derive(Default)]
pub(crate) struct Interner {
    texts: HashMap<Box<str>, u32, RandomState>,
}

impl Interner {
    #[inline]
    pub(crate) fn code(&mut self, id: &str) -> u32 {
        plain_number(id).unwrap_or_else(|| {
            let next = TEXT + self.texts.len() as u32;
            self.texts
                .get(id)
                .copied()
                .unwrap_or_else(|| *self.texts.entry(id.into()).or_insert(next))
        })
    }

    /// `codes` must hold every code that was given out.
    pub(crate) fn finish(self, codes: impl Iterator<Item = u32> + Clone) -> (Labels, Numbering) {
        let mut texts: Vec<(Box<str>, u32)> = self.texts.into_iter().collect();
        texts.sort_unstable();
        let numbers = codes.filter(|&code| code < TEXT);
        let (count, largest) =
            numbers.clone().fold((0usize, 0), |(count, most), code| (count + 1, code.max(most)));

        let words = largest as usize / 64 + 1;
        let (numbers, ranks) = if words <= count {
            let mut blocks = vec![(0u64, 0u32); words];
            numbers.for_each(|code| blocks[code as usize / 64].0 |= 1 << (code % 64));
            let mut sorted = Vec::new();
            for ((bits, before), first) in blocks.iter_mut().zip((0u32..).step_by(64)) {
                *before = sorted.len() as u32;
                let rests =
                    std::iter::successors(Some(*bits), |rest| Some(rest & rest.wrapping_sub(1)));
                sorted.extend(
                    rests.take_while(|&rest| rest != 0).map(|rest| first + rest.trailing_zeros()),
                );
            }
            (sorted, Ranks::Dense(blocks))
        } else {
            let mut ranks: HashMap<u32, u32, RandomState> = HashMap::default();
            numbers.for_each(|code| _ = ranks.insert(code, 0));
            let mut sorted: Vec<u32> = ranks.keys().copied().collect();
            sorted.sort_unstable();
            ranks.extend(sorted.iter().copied().zip(0..));
            (sorted, Ranks::Sparse(ranks))
        };
        let mut of_text = vec![0; texts.len()];
        for ((_, code), node) in texts.iter().zip(numbers.len() as u32..) {
            of_text[(code - TEXT) as usize] = node;
        }
        let texts = texts.into_iter().map(|(text, _)| text).collect();
        (Labels { numbers, texts, ..Labels::default() }, Numbering { ranks, of_text })
    }
}

enum Ranks {
    /// For each 64 numbers: which occur, and how many occur before them. Fits in cache.
    Dense(Vec<(u64, u32)>),
    Sparse(HashMap<u32, u32, RandomState>),
}

/// Turns provisional codes into nodes.
pub(crate) struct Numbering {
    ranks: Ranks,
    of_text: Vec<u32>,
}

impl Numbering {
    #[inline]
    pub(crate) fn node(&self, code: u32) -> u32 {
        match &self.ranks {
            _ if code >= TEXT => self.of_text[(code - TEXT) as usize],
            Ranks::Dense(blocks) => {
                let (bits, before) = blocks[code as usize / 64];
                before + (bits & ((1 << (code % 64)) - 1)).count_ones()
            }
            Ranks::Sparse(ranks) => ranks[&code],
        }
    }
}
