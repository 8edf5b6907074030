//! The bound from one path to each node: how many outbreaks it takes, and in what rounds.

use super::charges::Picks;
use super::rounds::Rounds;
use super::sampled::{Pilot, Sampled};
use crate::problem::budget::Purse;
use crate::score::confidence::nearly_as_tight;
use crate::score::stopping::affordable_runs;
use crate::{Effort, Problem};

/// By default, no more outbreaks are counted than fit this [cost](crate::sample::sampler::Sampler::mean_cost),
const WORK: usize = 22_000_000;
/// nor more than this many.
const MOST_RUNS: usize = 300_000;
/// No fewer are counted than this, if that ceiling allows, since a smaller pilot says too little.
const FEWEST_RUNS: usize = 640;
/// The certified ratio may be this much lower than it would be at that ceiling.
const SLACK: f64 = 0.017;
/// The ceiling is split into at most this many rounds. More rounds move the lengths more often, which lowers the bound.
const MOST_ROUNDS: usize = 250;
/// Moving the lengths visits every pick, so a round's outbreaks cost at least this many times the choices,
const WORK_FOR_A_CHOICE: usize = 4;
/// unless that would leave fewer rounds than this.
const FEWEST_ROUNDS: usize = 64;
/// The warm-up has one round for this many at the ceiling.
const ROUNDS_FOR_WARM_UP: usize = 8;

pub(super) struct OnePath<'a> {
    pub picks: Picks<'a>,
    pub pilot: Pilot,
    pub counted: Sampled,
    /// By pick: its charges in the counted outbreaks.
    pub charged: Vec<u64>,
}

impl<'a> OnePath<'a> {
    /// The warm-up fixes how many outbreaks will count, before any of them is drawn. `cost` is that of one outbreak.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        purse: &'a Purse,
        effort: &'a Effort,
        cost: usize,
    ) -> Self {
        let ceiling = effort.bound_runs.unwrap_or_else(|| affordable_runs(cost, WORK, MOST_RUNS));
        let for_overhead =
            (WORK_FOR_A_CHOICE * problem.choices.count() / cost).min(ceiling / FEWEST_ROUNDS);
        let batch = ceiling.div_ceil(MOST_ROUNDS).max(for_overhead);
        let most = ceiling.div_ceil(batch);
        let half_of_warm_up = most.div_ceil(2 * ROUNDS_FOR_WARM_UP);
        let mut rounds =
            Rounds::new(problem, purse, purse.total, batch, effort, effort.stream("bound"));
        let picks = rounds.picks;
        let mut run = |count: usize, is_warming_up: bool| {
            let (mut tallies, mut charged, mut held) = (Vec::new(), vec![0; picks.count()], 0.0);
            for round in 0..count {
                let (own, charges) = rounds.charge();
                tallies.extend(own);
                charged.iter_mut().zip(&charges).for_each(|(sum, charge)| *sum += charge);
                if is_warming_up {
                    held += rounds.lengths.value(&charges);
                } else {
                    effort.report("certifying", round + 1, count);
                }
                rounds.advance(&charges, is_warming_up);
            }
            // With no picks to charge, a plan is taken to save everyone.
            let most_charged = match picks.doses {
                0 => f64::INFINITY,
                _ => purse.knapsack(picks.by_choice(&charged, 0), purse.total),
            };
            (
                Sampled::new(most_charged, &tallies),
                charged,
                (most_charged - held).clamp(0.0, f64::MAX),
            )
        };
        run(half_of_warm_up, true);
        let (sampled, _, gap) = run(half_of_warm_up, true);
        let pilot = Pilot { sampled, gap };
        let fewest = if effort.bound_runs.is_some() {
            most
        } else {
            (2 * half_of_warm_up).max(FEWEST_RUNS / batch).min(most)
        };
        let count = nearly_as_tight(fewest..=most, SLACK, |rounds| {
            pilot.cost(problem, rounds * batch as f64)
        });
        let (counted, charged, _) = run(count, false);
        Self { picks, pilot, counted, charged }
    }
}
