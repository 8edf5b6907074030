//! An outbreak's kinds of coins. Each is a hash of its seed, so that it takes no memory and every
//! plan meets the same luck.

use graphgen::seed;

#[derive(Clone, Copy)]
pub(crate) enum Coins {
    /// Who takes a vaccine, and how long it lasts.
    Offers,
    Introductions,
    Spells,
    /// Each case's periods and tries.
    Cases,
    /// Which tries a vaccine would stop.
    Stops,
    /// The outbreak's pace, and where in a cycle it starts.
    Season,
    /// Which picks of a fractional plan are in force.
    Shares,
    /// Which picks a random plan holds.
    Lottery,
    /// How the two-path bound varies the lengths of vertices.
    PathLengths,
    /// Each known case's tries before the start.
    Past,
    /// Who took a dose before the start, in a surrogate model that is unsure of that.
    EarlierDoses,
}

impl Coins {
    /// Their seed in the outbreak `seed`. The keys count down, since prior immunity takes the low ones.
    #[inline]
    pub(crate) fn of(self, seed: u64) -> u64 {
        seed::derive(seed, u64::MAX - self as u64)
    }
}
