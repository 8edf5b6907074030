//! Simulates an outbreak one case at a time, for models in which recovery gives immunity. This is
//! event-driven simulation, and its cost is proportional to the cases and their successful
//! transmission attempts, times a logarithm for the queue.
//!
//! An outbreak can be *replayed* under any plan, on the same [random draws](CaseDraws). It can also
//! be *recorded* with no plan, as the graph of all successful attempts. On a static network, the
//! part of that graph that a plan leaves reachable is exactly what a replay infects. The reason is
//! that no plan changes anything before the vaccine's delay ends, and that times do not matter
//! afterwards. On a log, the graph fixes each case's infectious steps as they were with no plan, so
//! it is only a surrogate model.
//!
//! For an outbreak that is under way, the simulation first draws who is incubating. Those people
//! cannot have infected anyone before the start, so one pass over the known cases' past attempts
//! finds them all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::attempts::{Attempt, CaseDraws, Since, Spare};
use super::memo::Memo;
use super::outbreak::Outbreak;
use crate::Problem;
use crate::model::drawing::Drawing;
use crate::model::protection::Stops;
use crate::model::seeding::Stage;
use crate::support::buffers::{LANES, group, refill};

const NONE: u32 = u32::MAX;

/// A node that is infected.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub node: u32,
    step: i64,
    /// The arc along which the node was infected, if there is one.
    arc: u32,
    has_tried: bool,
}

/// The state of the simulation. Every entry of `case_of` is `NONE`, except for the nodes in
/// `cases`.
#[derive(Default)]
pub(crate) struct CaseSimulator {
    case_of: Vec<u32>,
    /// The known cases, then the cases that were incubating at the start, and then the later cases.
    cases: Vec<Case>,
    known: usize,
    /// The number of `cases` that were infected before the start, including the known cases.
    before_start: usize,
    /// The cases that have not been processed yet, keyed by their step. `later` has the cases whose
    /// order does not matter.
    queue: BinaryHeap<Reverse<u128>>,
    later: Vec<u32>,
    spare: Spare,
    memo: Memo,
    /// The step at which each new case was infected, or 0 if that was before the start, in order of
    /// processing. The steps are exact only in a simulation that keeps time.
    pub steps: Vec<u64>,
    /// The last step at which anyone is infectious.
    pub last_step: i64,
    /// The number of cases and attempts in the last simulation.
    pub size: usize,
    /// The successful attempts, each with the case that made it, or with `NONE` for an
    /// introduction.
    attempts: Vec<(u32, Attempt)>,
    /// For each case, its own vertex, its incoming gate and its outgoing gate.
    vertices: Vec<[u32; 3]>,
    /// For each case, the last case that made an attempt on it along a link.
    linked_from: Vec<usize>,
    labels: Vec<u32>,
    arcs: Vec<(u32, u32)>,
    offsets: Vec<u32>,
    heads: Vec<u32>,
}

/// Returns whether an earlier dose protected `node` when it was infected, in which case the dose
/// weakens the node's own attempts. `is_new` is true if the node was infected after the start or by
/// an introduction.
#[inline]
fn caught_after_earlier_dose(
    problem: &Problem<'_>,
    luck: &CaseDraws<'_>,
    node: u32,
    since: Since,
    is_new: bool,
    seed: u64,
) -> bool {
    let doses = &problem.model.earlier_doses;
    let step = || match since {
        Since::Caught(0) if is_new => doses.step_of_introductions(),
        Since::Caught(step) => step,
        Since::Onset(ago) => -i64::from(ago) - luck.latent_period(node),
    };
    !doses.are_none() && doses.cover(node, step(), seed)
}

/// Returns whether an earlier dose stops the attempt `live`. `was_covered` says whether the sender
/// was [infected after its dose](caught_after_earlier_dose).
#[inline]
fn is_stopped_by_earlier_dose(
    problem: &Problem<'_>,
    live: Attempt,
    was_covered: bool,
    seed: u64,
) -> bool {
    (live.stops.at_tail && was_covered)
        || (live.stops.at_head && problem.model.earlier_doses.cover(live.head, live.step, seed))
}

impl CaseSimulator {
    /// Returns the cases of the last simulation, other than the known cases.
    pub(crate) fn new_cases(&self) -> &[Case] {
        &self.cases[self.known..]
    }

    /// Returns the new cases of the last simulation that were already incubating at the start.
    pub(crate) fn incubating(&self) -> &[Case] {
        &self.cases[self.known..self.before_start]
    }

    /// Returns the new cases that were infected too early for a dose that protects from `step` on.
    pub(crate) fn caught_before(&self, step: i64) -> impl Iterator<Item = u32> {
        let later = self.cases[self.before_start..].iter().filter(move |case| case.step < step);
        self.incubating().iter().chain(later).map(|case| case.node)
    }

    /// Returns the total utility of the new cases.
    pub(crate) fn burden(&self, problem: &Problem<'_>) -> f64 {
        self.new_cases().iter().fold(0.0, |sum, case| sum + problem.model.utility.get(case.node))
    }

    /// Returns, for each new case, the node or link that a pick would have to remove to change how
    /// that case was infected.
    pub(crate) fn elements(&self, problem: &Problem<'_>) -> impl Iterator<Item = u32> {
        let link = |case: &Case| problem.choices.link_of_arc.get(case.arc as usize).copied();
        self.new_cases().iter().map(move |case| link(case).unwrap_or(case.node))
    }

    /// Simulates the outbreak `seed` under a plan. `covers` says whether the plan protects a node,
    /// or cuts a link, at a step. It is not called for steps within the vaccine's delay.
    pub(crate) fn replay(
        &mut self,
        problem: &Problem<'_>,
        seed: u64,
        covers: impl Fn(u32, i64) -> bool,
    ) {
        self.run::<false>(problem, seed, i64::MAX, covers);
    }

    /// Records the outbreak `seed` with no plan. Unless `keeps_time` is set, times are tracked only
    /// as far as the graph depends on them, which is faster.
    pub(super) fn record(
        &mut self,
        problem: &Problem<'_>,
        seed: u64,
        keeps_time: bool,
    ) -> Outbreak<'_> {
        let in_order = match keeps_time || problem.can_do_harm() {
            true => i64::MAX,
            false => problem.model.protection.first_covered_step(),
        };
        self.run::<true>(problem, seed, in_order, |_, _| false);
        self.build_graph(problem);
        let heads = refill(&mut self.heads, self.arcs.len() + LANES, 0);
        group(self.arcs.iter().copied(), self.labels.len(), &mut self.offsets, heads);
        Outbreak { seed, labels: &self.labels, offsets: &self.offsets, heads, steps: &[] }
    }

    /// Runs the simulation. Cases are processed in time order up to the step `in_order`, and in any
    /// order after it.
    #[inline]
    fn run<const RECORDS: bool>(
        &mut self,
        problem: &Problem<'_>,
        seed: u64,
        in_order: i64,
        covers: impl Fn(u32, i64) -> bool,
    ) {
        let Drawing::Courses(drawing) = &problem.drawing else {
            unreachable!("only a model that is drawn case by case is replayed")
        };
        let (luck, vaccine) = (CaseDraws::new(problem, drawing, seed), &problem.model.protection);
        let (seeding, earlier_doses) = (&problem.model.seeding, &problem.model.earlier_doses);
        let (mut spare, mut memo) =
            (std::mem::take(&mut self.spare), std::mem::take(&mut self.memo));
        memo.turn_to(problem, seed);
        self.restart(problem, &luck, seed, &mut spare);
        let first_covered = vaccine.first_covered_step();
        let offer = |simulator: &mut Self, tail: u32, is_tail_covered: bool, live: Attempt| {
            simulator.size += 1;
            if RECORDS {
                simulator.attempts.push((tail, live));
            }
            let Attempt { head, step, stops, .. } = live;
            let is_stopped = || match problem.choices.link_of_arc.get(live.arc as usize) {
                Some(&link) => covers(link, step),
                None => {
                    (stops.at_tail && is_tail_covered)
                        || (stops.at_head && step >= first_covered && covers(head, step))
                }
            };
            let earlier = simulator.cases.get(simulator.case_of[head as usize] as usize);
            let is_first = match earlier {
                Some(case) => step < case.step.min(in_order),
                None => !seeding.is_immune(head, seed),
            };
            if is_first && !is_stopped() {
                simulator.catch(live, in_order);
            }
        };
        let mut number = 0;
        seeding.introductions.land(seed, |head, count| {
            let stops = vaccine.stops_introductions(seed, number, head, count);
            if !(stops.at_head
                && earlier_doses.cover(head, earlier_doses.step_of_introductions(), seed))
            {
                offer(self, NONE, false, Attempt { arc: NONE, head, step: 0, stops });
            }
            number += 1;
        });
        while let Some(number) =
            self.queue.pop().map(|entry| entry.0 as u32).or_else(|| self.later.pop())
        {
            let Case { node, step, has_tried, .. } = self.cases[number as usize];
            if has_tried {
                continue;
            }
            self.cases[number as usize].has_tried = true;
            let since = match seeding.stages().get(number as usize) {
                Some(Stage::Over(_)) => continue,
                Some(&Stage::Infectious(ago)) => Since::Onset(ago),
                Some(Stage::Exposed) => Since::Caught(0),
                None => {
                    self.steps.push(step.max(0) as u64);
                    Since::Caught(step)
                }
            };
            let is_new = number as usize >= self.before_start;
            let is_covered =
                vaccine.has_exits() && is_new && step >= first_covered && covers(node, step);
            let was_covered = caught_after_earlier_dose(problem, &luck, node, since, is_new, seed);
            let (attempts, last) = memo.attempts(&luck, node, since, &mut spare);
            for &live in attempts {
                if !is_stopped_by_earlier_dose(problem, live, was_covered, seed) {
                    offer(self, number, is_covered, live);
                }
            }
            (self.last_step, self.size) = (self.last_step.max(last), self.size + 1);
        }
        (self.spare, self.memo) = (spare, memo);
    }

    /// Clears the last simulation, and adds the nodes that are infected before the start. No plan
    /// changes who those are.
    fn restart(
        &mut self,
        problem: &Problem<'_>,
        luck: &CaseDraws<'_>,
        seed: u64,
        spare: &mut Spare,
    ) {
        let seeding = &problem.model.seeding;
        self.case_of.resize(problem.graph.node_count(), NONE);
        self.cases.drain(..).for_each(|case| self.case_of[case.node as usize] = NONE);
        self.attempts.clear();
        self.steps.clear();
        (self.known, self.last_step, self.size) = (seeding.case_count(), 0, 0);
        for &head in seeding.cases() {
            self.catch(Attempt { arc: NONE, head, step: 0, stops: Stops::default() }, i64::MAX);
        }
        for (node, ago) in seeding.past_cases() {
            let was_covered =
                caught_after_earlier_dose(problem, luck, node, Since::Onset(ago), false, seed);
            self.size += 1;
            luck.past_attempts(node, ago, spare, |live| {
                let number = self.case_of[live.head as usize] as usize;
                let is_first = match self.cases.get(number) {
                    Some(case) => number >= self.known && live.step < case.step,
                    None => !seeding.is_immune(live.head, seed),
                };
                if is_first && !is_stopped_by_earlier_dose(problem, live, was_covered, seed) {
                    self.catch(live, i64::MAX);
                }
            });
        }
        self.before_start = self.cases.len();
    }

    #[inline]
    fn catch(&mut self, Attempt { arc, head: node, step, .. }: Attempt, in_order: i64) {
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
            self.queue.push(Reverse((step.max(0) as u128) << 64 | u128::from(*number)));
        } else {
            self.later.push(*number);
        }
    }

    fn build_graph(&mut self, problem: &Problem<'_>) {
        let before_start = self.before_start;
        let Self { case_of, cases, known, attempts, vertices, linked_from, labels, arcs, .. } =
            self;
        let first_covered = problem.model.protection.first_covered_step();
        let is_beyond_help = |case: usize| case < before_start || cases[case].step < first_covered;
        refill(labels, 1, problem.labels.root);
        refill(vertices, *known, [0, NONE, NONE]);
        refill(linked_from, cases.len(), usize::MAX);
        arcs.clear();
        for (number, case) in cases.iter().enumerate().skip(*known) {
            arcs.extend(is_beyond_help(number).then_some((0, labels.len() as u32)));
            vertices.push([labels.len() as u32, NONE, NONE]);
            labels.push(problem.counted_label(case.node));
        }
        for &(tail, live) in attempts.iter() {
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
                // A log may have many attempts along one link, but the dominator tree needs exactly
                // one vertex for each direction.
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
