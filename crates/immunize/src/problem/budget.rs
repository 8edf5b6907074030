//! Budgets, and the knapsack problems that they pose: which picks to buy given their values and
//! prices, and how to fit a fractional plan to a budget.

use std::cmp::Ordering;

use crate::error::{Error, require};
use crate::model::resolve::{self, Use};
use crate::{Pick, Problem};

const MAX_PICKS: usize = 100_000_000;
/// A sum of prices may exceed the spend by this share, so that 0.1 and 0.2 fit into 0.3.
const ROUNDING: f64 = 1e-11;
/// For ranking by value per unit of price, a free pick is treated as costing this share of the
/// highest price.
const NEXT_TO_NOTHING: f64 = 1e-12;
/// Every combination of this many picks is tried where the budget runs out, which takes a tenth of
/// a millisecond.
const NEAR_THE_LINE: usize = 12;
/// A fractional plan is fitted to the budget with this relative precision.
const SHIFT_PRECISION: f64 = 1e-6;

/// The limit on the size of a plan.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// The plan has at most this many nodes, links or groups.
    Picks(usize),
    /// The plan's offers [cost](crate::Setting::cost) at most this in total, whether or not they
    /// are accepted. A group costs the sum over its members who may be vaccinated.
    Spend(f64),
}

impl Budget {
    /// Returns the number of picks, or the spend.
    pub fn amount(self) -> f64 {
        match self {
            Self::Picks(k) => k as f64,
            Self::Spend(spend) => spend,
        }
    }
}

/// A budget as an amount of money, with the price of every choice. If the budget is a number of
/// picks, each choice costs 1.
#[derive(Debug, Clone)]
pub(crate) struct Knapsack {
    /// The price of each choice. The list is empty if every choice costs 1.
    prices: Vec<f64>,
    pub total: f64,
    /// The lowest price among the eligible options that the budget can pay for. `dearest` is the
    /// highest.
    pub cheapest: f64,
    dearest: f64,
    /// The number of picks that are paid for already, and so cost nothing here.
    prepaid: usize,
    /// The lowest price of any pick that is not prepaid.
    cheapest_unpaid: f64,
}

impl Knapsack {
    /// Returns what remains of `budget` after paying for the [included](crate::Rollout::included)
    /// nodes. Those nodes then cost nothing, so every method takes them first and chooses its other
    /// picks given them.
    pub(crate) fn new(problem: &Problem<'_>, budget: Budget) -> Result<Self, Error> {
        let (mut knapsack, choices) = (Self::whole(problem, budget)?, &problem.choices);
        let included = Vec::from_iter(problem.included());
        if included.is_empty() {
            return Ok(knapsack);
        }
        let (cost, limit) = match budget {
            Budget::Picks(_) => (included.len() as f64, budget.amount()),
            Budget::Spend(spend) => {
                let price = |&node: &u32| problem.price(node);
                (problem.model.rollout.included.iter().map(price).sum(), spend)
            }
        };
        knapsack.total = knapsack.left(&included);
        let valid = format_args!("within the budget, {limit}");
        require(knapsack.total >= 0.0, "the cost of the included nodes", cost, valid)?;
        knapsack.prices.resize(choices.count(), 1.0);
        for &node in &problem.model.rollout.included {
            knapsack.prices[(node * choices.steps) as usize..][..choices.steps as usize].fill(0.0);
        }
        Ok(Self { cheapest: 0.0, prepaid: included.len(), ..knapsack })
    }

    /// Returns all of `budget`, with every pick at its full price.
    pub(crate) fn whole(problem: &Problem<'_>, budget: Budget) -> Result<Self, Error> {
        let spend = match budget {
            Budget::Picks(k) => {
                let valid = format_args!("from 1 to {MAX_PICKS}");
                require((1..=MAX_PICKS).contains(&k), "k", k as f64, valid)?;
                resolve::check_use(&problem.model, Use::Picks(k))?;
                return Ok(Self::of_picks(k as f64));
            }
            Budget::Spend(spend) => spend,
        };
        require((0.0..=1e200).contains(&spend), "spend", spend, "from 0 to 1e200")?;
        resolve::check_use(&problem.model, Use::Spend)?;
        let (choices, total) = (&problem.choices, spend * (1.0 + ROUNDING));
        let price = |choice| problem.price(choices.option_of(choice));
        let prices: Vec<f64> = (0..choices.count() as u32).map(price).collect();
        let offered =
            choices.eligible_options().map(|option| prices[choices.earliest(option) as usize]);
        let Some(cheapest) = offered.clone().reduce(f64::min) else {
            return Ok(Self::of_picks(1.0));
        };
        if cheapest > total {
            return Err(Error::BuysNothing { spend, cheapest });
        }
        if cheapest > 0.0 && offered.clone().all(|price| price == cheapest) {
            return Ok(Self::of_picks((total / cheapest).floor().min(MAX_PICKS as f64)));
        }
        let dearest = offered.filter(|&price| price <= total).fold(0.0, f64::max);
        Ok(Self { prices, total, cheapest, dearest, prepaid: 0, cheapest_unpaid: cheapest })
    }

    pub(crate) fn of_picks(total: f64) -> Self {
        Self {
            prices: Vec::new(),
            total,
            cheapest: 1.0,
            dearest: 1.0,
            prepaid: 0,
            cheapest_unpaid: 1.0,
        }
    }

    /// Returns the same budget for a problem whose picks are not timed. `steps` is the number of
    /// steps that each option has in the present problem.
    pub(crate) fn without_steps(&self, steps: u32) -> Self {
        Self {
            prices: self.prices.iter().copied().step_by(steps as usize).collect(),
            ..self.clone()
        }
    }

    /// Returns whether some picks cost more than others.
    pub(crate) fn has_prices(&self) -> bool {
        !self.prices.is_empty()
    }

    #[inline]
    pub(crate) fn price(&self, choice: u32) -> f64 {
        self.prices.get(choice as usize).copied().unwrap_or(1.0)
    }

    pub(crate) fn cost(&self, plan: &[u32]) -> f64 {
        plan.iter().map(|&choice| self.price(choice)).sum()
    }

    pub(crate) fn left(&self, plan: &[u32]) -> f64 {
        self.total - self.cost(plan)
    }

    /// Returns `value` divided by the price of `choice`.
    #[inline]
    pub(crate) fn worth(&self, choice: u32, value: f64) -> f64 {
        let least = if self.dearest > 0.0 { NEXT_TO_NOTHING * self.dearest } else { 1.0 };
        value / self.price(choice).max(least)
    }

    /// Returns the budget increased by `share` of itself, and by enough for any two further picks.
    pub(crate) fn overshot(&self, share: f64) -> f64 {
        self.total * (1.0 + share) + 2.0 * self.dearest
    }

    /// Returns an upper bound on the number of picks that `money` buys.
    pub(crate) fn most_picks(&self, money: f64) -> usize {
        if self.cheapest_unpaid == 0.0 {
            MAX_PICKS
        } else {
            self.prepaid + ((money / self.cheapest_unpaid) as usize).min(MAX_PICKS)
        }
    }

    /// Goes through `ranked` in order, and buys each choice that the remaining `money` pays for.
    pub(crate) fn buy(&self, ranked: impl IntoIterator<Item = u32>, mut money: f64) -> Vec<u32> {
        let (mut bought, mut ranked) = (Vec::new(), ranked.into_iter());
        while money >= self.cheapest
            && let Some(choice) = ranked.next()
        {
            if self.price(choice) <= money.min(self.total) {
                money -= self.price(choice);
                bought.push(choice);
            }
        }
        bought
    }

    /// Orders `(choice, value)` pairs by descending [value per price](Self::worth), and then by
    /// ascending choice.
    fn order(&self, a: &(u32, f64), b: &(u32, f64)) -> Ordering {
        self.worth(b.0, b.1).total_cmp(&self.worth(a.0, a.1)).then(a.0.cmp(&b.0))
    }

    /// Returns the `values` that could be among the [leading](Self::leading) ones, in any order.
    pub(crate) fn contending(&self, mut values: Vec<(u32, f64)>, money: f64) -> Vec<(u32, f64)> {
        values.retain(|&(choice, _)| self.price(choice) <= self.total);
        let most = self.most_picks(money) + 1;
        if most < values.len() {
            values.select_nth_unstable_by(most, |a, b| self.order(a, b));
            values.truncate(most);
        }
        values
    }

    /// Returns the affordable `(choice, value)` pairs with the highest [value per
    /// price](Self::worth), up to and including the one at which their prices reach `money`. Ties
    /// go to the lowest choice.
    pub(crate) fn leading(&self, values: Vec<(u32, f64)>, money: f64) -> Vec<(u32, f64)> {
        let mut values = self.contending(values, money);
        values.sort_unstable_by(|a, b| self.order(a, b));
        let mut spent = 0.0;
        let is_within = |&(choice, _): &(u32, f64)| {
            let before = spent;
            spent += self.price(choice);
            before < money || before == spent
        };
        values.into_iter().take_while(is_within).collect()
    }

    /// Solves the knapsack problem approximately. It buys the [`leaders`](Self::leading) in order,
    /// but tries every combination of those near the end of the budget. It maximises the value, and
    /// then minimises the cost.
    pub(crate) fn pack(&self, leaders: &[(u32, f64)]) -> Vec<u32> {
        let mut left = self.total;
        let is_afforded = |leader: &&(u32, f64)| {
            left -= self.price(leader.0);
            left >= 0.0
        };
        let sure = leaders.iter().take_while(is_afforded).count().saturating_sub(NEAR_THE_LINE / 2);
        let mut packed = Vec::from_iter(leaders[..sure].iter().map(|leader| leader.0));
        let near = &leaders[sure..leaders.len().min(sure + NEAR_THE_LINE)];
        let members = |mix: usize| {
            near.iter().enumerate().filter(move |(at, _)| mix >> at & 1 == 1).map(|own| own.1)
        };
        let (room, mixes) =
            (self.left(&packed), if self.has_prices() { 1 << near.len() } else { 0 });
        let (mut best, mut most, mut least) = (0, 0.0, 0.0);
        for mix in 1..mixes {
            let value: f64 = members(mix).map(|own| own.1).sum();
            let cost: f64 = members(mix).map(|own| self.price(own.0)).sum();
            let is_better = value > most * (1.0 + ROUNDING)
                || (value >= most * (1.0 - ROUNDING) && cost < least);
            if is_better && cost <= room {
                (best, most, least) = (mix, value, cost);
            }
        }
        packed.extend(members(best).map(|own| own.0));
        let rest =
            (0..).zip(&leaders[sure..]).filter(|&(at, _)| at >= near.len() || best >> at & 1 == 0);
        packed.extend(self.buy(rest.map(|(_, own)| own.0), self.left(&packed)));
        packed
    }

    /// Returns the value per price of the pick at which `money` runs out among the
    /// [`leaders`](Self::leading), or of the last leader if it never does.
    pub(crate) fn line(&self, leaders: &[(u32, f64)], money: f64) -> Option<f64> {
        let mut left = money;
        let uses_it_up = |leader: &&(u32, f64)| {
            left -= self.price(leader.0);
            left <= 0.0 && self.price(leader.0) > 0.0
        };
        let &(choice, value) = leaders.iter().find(uses_it_up).or(leaders.last())?;
        Some(self.worth(choice, value))
    }

    /// Projects the scores onto the fractional plans that `money` pays for, and keeps the choices
    /// whose probability is above 0. Returns the [shift](Self::shift_to_fit) of the projection.
    pub(crate) fn fit(&self, scores: &mut Vec<(u32, f64)>, money: f64) -> f64 {
        let shift = self.shift_to_fit(scores.iter().copied(), money);
        scores.retain_mut(|(_, share)| {
            *share = (*share - shift).min(1.0);
            *share > 0.0
        });
        shift
    }

    /// Finds, by bisection, the smallest shift from 0 up with which a fractional plan costs at most
    /// `money`. Each choice's probability in that plan is its score minus the shift, clamped
    /// between 0 and 1.
    pub(crate) fn shift_to_fit(&self, scores: impl Iterator<Item = (u32, f64)>, money: f64) -> f64 {
        let mut live = Vec::from_iter(scores.map(|(choice, score)| (score, self.price(choice))));
        let (mut low, mut high) = (0.0, live.iter().map(|pick| pick.0).fold(0.0, f64::max));
        if live.iter().map(|(score, price)| price * score.clamp(0.0, 1.0)).sum::<f64>() <= money {
            return 0.0;
        }
        // This is the total price of the choices that have probability 1 at any shift up to `high`.
        let mut whole = 0.0;
        while high - low > SHIFT_PRECISION * high.max(1.0) {
            let middle = f64::midpoint(low, high);
            let cost = |&(score, price): &(f64, f64)| price * (score - middle).clamp(0.0, 1.0);
            if whole + live.iter().map(cost).sum::<f64>() > money {
                low = middle;
                live.retain(|pick| pick.0 > low);
            } else {
                high = middle;
                whole += live
                    .extract_if(.., |pick| pick.0 >= high + 1.0)
                    .map(|pick| pick.1)
                    .sum::<f64>();
            }
        }
        high
    }

    /// Solves the fractional knapsack problem: returns the highest total value that `money` buys,
    /// if part of a pick may be bought.
    pub(crate) fn fractional_optimum(&self, values: Vec<(u32, f64)>, money: f64) -> f64 {
        let mut left = money;
        let part = |(choice, value): (u32, f64)| {
            let price = self.price(choice);
            let share = if price <= left { 1.0 } else { left / price };
            left = (left - price).max(0.0);
            share * value
        };
        let (free, priced): (Vec<_>, _) =
            values.into_iter().partition(|pair| self.price(pair.0) == 0.0);
        free.into_iter().chain(self.leading(priced, money)).map(part).sum()
    }
}

impl Problem<'_> {
    fn price(&self, option: u32) -> f64 {
        let cost = |element| if self.cuts_links() { 1.0 } else { self.model.cost.get(element) };
        self.choices.offers(option).into_iter().map(cost).fold(0.0, |sum, cost| sum + cost)
    }

    /// Returns the [cost](crate::Setting::cost) of each pick of `plan`. A cut link costs 1.
    ///
    /// # Errors
    /// Returns an error if a pick is not allowed in this setting.
    pub fn costs(&self, plan: &[Pick]) -> Result<Vec<f64>, Error> {
        let price = |choice| self.price(self.choices.option_of(choice));
        Ok(self.choices_of(plan)?.into_iter().map(price).collect())
    }

    /// Checks that `budget` is valid for this problem. [`Problem::solve_within`] also does this.
    ///
    /// # Errors
    /// Returns an error if the budget is out of range, buys nothing, is a spend on links, or does
    /// not suit the [rollout](crate::Rollout).
    pub fn check_budget(&self, budget: Budget) -> Result<(), Error> {
        Knapsack::new(self, budget).map(drop)
    }
}
