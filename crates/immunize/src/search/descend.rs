//! Following the messages: a fractional plan steps along their slopes, while they settle under it.

use rayon::prelude::*;

use super::tuning::*;
use crate::Effort;
use crate::engine::messages::{Beliefs, Goal, Messages};
use crate::problem::budget::Purse;
use crate::problem::views::Branching;
use crate::support::numbers::between;

/// One task looks at this many nodes' slopes.
const NODES_A_TASK: usize = 1 << 16;

/// A plan, with messages that have not yet settled under it.
pub(super) struct Descent {
    /// The weightiest pick first.
    pub plan: Vec<u32>,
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

    /// The goals that are worth a descent. If a ring is not, no plan changes the chance of taking off by
    /// much, so that is left out from here on.
    pub(super) fn settle_on_goals(&mut self) -> &'static [Goal] {
        if self.may_ring() {
            return &[Goal::Burden, Goal::TakeOff];
        }
        self.beliefs.forget_take_off();
        &[Goal::Burden]
    }

    /// Whether a ring has a fair chance of keeping the outbreak from taking off, or a rare one that is
    /// still worth more than any sure saving.
    fn may_ring(&self) -> bool {
        let Some(hazard) = self.beliefs.hazard() else { return false };
        let at_best = |goal| {
            self.purse.knapsack(
                self.leaders(&self.beliefs, goal, self.purse.total, 0.0),
                self.purse.total,
            )
        };
        let chance = (at_best(Goal::TakeOff) - hazard).exp();
        chance > (-FEW_ESCAPES).exp() || chance * self.size() > RARE_PROMISE * at_best(Goal::Burden)
    }

    /// The [leading](Purse::leading) slopes for `money`. It is quicker if they are worth over `hint`.
    fn leaders(&self, beliefs: &Beliefs, goal: Goal, money: f64, hint: f64) -> Vec<(u32, f64)> {
        let (purse, problem) = (self.purse, self.messages.problem);
        let (slope, n) = (self.messages.slopes(beliefs, goal), problem.graph.node_count());
        let among = |first: usize| {
            let nodes = first as u32..n.min(first + NODES_A_TASK) as u32;
            let contends = |&(node, slope): &(u32, f64)| {
                slope > hint * purse.price(node) && problem.choices.eligible.contains(node)
            };
            purse
                .contending(nodes.map(|node| (node, slope(node))).filter(contends).collect(), money)
        };
        let parts: Vec<_> = (0..n).into_par_iter().step_by(NODES_A_TASK).map(among).collect();
        let leaders = purse.leading(parts.concat(), money);
        match hint > 0.0 && leaders.iter().map(|leader| purse.price(leader.0)).sum::<f64>() < money
        {
            true => self.leaders(beliefs, goal, money, 0.0),
            false => leaders,
        }
    }

    /// Takes `plan` as it is. It gets the sweeps that a descent has had near its end.
    pub(super) fn adopt(&self, plan: Vec<u32>) -> Descent {
        let mut beliefs = self.beliefs.clone();
        self.messages.settle(&mut beliefs, &whole(&plan), SWEEPS / 2);
        Descent { plan, beliefs }
    }

    /// The plan, with what rises and falls with its burden.
    pub(super) fn assess(&self, Descent { plan, mut beliefs }: Descent) -> (Vec<u32>, f64) {
        self.messages.settle(&mut beliefs, &whole(&plan), SWEEPS / 2);
        (plan, self.messages.harm(&beliefs))
    }

    /// The first third of the steps are for `opening`.
    pub(super) fn descend(&self, opening: Goal) -> Descent {
        let (Self { messages, purse, .. }, mut beliefs) = (self, self.beliefs.clone());
        let (mut shares, mut hint) = (Vec::<(u32, f64)>::new(), 0.0);
        for step in 0..DESCENT_STEPS {
            messages.effort.report("passing messages", step, DESCENT_STEPS);
            let goal = if 3 * step < DESCENT_STEPS { opening } else { Goal::Burden };
            let leaders = self.leaders(&beliefs, goal, purse.overshot(CONTENDERS), hint);
            let Some((line, &(last, slope))) =
                purse.line(&leaders, purse.total).zip(leaders.last())
            else {
                break;
            };
            hint = STILL_CONTENDING * purse.worth(last, slope);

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
            *share += pace * (worth(*node) / line).min(STRONGEST_PULL);
        }
        self.purse.fit(shares, self.purse.total);
        shares.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| worth(b.0).total_cmp(&worth(a.0))));
    }
}
