//! Picks the best of a few plans, and spends samples only on those still in doubt.

use std::ops::Range;

use super::state::Search;
use super::tuning::{BEHIND, ROUGH};

/// A plan in the race.
pub(super) struct Entrant {
    pub plan: Vec<u32>,
    /// Whether it rests on ground as firm as the race's samples: on the network's structure, on as
    /// many samples, or on samples that hold every source.
    pub is_trusted: bool,
}

impl Search<'_> {
    /// The best of `entrants` on the engine's samples, which must have chosen none of them.
    pub(super) fn race(&self, mut entrants: Vec<Entrant>) -> Entrant {
        let is_trusted: Vec<bool> = entrants.iter().map(|entrant| entrant.is_trusted).collect();
        let savings = |running: &[usize], range| {
            self.engine
                .savings(&Vec::from_iter(running.iter().map(|&at| &entrants[at].plan[..])), range)
        };
        let winner = winner(&is_trusted, self.engine.len(), savings);
        entrants.swap_remove(winner)
    }
}

/// How many standard errors `other` is behind `leader`, on the same samples.
fn lag(leader: &[f64], other: &[f64]) -> f64 {
    let (count, gaps) = (leader.len() as f64, || leader.iter().zip(other).map(|(a, b)| a - b));
    let sum: f64 = gaps().sum();
    let spread = gaps().map(|gap| gap * gap).sum::<f64>() - sum * sum / count;
    if sum <= 0.0 { 0.0 } else { sum / spread.max(0.0).sqrt() }
}

/// `savings(running, range)` gives each one's savings in some of the `samples`.
fn winner(
    is_trusted: &[bool],
    samples: usize,
    mut savings: impl FnMut(&[usize], Range<usize>) -> Vec<Vec<f64>>,
) -> usize {
    let (mut running, mut saved) =
        (Vec::from_iter(0..is_trusted.len()), vec![Vec::new(); is_trusted.len()]);
    let mut lap = 0..(samples as f64 * ROUGH).ceil() as usize;
    loop {
        running
            .iter()
            .zip(savings(&running, lap.clone()))
            .for_each(|(&at, more)| saved[at].extend(more));
        let ahead =
            |a: &usize, b: &usize| saved[*b].iter().sum::<f64>().total_cmp(&saved[*a].iter().sum());
        let leader = running.iter().copied().min_by(ahead).unwrap_or(0);
        let lags = |at: usize| lag(&saved[leader], &saved[at]);
        running.retain(|&at| at == leader || (saved[at] != saved[leader] && lags(at) < BEHIND));
        if running.len() == 1 || lap.end == samples {
            let trusted =
                running.into_iter().filter(|&at| is_trusted[at] && lags(at) < BEHIND / 2.0);
            return trusted.min_by(ahead).unwrap_or(leader);
        }
        lap = lap.end..samples.min(2 * lap.end);
    }
}

#[cfg(test)]
mod tests {
    use graphgen::seed;

    #[test]
    fn samples_go_to_the_plans_in_doubt() {
        let (means, mut spent) = ([5.0, 5.3, 1.0], [0; 3]);
        let winner = super::winner(&[false; 3], 400, |running, range| {
            let draw = |&at: &usize| {
                spent[at] += range.len();
                range
                    .clone()
                    .map(|index| means[at] + 4.0 * seed::uniform(at as u64, index as u64))
                    .collect()
            };
            running.iter().map(draw).collect()
        });
        assert!(winner == 1 && spent[2] == 100 && spent[0] > 100, "{winner} {spent:?}");
    }
}
