//! Doses that were taken before the start. They stop the same transmission attempts under every
//! plan.

use graphgen::seed;

use crate::EarlierDose;
use crate::draw::coins::Coins;

#[derive(Debug, Default)]
pub(crate) struct EarlierDoses {
    /// For each node, the first step at which its dose protects, and the probability that it took
    /// that dose. The list is empty if no dose can stop an attempt.
    of_node: Vec<(i64, f64)>,
    /// Whether the vaccine has no delay, so that every dose stops introductions.
    is_prompt: bool,
}

impl EarlierDoses {
    /// Prepares the doses for `n` nodes and a vaccine whose `delay` is in steps. If a node has
    /// several doses, the first counts.
    pub(super) fn new(n: usize, doses: &[EarlierDose], delay: f64) -> Self {
        let mut of_node = vec![(i64::MAX, 0.0); if doses.is_empty() { 0 } else { n }];
        for dose in doses {
            let first = dose.steps_ago.map_or(i64::MIN, |ago| ((delay - ago).round() + 1.0) as i64);
            let own = &mut of_node[dose.node as usize];
            *own = if first < own.0 { (first, dose.uptake) } else { *own };
        }
        Self { of_node, is_prompt: delay == 0.0 }
    }

    #[inline]
    pub(crate) fn are_none(&self) -> bool {
        self.of_node.is_empty()
    }

    /// Returns whether an earlier dose protects `node` at `step` of the outbreak `seed`.
    #[inline]
    pub(crate) fn cover(&self, node: u32, step: i64, seed: u64) -> bool {
        self.of_node.get(node as usize).is_some_and(|&(first, uptake)| {
            step >= first
                && (uptake == 1.0
                    || seed::uniform(Coins::EarlierDoses.of(seed), node.into()) < uptake)
        })
    }

    /// Returns the step at which a dose must protect to stop an introduction. As for a new dose, a
    /// delay of 0 protects at step 0 too.
    #[inline]
    pub(crate) fn step_of_introductions(&self) -> i64 {
        self.is_prompt.into()
    }
}
