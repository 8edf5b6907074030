//! String interning: turns ids into node numbers while a file is read. An id that is a plain number
//! needs no hash look-up.

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use rayon::prelude::*;

use crate::labels::{Labels, TEXT, plain_number};

const PAIRS_A_TASK: usize = 1 << 17;

/// Gives each id a provisional code while a file is read.
#[derive(Default)]
pub(crate) struct Interner {
    /// The codes of ids of up to 15 bytes. Each key holds the id and its length inline, so a
    /// comparison causes no second cache miss.
    short: HashMap<[u8; 16], u32, RandomState>,
    long: HashMap<Box<str>, u32, RandomState>,
}

impl Interner {
    #[inline]
    pub(crate) fn code(&mut self, id: &str) -> u32 {
        plain_number(id).unwrap_or_else(|| {
            let (next, mut key) = (TEXT + (self.short.len() + self.long.len()) as u32, [0; 16]);
            if id.len() >= key.len() {
                return self
                    .long
                    .get(id)
                    .copied()
                    .unwrap_or_else(|| *self.long.entry(id.into()).or_insert(next));
            }
            key[..id.len()].copy_from_slice(id.as_bytes());
            key[15] = id.len() as u8;
            *self.short.entry(key).or_insert(next)
        })
    }

    fn entries(&self) -> impl Iterator<Item = (&str, u32)> {
        let short = self.short.iter().map(|(key, &code)| {
            (str::from_utf8(&key[..key[15].into()]).expect("a key is a whole id"), code)
        });
        short.chain(self.long.iter().map(|(text, &code)| (&**text, code)))
    }

    /// Returns the id with this `code`. This is a linear search, meant only for messages.
    pub(crate) fn text(&self, code: u32) -> String {
        let found = (code >= TEXT).then(|| self.entries().find(|entry| entry.1 == code)).flatten();
        found.map_or_else(|| code.to_string(), |entry| entry.0.into())
    }

    /// Returns the ids that are not numbers, in the order of their codes.
    pub(crate) fn texts(&self) -> Vec<&str> {
        let mut texts = vec![""; self.short.len() + self.long.len()];
        self.entries().for_each(|(text, code)| texts[(code - TEXT) as usize] = text);
        texts
    }

    /// Returns the final labels, and the map from codes to nodes. `codes` must include every code
    /// that was given out.
    pub(crate) fn finish(self, codes: impl Iterator<Item = u32> + Clone) -> (Labels, Numbering) {
        let mut texts: Vec<(&str, u32)> = self.entries().collect();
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
        let texts = texts.into_iter().map(|(text, _)| text.into()).collect();
        (Labels::new(numbers, texts), Numbering { ranks, of_text })
    }
}

enum Ranks {
    /// A bit set with ranks. Each entry covers 64 numbers, and holds which of them occur and how
    /// many smaller numbers occur. It is small enough to stay in cache.
    Dense(Vec<(u64, u32)>),
    Sparse(HashMap<u32, u32, RandomState>),
}

/// The map from provisional codes to node numbers.
pub(crate) struct Numbering {
    ranks: Ranks,
    of_text: Vec<u32>,
}

impl Numbering {
    pub(crate) fn renumber(&self, pairs: &mut [(u32, u32)]) {
        let renumber = |pairs: &mut [(u32, u32)]| {
            pairs.iter_mut().for_each(|pair| *pair = (self.node(pair.0), self.node(pair.1)));
        };
        match pairs.len() {
            ..=PAIRS_A_TASK => renumber(pairs),
            _ => pairs.par_chunks_mut(PAIRS_A_TASK).for_each(renumber),
        }
    }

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
