//! A plan that is drawn afresh in each outbreak: every order of the options is as likely, and each in
//! turn is bought if the budget still pays for it. The options may come in tiers, each of which is gone
//! through before the next.

use graphgen::seed;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::budget::Purse;
use super::choices::Dose;
use crate::Problem;
use crate::draw::coins::Coins;
use crate::support::bitset::BitSet;

/// Where prices differ, the mean doses come from this many picks, in at least [`FEWEST_DRAWS`] draws.
const PICKS_FOR_A_MEAN: usize = 100_000;
const FEWEST_DRAWS: usize = 8;

pub(crate) struct Lottery {
    purse: Purse,
    /// The eligible choices, by tier, and within a tier the cheapest first.
    tickets: Vec<u32>,
    /// Where each tier of the tickets ends.
    tiers: Vec<usize>,
    /// Whether the order of the winners matters, or who refuses does.
    has_order: bool,
    /// Candidates that win as often as the tickets do, but have nothing to act on.
    blanks: usize,
    /// The tickets' options, if some eligible options have no ticket or there are blanks.
    entered: Option<BitSet>,
}

/// One outbreak's draw.
pub(crate) struct Draw {
    rng: Xoshiro256PlusPlus,
    /// The options that are settled, and those of them that won.
    settled: Vec<u32>,
    is_settled: BitSet,
    has_won: BitSet,
    /// How many of the other options win.
    to_come: usize,
    /// Of the winning tickets that the money left would still buy.
    places: Vec<usize>,
}

impl Lottery {
    /// The included nodes come first, in their order. Then come the choices of each of the tiers `first`, and then
    /// all the others. `purse` must be the [whole](Purse::whole) budget.
    pub(crate) fn new(problem: &Problem<'_>, purse: Purse, first: Vec<Vec<u32>>) -> Self {
        let choices = &problem.choices;
        let all = Vec::from_iter(choices.eligible_options().map(|own| choices.earliest(own)));
        let (mut tickets, mut tiers, mut seen) = (Vec::new(), Vec::new(), choices.held_by(&[]));
        for mut tier in problem.included().map(|choice| vec![choice]).chain(first).chain([all]) {
            tier.retain(|&choice| seen.add(choices.option_of(choice)));
            if purse.has_prices() {
                tier.sort_by(|&a, &b| purse.price(a).total_cmp(&purse.price(b)));
            }
            tickets.extend(tier);
            tiers.push(tickets.len());
        }
        let has_order = problem.model.rollout.has_order();
        Self { purse, tickets, tiers, has_order, blanks: 0, entered: None }
    }

    /// Draws `winners` from `tickets`, which are on distinct options, and from `blanks` more candidates.
    pub(crate) fn among(
        problem: &Problem<'_>,
        tickets: Vec<u32>,
        blanks: usize,
        winners: usize,
    ) -> Self {
        let entered = Some(problem.choices.held_by(&tickets));
        let (purse, tiers) = (Purse::of_picks(winners as f64), vec![tickets.len()]);
        Self {
            purse,
            tickets,
            tiers,
            has_order: problem.model.rollout.has_order(),
            blanks,
            entered,
        }
    }

    /// How many candidates there are. Those that have no [option](Self::options) come last.
    pub(crate) fn candidates(&self) -> usize {
        self.tickets.len() + self.blanks
    }

    /// The options that can win.
    pub(crate) fn options(&self, problem: &Problem<'_>) -> impl ExactSizeIterator<Item = u32> {
        self.tickets.iter().map(|&ticket| problem.choices.option_of(ticket))
    }

    /// How many win, if the winners are a uniformly random set of that size, whose order does not matter.
    pub(crate) fn winners(&self) -> Option<usize> {
        let most = self.purse.most_picks(self.purse.total).min(self.candidates());
        (!self.purse.has_prices() && self.tiers.len() == 1 && !self.has_order).then_some(most)
    }

    /// Whether to settle options as an outbreak of this `size` meets them: if that is quicker, or if
    /// there may be blanks, which a [whole draw](Draw::whole) does not know of.
    pub(crate) fn outnumbers(&self, size: usize) -> bool {
        self.winners().is_some_and(|winners| self.entered.is_some() || winners > size)
    }

    pub(crate) fn mean_doses(&self, problem: &Problem<'_>) -> f64 {
        let doses = |option: u32| match problem.choices.are_grouped() {
            true => problem.choices.offers(option).len(),
            false => 1,
        };
        if let Some(winners) = self.winners() {
            let all: usize = self.options(problem).map(doses).sum();
            return (winners * all) as f64 / self.candidates().max(1) as f64;
        }
        if !self.purse.has_prices() && !problem.choices.are_grouped() {
            return self.purse.most_picks(self.purse.total).min(self.tickets.len()) as f64;
        }
        let (mut draw, mut draws, mut sum) = (Draw::new(problem), 0, 0);
        while draws < FEWEST_DRAWS || sum + draws < PICKS_FOR_A_MEAN {
            sum += draw
                .whole(problem, self, draws as u64)
                .iter()
                .map(|&own| doses(own))
                .sum::<usize>();
            draws += 1;
        }
        sum as f64 / draws as f64
    }
}

impl Draw {
    pub(crate) fn new(problem: &Problem<'_>) -> Self {
        let none = || BitSet::new(problem.choices.options, []);
        Self {
            rng: seed::rng(0),
            settled: Vec::new(),
            is_settled: none(),
            has_won: none(),
            to_come: 0,
            places: Vec::new(),
        }
    }

    fn restart(&mut self, seed: u64) {
        for option in self.settled.drain(..) {
            self.is_settled.remove(option);
            self.has_won.remove(option);
        }
        (self.rng, self.to_come) = (seed::rng(Coins::Lottery.of(seed)), 0);
    }

    /// Draws for the outbreak `seed`, and returns the options that won, in their order.
    pub(crate) fn whole(&mut self, problem: &Problem<'_>, lottery: &Lottery, seed: u64) -> &[u32] {
        self.restart(seed);
        let (mut money, mut start) = (lottery.purse.total, 0);
        for &end in &lottery.tiers {
            self.buy(problem, &lottery.purse, &lottery.tickets[start..end], &mut money, seed);
            start = end;
            if money < lottery.purse.cheapest {
                break;
            }
        }
        &self.settled
    }

    /// Buys `tickets` in a random order, while `money` pays for any.
    fn buy(
        &mut self,
        problem: &Problem<'_>,
        purse: &Purse,
        tickets: &[u32],
        money: &mut f64,
        seed: u64,
    ) {
        self.places.clear();
        let (mut afforded, mut dearest) = (tickets.len(), 0);
        loop {
            // What was too dear stays so. The next one bought is thus any of the rest, with equal chance.
            if afforded > 0 && purse.price(tickets[afforded - 1]) > *money {
                afforded = tickets.partition_point(|&ticket| purse.price(ticket) <= *money);
                if dearest >= afforded {
                    self.places.retain(|&place| place < afforded);
                    dearest = self.places.iter().copied().max().unwrap_or(0);
                }
            }
            if self.places.len() == afforded {
                return;
            }
            let place = self.rng.random_range(0..afforded as u32) as usize;
            let option = problem.choices.option_of(tickets[place]);
            if self.has_won.add(option) {
                let is_passed_on = problem.model.rollout.pass_on.is_some()
                    && !problem.is_taken(Dose { option, place: 0, number: 0 }, seed);
                *money -= if is_passed_on { 0.0 } else { purse.price(tickets[place]) };
                self.settled.push(option);
                self.places.push(place);
                dearest = dearest.max(place);
            }
        }
    }

    /// Draws for the outbreak `seed` only as options are asked about, each by the share of the unsettled
    /// ones that must still win. Every price must be the same.
    pub(crate) fn as_met(&mut self, lottery: &Lottery, seed: u64) {
        self.restart(seed);
        self.to_come = lottery.winners().expect("every price is the same");
    }

    #[inline]
    fn holds(&mut self, lottery: &Lottery, option: u32) -> bool {
        let is_entered = || lottery.entered.as_ref().is_none_or(|entered| entered.contains(option));
        if self.to_come > 0 && is_entered() && self.is_settled.add(option) {
            let unsettled = lottery.candidates() - self.settled.len();
            self.settled.push(option);
            if (self.rng.random_range(0..unsettled as u32) as usize) < self.to_come {
                self.has_won.insert(option);
                self.to_come -= 1;
            }
        }
        self.has_won.contains(option)
    }

    /// Whether it removes the vertex `label` from the outbreak `seed`, which it was drawn for.
    #[inline]
    pub(crate) fn removes(
        &mut self,
        problem: &Problem<'_>,
        lottery: &Lottery,
        label: u32,
        seed: u64,
    ) -> bool {
        let mut is_removed = false;
        problem.choices.for_each_option(problem.labels.element(label), |option, place| {
            if self.holds(lottery, option) {
                is_removed |= problem.is_removed_by_first_dose(option, place, label, seed);
            }
        });
        is_removed
    }
}

impl Problem<'_> {
    /// Given at its earliest useful step, as it reaches the member at `place`.
    #[inline]
    pub(crate) fn is_removed_by_first_dose(
        &self,
        option: u32,
        place: u32,
        label: u32,
        seed: u64,
    ) -> bool {
        let step = self.choices.earliest(0);
        self.removing_steps(Dose { option, place, number: 0 }, label, seed).contains(&step)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use graphgen::{Graph, Probabilities};
    use rand::seq::SliceRandom;

    use super::*;
    use crate::{Budget, PerNode, Setting};

    const DRAWS: u64 = 40_000;

    fn shares(mut draw: impl FnMut(u64) -> Vec<u32>) -> BTreeMap<Vec<u32>, f64> {
        let mut shares = BTreeMap::new();
        for mut plan in (0..DRAWS).map(&mut draw) {
            plan.sort_unstable();
            *shares.entry(plan).or_default() += 1.0 / DRAWS as f64;
        }
        shares
    }

    #[test]
    fn draws_are_those_of_buying_in_a_shuffled_order() {
        let (graph, chances) =
            (Graph::from_edges(7, &[], false).unwrap(), Probabilities::uniform(0.5).unwrap());
        let mut setting = Setting::new(vec![2]);
        setting.cost = PerNode::Each(vec![3.0, 1.0, 1.0, 0.0, 2.0, 9.0, 1.5]);
        let problem = Problem::new(&graph, &chances, setting).unwrap();
        for budget in [Budget::Picks(2), Budget::Picks(9), Budget::Spend(3.5), Budget::Spend(10.0)]
        {
            let purse = Purse::new(&problem, budget).unwrap();
            let expected = shares(|seed| {
                let mut order = Vec::from_iter(problem.choices.eligible_options());
                order.shuffle(&mut seed::rng(seed));
                purse.buy(order, purse.total)
            });
            let (lottery, mut draw) =
                (Lottery::new(&problem, purse, Vec::new()), Draw::new(&problem));
            let mut found = vec![shares(|seed| draw.whole(&problem, &lottery, seed).into())];
            if lottery.outnumbers(0) {
                found.push(shares(|seed| {
                    draw.as_met(&lottery, seed);
                    // Asking twice must not give a second chance.
                    (0..7).for_each(|node| _ = draw.removes(&problem, &lottery, node % 3, seed));
                    (0..7).filter(|&node| draw.removes(&problem, &lottery, node, seed)).collect()
                }));
            }
            for found in found {
                assert!(found.keys().eq(expected.keys()), "{budget:?}");
                assert!(found.values().zip(expected.values()).all(|(a, b)| (a - b).abs() < 0.012));
            }
            let mean: f64 = expected.iter().map(|(plan, share)| plan.len() as f64 * share).sum();
            assert!((lottery.mean_doses(&problem) - mean).abs() < 0.02, "{budget:?}");
        }
    }
}
