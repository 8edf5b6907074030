//! Scores a plan, and every prefix of it, on outbreaks that did not choose it.
//!
//! Each outbreak first spreads under the whole plan. Then the picks are lifted, last first, and
//! it spreads on, so one traversal pairs "with" and "without" at every budget.

pub(crate) mod confidence;
mod curve;

use std::collections::{BTreeMap, BinaryHeap};

use rayon::prelude::*;

use self::curve::Curve;
use crate::problem::plan::Plan;
use crate::sample::outbreak::Outbreak;
use crate::sample::sampler::Sampler;
use crate::score::confidence::{LEFT_FAILURE, Moments, SAVED_FAILURE};
use crate::support::buffers::{refill, reserve};
use crate::support::workers::{Workers, split};
use crate::{Effort, Error, Pick, Problem};

/// With no count given, runs are as many as fit this [cost](Sampler::mean_cost).
const DEFAULT_WORK: usize = 50_000_000;
const MOST_RUNS: usize = 400_000;
const TASKS: usize = 128;

/// As many outbreaks of this [cost](Sampler::mean_cost) as fit `work`, and at least 1,000 unless
/// they are so large that a few hundred say as much.
pub(crate) fn default_runs(cost: usize, work: usize, most: usize) -> usize {
    (work / cost).clamp((10 * work / cost).clamp(200, 1000), most) / 100 * 100
}

/// What a plan achieves, in utility. A burden includes the initially infected.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The expected burden with no plan.
    pub burden_before: f64,
    /// The standard error of `burden_before`.
    pub before_stderr: f64,
    /// The expected burden with the plan.
    pub burden_after: f64,
    /// The standard error of `burden_after`.
    pub after_stderr: f64,
    /// `burden_before` less `burden_after`.
    pub saved: f64,
    /// The standard error of `saved`, from paired runs.
    pub saved_stderr: f64,
    /// A lower bound on the true saving, with 97.5% confidence.
    pub saved_at_least: f64,
    /// The number of outbreaks behind these figures.
    pub runs: usize,
    /// `(saved, standard error)` for the first 0, 1, … picks.
    pub saved_by_budget: Vec<(f64, f64)>,
    /// Each node's chance of counting as infected with no plan.
    pub risk_before: Vec<f64>,
    /// The same with the plan.
    pub risk_after: Vec<f64>,
    /// Each number of infected nodes that occurred, ascending, with its chance without the plan
    /// and with it.
    pub sizes: Vec<(usize, [f64; 2])>,
    /// Where nodes stay infectious or contacts have times: step 0 and each step at which the mean
    /// number ever infected rose, with that mean without the plan and with it. Otherwise empty.
    pub ever_infected: Vec<(u32, [f64; 2])>,
    /// Whether it is proved that no plan of any size saves more.
    pub is_sealed: bool,
    /// An upper bound on the burden with the plan, less that of the initially infected.
    pub(crate) left_at_most: f64,
}

/// Sums and sums of squares over some outbreaks.
pub(crate) struct Sums {
    before: [f64; 2],
    after: [f64; 2],
    /// By position: how much the pick raises the sums for the saving of the picks so far.
    pub rises: Vec<[f64; 2]>,
}

fn add(sums: &mut [f64; 2], more: [f64; 2]) {
    *sums = [sums[0] + more[0], sums[1] + more[1]];
}

impl Sums {
    pub(crate) fn new(picks: usize) -> Self {
        Self { before: [0.0; 2], after: [0.0; 2], rises: vec![[0.0; 2]; picks] }
    }

    /// Floating-point sums depend on their order, so `parts` must come in a fixed one.
    pub(crate) fn merge(&mut self, parts: Vec<Self>) {
        for part in parts {
            add(&mut self.before, part.before);
            add(&mut self.after, part.after);
            self.rises.iter_mut().zip(part.rises).for_each(|(rise, more)| add(rise, more));
        }
    }
}

const OPEN: u32 = u32::MAX;
const SEEN: u32 = u32::MAX - 1;

/// Visits each vertex once an outbreak. `held_back` and `savings` are empty between outbreaks.
#[derive(Default)]
pub(crate) struct Scorer {
    /// By vertex: `OPEN`, `SEEN`, or the position of the first pick that removes it.
    state: Vec<u32>,
    order: Vec<u32>,
    heads: Vec<u32>,
    tails: Vec<u32>,
    held_back: BinaryHeap<(u32, u32)>,
    /// `(position, utility that its pick saves on top of the earlier ones)`, last pick first.
    savings: Vec<(u32, f64)>,
    /// By node: how often it was infected with the plan, and how often only without. Left
    /// empty when risks are not wanted.
    infections: Vec<[u32; 2]>,
    /// By size: how many outbreaks had it without the plan, and with it.
    sizes: BTreeMap<usize, [u32; 2]>,
    /// The nodes counted so far in this outbreak.
    size: usize,
    /// How many vertices the last spread reached, which are the first of `order`.
    reached: usize,
    curve: Curve,
}

impl Scorer {
    pub(crate) fn run(
        &mut self,
        problem: &Problem<'_>,
        plan: &Plan,
        outbreak: &Outbreak<'_>,
        sums: &mut Sums,
    ) {
        let (state, mut any_removed) = (refill(&mut self.state, outbreak.len(), OPEN), false);
        for (state, &label) in state.iter_mut().zip(outbreak.labels) {
            if let Some((position, _)) = plan.remover(problem, label, outbreak.seed) {
                (*state, any_removed) = (position, true);
            }
        }
        self.size = problem.counted_at_start().len();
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
            self.sizes.entry(self.size).or_default()[0] += 1;
            self.sizes.entry(size_after).or_default()[1] += 1;
        }
        let mut saved = 0.0;
        for (position, saving) in self.savings.drain(..).rev() {
            add(&mut sums.rises[position as usize], [saving, saving * (2.0 * saved + saving)]);
            saved += saving;
        }
        add(&mut sums.after, [after, after * after]);
        add(&mut sums.before, [after + saved, (after + saved).powi(2)]);
    }

    /// Infects what `start` reaches while the first `in_force` picks hold; returns its utility.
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
    infections: &mut [[u32; 2]],
    column: usize,
    size: &mut usize,
) -> f64 {
    let mut utility = 0.0;
    for node in labels.filter_map(|label| problem.counted_node(label)) {
        *size += 1;
        utility += problem.setting.utility.get(node);
        if let Some(counts) = infections.get_mut(node as usize) {
            counts[column] += 1;
        }
    }
    utility
}

impl Problem<'_> {
    /// Checks that `plan` is allowed in this setting. [`Problem::score`] does this too.
    ///
    /// # Errors
    /// Names the first pick at fault.
    pub fn check_plan(&self, plan: &[Pick]) -> Result<(), Error> {
        self.choices_of(plan).map(drop)
    }

    /// Scores `plan` on fresh outbreaks, each run with and without it.
    ///
    /// # Errors
    /// If a pick is not allowed in this setting, `effort` is out of range, or spells transmit
    /// [too often](Error::TooManyTries).
    pub fn score(&self, plan: &[Pick], effort: &Effort) -> Result<Score, Error> {
        effort.check()?;
        let plan = Plan::new(self, &self.choices_of(plan)?);
        let runs = effort.runs.unwrap_or_else(|| {
            default_runs(Sampler::mean_cost(self, effort.stream("size")), DEFAULT_WORK, MOST_RUNS)
        });
        let (n, picks, stream) =
            (self.graph.node_count(), plan.choices.len(), effort.stream("score"));
        let workers = Workers::new();
        let new_worker = || {
            (
                Sampler::for_plan(self, &plan.choices),
                Scorer { infections: vec![[0; 2]; n], ..Scorer::default() },
            )
        };
        let done = std::sync::atomic::AtomicUsize::new(0);
        let task = |run: std::ops::Range<usize>| {
            let (mut sums, length) = (Sums::new(picks), run.len());
            workers.with(new_worker, |(sampler, scorer)| {
                run.for_each(|index| {
                    effort.checkpoint();
                    scorer.run(self, &plan, &sampler.sample(self, stream, index), &mut sums)
                });
            });
            let earlier = done.fetch_add(length, std::sync::atomic::Ordering::Relaxed);
            effort.report("scoring", earlier + length, runs);
            sums
        };
        let mut sums = Sums::new(picks);
        sums.merge(split(0..runs, TASKS).with_max_len(1).map(task).collect());
        self.require_whole_outbreaks()?;

        let count = runs as f64;
        let estimate = |[sum, squares]: [f64; 2]| {
            // Equal values leave only the sums' rounding error, which is no spread.
            let spread =
                Some(squares - sum * sum / count).filter(|&spread| spread > 1e-12 * squares);
            (sum / count, (spread.unwrap_or(0.0) / (count * (count - 1.0))).sqrt())
        };
        let (mut saved, mut saved_by_budget) = ([0.0; 2], vec![(0.0, 0.0)]);
        for &rise in &sums.rises {
            add(&mut saved, rise);
            saved_by_budget.push(estimate(saved));
        }
        let workers = workers.all();
        let risk = |columns: usize| {
            let infections = |node: usize| {
                workers.iter().flat_map(|w| &w.1.infections[node][..columns]).sum::<u32>()
            };
            let mut risk: Vec<f64> =
                (0..n).map(|node| f64::from(infections(node)) / count).collect();
            self.counted_at_start().iter().for_each(|&node| risk[node as usize] = 1.0);
            risk
        };
        let mut sizes = BTreeMap::<usize, [u32; 2]>::new();
        for (&size, [before, after]) in workers.iter().flat_map(|worker| &worker.1.sizes) {
            let sums = sizes.entry(size).or_default();
            *sums = [sums[0] + before, sums[1] + after];
        }
        let at_start: f64 =
            self.counted_at_start().iter().map(|&node| self.setting.utility.get(node)).sum();
        let (before, after) = (estimate(sums.before), estimate(sums.after));
        let range = self.graph.nodes().map(|node| self.setting.utility.get(node)).sum();
        Ok(Score {
            burden_before: at_start + before.0,
            before_stderr: before.1,
            burden_after: at_start + after.0,
            after_stderr: after.1,
            saved: saved_by_budget[picks].0,
            saved_stderr: saved_by_budget[picks].1,
            saved_at_least: Moments { count, sum: saved[0], squares: saved[1], range }
                .mean_at_least(SAVED_FAILURE),
            left_at_most: Moments { count, sum: sums.after[0], squares: sums.after[1], range }
                .mean_at_most(LEFT_FAILURE),
            is_sealed: self.is_sealed_by(&plan.choices),
            runs,
            saved_by_budget,
            risk_before: risk(2),
            risk_after: risk(1),
            ever_infected: match self.schedule {
                Some(_) => Curve::means(
                    workers.iter().map(|worker| &worker.1.curve),
                    self.setting.infected.len(),
                    count,
                ),
                None => Vec::new(),
            },
            sizes: sizes
                .into_iter()
                .map(|(size, runs)| (size, runs.map(|runs| f64::from(runs) / count)))
                .collect(),
        })
    }
}
