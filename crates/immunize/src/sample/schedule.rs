//! A node's next live contact, found with one draw however many dead ones come first.

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1};

use crate::Problem;
use crate::sample::skips::Gaps;

/// A live contact. Its `place` counts the node's contacts in the order of their steps.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Live {
    pub step: u32,
    pub arc: u32,
    pub place: u64,
}

/// What [`Problem`] prepares for drawing contacts.
#[derive(Debug)]
pub(crate) struct Schedule {
    /// If all listed contacts have one probability.
    gaps: Option<Gaps>,
    /// With none listed, every arc is a contact at every step. These are drawn at this chance,
    /// the largest, and thinned.
    peak: f64,
}

impl Schedule {
    pub(crate) fn new(uniform: Option<f64>, peak: f64) -> Self {
        Self { gaps: uniform.map(Gaps::of_chance), peak }
    }
}

impl Problem<'_> {
    /// The place of the first contact of `node` after `step`.
    pub(crate) fn place_after(&self, node: u32, step: u32) -> u64 {
        match self.contacts() {
            Some(contacts) => {
                let own = &contacts.entries
                    [contacts.offsets[node as usize]..contacts.offsets[node as usize + 1]];
                own.partition_point(|entry| entry.0 <= step) as u64
            }
            None => u64::from(step) * self.graph.arcs(node).len() as u64,
        }
    }

    /// The first live contact of `node` from `place` on, up to `last_step`.
    #[inline]
    pub(crate) fn next_live(
        &self,
        schedule: &Schedule,
        node: u32,
        place: u64,
        last_step: u32,
        rng: &mut impl Rng,
    ) -> Option<Live> {
        let Some(contacts) = self.contacts() else {
            return self.next_live_arc(schedule, node, place, last_step, rng);
        };
        let own = contacts.offsets[node as usize]..contacts.offsets[node as usize + 1];
        let place = match &schedule.gaps {
            Some(gaps) => place as usize + gaps.of(rng.next_u64()) as usize,
            None => {
                let (before, rest) = contacts.passed[own.clone()].split_at(place as usize);
                let wait: f64 = Exp1.sample(rng);
                let strike = before.last().unwrap_or(&0.0) + wait;
                before.len() + rest.partition_point(|&passed| passed <= strike)
            }
        };
        let &(step, arc) = contacts.entries[own].get(place)?;
        (step <= last_step).then_some(Live { step, arc, place: place as u64 })
    }

    fn next_live_arc(
        &self,
        schedule: &Schedule,
        node: u32,
        mut place: u64,
        last_step: u32,
        rng: &mut impl Rng,
    ) -> Option<Live> {
        let (arcs, mean_gap) = (self.graph.arcs(node), -1.0 / (-schedule.peak).ln_1p());
        loop {
            let wait: f64 = Exp1.sample(rng);
            place += (wait * mean_gap.abs()).min(1e18) as u64;
            let step =
                place.checked_div(arcs.len() as u64).filter(|&before| before < last_step.into())?;
            let arc = arcs.start + (place % arcs.len() as u64) as usize;
            let share = self.probabilities.get(arc) / self.largest_probability
                * self.kept_by_step.get(step as usize).unwrap_or(&1.0);
            if rng.random::<f64>() < share {
                return Some(Live { step: step as u32 + 1, arc: arc as u32, place });
            }
            place += 1;
        }
    }
}
