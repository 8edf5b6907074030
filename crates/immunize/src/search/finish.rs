//! A plan's last touches: using its budget, and putting its picks in order.

use super::state::Search;
use super::tuning::*;
use crate::engine::interface::Wanted;
use crate::problem::plan::Plan;
use crate::rank::ring;

impl Search<'_> {
    /// Grows `plan` in `batches` until the budget is used or nothing more can be saved. When no
    /// sample shows a gain, a rarer outbreak may, so it goes on where the infection could get out.
    pub(crate) fn use_budget(&mut self, mut plan: Vec<u32>, batches: usize) -> Vec<u32> {
        let (problem, purse, mut ring) = (self.problem, self.purse, None);
        loop {
            plan = self.grow(plan, purse.total, batches);
            let left = purse.left(&plan);
            if left < purse.cheapest {
                return plan;
            }
            let (gaps, choices) = (problem.gaps_in(&plan), &problem.choices);
            let (is_gap, held) = (choices.held_by(&gaps), Plan::new(problem, &plan));
            let ring: &Vec<u32> = ring.get_or_insert_with(|| ring::ranked(problem, purse));
            let first = Vec::from_iter(
                ring.iter().copied().filter(|&choice| is_gap.contains(choices.option_of(choice))),
            );
            // A free offer is not repeated on the mere chance that it helps.
            let is_open = |&choice: &u32| {
                held.next_dose(problem, choices.option_of(choice))
                    .is_some_and(|earlier| earlier == 0 || purse.price(choice) > 0.0)
            };
            let mut more = purse.buy(choices.union(&first, gaps).into_iter().filter(is_open), left);
            if more.is_empty() {
                return plan;
            }
            // Such a pick may open up gains, which greedy must then take.
            if batches == usize::MAX && self.margins(&plan, Wanted::Gains).burden > 0.0 {
                more.truncate(1);
            }
            plan.extend(more);
        }
    }

    /// Each pick with what it saves on top of those before it.
    pub(crate) fn gains_in_order(&mut self, plan: &[u32]) -> Vec<(u32, f64)> {
        self.with_pruner(plan, usize::MAX, |mut pruner| {
            pruner.take_back(&Vec::from_iter((0..plan.len() as u32).rev()));
            pruner.taken_back.into_iter().rev().collect()
        })
    }

    /// The same, in an order that makes the first few picks a fair plan for a smaller budget.
    pub(crate) fn most_missed_first(&mut self, plan: &[u32]) -> Vec<(u32, f64)> {
        // The order is a rough job, and the gains only go with it.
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
