//! What every move works on: a problem, a purse and an engine's samples.

use graphgen::seed;

use super::tuning::{CAUTION, PERCOLATION_PRICE, ROUGH};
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
    /// Whether a sample holds the outbreak from every source, and not from one draw of them.
    pub sees_every_source: bool,
    /// Gains are ranked this many standard errors below their means.
    pub caution: f64,
    /// If set, every look at the samples is at this many fresh ones, so that no luck is built on.
    pub fresh: Option<usize>,
    pub(super) looks: u64,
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
            fresh: None,
            looks: 0,
            work: 0.0,
            was_short_of_memory: false,
        }
    }

    /// On the best engine that the problem opts in to. Around known cases, that depends on the work
    /// of an outbreak; 0 keeps to outbreaks.
    pub(super) fn on_best_engine(
        problem: &'a Problem<'a>,
        purse: &'a Purse,
        effort: &'a Effort,
        outbreak_work: f64,
    ) -> Self {
        let mut search = Self::on_outbreaks(problem, purse, effort);
        if let Some(engine) = problem.as_clustered().map(|model| Percolations::new(model, effort)) {
            // A percolation costs as much as an outbreak that covers the network.
            let is_unknown = problem.model.seeding.has_introductions();
            if is_unknown || engine.work() < PERCOLATION_PRICE * outbreak_work {
                (search.engine, search.sees_every_source) = (Box::new(engine), is_unknown);
            }
        }
        search
    }

    /// Adds samples until there are `count`, within `share` of the memory.
    pub(super) fn draw(&mut self, count: usize, share: f64) -> bool {
        self.engine.draw(count, (self.effort.memory as f64 * share) as usize)
    }

    /// Comes before each pass over the samples. Fresh ones are `times` as many as usual.
    pub(super) fn look(&mut self, times: usize) {
        if let Some(count) = self.fresh {
            self.looks += 1;
            self.engine.restart(seed::derive(self.effort.stream("fresh"), self.looks));
            self.draw(times * count, ROUGH);
        }
        self.work += self.work_per_pass();
    }

    pub(super) fn work_per_pass(&self) -> f64 {
        self.engine.work() * self.engine.len() as f64
    }

    pub(super) fn margins(&mut self, plan: &[u32], wanted: Wanted) -> Margins {
        self.look(1);
        self.engine.margins(plan, wanted)
    }

    /// What each of `plans` saves on average.
    pub(super) fn saved<'p>(&self, plans: impl IntoIterator<Item = &'p Vec<u32>>) -> Vec<f64> {
        let plans: Vec<&[u32]> = plans.into_iter().map(Vec::as_slice).collect();
        self.engine.savings(&plans, 0..self.engine.len()).iter().map(|saved| mean(saved)).collect()
    }
}
