//! A node's next live contact, found with one draw however many dead ones come first. A *place*
//! counts a node's contacts in the order of their steps.

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1};

use crate::Problem;
use crate::problem::contacts::{Contact, Schedule};
use crate::problem::uncertainty::Pace;

impl Problem<'_> {
    /// The place of the first contact of the head of `contact` after its step.
    pub(crate) fn place_after(&self, contact: Contact) -> u64 {
        match self.contacts() {
            Some(_) => contact.head_place.into(),
            None => u64::from(contact.step) * self.graph.arcs(contact.head).len() as u64,
        }
    }

    /// The first live contact of `node` from `place` on, up to `last_step`. Moves `place` past it.
    #[inline]
    pub(crate) fn next_live(
        &self,
        (schedule, pace): (&Schedule, Pace),
        node: u32,
        place: &mut u64,
        last_step: u32,
        rng: &mut impl Rng,
    ) -> Option<Contact> {
        let Some(contacts) = &schedule.contacts else {
            return self.next_live_arc((schedule, pace), node, place, last_step, rng);
        };
        let own = contacts.offsets[node as usize]..contacts.offsets[node as usize + 1];
        let live = match &schedule.gaps {
            Some(gaps) => *place as usize + gaps.of(rng.next_u64()) as usize,
            None => {
                let (before, rest) = contacts.passed[own.clone()].split_at(*place as usize);
                let wait: f64 = Exp1.sample(rng);
                let strike = before.last().unwrap_or(&0.0) + wait / pace.0;
                before.len() + rest.partition_point(|&passed| passed <= strike)
            }
        };
        *place = live as u64 + 1;
        contacts.entries[own].get(live).copied().filter(|contact| contact.step <= last_step)
    }

    fn next_live_arc(
        &self,
        (schedule, pace): (&Schedule, Pace),
        node: u32,
        place: &mut u64,
        last_step: u32,
        rng: &mut impl Rng,
    ) -> Option<Contact> {
        let (arcs, largest) = (self.graph.arcs(node), pace.chance(schedule.largest));
        let mean_gap = -1.0 / (-schedule.peak_rate * largest).ln_1p();
        loop {
            let wait: f64 = Exp1.sample(rng);
            *place += (wait * mean_gap.abs()).min(1e18) as u64;
            let step =
                place.checked_div(arcs.len() as u64).filter(|&before| before < last_step.into())?;
            let arc = arcs.start + (*place % arcs.len() as u64) as usize;
            let share = pace.chance(self.drawn_chances().get(arc)) / largest
                * self.kept_by_step.get(step as usize).unwrap_or(&1.0);
            *place += 1;
            if rng.random::<f64>() < share {
                return Some(Contact {
                    step: step as u32 + 1,
                    arc: arc as u32,
                    head: self.graph.head(arc),
                    head_place: 0,
                });
            }
        }
    }
}
