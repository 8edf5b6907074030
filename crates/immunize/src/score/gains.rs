//! What each pick adds to those before it, roughly, for a plan that no stored samples chose.

use rayon::prelude::*;

use super::scorer::{Scorer, Sums};
use crate::engine::lanes::Lanes;
use crate::problem::plan::Plan;
use crate::sample::sampler::Sampler;
use crate::support::workers::split;
use crate::{Effort, Problem};

/// These gains only go with the plan, so they take outbreaks of no more than this [cost](Sampler::mean_cost),
const WORK: usize = 2_000_000;
/// but at least this many, or one batch of lanes.
const FEWEST: usize = 8;
const TASKS: usize = 8;

impl Problem<'_> {
    /// By node: the share of `count` outbreaks in which it is infected under `choices`.
    pub(crate) fn rough_risks(&self, choices: &[u32], count: usize, effort: &Effort) -> Vec<f64> {
        let (plan, mut sums) = (Plan::new(self, choices), Sums::new(choices.len()));
        let (mut sampler, mut scorer) =
            (Sampler::new(self), Scorer::with_risks(self.graph.node_count()));
        for index in 0..count {
            effort.checkpoint();
            scorer.run(
                self,
                &plan,
                &sampler.sample(self, effort.stream("risks"), index),
                &mut sums,
            );
        }
        let mut risks = Vec::from_iter(
            scorer.infections.iter().map(|&[with, _]| f64::from(with) / count as f64),
        );
        self.setting.infected.iter().for_each(|&node| risks[node as usize] = 1.0);
        risks
    }

    pub(crate) fn rough_gains(&self, choices: &[u32], effort: &Effort) -> Vec<f64> {
        let (plan, stream) = (Plan::new(self, choices), effort.stream("choose"));
        let cost = Sampler::mean_cost(self, stream);
        let mut count = effort.samples.unwrap_or((WORK / cost).max(FEWEST));
        let mut sums = Sums::new(choices.len());
        if let Some(lanes) = Lanes::if_quicker(self, effort, || cost as f64) {
            count = effort.samples.unwrap_or(count.next_multiple_of(lanes.width()));
            lanes.score(&plan, stream, 0..count, &mut [], |one| {
                sums.count(one.burden, &one.savings)
            });
        } else {
            let task = |run: std::ops::Range<usize>| {
                let (mut sampler, mut scorer) = (Sampler::new(self), Scorer::default());
                let mut sums = Sums::new(choices.len());
                for index in run {
                    effort.checkpoint();
                    scorer.run(self, &plan, &sampler.sample(self, stream, index), &mut sums);
                }
                sums
            };
            sums.merge(split(0..count, TASKS).map(task).collect());
        }
        sums.rises.iter().map(|[sum, _]| sum / count as f64).collect()
    }
}
