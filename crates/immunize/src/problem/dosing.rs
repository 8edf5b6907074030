//! Follows a [`Rollout`] in one outbreak. It finds how far down the plan the offers
//! go, and the step from which each dose protects. The cost is one random number for each offer.

use super::choices::Dose;
use crate::{Error, Pick, Problem, Rollout};

/// Probabilities below this are dropped from the distribution of the number of people who accept.
const NEGLIGIBLE: f64 = 1e-15;

/// Scratch space that holds the result of the last call to [`give`](Self::give).
#[derive(Default)]
pub(crate) struct Dosing {
    /// The number of the plan's picks that are offered. The remaining picks are reserves that were
    /// not needed.
    pub offered: usize,
    /// For each node, the first step at which its dose protects, or `i64::MAX`. The list is empty
    /// if all doses are given at the start.
    first_step: Vec<i64>,
    /// The nodes that have an entry in `first_step`.
    dosed: Vec<u32>,
    /// For each option, the number of times that it has been offered, if a plan may repeat options.
    repeats: Vec<u32>,
}

impl Dosing {
    /// Makes the offers of `plan` in order, in the outbreak `seed`.
    #[inline]
    pub(crate) fn give(&mut self, problem: &Problem<'_>, plan: &[u32], seed: u64) {
        self.offered = plan.len();
        if problem.model.rollout.has_order() {
            self.give_in_order(problem, plan, seed);
        }
    }

    fn give_in_order(&mut self, problem: &Problem<'_>, plan: &[u32], seed: u64) {
        let (rollout, protection, choices) =
            (&problem.model.rollout, &problem.model.protection, &problem.choices);
        let is_paced = rollout.doses_per_day.is_some();
        self.first_step.resize(if is_paced { problem.graph.node_count() } else { 0 }, i64::MAX);
        self.dosed.drain(..).for_each(|node| self.first_step[node as usize] = i64::MAX);
        self.repeats.clear();
        self.repeats.resize(if protection.repeats { choices.options } else { 0 }, 0);

        let mut used = 0;
        for (position, &choice) in plan.iter().enumerate() {
            if rollout.pass_on == Some(used) {
                self.offered = position;
                return;
            }
            let option = choices.option_of(choice);
            let count = self.repeats.get_mut(option as usize);
            let number = count.map_or(0, |count| std::mem::replace(count, *count + 1));
            choices.for_each_offer(option, |node, place| {
                let is_taken = problem.is_taken(Dose { option, place, number }, seed);
                if is_paced && is_taken && self.first_step[node as usize] == i64::MAX {
                    let wait = rollout.day_of(used) as f64 * rollout.steps_in_a_day;
                    self.first_step[node as usize] = protection.first_covered_step_after(wait);
                    self.dosed.push(node);
                }
                used += usize::from(is_taken || rollout.pass_on.is_none());
            });
        }
    }

    /// Returns whether the dose of `node` has been given, and its delay has passed, by `step`. If
    /// all doses are given at the start, this returns true, because the sampler has already checked
    /// the delay.
    #[inline]
    pub(crate) fn is_in_time(&self, node: u32, step: i64) -> bool {
        self.first_step.get(node as usize).is_none_or(|&first| step >= first)
    }
}

impl Problem<'_> {
    /// Returns the choices of the included nodes, in their order.
    pub(crate) fn included(&self) -> impl Iterator<Item = u32> {
        self.model.rollout.included.iter().map(|&node| self.choices.earliest(node))
    }

    /// Returns `plan` with the included nodes first. An included node that `plan` gives at some
    /// step keeps that step.
    pub(crate) fn with_included_first(&self, plan: &[u32]) -> Vec<u32> {
        let choices = &self.choices;
        let steps = std::collections::HashMap::<_, _>::from_iter(
            plan.iter().map(|&choice| (choices.option_of(choice), choice)),
        );
        let own = |choice: u32| steps.get(&choices.option_of(choice)).copied().unwrap_or(choice);
        let first = Vec::from_iter(self.included().map(own));
        let held = choices.held_by(&first);
        let rest = plan.iter().filter(|&&choice| !held.contains(choices.option_of(choice)));
        first.iter().chain(rest).copied().collect()
    }

    /// Returns, for each prefix of `plan`, the probability that at least `doses` of its offers are
    /// accepted. The number accepted has a Poisson binomial distribution, whose negligible tails
    /// are dropped.
    fn chances_of_using_up(&self, plan: &[u32], doses: usize) -> impl Iterator<Item = f64> {
        // `chances[i]` is the probability that `fewest + i` doses have been accepted so far, for
        // counts below `doses`.
        let (mut chances, mut fewest) = (std::collections::VecDeque::from([1.0]), 0);
        let mut used_up = 0.0;
        plan.iter().map(move |&choice| {
            let uptake = self.model.protection.acceptance.get(self.choices.option_of(choice));
            let mut moved = 0.0;
            for chance in &mut chances {
                (*chance, moved) = (*chance * (1.0 - uptake) + moved, *chance * uptake);
            }
            if fewest + chances.len() == doses {
                used_up += moved;
            } else if moved > NEGLIGIBLE {
                chances.push_back(moved);
            }
            while chances.len() > 1 && chances[0] < NEGLIGIBLE {
                chances.pop_front();
                fewest += 1;
            }
            f64::min(used_up, 1.0)
        })
    }

    /// Returns the length of the shortest prefix of `plan` that is likely enough to [use
    /// up](Rollout::USED_UP) `doses`, or `None` if the plan is too short.
    pub(crate) fn length_to_use_up(&self, plan: &[u32], doses: usize) -> Option<usize> {
        let mut chances = self.chances_of_using_up(plan, doses);
        chances.position(|chance| chance >= Rollout::USED_UP).map(|last| last + 1)
    }

    /// Returns the probability that every dose is taken before `plan` ends, or `None` unless
    /// refused doses are [passed on](Rollout::pass_on).
    ///
    /// # Errors
    /// Returns an error if a pick is not allowed in this setting.
    pub fn chance_of_using_all_doses(&self, plan: &[Pick]) -> Result<Option<f64>, Error> {
        let plan = self.choices_of(plan)?;
        let chance = |doses| self.chances_of_using_up(&plan, doses).last().unwrap_or(0.0);
        Ok(self.model.rollout.pass_on.map(chance))
    }

    /// Returns the prefix of `plan` whose offers are made on the first day in every outbreak.
    pub(super) fn offered_at_the_start<'p>(&self, plan: &'p [u32]) -> &'p [u32] {
        let (plan, rollout, mut doses) = (self.first_offers(plan), &self.model.rollout, 0);
        let is_late = |&choice: &u32| {
            self.choices.for_each_offer(self.choices.option_of(choice), |_, _| doses += 1);
            rollout.day_of(doses.max(1) - 1) > 0
        };
        let late = rollout.doses_per_day.and_then(|_| plan.iter().position(is_late));
        &plan[..late.unwrap_or(plan.len())]
    }
}
