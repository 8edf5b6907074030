use graphgen::seed;

use super::charges::Picks;
use super::tree::FAR;
use crate::problem::budget::Purse;

/// How far one round's charge, at the going rate, moves a length. It falls as the fourth root of the round.
const FIRST_PACE: f64 = 0.08;

/// No round moves a length further, or a free pick would leave the others no precision.
const LONGEST_MOVE: f64 = 1e3;

/// From one round to the next, the going rate and the shift seldom fall by this factor.
const MARGIN: f64 = 2.0;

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
    /// The last round's.
    shift: f64,
}

impl<'a> Lengths<'a> {
    pub(super) fn new(picks: Picks<'a>, purse: &'a Purse, money: f64) -> Self {
        let (pressure, rounded) = (vec![0.0; picks.count()], vec![0; picks.count()]);
        Self { picks, purse, money, pressure, rounded, going_rate: 0.0, shift: 0.0 }
    }

    /// What the lengths, read as a fractional plan, hold of `charges`.
    pub(super) fn value(&self, charges: &[u64]) -> f64 {
        let held = self.rounded.iter().zip(charges).filter(|own| *own.0 > 0);
        held.map(|(&length, &charge)| f64::from(length) * charge as f64).sum::<f64>()
            / f64::from(FAR)
    }

    pub(super) fn update(&mut self, charges: &[u64], round: usize, is_warming_up: bool, seed: u64) {
        let (picks, purse) = (self.picks, self.purse);
        // Most charges are far too small to matter, and sorting them out would be most of the work.
        let mut charged =
            picks.by_choice(charges, (self.going_rate * purse.cheapest / MARGIN) as u64);
        if charged.iter().map(|own| purse.price(own.0)).sum::<f64>() <= self.money {
            charged = picks.by_choice(charges, 0);
        }
        let Some(&(edge, charge)) = purse.leading(charged, self.money).last() else { return };
        self.going_rate +=
            (purse.worth(edge, charge) - self.going_rate) / (round.min(9) + 1) as f64;
        let pace = FIRST_PACE / (round as f64 + 1.0).sqrt().sqrt() / self.going_rate;
        let moves = self.pressure.iter_mut().zip(charges);
        if purse.has_prices() {
            for (pick, (pressure, &charge)) in
                moves.enumerate().filter(|(_, (_, charge))| **charge > 0)
            {
                let choice = picks.choice_of(pick);
                if purse.price(choice) <= purse.total {
                    *pressure += (pace * purse.worth(choice, charge as f64)).min(LONGEST_MOVE);
                }
            }
        } else {
            moves.for_each(|(pressure, &charge)| {
                *pressure += (pace * charge as i64 as f64).min(LONGEST_MOVE)
            });
        }

        let shift_from = |floor: f64| {
            let live = self.pressure.iter().enumerate().filter(|(_, pressure)| **pressure > floor);
            let above = live.map(|(pick, pressure)| (picks.choice_of(pick), pressure - floor));
            purse.shift_to_fit(above, self.money)
        };
        let floor = self.shift / MARGIN;
        let shift = Some(shift_from(floor))
            .filter(|&more| more > 0.0)
            .map_or_else(|| shift_from(0.0), |more| floor + more);
        self.shift = shift;
        for (pick, (pressure, rounded)) in
            self.pressure.iter_mut().zip(&mut self.rounded).enumerate()
        {
            *pressure -= shift;
            if is_warming_up {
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
}
