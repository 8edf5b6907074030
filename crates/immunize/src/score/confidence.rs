//! Confidence bounds on a mean that hold at any sample size. `docs/certificate.md` derives them.
//!
//! They make no normal approximation, which would fail just where outbreaks are rare and large.

/// How often each of the two bounds on savings may fail, and each of the two on what is left.
/// All four then hold 95% of the time.
pub(crate) const SAVED_FAILURE: f64 = 0.02;
pub(crate) const LEFT_FAILURE: f64 = 0.005;
/// Each bound is the best of this many bets, and pays for that by a union bound.
const BETS: i32 = 12;
/// Up to this share of the range, twice the [`curvature`] is less than the share.
const LARGEST_SHARE: f64 = 0.58;

/// Sums over independent draws of a quantity between 0 and `range`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Moments {
    pub count: f64,
    pub sum: f64,
    pub squares: f64,
    pub range: f64,
}

fn penalty(failure: f64) -> f64 {
    (f64::from(BETS) / failure).ln()
}

/// The least ψ with exp(θy − ψy²) ≤ 1 + θy for all y ≥ −1, where θ is `share`.
fn curvature(share: f64) -> f64 {
    -(-share).ln_1p() - share
}

/// The point between `rejected` and `kept` up to which `rejects` holds.
fn boundary(mut rejected: f64, mut kept: f64, rejects: impl Fn(f64) -> bool) -> f64 {
    if !rejects(rejected) {
        return rejected;
    }
    for _ in 0..100 {
        let middle = rejected.midpoint(kept);
        if rejects(middle) { rejected = middle } else { kept = middle }
    }
    rejected
}

impl Moments {
    /// Of unknown draws that add up to `sum`, each at most its entry of `caps`, which descend.
    /// Filling the largest first gives the most squares.
    pub(crate) fn at_worst(sum: f64, caps: &[f64], range: f64) -> Self {
        let filled =
            caps.iter().scan(sum, |left, cap| Some(cap.min(*left)).inspect(|draw| *left -= draw));
        Self { count: caps.len() as f64, sum, squares: filled.map(|draw| draw * draw).sum(), range }
    }

    /// The sum of the squared distances from `mean`.
    fn spread(&self, mean: f64) -> f64 {
        (self.squares - 2.0 * mean * self.sum + self.count * mean * mean).max(0.0)
    }

    fn stakes(&self) -> impl Iterator<Item = f64> {
        (0..BETS).map(|bet| 3f64.powi(bet - 5) / self.range)
    }

    pub(crate) fn mean_at_least(&self, failure: f64) -> f64 {
        let bound = |stake: f64| {
            // The winnings are concave in the mean, so both ends settle all between.
            let rejects_up_to = |mean: f64| {
                let scale = if stake * mean < 1e-4 {
                    0.5001
                } else {
                    curvature(stake * mean) / (stake * mean).powi(2)
                };
                let winnings = |mean: f64| {
                    stake * (self.sum - self.count * mean)
                        - scale * stake * stake * self.spread(mean)
                };
                winnings(0.0) >= penalty(failure) && winnings(mean) >= penalty(failure)
            };
            boundary(0.0, self.sum / self.count, rejects_up_to)
        };
        self.stakes().filter(|_| self.range > 0.0).map(bound).fold(0.0, f64::max)
    }

    /// Still holds when the true sum is larger, and the squares [at worst](Self::at_worst).
    pub(crate) fn mean_at_least_from_below(&self, failure: f64) -> f64 {
        let bound = |bet: i32| {
            // No stake is so high that a larger draw would win less.
            let stake = 0.6f64.powi(bet) / self.range;
            (self.sum - stake * self.squares / 2.0 - penalty(failure) / stake) / self.count
        };
        (0..BETS).filter(|_| self.range > 0.0).map(bound).fold(0.0, f64::max)
    }

    /// Still holds when the true sum is smaller, and the squares [at worst](Self::at_worst).
    pub(crate) fn mean_at_most(&self, failure: f64) -> f64 {
        let bound = |bet: i32| {
            let share = LARGEST_SHARE * 0.6f64.powi(bet);
            let rejects = |mean: f64| {
                share * (self.count * mean - self.sum) / self.range
                    - curvature(share) * self.spread(mean) / self.range.powi(2)
                    >= penalty(failure)
            };
            boundary(self.range, self.sum / self.count, rejects)
        };
        (0..BETS).filter(|_| self.range > 0.0).map(bound).fold(self.range, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    use super::*;

    #[test]
    fn bounds_hold_for_common_and_for_rare_events() {
        for chance in [0.99, 0.5, 0.02, 0.001] {
            let (mut too_high, mut too_low) = (0, 0);
            for trial in 0..1000 {
                let hits =
                    (0..400).filter(|&draw| seed::uniform(trial, draw) < chance).count() as f64;
                let moments = Moments {
                    count: 400.0,
                    sum: 90.0 * hits,
                    squares: 8100.0 * hits,
                    range: 100.0,
                };
                too_high += usize::from(
                    moments.mean_at_least(0.025).max(moments.mean_at_least_from_below(0.025))
                        > 90.0 * chance,
                );
                too_low += usize::from(moments.mean_at_most(0.025) < 90.0 * chance);
            }
            assert!(too_high <= 25 && too_low <= 25, "{too_high} and {too_low} misses at {chance}");
        }
    }
}
