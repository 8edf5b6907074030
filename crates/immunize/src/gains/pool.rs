//! Stored outbreaks, with every choice's marginal value summed over them for the current plan.
//! A change of plan redoes only the outbreaks that it touches.

use rayon::prelude::*;

use crate::Problem;
use crate::gains::marginals::{Assessor, Marginal, Wanted};
use crate::problem::Weights;
use crate::problem::plan::{Plan, covered_by};
use crate::sample::outbreak::{Outbreak, Stored};
use crate::sample::sampler::Sampler;
use crate::support::workers::{Workers, split};

const TASKS: usize = 32;

/// An outbreak, with exactly what it has put into the workers' sums.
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

/// A total over the pool's outbreaks, in weights, with its standard error.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Total {
    pub value: f64,
    pub error: f64,
}

/// One thread's scratch, and its share of the sums. A share can go negative, so sums wrap.
struct Worker {
    sampler: Sampler,
    assessor: Assessor,
    found: Vec<Marginal>,
    /// By key: the sum and the sum of squares.
    sums: Vec<[u64; 2]>,
    burden: u64,
    work: usize,
    /// Dropped from a weight before squaring, to stay within 64 bits.
    square_shift: u32,
}

impl Worker {
    fn new(problem: &Problem<'_>) -> Self {
        Self {
            sampler: Sampler::new(problem),
            assessor: Assessor::default(),
            found: Vec::new(),
            sums: vec![[0; 2]; 2 * problem.choices.count()],
            burden: 0,
            work: 0,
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
        let burden = self.assessor.assess(problem, plan, &outbreak, wanted, &mut found);
        self.work += outbreak.work();
        self.burden = self.burden.wrapping_add(burden).wrapping_sub(sample.burden);

        // Most marginals of a large outbreak stay as they were, and each tally is a cache miss.
        let common = found.len().min(sample.marginals.len());
        for (&old, &new) in sample.marginals.iter().zip(&found).filter(|(old, new)| old != new) {
            self.tally(old, u64::wrapping_sub);
            self.tally(new, u64::wrapping_add);
        }
        sample.marginals[common..].iter().for_each(|&old| self.tally(old, u64::wrapping_sub));
        found[common..].iter().for_each(|&new| self.tally(new, u64::wrapping_add));

        sample.burden = burden;
        sample.marginals.clear();
        sample.marginals.reserve_exact(found.len());
        sample.marginals.extend_from_slice(&found);
        self.found = found;
    }
}

/// The workers' sums always equal the samples' marginals, which are those of `plan` as far as
/// `wanted` goes. Sample i is outbreak i of `stream`.
pub(crate) struct Pool<'a> {
    pub problem: &'a Problem<'a>,
    stream: u64,
    samples: Vec<Sample>,
    plan: Plan,
    wanted: Wanted,
    workers: Workers<Worker>,
    bytes: usize,
    work_per_pass: usize,
}

impl<'a> Pool<'a> {
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        stream: u64,
        choices: &[u32],
        wanted: Wanted,
    ) -> Self {
        let (plan, workers) = (Plan::new(problem, choices), Workers::new());
        Self {
            problem,
            stream,
            samples: Vec::new(),
            plan,
            wanted,
            workers,
            bytes: 0,
            work_per_pass: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.samples.len()
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(crate) fn outbreak(&self, index: usize) -> Outbreak<'_> {
        self.samples[index].outbreak.view()
    }

    pub(crate) fn work_per_pass(&self) -> usize {
        self.work_per_pass
    }

    pub(crate) fn work_done(&self) -> usize {
        self.workers.all().iter().map(|worker| worker.work).sum()
    }

    /// Adds outbreaks until there are `count`, or returns false once `memory` bytes are full.
    pub(crate) fn grow(&mut self, count: usize, memory: usize, report: impl Fn(usize)) -> bool {
        while self.len() < count {
            // Sizes vary, so go at most half-way to the limit, and trust the mean only so far.
            let room = memory.saturating_sub(self.bytes) / (self.bytes / self.len().max(1)).max(1);
            if room == 0 && self.len() > 0 {
                return false;
            }
            let batch = (room / 2).min(2 * self.len()).clamp(1, count - self.len());
            let (problem, stream) = (self.problem, self.stream);
            let draw = |worker: &mut Worker, index| {
                let outbreak = Stored::new(worker.sampler.sample(problem, stream, index));
                let at_risk =
                    outbreak.view().labels.iter().map(|&label| problem.weight(label)).sum::<u64>();
                let mut sample = Sample { outbreak, at_risk, burden: 0, marginals: Vec::new() };
                worker.assess(problem, &self.plan, self.wanted, &mut sample);
                sample
            };
            let drawn: Vec<Vec<Sample>> = split(self.len()..self.len() + batch, TASKS)
                .map(|run| {
                    self.workers
                        .with(|| Worker::new(problem), |w| run.map(|i| draw(w, i)).collect())
                })
                .collect();
            self.samples.reserve_exact(batch);
            for sample in drawn.into_iter().flatten() {
                self.bytes += sample.bytes();
                self.work_per_pass += sample.outbreak.view().work();

                self.samples.push(sample);
            }
            report(self.len());
        }
        true
    }

    /// Makes `choices` the plan. Afterwards only the `wanted` marginals may be read.
    pub(crate) fn set_plan(&mut self, choices: &[u32], wanted: Wanted) {
        let (problem, old) = (self.problem, &self.plan.choices);
        let redo_all = wanted.gains && !self.wanted.gains;
        let changed = if wanted.losses && !self.wanted.losses {
            [old, choices].concat()
        } else {
            symmetric_difference(old.clone(), choices.to_vec())
        };
        let elements = covered_by(problem, &changed);
        (self.plan, self.wanted) = (Plan::new(problem, choices), wanted);
        if changed.is_empty() && !redo_all {
            return;
        }
        let touches = |sample: &Sample| {
            let mut labels = sample.outbreak.view().labels.iter();
            redo_all || labels.any(|&label| elements.contains(problem.labels.element(label)))
        };
        let (plan, workers, length) =
            (&self.plan, &self.workers, self.len().div_ceil(TASKS).max(1));
        self.samples.par_chunks_mut(length).for_each(|samples| {
            let touched = samples.iter_mut().filter(|sample| touches(sample));
            workers.with(
                || Worker::new(problem),
                |w| touched.for_each(|s| w.assess(problem, plan, wanted, s)),
            );
        });
    }

    /// The weight infected with no plan, over all outbreaks.
    pub(crate) fn at_risk(&self) -> u64 {
        self.samples.iter().map(|sample| sample.at_risk).sum()
    }

    /// The weight left infected, over all outbreaks.
    pub(crate) fn burden(&self) -> u64 {
        self.workers.all().iter().fold(0, |sum, worker| sum.wrapping_add(worker.burden))
    }

    /// The same under another plan, which costs less than making it the pool's own.
    pub(crate) fn burden_under(&self, choices: &[u32]) -> u64 {
        self.at_risk()
            - self
                .savings_under(choices, 0..self.len())
                .iter()
                .map(|&saving| saving as u64)
                .sum::<u64>()
    }

    /// What `choices` saves in each of the outbreaks `range`.
    pub(crate) fn savings_under(&self, choices: &[u32], range: std::ops::Range<usize>) -> Vec<f64> {
        let saving = |sample: &Sample, burden: u64| (sample.at_risk - burden) as f64;
        if choices == self.plan.choices {
            return self.samples[range]
                .iter()
                .map(|sample| saving(sample, sample.burden))
                .collect();
        }
        let (problem, plan) = (self.problem, Plan::new(self.problem, choices));
        let task = |run: std::ops::Range<usize>| -> Vec<f64> {
            let each = |w: &mut Worker| {
                let assess = |sample: &Sample| {
                    saving(
                        sample,
                        w.assessor.assess(
                            problem,
                            &plan,
                            &sample.outbreak.view(),
                            Wanted::BURDEN,
                            &mut w.found,
                        ),
                    )
                };
                self.samples[run].iter().map(assess).collect()
            };
            self.workers.with(|| Worker::new(problem), each)
        };
        split(range, TASKS).flat_map_iter(task).collect()
    }

    /// The weight at risk in each outbreak.
    pub(crate) fn sizes(&self) -> Vec<f64> {
        self.samples.iter().map(|sample| sample.at_risk as f64).collect()
    }

    fn total(&self, workers: &[Worker], key: usize) -> Total {
        let add = |part: usize| {
            workers.iter().fold(0u64, |sum, w| sum.wrapping_add(w.sums[key][part])) as f64
        };
        let value = add(0);
        if value == 0.0 {
            return Total { value, error: 0.0 };
        }
        let squares = add(1) * (1u64 << (2 * workers[0].square_shift)) as f64;
        Total {
            value,
            error: (squares - value * value / self.len() as f64).clamp(0.0, value * value).sqrt(),
        }
    }

    /// Every choice that would save something, with its gain, by choice number.
    pub(crate) fn gains(&self) -> Vec<(u32, Total)> {
        debug_assert!(self.wanted.gains);
        let workers = self.workers.all();
        let totals = (0..self.problem.choices.count())
            .map(|choice| (choice as u32, self.total(&workers, choice)));
        totals.filter(|(_, gain)| gain.value > 0.0).collect()
    }

    /// Every position in the plan that can be taken back, with its loss, smallest first.
    pub(crate) fn losses(&self) -> Vec<(usize, Total)> {
        debug_assert!(self.wanted.losses);
        let (workers, first_key) = (self.workers.all(), self.problem.choices.count());
        let mut losses: Vec<_> = (0..self.plan.choices.len())
            .rev()
            .filter(|&position| self.plan.is_last_dose(self.problem, position))
            .map(|position| {
                (position, self.total(&workers, first_key + self.plan.choices[position] as usize))
            })
            .collect();
        losses.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        losses
    }
}

/// The choices that two plans do not hold equally often.
fn symmetric_difference(mut a: Vec<u32>, mut b: Vec<u32>) -> Vec<u32> {
    a.sort_unstable();
    b.sort_unstable();
    let count = |list: &[u32], choice| {
        list.partition_point(|&c| c <= choice) - list.partition_point(|&c| c < choice)
    };
    a.iter().chain(&b).copied().filter(|&choice| count(&a, choice) != count(&b, choice)).collect()
}
