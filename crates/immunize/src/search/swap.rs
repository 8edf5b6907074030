//! Trading the picks that are missed least for the best others, many at a time.

use super::state::Search;
use super::tuning::*;
use crate::engine::interface::{Margins, Wanted};
use crate::support::numbers::Estimate;

/// A choice to add. With those before it, it needs the room of the `dropped` least missed picks,
/// and promises this `profit`.
struct Trade {
    choice: u32,
    dropped: usize,
    profit: f64,
}

impl Search<'_> {
    /// The margins of `plan`, with the least missed pick for its price first.
    fn margins_by_loss(&mut self, plan: &[u32]) -> Margins {
        let mut margins = self.margins(plan, Wanted::GainsAndLosses);
        let worth =
            |&(position, loss): &(usize, Estimate)| self.purse.worth(plan[position], loss.value);
        margins.losses.sort_by(|a, b| worth(a).total_cmp(&worth(b)).then(b.0.cmp(&a.0)));
        margins
    }

    /// The trades that pay, the best first, from choices that cost about `width` in all.
    fn trades(&self, plan: &[u32], margins: &Margins, width: f64) -> Vec<Trade> {
        let (purse, mut trades) = (self.purse, Vec::new());
        let (mut room, mut dropped, mut profit) = (purse.left(plan), 0, 0.0);
        for (choice, gain) in self.leading(&margins.gains, width, self.caution) {
            let (mut left, mut end, mut net) = (room - purse.price(choice), dropped, gain);
            while let Some((position, loss)) =
                margins.losses.get(end).filter(|_| left < 0.0 && net > 0.0)
            {
                (left, end, net) = (left + purse.price(plan[*position]), end + 1, net - loss.value);
            }
            if left >= 0.0 && net > 0.0 {
                (room, dropped, profit) = (left, end, profit + net);
                trades.push(Trade { choice, dropped, profit });
            }
        }
        trades
    }

    /// Local search on the samples: swaps, and on a small problem the replacement of each pick in turn.
    pub(super) fn improve(&mut self, plan: Vec<u32>) -> Vec<u32> {
        let (plan, burden) = self.swap(plan);
        self.replace_each(plan, burden)
    }

    /// Whether `plan` is so short, and outbreaks so small, that [`Self::improve`] gets far in replacing each pick.
    pub(super) fn can_replace_each(&self, plan: &[u32]) -> bool {
        let work = (plan.len() as f64).powi(2) * USUAL_SAMPLES.start() * self.engine.work();
        plan.len() <= 2 * BATCHES && work <= 2.0 * REPLACING_WORK
    }

    /// Trades while that promises more than the [`PRECISION`]. Returns the plan and its burden.
    fn swap(&mut self, mut plan: Vec<u32>) -> (Vec<u32>, f64) {
        let (mut margins, mut width) = (self.margins_by_loss(&plan), self.purse.total);
        let mut trades = self.trades(&plan, &margins, width);
        loop {
            let at_stake =
                margins.burden.min(margins.losses.iter().map(|(_, loss)| loss.value).sum());
            let Some(last) = trades
                .last()
                .filter(|last| last.dropped < trades.len() || last.profit > PRECISION * at_stake)
            else {
                return (plan, margins.burden);
            };
            let mut is_kept = vec![true; plan.len()];
            margins.losses[..last.dropped]
                .iter()
                .for_each(|&(position, _)| is_kept[position] = false);
            let kept =
                plan.iter().zip(is_kept).filter_map(|(&choice, is_kept)| is_kept.then_some(choice));
            let trial: Vec<u32> = kept.chain(trades.iter().map(|trade| trade.choice)).collect();
            let tried = self.margins_by_loss(&trial);
            self.effort.report("swapping", 0, trades.len());
            if tried.burden < margins.burden {
                (plan, margins) = (trial, tried);
                trades = self.trades(&plan, &margins, width);
            } else {
                // Trades interfere with each other, so a batch that fails is halved.
                trades.truncate(trades.len() / 2);
                width =
                    2.0 * trades.iter().map(|trade| self.purse.price(trade.choice)).sum::<f64>();
            }
        }
    }

    /// Takes back one pick at a time and grows the plan again, until none moves or [`REPLACING_WORK`] is
    /// spent. Unlike [`Self::swap`], this finds a better way to do the same job.
    fn replace_each(&mut self, mut plan: Vec<u32>, mut burden: f64) -> Vec<u32> {
        let (limit, mut unmoved) = (self.work + REPLACING_WORK, 0);
        while unmoved < plan.len() && self.work + 2.0 * self.work_per_pass() <= limit {
            let trial = self.grow(plan[1..].to_vec(), self.purse.total, usize::MAX);
            plan.rotate_left(1);
            unmoved += 1;
            if trial != plan {
                let after = self.margins(&trial, Wanted::Gains).burden;
                if after < burden {
                    (plan, burden, unmoved) = (trial, after, 0);
                }
            }
        }
        plan
    }
}
