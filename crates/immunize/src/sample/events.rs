//! Event-driven simulation of outbreaks in which nodes stay infectious for many steps and can be
//! infected again. It processes one live contact at a time.
//!
//! A node gets a vertex only for a step in which it is infected, so the cost depends on the number
//! of live contacts, and not on nodes times steps.
//!
//! - If an illness has a limited length, a contact has an arc from each of its sender's recent
//!   infections. If there are many of those, two vertices [represent them all](Folded).
//! - If an illness never ends, a node's infections form a chain, and a contact has an arc from the
//!   end of that chain. If a vaccine may prevent one infection and not another, the chain has
//!   separate vertices.
//! - A transmission attempt passes through a vertex for its link, or for each
//!   [gate](crate::model::protection) on its way.
//! - When fixed plans are scored, a vertex is *certain* if it is reached by a path that none of the
//!   plans can cut. If the illness never ends, later contacts into a certain node change nothing,
//!   and are left out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::atomic::Ordering;

use graphgen::seed;
use rand::rngs::Xoshiro256PlusPlus;

use crate::model::drawing::ByContact;
use crate::model::dynamics::Layered;
use crate::model::protection::Stops;
use crate::sample::infections::{Folded, Infections, NONE};
use crate::sample::outbreak::Outbreak;
use crate::sample::schedule::Schedule;
use crate::sample::spells::LiveSpells;
use crate::setting::contacts::Contact;
use crate::support::bitset::BitSet;
use crate::{Contacts, Problem};

/// This many live contacts are drawn at once, so that their cache misses overlap. If the illness
/// never ends, all of them are drawn, which also keeps the random numbers the same whichever
/// contacts are left out.
const AHEAD: usize = 2;

/// A node that has been infected.
#[derive(Clone, Copy)]
struct Case {
    node: u32,
    /// The step of the node's latest infection. `caught` is that infection's vertex, and `carrier`
    /// is the vertex that the node's contacts leave from.
    step: u32,
    caught: u32,
    carrier: u32,
    folded: Option<Folded>,
    /// The node's next live contacts are `drawn[next..end]`.
    next: u32,
    end: u32,
    /// The position from which to draw more contacts, if there may be more.
    place: Option<u64>,
    /// Whether the node recovered before its live contacts ran out, so that its later contacts have
    /// not been drawn.
    is_asleep: bool,
}

/// The state of the simulation. Between outbreaks, `case_of` is all `NONE` and `is_settled` is all
/// false.
pub(crate) struct Events {
    rng: Xoshiro256PlusPlus,
    /// The elements that the plans being scored could remove, if those plans are known.
    covered: Option<BitSet>,
    case_of: Vec<u32>,
    /// For each node, whether later contacts into it are left out.
    is_settled: Vec<bool>,
    cases: Vec<Case>,
    /// Each case's next live contact, with its step in the high bits and the case's number in the
    /// low bits.
    queue: BinaryHeap<Reverse<u64>>,
    drawn: Vec<Contact>,
    spells: LiveSpells,
    /// The live contacts of one step, each with the vertex that it leaves from and its number of
    /// [hops](LiveSpells).
    attempts: Vec<(u32, Contact, u32)>,
    infections: Infections,
}

/// The data that stays the same throughout one outbreak.
#[derive(Clone, Copy)]
struct Context<'a> {
    problem: &'a Problem<'a>,
    layers: &'a Layered,
    schedule: Schedule<'a>,
    /// The contacts, if any of them are spells.
    with_spells: Option<&'a Contacts>,
    seed: u64,
}

impl Events {
    pub(crate) fn new(nodes: usize, covered: Option<BitSet>) -> Self {
        Self {
            rng: seed::rng(0),
            covered,
            case_of: vec![NONE; nodes],
            is_settled: vec![false; nodes],
            cases: Vec::new(),
            queue: BinaryHeap::new(),
            drawn: Vec::new(),
            spells: LiveSpells::default(),
            attempts: Vec::new(),
            infections: Infections::default(),
        }
    }

    pub(crate) fn sample(
        &mut self,
        problem: &Problem<'_>,
        drawing: &ByContact,
        seed: u64,
    ) -> Outbreak<'_> {
        let (model, layers) = (&problem.model, &*drawing.layers);
        let with_spells = model.dynamics.log().filter(|log| !log.spells.entries.is_empty());
        let (hazard_scale, protection) = (model.hazard_scale(seed), &model.protection);
        let schedule = Schedule { problem, drawing, hazard_scale };
        let context = Context { problem, layers, schedule, with_spells, seed };
        self.rng = seed::rng(seed);
        self.queue.clear();
        self.spells.restart(seed, hazard_scale, layers.horizon);
        self.drawn.clear();
        self.infections.restart(problem.labels.root);
        for &node in model.seeding.cases() {
            let case = self.add_case(node, 0, 0, 0);
            self.is_settled[node as usize] = layers.is_endless();
            self.wake(context, case, 0);
            self.wake_spells(context, case, 0);
        }
        problem.model.seeding.introductions.land(seed, |head, count| {
            let first = self.attempts.len();
            self.attempts.push((0, Contact { head, ..Contact::default() }, 0));
            if protection.has_gates
                && protection.stops_introductions(seed, first as u64, head, count).at_head
            {
                self.lead_through(context, first, head);
            }
        });
        self.catch_all(context);

        let limit = with_spells.map(|contacts| contacts.largest_outbreak(self.covered.is_some()));
        let mut spent = 0;
        while let Some(step) = self.next_step().into_iter().chain(self.spells.next_step()).min() {
            // All attempts of a step are collected before any takes effect, so an infection crosses
            // at most one edge per step.
            while let Some(&Reverse(entry)) =
                self.queue.peek().filter(|entry| (entry.0 >> 32) as u32 == step)
            {
                self.try_contact(context, entry as u32);
            }
            if let Some(contacts) = with_spells {
                self.try_spells(context, contacts, step);
            }
            spent += self.attempts.len();
            self.catch_all(context);
            let size = spent.max(self.infections.arcs.len()) + self.infections.len();
            if limit
                .is_some_and(|limit| size > limit || problem.has_overflowed.load(Ordering::Relaxed))
            {
                problem.has_overflowed.store(true, Ordering::Relaxed);
                break;
            }
        }
        self.add_counted(context);
        self.finish(seed)
    }

    fn next_step(&self) -> Option<u32> {
        self.queue.peek().map(|entry| (entry.0 >> 32) as u32)
    }

    /// Returns whether the infection is certain to pass through `source` and then `element`, under
    /// every plan being scored.
    fn passes(&self, source: u32, element: u32) -> bool {
        self.infections.is_certain[source as usize]
            && self.covered.as_ref().is_some_and(|covered| !covered.contains(element))
    }

    fn add_case(&mut self, node: u32, step: u32, caught: u32, carrier: u32) -> u32 {
        self.case_of[node as usize] = self.cases.len() as u32;
        self.cases.push(Case {
            node,
            step,
            caught,
            carrier,
            folded: None,
            next: 0,
            end: 0,
            place: None,
            is_asleep: false,
        });
        self.cases.len() as u32 - 1
    }

    /// Returns the queue entry for the case's next live contact, drawing more contacts if needed.
    #[inline]
    fn upcoming(
        &mut self,
        Context { layers, schedule, .. }: Context<'_>,
        number: u32,
    ) -> Option<Reverse<u64>> {
        let case = &mut self.cases[number as usize];
        if case.next == case.end {
            let (mut place, start) = (case.place?, self.drawn.len());
            let ahead = if layers.is_endless() { usize::MAX } else { AHEAD };
            let draw = || schedule.next_live(case.node, &mut place, &mut self.rng);
            self.drawn.extend(std::iter::from_fn(draw).take(ahead));
            (case.next, case.end) = (start as u32, self.drawn.len() as u32);
            case.place = (self.drawn.len() - start == ahead).then_some(place);
        }
        let waiting = &self.drawn[case.next as usize..case.end as usize];
        let at = waiting.iter().position(|contact| !self.is_settled[contact.head as usize])?;
        case.next += at as u32;
        let next = waiting[at];
        Some(Reverse(u64::from(next.step) << 32 | u64::from(number)))
    }

    /// Queues the case's first live contact from the position `place` on.
    fn wake(&mut self, context: Context<'_>, number: u32, place: u64) {
        let case = &mut self.cases[number as usize];
        (case.is_asleep, case.next, case.place) = (false, case.end, Some(place));
        if let Some(entry) = self.upcoming(context, number) {
            self.queue.push(entry);
        }
    }

    /// Takes the contact at the head of the queue, and replaces it with the same case's next
    /// contact.
    fn try_contact(&mut self, context: Context<'_>, number: u32) {
        let case = &mut self.cases[number as usize];
        let live = self.drawn[case.next as usize];
        let is_over = live.step - case.step > context.layers.infectious_steps;
        (case.is_asleep, case.next) = (is_over, case.next + 1);
        let next = if is_over { None } else { self.upcoming(context, number) };
        match (next, self.queue.peek_mut()) {
            (Some(next), Some(mut head)) => *head = next,
            (_, head) => _ = head.map(PeekMut::pop),
        }
        if !is_over && !self.is_settled[live.head as usize] {
            self.add_attempts(context, number, live, 0);
        }
    }

    /// Adds the attempts of the spells that are live at `step`.
    fn try_spells(&mut self, context: Context<'_>, contacts: &Contacts, step: u32) {
        let Context { problem, layers, schedule, .. } = context;
        let each_step_counts = !layers.is_endless()
            || schedule.drawing.labels_steps
            || problem.model.protection.has_gates;
        while let Some(tried) = self.spells.take(&contacts.spells, step) {
            let case = self.cases[tried.case as usize];
            let live = contacts.of_spell(problem.graph, tried.arc, step);
            if step - case.step > layers.infectious_steps || self.is_settled[live.head as usize] {
                continue;
            }
            if each_step_counts {
                self.spells.go_on(&contacts.spells, &tried, step);
            }
            if each_step_counts || tried.hops as usize <= self.cases.len() {
                self.add_attempts(context, tried.case, live, tried.hops);
            }
        }
    }

    /// Activates the spells of a case that has just been infected.
    #[inline]
    fn wake_spells(&mut self, context: Context<'_>, number: u32, hops: u32) {
        if let Some(contacts) = context.with_spells {
            let Case { node, step, .. } = self.cases[number as usize];
            let steps = step + 1..=step.saturating_add(context.layers.infectious_steps);
            self.spells.catch(&contacts.spells, [number, node, hops], steps, &mut self.rng);
        }
    }

    /// Adds an attempt along the contact `live` from each of the case's infections that is recent
    /// enough.
    #[inline]
    fn add_attempts(&mut self, context: Context<'_>, number: u32, live: Contact, hops: u32) {
        let Case { node, carrier, ref mut folded, .. } = self.cases[number as usize];
        let Context { problem, layers, seed, .. } = context;
        let (recent, first) =
            ([carrier, live.step.saturating_sub(layers.infectious_steps)], self.attempts.len());
        self.infections
            .list_sources(recent, folded, &mut self.attempts, |source| (source, live, hops));
        if let Some(&link) = problem.choices.link_of_arc.get(live.arc as usize) {
            self.lead_through(context, first, link);
        } else if problem.model.protection.has_gates {
            let Stops { at_head, at_tail } =
                problem.model.protection.stops(seed, live.arc, live.head, live.step.into());
            for (_, end) in [(at_tail, node), (at_head, live.head)].into_iter().filter(|end| end.0)
            {
                self.lead_through(context, first, end);
            }
        }
    }

    /// Routes the attempts from index `first` on, which all belong to one contact, through a vertex
    /// for `element`.
    fn lead_through(
        &mut self,
        Context { problem, schedule, .. }: Context<'_>,
        first: usize,
        element: u32,
    ) {
        let (source, live, hops) = self.attempts[first];
        let step = if problem.model.protection.has_gates && schedule.drawing.labels_steps {
            live.step
        } else {
            0
        };
        let vertex = self.infections.add_vertex(problem.labels.pack(element, step), live.step);
        self.infections
            .arcs
            .extend(self.attempts.drain(first..).map(|(source, ..)| (source, vertex)));
        self.attempts.push((vertex, live, hops));
        self.infections.is_certain[vertex as usize] = self.passes(source, element);
    }

    #[inline]
    fn catch_all(&mut self, context: Context<'_>) {
        for at in 0..self.attempts.len() {
            self.catch(context, self.attempts[at]);
        }
        self.attempts.clear();
    }

    fn catch(&mut self, context: Context<'_>, (source, contact, hops): (u32, Contact, u32)) {
        let Contact { head: node, step, .. } = contact;
        let Context { problem, layers, schedule, seed, .. } = context;
        let (number, is_endless) = (self.case_of[node as usize], layers.is_endless());
        let earlier = self.cases.get(number as usize).copied();
        match earlier {
            Some(case) if self.is_settled[node as usize] || (case.carrier == 0 && step == 0) => {
                return;
            }
            Some(case) if case.step == step => {
                self.infections.arcs.push((source, case.caught));
                return self.wake_spells(context, number, hops);
            }
            None if problem.model.seeding.is_immune(node, seed) => return,
            _ => {}
        }
        let label = match problem.model.protection.has_gates {
            true => problem.caught_label(node),
            false => {
                problem.labels.pack(node, if schedule.drawing.labels_steps { step } else { 0 })
            }
        };
        let caught = self.infections.add_vertex(label, step);
        self.infections.arcs.push((source, caught));
        let mut carrier = caught;
        if is_endless && schedule.drawing.labels_steps {
            carrier = self.infections.add_vertex(problem.labels.root, step);
            self.infections.arcs.push((caught, carrier));
        }
        // With gates, any effect of the plan has already been applied at the gates.
        let is_certain = match problem.model.protection.has_gates {
            true => self.covered.is_some() && self.infections.is_certain[source as usize],
            false => self.passes(source, node),
        };
        if is_endless && is_certain {
            (self.infections.is_certain[carrier as usize], self.is_settled[node as usize]) =
                (true, true);
        }
        let number = match earlier {
            None => self.add_case(node, step, caught, carrier),
            Some(case) => {
                if is_endless {
                    self.infections.arcs.push((case.carrier, carrier));
                } else {
                    self.infections.earlier_infection[caught as usize] = case.caught;
                }
                let folded = case.folded.map(|folded| self.infections.fold_in(folded, caught));
                self.cases[number as usize] = Case { step, caught, carrier, folded, ..case };
                number
            }
        };
        if earlier.is_none_or(|case| case.is_asleep) {
            self.wake(context, number, schedule.place_after(contact));
        }
        self.wake_spells(context, number, hops);
    }

    /// Adds one vertex for each node that counts in the burden, reached from each infection that
    /// makes it count. Only that vertex carries the node's utility.
    fn add_counted(&mut self, Context { problem, layers, .. }: Context<'_>) {
        let already_counted = problem.model.counted_cases().len();
        for number in already_counted..self.cases.len() {
            let (Case { node, mut carrier, .. }, mut counted) = (self.cases[number], None);
            while carrier != NONE
                && layers.counts_infection_at(self.infections.steps[carrier as usize])
            {
                let counted = *counted.get_or_insert_with(|| {
                    self.infections.add_vertex(problem.counted_label(node), NONE)
                });
                self.infections.arcs.push((carrier, counted));
                carrier = self.infections.earlier_infection[carrier as usize];
            }
        }
    }

    fn finish(&mut self, seed: u64) -> Outbreak<'_> {
        for Case { node, .. } in self.cases.drain(..) {
            (self.case_of[node as usize], self.is_settled[node as usize]) = (NONE, false);
        }
        self.infections.finish(seed)
    }
}
