//! A bit set of node, link or option numbers.

/// A set of small numbers, compact enough to stay in cache.
#[derive(Debug, Clone)]
pub(crate) struct BitSet(Vec<u64>);

impl BitSet {
    /// Returns the set of `members`, with room for numbers up to and including `largest`.
    pub(crate) fn new(largest: usize, members: impl IntoIterator<Item = u32>) -> Self {
        let mut set = Self(vec![0; largest / 64 + 1]);
        members.into_iter().for_each(|member| set.insert(member));
        set
    }

    #[inline]
    pub(crate) fn insert(&mut self, member: u32) {
        self.add(member);
    }

    #[inline]
    pub(crate) fn remove(&mut self, member: u32) {
        self.0[member as usize / 64] &= !(1 << (member % 64));
    }

    /// Inserts `member`, and returns whether it was new.
    #[inline]
    pub(crate) fn add(&mut self, member: u32) -> bool {
        let (word, bit) = (&mut self.0[member as usize / 64], 1 << (member % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    /// Visits the members in ascending order, and empties the set.
    #[inline]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(u32)) {
        for (word, first) in self.0.iter_mut().zip((0..).step_by(64)) {
            let mut rest = std::mem::take(word);
            while rest != 0 {
                visit(first + rest.trailing_zeros());
                rest &= rest - 1;
            }
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub(crate) fn contains(&self, number: u32) -> bool {
        self.0.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }
}
