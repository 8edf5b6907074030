//! Compares plans whose order matters, on new outbreaks. Each plan is simulated in the same way as
//! a rival.

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::rivals::Trial;
use super::scorer::Scorer;
use crate::engine::interface::Fresh;
use crate::problem::rival::Contender;
use crate::sample::sampler::Sampler;
use crate::support::workers::split;
use crate::{Effort, Problem};

const TASKS: usize = 16;

pub(crate) struct Lists<'a> {
    pub problem: &'a Problem<'a>,
    pub effort: &'a Effort,
}

impl Fresh for Lists<'_> {
    fn width(&self) -> usize {
        1
    }

    fn burdens(&self, plans: &[&[u32]], stream: u64, range: Range<usize>) -> Vec<Vec<f64>> {
        let &Self { problem, effort } = self;
        let rivals = Vec::from_iter(plans.iter().map(|plan| Contender::of_choices(problem, plan)));
        let task = |run: Range<usize>| {
            let (mut sampler, mut scorer) = (Sampler::default(), Scorer::default());
            let (mut trials, mut burdens) =
                (Vec::from_iter(rivals.iter().map(Trial::new)), Vec::new());
            for index in run {
                effort.checkpoint();
                if problem.model.needs_replays() {
                    let (simulator, seed) =
                        (&mut *sampler.simulator, seed::derive(stream, index as u64));
                    burdens
                        .extend(trials.iter_mut().map(|own| own.afresh(problem, simulator, seed)));
                } else {
                    let outbreak = sampler.sample(problem, stream, index);
                    let nodes = outbreak.labels.iter().filter_map(|&own| problem.counted_node(own));
                    let whole = nodes.map(|node| problem.model.utility.get(node)).sum();
                    let left = trials.iter_mut().map(|own| own.on_graph(&mut scorer, &outbreak));
                    burdens.extend(left.map(|left| left.unwrap_or(whole)));
                }
            }
            burdens
        };
        let burdens = split(range, TASKS).map(task).collect::<Vec<_>>().concat();
        let of_plan = |at: usize| burdens.iter().skip(at).step_by(plans.len()).copied().collect();
        (0..plans.len()).map(of_plan).collect()
    }
}
