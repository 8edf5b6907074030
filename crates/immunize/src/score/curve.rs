//! Counts how many nodes have ever been infected by each step.

use std::collections::HashMap;

use crate::Problem;
use crate::sample::outbreak::Outbreak;

const NEVER: u32 = u32::MAX;
/// Counts for steps up to this are kept in an array, and later counts in a hash map.
const DENSE_STEPS: usize = 1 << 20;

/// Counts first infections by step, without the plan and with it. Every entry of `first` is `NEVER`
/// between calls.
#[derive(Default)]
pub(super) struct Curve {
    first: Vec<u32>,
    nodes: Vec<u32>,
    early: Vec<[u64; 2]>,
    late: HashMap<u32, [u64; 2]>,
}

impl Curve {
    /// Counts the infected `vertices` of one outbreak. `sides` says whether they count without the
    /// plan, and with it.
    pub(super) fn count(
        &mut self,
        problem: &Problem<'_>,
        outbreak: &Outbreak<'_>,
        vertices: impl Iterator<Item = u32>,
        sides: [bool; 2],
    ) {
        self.first.resize(problem.graph.node_count(), NEVER);
        let first_counted = u32::from(!problem.model.dynamics.counts_step_0());
        for vertex in vertices {
            let (label, step) = (outbreak.labels[vertex as usize], outbreak.steps[vertex as usize]);
            let node = problem.labels.element(label);
            if (problem.model.protection.has_gates && label != problem.caught_label(node))
                || step < first_counted
            {
                continue;
            }
            if let Some(first) = self.first.get_mut(node as usize).filter(|first| step < **first) {
                self.nodes.extend((*first == NEVER).then_some(node));
                *first = step;
            }
        }
        for node in self.nodes.drain(..) {
            let step = std::mem::replace(&mut self.first[node as usize], NEVER) as usize;
            if first_counted == 0 && problem.model.seeding.is_case(node) {
                continue;
            }
            let counts = match step {
                ..DENSE_STEPS => {
                    &mut crate::support::buffers::reserve(&mut self.early, step + 1)[step]
                }
                _ => self.late.entry(step as u32).or_default(),
            };
            *counts = [0, 1].map(|side| counts[side] + u64::from(sides[side]));
        }
    }

    /// Returns step 0 and each later step at which anyone was first infected, with the mean number
    /// infected so far.
    pub(super) fn means<'a>(
        curves: impl Iterator<Item = &'a Self>,
        problem: &Problem<'_>,
        runs: f64,
    ) -> Vec<(u32, [f64; 2])> {
        let counts = curves.flat_map(|curve| {
            (0..)
                .zip(curve.early.iter().copied())
                .chain(curve.late.iter().map(|(&step, &counts)| (step, counts)))
        });
        let mut counts: Vec<_> =
            counts.filter(|(_, counts)| *counts != [0; 2]).chain([(0, [0; 2])]).collect();
        counts.sort_unstable();
        let (mut so_far, model) = ([0; 2], &problem.model);
        let known_cases =
            if model.dynamics.counts_step_0() { model.seeding.case_count() } else { 0 };
        let mean = |same_step: &[(u32, [u64; 2])]| {
            same_step
                .iter()
                .for_each(|(_, counts)| so_far = [0, 1].map(|side| so_far[side] + counts[side]));
            (same_step[0].0, so_far.map(|sum| known_cases as f64 + sum as f64 / runs))
        };
        counts.chunk_by(|a, b| a.0 == b.0).map(mean).collect()
    }
}
