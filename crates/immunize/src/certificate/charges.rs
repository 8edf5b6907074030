//! Charges each node of one outbreak to the picks on its shortest path.

use super::tree::{Step, Tree};
use crate::Problem;
use crate::problem::choices::Dose;
use crate::sample::outbreak::Outbreak;
use crate::support::buffers::refill;

/// Numbers the picks that a plan could hold: each choice at each dose.
#[derive(Clone, Copy)]
pub(super) struct Picks<'a> {
    pub problem: &'a Problem<'a>,
    pub doses: u32,
}

impl Picks<'_> {
    pub(super) fn count(self) -> usize {
        self.problem.choices.count() * self.doses as usize
    }

    pub(super) fn choice_of(self, pick: usize) -> u32 {
        pick as u32 / self.doses
    }

    /// Each of `charges` above `least`, with the choice of its pick.
    pub(super) fn by_choice(self, charges: &[u64], least: u64) -> Vec<(u32, f64)> {
        let charged = charges.iter().enumerate().filter(|(_, charge)| **charge > least);
        charged.map(|(pick, &charge)| (self.choice_of(pick), charge as f64)).collect()
    }

    /// A plan removes the vertex `label` only if it holds one of the picks visited.
    #[inline]
    fn for_each_remover(self, label: u32, seed: u64, mut visit: impl FnMut(u32)) {
        let problem = self.problem;
        problem.choices.for_each_option(problem.labels.element(label), |option, place| {
            // Doses are given in order, so only the first that works needs charging.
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

/// For each vertex of one outbreak, the picks of which a plan must hold one to remove it.
#[derive(Default)]
pub(super) struct Removers {
    /// By vertex: where its picks start in `picks`.
    starts: Vec<u32>,
    picks: Vec<u32>,
}

impl Removers {
    pub(super) fn list(&mut self, picks: Picks<'_>, outbreak: &Outbreak<'_>) {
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

/// One outbreak's weights.
pub(super) struct Tally {
    pub written_off: u64,
    pub at_risk: u64,
}

/// Every vertex's weight is written off, or charged to all the picks on one path to it.
#[derive(Default)]
pub(super) struct Charger {
    /// By pick: the weight charged to it since this was last emptied.
    pub charges: Vec<u64>,
    tree: Tree,
    /// By vertex.
    lengths: Vec<u8>,
    removers: Removers,
}

impl Charger {
    pub(super) fn new(picks: usize) -> Self {
        Self { charges: vec![0; picks], ..Self::default() }
    }

    pub(super) fn charge(
        &mut self,
        picks: Picks<'_>,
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

    /// Where a pick removes one vertex, and a vertex has at most one.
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
        // In loops of their own, these visits to memory overlap.
        let labels = &mut tree.vertices[..tree.weights.len()];
        labels.iter_mut().for_each(|vertex| *vertex = outbreak.labels[*vertex as usize]);
        for (&label, &weight) in labels.iter().zip(&tree.weights).skip(1) {
            pick(label).into_iter().for_each(|pick| charges[pick] += weight);
        }
    }

    fn charge_removers(
        &mut self,
        picks: Picks<'_>,
        lengths: &[u8],
        outbreak: &Outbreak<'_>,
        weight: impl Fn(u32) -> u64,
    ) {
        let Self { charges, tree, lengths: by_vertex, removers } = self;
        removers.list(picks, outbreak);
        let of = |vertex: u32| removers.of(vertex);
        // A pick that also removes the vertex before is on the path already. So is one that
        // removes a node's gate in, by the time that the path comes to its gate out.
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
