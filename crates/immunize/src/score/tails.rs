//! Detects when a few rare outbreaks dominate an estimate, from the skewness and kurtosis of its
//! samples.
//!
//! An interval of 1.96 standard errors assumes that a mean is roughly normal. That fails when most
//! of the variance comes from a handful of samples. Let d be a sample's distance from the mean. If
//! c equal rare events lie among many samples, both (Σd²)³ / (Σd³)² and (Σd²)² / Σd⁴ are about c.

/// By Cochran's rule, a normal interval needs a sample size of 25 times the squared skewness, which
/// corresponds to 25 rare events.
const ENOUGH: f64 = 25.0;
/// Rare events on both sides of the mean cancel in the skewness, so the kurtosis must also indicate
/// at least this many events.
const ENOUGH_ON_BOTH_SIDES: f64 = 12.0;
/// Below this kurtosis, no outbreak counts as rare, however few were sampled. A normal distribution
/// has a kurtosis of 3.
const HEAVY: f64 = 8.0;

/// The sums of the powers 0 to 4 of some samples' distances from an origin.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tail {
    /// The first sample. Measuring from it keeps the sums small enough to subtract accurately.
    origin: f64,
    sums: [f64; 5],
}

impl Tail {
    /// Adds a sample. `value` must be at most about 1, so that its fourth power is finite.
    #[inline]
    pub(super) fn add(&mut self, value: f64) {
        if self.sums[0] == 0.0 {
            self.origin = value;
        }
        let distance = value - self.origin;
        let square = distance * distance;
        let powers = [1.0, distance, square, square * distance, square * square];
        self.sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
    }

    /// Returns the sums about another origin, by the binomial theorem.
    fn about(&self, origin: f64) -> [f64; 5] {
        let (mut sums, shift) = (self.sums, self.origin - origin);
        for lowest in 1..sums.len() {
            for power in (lowest..sums.len()).rev() {
                sums[power] += shift * sums[power - 1];
            }
        }
        sums
    }

    pub(super) fn merge(&mut self, part: Self) {
        if self.sums[0] == 0.0 {
            self.origin = part.origin;
        }
        let more = part.about(self.origin);
        self.sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
    }

    /// Estimates how many samples dominate the variance, if they are too few for a normal interval.
    pub(super) fn rare_events(&self) -> Option<usize> {
        let [count, _, squares, cubes, fourths] =
            self.about(self.origin + self.sums[1] / self.sums[0]);
        let events = squares * squares / fourths;
        let are_few = squares * (squares / cubes).powi(2) < ENOUGH || events < ENOUGH_ON_BOTH_SIDES;
        (are_few && HEAVY * events < count).then(|| (events.round() as usize).max(1))
    }
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    use super::*;

    fn tail(values: impl Iterator<Item = f64>) -> Tail {
        let mut whole = Tail::default();
        for chunk in Vec::from_iter(values).chunks(37) {
            let mut part = Tail::default();
            chunk.iter().for_each(|&value| part.add(value));
            whole.merge(part);
        }
        whole
    }

    #[test]
    fn rare_events_are_counted_beside_common_noise_and_far_from_zero() {
        for (every, expected) in [(2000, Some(5)), (500, Some(20)), (50, None), (2, None)] {
            let value = |at: u64| {
                0.9 + 1e-9 * seed::uniform(1, at)
                    + if at.is_multiple_of(every) { 1e-5 } else { 0.0 }
            };
            assert_eq!(tail((0..10_000).map(value)).rare_events(), expected, "1 in {every}");
        }
    }

    #[test]
    fn few_or_equal_samples_are_not_rare_events() {
        assert_eq!(tail((0..20).map(|at| seed::uniform(2, at))).rare_events(), None);
        assert_eq!(tail(std::iter::repeat_n(0.3, 500)).rare_events(), None);
        assert_eq!(Tail::default().rare_events(), None);
    }
}
