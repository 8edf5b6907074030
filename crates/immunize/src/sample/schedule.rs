//! Finds a node's next live contact with one random draw, however many dead contacts come before
//! it. Each node's contacts are listed in order of their steps, and `place` is a position in that
//! list.

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1};

use crate::model::drawing::ByContact;
use crate::model::dynamics::{Meetings, Rates};
use crate::setting::contacts::Contact;
use crate::setting::uncertainty::HazardScale;
use crate::{Contacts, Problem};

/// The contacts of one outbreak.
#[derive(Clone, Copy)]
pub(super) struct Schedule<'a> {
    pub problem: &'a Problem<'a>,
    pub drawing: &'a ByContact,
    pub hazard_scale: HazardScale,
}

impl Schedule<'_> {
    /// Returns the position of the first contact that the head of `contact` has after that
    /// contact's step.
    pub(super) fn place_after(self, contact: Contact) -> u64 {
        match self.drawing.layers.contacts {
            Meetings::Log(_) => contact.head_place.into(),
            Meetings::Static(_) => {
                u64::from(contact.step) * self.problem.graph.arcs(contact.head).len() as u64
            }
        }
    }

    /// Returns the first live contact of `node` from the position `place` on, within the horizon,
    /// and moves `place` past it.
    #[inline]
    pub(super) fn next_live(
        self,
        node: u32,
        place: &mut u64,
        rng: &mut impl Rng,
    ) -> Option<Contact> {
        match &self.drawing.layers.contacts {
            Meetings::Log(contacts) => self.next_in_log(contacts, node, place, rng),
            Meetings::Static(rates) => self.next_on_network(rates, node, place, rng),
        }
    }

    #[inline]
    fn next_in_log(
        self,
        contacts: &Contacts,
        node: u32,
        place: &mut u64,
        rng: &mut impl Rng,
    ) -> Option<Contact> {
        let last_step = self.drawing.layers.horizon;
        let own = contacts.offsets[node as usize]..contacts.offsets[node as usize + 1];
        let live = match &self.drawing.gaps {
            Some(gaps) => *place as usize + gaps.of(rng.next_u64()) as usize,
            None => {
                let (before, rest) = contacts.passed[own.clone()].split_at(*place as usize);
                let wait: f64 = Exp1.sample(rng);
                let event_at = before.last().unwrap_or(&0.0) + wait / self.hazard_scale.0;
                before.len() + rest.partition_point(|&passed| passed <= event_at)
            }
        };
        *place = live as u64 + 1;
        contacts.entries[own].get(live).copied().filter(|contact| contact.step <= last_step)
    }

    fn next_on_network(
        self,
        rates: &Rates,
        node: u32,
        place: &mut u64,
        rng: &mut impl Rng,
    ) -> Option<Contact> {
        let Self { problem, drawing, hazard_scale } = self;
        let (arcs, largest) = (problem.graph.arcs(node), hazard_scale.chance(drawing.largest));
        let (mean_gap, last_step) =
            (-1.0 / (-rates.peak * largest).ln_1p(), drawing.layers.horizon);
        let chances = problem.sampled_chances();
        loop {
            let wait: f64 = Exp1.sample(rng);
            *place += (wait * mean_gap.abs()).min(1e18) as u64;
            let step =
                place.checked_div(arcs.len() as u64).filter(|&before| before < last_step.into())?;
            let arc = arcs.start + (*place % arcs.len() as u64) as usize;
            let share =
                hazard_scale.chance(chances.get(arc)) / largest * rates.kept_at(step as usize);
            *place += 1;
            if rng.random::<f64>() < share {
                return Some(Contact {
                    step: step as u32 + 1,
                    arc: arc as u32,
                    head: problem.graph.head(arc),
                    head_place: 0,
                });
            }
        }
    }
}
