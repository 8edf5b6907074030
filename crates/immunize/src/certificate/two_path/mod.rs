//! The two-path bound, which can be tighter than the linear relaxation.
//! `docs/explanation/certificate.md` derives it. Each outbreak takes about 45 times as long as it
//! does to simulate.
//!
//! A plan saves a vertex only if it removes one of that vertex's dominators, or blocks both of two
//! [`disjoint`] paths from one dominator to the next. So the weight that a vertex dominates is
//! charged to the picks that remove it, and to the [`pairs`] of picks that lie on opposite paths to
//! it. No plan saves more than the total charge on its picks and its pairs, and [`quadratic`]
//! bounds that total.
//!
//! Any choice of paths gives a valid bound. To make the bound small, the picks that are charged
//! most get greater lengths, so that the paths of later outbreaks avoid them.

mod cuts;
mod disjoint;
mod pairs;
mod quadratic;

use std::ops::Range;

use rayon::prelude::*;

use self::cuts::{Cuts, Cutter};
use self::pairs::Pairs;
use self::quadratic::Quadratic;
use super::charges::{PickIndex, Tally};
use super::sampled::Sampled;
use crate::Effort;
use crate::problem::budget::Knapsack;
use crate::sample::sampler::Sampler;
use crate::support::workers::{Workers, split};

/// For plans with more picks than this, the charges on pairs add up to more than the one-path
/// bound.
pub(super) const MOST_PICKS: usize = 50;
/// By default, the number of outbreaks is what fits in this much [work](Cuts::work), limited to
/// [`USUAL_RUNS`].
const DEFAULT_WORK: usize = 4_000_000_000;
const USUAL_RUNS: std::ops::RangeInclusive<usize> = 400..=200_000;
/// Charging an outbreak takes about this many times the [work](Sampler::mean_cost) of simulating
/// it.
const WORK_FOR_A_COST: usize = 45;
/// The lengths change after each of this many rounds. The warm-up rounds only adjust the lengths,
/// and are not counted.
const ROUNDS: usize = 32;
const WARM_UP_ROUNDS: usize = 4;
/// This many outbreaks are charged first, to measure the work of one.
const PILOT: usize = 16;
const TASKS: usize = 16;
/// Charges are added to the matrix in batches of about this many bytes, which fit in the cache.
const BATCH_BYTES: usize = 4 << 20;
/// Lengths run from `SHORTEST`, for a pick that is charged little, to `LONGEST`, for the picks that
/// are charged most.
const SHORTEST: f32 = 4.0;
const LONGEST: f32 = 124.0;
/// A pick's length rises as this power of its [relative value](Quadratic::relative_values). With a
/// low power, so many picks would be long that paths could not avoid the important ones.
const STEEPNESS: i32 = 16;
/// Each round moves a length this share of the way towards the value that the charges suggest.
const LEARNING_RATE: f32 = 0.25;

/// Returns whether the default amount of work pays for enough outbreaks, if each has this
/// [cost](Sampler::mean_cost).
pub(super) fn is_affordable(cost: usize) -> bool {
    DEFAULT_WORK / (WORK_FOR_A_COST * cost) >= *USUAL_RUNS.start()
}

/// The charges of all the outbreaks since they were last cleared.
struct Charges<'a> {
    picks: PickIndex<'a>,
    effort: &'a Effort,
    /// The length of each pick.
    lengths: Vec<f32>,
    singles: Vec<u64>,
    pairs: Pairs,
    tallies: Vec<Tally>,
    workers: Workers<(Sampler, Cutter)>,
    /// The number of outbreaks drawn so far. `work` and `bytes` are their total work, and the total
    /// size of their charges.
    drawn: usize,
    work: usize,
    bytes: usize,
}

impl Charges<'_> {
    /// Charges the next `count` outbreaks.
    fn add(&mut self, count: usize) {
        let (picks, end, stream) = (self.picks, self.drawn + count, self.effort.stream("two-path"));
        let new_worker = || (Sampler::default(), Cutter::new(picks.count()));
        while self.drawn < end {
            let task = |run: Range<usize>| {
                self.workers.with(new_worker, |(sampler, cutter)| {
                    let mut cuts = Cuts::default();
                    let tallies = Vec::from_iter(run.map(|index| {
                        self.effort.checkpoint();
                        let outbreak = sampler.sample(picks.problem, stream, index);
                        cutter.charge(picks, &self.lengths, &self.pairs.rows, &outbreak, &mut cuts)
                    }));
                    (cuts, tallies)
                })
            };
            let room = BATCH_BYTES.min(self.effort.memory / 8);
            let batch =
                (room * self.drawn / self.bytes.max(1)).clamp(2, 4096).min(end - self.drawn);
            let (cuts, tallies): (Vec<_>, Vec<_>) =
                split(self.drawn..self.drawn + batch, TASKS).with_max_len(1).map(task).unzip();
            self.pairs.add(&cuts);
            self.tallies.extend(tallies.into_iter().flatten());
            self.drawn += batch;
            self.work += cuts.iter().map(|own| own.work).sum::<usize>();
            self.bytes += cuts.iter().map(Cuts::bytes).sum::<usize>();
        }
        for (_, cutter) in self.workers.all().iter_mut() {
            let parts = cutter.singles.iter_mut().map(std::mem::take);
            self.singles.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
        }
    }

    fn clear(&mut self) {
        self.singles.fill(0);
        self.pairs.clear();
        self.tallies.clear();
    }

    fn learn_lengths(&mut self, knapsack: &Knapsack) {
        let quadratic = Quadratic::new(self.picks, &self.singles, &self.pairs, knapsack);
        for (pick, relative_value) in quadratic.relative_values() {
            let wanted =
                SHORTEST + (LONGEST - SHORTEST) * (relative_value as f32).min(1.0).powi(STEEPNESS);
            let length = &mut self.lengths[pick as usize];
            *length += LEARNING_RATE * (wanted - *length);
        }
    }
}

/// Bounds what any plan saves in a set of new outbreaks. The picks with the highest `likelihoods`
/// get their own rows of the matrix.
pub(super) fn bound(
    picks: PickIndex<'_>,
    knapsack: &Knapsack,
    likelihoods: &[u64],
    effort: &Effort,
) -> Sampled {
    let mut charges = Charges {
        picks,
        effort,
        lengths: vec![SHORTEST; picks.count()],
        singles: vec![0; picks.count()],
        pairs: Pairs::new(likelihoods, effort.memory / 2),
        tallies: Vec::new(),
        workers: Workers::new(),
        drawn: 0,
        work: 0,
        bytes: 0,
    };
    charges.add(PILOT);
    for round in 0..ROUNDS {
        // Paths get longer as they learn to avoid picks, so the cost is estimated again in each
        // round.
        let affordable = DEFAULT_WORK * charges.drawn / charges.work;
        let runs =
            effort.bound_runs.unwrap_or(affordable.clamp(*USUAL_RUNS.start(), *USUAL_RUNS.end()));
        charges.add(runs.div_ceil(ROUNDS));
        charges.learn_lengths(knapsack);
        if round < WARM_UP_ROUNDS {
            charges.clear();
        }
        effort.report("tightening", round + 1, ROUNDS + 1);
    }
    let most =
        Quadratic::new(picks, &charges.singles, &charges.pairs, knapsack).upper_bound(effort);
    effort.report("tightening", ROUNDS + 1, ROUNDS + 1);
    Sampled::new(most, &charges.tallies)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::rounds::Rounds;
    use crate::engine::interface::Engine;
    use crate::engine::outbreaks::pool::Pool;
    use crate::engine::outbreaks::{PLAIN_CASES, random_case};
    use crate::support::numbers::mean;
    use crate::{Budget, PerNode, Problem};

    /// On the outbreaks that were charged, the bound holds with certainty, however few rows the
    /// matrix has.
    #[test]
    fn no_plan_saves_more_in_the_outbreaks_that_were_charged() {
        let (mut effort, mut checked, mut met) = (Effort::default(), 0, 0);
        effort.bound_runs = Some(ROUNDS);
        for case in (0..2 * PLAIN_CASES).filter(|case| case % 11 < 5) {
            let Some((graph, chances, mut setting)) = random_case(case) else { continue };
            let has_costs = case % 3 == 1 && !setting.cuts_links();
            setting.cost =
                PerNode::Each(graph.nodes().map(|node| [1.0, 1.4][node as usize % 2]).collect());
            let problem = Problem::new(&graph, &chances, setting).unwrap();
            let most = if problem.choices.count() <= 15 { 3 } else { 2 };
            let budget =
                if has_costs { Budget::Spend(most as f64 + 0.5) } else { Budget::Picks(most) };
            let Ok(knapsack) = Knapsack::new(&problem, budget) else { continue };
            if problem.can_do_harm() || problem.choices.count() > 50 {
                continue;
            }
            effort.memory = [2 << 30, 2 * 8 * 36, 1][case as usize % 5 / 2];
            let rounds = Rounds::new(&problem, &knapsack, knapsack.total, 4, &effort, case);
            let (_, likelihoods) = rounds.charge();
            if rounds.picks.doses == 0 {
                continue;
            }
            let bound =
                bound(rounds.picks, &knapsack, &likelihoods, &effort).moments(&problem)[0].mean();

            let (choices, mut plans) = (&problem.choices, vec![Vec::new()]);
            for choice in (0..choices.count() as u32)
                .flat_map(|own| vec![own; choices.most_offers().min(3) as usize])
            {
                let option = choices.option_of(choice);
                let can_add = |plan: &&Vec<u32>| {
                    let held = plan.iter().filter(|&&own| choices.option_of(own) == option).count();
                    choices.eligible.contains(option)
                        && held < choices.most_offers() as usize
                        && knapsack.price(choice) <= knapsack.left(plan)
                };
                let longer =
                    plans.iter().filter(can_add).map(|plan| [plan, &[choice][..]].concat());
                plans.extend(Vec::from_iter(longer));
                plans.sort_unstable();
                plans.dedup();
            }
            let mut pool = Pool::new(&problem, &effort);
            pool.restart(effort.stream("two-path"));
            pool.draw(PILOT + ROUNDS, usize::MAX);
            let plans = Vec::from_iter(plans.iter().map(Vec::as_slice));
            let savings = pool.savings(&plans, PILOT + WARM_UP_ROUNDS..PILOT + ROUNDS);
            let optimum = savings.iter().map(|own| mean(own)).fold(0.0, f64::max);
            assert!(optimum <= bound + 1e-9, "case {case}: {optimum} is over {bound}");
            (checked, met) = (checked + 1, met + usize::from(bound < 1.1 * optimum));
        }
        // The bound must often be met exactly, or else a bound that is far too high would pass this
        // test.
        assert!(checked > 200 && met > checked / 4, "{met} of {checked}");
    }
}
