//! Adjusts the picks' lengths between rounds, by dual averaging (Nesterov, 2009) on the linear
//! relaxation. The lengths form a fractional plan, and the picks that are charged most get longer.
//! One update takes time linear in the number of picks.

use graphgen::seed;

use super::charges::PickIndex;
use super::tree::FAR;
use crate::problem::budget::Knapsack;

/// The step size of the first round, which is how far a charge equal to the threshold moves a
/// length. The step size falls as the fourth root of the round's number.
const FIRST_STEP_SIZE: f64 = 0.08;

/// No round moves a length further than this. Without the limit, a pick that costs nothing would
/// use up the floating-point precision of the other picks.
const LONGEST_MOVE: f64 = 1e3;

/// The threshold and the shift seldom fall by more than this factor from one round to the next.
const MARGIN: f64 = 2.0;

/// The length of every pick, from 0 to 1. The lengths are a fractional plan that uses up the
/// budget.
pub(super) struct PickLengths<'a> {
    picks: PickIndex<'a>,
    knapsack: &'a Knapsack,
    /// The budget, which limits the sum of each length times its pick's price.
    money: f64,
    /// Each pick's accumulated charges, weighted by step size. They are shifted so that clamping
    /// them to the range from 0 to 1 gives the lengths.
    score: Vec<f64>,
    pub rounded: Vec<u8>,
    /// The charge per unit of price, in one round, of the last pick that the budget buys.
    threshold: f64,
    /// The amount that the last round subtracted from the scores, to keep the lengths within the
    /// budget.
    shift: f64,
}

impl<'a> PickLengths<'a> {
    pub(super) fn new(picks: PickIndex<'a>, knapsack: &'a Knapsack, money: f64) -> Self {
        let (score, rounded) = (vec![0.0; picks.count()], vec![0; picks.count()]);
        Self { picks, knapsack, money, score, rounded, threshold: 0.0, shift: 0.0 }
    }

    /// Returns the total of `charges` that the lengths collect, when they are read as a fractional
    /// plan.
    pub(super) fn value(&self, charges: &[u64]) -> f64 {
        let held = self.rounded.iter().zip(charges).filter(|own| *own.0 > 0);
        held.map(|(&length, &charge)| f64::from(length) * charge as f64).sum::<f64>()
            / f64::from(FAR)
    }

    pub(super) fn update(&mut self, charges: &[u64], round: usize, is_warming_up: bool, seed: u64) {
        let (picks, knapsack) = (self.picks, self.knapsack);
        // Most charges are far too small to matter. They are dropped first, because ranking them
        // would be most of the work.
        let mut charged =
            picks.by_choice(charges, (self.threshold * knapsack.cheapest / MARGIN) as u64);
        if charged.iter().map(|own| knapsack.price(own.0)).sum::<f64>() <= self.money {
            charged = picks.by_choice(charges, 0);
        }
        let Some(&(edge, charge)) = knapsack.leading(charged, self.money).last() else { return };
        self.threshold +=
            (knapsack.worth(edge, charge) - self.threshold) / (round.min(9) + 1) as f64;
        let step_size = FIRST_STEP_SIZE / (round as f64 + 1.0).sqrt().sqrt() / self.threshold;
        let moves = self.score.iter_mut().zip(charges);
        if knapsack.has_prices() {
            for (pick, (score, &charge)) in
                moves.enumerate().filter(|(_, (_, charge))| **charge > 0)
            {
                let choice = picks.choice_of(pick);
                if knapsack.price(choice) <= knapsack.total {
                    *score += (step_size * knapsack.worth(choice, charge as f64)).min(LONGEST_MOVE);
                }
            }
        } else {
            moves.for_each(|(score, &charge)| {
                *score += (step_size * charge as i64 as f64).min(LONGEST_MOVE)
            });
        }

        let shift_from = |floor: f64| {
            let live = self.score.iter().enumerate().filter(|(_, score)| **score > floor);
            let above = live.map(|(pick, score)| (picks.choice_of(pick), score - floor));
            knapsack.shift_to_fit(above, self.money)
        };
        let floor = self.shift / MARGIN;
        let shift = Some(shift_from(floor))
            .filter(|&more| more > 0.0)
            .map_or_else(|| shift_from(0.0), |more| floor + more);
        self.shift = shift;
        for (pick, (score, rounded)) in self.score.iter_mut().zip(&mut self.rounded).enumerate() {
            *score -= shift;
            if is_warming_up {
                // The warm-up's charges come from poor lengths, so they should not count against a
                // pick later.
                *score = score.clamp(0.0, 1.0);
            }
            // Rounding at random, and not downwards, lets many small lengths still add up along a
            // path.
            *rounded = match *score {
                ..=0.0 => 0,
                share => (share.min(1.0) * f64::from(FAR) + seed::uniform(seed, pick as u64)) as u8,
            };
        }
    }
}
