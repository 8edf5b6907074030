//! Enumerates the plans within a budget, depth first, without storing them.
//!
//! The candidates are in a fixed order. A child of a plan adds one candidate that is no earlier
//! than the plan's last, so each plan is visited once.

use crate::Problem;
use crate::problem::budget::Knapsack;

pub(super) struct PlanTree<'a> {
    problem: &'a Problem<'a>,
    knapsack: &'a Knapsack,
    candidates: &'a [u32],
    /// For each position among the candidates, the most that could be spent on the candidates from
    /// there on.
    room: Vec<f64>,
    /// For each position among the candidates, the lowest price from there on.
    cheapest: Vec<f64>,
    /// Whether any candidate that a plan has skipped could be added to it, without doing harm.
    is_monotone: bool,
    /// The current plan. `steps` records how each of its picks was reached.
    plan: Vec<u32>,
    steps: Vec<Step>,
    /// For each option, the number of times that the current plan holds it.
    offers: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Step {
    /// The pick's position among the candidates.
    position: usize,
    /// The money left after this pick.
    left: f64,
    /// The price of the cheapest candidate that the plan has skipped.
    passed_over: f64,
}

impl<'a> PlanTree<'a> {
    /// Starts at the empty plan.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        knapsack: &'a Knapsack,
        candidates: &'a [u32],
    ) -> Self {
        let mut room = vec![0.0; candidates.len() + 1];
        let mut cheapest = vec![f64::INFINITY; candidates.len() + 1];
        for (at, &choice) in candidates.iter().enumerate().rev() {
            cheapest[at] = cheapest[at + 1].min(knapsack.price(choice));
            room[at] =
                room[at + 1] + knapsack.price(choice) * f64::from(problem.choices.most_offers());
        }
        // If an option has several steps, a plan that skips it at one step may hold it at another.
        let has_one_step = problem.choices.held_by(candidates).count() == candidates.len();
        let is_monotone = has_one_step && !problem.can_do_harm();
        let offers = vec![0; problem.choices.options];
        Self {
            problem,
            knapsack,
            candidates,
            room,
            cheapest,
            is_monotone,
            plan: Vec::new(),
            steps: Vec::new(),
            offers,
        }
    }

    pub(super) fn plan(&self) -> &[u32] {
        &self.plan
    }

    fn last(&self) -> Step {
        let empty = Step { position: 0, left: self.knapsack.total, passed_over: f64::INFINITY };
        self.steps.last().copied().unwrap_or(empty)
    }

    /// Returns the money that the current plan leaves.
    pub(super) fn left(&self) -> f64 {
        self.last().left
    }

    /// Returns the candidates that extensions of the current plan may add, including some that they
    /// cannot afford.
    pub(super) fn later_candidates(&self) -> &[u32] {
        let is_used_up = !self.plan.is_empty() && self.problem.choices.most_offers() == 1;
        &self.candidates[self.last().position + usize::from(is_used_up)..]
    }

    fn offers(&mut self, choice: u32) -> &mut u32 {
        &mut self.offers[self.problem.choices.option_of(choice) as usize]
    }

    /// Adds the first affordable candidate from `position` on, and returns whether there was one.
    /// `passed_over` is the price of the cheapest candidate that could have been added before that
    /// position.
    fn add_from(&mut self, position: usize, mut passed_over: f64) -> bool {
        let left = self.left();
        for (position, &choice) in (position..).zip(&self.candidates[position..]) {
            // If picks can only help, a plan need not be tried when it could still afford a
            // candidate that it skipped.
            let is_needless =
                self.is_monotone && (left - self.room[position]).max(0.0) >= passed_over;
            if is_needless || left < self.cheapest[position] {
                return false;
            }
            let price = self.knapsack.price(choice);
            if *self.offers(choice) == self.problem.choices.most_offers() {
                continue;
            }
            if price <= left {
                *self.offers(choice) += 1;
                self.plan.push(choice);
                self.steps.push(Step { position, left: left - price, passed_over });
                return true;
            }
            passed_over = passed_over.min(price);
        }
        false
    }

    /// Moves to the next plan, and returns false if there is none. If `descend` is false, all
    /// extensions of the current plan are skipped.
    pub(super) fn advance(&mut self, descend: bool) -> bool {
        let Step { position, passed_over, .. } = self.last();
        if descend && self.add_from(position, passed_over) {
            return true;
        }
        while let Some((choice, step)) = self.plan.pop().zip(self.steps.pop()) {
            *self.offers(choice) -= 1;
            if self.add_from(step.position + 1, step.passed_over.min(self.knapsack.price(choice))) {
                return true;
            }
        }
        false
    }
}
