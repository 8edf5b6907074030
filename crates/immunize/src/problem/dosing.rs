//! A [`Rollout`](crate::Rollout) in one outbreak: how far down a plan the offers go, and from which step
//! each dose covers its node. That costs one coin for each offer.

use super::choices::Dose;
use crate::{Error, Pick, Problem, Rollout};

/// In a distribution of the number of takers, chances below this are dropped.
const NEGLIGIBLE: f64 = 1e-15;

/// Scratch, which holds the rollout that was last [given](Self::give).
#[derive(Default)]
pub(crate) struct Dosing {
    /// How many of the plan's picks are offered. The rest are reserves that were not needed.
    pub offered: usize,
    /// By node: the first step that its dose covers, or `i64::MAX`. Empty if all doses are given at the start.
    first_step: Vec<i64>,
    /// The nodes that have such a step.
    dosed: Vec<u32>,
    /// By option: how many times it has been offered, if a plan may repeat it.
    repeats: Vec<u32>,
}

impl Dosing {
    /// Goes down `plan` in the outbreak `seed`.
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

    /// Whether a dose that `node` takes has been given, and has had its delay, by `step`. If all doses are
    /// given at the start, the sampler has checked that.
    #[inline]
    pub(crate) fn is_in_time(&self, node: u32, step: i64) -> bool {
        self.first_step.get(node as usize).is_none_or(|&first| step >= first)
    }
}

impl Problem<'_> {
    /// The choices of the included nodes, in their order.
    pub(crate) fn included(&self) -> impl Iterator<Item = u32> {
        self.model.rollout.included.iter().map(|&node| self.choices.earliest(node))
    }

    /// `plan` with the included nodes first. One that `plan` gives at some step keeps that step.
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

    /// For each of the first 1, 2, … picks of `plan`: the chance that at least `doses` of them are taken. That
    /// is a Poisson binomial distribution, whose negligible tails are dropped.
    fn chances_of_using_up(&self, plan: &[u32], doses: usize) -> impl Iterator<Item = f64> {
        // `chances[i]` is the chance that `fewest + i` doses are taken so far, for counts below `doses`.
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

    /// How many of the first picks of `plan` it takes for `doses` to be [used up](Rollout::USED_UP). `None` if
    /// the plan is too short.
    pub(crate) fn length_to_use_up(&self, plan: &[u32], doses: usize) -> Option<usize> {
        let mut chances = self.chances_of_using_up(plan, doses);
        chances.position(|chance| chance >= Rollout::USED_UP).map(|last| last + 1)
    }

    /// If refused doses are [passed on](Rollout::pass_on): the chance that all are taken before `plan` ends.
    ///
    /// # Errors
    /// If a pick is not allowed in this setting.
    pub fn chance_of_using_all_doses(&self, plan: &[Pick]) -> Result<Option<f64>, Error> {
        let plan = self.choices_of(plan)?;
        let chance = |doses| self.chances_of_using_up(&plan, doses).last().unwrap_or(0.0);
        Ok(self.model.rollout.pass_on.map(chance))
    }

    /// The first picks of `plan`, whose offers are made on the first day in every outbreak.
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
