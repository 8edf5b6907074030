//! Walks the plans within a budget, depth first, without storing them.
//!
//! The candidates are in a fixed order. A plan's children add one candidate from its last one on, so
//! each plan is met once.

use crate::Problem;
use crate::problem::budget::Purse;

pub(super) struct PlanTree<'a> {
    problem: &'a Problem<'a>,
    purse: &'a Purse,
    candidates: &'a [u32],
    /// By position among the candidates: the most that could be spent from there on.
    room: Vec<f64>,
    /// By position among the candidates: the lowest price from there on.
    cheapest: Vec<f64>,
    /// Whether adding any candidate that a plan has passed over is allowed, and does no harm.
    is_monotone: bool,
    /// The current plan, and for each of its picks, how it was reached.
    plan: Vec<u32>,
    steps: Vec<Step>,
    /// By option: how often the current plan holds it.
    offers: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Step {
    /// Among the candidates.
    position: usize,
    /// The money left after this pick.
    left: f64,
    /// The price of the cheapest candidate that the plan has passed over.
    passed_over: f64,
}

impl<'a> PlanTree<'a> {
    /// Starts at the empty plan.
    pub(super) fn new(problem: &'a Problem<'a>, purse: &'a Purse, candidates: &'a [u32]) -> Self {
        let mut room = vec![0.0; candidates.len() + 1];
        let mut cheapest = vec![f64::INFINITY; candidates.len() + 1];
        for (at, &choice) in candidates.iter().enumerate().rev() {
            cheapest[at] = cheapest[at + 1].min(purse.price(choice));
            room[at] =
                room[at + 1] + purse.price(choice) * f64::from(problem.choices.most_offers());
        }
        // An option that is passed over at one step may be held at another.
        let has_one_step = problem.choices.held_by(candidates).count() == candidates.len();
        let is_monotone = has_one_step && !problem.can_do_harm();
        let offers = vec![0; problem.choices.options];
        Self {
            problem,
            purse,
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
        let empty = Step { position: 0, left: self.purse.total, passed_over: f64::INFINITY };
        self.steps.last().copied().unwrap_or(empty)
    }

    /// The money that the current plan leaves.
    pub(super) fn left(&self) -> f64 {
        self.last().left
    }

    /// The candidates that the plans below this one may add, some of which they cannot afford.
    pub(super) fn later_candidates(&self) -> &[u32] {
        let is_used_up = !self.plan.is_empty() && self.problem.choices.most_offers() == 1;
        &self.candidates[self.last().position + usize::from(is_used_up)..]
    }

    fn offers(&mut self, choice: u32) -> &mut u32 {
        &mut self.offers[self.problem.choices.option_of(choice) as usize]
    }

    /// Adds the first candidate from `position` on that fits, if there is one. `passed_over` is the
    /// price of the cheapest candidate that could have been added before that position.
    fn add_from(&mut self, position: usize, mut passed_over: f64) -> bool {
        let left = self.left();
        for (position, &choice) in (position..).zip(&self.candidates[position..]) {
            // Where picks only help, a plan is needless if it could still afford one that it passed over.
            let is_needless =
                self.is_monotone && (left - self.room[position]).max(0.0) >= passed_over;
            if is_needless || left < self.cheapest[position] {
                return false;
            }
            let price = self.purse.price(choice);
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

    /// Moves to the next plan, and returns false if there is none. Unless it is to `descend`, it skips
    /// all that extend the current plan.
    pub(super) fn advance(&mut self, descend: bool) -> bool {
        let Step { position, passed_over, .. } = self.last();
        if descend && self.add_from(position, passed_over) {
            return true;
        }
        while let Some((choice, step)) = self.plan.pop().zip(self.steps.pop()) {
            *self.offers(choice) -= 1;
            if self.add_from(step.position + 1, step.passed_over.min(self.purse.price(choice))) {
                return true;
            }
        }
        false
    }
}
