//! The last steps of making a plan: using up its budget, and putting its picks in order.

use super::state::Search;
use super::tuning::*;
use crate::engine::interface::Wanted;
use crate::problem::plan::Plan;
use crate::rank::ring;

impl Search<'_> {
    /// Grows `plan` in `batches` until the budget is used or nothing more can be saved. If no
    /// sample shows a gain, a rarer outbreak still might, so the plan then takes picks where the
    /// infection could get past it.
    pub(crate) fn use_budget(&mut self, mut plan: Vec<u32>, batches: usize) -> Vec<u32> {
        let (problem, knapsack, mut ring) = (self.problem, self.knapsack, None);
        loop {
            plan = self.grow(plan, knapsack.total, batches);
            let left = knapsack.left(&plan);
            if left < knapsack.cheapest {
                return plan;
            }
            let (gaps, choices) = (problem.gaps_in(&plan), &problem.choices);
            let (is_gap, held) = (choices.held_by(&gaps), Plan::new(problem, &plan));
            let ring: &Vec<u32> = ring.get_or_insert_with(|| ring::ranked(problem, knapsack));
            let first = Vec::from_iter(
                ring.iter().copied().filter(|&choice| is_gap.contains(choices.option_of(choice))),
            );
            // An offer that costs nothing is not repeated merely because it might help.
            let is_open = |&choice: &u32| {
                held.next_dose(problem, choices.option_of(choice))
                    .is_some_and(|earlier| earlier == 0 || knapsack.price(choice) > 0.0)
            };
            let mut more =
                knapsack.buy(choices.union(&first, gaps).into_iter().filter(is_open), left);
            if more.is_empty() {
                return plan;
            }
            // A pick with no gain of its own may create gains, which greedy must then take first.
            if batches == usize::MAX && self.marginal_values(&plan, Wanted::Gains).burden > 0.0 {
                more.truncate(1);
            }
            plan.extend(more);
        }
    }

    /// Returns each pick of `plan`, with what it saves on top of the picks before it.
    pub(crate) fn gains_in_order(&mut self, plan: &[u32]) -> Vec<(u32, f64)> {
        self.with_pruner(plan, usize::MAX, |mut pruner| {
            pruner.take_back(&Vec::from_iter((0..plan.len() as u32).rev()));
            pruner.taken_back.into_iter().rev().collect()
        })
    }

    /// Reorders `plan` so that its first few picks are a reasonable plan for a smaller budget.
    /// Returns each pick with what it saves on top of the picks before it.
    pub(crate) fn most_missed_first(&mut self, plan: &[u32]) -> Vec<(u32, f64)> {
        // Few samples are used, because the order need only be rough, and the gains are only
        // reported beside the plan.
        let work = self.work_of_drawing();
        let count = (CHEAP_PASS / work / 4.0).max(2.0 * PILOT).min(LONGEST_PASS / work / 4.0).ceil()
            as usize;
        let count = self.effort.samples.unwrap_or(count.max(self.engine.len() / 8));
        self.draw(count);
        self.with_pruner(plan, count, |mut pruner| {
            pruner.prune(-1.0, 2, &[]);
            pruner.taken_back.into_iter().rev().collect()
        })
    }
}
