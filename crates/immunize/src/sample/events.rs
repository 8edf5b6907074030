//! Draws outbreaks in which nodes stay infectious over many steps, one live contact at a time.
//!
//! A node gets a vertex only for a step in which it catches the infection, so the cost follows
//! the live contacts and not nodes times steps. Every arc leads to a later vertex.
//!
//! - With a limited illness, a contact has an arc from each catch that is recent enough.
//! - With an endless one, a node's catches form a chain, and a contact has an arc from its end.
//!   If a vaccine may stop one catch and not another, the chain is of vertices of its own.
//! - When one plan is scored, a vertex reached by a path that it cannot cut is *certain*. In an
//!   endless illness, later contacts into that node change nothing, and are left out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use graphgen::seed;
use rand::rngs::Xoshiro256PlusPlus;

use crate::problem::contacts::Contact;
use crate::sample::outbreak::{LANES, Outbreak, refill};
use crate::sample::schedule::Schedule;
use crate::support::bitset::BitSet;
use crate::{Layers, Problem};

const NONE: u32 = u32::MAX;
/// How many live contacts are drawn at once, so that their visits to memory overlap. An endless
/// illness draws them all, which also keeps its luck the same whatever is left out.
const AHEAD: usize = 2;

/// A node that has caught the infection.
#[derive(Clone, Copy)]
struct Case {
    node: u32,
    /// Its latest catch: the step, the vertex, and the vertex that its contacts leave from.
    step: u32,
    caught: u32,
    carrier: u32,
    /// Its next live contacts are `drawn[next..end]`.
    next: u32,
    end: u32,
    /// Where to draw more from, if there may be more.
    place: Option<u64>,
    /// Whether it recovered before its live contacts ran out, so that the later ones are undrawn.
    is_asleep: bool,
}

/// `case_of` is all `NONE`, and no node is settled, between outbreaks.
pub(crate) struct Events {
    rng: Xoshiro256PlusPlus,
    /// What the plan being scored could remove, if there is only one.
    covered: Option<BitSet>,
    case_of: Vec<u32>,
    /// By node: whether later contacts into it are left out.
    is_settled: Vec<bool>,
    cases: Vec<Case>,
    /// The step of each case's next live contact, above the case's number.
    queue: BinaryHeap<Reverse<u64>>,
    drawn: Vec<Contact>,
    /// One step's live contacts, each with the vertex that it leaves from.
    tries: Vec<(u32, Contact)>,
    /// By vertex.
    labels: Vec<u32>,
    steps: Vec<u32>,
    earlier_catch: Vec<u32>,
    is_certain: Vec<bool>,
    arcs: Vec<(u32, u32)>,
    offsets: Vec<u32>,
    heads: Vec<u32>,
}

/// What stays the same throughout one outbreak.
#[derive(Clone, Copy)]
struct Context<'a> {
    problem: &'a Problem<'a>,
    layers: &'a Layers,
    schedule: &'a Schedule,
    seed: u64,
}

impl Events {
    pub(crate) fn new(nodes: usize, covered: Option<BitSet>) -> Self {
        let (cases, queue, tries, labels, steps, earlier_catch, arcs, offsets, heads) =
            Default::default();
        Self {
            rng: seed::rng(0),
            covered,
            is_settled: vec![false; nodes],
            is_certain: Vec::new(),
            case_of: vec![NONE; nodes],
            cases,
            queue,
            drawn: Vec::new(),
            tries,
            labels,
            steps,
            earlier_catch,
            arcs,
            offsets,
            heads,
        }
    }

    pub(crate) fn sample(
        &mut self,
        problem: &Problem<'_>,
        layers: &Layers,
        schedule: &Schedule,
        seed: u64,
    ) -> Outbreak<'_> {
        let context = Context { problem, layers, schedule, seed };
        self.rng = seed::rng(seed);
        for list in [&mut self.labels, &mut self.steps, &mut self.earlier_catch] {
            list.clear();
        }
        self.arcs.clear();
        self.drawn.clear();
        self.is_certain.clear();
        self.add_vertex(problem.labels.root, 0);
        self.is_certain[0] = true;
        for &node in &problem.setting.infected {
            let case = self.add_case(node, 0, 0, 0);
            self.is_settled[node as usize] = layers.is_endless();
            self.wake(context, case, 0);
        }
        for number in 0..problem.setting.introductions {
            let head = problem.starts.draw(seed, number);
            self.catch(context, 0, Contact { head, ..Contact::default() });
        }

        while let Some(&Reverse(first)) = self.queue.peek() {
            // All of a step's tries are made before any takes effect, so nothing chains within it.
            let step = (first >> 32) as u32;
            while let Some(&Reverse(entry)) =
                self.queue.peek().filter(|entry| (entry.0 >> 32) as u32 == step)
            {
                self.try_contact(context, entry as u32);
            }
            for at in 0..self.tries.len() {
                self.catch(context, self.tries[at].0, self.tries[at].1);
            }
            self.tries.clear();
        }
        self.add_counted(context);
        self.finish(seed)
    }

    fn add_vertex(&mut self, label: u32, step: u32) -> u32 {
        self.labels.push(label);
        self.steps.push(step);
        self.earlier_catch.push(NONE);
        self.is_certain.push(false);
        self.labels.len() as u32 - 1
    }

    /// Whether the plan lets the infection through `source` and then `element` for certain.
    fn passes(&self, source: u32, element: u32) -> bool {
        self.is_certain[source as usize]
            && self.covered.as_ref().is_some_and(|covered| !covered.contains(element))
    }

    fn add_case(&mut self, node: u32, step: u32, caught: u32, carrier: u32) -> u32 {
        self.case_of[node as usize] = self.cases.len() as u32;
        self.cases.push(Case {
            node,
            step,
            caught,
            carrier,
            next: 0,
            end: 0,
            place: None,
            is_asleep: false,
        });
        self.cases.len() as u32 - 1
    }

    /// The queue's entry for the case's next live contact, which is drawn if need be.
    #[inline]
    fn upcoming(
        &mut self,
        Context { problem, layers, schedule, .. }: Context<'_>,
        number: u32,
    ) -> Option<Reverse<u64>> {
        let case = &mut self.cases[number as usize];
        if case.next == case.end {
            let (mut place, start) = (case.place?, self.drawn.len());
            let ahead = if layers.is_endless() { usize::MAX } else { AHEAD };
            let draw = || {
                problem.next_live(schedule, case.node, &mut place, layers.horizon, &mut self.rng)
            };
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

    /// Queues the case's first live contact from `place` on.
    fn wake(&mut self, context: Context<'_>, number: u32, place: u64) {
        let case = &mut self.cases[number as usize];
        (case.is_asleep, case.next, case.place) = (false, case.end, Some(place));
        if let Some(entry) = self.upcoming(context, number) {
            self.queue.push(entry);
        }
    }

    /// Takes the contact at the head of the queue, and queues the case's next in its place.
    fn try_contact(&mut self, context: Context<'_>, number: u32) {
        let (Context { problem, layers, .. }, case) = (context, &mut self.cases[number as usize]);
        let (live, mut source) = (self.drawn[case.next as usize], case.carrier);
        let is_over = live.step - case.step > layers.infectious_steps;
        (case.is_asleep, case.next) = (is_over, case.next + 1);
        let next = if is_over { None } else { self.upcoming(context, number) };
        match (next, self.queue.peek_mut()) {
            (Some(next), Some(mut head)) => *head = next,
            (_, head) => _ = head.map(PeekMut::pop),
        }
        if is_over || self.is_settled[live.head as usize] {
            return;
        }
        let link = problem.choices.link_of_arc.get(live.arc as usize).map(|&link| {
            let vertex = self.add_vertex(link, live.step);
            self.is_certain[vertex as usize] = self.passes(source, link);
            vertex
        });
        self.tries.extend(link.map(|link| (link, live)));
        while source != NONE && live.step - self.steps[source as usize] <= layers.infectious_steps {
            match link {
                Some(link) => self.arcs.push((source, link)),
                None => self.tries.push((source, live)),
            }
            source = self.earlier_catch[source as usize];
        }
    }

    fn catch(&mut self, context: Context<'_>, source: u32, contact: Contact) {
        let Contact { head: node, step, .. } = contact;
        let Context { problem, layers, seed, .. } = context;
        let (number, is_endless) = (self.case_of[node as usize], layers.is_endless());
        let earlier = self.cases.get(number as usize).copied();
        match earlier {
            Some(case) if self.is_settled[node as usize] || (case.carrier == 0 && step == 0) => {
                return;
            }
            Some(case) if case.step == step => return self.arcs.push((source, case.caught)),
            None if problem.is_immune(node, seed) => return,
            _ => {}
        }
        let caught = self.add_vertex(
            problem.labels.pack(node, if layers.tells_steps_apart() { step } else { 0 }),
            step,
        );
        self.arcs.push((source, caught));
        let mut carrier = caught;
        if is_endless && layers.tells_steps_apart() {
            carrier = self.add_vertex(problem.labels.root, step);
            self.arcs.push((caught, carrier));
        }
        if is_endless && self.passes(source, node) {
            (self.is_certain[carrier as usize], self.is_settled[node as usize]) = (true, true);
        }
        let number = match earlier {
            None => self.add_case(node, step, caught, carrier),
            Some(case) => {
                if is_endless {
                    self.arcs.push((case.carrier, carrier));
                } else {
                    self.earlier_catch[caught as usize] = case.caught;
                }
                self.cases[number as usize] = Case { step, caught, carrier, ..case };
                number
            }
        };
        if earlier.is_none_or(|case| case.is_asleep) {
            self.wake(context, number, problem.place_after(contact));
        }
    }

    /// Joins the catches that make a node count to one more vertex, which alone has its utility.
    fn add_counted(&mut self, Context { problem, layers, .. }: Context<'_>) {
        let already_counted = problem.counted_at_start().len();
        for number in already_counted..self.cases.len() {
            let (Case { node, mut carrier, .. }, mut counted) = (self.cases[number], None);
            while carrier != NONE && layers.counts_catch_at(self.steps[carrier as usize]) {
                let counted = *counted
                    .get_or_insert_with(|| self.add_vertex(problem.counted_label(node), NONE));
                self.arcs.push((carrier, counted));
                carrier = self.earlier_catch[carrier as usize];
            }
        }
    }

    fn finish(&mut self, seed: u64) -> Outbreak<'_> {
        for Case { node, .. } in self.cases.drain(..) {
            (self.case_of[node as usize], self.is_settled[node as usize]) = (NONE, false);
        }
        // Counts sit two places to the right: filling then shifts each cursor into its place.
        let offsets = refill(&mut self.offsets, self.labels.len() + 2, 0);
        self.arcs.iter().for_each(|arc| offsets[arc.0 as usize + 2] += 1);
        (2..offsets.len()).for_each(|vertex| offsets[vertex] += offsets[vertex - 1]);
        let heads = refill(&mut self.heads, self.arcs.len() + LANES, 0);
        for &(tail, head) in &self.arcs {
            let cursor = &mut offsets[tail as usize + 1];
            heads[*cursor as usize] = head;
            *cursor += 1;
        }
        Outbreak {
            seed,
            labels: &self.labels,
            offsets: &offsets[..=self.labels.len()],
            heads,
            steps: &self.steps,
        }
    }
}
