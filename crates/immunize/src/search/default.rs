//! The default solver. It diagnoses the problem, runs the heuristics that suit it, races their
//! plans, and improves the winner.

use super::diagnosis::{Gains, Task};
use super::polish;
use super::portfolio::PORTFOLIO;
use super::race::Candidate;
use super::sizing::SampleLimit;
use super::state::Search;
use super::tuning::BATCHES;
use crate::problem::budget::Knapsack;
use crate::{Effort, Problem};

/// A plan, with the number of outbreaks that were used to choose it.
pub(crate) struct Chosen {
    pub plan: Vec<u32>,
    pub samples: usize,
    pub limit: SampleLimit,
}

/// The result of a method, before its picks are put in their final order.
pub(crate) enum Found<'a> {
    Ranked(Vec<u32>),
    /// A plan from belief propagation, whose picks are already in order.
    Settled(Vec<u32>),
    /// A plan from sampling, with the stored samples on which its picks will be put in order.
    Sampled(Chosen, Search<'a>),
}

impl Found<'_> {
    pub(crate) fn plan(&self) -> &[u32] {
        match self {
            Self::Ranked(plan) | Self::Settled(plan) | Self::Sampled(Chosen { plan, .. }, _) => {
                plan
            }
        }
    }
}

pub(crate) fn solve<'a>(
    problem: &'a Problem<'a>,
    knapsack: &'a Knapsack,
    effort: &'a Effort,
) -> Found<'a> {
    let mut pilot = Search::on_outbreaks(problem, knapsack, effort);
    let diagnose = || {
        pilot.pilot("pilot");
        Task::new(&pilot)
    };
    let task = effort.logged("diagnosis", diagnose, |task| Some(task.diagnosis.to_string()));

    let mut candidates = Vec::new();
    for heuristic in PORTFOLIO.iter().filter(|heuristic| (heuristic.suits)(&task)) {
        let describe = |plans: &Vec<Candidate>| Some(task.describe(plans));
        candidates.extend(effort.logged(heuristic.name, || (heuristic.run)(&task), describe));
    }

    let mut winner = polish::best_of(&task, &mut pilot, &candidates);
    winner.plan = pilot.use_budget(winner.plan, BATCHES);
    if task.diagnosis.gains == Gains::BeliefPropagation && winner.is_trusted {
        return Found::Settled(winner.plan);
    }
    let (samples, limit) = winner.sampling.unwrap_or((pilot.engine.len(), SampleLimit::Fixed));
    let replayed =
        task.logged("replays", || polish::by_replays(&task, &winner, &candidates, samples));
    Found::Sampled(Chosen { plan: replayed.unwrap_or(winner).plan, samples, limit }, pilot)
}
