//! Draws a [`RandomPlan`] in every outbreak at once.

use fearless_simd::{Level, dispatch};
use graphgen::{Probabilities, seed};
use rand::RngExt;

use crate::Problem;
use crate::draw::bit_sliced::BitSliced;
use crate::draw::coins::Coins;
use crate::problem::random_plan::{Draw, RandomPlan};
use crate::support::bits::{Bits, LaneCounts, and, any, flip, has, those};

/// The first Bernoulli draws aim this many standard deviations below the wanted count, because a
/// row that is not chosen yet is faster to find than a chosen row.
const MARGIN: f64 = 1.5;

/// Returns each option that is drawn in any outbreak, with those outbreaks. `seeds` has each
/// outbreak's seed.
pub(super) fn winners<const W: usize>(
    problem: &Problem<'_>,
    random_plan: &RandomPlan,
    level: Level,
    seeds: &[u64],
) -> Vec<(u32, Bits<W>)> {
    let has_won = |own: &(u32, Bits<W>)| any(own.1);
    if let Some(wanted) = random_plan.winners() {
        let options = random_plan.options(problem);
        let rows = subsets(random_plan.candidates(), wanted, level, Coins::RandomPlan.of(seeds[0]));
        let in_use = those(|lane| lane < seeds.len());
        return options.zip(rows.into_iter().map(|row| and(row, in_use))).filter(has_won).collect();
    }
    let (mut draw, mut rows) = (Draw::new(problem), vec![[0; W]; problem.choices.options]);
    for (lane, &seed) in seeds.iter().enumerate() {
        draw.whole(problem, random_plan, seed)
            .iter()
            .for_each(|&won| flip(&mut rows[won as usize], lane));
    }
    (0..).zip(rows).filter(has_won).collect()
}

/// Chooses a uniform random subset of `wanted` rows out of `all`, independently in each outbreak.
/// Bernoulli draws choose about that many rows, and random rows are then added or dropped. No step
/// favours any row, so all subsets are equally likely.
fn subsets<const W: usize>(all: usize, wanted: usize, level: Level, seed: u64) -> Vec<Bits<W>> {
    if wanted > all / 2 {
        let losers = subsets::<W>(all, all - wanted, level, seed);
        return losers.into_iter().map(|row| row.map(|word| !word)).collect();
    }
    let (mut rows, mut counts) = (vec![[0; W]; all.next_multiple_of(4)], LaneCounts::new());
    let chance =
        BitSliced::quickest_up_to((wanted as f64 - MARGIN * (wanted as f64).sqrt()) / all as f64);
    if chance > 0.0 {
        let chances = Probabilities::uniform(chance).expect("it is under a half");
        dispatch!(level, simd => BitSliced::new(&chances, all).toss(simd, seed, &mut rows));
        rows[..all].iter().for_each(|&row| counts.add(row));
    }
    rows.truncate(all);
    let mut rng = seed::rng(seed);
    for (lane, &count) in counts.totals().iter().enumerate() {
        let (is_over, mut off) = (count as usize > wanted, wanted.abs_diff(count as usize));
        while off > 0 {
            let row = &mut rows[rng.random_range(0..all as u32) as usize];
            if has(row, lane) == is_over {
                flip(row, lane);
                off -= 1;
            }
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::bits::count;

    #[test]
    fn each_lane_has_its_own_uniform_subset() {
        const BATCHES: u64 = 200;
        for (all, wanted) in [(0, 0), (5, 0), (5, 5), (7, 2), (23, 11), (23, 12), (41, 35)] {
            let batches = Vec::from_iter(
                (0..BATCHES).map(|seed| subsets::<4>(all, wanted, Level::new(), seed)),
            );
            let size = |rows: &[Bits<4>], lane| rows.iter().filter(|row| has(row, lane)).count();
            assert!(batches.iter().all(|rows| (0..256).all(|lane| size(rows, lane) == wanted)));

            let assert_share = |of: &dyn Fn(&[Bits<4>]) -> Bits<4>, lanes: f64, p: f64| {
                let (ones, attempts) = (
                    batches.iter().map(|rows| count(of(rows))).sum::<u32>(),
                    lanes * BATCHES as f64,
                );
                assert!(
                    (f64::from(ones) - p * attempts).abs()
                        <= 4.5 * (attempts * p * (1.0 - p)).sqrt(),
                    "{wanted} of {all}"
                );
            };
            let (n, k) = (all as f64, wanted as f64);
            for at in 0..all {
                assert_share(&|rows| rows[at], 256.0, k / n);
                assert_share(
                    &|rows| and(rows[at], rows[(at + 1) % all]),
                    256.0,
                    k / n * (k - 1.0) / (n - 1.0),
                );
                assert_share(&|rows| [rows[at][0] & rows[at][1], 0, 0, 0], 64.0, (k / n).powi(2));
            }
        }
    }
}
