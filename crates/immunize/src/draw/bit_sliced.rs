//! Draws Bernoulli variables for many outbreaks at once, 256 to a vector, by bit slicing. Each
//! variable has its exact probability, and is independent of all the others.
//!
//! A coin succeeds if a uniform number is below its probability. Comparing the two numbers one
//! binary digit at a time takes one random bit per digit, so a few random vectors settle the
//! leading digits in every lane. The small remainder of the probability is added by the events of a
//! sparse Poisson process.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::u64x4;
use graphgen::{Probabilities, seed};
use rand::RngExt;
use rand_distr::{Distribution, Exp1};

use super::hazard::hazard;
use crate::support::bits::Bits;

/// The number of binary digits that are compared. One more digit would cost about as much as the
/// Poisson events that it saves.
const DIGITS: u32 = 9;
/// Each stretch of this many words has its own seed, and stays in the cache while its Poisson
/// events are applied.
pub(crate) const STRETCH: usize = 2048;

/// Four of Doty-Humphrey's SFC64 generators, which need no multiplication.
struct Generators<S: Simd>([u64x4<S>; 4]);

impl<S: Simd> Generators<S> {
    #[inline(always)]
    fn new(simd: S, seed: u64) -> Self {
        let part = |part: u64| from_fn(|word| seed::derive(seed, 4 * part + word as u64));
        let [a, b, c, counter]: [Bits<4>; 4] = [0, 1, 2, 3].map(part);
        Self([a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), counter.simd_into(simd)])
    }

    #[inline(always)]
    fn next(&mut self) -> u64x4<S> {
        let [a, b, c, counter] = self.0;
        let output = a + counter + b;
        self.0 = [b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + output, counter + 1];
        output
    }

    /// Sets each bit with the probability that its word's `digits` represent. If the word is marked
    /// as inverted, clears each bit with that probability.
    #[inline(always)]
    fn toss(&mut self, digits: u64x4<S>) -> Bits<4> {
        let none = u64x4::splat(digits.simd, 0);
        let mut coins = none;
        for place in 0..DIGITS {
            let (random, digit) = (self.next(), none - ((digits >> place) & 1));
            coins = (coins & random) | (digit & (coins | random));
        }
        (coins ^ (none - (digits >> DIGITS))).into()
    }
}

/// Returns the leading binary digits of the rarer outcome's probability. One further bit is set if
/// the rarer outcome is a dead arc.
fn digits(p: f64) -> u16 {
    (p.min(1.0 - p) * f64::from(1 << DIGITS)) as u16 | u16::from(p > 0.5) << DIGITS
}

/// Returns the probability with which a Poisson event must give the rarer outcome, where the
/// leading digits did not.
fn remainder(p: f64) -> f64 {
    let (rarer, scale) = (p.min(1.0 - p), f64::from(1 << DIGITS));
    let spelt = f64::from((rarer * scale) as u16) / scale;
    (rarer - spelt) / (1.0 - spelt)
}

/// The arcs' probabilities, prepared for bit-sliced sampling.
pub(crate) struct BitSliced<'a> {
    chances: &'a Probabilities,
    /// Each arc's leading digits. The list is empty if all arcs have one probability.
    digits: Vec<u16>,
    arcs: usize,
    largest_remainder: f64,
}

impl<'a> BitSliced<'a> {
    pub(crate) fn new(chances: &'a Probabilities, arcs: usize) -> Self {
        let own = (0..arcs).filter(|_| chances.as_uniform().is_none()).map(|arc| chances.get(arc));
        let largest_remainder =
            own.clone().chain(chances.as_uniform()).map(remainder).fold(0.0, f64::max);
        // The list is padded, because the last vector may extend beyond the arcs.
        let digits = own.map(digits).chain([0; 4]).collect();
        Self { chances, digits, arcs, largest_remainder }
    }

    /// Rounds `p` down to a probability that the leading digits give exactly. The result may be 0.
    pub(crate) fn quickest_up_to(p: f64) -> f64 {
        let scale = f64::from(1 << DIGITS);
        (p.max(0.0) * scale).floor() / scale
    }

    /// Fills each arc's row of `coins`. The total number of words must be a multiple of 4.
    #[inline(always)]
    pub(crate) fn toss<const W: usize>(&self, simd: impl Simd, seed: u64, coins: &mut [Bits<W>]) {
        for (number, words) in coins.as_flattened_mut().chunks_mut(STRETCH).enumerate() {
            let (seed, first) = (seed::derive(seed, number as u64), number * STRETCH);
            let (mut generators, vectors) =
                (Generators::new(simd, seed), words.as_chunks_mut::<4>().0);
            if let Some(p) = self.chances.as_uniform() {
                let digits = u64x4::splat(simd, digits(p).into());
                for vector in vectors {
                    *vector = generators.toss(digits);
                }
            } else {
                for (vector, own) in
                    vectors.iter_mut().zip(self.digits[first / W..].chunks_exact(4 / W))
                {
                    *vector = generators.toss(u64x4::from_fn(simd, |word| own[word / W].into()));
                }
            }
            let used = words.len().min(self.arcs * W - first);
            self.add_remainder(!seed, &mut words[..used], |word| (first + word) / W);
        }
    }

    fn add_remainder(&self, seed: u64, words: &mut [u64], arc_of: impl Fn(usize) -> usize) {
        let (mut rng, mean_gap) = (seed::rng(seed), hazard(self.largest_remainder).abs().recip());
        let mut bit = 0usize;
        loop {
            let wait: f64 = Exp1.sample(&mut rng);
            bit += (wait * mean_gap).min(1e9) as i64 as usize;
            let Some(word) = words.get_mut(bit / 64) else { return };
            let p = self.chances.get(arc_of(bit / 64));
            let is_struck = self.chances.as_uniform().is_some()
                || rng.random::<f64>() * self.largest_remainder < remainder(p);
            let struck = u64::from(is_struck) << (bit % 64);
            *word = if p > 0.5 { *word & !struck } else { *word | struck };
            bit += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use graphgen::Graph;

    use super::*;

    const CHANCES: [f64; 10] = [0.0, 1e-4, 0.0019, 0.034, 0.25, 0.5, 0.5019, 0.77, 0.9995, 1.0];

    #[track_caller]
    fn assert_share(words: impl Iterator<Item = u64>, p: f64) {
        let (ones, all) = words.fold((0.0, 0.0), |(ones, all), word| {
            (ones + f64::from(word.count_ones()), all + 64.0)
        });
        assert!(
            (ones - p * all).abs() <= 4.5 * (all * p * (1.0 - p)).sqrt(),
            "{ones} of {all}: {p}"
        );
    }

    fn check<const W: usize>() {
        const EACH: usize = 20_000;
        let star = Vec::from_iter((1..=(EACH * CHANCES.len()) as u32).map(|leaf| (0, leaf)));
        let graph = Graph::from_edges(star.len() + 1, &star, true).unwrap();
        let mixed = Probabilities::per_arc(&graph, CHANCES.repeat(EACH)).unwrap();
        let toss = |chances: &Probabilities, arcs: usize| {
            let mut coins = vec![[0; W]; arcs];
            dispatch!(Level::new(), simd => BitSliced::new(chances, arcs).toss(simd, 7, &mut coins));
            coins
        };
        let all = toss(&mixed, star.len());
        for (at, p) in CHANCES.into_iter().enumerate() {
            let own = Vec::from_iter(all[at..].iter().step_by(CHANCES.len()).copied());
            for coins in [own, toss(&Probabilities::uniform(p).unwrap(), EACH)] {
                let words = coins.as_flattened();
                assert_share(words.iter().copied(), p);
                // Different words, and different lanes, must be uncorrelated.
                for lag in [1, 4, STRETCH] {
                    let pairs =
                        words.chunks_exact(2 * lag).flat_map(|both| both.iter().zip(&both[lag..]));
                    assert_share(pairs.map(|(a, b)| a & b), p * p);
                }
                let halves =
                    |pair: &[u64]| pair[0] & pair[0] >> 32 | (pair[1] & pair[1] >> 32) << 32;
                assert_share(words.chunks(2).map(halves), p * p);
            }
        }
    }

    #[test]
    fn coins_have_their_chances_and_are_independent() {
        check::<1>();
        check::<4>();
    }
}
