//! Bounds the total charge that any plan within the budget collects, which is a quadratic knapsack
//! problem.
//!
//! A pick is worth at most its own charge plus half of its largest charges with other picks, since
//! each pair is counted from both ends (the Gilmore–Lawler bound). Best-first branch and bound
//! tightens that, and its bound holds wherever it stops.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, HashMap};

use super::pairs::Pairs;
use crate::Effort;
use crate::certificate::charges::PickIndex;
use crate::problem::budget::Knapsack;

/// Branching stops once about this many charges have been read.
const WORK: usize = 400_000_000;
/// Branching also stops after this many branches.
const MOST_BRANCHINGS: usize = 20_000;
/// About this many rows of the matrix are cached while branching.
const CACHED_ROWS: usize = 64;

/// A pick that the budget pays for.
#[derive(Clone, Copy)]
struct Item {
    pick: u32,
    choice: u32,
    row: u32,
    /// The charge on this pick alone.
    charge: f64,
}

pub(super) struct Quadratic<'a> {
    items: Vec<Item>,
    pairs: &'a Pairs,
    knapsack: &'a Knapsack,
}

/// The set of plans that hold all the items in `taken`, and none of the items in `barred`.
#[derive(Clone, Default)]
struct Branch {
    bound: f64,
    taken: Vec<u32>,
    barred: Vec<u32>,
    /// The item to branch on next, or `None` if nothing more can be added.
    next: Option<u32>,
}

impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Branch {}

impl<'a> Quadratic<'a> {
    /// Sets up the problem, where `singles` has the charge on each pick alone.
    pub(super) fn new(
        picks: PickIndex<'_>,
        singles: &[u64],
        pairs: &'a Pairs,
        knapsack: &'a Knapsack,
    ) -> Self {
        let item = |(pick, (&single, &row)): (usize, (&u64, &u32))| Item {
            pick: pick as u32,
            choice: picks.choice_of(pick),
            row,
            charge: (single + pairs.within(row)) as f64,
        };
        let choices = &picks.problem.choices;
        let is_open = |item: &Item| {
            choices.eligible.contains(choices.option_of(item.choice))
                && knapsack.price(item.choice) <= knapsack.total
        };
        let items = singles.iter().zip(&pairs.rows).enumerate().map(item).filter(is_open).collect();
        Self { items, pairs, knapsack }
    }

    /// Returns the item with the highest value per unit of price, among the items that have a value
    /// and that `money` buys.
    fn best(&self, values: &[f64], money: f64) -> Option<u32> {
        let (mut best, mut most) = (None, 0.0);
        for (at, (item, &value)) in (0..).zip(self.items.iter().zip(values)) {
            let worth = self.knapsack.worth(item.choice, value);
            if worth > most && self.knapsack.price(item.choice) <= money {
                (best, most) = (Some(at), worth);
            }
        }
        best
    }

    /// Returns each pick with its Gilmore–Lawler value per unit of price, relative to that of the
    /// last pick that the budget would buy in order of those values.
    pub(super) fn relative_values(&self) -> impl Iterator<Item = (u32, f64)> {
        let (knapsack, partners) =
            (self.knapsack, self.knapsack.most_picks(self.knapsack.total).saturating_sub(1));
        let sums = self.pairs.largest_sums(partners);
        let value = move |item: &Item| item.charge + sums[item.row as usize][partners] / 2.0;
        let values = self.items.iter().map(|item| (item.choice, value(item))).collect();
        let line = knapsack
            .line(&knapsack.leading(values, knapsack.total), knapsack.total)
            .unwrap_or(0.0)
            .max(f64::MIN_POSITIVE);
        self.items
            .iter()
            .map(move |item| (item.pick, knapsack.worth(item.choice, value(item)) / line))
    }

    /// Returns a total charge that no plan within the budget exceeds.
    pub(super) fn upper_bound(mut self, effort: &Effort) -> f64 {
        let (knapsack, most_picks) = (self.knapsack, self.knapsack.most_picks(self.knapsack.total));
        let sums = self.pairs.largest_sums(most_picks.saturating_sub(1));
        self.items.retain(|item| item.charge > 0.0 || sums[item.row as usize].last() > Some(&0.0));

        let mut between = HashMap::new();
        let mut bounded = |mut branch: Branch| {
            let mut values = Vec::from_iter(self.items.iter().map(|item| item.charge));
            let (mut held, mut money) = (0.0, knapsack.total);
            if between.len() > CACHED_ROWS {
                between.clear();
            }
            for &taken in &branch.taken {
                let Item { choice, row, .. } = self.items[taken as usize];
                (held, money) = (held + values[taken as usize], money - knapsack.price(choice));
                let charges = between.entry(row).or_insert_with(|| self.pairs.between(row));
                let added = self.items.iter().map(|item| charges[item.row as usize]);
                values.iter_mut().zip(added).for_each(|(value, charge)| *value += charge);
            }
            let partners = knapsack.most_picks(money).saturating_sub(1);
            for (value, item) in values.iter_mut().zip(&self.items) {
                *value += sums[item.row as usize][partners] / 2.0;
            }
            branch.taken.iter().chain(&branch.barred).for_each(|&at| values[at as usize] = 0.0);
            branch.next = self.best(&values, money);
            let priced = self.items.iter().zip(values).map(|(item, value)| (item.choice, value));
            let open = priced.filter(|&(choice, _)| knapsack.price(choice) <= money).collect();
            Branch { bound: held + knapsack.fractional_optimum(open, money), ..branch }
        };
        let branchings =
            (WORK / (2 * self.items.len() * (most_picks / 2 + 8)).max(1)).min(MOST_BRANCHINGS);
        let (mut highest, mut open) = (bounded(Branch::default()), BinaryHeap::new());
        for _ in 0..branchings {
            let Some(next) = highest.next else { break };
            effort.checkpoint();
            let (mut with, mut without) = (highest.clone(), highest);
            with.taken.push(next);
            without.barred.push(next);
            open.extend([bounded(with), bounded(without)]);
            highest = open.pop().expect("two branches were just added");
        }
        highest.bound
    }
}
