//! Follows an outbreak case by case, where recovery gives immunity.
//!
//! It can be *replayed* under any plan, on the same [luck](Luck). Or it is *recorded* with no plan, as
//! the graph of every live try. On a static network, what a plan leaves of that graph is just what a
//! replay infects: no plan changes what happens up to the delay, and after it times do not matter. On a
//! log, the graph keeps each case to the steps that it had with no plan, so it is only a stand-in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::outbreak::Outbreak;
use super::tries::{Luck, Spare, Try};
use crate::Problem;
use crate::model::drawing::Drawing;
use crate::support::buffers::{LANES, group, refill};

const NONE: u32 = u32::MAX;

/// A node that is infected.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub node: u32,
    step: u64,
    /// The arc that it was caught along, if any.
    arc: u32,
    has_tried: bool,
}

/// `case_of` is `NONE` but for the nodes of `cases`.
#[derive(Default)]
pub(crate) struct Course {
    case_of: Vec<u32>,
    /// The known cases first.
    cases: Vec<Case>,
    known: usize,
    /// The cases that wait their turn: each below its step, and those whose order does not matter.
    queue: BinaryHeap<Reverse<u128>>,
    later: Vec<u32>,
    spare: Spare,
    /// When each new case was caught, in the order of their turns. Exact only in a run that keeps time.
    pub steps: Vec<u64>,
    /// The last step at which anyone is infectious.
    pub last_step: u64,
    /// The cases and tries of the last run.
    pub size: usize,
    /// Each with its tail's case, or `NONE` for an introduction.
    tries: Vec<(u32, Try)>,
    /// By case: its own vertex, and its gates in and out.
    vertices: Vec<[u32; 3]>,
    /// By case: the last one that tried it along a link.
    linked_from: Vec<usize>,
    labels: Vec<u32>,
    arcs: Vec<(u32, u32)>,
    offsets: Vec<u32>,
    heads: Vec<u32>,
}

impl Course {
    /// Those of the last run, beyond the known ones.
    pub(crate) fn new_cases(&self) -> &[Case] {
        &self.cases[self.known..]
    }

    /// Those of their nodes that no vaccine would have covered yet.
    pub(crate) fn caught_too_soon(&self, problem: &Problem<'_>) -> impl Iterator<Item = u32> {
        let first_covered = problem.model.protection.first_covered_step();
        self.new_cases().iter().filter(move |case| case.step < first_covered).map(|case| case.node)
    }

    /// Their utility.
    pub(crate) fn burden(&self, problem: &Problem<'_>) -> f64 {
        self.new_cases().iter().fold(0.0, |sum, case| sum + problem.model.utility.get(case.node))
    }

    /// For each of them, what a pick must remove to change how it was caught: the node, or the link.
    pub(crate) fn elements(&self, problem: &Problem<'_>) -> impl Iterator<Item = u32> {
        let link = |case: &Case| problem.choices.link_of_arc.get(case.arc as usize).copied();
        self.new_cases().iter().map(move |case| link(case).unwrap_or(case.node))
    }

    /// The outbreak `seed`, under the plan that `covers` these nodes or cuts these links.
    pub(crate) fn replay(
        &mut self,
        problem: &Problem<'_>,
        seed: u64,
        covers: impl Fn(u32) -> bool,
    ) {
        self.run::<false>(problem, seed, u64::MAX, covers);
    }

    /// The outbreak `seed` with no plan. It is quicker not to keep time past what the graph depends on.
    pub(super) fn record(
        &mut self,
        problem: &Problem<'_>,
        seed: u64,
        keeps_time: bool,
    ) -> Outbreak<'_> {
        let in_order = match keeps_time || problem.can_do_harm() {
            true => u64::MAX,
            false => problem.model.protection.first_covered_step(),
        };
        self.run::<true>(problem, seed, in_order, |_| false);
        self.build_graph(problem);
        let heads = refill(&mut self.heads, self.arcs.len() + LANES, 0);
        group(self.arcs.iter().copied(), self.labels.len(), &mut self.offsets, heads);
        Outbreak { seed, labels: &self.labels, offsets: &self.offsets, heads, steps: &[] }
    }

    /// Cases take their turns by step while that is under `in_order`.
    #[inline]
    fn run<const RECORDS: bool>(
        &mut self,
        problem: &Problem<'_>,
        seed: u64,
        in_order: u64,
        covers: impl Fn(u32) -> bool,
    ) {
        let Drawing::Courses(drawing) = &problem.drawing else {
            unreachable!("only a model that is drawn case by case is replayed")
        };
        let (luck, vaccine) = (Luck::new(problem, drawing, seed), &problem.model.protection);
        self.restart(problem);
        let first_covered = vaccine.first_covered_step();
        let offer = |course: &mut Self, tail: u32, is_tail_covered: bool, live: Try| {
            course.size += 1;
            if RECORDS {
                course.tries.push((tail, live));
            }
            let is_stopped = || match problem.choices.link_of_arc.get(live.arc as usize) {
                Some(&link) => covers(link),
                None => {
                    (live.stops.at_tail && is_tail_covered)
                        || (live.stops.at_head && live.step >= first_covered && covers(live.head))
                }
            };
            let earlier = course.cases.get(course.case_of[live.head as usize] as usize);
            let is_first = match earlier {
                Some(case) => live.step < case.step.min(in_order),
                None => !problem.model.seeding.is_immune(live.head, seed),
            };
            if is_first && !is_stopped() {
                course.catch(live, in_order);
            }
        };
        let (mut number, mut spare) = (0, std::mem::take(&mut self.spare));
        problem.model.seeding.introductions.land(seed, |head, count| {
            let stops = vaccine.stops_introductions(seed, number, head, count);
            offer(self, NONE, false, Try { arc: NONE, head, step: 0, stops });
            number += 1;
        });
        while let Some(number) =
            self.queue.pop().map(|entry| entry.0 as u32).or_else(|| self.later.pop())
        {
            let Case { node, step, has_tried, .. } = self.cases[number as usize];
            if !has_tried {
                self.cases[number as usize].has_tried = true;
                let caught = (number as usize >= self.known).then_some(step);
                self.steps.extend(caught);
                let is_covered =
                    problem.model.protection.has_exits() && step >= first_covered && covers(node);
                let last = luck
                    .tries(node, caught, &mut spare, |live| offer(self, number, is_covered, live));
                (self.last_step, self.size) = (self.last_step.max(last), self.size + 1);
            }
        }
        self.spare = spare;
    }

    fn restart(&mut self, problem: &Problem<'_>) {
        self.case_of.resize(problem.graph.node_count(), NONE);
        self.cases.drain(..).for_each(|case| self.case_of[case.node as usize] = NONE);
        self.tries.clear();
        self.steps.clear();
        (self.known, self.last_step, self.size) = (problem.model.seeding.case_count(), 0, 0);
        for &head in problem.model.seeding.cases() {
            self.catch(Try { arc: NONE, head, step: 0, stops: Default::default() }, u64::MAX);
        }
    }

    #[inline]
    fn catch(&mut self, Try { arc, head: node, step, .. }: Try, in_order: u64) {
        let (case, number) =
            (Case { node, step, arc, has_tried: false }, &mut self.case_of[node as usize]);
        match self.cases.get_mut(*number as usize) {
            Some(earlier) => *earlier = case,
            None => {
                *number = self.cases.len() as u32;
                self.cases.push(case);
            }
        }
        if step < in_order {
            self.queue.push(Reverse(u128::from(step) << 64 | u128::from(*number)));
        } else {
            self.later.push(*number);
        }
    }

    fn build_graph(&mut self, problem: &Problem<'_>) {
        let Self { case_of, cases, known, tries, vertices, linked_from, labels, arcs, .. } = self;
        let first_covered = problem.model.protection.first_covered_step();
        let is_beyond_help = |case: usize| case < *known || cases[case].step < first_covered;
        refill(labels, 1, problem.labels.root);
        refill(vertices, *known, [0, NONE, NONE]);
        refill(linked_from, cases.len(), usize::MAX);
        arcs.clear();
        for (number, case) in cases.iter().enumerate().skip(*known) {
            arcs.extend(is_beyond_help(number).then_some((0, labels.len() as u32)));
            vertices.push([labels.len() as u32, NONE, NONE]);
            labels.push(problem.counted_label(case.node));
        }
        for &(tail, live) in tries.iter() {
            let (tail, head) = (tail as usize, case_of[live.head as usize] as usize);
            if head >= cases.len() || is_beyond_help(head) {
                continue;
            }
            let (mut from, mut to) =
                (vertices.get(tail).map_or(0, |own| own[0]), vertices[head][0]);
            let mut add_vertex = |label: u32| {
                labels.push(label);
                labels.len() as u32 - 1
            };
            if let Some(&link) = problem.choices.link_of_arc.get(live.arc as usize) {
                // A log may try a link many times. Dominators need it to have one vertex each way.
                if std::mem::replace(&mut linked_from[head], tail) == tail {
                    continue;
                }
                let vertex = add_vertex(link);
                arcs.push((std::mem::replace(&mut from, vertex), vertex));
            }
            if live.stops.at_tail && !is_beyond_help(tail) {
                if vertices[tail][2] == NONE {
                    vertices[tail][2] = add_vertex(cases[tail].node);
                    arcs.push((from, vertices[tail][2]));
                }
                from = vertices[tail][2];
            }
            if live.stops.at_head && problem.model.protection.has_gates {
                if vertices[head][1] == NONE {
                    vertices[head][1] = add_vertex(live.head);
                    arcs.push((vertices[head][1], to));
                }
                to = vertices[head][1];
            }
            arcs.push((from, to));
        }
    }
}
