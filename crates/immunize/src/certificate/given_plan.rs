//! Bounds what further picks could add to a given plan, in a fixed set of outbreaks.
//!
//! The plan's own picks get so great a length that whatever the plan saves is written off. Every other
//! vertex is charged to the picks on a path that avoids the plan, one of which a longer plan must hold
//! to save that vertex.

use super::rounds::Rounds;
use super::tree::FAR;
use crate::problem::budget::Purse;
use crate::{Effort, Problem};

pub(crate) struct PlanCharger<'a>(Rounds<'a>);

/// Means over the outbreaks, in utility.
pub(crate) struct PlanCharges {
    /// What the plan saves.
    pub saved: f64,
    /// By choice. Further picks add at most the sum of their charges.
    pub charges: Vec<f64>,
}

impl<'a> PlanCharger<'a> {
    /// For the first `count` outbreaks of `stream`. `None` if there are too many picks to charge.
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        purse: &'a Purse,
        effort: &'a Effort,
        stream: u64,
        count: usize,
    ) -> Option<Self> {
        let rounds = Rounds::new(problem, purse, purse.total, count, effort, stream);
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
