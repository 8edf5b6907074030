//! Contacts in time order, which give each arc its own probability at each step, as in the paper's
//! §4.1.

use std::ops::{Range, RangeInclusive};

use graphgen::{Graph, Probabilities};
use rayon::prelude::*;

use super::spells::Spells;
use crate::draw::hazard::{chance, finite_hazard, hazard};
use crate::error::{Error, require};

/// An outbreak with spells may always have this many vertices and arcs, which the default effort
/// handles in seconds. It may have `SIZE_PER_ENTRY` more for each contact or spell.
const FREE_SIZE: usize = 50_000;
const SIZE_PER_ENTRY: usize = 500;
/// Scoring stores no outbreak and passes over each only once, so it allows outbreaks that are this
/// many times larger.
const SCORING_ALLOWANCE: usize = 20;

/// The step of one contact in this many is copied into an index that is small enough to stay in the
/// cache.
const MARK_EVERY: usize = 8;

/// One contact, stored with everything that is needed to follow it, so that it costs one memory
/// access.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Contact {
    pub step: u32,
    pub arc: u32,
    pub head: u32,
    /// The number of the head's own contacts that are over by the end of this contact's step.
    pub head_place: u32,
}

/// A temporal network, which says who could infect whom at which step. It takes memory proportional
/// to the number of contacts, however many steps they span.
#[derive(Debug, Clone, PartialEq)]
pub struct Contacts {
    /// For each node, the index at which its contacts start. A node's contacts are in order of
    /// their steps.
    pub(crate) offsets: Vec<usize>,
    pub(crate) entries: Vec<Contact>,
    /// For each contact, the cumulative hazard of its node's contacts up to and including it.
    pub(crate) passed: Vec<f64>,
    /// The probability of every contact, if they all have the same.
    pub(crate) uniform: Option<f64>,
    pub(crate) spells: Spells,
    marks: Vec<u32>,
    overall: Probabilities,
    last_step: u32,
}

impl Contacts {
    /// Builds the contacts from `(arc, step, probability)` triples, with steps counted from 1. List
    /// an undirected contact for both of its arcs. Two contacts on one arc in one step are
    /// independent attempts.
    ///
    /// # Errors
    /// Returns an error if an arc is not in `graph`, a step is 0, or a probability is outside [0,
    /// 1].
    pub fn new(graph: &Graph, contacts: Vec<(usize, u32, f64)>) -> Result<Self, Error> {
        Self::with_spells(graph, contacts, Vec::new())
    }

    /// Builds the contacts as [`Contacts::new`] does, and adds `spells`, each given as `(arc,
    /// steps, probability)`. A spell is a contact in every one of its steps, but takes only the
    /// memory of one contact.
    ///
    /// # Errors
    /// Returns the same errors as [`Contacts::new`], or if a spell has no steps.
    pub fn with_spells(
        graph: &Graph,
        mut contacts: Vec<(usize, u32, f64)>,
        spells: Vec<(usize, RangeInclusive<u32>, f64)>,
    ) -> Result<Self, Error> {
        let (mut hazards, mut last_step) = (vec![0.0f64; graph.arc_count()], 1);
        let single = contacts.iter().map(|&(arc, step, p)| (arc, step..=step, p));
        for (arc, steps, p) in single.chain(spells.iter().cloned()) {
            let (first, last) = steps.into_inner();
            require(
                arc < hazards.len(),
                "a contact's arc",
                arc as f64,
                "below the number of arcs",
            )?;
            require(first > 0, "a contact's step", 0.0, "at least 1")?;
            require(last >= first, "a spell's last step", last.into(), "at least its first")?;
            require((0.0..=1.0).contains(&p), "a contact's probability", p, "from 0 to 1")?;
            hazards[arc] += hazard(p) * f64::from(last - first + 1);
            last_step = last_step.max(last);
        }
        contacts.retain(|contact| contact.2 > 0.0);
        // Arcs are numbered by their tails, so this puts each node's contacts together.
        contacts.sort_unstable_by_key(|contact| (contact.0, contact.1, contact.2.to_bits()));
        let (mut offsets, mut passed) = (vec![0], Vec::with_capacity(contacts.len()));
        for node in graph.nodes() {
            let rest = &mut contacts[passed.len()..];
            let count = rest.partition_point(|contact| contact.0 < graph.arcs(node).end);
            rest[..count].sort_by_key(|contact| contact.1);
            let mut sum = 0.0;
            passed.extend(rest[..count].iter().map(|contact| {
                sum += finite_hazard(contact.2);
                sum
            }));
            offsets.push(passed.len());
        }
        let overall = hazards.into_iter().map(chance).collect();
        let steps: Vec<u32> = contacts.iter().map(|contact| contact.1).collect();
        let entry = |&(arc, step, _): &(usize, u32, f64)| {
            let head = graph.head(arc);
            let own = &steps[offsets[head as usize]..offsets[head as usize + 1]];
            Contact {
                step,
                arc: arc as u32,
                head,
                head_place: own.partition_point(|&own| own <= step) as u32,
            }
        };
        Ok(Self {
            uniform: contacts
                .first()
                .map(|first| first.2)
                .filter(|&p| contacts.iter().all(|contact| contact.2 == p)),
            entries: contacts.par_iter().map(entry).collect(),
            overall: Probabilities::per_arc(graph, overall).expect("each is a probability"),
            marks: steps.iter().copied().step_by(MARK_EVERY).collect(),
            spells: Spells::new(graph, spells),
            offsets,
            passed,
            last_step,
        })
    }

    /// Returns each arc's probability of transmitting in at least one of its contacts. Pass these
    /// probabilities to [`Problem::new`](crate::Problem::new), where they guide the search for a
    /// plan.
    pub fn overall(&self) -> &Probabilities {
        &self.overall
    }

    /// Returns the last step that has a contact.
    pub fn last_step(&self) -> u32 {
        self.last_step
    }

    /// Returns a range of the contacts of `node` that includes all its contacts in `steps`, and
    /// perhaps a few more.
    #[inline]
    pub(crate) fn around(&self, node: u32, steps: &RangeInclusive<u32>) -> Range<usize> {
        let [first, end] = [0, 1].map(|next| self.offsets[node as usize + next]);
        let before = first.div_ceil(MARK_EVERY);
        let marks = &self.marks[before..end.div_ceil(MARK_EVERY)];
        let place = |passed: usize| ((before + passed) * MARK_EVERY).min(end) - first;
        let early = marks.partition_point(|step| step < steps.start());
        let start = early.checked_sub(1).map_or(0, |last| place(last) + 1);
        start..place(marks.partition_point(|step| step <= steps.end()))
    }

    /// Returns the contact that a spell along `arc` makes at `step`.
    pub(crate) fn of_spell(&self, graph: &Graph, arc: u32, step: u32) -> Contact {
        let head = graph.head(arc as usize);
        let own = &self.entries[self.offsets[head as usize]..self.offsets[head as usize + 1]];
        Contact { step, arc, head, head_place: own.partition_point(|own| own.step <= step) as u32 }
    }

    /// Returns the largest size that an outbreak may reach. A limit is needed because nodes that
    /// recover, or whose vaccines wane, can pass the infection back and forth in every step of a
    /// spell.
    pub(crate) fn largest_outbreak(&self, is_for_scoring: bool) -> usize {
        let entries = self.entries.len() + self.spells.entries.len();
        let size = FREE_SIZE + SIZE_PER_ENTRY * entries + 2 * self.offsets.len();
        size * if is_for_scoring { SCORING_ALLOWANCE } else { 1 }
    }

    /// Returns the largest total hazard of any node's contacts, or of any node's spells.
    pub(crate) fn largest_hazard(&self) -> f64 {
        let of_spells = self.spells.entries.iter().map(|spell| spell.passed);
        self.passed.iter().copied().chain(of_spells).fold(0.0, f64::max)
    }

    pub(crate) fn fits(&self, graph: &Graph) -> bool {
        self.offsets.len() == graph.node_count() + 1 && self.overall.fits(graph)
    }
}
