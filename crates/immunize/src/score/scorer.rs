//! Scores one outbreak, in time almost linear in its size. The infection first spreads under the
//! whole plan. The picks are then undone from last to first, and the infection spreads further
//! after each. One traversal thus gives the saving of every prefix of the plan.

use std::collections::BinaryHeap;

use super::curve::Curve;
use crate::Problem;
use crate::problem::dosing::Dosing;
use crate::problem::plan::Plan;
use crate::sample::cases::CaseSimulator;
use crate::sample::outbreak::Outbreak;
use crate::support::buffers::{refill, reserve};
use crate::support::numbers::{BeforeAfter, Sums};

/// Sums of a plan's results over some outbreaks.
#[derive(Clone)]
pub(crate) struct PlanSums {
    pub burdens: BeforeAfter<Sums>,
    /// For each position in the plan, how much its pick raises the sums for the saving of the picks
    /// up to it.
    pub rises: Vec<Sums>,
    /// The largest burden of any outbreak, without the plan or with it.
    pub largest: f64,
}

impl PlanSums {
    pub(crate) fn new(picks: usize) -> Self {
        Self { burdens: BeforeAfter::default(), rises: vec![Sums::default(); picks], largest: 0.0 }
    }

    /// Counts an outbreak in which the plan's whole saving is attributed to its last pick.
    pub(super) fn count_whole_plan(&mut self, BeforeAfter { before, after }: BeforeAfter<f64>) {
        self.burdens.before.add(before);
        self.burdens.after.add(after);
        self.largest = self.largest.max(before).max(after);
        self.rises.last_mut().into_iter().for_each(|sums| sums.add(before - after));
    }

    /// Counts an outbreak whose burden with the plan is `after`, and returns its two burdens.
    /// `savings` has `(position, saving)` pairs, last pick first.
    pub(super) fn count(&mut self, after: f64, savings: &[(u32, f64)]) -> BeforeAfter<f64> {
        let mut saved = 0.0;
        for &(position, sum) in savings.iter().rev() {
            self.rises[position as usize] += Sums { sum, squares: sum * (2.0 * saved + sum) };
            saved += sum;
        }
        self.burdens.after.add(after);
        self.burdens.before.add(after + saved);
        self.largest = self.largest.max(after + saved);
        BeforeAfter { before: after + saved, after }
    }

    /// Returns the sums for the saving of the whole plan.
    pub(super) fn saved(&self) -> Sums {
        self.rises.iter().copied().sum()
    }

    /// Adds the sums of `part`. Floating-point sums depend on their order, so parts must be merged
    /// in a fixed order.
    pub(crate) fn merge(&mut self, part: Self) {
        self.burdens.before += part.burdens.before;
        self.burdens.after += part.burdens.after;
        self.largest = self.largest.max(part.largest);
        self.rises.iter_mut().zip(part.rises).for_each(|(rise, more)| *rise += more);
    }
}

/// For each size, the number of outbreaks that had it without the plan, and with it.
#[derive(Default)]
pub(super) struct Sizes(pub Vec<[u32; 2]>);

impl Sizes {
    pub(super) fn of(&mut self, size: usize) -> &mut [u32; 2] {
        &mut reserve(&mut self.0, size + 1)[size]
    }

    pub(super) fn count(&mut self, [before, after]: [usize; 2]) {
        self.of(before)[0] += 1;
        self.of(after)[1] += 1;
    }
}

const OPEN: u32 = u32::MAX;
const SEEN: u32 = u32::MAX - 1;

/// Scratch space for scoring, which visits each vertex once per outbreak. `held_back` and `savings`
/// are empty between outbreaks.
#[derive(Default)]
pub(crate) struct Scorer {
    /// For each vertex, `OPEN`, `SEEN`, or the position of the first pick that removes it.
    state: Vec<u32>,
    order: Vec<u32>,
    heads: Vec<u32>,
    tails: Vec<u32>,
    held_back: BinaryHeap<(u32, u32)>,
    /// Each pick's position, with the utility that it saves on top of the earlier picks. The last
    /// pick comes first.
    savings: Vec<(u32, f64)>,
    /// For each node, the number of its infections with the plan, and the number of its further
    /// infections without the plan. The list is empty if risks are not wanted.
    pub(super) infections: Vec<[i32; 2]>,
    pub(super) sizes: Sizes,
    /// The number of nodes counted so far in this outbreak.
    size: usize,
    /// The number of vertices that the last spread reached. They are the first entries of `order`.
    reached: usize,
    pub(super) curve: Curve,
    dosing: Dosing,
}

impl Scorer {
    pub(super) fn with_risks(nodes: usize) -> Self {
        Self { infections: vec![[0; 2]; nodes], ..Self::default() }
    }

    /// Counts the last simulation of `simulator`, and returns its burden. `sides` says whether it
    /// counts without the plan, and with it.
    pub(super) fn count_run(
        &mut self,
        problem: &Problem<'_>,
        simulator: &CaseSimulator,
        sides: [bool; 2],
    ) -> f64 {
        let [before, after] = sides.map(i32::from);
        for case in simulator.new_cases() {
            let counts = &mut self.infections[case.node as usize];
            *counts = [counts[0] + after, counts[1] + before - after];
        }
        let size = problem.model.seeding.case_count() + simulator.new_cases().len();
        let runs = self.sizes.of(size);
        *runs = [runs[0] + before as u32, runs[1] + after as u32];
        simulator.burden(problem)
    }

    /// Scores `outbreak`, and returns its burden without the plan and with it. Every accepted dose
    /// counts as given at the start.
    pub(crate) fn run(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        sums: &mut PlanSums,
    ) -> BeforeAfter<f64> {
        self.dosing.give(problem, &plan.choices, outbreak.seed);
        let (state, mut any_removed) = (refill(&mut self.state, outbreak.len(), OPEN), false);
        for (state, &label) in state.iter_mut().zip(outbreak.labels) {
            if let Some((position, _)) = plan.remover(problem, label, outbreak.seed)
                && (position as usize) < self.dosing.offered
            {
                (*state, any_removed) = (position, true);
            }
        }
        self.size = problem.model.counted_cases().len();
        let after = if any_removed {
            self.spread(problem, outbreak, 0, plan.choices.len() as u32, 0)
        } else {
            count(problem, outbreak.labels.iter().copied(), &mut self.infections, 0, &mut self.size)
        };
        let size_after = self.size;
        if !outbreak.steps.is_empty() {
            self.curve.count(problem, outbreak, 0..outbreak.len() as u32, [true, !any_removed]);
            if any_removed {
                self.curve.count(
                    problem,
                    outbreak,
                    self.order[..self.reached].iter().copied(),
                    [false, true],
                );
            }
        }
        while let Some((position, vertex)) = self.held_back.pop() {
            let saving = self.spread(problem, outbreak, vertex, position, 1);
            self.savings.push((position, saving));
        }
        if !self.infections.is_empty() {
            self.sizes.count([self.size, size_after]);
        }
        let burdens = sums.count(after, &self.savings);
        self.savings.clear();
        burdens
    }

    /// Returns the burden after removing the vertices for which `removes` is true, or `None` if
    /// there is no such vertex.
    #[inline]
    pub(super) fn left(
        &mut self,
        problem: &Problem<'_>,
        outbreak: &Outbreak<'_>,
        mut removes: impl FnMut(u32) -> bool,
    ) -> Option<f64> {
        let (state, mut any_removed) = (refill(&mut self.state, outbreak.len(), OPEN), false);
        for (state, &label) in state.iter_mut().zip(outbreak.labels) {
            if removes(label) {
                (*state, any_removed) = (SEEN, true);
            }
        }
        any_removed.then(|| self.spread(problem, outbreak, 0, 0, 0))
    }

    /// Infects what `start` reaches while the first `in_force` picks apply, and returns the utility
    /// infected.
    fn spread(
        &mut self,
        problem: &Problem<'_>,
        outbreak: &Outbreak<'_>,
        start: u32,
        in_force: u32,
        column: usize,
    ) -> f64 {
        let (order, state) = (reserve(&mut self.order, outbreak.len() + 1), &mut self.state[..]);
        (order[0], state[start as usize]) = (start, SEEN);
        let (heads, tails) = (
            reserve(&mut self.heads, outbreak.heads.len()),
            reserve(&mut self.tails, outbreak.heads.len()),
        );
        let (mut next, mut found) = (0, 1);
        while next < found {
            let arcs = outbreak.gather(&order[next..found], next, heads, tails);
            next = found;
            for &head in &heads[..arcs] {
                let was = std::mem::replace(&mut state[head as usize], SEEN);
                if was < in_force {
                    self.held_back.push((was, head));
                } else {
                    order[found] = head;
                    found += usize::from(was != SEEN);
                }
            }
        }
        self.reached = found;
        let labels = order[..found].iter().map(|&vertex| outbreak.labels[vertex as usize]);
        count(problem, labels, &mut self.infections, column, &mut self.size)
    }
}

fn count(
    problem: &Problem<'_>,
    labels: impl Iterator<Item = u32>,
    infections: &mut [[i32; 2]],
    column: usize,
    size: &mut usize,
) -> f64 {
    let mut utility = 0.0;
    for node in labels.filter_map(|label| problem.counted_node(label)) {
        *size += 1;
        utility += problem.model.utility.get(node);
        if let Some(counts) = infections.get_mut(node as usize) {
            counts[column] += 1;
        }
    }
    utility
}
