//! What every move of local search works on: a problem, a purse and an engine's samples.

use super::tuning::CAUTION;
use crate::engine::interface::{Engine, Margins, Wanted};
use crate::engine::outbreaks::pool::Pool;
use crate::engine::percolation::samples::Percolations;
use crate::problem::budget::Purse;
use crate::support::numbers::mean;
use crate::{Effort, Problem};

/// A plan is a list of choices.
pub(crate) struct Search<'a> {
    pub problem: &'a Problem<'a>,
    pub purse: &'a Purse,
    pub effort: &'a Effort,
    pub engine: Box<dyn Engine + 'a>,
    /// Whether a sample holds the outbreak from every source, and not from one draw of the sources.
    pub sees_every_source: bool,
    /// Gains are ranked this many standard errors below their means.
    pub caution: f64,
    /// The [work](Engine::work) done so far.
    pub work: f64,
    pub was_short_of_memory: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn on_outbreaks(
        problem: &'a Problem<'a>,
        purse: &'a Purse,
        effort: &'a Effort,
    ) -> Self {
        Self {
            problem,
            purse,
            effort,
            engine: Box::new(Pool::new(problem, effort)),
            sees_every_source: false,
            caution: CAUTION,
            work: 0.0,
            was_short_of_memory: false,
        }
    }

    /// On percolations if the problem has introductions and allows that, and otherwise on outbreaks.
    pub(super) fn on_best_engine(
        problem: &'a Problem<'a>,
        purse: &'a Purse,
        effort: &'a Effort,
    ) -> Self {
        let mut search = Self::on_outbreaks(problem, purse, effort);
        if let Some(model) = problem.as_percolating() {
            search.engine = Box::new(Percolations::new(model, effort));
            search.sees_every_source = true;
        }
        search
    }

    /// Adds samples until there are `count`, or returns false once the memory is full.
    pub(crate) fn draw(&mut self, count: usize) -> bool {
        self.engine.draw(count, self.effort.memory)
    }

    /// Replaces the samples with `count` from `stream`, or with any smaller count that was given.
    pub(crate) fn draw_afresh(&mut self, stream: u64, count: f64) {
        self.engine.restart(stream);
        self.draw(self.effort.samples.unwrap_or(usize::MAX).min(count.ceil() as usize));
    }

    pub(crate) fn work_per_pass(&self) -> f64 {
        self.engine.work() * self.engine.len() as f64
    }

    pub(crate) fn margins(&mut self, plan: &[u32], wanted: Wanted) -> Margins {
        self.work += self.work_per_pass();
        self.engine.margins(plan, wanted)
    }

    /// What each of `plans` saves on average.
    pub(crate) fn saved<'p>(&self, plans: impl IntoIterator<Item = &'p Vec<u32>>) -> Vec<f64> {
        let plans: Vec<&[u32]> = plans.into_iter().map(Vec::as_slice).collect();
        self.engine.savings(&plans, 0..self.engine.len()).iter().map(|saved| mean(saved)).collect()
    }
}
