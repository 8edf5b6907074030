//! Stores outbreaks, and keeps every choice's marginal value summed over them for the current plan.
//! Changing the plan recomputes only the outbreaks that the change affects.

use std::ops::Range;

use rayon::prelude::*;

use super::marginals::{self, Marginal, MarginalFinder};
use super::residual::Spared;
use crate::engine::interface::{Engine, MarginalValues, Residual, Wanted};
use crate::problem::Weights;
use crate::problem::plan::{Plan, covered_by};
use crate::sample::outbreak::{Outbreak, Stored};
use crate::sample::sampler::Sampler;
use crate::support::numbers::{Estimate, Sums};
use crate::support::workers::{Workers, split};
use crate::{Effort, Problem};

const TASKS: usize = 32;

/// A stored outbreak, with a record of exactly what it has added to the workers' sums.
struct Sample {
    outbreak: Stored,
    at_risk: u64,
    burden: u64,
    marginals: Vec<Marginal>,
}

impl Sample {
    fn bytes(&self) -> usize {
        const ALLOCATOR_OVERHEAD: usize = 32;
        let marginals =
            self.outbreak.view().len().max(self.marginals.len()) * size_of::<Marginal>();
        size_of::<Self>() + ALLOCATOR_OVERHEAD + self.outbreak.heap_bytes() + marginals
    }
}

/// One thread's scratch space, and its part of the sums. One part can be negative, so the sums use
/// wrapping arithmetic.
struct Worker {
    sampler: Sampler,
    finder: MarginalFinder,
    found: Vec<Marginal>,
    /// For each key, the sum of its marginal values and the sum of their squares.
    sums: Vec<[u64; 2]>,
    /// The number of low bits that are dropped from a weight before it is squared, to stay within
    /// 64 bits.
    square_shift: u32,
}

impl Worker {
    fn new(problem: &Problem<'_>) -> Self {
        Self {
            sampler: Sampler::default(),
            finder: MarginalFinder::listing_zeros(),
            found: Vec::new(),
            sums: vec![[0; 2]; 2 * problem.choices.count()],
            square_shift: if problem.weights.are_uniform() { 0 } else { Weights::BITS as u32 - 6 },
        }
    }

    #[inline]
    fn tally(&mut self, marginal: Marginal, apply: impl Fn(u64, u64) -> u64) {
        let (weight, [sum, squares]) =
            (marginal.weight as i64 as u64, &mut self.sums[marginal.key as usize]);
        *sum = apply(*sum, weight);
        *squares = apply(*squares, (weight >> self.square_shift).wrapping_pow(2));
    }

    fn assess(&mut self, problem: &Problem<'_>, plan: &Plan, wanted: Wanted, sample: &mut Sample) {
        let (outbreak, mut found) = (sample.outbreak.view(), std::mem::take(&mut self.found));
        sample.burden = self.finder.assess(problem, plan, &outbreak, Some(wanted), &mut found);

        // Only the changed values are tallied. Most marginal values of a large outbreak do not
        // change, and each tally is a cache miss.
        let common = found.len().min(sample.marginals.len());
        for (&old, &new) in sample.marginals.iter().zip(&found).filter(|(old, new)| old != new) {
            self.tally(old, u64::wrapping_sub);
            self.tally(new, u64::wrapping_add);
        }
        sample.marginals[common..].iter().for_each(|&old| self.tally(old, u64::wrapping_sub));
        found[common..].iter().for_each(|&new| self.tally(new, u64::wrapping_add));

        sample.marginals.clear();
        sample.marginals.reserve_exact(found.len());
        sample.marginals.extend_from_slice(&found);
        self.found = found;
    }
}

/// The stored outbreaks. The workers' sums always equal the total of the samples' marginal values.
/// The first `assessed` samples hold the `wanted` marginal values of `plan`, and the other samples
/// hold none.
pub(crate) struct Pool<'a> {
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    stream: u64,
    samples: Vec<Sample>,
    assessed: usize,
    plan: Plan,
    wanted: Wanted,
    workers: Workers<Worker>,
    bytes: usize,
    work: f64,
}

impl<'a> Pool<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, effort: &'a Effort) -> Self {
        Self {
            problem,
            effort,
            stream: 0,
            samples: Vec::new(),
            assessed: 0,
            plan: Plan::new(problem, &[]),
            wanted: Wanted::Gains,
            workers: Workers::new(),
            bytes: 0,
            work: 0.0,
        }
    }

    pub(super) fn outbreak(&self, index: usize) -> Outbreak<'_> {
        self.samples[index].outbreak.view()
    }

    fn with_worker<R>(&self, task: impl FnOnce(&mut Worker) -> R) -> R {
        self.workers.with(|| Worker::new(self.problem), task)
    }

    fn mean(&self, of: fn(&Sample) -> u64) -> f64 {
        self.samples.iter().map(of).sum::<u64>() as f64 * self.problem.weights.unit
            / self.len() as f64
    }

    fn set_plan(&mut self, choices: &[u32], wanted: Wanted) {
        let (problem, old) = (self.problem, &self.plan.choices);
        let changed = match wanted > self.wanted {
            true => [old, choices].concat(),
            false => symmetric_difference(old.clone(), choices.to_vec()),
        };
        let elements = covered_by(problem, &changed);
        (self.plan, self.wanted) = (Plan::new(problem, choices), wanted);
        let is_touched = |sample: &Sample| {
            let mut labels = sample.outbreak.view().labels.iter();
            !changed.is_empty()
                && labels.any(|&label| elements.contains(problem.labels.element(label)))
        };
        let mut samples = std::mem::take(&mut self.samples);
        let length = samples.len().div_ceil(TASKS).max(1);
        samples.par_chunks_mut(length).enumerate().for_each(|(task, samples)| {
            self.effort.checkpoint();
            let stale = (task * length..)
                .zip(samples)
                .filter(|(at, sample)| *at >= self.assessed || is_touched(sample));
            self.with_worker(|worker| {
                stale.for_each(|(_, sample)| worker.assess(problem, &self.plan, wanted, sample))
            });
        });
        (self.assessed, self.samples) = (samples.len(), samples);
    }

    #[inline]
    fn estimate(&self, workers: &[Worker], key: usize) -> Estimate {
        let add =
            |part: usize| workers.iter().fold(0u64, |sum, w| sum.wrapping_add(w.sums[key][part]));
        if add(0) == 0 {
            return Estimate::default();
        }
        let squares = add(1) as f64 * (1u64 << (2 * workers[0].square_shift)) as f64;
        Sums { sum: add(0) as f64, squares }.mean_gain(self.len(), self.problem.weights.unit)
    }
}

impl Engine for Pool<'_> {
    fn restart(&mut self, stream: u64) {
        if self.assessed > 0 {
            self.workers.all().iter_mut().for_each(|worker| worker.sums.fill([0; 2]));
        }
        self.samples.clear();
        (self.stream, self.assessed, self.bytes, self.work) = (stream, 0, 0, 0.0);
    }

    fn draw(&mut self, count: usize, memory: usize) -> bool {
        while self.len() < count {
            // Outbreak sizes vary, so the mean size is only a rough guide. Each batch therefore
            // uses at most half of the remaining memory.
            let room = memory.saturating_sub(self.bytes) / (self.bytes / self.len().max(1)).max(1);
            if room == 0 && self.len() > 0 {
                return false;
            }
            let (problem, first) = (self.problem, self.len());
            let batch = (room / 2).min(2 * first).clamp(1, count - first);
            let draw = |worker: &mut Worker, index| {
                let outbreak = worker.sampler.sample(problem, self.stream, index);
                let at_risk = problem.weight_of(outbreak.labels);
                Sample {
                    outbreak: Stored::new(outbreak),
                    at_risk,
                    burden: 0,
                    marginals: Vec::new(),
                }
            };
            let task = |run: Range<usize>| -> Vec<Sample> {
                self.effort.checkpoint();
                self.with_worker(|worker| run.map(|index| draw(worker, index)).collect())
            };
            let drawn: Vec<Vec<Sample>> = split(first..first + batch, TASKS).map(task).collect();
            self.samples.reserve_exact(batch);
            for sample in drawn.into_iter().flatten() {
                self.bytes += sample.bytes();
                self.work += marginals::work(problem, &sample.outbreak.view());
                self.samples.push(sample);
            }
        }
        true
    }

    fn len(&self) -> usize {
        self.samples.len()
    }

    fn work(&self) -> f64 {
        self.work / self.len() as f64
    }

    fn sizes(&self) -> Vec<f64> {
        self.samples
            .iter()
            .map(|sample| sample.at_risk as f64 * self.problem.weights.unit)
            .collect()
    }

    fn marginal_values(&mut self, plan: &[u32], wanted: Wanted) -> MarginalValues {
        self.set_plan(plan, wanted);
        let (workers, choices) = (self.workers.all(), self.problem.choices.count());
        let gains = (0..choices).map(|choice| (choice as u32, self.estimate(&workers, choice)));
        let last_doses = (0..plan.len()).filter(|&position| {
            wanted == Wanted::GainsAndLosses && self.plan.is_last_dose(self.problem, position)
        });
        let loss = |position: usize| {
            (position, self.estimate(&workers, choices + plan[position] as usize))
        };
        MarginalValues {
            burden: self.mean(|sample| sample.burden),
            gains: gains.filter(|(_, gain)| gain.value > 0.0).collect(),
            losses: last_doses.map(loss).collect(),
        }
    }

    fn savings(&self, plans: &[&[u32]], range: Range<usize>) -> Vec<Vec<f64>> {
        let problem = self.problem;
        let savings = |&choices: &&[u32]| {
            let (plan, is_own) = (Plan::new(problem, choices), choices == self.plan.choices);
            let saving = |worker: &mut Worker, index: usize| {
                let (sample, Worker { finder, found, .. }) = (&self.samples[index], worker);
                let burden = match is_own && index < self.assessed {
                    true => sample.burden,
                    false => finder.assess(problem, &plan, &sample.outbreak.view(), None, found),
                };
                (sample.at_risk - burden) as f64 * problem.weights.unit
            };
            let task = |run: Range<usize>| -> Vec<f64> {
                self.with_worker(|worker| run.map(|index| saving(worker, index)).collect())
            };
            split(range.clone(), TASKS).flat_map_iter(task).collect()
        };
        plans.iter().map(savings).collect()
    }

    fn residual(&self, plan: &[u32], range: Range<usize>, memory: usize) -> Box<dyn Residual + '_> {
        Box::new(Spared::new(self.problem, plan, range.map(|index| self.outbreak(index)), memory))
    }
}

/// Returns the choices that the two plans hold a different number of times.
fn symmetric_difference(mut a: Vec<u32>, mut b: Vec<u32>) -> Vec<u32> {
    a.sort_unstable();
    b.sort_unstable();
    let count = |list: &[u32], choice| {
        list.partition_point(|&c| c <= choice) - list.partition_point(|&c| c < choice)
    };
    a.iter().chain(&b).copied().filter(|&choice| count(&a, choice) != count(&b, choice)).collect()
}
