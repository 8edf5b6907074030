//! Derives independent random streams from one seed.
//!
//! A stream is keyed by what the work is, and never by the thread that runs it, so results do not
//! depend on the number of threads.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

/// Returns the seed of the sub-stream `key` of `seed`, by the SplitMix64 finaliser.
#[inline]
pub fn derive(seed: u64, key: u64) -> u64 {
    let mut z = seed.rotate_left(23) ^ key.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// Returns the seed of the sub-stream of `seed` that is called `name`.
pub fn named(seed: u64, name: &str) -> u64 {
    name.bytes().fold(seed, |seed, byte| derive(seed, byte.into()))
}

/// Returns a uniform number in [0, 1) that depends only on `seed` and `key`.
#[inline]
pub fn uniform(seed: u64, key: u64) -> f64 {
    (derive(seed, key) >> 11) as f64 / (1u64 << 53) as f64
}

/// Returns a random number generator whose output is the same on every platform.
#[inline]
pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}
