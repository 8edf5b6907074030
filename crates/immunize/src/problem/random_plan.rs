//! A random plan that is drawn afresh in each outbreak, for the random and priority baselines. The
//! options are taken in a uniformly random order, and each is bought if the remaining budget pays
//! for it. The options may be split into tiers of priority, each of which is finished before the
//! next begins.

use graphgen::seed;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::budget::Knapsack;
use super::choices::Dose;
use crate::Problem;
use crate::draw::coins::Coins;
use crate::support::bitset::BitSet;

/// If prices differ, the mean number of doses is estimated from this many picks, in at least
/// [`FEWEST_DRAWS`] draws.
const PICKS_FOR_A_MEAN: usize = 100_000;
const FEWEST_DRAWS: usize = 8;

pub(crate) struct RandomPlan {
    knapsack: Knapsack,
    /// The eligible choices, sorted by tier and then by ascending price.
    tickets: Vec<u32>,
    /// The index in `tickets` at which each tier ends.
    tiers: Vec<usize>,
    /// Whether the order of the drawn picks matters, or it matters who refuses.
    has_order: bool,
    /// The number of candidates that can be drawn like the tickets, but have no effect.
    blanks: usize,
    /// The options of the tickets. It is set only if some eligible options have no ticket, or if
    /// there are blanks.
    entered: Option<BitSet>,
}

/// The random plan of one outbreak.
pub(crate) struct Draw {
    rng: Xoshiro256PlusPlus,
    /// The options whose outcome has been drawn. `has_won` marks those that are in the plan.
    settled: Vec<u32>,
    is_settled: BitSet,
    has_won: BitSet,
    /// The number of the undrawn options that must still enter the plan.
    to_come: usize,
    /// The indices of the drawn tickets that the remaining money could still pay for.
    places: Vec<usize>,
}

impl RandomPlan {
    /// Builds a random plan in which the included nodes come first, in their order. Next come the
    /// choices of each tier in `first`, and then all other choices. `fractional_optimum` must be
    /// the [whole](Knapsack::whole) budget.
    pub(crate) fn new(problem: &Problem<'_>, knapsack: Knapsack, first: Vec<Vec<u32>>) -> Self {
        let choices = &problem.choices;
        let all = Vec::from_iter(choices.eligible_options().map(|own| choices.earliest(own)));
        let (mut tickets, mut tiers, mut seen) = (Vec::new(), Vec::new(), choices.held_by(&[]));
        for mut tier in problem.included().map(|choice| vec![choice]).chain(first).chain([all]) {
            tier.retain(|&choice| seen.add(choices.option_of(choice)));
            if knapsack.has_prices() {
                tier.sort_by(|&a, &b| knapsack.price(a).total_cmp(&knapsack.price(b)));
            }
            tickets.extend(tier);
            tiers.push(tickets.len());
        }
        let has_order = problem.model.rollout.has_order();
        Self { knapsack, tickets, tiers, has_order, blanks: 0, entered: None }
    }

    /// Builds a random plan of `winners` picks, drawn from `tickets` and from `blanks` further
    /// candidates. The tickets must have distinct options.
    pub(crate) fn among(
        problem: &Problem<'_>,
        tickets: Vec<u32>,
        blanks: usize,
        winners: usize,
    ) -> Self {
        let entered = Some(problem.choices.held_by(&tickets));
        let (knapsack, tiers) = (Knapsack::of_picks(winners as f64), vec![tickets.len()]);
        Self {
            knapsack,
            tickets,
            tiers,
            has_order: problem.model.rollout.has_order(),
            blanks,
            entered,
        }
    }

    /// Returns the number of candidates. The blanks, which have no [option](Self::options), are
    /// numbered last.
    pub(crate) fn candidates(&self) -> usize {
        self.tickets.len() + self.blanks
    }

    /// Returns the options that can be drawn.
    pub(crate) fn options(&self, problem: &Problem<'_>) -> impl ExactSizeIterator<Item = u32> {
        self.tickets.iter().map(|&ticket| problem.choices.option_of(ticket))
    }

    /// Returns the number of picks, if the plan is simply a uniformly random set of that size whose
    /// order does not matter.
    pub(crate) fn winners(&self) -> Option<usize> {
        let most = self.knapsack.most_picks(self.knapsack.total).min(self.candidates());
        (!self.knapsack.has_prices() && self.tiers.len() == 1 && !self.has_order).then_some(most)
    }

    /// Returns whether to draw options lazily, as an outbreak of this `size` reaches them. That is
    /// done if it is faster, or if there may be blanks, which a [whole draw](Draw::whole) cannot
    /// handle.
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
        if !self.knapsack.has_prices() && !problem.choices.are_grouped() {
            return self.knapsack.most_picks(self.knapsack.total).min(self.tickets.len()) as f64;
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
        (self.rng, self.to_come) = (seed::rng(Coins::RandomPlan.of(seed)), 0);
    }

    /// Draws the whole plan for the outbreak `seed`, and returns its options in order.
    pub(crate) fn whole(
        &mut self,
        problem: &Problem<'_>,
        random_plan: &RandomPlan,
        seed: u64,
    ) -> &[u32] {
        self.restart(seed);
        let (mut money, mut start) = (random_plan.knapsack.total, 0);
        for &end in &random_plan.tiers {
            self.buy(
                problem,
                &random_plan.knapsack,
                &random_plan.tickets[start..end],
                &mut money,
                seed,
            );
            start = end;
            if money < random_plan.knapsack.cheapest {
                break;
            }
        }
        &self.settled
    }

    /// Buys `tickets` in a random order, for as long as `money` pays for any of them.
    fn buy(
        &mut self,
        problem: &Problem<'_>,
        knapsack: &Knapsack,
        tickets: &[u32],
        money: &mut f64,
        seed: u64,
    ) {
        self.places.clear();
        let (mut afforded, mut dearest) = (tickets.len(), 0);
        loop {
            // A ticket that was too expensive stays so. The next ticket bought is therefore uniform
            // among the affordable ones that remain.
            if afforded > 0 && knapsack.price(tickets[afforded - 1]) > *money {
                afforded = tickets.partition_point(|&ticket| knapsack.price(ticket) <= *money);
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
                *money -= if is_passed_on { 0.0 } else { knapsack.price(tickets[place]) };
                self.settled.push(option);
                self.places.push(place);
                dearest = dearest.max(place);
            }
        }
    }

    /// Starts a lazy draw for the outbreak `seed`. Each option is drawn when it is first asked
    /// about, with probability equal to the share of the undrawn options that must still enter the
    /// plan. All prices must be equal.
    pub(crate) fn as_met(&mut self, random_plan: &RandomPlan, seed: u64) {
        self.restart(seed);
        self.to_come = random_plan.winners().expect("every price is the same");
    }

    #[inline]
    fn holds(&mut self, random_plan: &RandomPlan, option: u32) -> bool {
        let is_entered =
            || random_plan.entered.as_ref().is_none_or(|entered| entered.contains(option));
        if self.to_come > 0 && is_entered() && self.is_settled.add(option) {
            let unsettled = random_plan.candidates() - self.settled.len();
            self.settled.push(option);
            if (self.rng.random_range(0..unsettled as u32) as usize) < self.to_come {
                self.has_won.insert(option);
                self.to_come -= 1;
            }
        }
        self.has_won.contains(option)
    }

    /// Returns whether this plan removes the vertex `label` from the outbreak `seed`, for which the
    /// plan was drawn.
    #[inline]
    pub(crate) fn removes(
        &mut self,
        problem: &Problem<'_>,
        random_plan: &RandomPlan,
        label: u32,
        seed: u64,
    ) -> bool {
        let mut is_removed = false;
        problem.choices.for_each_option(problem.labels.element(label), |option, place| {
            if self.holds(random_plan, option) {
                is_removed |= problem.is_removed_by_first_dose(option, place, label, seed);
            }
        });
        is_removed
    }
}

impl Problem<'_> {
    /// Returns whether the first offer of `option`, given at its earliest useful step, removes the
    /// vertex `label` of the member at index `place`.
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
            let knapsack = Knapsack::new(&problem, budget).unwrap();
            let expected = shares(|seed| {
                let mut order = Vec::from_iter(problem.choices.eligible_options());
                order.shuffle(&mut seed::rng(seed));
                knapsack.buy(order, knapsack.total)
            });
            let (random_plan, mut draw) =
                (RandomPlan::new(&problem, knapsack, Vec::new()), Draw::new(&problem));
            let mut found = vec![shares(|seed| draw.whole(&problem, &random_plan, seed).into())];
            if random_plan.outnumbers(0) {
                found.push(shares(|seed| {
                    draw.as_met(&random_plan, seed);
                    // Asking about an option twice must not give it a second chance of being drawn.
                    (0..7)
                        .for_each(|node| _ = draw.removes(&problem, &random_plan, node % 3, seed));
                    (0..7)
                        .filter(|&node| draw.removes(&problem, &random_plan, node, seed))
                        .collect()
                }));
            }
            for found in found {
                assert!(found.keys().eq(expected.keys()), "{budget:?}");
                assert!(found.values().zip(expected.values()).all(|(a, b)| (a - b).abs() < 0.012));
            }
            let mean: f64 = expected.iter().map(|(plan, share)| plan.len() as f64 * share).sum();
            assert!((random_plan.mean_doses(&problem) - mean).abs() < 0.02, "{budget:?}");
        }
    }
}
