//! Names the independent sources of randomness in an outbreak. A *coin* is one random decision.
//! Each coin is a hash of the outbreak's seed, so it takes no memory, and every plan is scored on
//! common random numbers.

use graphgen::seed;

#[derive(Clone, Copy)]
pub(crate) enum Coins {
    /// Decides who takes a vaccine, and how long it lasts.
    Offers,
    Introductions,
    Spells,
    /// Decides each case's periods and transmission attempts.
    Cases,
    /// Decides which transmission attempts a vaccine would stop.
    Stops,
    /// Decides the outbreak's transmissibility, and where in a cycle it starts.
    Season,
    /// Decides which picks of a fractional plan are drawn.
    Shares,
    /// Decides which picks a random plan holds.
    RandomPlan,
    /// Decides how the two-path bound perturbs the lengths of vertices.
    PathLengths,
    /// Decides each known case's transmission attempts before the start.
    Past,
    /// Decides who took a dose before the start, in a surrogate model that treats those doses as
    /// random.
    EarlierDoses,
}

impl Coins {
    /// Returns the seed of these coins in the outbreak `seed`. The keys count down from the top,
    /// because prior immunity uses the low keys.
    #[inline]
    pub(crate) fn of(self, seed: u64) -> u64 {
        seed::derive(seed, u64::MAX - self as u64)
    }
}
