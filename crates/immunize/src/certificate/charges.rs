//! Charges the utility of each infected node to the picks that would block its shortest path, in
//! one outbreak. The cost is linear in the size of the outbreak.

use super::tree::{Step, Tree};
use crate::Problem;
use crate::problem::choices::Dose;
use crate::sample::outbreak::Outbreak;
use crate::support::buffers::refill;

/// Gives a number to every pick that a plan could hold. A pick here is a choice together with its
/// number among repeated offers.
#[derive(Clone, Copy)]
pub(super) struct PickIndex<'a> {
    pub problem: &'a Problem<'a>,
    pub doses: u32,
}

impl PickIndex<'_> {
    pub(super) fn count(self) -> usize {
        self.problem.choices.count() * self.doses as usize
    }

    pub(super) fn choice_of(self, pick: usize) -> u32 {
        pick as u32 / self.doses
    }

    /// Lists every charge that is above `least`, with the choice that its pick belongs to.
    pub(super) fn by_choice(self, charges: &[u64], least: u64) -> Vec<(u32, f64)> {
        let charged = charges.iter().enumerate().filter(|(_, charge)| **charge > least);
        charged.map(|(pick, &charge)| (self.choice_of(pick), charge as f64)).collect()
    }

    /// Visits each pick that could remove the vertex `label`. A plan removes that vertex only if it
    /// holds one of these picks.
    #[inline]
    fn for_each_remover(self, label: u32, seed: u64, mut visit: impl FnMut(u32)) {
        let problem = self.problem;
        problem.choices.for_each_option(problem.labels.element(label), |option, place| {
            // Repeated offers are made in order, so only the first offer that works needs to be
            // charged.
            for number in 0..self.doses {
                let steps = problem.removing_steps(Dose { option, place, number }, label, seed);
                if !steps.is_empty() {
                    return steps.for_each(|step| {
                        visit((option * problem.choices.steps + step) * self.doses + number)
                    });
                }
            }
        });
    }
}

/// For each vertex of one outbreak, the picks that could remove it.
#[derive(Default)]
pub(super) struct Removers {
    /// For each vertex, the index in `picks` at which its list starts.
    starts: Vec<u32>,
    picks: Vec<u32>,
}

impl Removers {
    pub(super) fn list(&mut self, picks: PickIndex<'_>, outbreak: &Outbreak<'_>) {
        refill(&mut self.starts, 1, 0);
        self.picks.clear();
        for &label in outbreak.labels {
            picks.for_each_remover(label, outbreak.seed, |pick| self.picks.push(pick));
            self.starts.push(self.picks.len() as u32);
        }
    }

    #[inline]
    pub(super) fn of(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.picks[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

/// The total weight that one outbreak puts at risk, and the part of it that is counted as saved by
/// every plan.
pub(super) struct Tally {
    pub written_off: u64,
    pub at_risk: u64,
}

/// Scratch space for charging outbreaks. Each vertex's weight is either charged to all the picks on
/// one path to it, or counted as saved by every plan.
#[derive(Default)]
pub(super) struct Charger {
    /// The weight charged to each pick since this list was last emptied.
    pub charges: Vec<u64>,
    tree: Tree,
    /// The length of each vertex, for the shortest paths.
    lengths: Vec<u8>,
    removers: Removers,
}

impl Charger {
    pub(super) fn new(picks: usize) -> Self {
        Self { charges: vec![0; picks], ..Self::default() }
    }

    pub(super) fn charge(
        &mut self,
        picks: PickIndex<'_>,
        lengths: &[u8],
        outbreak: &Outbreak<'_>,
    ) -> Tally {
        let problem = picks.problem;
        let are_alike = problem.every_vertex_weighs_one();
        let of_vertex = |vertex: u32| match are_alike {
            true => u64::from(vertex != 0),
            false => problem.weight(outbreak.labels[vertex as usize]),
        };
        let is_simple = picks.doses > 0
            && problem.choices.certain
            && problem.removes_single_vertices()
            && !problem.model.protection.has_exits();
        match is_simple {
            true => self.charge_sole_picks(problem, lengths, outbreak, of_vertex),
            false => self.charge_removers(picks, lengths, outbreak, of_vertex),
        }
        let at_risk = problem.weight_of(outbreak.labels);
        Tally { written_off: at_risk - self.tree.weights[0], at_risk }
    }

    /// Charges an outbreak in the simple case where each pick removes one vertex, and each vertex
    /// has at most one pick.
    fn charge_sole_picks(
        &mut self,
        problem: &Problem<'_>,
        lengths: &[u8],
        outbreak: &Outbreak<'_>,
        weight: impl Fn(u32) -> u64,
    ) {
        let Self { charges, tree, lengths: by_vertex, .. } = self;
        let pick = |label: u32| problem.choices.sole_option(label).map(|option| option as usize);
        by_vertex.clear();
        by_vertex
            .extend(outbreak.labels.iter().map(|&label| pick(label).map_or(0, |own| lengths[own])));
        tree.grow(outbreak, by_vertex, |_, _| 0, weight);
        // These memory accesses are in separate loops so that their cache misses overlap.
        let labels = &mut tree.vertices[..tree.weights.len()];
        labels.iter_mut().for_each(|vertex| *vertex = outbreak.labels[*vertex as usize]);
        for (&label, &weight) in labels.iter().zip(&tree.weights).skip(1) {
            pick(label).into_iter().for_each(|pick| charges[pick] += weight);
        }
    }

    fn charge_removers(
        &mut self,
        picks: PickIndex<'_>,
        lengths: &[u8],
        outbreak: &Outbreak<'_>,
        weight: impl Fn(u32) -> u64,
    ) {
        let Self { charges, tree, lengths: by_vertex, removers } = self;
        removers.list(picks, outbreak);
        let of = |vertex: u32| removers.of(vertex);
        // A pick counts once on a path. It has been counted already if it also removes the previous
        // vertex, or if it removes the incoming gate of the node whose outgoing gate this is.
        let has_exits = picks.problem.model.protection.has_exits();
        let picks_at = |step: Step, [vertices, above]: [&[u32]; 2]| {
            let before = of(vertices[step.above as usize]);
            let entry =
                if has_exits { of(vertices[above[step.above as usize] as usize]) } else { &[] };
            of(step.vertex)
                .iter()
                .filter(move |pick| !before.contains(pick) && !entry.contains(pick))
        };
        let length = |step, so_far: [&[u32]; 2]| {
            picks_at(step, so_far).map(|&pick| u32::from(lengths[pick as usize])).sum()
        };
        tree.grow(outbreak, refill(by_vertex, outbreak.len(), 0), length, weight);
        for (place, &weight) in tree.weights.iter().enumerate().skip(1) {
            let step = Step { vertex: tree.vertices[place], above: tree.above[place] };
            let picks = picks_at(step, [&tree.vertices, &tree.above]);
            picks.for_each(|&pick| charges[pick as usize] += weight);
        }
    }
}
