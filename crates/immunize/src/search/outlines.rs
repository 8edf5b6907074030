//! What the network's structure suggests. Several starts use each, so it is worked out once.

use std::sync::OnceLock;

use super::signs::weakest_tie;
use super::tuning::WIDE;
use crate::Problem;
use crate::problem::budget::Purse;
use crate::rank::ring::Ring;
use crate::rank::{adaptive, baselines, cut};

pub(super) struct Outlines<'a> {
    problem: &'a Problem<'a>,
    purse: &'a Purse,
    /// For [several budgets](WIDE).
    pub hubs: Vec<u32>,
    pub weakest_tie: f64,
    ring: OnceLock<Ring>,
    cuts: OnceLock<Vec<Vec<u32>>>,
}

impl<'a> Outlines<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, purse: &'a Purse) -> Self {
        // Ranking again ignores direction.
        let hubs = match problem.graph.is_directed() {
            true => purse.buy(baselines::by_degree(problem, purse), WIDE * purse.total),
            false => adaptive::by_degree(problem, purse, WIDE * purse.total),
        };
        let (ring, cuts) = (OnceLock::new(), OnceLock::new());
        Self { problem, purse, hubs, weakest_tie: weakest_tie(problem), ring, cuts }
    }

    pub(super) fn ring(&self) -> &Ring {
        self.ring.get_or_init(|| Ring::new(self.problem, self.purse))
    }

    pub(super) fn cuts(&self) -> &[Vec<u32>] {
        let most = self.purse.most_picks(self.purse.total);
        self.cuts.get_or_init(|| cut::within_budget(self.problem, most))
    }
}
