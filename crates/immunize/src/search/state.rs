//! The state that every move of local search works on: a problem, a budget and an engine's samples.

use super::tuning::CAUTION;
use crate::engine::interface::{Engine, MarginalValues, Wanted};
use crate::engine::outbreaks::pool::Pool;
use crate::engine::percolation::samples::Percolations;
use crate::problem::budget::Knapsack;
use crate::support::numbers::mean;
use crate::{Effort, Problem};

/// The state of a local search. Its methods take and return plans as lists of choices.
pub(crate) struct Search<'a> {
    pub problem: &'a Problem<'a>,
    pub knapsack: &'a Knapsack,
    pub effort: &'a Effort,
    pub engine: Box<dyn Engine + 'a>,
    /// Whether each sample covers every possible source, and not just one draw of the sources.
    pub sees_every_source: bool,
    /// Gains are ranked by their mean minus this many standard errors.
    pub caution: f64,
    /// The [work](Engine::work) done so far.
    pub work: f64,
    pub was_short_of_memory: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn on_outbreaks(
        problem: &'a Problem<'a>,
        knapsack: &'a Knapsack,
        effort: &'a Effort,
    ) -> Self {
        Self {
            problem,
            knapsack,
            effort,
            engine: Box::new(Pool::new(problem, effort)),
            sees_every_source: false,
            caution: CAUTION,
            work: 0.0,
            was_short_of_memory: false,
        }
    }

    /// Starts a search on percolations if the problem has introductions and allows them, and
    /// otherwise on stored outbreaks.
    pub(super) fn on_best_engine(
        problem: &'a Problem<'a>,
        knapsack: &'a Knapsack,
        effort: &'a Effort,
    ) -> Self {
        let mut search = Self::on_outbreaks(problem, knapsack, effort);
        if let Some(model) = problem.as_percolating() {
            search.engine = Box::new(Percolations::new(model, effort));
            search.sees_every_source = true;
        }
        search
    }

    /// Adds samples until there are `count`. Returns false if the memory fills first.
    pub(crate) fn draw(&mut self, count: usize) -> bool {
        self.engine.draw(count, self.effort.memory)
    }

    /// Replaces the samples with `count` new ones from `stream`, or with fewer if the caller fixed
    /// a smaller number.
    pub(crate) fn draw_afresh(&mut self, stream: u64, count: f64) {
        self.engine.restart(stream);
        self.draw(self.effort.samples.unwrap_or(usize::MAX).min(count.ceil() as usize));
    }

    pub(crate) fn work_per_pass(&self) -> f64 {
        self.engine.work() * self.engine.len() as f64
    }

    pub(crate) fn marginal_values(&mut self, plan: &[u32], wanted: Wanted) -> MarginalValues {
        self.work += self.work_per_pass();
        self.engine.marginal_values(plan, wanted)
    }

    /// Returns the mean saving of each of `plans`.
    pub(crate) fn saved<'p>(&self, plans: impl IntoIterator<Item = &'p Vec<u32>>) -> Vec<f64> {
        let plans: Vec<&[u32]> = plans.into_iter().map(Vec::as_slice).collect();
        self.engine.savings(&plans, 0..self.engine.len()).iter().map(|saved| mean(saved)).collect()
    }
}
