//! Confidence bounds on a mean that hold at any sample size. `docs/certificate.md` derives them.
//!
//! They make no normal approximation, which would fail just where outbreaks are rare and large.

/// Each of the certificate's two bounds may fail this often, so both hold 95% of the time.
const FAILURE: f64 = 0.025;
/// Each bound is the best of this many bets, and pays for that by a union bound.
const BETS: i32 = 16;

/// Sums over independent draws of a quantity between 0 and `range`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Moments {
    pub count: f64,
    pub sum: f64,
    pub squares: f64,
    pub range: f64,
}

fn penalty() -> f64 {
    (f64::from(BETS) / FAILURE).ln()
}

impl Moments {
    pub(crate) fn mean_at_least(&self) -> f64 {
        if self.range == 0.0 {
            return 0.0;
        }
        let bound = |bet: i32| {
            let stake = 3f64.powi(bet - 7) / self.range;
            (self.sum - stake * self.squares / 2.0 - penalty() / stake) / self.count
        };
        (0..BETS).map(bound).fold(0.0, f64::max)
    }

    /// Still holds when `sum` and `squares` are only upper bounds on the true sums.
    pub(crate) fn mean_at_most(&self) -> f64 {
        if self.range == 0.0 {
            return 0.0;
        }
        let bound = |bet: i32| {
            let share = 0.8 * 0.6f64.powi(bet);
            let curvature = -(-share).ln_1p() - share;
            let slack = curvature * self.squares / self.range + penalty() * self.range;
            (self.sum + slack / share) / self.count
        };
        (0..BETS).map(bound).fold(self.range, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    use super::*;

    #[test]
    fn bounds_hold_for_common_and_for_rare_events() {
        for chance in [0.5, 0.02, 0.001] {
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
                too_high += usize::from(moments.mean_at_least() > 90.0 * chance);
                too_low += usize::from(moments.mean_at_most() < 90.0 * chance);
            }
            assert!(too_high <= 25 && too_low <= 25, "{too_high} and {too_low} misses at {chance}");
        }
    }
}
