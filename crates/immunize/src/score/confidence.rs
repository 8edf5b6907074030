//! Confidence bounds on a mean that hold at any sample size, by testing by betting (Waudby-Smith
//! and Ramdas, 2024). `docs/explanation/certificate.md` derives them. They need only a few sums, so
//! their cost does not depend on the number of samples.
//!
//! The bounds use no normal approximation, which would fail exactly where outbreaks are rare and
//! large.

use std::ops::RangeInclusive;

/// The allowed probability of error for a bound on a saving.
pub(crate) const SAVED_FAILURE: f64 = 0.02;
/// Each bound tries this many fixed stakes, and splits its probability of error among them by a
/// union bound.
const BETS: i32 = 12;
/// If a pilot sample has chosen one more stake, that stake gets this share of the probability of
/// error.
const FOR_THE_CHOSEN_BET: f64 = 0.85;
/// A pilot sample chooses among this many times as many stakes as there are fixed stakes.
const FINER: i32 = 4;
/// No bet may lose more than this share of its wealth on one sample.
pub(crate) const LARGEST_LOSS: f64 = 0.98;

/// Sums over independent samples of a quantity that is at most `range`. For a lower bound, the
/// quantity must also be at least 0.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Moments {
    pub count: f64,
    pub sum: f64,
    pub squares: f64,
    pub range: f64,
    /// An upper bound on the largest sample that was drawn.
    pub largest: f64,
}

/// Which bound on a mean is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// The forecast from a pilot sample, and the later samples that the pilot was used to plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Piloted {
    /// What the pilot [forecast](Moments::forecast) for the later samples.
    pub forecast: Moments,
    pub later: Moments,
}

/// Returns a bound on the mean of `all` the samples that is wrong with probability at most
/// `failure`. Whether there is a pilot must not depend on any sample's value.
pub(crate) fn bound(all: Moments, piloted: Option<Piloted>, side: Side, failure: f64) -> f64 {
    let for_chosen = if piloted.is_some() { FOR_THE_CHOSEN_BET * failure } else { 0.0 };
    let for_each = (failure - for_chosen) / f64::from(BETS);
    let fixed = (0..BETS).map(|bet| all.bound_by(side, bet.into(), for_each));
    let chosen = piloted.map(|Piloted { forecast, later }| {
        later.bound_by(side, forecast.best_bet(side, for_chosen), for_chosen)
    });
    fixed.chain(chosen).reduce(if side == Side::Upper { f64::min } else { f64::max }).unwrap_or(0.0)
}

/// Returns the smallest c such that ln(1 + y) ≥ y − cy² for all y ≥ −`loss`.
fn curvature(loss: f64) -> f64 {
    if loss < 1e-4 { 0.5001 } else { (-(-loss).ln_1p() - loss) / (loss * loss) }
}

/// Finds by bisection the point between `rejected` and `kept` up to which `rejects` holds.
pub(crate) fn boundary(mut rejected: f64, mut kept: f64, rejects: impl Fn(f64) -> bool) -> f64 {
    if !rejects(rejected) {
        return rejected;
    }
    for _ in 0..48 {
        let middle = rejected.midpoint(kept);
        if rejects(middle) { rejected = middle } else { kept = middle }
    }
    rejected
}

impl Moments {
    /// Returns the worst case for unknown samples that add up to `sum`, where each is at most its
    /// entry of `caps`. The caps must be in descending order. Filling the largest caps first gives
    /// every bet its lowest wealth. A bound from the result therefore holds for any such samples,
    /// even if `sum` errs in the direction of the bound.
    pub(crate) fn at_worst(sum: f64, caps: &[f64], range: f64) -> Self {
        let filled =
            caps.iter().scan(sum, |left, cap| Some(cap.min(*left)).inspect(|draw| *left -= draw));
        let (squares, largest) =
            (filled.map(|draw| draw * draw).sum(), caps.first().map_or(0.0, |cap| cap.min(sum)));
        Self { count: caps.len() as f64, sum, squares, range, largest }
    }

    pub(crate) fn mean(&self) -> f64 {
        self.sum / self.count
    }

    /// Returns the sums that `count` samples like these would have.
    pub(crate) fn forecast(self, count: f64) -> Self {
        let factor = count / self.count;
        Self { count, sum: factor * self.sum, squares: factor * self.squares, ..self }
    }

    /// Returns a lower bound on Σ ln(1 + `stake` × (sample − `centre`)), which is the logarithm of
    /// a gambler's wealth. It is −∞ if some possible sample would lose more than [`LARGEST_LOSS`].
    /// A negative stake is a bet on small samples.
    pub(crate) fn log_wealth(&self, stake: f64, centre: f64) -> f64 {
        let loss = |largest: f64| stake * (centre - if stake > 0.0 { 0.0 } else { largest });
        if loss(self.range) > LARGEST_LOSS {
            return f64::NEG_INFINITY;
        }
        let spread =
            (self.squares - 2.0 * centre * self.sum + self.count * centre * centre).max(0.0);
        stake * (self.sum - self.count * centre)
            - curvature(loss(self.largest)) * stake * stake * spread
    }

    /// Returns the distance between the mean and the bound from the best single stake.
    fn margin(&self, side: Side) -> f64 {
        (self.bound_by(side, self.best_bet(side, SAVED_FAILURE), SAVED_FAILURE) - self.mean()).abs()
    }

    fn best_bet(&self, side: Side, failure: f64) -> f64 {
        let sign = if side == Side::Upper { 1.0 } else { -1.0 };
        let bets = (0..FINER * BETS).map(|bet| f64::from(bet) / f64::from(FINER));
        let bounds = bets.map(|bet| (bet, sign * self.bound_by(side, bet, failure)));
        bounds.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0
    }

    /// Returns the bound from one `bet`, which runs from 0 to [`BETS`] and sets the stake on a
    /// logarithmic scale. The true wealth is monotone in the mean that is bet against, so ruling
    /// out one mean also rules out all means that are further away.
    fn bound_by(&self, side: Side, bet: f64, failure: f64) -> f64 {
        if self.range == 0.0 {
            return 0.0;
        }
        let (far, stake) = match side {
            Side::Lower => (0.0, 3f64.powf(bet - 5.0) / self.range),
            Side::Upper => (self.range, -LARGEST_LOSS * 0.6f64.powf(bet) / self.range),
        };
        let penalty = -failure.ln();
        boundary(far, self.mean(), |mean| self.log_wealth(stake, mean) >= penalty)
    }
}

/// Estimates how much of the certified ratio the margins of error would take away, with `count`
/// samples. `draws` has samples of a plan's saving and of its remaining burden, each with the side
/// on which it is bounded.
pub(crate) fn cost_of_margins(draws: [(Moments, Side); 2], count: f64) -> f64 {
    let [of_saved, of_left] = draws.map(|(own, side)| own.forecast(count).margin(side));
    // The certified ratio is the better of two bounds, one from what the plans save and one from
    // what they leave.
    let margin = of_saved.min(of_left);
    if margin > 0.0 { margin / (draws[0].0.mean() + margin) } else { 0.0 }
}

/// Returns the smallest of `counts` whose `cost` to the certified ratio is within `slack` of the
/// cost at the largest count.
pub(crate) fn nearly_as_tight(
    counts: RangeInclusive<usize>,
    slack: f64,
    cost: impl Fn(f64) -> f64,
) -> usize {
    let (mut count, most) = counts.into_inner();
    let allowed = cost(most as f64) + slack;
    while count < most && cost(count as f64) > allowed {
        count += count.div_ceil(6);
    }
    count.min(most)
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use graphgen::seed;

    use super::*;

    /// Returns the sums of samples that are 90 with this `chance`, and otherwise 0.
    fn moments(chance: f64, trial: u64, draws: Range<u64>) -> Moments {
        let count = (draws.end - draws.start) as f64;
        let hits = draws.filter(|&draw| seed::uniform(trial, draw) < chance).count() as f64;
        Moments { count, sum: 90.0 * hits, squares: 8100.0 * hits, range: 100.0, largest: 90.0 }
    }

    fn bounded(chance: f64, trial: u64, [pilot, count]: [u64; 2], side: Side) -> f64 {
        let [first, later, all] =
            [0..pilot, pilot..count, 0..count].map(|own| moments(chance, trial, own));
        let piloted = (pilot > 0).then(|| Piloted { forecast: first.forecast(later.count), later });
        bound(all, piloted, side, 0.025)
    }

    #[test]
    fn bounds_hold_for_common_and_for_rare_events_with_a_pilot_and_without() {
        for (chance, pilot) in
            [0.99, 0.5, 0.02, 0.001].into_iter().flat_map(|own| [(own, 0), (own, 40)])
        {
            for side in [Side::Lower, Side::Upper] {
                let is_wrong = |&trial: &u64| {
                    (bounded(chance, trial, [pilot, 400], side) > 90.0 * chance)
                        != (side == Side::Upper)
                };
                let misses = (0..1000).filter(is_wrong).count();
                assert!(
                    misses <= 25,
                    "{misses} misses of {side:?} at {chance}, with a pilot of {pilot}"
                );
            }
        }
    }

    #[test]
    fn a_pilot_narrows_the_bounds() {
        for side in [Side::Lower, Side::Upper] {
            let margin = |pilot| {
                let of_trial = |trial| (bounded(0.3, trial, [pilot, 8000], side) - 27.0).abs();
                (0..50).map(of_trial).sum::<f64>()
            };
            assert!(margin(200) < 0.9 * margin(0), "{side:?}");
        }
    }
}
