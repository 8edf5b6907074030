use graphgen::seed;

use super::charges::{FAR, Picks};
use crate::problem::budget::Purse;

/// The first rounds only learn lengths, and do not count.
pub(super) const WARM_UP_ROUNDS: usize = 15;

/// How far one round's charge, at the going rate, moves a length. It falls as 1/√round.
const FIRST_PACE: f64 = 0.25;

/// No round moves a length further, or a free pick would leave the others no precision.
const LONGEST_MOVE: f64 = 1e3;

/// A fractional plan that follows the charges: dual averaging on the relaxation's LP.
pub(super) struct Lengths<'a> {
    picks: Picks<'a>,
    purse: &'a Purse,
    /// What the lengths may cost, at their picks' prices.
    money: f64,
    /// By pick: its step-weighted charges, shifted so that 0 and 1 are the ends of its range.
    pressure: Vec<f64>,
    pub rounded: Vec<u8>,
    /// What the last pick that the money buys is charged in one round, over its price.
    going_rate: f64,
}

impl<'a> Lengths<'a> {
    pub(super) fn new(picks: Picks<'a>, purse: &'a Purse, money: f64) -> Self {
        let (pressure, rounded) = (vec![0.0; picks.count()], vec![0; picks.count()]);
        Self { picks, purse, money, pressure, rounded, going_rate: 0.0 }
    }

    pub(super) fn update(&mut self, charges: &[u64], round: usize, seed: u64) {
        let (picks, purse) = (self.picks, self.purse);
        let Some(&(edge, charge)) = purse.leading(picks.by_choice(charges), self.money).last()
        else {
            return;
        };
        self.going_rate +=
            (purse.worth(edge, charge) - self.going_rate) / (round.min(9) + 1) as f64;
        let pace = FIRST_PACE / (round as f64 + 1.0).sqrt() / self.going_rate;
        for (pick, &charge) in charges.iter().enumerate().filter(|(_, charge)| **charge > 0) {
            let choice = picks.choice_of(pick);
            if purse.price(choice) <= purse.total {
                self.pressure[pick] +=
                    (pace * purse.worth(choice, charge as f64)).min(LONGEST_MOVE);
            }
        }

        let shift = self.shift_to_budget();
        for (pick, (pressure, rounded)) in
            self.pressure.iter_mut().zip(&mut self.rounded).enumerate()
        {
            *pressure -= shift;
            if round < WARM_UP_ROUNDS {
                // Early charges come from poor lengths, and should not be held against a pick.
                *pressure = pressure.clamp(0.0, 1.0);
            }
            // Random rounding lets many small lengths still add up.
            *rounded = match *pressure {
                ..=0.0 => 0,
                share => (share.min(1.0) * f64::from(FAR) + seed::uniform(seed, pick as u64)) as u8,
            };
        }
    }

    /// The least shift that leaves the lengths costing at most the money.
    fn shift_to_budget(&self) -> f64 {
        let live = self.pressure.iter().enumerate().filter(|(_, pressure)| **pressure > 0.0);
        let priced = |(pick, &pressure)| (pressure, self.purse.price(self.picks.choice_of(pick)));
        let mut live: Vec<(f64, f64)> = live.map(priced).collect();
        let (mut low, mut high) = (0.0, live.iter().map(|pick| pick.0).fold(0.0, f64::max));
        for _ in 0..30 {
            let middle = f64::midpoint(low, high);
            let cost =
                |&(pressure, price): &(f64, f64)| price * (pressure - middle).clamp(0.0, 1.0);
            if live.iter().map(cost).sum::<f64>() > self.money {
                low = middle;
                live.retain(|pick| pick.0 > low);
            } else {
                high = middle;
            }
        }
        high
    }
}
