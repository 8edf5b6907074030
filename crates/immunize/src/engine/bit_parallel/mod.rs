//! Bit-parallel simulation of the independent cascade. Each bit of a vector, called a *lane*, is
//! one outbreak. A [`batch`] draws a random number for every arc in every lane, and one [`spread`]
//! serves all lanes. A batch takes time linear in the size of the whole network, so this engine is
//! faster only if outbreaks cover much of the network.
//!
//! The lanes share no random numbers, so the outbreaks are independent and standard errors are
//! valid.

mod batch;
mod draws;
mod spread;

#[cfg(test)]
mod reference;

use std::ops::Range;

use fearless_simd::Level;
use graphgen::seed;
use rayon::prelude::*;

use self::batch::Batch;
pub(crate) use self::batch::Outcome;
use crate::draw::bit_sliced::BitSliced;
use crate::engine::interface::Fresh;
use crate::problem::plan::Plan;
use crate::problem::rival::Contender;
use crate::problem::views::Cascade;
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

/// A batch has 256 outbreaks if the network has at most this many nodes and arcs. A larger network
/// gets 64 outbreaks, because its random numbers would take over 64 MiB per thread.
const MOST_FOR_WIDE: usize = 2 << 20;
/// A batch takes about this much [work](crate::engine::interface::Engine::work) for each node and
/// arc.
const WORK_OF_AN_ARC: f64 = 5.0;
/// Each outbreak of a batch takes this much work in addition.
const WORK_OF_A_LANE: f64 = 20.0;
const TASKS: usize = 32;

enum Batches<'a> {
    Wide(Workers<Batch<'a, 4>>),
    Narrow(Workers<Batch<'a, 1>>),
}

pub(crate) struct BitParallel<'a> {
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    chances: BitSliced<'a>,
    level: Level,
    batches: Batches<'a>,
}

fn size(problem: &Problem<'_>) -> usize {
    problem.graph.node_count() + problem.graph.arc_count()
}

fn width(problem: &Problem<'_>) -> usize {
    if size(problem) <= MOST_FOR_WIDE { 256 } else { 64 }
}

/// Returns the work of one outbreak in this engine.
fn work(problem: &Problem<'_>) -> f64 {
    let immunity = if problem.model.seeding.has_immunity {
        problem.graph.node_count() as f64 / 4.0
    } else {
        0.0
    };
    WORK_OF_AN_ARC * size(problem) as f64 / width(problem) as f64
        + WORK_OF_A_LANE
        + immunity
        + 4.0 * problem.model.seeding.introductions.draws() as f64
}

impl<'a> BitParallel<'a> {
    /// Returns this engine if the model allows it, and if it is faster than single outbreaks that
    /// each take `outbreak_work`.
    pub(crate) fn if_quicker(
        problem: &'a Problem<'a>,
        effort: &'a Effort,
        outbreak_work: impl FnOnce() -> f64,
    ) -> Option<Self> {
        let model = problem.as_cascade().filter(|_| work(problem) < outbreak_work())?;
        Some(Self::new(model, effort, width(problem), Level::new()))
    }

    fn new(Cascade(problem): Cascade<'a>, effort: &'a Effort, width: usize, level: Level) -> Self {
        let batches = if width == 64 {
            Batches::Narrow(Workers::new())
        } else {
            Batches::Wide(Workers::new())
        };
        let chances = BitSliced::new(problem.probabilities, problem.graph.arc_count());
        Self { problem, effort, chances, level, batches }
    }

    /// Scores `plan` and each of its prefixes on the outbreaks in `range` of `stream`. The range
    /// must start at a whole batch. `visit` gets each outbreak's outcome, and the burdens of the
    /// `rivals`. For each node, `infections` counts its infections with the plan, and its further
    /// infections without the plan.
    pub(crate) fn score(
        &self,
        plan: &Plan,
        rivals: &[&Contender<'_>],
        stream: u64,
        range: Range<usize>,
        infections: &mut [[i32; 2]],
        mut visit: impl FnMut(&Outcome, &[f64]),
    ) {
        let mut count = |column: usize, node: u32, lanes: u32| {
            infections[node as usize][column] += lanes as i32
        };
        let mut left = Vec::new();
        macro_rules! score {
            ($batches:expr) => {
                self.for_each_batch($batches, stream, range, |batch| {
                    let of_rivals =
                        Vec::from_iter(rivals.iter().map(|rival| batch.run_rival(rival)));
                    let mut outcomes = batch.run(plan, |node, lanes| count(0, node, lanes));
                    batch.lift(&mut outcomes, |node, lanes| count(1, node, lanes));
                    for (lane, outcome) in outcomes.iter().enumerate() {
                        left.clear();
                        left.extend(of_rivals.iter().map(|outcomes| outcomes[lane].burden));
                        visit(outcome, &left);
                    }
                })
            };
        }
        match &self.batches {
            Batches::Wide(batches) => score!(batches),
            Batches::Narrow(batches) => score!(batches),
        }
    }

    /// Splits `range` into at most `pieces` ranges of whole batches.
    pub(crate) fn split(
        &self,
        range: Range<usize>,
        pieces: usize,
    ) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let (width, end) = (self.width(), range.end);
        split(range.start / width..end.div_ceil(width), pieces)
            .map(move |run| run.start * width..end.min(run.end * width))
    }

    fn burdens_in<const W: usize>(
        &self,
        batches: &Workers<Batch<'a, W>>,
        plans: &[Plan],
        stream: u64,
        range: Range<usize>,
    ) -> Vec<Vec<f64>> {
        let mut burdens = vec![Vec::new(); plans.len()];
        self.for_each_batch(batches, stream, range, |batch| {
            for (plan, burdens) in plans.iter().zip(&mut burdens) {
                burdens.extend(batch.run(plan, |_, _| {}).iter().map(|outcome| outcome.burden));
            }
        });
        burdens
    }

    fn for_each_batch<const W: usize>(
        &self,
        batches: &Workers<Batch<'a, W>>,
        stream: u64,
        range: Range<usize>,
        mut task: impl FnMut(&mut Batch<'a, W>),
    ) {
        debug_assert!(range.start.is_multiple_of(64 * W));
        batches.with(
            || Batch::new(self.problem, self.level),
            |batch| {
                for first in range.clone().step_by(64 * W) {
                    self.effort.checkpoint();
                    let seed = seed::derive(stream, first as u64);
                    batch.draw(&self.chances, seed, (range.end - first).min(64 * W));
                    task(batch);
                }
            },
        );
    }
}

impl Fresh for BitParallel<'_> {
    fn width(&self) -> usize {
        match self.batches {
            Batches::Wide(_) => 256,
            Batches::Narrow(_) => 64,
        }
    }

    fn burdens(&self, plans: &[&[u32]], stream: u64, range: Range<usize>) -> Vec<Vec<f64>> {
        let plans = Vec::from_iter(plans.iter().map(|plan| Plan::new(self.problem, plan)));
        let task = |run: Range<usize>| match &self.batches {
            Batches::Wide(batches) => self.burdens_in(batches, &plans, stream, run),
            Batches::Narrow(batches) => self.burdens_in(batches, &plans, stream, run),
        };
        let parts: Vec<_> = self.split(range, TASKS).map(task).collect();
        (0..plans.len())
            .map(|at| parts.iter().flat_map(|part| &part[at]).copied().collect())
            .collect()
    }
}
