//! Implements the search's engine interface on percolations. Each percolation is redrawn from its
//! seed whenever it is needed.

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::gains::Searcher;
use super::network::Network;
use super::residual::{Clusters, Contracted, Contractor, PlanIndex};
use crate::Effort;
use crate::engine::interface::{Engine, MarginalValues, Residual, Wanted};
use crate::problem::views::Clustered;
use crate::support::bitset::BitSet;
use crate::support::numbers::{Estimate, Sums};
use crate::support::workers::{Workers, split};

/// Floating-point sums are split into this many fixed pieces, so that they do not depend on the
/// number of threads. Each piece has a sum for every option.
const PIECES: usize = 4;
/// The burden with no plan is used only as a scale, so this many percolations estimate it well
/// enough.
const FOR_THE_SCALE: usize = 8;

pub(crate) struct Percolations<'a> {
    pub(super) network: Network<'a>,
    effort: &'a Effort,
    searchers: Workers<Searcher>,
    contractors: Workers<Contractor>,
    stream: u64,
    count: usize,
}

impl<'a> Percolations<'a> {
    pub(crate) fn new(model: Clustered<'a>, effort: &'a Effort) -> Self {
        let (searchers, contractors) = (Workers::new(), Workers::new());
        Self { network: Network::new(model), effort, searchers, contractors, stream: 0, count: 0 }
    }

    fn seed(&self, index: usize) -> u64 {
        self.effort.checkpoint();
        seed::derive(self.stream, index as u64)
    }

    fn contract(&self, picks: &PlanIndex<'_>, index: usize) -> Contracted {
        self.contractors.with(Contractor::default, |contractor| {
            contractor.contract(&self.network, picks, self.seed(index))
        })
    }

    /// Returns the burden under `plan`, and for each option the sum of its gains and the sum of
    /// their squares.
    fn gains(&self, plan: &[u32]) -> (f64, Vec<[f32; 2]>) {
        let piece = |run: Range<usize>| {
            let mut sums = vec![[0.0; 2]; self.network.model.problem.choices.options];
            let burden: f64 = self.searchers.with(Searcher::default, |searcher| {
                run.map(|index| {
                    searcher.add_gains(&self.network, plan, self.seed(index), &mut sums)
                })
                .sum()
            });
            (burden, sums)
        };
        let pieces: Vec<_> = split(0..self.count, PIECES).with_max_len(1).map(piece).collect();
        let add = |(burden, mut totals): (f64, Vec<[f32; 2]>),
                   (more, sums): (f64, Vec<[f32; 2]>)| {
            totals
                .iter_mut()
                .zip(sums)
                .for_each(|(total, sum)| *total = [total[0] + sum[0], total[1] + sum[1]]);
            (burden + more, totals)
        };
        pieces.into_iter().reduce(add).unwrap_or_default()
    }

    fn losses(&self, plan: &[u32]) -> Vec<(usize, Estimate)> {
        let picks = PlanIndex::new(&self.network, plan);
        let piece = |run: Range<usize>| {
            let mut sums = vec![Sums::default(); plan.len()];
            for mut sample in run.map(|index| self.contract(&picks, index)) {
                for (pick, sum) in (0..).zip(&mut sums) {
                    sum.add(sample.loss(|mass| self.network.burden(mass), pick));
                }
            }
            sums
        };
        let pieces: Vec<_> = split(0..self.count, PIECES).with_max_len(1).map(piece).collect();
        let loss = |at: usize| {
            (at, pieces.iter().map(|sums| sums[at]).sum::<Sums>().mean_gain(self.count, 1.0))
        };
        (0..plan.len()).map(loss).collect()
    }
}

impl Engine for Percolations<'_> {
    fn restart(&mut self, stream: u64) {
        (self.stream, self.count) = (stream, 0);
    }

    fn draw(&mut self, count: usize, _memory: usize) -> bool {
        self.count = self.count.max(count);
        true
    }

    fn len(&self) -> usize {
        self.count
    }

    fn work(&self) -> f64 {
        self.network.work
    }

    fn sizes(&self) -> Vec<f64> {
        let none = PlanIndex::new(&self.network, &[]);
        let size = |index| self.network.beyond_known_cases(self.contract(&none, index).burden);
        (0..FOR_THE_SCALE).map(size).collect()
    }

    fn marginal_values(&mut self, plan: &[u32], wanted: Wanted) -> MarginalValues {
        let (network, (burden, sums)) = (&self.network, self.gains(plan));
        let choices = &network.model.problem.choices;
        let held = choices.held_by(plan);
        let open = choices
            .eligible_options()
            .filter(|&option| sums[option as usize][0] > 0.0 && !held.contains(option));
        let gain = |option: u32| {
            let unit = network.unit * network.acceptance(option);
            let [sum, squares] = sums[option as usize].map(f64::from);
            (option, Sums { sum, squares }.mean_gain(self.count, unit))
        };
        MarginalValues {
            burden: network.beyond_known_cases(burden / self.count as f64),
            gains: open.map(gain).filter(|(_, gain)| gain.value > 0.0).collect(),
            losses: if wanted == Wanted::GainsAndLosses { self.losses(plan) } else { Vec::new() },
        }
    }

    fn savings(&self, plans: &[&[u32]], range: Range<usize>) -> Vec<Vec<f64>> {
        let (network, choices) = (&self.network, &self.network.model.problem.choices);
        let pooled = choices.union(&[], plans.concat());
        let (picks, held) = (
            PlanIndex::new(network, &pooled),
            Vec::from_iter(plans.iter().map(|plan| choices.held_by(plan))),
        );
        let of_sample = |index: usize| -> Vec<f64> {
            let sample = self.contract(&picks, index);
            let saving = |held: &BitSet| {
                let mut sample = sample.clone();
                let mut take_back = |own: bool| -> f64 {
                    let picks =
                        (0..).zip(&pooled).filter(|(_, option)| held.contains(**option) == own);
                    picks.map(|(pick, _)| sample.take_back(network, pick)).sum()
                };
                take_back(false);
                take_back(true)
            };
            held.iter().map(saving).collect()
        };
        let by_sample: Vec<Vec<f64>> = range.into_par_iter().map(of_sample).collect();
        (0..plans.len())
            .map(|plan| by_sample.iter().map(|savings| savings[plan]).collect())
            .collect()
    }

    fn residual(&self, plan: &[u32], range: Range<usize>, memory: usize) -> Box<dyn Residual + '_> {
        let picks = PlanIndex::new(&self.network, plan);
        Box::new(Clusters::new(
            &self.network,
            range.map(|index| self.contract(&picks, index)),
            memory,
        ))
    }
}
