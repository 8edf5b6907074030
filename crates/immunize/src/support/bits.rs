//! Bit vectors with one bit for each outbreak, as wide as a vector register.
//!
//! The compiler turns these loops into vector instructions. Callers select the processor's widest
//! instructions at run time. All the arithmetic is on integers, so every processor gives the same
//! results.

use std::array::from_fn;

/// A row of 64 × `W` bits. Each bit position is called a *lane*.
pub(crate) type Bits<const W: usize> = [u64; W];

#[inline(always)]
pub(crate) fn and<const W: usize>(a: Bits<W>, b: Bits<W>) -> Bits<W> {
    from_fn(|word| a[word] & b[word])
}

#[inline(always)]
pub(crate) fn or<const W: usize>(a: Bits<W>, b: Bits<W>) -> Bits<W> {
    from_fn(|word| a[word] | b[word])
}

#[inline(always)]
pub(crate) fn without<const W: usize>(a: Bits<W>, b: Bits<W>) -> Bits<W> {
    from_fn(|word| a[word] & !b[word])
}

#[inline(always)]
pub(crate) fn any<const W: usize>(bits: Bits<W>) -> bool {
    bits.into_iter().fold(0, |all, word| all | word) != 0
}

#[inline(always)]
pub(crate) fn has<const W: usize>(bits: &Bits<W>, lane: usize) -> bool {
    bits[lane / 64] >> (lane % 64) & 1 == 1
}

#[inline(always)]
pub(crate) fn flip<const W: usize>(bits: &mut Bits<W>, lane: usize) {
    bits[lane / 64] ^= 1 << (lane % 64);
}

#[inline(always)]
pub(crate) fn count<const W: usize>(bits: Bits<W>) -> u32 {
    bits.into_iter().map(u64::count_ones).sum()
}

/// Returns the lanes for which `holds` is true.
pub(crate) fn those<const W: usize>(holds: impl Fn(usize) -> bool) -> Bits<W> {
    from_fn(|word| (0..64).fold(0, |bits, bit| bits | u64::from(holds(64 * word + bit)) << bit))
}

#[inline(always)]
pub(crate) fn for_each_lane<const W: usize>(bits: Bits<W>, mut visit: impl FnMut(usize)) {
    for (word, mut left) in bits.into_iter().enumerate() {
        while left != 0 {
            visit(64 * word + left.trailing_zeros() as usize);
            left &= left - 1;
        }
    }
}

/// A list of rows that is aligned so that no row straddles a cache line.
pub(crate) struct Rows<const W: usize> {
    words: Vec<u64>,
    start: usize,
    len: usize,
}

impl<const W: usize> Rows<W> {
    /// Returns `len` rows of zeros.
    pub(crate) fn new(len: usize) -> Self {
        let words = vec![0u64; (len + 1) * W];
        Self { start: words.as_ptr().align_offset(8 * W).min(W), words, len }
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> &[Bits<W>] {
        &self.words[self.start..].as_chunks().0[..self.len]
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self) -> &mut [Bits<W>] {
        &mut self.words[self.start..].as_chunks_mut().0[..self.len]
    }
}

/// Counts, for each lane, the rows in which it is set. Each lane has a one-byte counter, which is
/// emptied into its total before it can overflow.
pub(crate) struct LaneCounts<const W: usize> {
    /// The one-byte counters, grouped by each lane's position within its byte.
    bytes: [Bits<W>; 8],
    added: u8,
    totals: [[u32; 64]; W],
}

impl<const W: usize> LaneCounts<W> {
    pub(crate) fn new() -> Self {
        Self { bytes: [[0; W]; 8], added: 0, totals: [[0; 64]; W] }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, bits: Bits<W>) {
        for (place, bytes) in self.bytes.iter_mut().enumerate() {
            *bytes = from_fn(|word| bytes[word] + (bits[word] >> place & 0x0101_0101_0101_0101));
        }
        self.added += 1;
        if self.added == u8::MAX {
            self.empty_bytes();
        }
    }

    #[inline(never)]
    fn empty_bytes(&mut self) {
        for (word, totals) in self.totals.iter_mut().enumerate() {
            for (place, bytes) in self.bytes.iter().enumerate() {
                for (at, byte) in bytes[word].to_le_bytes().into_iter().enumerate() {
                    totals[8 * at + place] += u32::from(byte);
                }
            }
        }
        (self.bytes, self.added) = ([[0; W]; 8], 0);
    }

    /// Returns each lane's count so far.
    pub(crate) fn totals(&mut self) -> &[u32] {
        self.empty_bytes();
        self.totals.as_flattened()
    }
}
