//! Gradient descent by belief propagation: a fractional plan steps along the slopes that the messages give, while
//! they converge under it. Each step takes time in proportion to the arcs.

use std::ops::Range;

use rayon::prelude::*;

use super::tuning::*;
use crate::Effort;
use crate::engine::messages::{Beliefs, Goal, Messages};
use crate::problem::budget::Purse;
use crate::problem::views::Branching;
use crate::support::numbers::between;
use crate::support::workers::split;

/// A plan, with messages that have not yet settled under it.
struct Descent {
    /// The weightiest pick first.
    plan: Vec<u32>,
    beliefs: Beliefs,
}

/// Messages that have settled with no plan.
pub(super) struct Guide<'a> {
    messages: Messages<'a>,
    beliefs: Beliefs,
    purse: &'a Purse,
}

fn whole(plan: &[u32]) -> Vec<(u32, f64)> {
    plan.iter().map(|&node| (node, 1.0)).collect()
}

impl<'a> Guide<'a> {
    pub(super) fn new(model: Branching<'a>, purse: &'a Purse, effort: &'a Effort) -> Self {
        let (messages, mut beliefs) = Messages::new(model, effort);
        messages.settle(&mut beliefs, &[], SWEEPS);
        Self { messages, beliefs, purse }
    }

    /// The utility that an outbreak infects, if it takes off.
    pub(super) fn size(&self) -> f64 {
        self.messages.size(&self.beliefs)
    }

    /// The plan that the messages judge best, among their own descents and the `given` plans.
    pub(super) fn best_plan(&self, given: Vec<Vec<u32>>) -> Vec<u32> {
        let (mut start, mut goals) = (self.beliefs.clone(), vec![Goal::Burden]);
        // Without a ring, no plan changes the chance of taking off by much, and leaving it out halves the work.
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

    /// A plan that starts as a ring, to keep the outbreak from taking off.
    pub(super) fn ring_plan(&self) -> Vec<u32> {
        self.descend(self.beliefs.clone(), Goal::TakeOff).plan
    }

    /// Whether a ring has a fair chance of keeping the outbreak from taking off, or a rare one that is
    /// still worth more than any sure saving.
    fn may_ring(&self) -> bool {
        let Some(hazard) = self.beliefs.hazard() else { return false };
        let at_best = |goal| {
            self.purse
                .knapsack(self.leaders(&self.beliefs, goal, self.purse.total), self.purse.total)
        };
        let chance = (at_best(Goal::TakeOff) - hazard).exp();
        chance > (-FEW_ESCAPES).exp() || chance * self.size() > RARE_PROMISE * at_best(Goal::Burden)
    }

    /// The [leading](Purse::leading) slopes for `money`.
    fn leaders(&self, beliefs: &Beliefs, goal: Goal, money: f64) -> Vec<(u32, f64)> {
        let (purse, problem) = (self.purse, self.messages.problem);
        let (slope, n) = (self.messages.slopes(beliefs, goal), problem.graph.node_count());
        let among = |nodes: Range<usize>| {
            let eligible = nodes
                .map(|node| node as u32)
                .filter(|&node| problem.choices.eligible.contains(node));
            purse.contending(
                eligible.map(|node| (node, slope(node))).filter(|own| own.1 > 0.0).collect(),
                money,
            )
        };
        purse.leading(split(0..n, PIECES).map(among).collect::<Vec<_>>().concat(), money)
    }

    /// Takes `plan` as it is. It gets the sweeps that a descent has had near its end.
    fn adopt(&self, mut beliefs: Beliefs, plan: Vec<u32>) -> Descent {
        self.messages.settle(&mut beliefs, &whole(&plan), SWEEPS / 2);
        Descent { plan, beliefs }
    }

    /// The plan, with what rises and falls with its burden.
    fn assess(&self, Descent { plan, mut beliefs }: Descent) -> (Vec<u32>, f64) {
        self.messages.settle(&mut beliefs, &whole(&plan), SWEEPS / 2);
        (plan, self.messages.harm(&beliefs))
    }

    /// The first third of the steps are for `opening`.
    fn descend(&self, mut beliefs: Beliefs, opening: Goal) -> Descent {
        let Self { messages, purse, .. } = self;
        let mut shares = Vec::<(u32, f64)>::new();
        for step in 0..DESCENT_STEPS {
            messages.effort.report("passing messages", step, DESCENT_STEPS);
            let goal = if 3 * step < DESCENT_STEPS { opening } else { Goal::Burden };
            let leaders = self.leaders(&beliefs, goal, purse.overshot(CONTENDERS));
            let Some(line) = purse.line(&leaders, purse.total) else { break };
            shares.extend(leaders.iter().map(|&(node, _)| (node, 0.0)));
            let pace = between(DESCENT_PACE, step as f64 / (DESCENT_STEPS - 1) as f64);
            self.shift(&mut shares, messages.slopes(&beliefs, goal), line, pace);
            messages.settle(&mut beliefs, &shares, 1);
        }
        let plan = purse.buy(shares.into_iter().map(|share| share.0), purse.total);
        Descent { plan, beliefs }
    }

    /// Moves `shares` along their slopes, and back within the budget. Of two for one node, the first counts.
    /// Whole picks then come in the order of their slopes, and the rest in that of their shares.
    fn shift(
        &self,
        shares: &mut Vec<(u32, f64)>,
        slope: impl Fn(u32) -> f64,
        line: f64,
        pace: f64,
    ) {
        let worth = |node: u32| self.purse.worth(node, slope(node));
        shares.sort_by_key(|share| share.0);
        shares.dedup_by_key(|share| share.0);
        for (node, share) in shares.iter_mut() {
            *share += pace * (worth(*node) / line).min(FAR_AHEAD);
        }
        self.purse.fit(shares, self.purse.total);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| worth(b.0).total_cmp(&worth(a.0))));
    }
}
