//! Contacts in time order: each arc's own probability at each step (§4.1).

use std::ops::{Range, RangeInclusive};

use graphgen::{Graph, Probabilities};
use rayon::prelude::*;

use super::spells::Spells;
use crate::draw::hazard::{chance, finite_hazard, hazard};
use crate::error::{Error, require};

/// An outbreak with spells may always have this many vertices and arcs, which the default effort
/// gets through in seconds, and beyond it this many for each contact or spell.
const FREE_SIZE: usize = 50_000;
const SIZE_PER_ENTRY: usize = 500;
/// Scoring keeps no outbreak and passes over each once, so it can take them this many times larger.
const SCORING_ALLOWANCE: usize = 20;

/// One contact in this many has its step noted apart, in a list small enough to stay in cache.
const MARK_EVERY: usize = 8;

/// A contact, with all that following it needs, so that it costs one visit to memory.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Contact {
    pub step: u32,
    pub arc: u32,
    pub head: u32,
    /// How many of its head's own contacts are over by the end of its step.
    pub head_place: u32,
}

/// Who could infect whom, and when. It takes memory in proportion to the contacts, however many
/// steps they span.
#[derive(Debug, Clone, PartialEq)]
pub struct Contacts {
    /// By node: where its contacts start. Each node's are in the order of their steps.
    pub(crate) offsets: Vec<usize>,
    pub(crate) entries: Vec<Contact>,
    /// By contact: the hazard of its node's contacts up to and including it.
    pub(crate) passed: Vec<f64>,
    /// The one probability, if all have the same.
    pub(crate) uniform: Option<f64>,
    pub(crate) spells: Spells,
    marks: Vec<u32>,
    overall: Probabilities,
    last_step: u32,
}

impl Contacts {
    /// Takes `(arc, step, probability)`, with steps from 1. An undirected contact is listed for
    /// both of its arcs, and two on one arc in one step are independent chances.
    ///
    /// # Errors
    /// If an arc is not in `graph`, a step is 0, or a probability is outside [0, 1].
    pub fn new(graph: &Graph, contacts: Vec<(usize, u32, f64)>) -> Result<Self, Error> {
        Self::with_spells(graph, contacts, Vec::new())
    }

    /// The same with `spells` too, each `(arc, steps, probability)`. A spell is a contact in every
    /// one of its steps, at the cost of one.
    ///
    /// # Errors
    /// As [`Contacts::new`], or if a spell has no steps.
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

    /// Each arc's chance of transmitting in some contact. Give these to
    /// [`Problem::new`](crate::Problem::new), where they guide the search for a plan.
    pub fn overall(&self) -> &Probabilities {
        &self.overall
    }

    /// The last step that has a contact.
    pub fn last_step(&self) -> u32 {
        self.last_step
    }

    /// The places among the contacts of `node` that hold all those in `steps`, and a few more.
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

    /// The contact that a spell along `arc` makes at `step`.
    pub(crate) fn of_spell(&self, graph: &Graph, arc: u32, step: u32) -> Contact {
        let head = graph.head(arc as usize);
        let own = &self.entries[self.offsets[head as usize]..self.offsets[head as usize + 1]];
        Contact { step, arc, head, head_place: own.partition_point(|own| own.step <= step) as u32 }
    }

    /// Nodes that recover, or whose vaccines wane, can pass the infection to and fro at every step
    /// of a spell, so a few rows could cost any amount. This is how large an outbreak may get.
    pub(crate) fn largest_outbreak(&self, is_for_scoring: bool) -> usize {
        let entries = self.entries.len() + self.spells.entries.len();
        let size = FREE_SIZE + SIZE_PER_ENTRY * entries + 2 * self.offsets.len();
        size * if is_for_scoring { SCORING_ALLOWANCE } else { 1 }
    }

    /// Of any node's contacts, or of its spells.
    pub(crate) fn largest_hazard(&self) -> f64 {
        let of_spells = self.spells.entries.iter().map(|spell| spell.passed);
        self.passed.iter().copied().chain(of_spells).fold(0.0, f64::max)
    }

    pub(crate) fn fits(&self, graph: &Graph) -> bool {
        self.offsets.len() == graph.node_count() + 1 && self.overall.fits(graph)
    }
}
