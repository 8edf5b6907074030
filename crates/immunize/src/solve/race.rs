//! Picks the best of a few plans, and spends fresh samples only on those still in doubt.

use std::ops::RangeInclusive;

/// A plan this many standard errors behind the leader is out.
const BEHIND: f64 = 3.0;
/// A plan that no sample chose wins unless it is this many behind at the end. Rare extinctions
/// can decide a race, and a sampled plan has had the chance to fit the ones that it saw.
const BENEFIT_OF_THE_DOUBT: f64 = 1.5;

/// How many standard errors `other` is behind `leader`, on the same samples.
fn lag(leader: &[f64], other: &[f64]) -> f64 {
    let (count, gaps) = (leader.len() as f64, || leader.iter().zip(other).map(|(a, b)| a - b));
    let sum: f64 = gaps().sum();
    let spread = gaps().map(|gap| gap * gap).sum::<f64>() - sum * sum / count;
    if sum <= 0.0 { 0.0 } else { sum / spread.max(0.0).sqrt() }
}

/// The winner among `plans`, of which the first `sampled` were chosen on samples.
/// `draw(entrants, count)` gives each entrant's savings on `count` fresh samples.
pub(crate) fn run(
    plans: usize,
    sampled: usize,
    counts: RangeInclusive<usize>,
    mut draw: impl FnMut(&[usize], usize) -> Vec<Vec<f64>>,
) -> usize {
    let (mut entrants, mut savings): (Vec<usize>, _) =
        ((0..plans).collect(), vec![Vec::new(); plans]);
    let mut drawn = 0;
    loop {
        let count = drawn.max(*counts.start()).min(counts.end().saturating_sub(drawn)).max(1);
        entrants
            .iter()
            .zip(draw(&entrants, count))
            .for_each(|(&at, more)| savings[at].extend(more));
        drawn += count;
        let total = |at: usize| savings[at].iter().sum::<f64>();
        let leader = entrants
            .iter()
            .copied()
            .rev()
            .max_by(|&a, &b| total(a).total_cmp(&total(b)))
            .unwrap_or(0);
        let lags = |at: usize| lag(&savings[leader], &savings[at]);
        // A short race may not have met a rare event at all, so a narrow lead proves little.
        let is_narrow = |at: usize| at >= sampled && total(at) > 0.9 * total(leader);
        entrants.retain(|&at| {
            at == leader
                || (savings[at] != savings[leader]
                    && (lags(at) < BEHIND || (is_narrow(at) && 4 * drawn < *counts.end())))
        });
        if entrants.len() == 1 || drawn >= *counts.end() {
            let trusted = entrants
                .iter()
                .copied()
                .filter(|&at| at >= sampled && lags(at) < BENEFIT_OF_THE_DOUBT);
            return trusted.max_by(|&a, &b| total(a).total_cmp(&total(b))).unwrap_or(leader);
        }
    }
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    #[test]
    fn samples_go_to_the_plans_in_doubt() {
        let (means, mut spent, mut key) = ([5.0, 5.1, 1.0], [0; 3], 0);
        let winner = super::run(3, 3, 50..=100_000, |entrants, count| {
            let draw = |&at: &usize| {
                spent[at] += count;
                key += 1;
                (0..count as u64).map(|index| means[at] + 4.0 * seed::uniform(key, index)).collect()
            };
            entrants.iter().map(draw).collect()
        });
        assert!(
            winner == 1 && spent[2] == 50 && (400..100_000).contains(&spent[0]),
            "{winner} {spent:?}"
        );
    }
}
