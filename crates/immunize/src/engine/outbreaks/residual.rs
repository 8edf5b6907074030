//! The residual graph for reverse greedy on stored outbreaks. When a pick is removed, the infection
//! spreads on from where that pick had stopped it.

use std::sync::Arc;

use super::condense::{Condensed, Condenser};
use super::reach::{Reach, weigh_bits};
use crate::Problem;
use crate::engine::interface::Residual;
use crate::problem::plan::Plan;
use crate::sample::outbreak::Outbreak;
use crate::support::buffers::{LANES, group};

/// The approximate bytes that a vertex, an arc or a removal takes while the graph is built.
const BYTES_AN_ENTRY: usize = 24;
/// A list of values for each key, in compressed sparse row form.
struct Lists {
    offsets: Vec<u32>,
    values: Vec<u32>,
}

impl Lists {
    fn new(pairs: &[(u32, u32)], keys: usize) -> Self {
        let (mut offsets, mut values) = (Vec::new(), vec![0; pairs.len() + LANES]);
        group(pairs.iter().copied(), keys, &mut offsets, &mut values);
        Self { offsets, values }
    }

    #[inline]
    fn of(&self, key: u32) -> &[u32] {
        &self.values[self.offsets[key as usize] as usize..self.offsets[key as usize + 1] as usize]
    }
}

/// The part of the residual graph that never changes, which its copies share.
struct Fixed {
    utilities: Vec<f64>,
    heads: Lists,
    removed_by: Lists,
}

/// The part of some outbreaks that a plan keeps uninfected.
#[derive(Clone)]
pub(super) struct Spared {
    fixed: Arc<Fixed>,
    /// For each vertex, the number of remaining picks that remove it.
    removers: Vec<u32>,
    is_exposed: Vec<bool>,
    /// The search state. A vertex is open in every bit if it is uninfected and no pick removes it,
    /// and otherwise in none.
    reach: Reach,
    samples: usize,
    work: usize,
}

impl Spared {
    pub(super) fn new<'a>(
        problem: &Problem<'_>,
        choices: &[u32],
        outbreaks: impl Iterator<Item = Outbreak<'a>>,
        memory: usize,
    ) -> Self {
        let (plan, mut condenser) = (Plan::new(problem, choices), Condenser::default());
        let (mut graph, mut samples) = (Condensed::default(), 0);
        for outbreak in outbreaks {
            condenser.add(problem, &plan, &outbreak, &mut graph);
            samples += 1;
            if graph.size() * BYTES_AN_ENTRY > memory {
                break;
            }
        }
        let mut removers = vec![0; graph.utilities.len()];
        graph.removals.iter().for_each(|&(_, vertex)| removers[vertex as usize] += 1);
        let mut reach = Reach::default();
        reach.open.extend(removers.iter().map(|&count| if count == 0 { u64::MAX } else { 0 }));
        let fixed = Arc::new(Fixed {
            heads: Lists::new(&graph.arcs, removers.len()),
            removed_by: Lists::new(&graph.removals, choices.len()),
            utilities: graph.utilities,
        });
        Self { fixed, removers, is_exposed: graph.is_exposed, reach, samples, work: 0 }
    }
}

impl Residual for Spared {
    fn samples(&self) -> usize {
        self.samples
    }

    /// Finds the losses of 64 picks at a time, by removing each pick in its own bit.
    fn losses(&mut self, picks: &[u32]) -> Vec<f64> {
        let Self { fixed, removers, is_exposed, reach, work, .. } = self;
        let Lists { offsets, values: heads } = &fixed.heads;
        let graph = Outbreak { seed: 0, labels: &[], offsets, heads, steps: &[] };
        let mut losses = Vec::with_capacity(picks.len());
        for word in picks.chunks(64) {
            let alone = |&pick: &u32| {
                fixed.removed_by.of(pick).iter().filter(|&&vertex| removers[vertex as usize] == 1)
            };
            reach.reset(removers.len());
            for (bit, pick) in word.iter().enumerate() {
                for &vertex in alone(pick) {
                    reach.open[vertex as usize] = 1 << bit;
                    reach.enter(vertex, u64::from(is_exposed[vertex as usize]) << bit);
                }
            }
            *work += removers.len() + reach.spread(&graph);
            losses.extend(
                &weigh_bits(reach.reached.iter().copied().zip(fixed.utilities.iter().copied()))
                    [..word.len()],
            );
            word.iter().flat_map(alone).for_each(|&vertex| reach.open[vertex as usize] = 0);
        }
        losses
    }

    fn take_back(&mut self, picks: &[u32]) -> Vec<f64> {
        let (Self { fixed, removers, is_exposed, reach, work, .. }, mut stack) = (self, Vec::new());
        let loss = |&pick: &u32| {
            for &vertex in fixed.removed_by.of(pick) {
                let at = vertex as usize;
                removers[at] -= 1;
                match (removers[at], is_exposed[at]) {
                    (0, true) => stack.push(vertex),
                    (0, false) => reach.open[at] = u64::MAX,
                    _ => {}
                }
            }
            let mut utility = 0.0;
            while let Some(vertex) = stack.pop() {
                utility += fixed.utilities[vertex as usize];
                *work += 1 + fixed.heads.of(vertex).len();
                for &head in fixed.heads.of(vertex) {
                    is_exposed[head as usize] = true;
                    if std::mem::take(&mut reach.open[head as usize]) != 0 {
                        stack.push(head);
                    }
                }
            }
            utility
        };
        picks.iter().map(loss).collect()
    }

    fn work(&self) -> usize {
        self.work
    }

    fn fork(&self) -> Box<dyn Residual + '_> {
        Box::new(self.clone())
    }
}
