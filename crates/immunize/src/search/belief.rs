//! Projected gradient descent on a fractional plan, with gradients from belief propagation. The
//! messages converge while the plan moves. Each step takes time proportional to the number of arcs.

use std::ops::Range;

use rayon::prelude::*;

use super::tuning::*;
use crate::Effort;
use crate::engine::belief_propagation::{BeliefPropagation, Beliefs, Goal};
use crate::problem::budget::Knapsack;
use crate::problem::views::Branching;
use crate::support::numbers::between;
use crate::support::workers::split;

/// A plan, with messages that have not yet converged under it.
struct Descent {
    /// The plan's choices, starting with the most important.
    plan: Vec<u32>,
    beliefs: Beliefs,
}

/// The messages that have converged with no plan, from which each descent starts.
pub(super) struct Converged<'a> {
    messages: BeliefPropagation<'a>,
    beliefs: Beliefs,
    knapsack: &'a Knapsack,
}

fn whole(plan: &[u32]) -> Vec<(u32, f64)> {
    plan.iter().map(|&node| (node, 1.0)).collect()
}

impl<'a> Converged<'a> {
    pub(super) fn new(model: Branching<'a>, knapsack: &'a Knapsack, effort: &'a Effort) -> Self {
        let (messages, mut beliefs) = BeliefPropagation::new(model, effort);
        messages.settle(&mut beliefs, &[], SWEEPS);
        Self { messages, beliefs, knapsack }
    }

    /// Returns the utility that a major outbreak infects.
    pub(super) fn size(&self) -> f64 {
        self.messages.size(&self.beliefs)
    }

    /// Returns the plan with the lowest predicted burden, among the results of gradient descent and
    /// the `given` plans.
    pub(super) fn best_plan(&self, given: Vec<Vec<u32>>) -> Vec<u32> {
        let (mut start, mut goals) = (self.beliefs.clone(), vec![Goal::Burden]);
        // Unless a ring is promising, no plan changes the probability of a major outbreak much, and
        // ignoring that probability halves the work.
        if self.may_ring() {
            goals.push(Goal::TakeOff)
        } else {
            start.forget_take_off()
        }
        let descents = goals.into_iter().map(|goal| self.descend(start.clone(), goal));
        let assessed =
            descents.chain(given.into_iter().map(|plan| self.adopt(start.clone(), plan)));
        assessed
            .map(|own| self.assess(own))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
            .0
    }

    /// Returns a plan whose descent starts by minimising the probability of a major outbreak, which
    /// gives a ring.
    pub(super) fn ring_plan(&self) -> Vec<u32> {
        self.descend(self.beliefs.clone(), Goal::TakeOff).plan
    }

    /// Returns whether a ring is worth trying. It is if it has a fair probability of preventing a
    /// major outbreak, or if a small probability of that is still worth more than any certain
    /// saving.
    fn may_ring(&self) -> bool {
        let Some(hazard) = self.beliefs.hazard() else { return false };
        let at_best = |goal| {
            self.knapsack.fractional_optimum(
                self.leaders(&self.beliefs, goal, self.knapsack.total),
                self.knapsack.total,
            )
        };
        let chance = (at_best(Goal::TakeOff) - hazard).exp();
        chance > (-FEW_ESCAPES).exp() || chance * self.size() > RARE_PROMISE * at_best(Goal::Burden)
    }

    /// Returns the [leading](Knapsack::leading) choices by their derivatives, up to a total price
    /// of `money`.
    fn leaders(&self, beliefs: &Beliefs, goal: Goal, money: f64) -> Vec<(u32, f64)> {
        let (knapsack, problem) = (self.knapsack, self.messages.problem);
        let (derivative, n) =
            (self.messages.derivatives(beliefs, goal), problem.graph.node_count());
        let among = |nodes: Range<usize>| {
            let eligible = nodes
                .map(|node| node as u32)
                .filter(|&node| problem.choices.eligible.contains(node));
            knapsack.contending(
                eligible.map(|node| (node, derivative(node))).filter(|own| own.1 > 0.0).collect(),
                money,
            )
        };
        knapsack.leading(split(0..n, PIECES).map(among).collect::<Vec<_>>().concat(), money)
    }

    /// Wraps a given `plan` as if it were the result of a descent, by running the sweeps that a
    /// descent has near its end.
    fn adopt(&self, mut beliefs: Beliefs, plan: Vec<u32>) -> Descent {
        self.messages.settle(&mut beliefs, &whole(&plan), SWEEPS / 2);
        Descent { plan, beliefs }
    }

    /// Returns the plan, with a quantity that rises and falls with its burden.
    fn assess(&self, Descent { plan, mut beliefs }: Descent) -> (Vec<u32>, f64) {
        self.messages.settle(&mut beliefs, &whole(&plan), SWEEPS / 2);
        (plan, self.messages.harm(&beliefs))
    }

    /// Runs one descent. The first third of its steps pursue the goal `opening`, and the rest
    /// minimise the burden.
    fn descend(&self, mut beliefs: Beliefs, opening: Goal) -> Descent {
        let Self { messages, knapsack, .. } = self;
        let mut shares = Vec::<(u32, f64)>::new();
        for step in 0..DESCENT_STEPS {
            messages.effort.report("passing messages", step, DESCENT_STEPS);
            let goal = if 3 * step < DESCENT_STEPS { opening } else { Goal::Burden };
            let leaders = self.leaders(&beliefs, goal, knapsack.overshot(CONTENDERS));
            let Some(line) = knapsack.line(&leaders, knapsack.total) else { break };
            shares.extend(leaders.iter().map(|&(node, _)| (node, 0.0)));
            let step_size = between(DESCENT_STEP_SIZE, step as f64 / (DESCENT_STEPS - 1) as f64);
            self.shift(&mut shares, messages.derivatives(&beliefs, goal), line, step_size);
            messages.settle(&mut beliefs, &shares, 1);
        }
        let plan = knapsack.buy(shares.into_iter().map(|share| share.0), knapsack.total);
        Descent { plan, beliefs }
    }

    /// Moves `shares` along the gradient, and projects them back within the budget. If a node has
    /// two entries, the first counts. The result has the whole picks in order of their derivatives,
    /// and then the fractional picks in order of their probabilities.
    fn shift(
        &self,
        shares: &mut Vec<(u32, f64)>,
        derivative: impl Fn(u32) -> f64,
        line: f64,
        step_size: f64,
    ) {
        let worth = |node: u32| self.knapsack.worth(node, derivative(node));
        shares.sort_by_key(|share| share.0);
        shares.dedup_by_key(|share| share.0);
        for (node, share) in shares.iter_mut() {
            *share += step_size * (worth(*node) / line).min(FAR_AHEAD);
        }
        self.knapsack.fit(shares, self.knapsack.total);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| worth(b.0).total_cmp(&worth(a.0))));
    }
}
