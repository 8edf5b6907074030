//! Bounds how much further picks could add to a given plan, on a fixed set of outbreaks. The
//! exhaustive search uses this bound to skip branches.
//!
//! The plan's own picks get so great a length that everything the plan saves is counted as saved by
//! every plan. Every other vertex is charged to the picks on one path that avoids the plan. A
//! longer plan must hold one of those picks to save that vertex.

use super::rounds::Rounds;
use super::tree::FAR;
use crate::problem::budget::Knapsack;
use crate::{Effort, Problem};

pub(crate) struct PlanCharger<'a>(Rounds<'a>);

/// What a plan saves and what further picks could add to it, as mean utilities per outbreak.
pub(crate) struct PlanCharges {
    /// The mean utility that the plan saves.
    pub saved: f64,
    /// The charge on each choice. Further picks add at most the sum of their charges.
    pub charges: Vec<f64>,
}

impl<'a> PlanCharger<'a> {
    /// Prepares to charge the first `count` outbreaks of `stream`. Returns `None` if there are too
    /// many picks to charge.
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        knapsack: &'a Knapsack,
        effort: &'a Effort,
        stream: u64,
        count: usize,
    ) -> Option<Self> {
        let rounds = Rounds::new(problem, knapsack, knapsack.total, count, effort, stream);
        (rounds.picks.doses > 0).then_some(Self(rounds))
    }

    pub(crate) fn under(&mut self, plan: &[u32]) -> PlanCharges {
        let (problem, doses) = (self.0.picks.problem, self.0.picks.doses as usize);
        let lengths = &mut self.0.lengths.rounded;
        lengths.fill(0);
        for &choice in plan {
            let mut own = lengths[choice as usize * doses..][..doses].iter_mut();
            own.find(|length| **length == 0).into_iter().for_each(|next| *next = FAR as u8);
        }
        let (tallies, charges) = self.0.charge();
        let mean = |sum: u64| sum as f64 * problem.weights.unit / tallies.len() as f64;
        PlanCharges {
            saved: mean(tallies.iter().map(|tally| tally.written_off).sum()),
            charges: charges.chunks(doses).map(|own| mean(own.iter().sum())).collect(),
        }
    }
}
