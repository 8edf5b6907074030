//! Runs the one-path bound: decides how many outbreaks to use, and splits them into rounds.

use super::charges::PickIndex;
use super::rounds::Rounds;
use super::sampled::{Pilot, Sampled};
use crate::problem::budget::Knapsack;
use crate::score::confidence::nearly_as_tight;
use crate::score::stopping::affordable_runs;
use crate::{Effort, Problem};

/// By default, the counted outbreaks take at most this much
/// [work](crate::sample::sampler::Sampler::mean_cost) in total.
const WORK: usize = 22_000_000;
/// By default, at most this many outbreaks are counted.
const MOST_RUNS: usize = 300_000;
/// At least this many outbreaks are counted if the cap allows, because a smaller pilot sample is
/// unreliable.
const FEWEST_RUNS: usize = 640;
/// To save time, the certified ratio may be this much lower than it would be with the most
/// outbreaks allowed.
const SLACK: f64 = 0.017;
/// The outbreaks are split into at most this many rounds. More rounds update the lengths more
/// often, which lowers the bound.
const MOST_ROUNDS: usize = 250;
/// Updating the lengths visits every pick, so a round's outbreaks should take at least this much
/// work for each choice.
const WORK_FOR_A_CHOICE: usize = 4;
/// The smallest number of rounds of outbreaks. It applies even if updating the lengths between
/// rounds then takes most of the time.
const FEWEST_ROUNDS: usize = 64;
/// The warm-up has one round for every this many rounds that the cap allows.
const ROUNDS_FOR_WARM_UP: usize = 8;

pub(super) struct OnePath<'a> {
    pub picks: PickIndex<'a>,
    pub pilot: Pilot,
    pub counted: Sampled,
    /// Each pick's total charge in the counted outbreaks.
    pub charged: Vec<u64>,
}

impl<'a> OnePath<'a> {
    /// Computes the bound, where `cost` is the work of one outbreak. The warm-up fixes how many
    /// outbreaks will count before any of them is drawn.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        knapsack: &'a Knapsack,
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
            Rounds::new(problem, knapsack, knapsack.total, batch, effort, effort.stream("bound"));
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
            // If no pick can be charged, a plan is assumed to save everyone.
            let most_charged = match picks.doses {
                0 => f64::INFINITY,
                _ => knapsack.fractional_optimum(picks.by_choice(&charged, 0), knapsack.total),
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
