//! Computes a plan's exact marginal values in one outbreak. A choice's *gain* is what adding it to
//! the plan would save, and a pick's *loss* is what removing it would cost. If each pick removes
//! one vertex, one dominator tree gives all gains in almost linear time.

use std::hint::select_unpredictable;

use crate::Problem;
use crate::engine::interface::Wanted;
use crate::engine::outbreaks::dominators;
use crate::engine::outbreaks::reach::{Reach, weigh_bits};
use crate::problem::choices::Dose;
use crate::problem::plan::Plan;
use crate::sample::outbreak::Outbreak;
use crate::support::buffers::{refill, reserve};

/// One gain or loss. The key of a gain is its choice, and the key of a loss is its choice plus the
/// number of choices.
///
/// The weight is an `f32`, which halves the memory, and is exact for unit utilities on up to 16
/// million nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Marginal {
    pub key: u32,
    pub weight: f32,
}

/// Testing 64 choices by direct search costs about this share of one plain pass over the outbreak.
const WORK_OF_A_WORD: f64 = 0.08;

/// Returns the work of finding the gains in `outbreak`.
pub(super) fn work(problem: &Problem<'_>, outbreak: &Outbreak<'_>) -> f64 {
    let choices = problem.choices.options.min(outbreak.len()) * problem.choices.steps as usize;
    let words = if problem.removes_single_vertices() { 0 } else { choices / 64 };
    outbreak.work() as f64 * (1.0 + WORK_OF_A_WORD * words as f64)
}

// A vertex's `place` is its position in the order of infection, or else one of these three markers.
const UNSEEN: u32 = u32::MAX;
const REMOVED: u32 = u32::MAX - 1;
/// Marks a vertex that the plan removes, and that has a live arc from an infected vertex.
const EXPOSED: u32 = u32::MAX - 2;

/// Scratch space for one outbreak at a time. Between calls, `slot` is all 0 and `removals` is
/// empty. Every other entry is written before it is read.
#[derive(Default)]
pub(crate) struct MarginalFinder {
    /// Whether gains of 0 are listed too, so that an outbreak's lists have the same order under
    /// every plan.
    lists_zeros: bool,
    place: Vec<u32>,
    /// The infected vertices, in order of infection. `parent` has the position in this order of the
    /// vertex that infected each.
    order: Vec<u32>,
    parent: Vec<u32>,
    other_arcs: Vec<(u32, u32)>,
    /// Scratch space for the arcs of one generation.
    heads: Vec<u32>,
    tails: Vec<u32>,
    subtree: Vec<u64>,
    /// The vertices that exactly one pick removes, each after that pick's position in the plan.
    sole_removals: Vec<(u32, u32)>,
    /// For each word of 64 choices, the vertices that those choices remove, each with the bits of
    /// the choices that remove it.
    removals: Vec<Vec<(u32, u64)>>,
    /// The options that occur in this outbreak. For each option, `slot` has its index in this list
    /// plus one.
    options: Vec<u32>,
    slot: Vec<u32>,
    reach: Reach,
}

impl MarginalFinder {
    pub(super) fn listing_zeros() -> Self {
        Self { lists_zeros: true, ..Self::default() }
    }

    /// Returns the weight that is infected under `plan`, and fills `found` with the marginal values
    /// that are `wanted`.
    pub(crate) fn assess(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        wanted: Option<Wanted>,
        found: &mut Vec<Marginal>,
    ) -> u64 {
        found.clear();
        self.remove(problem, plan, outbreak);
        let (infected, other_arcs) = self.infect(outbreak);
        let weights = reserve(&mut self.subtree, infected);
        let mut burden = 0;
        if problem.every_vertex_weighs_one() {
            weights.fill(1);
            (weights[0], burden) = (0, infected as u64 - 1);
        } else {
            for (weight, &vertex) in weights.iter_mut().zip(&self.order) {
                *weight = problem.weight(outbreak.labels[vertex as usize]);
                burden += *weight;
            }
        }
        if wanted.is_some() && problem.removes_single_vertices() {
            dominators::find(
                &mut self.parent[..infected],
                &mut self.other_arcs,
                other_arcs,
                &mut self.tails,
            );
            self.subtree_gains(problem, plan, outbreak, infected, found);
        } else if wanted.is_some() {
            self.joint_gains(problem, plan, outbreak, infected, found);
        }
        if wanted == Some(Wanted::GainsAndLosses) {
            self.losses(problem, plan, outbreak, found);
        }
        burden
    }

    fn remove(&mut self, problem: &Problem<'_>, plan: &Plan, outbreak: &Outbreak<'_>) {
        let place = refill(&mut self.place, outbreak.len(), UNSEEN);
        self.sole_removals.clear();
        if plan.choices.is_empty() {
            return;
        }
        for (vertex, &label) in outbreak.labels.iter().enumerate() {
            if let Some((position, alone)) = plan.remover(problem, label, outbreak.seed) {
                place[vertex] = REMOVED;
                if alone {
                    self.sole_removals.push((position, vertex as u32));
                }
            }
        }
    }

    /// Spreads the infection by breadth-first search, and returns the numbers of vertices and of
    /// non-tree arcs found. Each entry is always written and only sometimes kept, because a branch
    /// here would be unpredictable.
    fn infect(&mut self, outbreak: &Outbreak<'_>) -> (usize, usize) {
        let order = reserve(&mut self.order, outbreak.len() + 1);
        let parent = reserve(&mut self.parent, outbreak.len() + 1);
        let other_arcs = reserve(&mut self.other_arcs, outbreak.heads.len() + 1);
        let place = &mut self.place[..];
        (order[0], parent[0], place[0]) = (0, 0, 0);
        let (mut next, mut count, mut others) = (0, 1, 0);
        let (heads, tails) = (
            reserve(&mut self.heads, outbreak.heads.len()),
            reserve(&mut self.tails, outbreak.heads.len()),
        );
        while next < count {
            let arcs = outbreak.gather(&order[next..count], next, heads, tails);
            next = count;
            for (&head, &tail) in heads[..arcs].iter().zip(&tails[..arcs]) {
                let seen = place[head as usize];
                let is_new = seen == UNSEEN;
                let kept = seen - u32::from(seen == REMOVED);
                place[head as usize] = select_unpredictable(is_new, count as u32, kept);
                (order[count], parent[count]) = (head, tail);
                count += usize::from(is_new);
                other_arcs[others] = (tail, seen);
                others += usize::from((1..EXPOSED).contains(&seen));
            }
        }
        (count, others)
    }

    fn subtree_gains(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        infected: usize,
        found: &mut Vec<Marginal>,
    ) {
        for at in (1..infected).rev() {
            self.subtree[self.parent[at] as usize] += self.subtree[at];
        }
        let has_exits = problem.model.protection.has_exits();
        // If a node's incoming gate dominates the node, it is the grandparent of the node's
        // outgoing gate in the dominator tree.
        let is_behind_own_gate = |label: u32, place: u32| {
            let above = self.parent[self.parent[place as usize] as usize];
            outbreak.labels[self.order[above as usize] as usize] == label
        };
        let gain = |(&label, &place): (&u32, &u32)| {
            let option = problem.choices.sole_option(label)?;
            let removes = || {
                plan.next_dose(problem, option).is_some_and(|number| {
                    !problem
                        .removing_steps(Dose { option, place: 0, number }, label, outbreak.seed)
                        .is_empty()
                })
            };
            let counts = (place as usize) < infected
                && (problem.choices.certain || removes())
                && !(has_exits && is_behind_own_gate(label, place));
            Some(Marginal {
                key: option,
                weight: if counts { self.subtree[place as usize] as i64 as f32 } else { 0.0 },
            })
        };
        if self.lists_zeros {
            found.extend(outbreak.labels.iter().zip(&self.place).filter_map(gain));
        } else if problem.choices.certain && !has_exits {
            let (choices, start) = (&problem.choices, found.len());
            let infected = self.order[1..infected].iter().zip(&self.subtree[1..infected]);
            found.resize(start + infected.len(), Marginal { key: 0, weight: 0.0 });
            let (slots, mut count) = (&mut found[start..], 0);
            for (&vertex, &weight) in infected {
                let option = choices.sole_option(outbreak.labels[vertex as usize]);
                slots[count] = Marginal { key: option.unwrap_or(0), weight: weight as i64 as f32 };
                count += usize::from(option.is_some());
            }
            found.truncate(start + count);
        } else {
            let infected = (1..).zip(&self.order[1..infected]);
            found.extend(
                infected.filter_map(|(place, &vertex)| {
                    gain((&outbreak.labels[vertex as usize], &place))
                }),
            );
        }
    }

    /// Finds the gains of choices that remove several vertices. Such a choice can save more than
    /// the sum of its vertices' subtrees, so each is tested by direct search, 64 at a time.
    fn joint_gains(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        infected: usize,
        found: &mut Vec<Marginal>,
    ) {
        self.list_removals(problem, plan, outbreak, infected);
        let steps = problem.choices.steps as usize;
        let open = refill(&mut self.reach.open, outbreak.len(), 0);
        self.order[..infected].iter().for_each(|&vertex| open[vertex as usize] = u64::MAX);
        for (word, removals) in
            self.removals.iter_mut().enumerate().filter(|(_, list)| !list.is_empty())
        {
            removals.iter().for_each(|&(vertex, bits)| self.reach.open[vertex as usize] &= !bits);
            self.reach.reset(outbreak.len());
            if problem.model.dynamics.allows_reinfection() {
                self.reach.spread_forwards(outbreak);
            } else {
                self.reach.enter(0, u64::MAX);
                self.reach.spread(outbreak);
            }
            let spared =
                self.order[..infected].iter().map(|&vertex| !self.reach.reached[vertex as usize]);
            let gains = weigh_bits(spared.zip(self.subtree.iter().copied()));
            for (local, gain) in (word * 64..).zip(gains).filter(|&(_, gain)| gain > 0) {
                let key = self.options[local / steps] * steps as u32 + (local % steps) as u32;
                found.push(Marginal { key, weight: gain as f32 });
            }
            removals.drain(..).for_each(|(vertex, _)| self.reach.open[vertex as usize] = u64::MAX);
        }
        self.options.drain(..).for_each(|option| self.slot[option as usize] = 0);
    }

    /// Numbers the choices that affect this outbreak from 0, and lists the vertices that each
    /// removes.
    fn list_removals(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        infected: usize,
    ) {
        let slots = reserve(&mut self.slot, problem.choices.options);
        for &vertex in &self.order[1..infected] {
            let label = outbreak.labels[vertex as usize];
            problem.choices.for_each_option(problem.labels.element(label), |option, place| {
                let Some(number) = plan.next_dose(problem, option) else { return };
                let steps =
                    problem.removing_steps(Dose { option, place, number }, label, outbreak.seed);
                if steps.is_empty() {
                    return;
                }
                let slot = &mut slots[option as usize];
                if *slot == 0 {
                    self.options.push(option);
                    *slot = self.options.len() as u32;
                }
                let first = (*slot - 1) * problem.choices.steps;
                let (mut from, to) = (first + steps.start, first + steps.end);
                while from < to {
                    let (word, width) = (from as usize / 64, (to - from).min(64 - from % 64));
                    let bits = u64::MAX >> (64 - width) << (from % 64);
                    reserve(&mut self.removals, word + 1)[word].push((vertex, bits));
                    from += width;
                }
            });
        }
    }

    /// Finds each pick's loss, by restoring its vertices and spreading from them through the
    /// uninfected part of the outbreak.
    fn losses(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        found: &mut Vec<Marginal>,
    ) {
        let place = &self.place;
        self.sole_removals.sort_unstable();
        let mut picks = self
            .sole_removals
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|pick| pick.iter().any(|&(_, vertex)| place[vertex as usize] == EXPOSED))
            .filter(|pick| plan.is_last_dose(problem, pick[0].0 as usize))
            .peekable();
        while picks.peek().is_some() {
            self.reach.reset(outbreak.len());
            self.reach.open.clear();
            self.reach
                .open
                .extend(place.iter().map(|&place| if place == UNSEEN { u64::MAX } else { 0 }));
            let (mut positions, mut count) = ([0; 64], 0);
            for pick in picks.by_ref().take(64) {
                for &(_, vertex) in pick {
                    self.reach.open[vertex as usize] = 1 << count;
                    if place[vertex as usize] == EXPOSED {
                        self.reach.enter(vertex, 1 << count);
                    }
                }
                positions[count] = pick[0].0 as usize;
                count += 1;
            }
            self.reach.spread(outbreak);
            let reached =
                self.reach.reached.iter().zip(outbreak.labels).filter(|(bits, _)| **bits != 0);
            let losses = weigh_bits(reached.map(|(&bits, &label)| (bits, problem.weight(label))));
            for (&position, loss) in
                positions[..count].iter().zip(losses).filter(|&(_, loss)| loss > 0)
            {
                let key = problem.choices.count() as u32 + plan.choices[position];
                found.push(Marginal { key, weight: loss as f32 });
            }
        }
    }
}
