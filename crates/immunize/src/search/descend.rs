//! Following the messages: a fractional plan steps along their slopes, while they settle under it.

use super::tuning::*;
use crate::Effort;
use crate::engine::messages::{Beliefs, Goal, Messages};
use crate::problem::budget::Purse;
use crate::problem::model::Branching;
use crate::support::numbers::between;

/// A plan, with what the messages make of it.
pub(super) struct Descent {
    /// The weightiest pick first.
    pub plan: Vec<u32>,
    pub harm: f64,
    /// The sum of its picks' slopes.
    pub saving: f64,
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

    /// About the best chance that any plan has of keeping the outbreak from taking off. `None` where
    /// that is no goal of its own.
    pub(super) fn chance_of_a_ring(&self) -> Option<f64> {
        let hazard = self.beliefs.hazard()?;
        Some(
            (self.purse.knapsack(self.messages.slopes(&self.beliefs, Goal::TakeOff, 0.0)) - hazard)
                .exp(),
        )
    }

    pub(super) fn assess(&self, plan: Vec<u32>) -> Descent {
        let mut beliefs = self.beliefs.clone();
        self.messages.settle(&mut beliefs, &whole(&plan), SWEEPS);
        Descent { plan, harm: self.messages.harm(&beliefs), saving: 0.0 }
    }

    /// The first third of the steps are for `opening`.
    pub(super) fn descend(&self, opening: Goal) -> Descent {
        let (Self { messages, purse, .. }, mut beliefs) = (self, self.beliefs.clone());
        let (mut shares, mut slopes, mut line) = (Vec::<(u32, f64)>::new(), Vec::new(), 0.0);
        let slope_of = |slopes: &[(u32, f64)], node: u32| {
            slopes.binary_search_by_key(&node, |slope| slope.0).map_or(0.0, |at| slopes[at].1)
        };
        for step in 0..DESCENT_STEPS {
            messages.effort.report("passing messages", step, DESCENT_STEPS);
            let goal = if 3 * step < DESCENT_STEPS { opening } else { Goal::Burden };
            slopes = messages.slopes(&beliefs, goal, CONTENDING * line * purse.cheapest);
            if slopes.iter().map(|slope| purse.price(slope.0)).sum::<f64>() < WIDE * purse.total {
                slopes = messages.slopes(&beliefs, goal, 0.0);
            }
            let leaders = purse.leading(slopes.clone(), purse.overshot(CONTENDERS));
            let Some(last_in) = purse.line(&leaders, purse.total) else { break };
            line = last_in;

            shares.extend(leaders.iter().map(|&(node, _)| (node, 0.0)));
            shares.sort_by_key(|share| share.0);
            shares.dedup_by_key(|share| share.0);
            let pace = between(DESCENT_PACE, step as f64 / (DESCENT_STEPS - 1) as f64);
            for (node, share) in &mut shares {
                *share += pace
                    * (purse.worth(*node, slope_of(&slopes, *node)) / line).min(STRONGEST_PULL);
            }
            purse.fit(&mut shares, purse.total);
            messages.settle(&mut beliefs, &shares, 1);
        }
        // Whole picks come in the order of their slopes, and then the rest in that of their shares.
        let worth = |node: u32| purse.worth(node, slope_of(&slopes, node));
        shares.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| worth(b.0).total_cmp(&worth(a.0))));
        let plan = purse.buy(shares.into_iter().map(|share| share.0), purse.total);
        messages.settle(&mut beliefs, &whole(&plan), SWEEPS / 2);
        let saving = plan.iter().map(|&node| slope_of(&slopes, node)).sum();
        Descent { plan, harm: messages.harm(&beliefs), saving }
    }
}
