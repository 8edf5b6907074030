//! Iterated greedy, which repeatedly grows a plan beyond the budget and prunes it back. Growing
//! finds picks that help alone, and pruning keeps those that help in combination. The excess
//! shrinks from cycle to cycle, while the number of samples grows. The work of each cycle is
//! limited by [`CYCLE_WORK`].

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::prune::Pruner;
use super::state::Search;
use super::tuning::*;
use crate::support::numbers::between;

impl Search<'_> {
    /// Improves `plan`, using this `share` of the usual cycles and samples. Each cycle also adds
    /// the picks of one of the `donors`, until they run out. The search must hold a [pilot
    /// sample](Self::pilot), which is replaced.
    pub(super) fn iterate(
        &mut self,
        mut plan: Vec<u32>,
        donors: &[Vec<u32>],
        share: f64,
    ) -> Vec<u32> {
        let (effort, work) = (self.effort, self.work_of_drawing());
        // A few percolations are as informative as many outbreaks. With huge outbreaks, there is
        // time for only a few cycles.
        let (fewest, affordable) = match self.sees_every_source {
            true => (PILOT / 4.0, f64::INFINITY),
            false => (PILOT, RACE_WORK / (PILOT * work)),
        };
        let cycles = (share * CYCLES).min(affordable).ceil();
        let scale = share * effort.precision.map_or(1.0, |given| PRECISION / given);
        // Gains are not discounted for noise here. A percolation's rare gains mark its bottlenecks,
        // and pruning tests each of them anyway.
        self.caution = 0.0;
        for cycle in 0..cycles as usize {
            effort.report("iterating", cycle, cycles as usize);
            let (progress, luck) =
                ((cycle + 1) as f64 / cycles, seed::derive(effort.stream("iterate"), cycle as u64));
            let usual =
                (between(CYCLE_WORK, progress.powi(4)) / work).min(progress * USUAL_SAMPLES.end());
            let samples = (scale * usual).clamp(fewest, MOST_SAMPLES);
            self.draw_afresh(seed::derive(luck, 0), samples);
            let overshoot = OVERSHOOT
                * (1.0 - cycle as f64 / cycles)
                * between(0.4..=1.2, seed::uniform(luck, 1));
            let grown = self.grow(plan.clone(), self.knapsack.overshot(overshoot), BATCHES - 1);
            let donated = donors.get(cycle).into_iter().flatten().copied();
            // Pruning decides which picks stay, so it gets more samples, and none of those that
            // chose the new picks.
            self.draw_afresh(seed::derive(luck, 2), 2.0 * samples);
            plan = self.best_pruning(
                &self.problem.choices.union(&grown, donated),
                plan.len(),
                seed::derive(luck, 3),
            );
        }
        plan
    }

    /// Prunes `overshot` to the budget in several ways, and returns the best result. One of the
    /// ways keeps just its first `old` picks.
    fn best_pruning(&mut self, overshot: &[u32], old: usize, luck: u64) -> Vec<u32> {
        let (money, new) = (self.knapsack.total, old as u32..overshot.len() as u32);
        let sampling = BATCHES as f64 * self.work_per_pass();
        // The order of pruning matters much only around known cases. Otherwise the plain order is
        // hard to beat.
        let has_cases = self.problem.model.seeding.has_known_cases();
        self.with_pruner(overshot, usize::MAX, |pruner| {
            let (mut plain, mut standing) = (pruner.fork(), pruner.fork());
            plain.prune(money, FINE, &[]);
            standing.take_back(&Vec::from_iter(new.clone()));
            // Random prunings cost almost nothing beside expensive samples, but too many of them
            // would overfit those samples.
            let count = if has_cases {
                (sampling / plain.work().max(1) as f64).sqrt().ceil() as u64
            } else {
                0
            };
            let outcome = |pruner: Pruner<'_>| (pruner.lost(), pruner.held());
            let at_random = |number| {
                outcome(pruned_at_random(
                    pruner.fork(),
                    money,
                    new.clone(),
                    seed::derive(luck, number),
                ))
            };
            let random: Vec<_> = (0..count).into_par_iter().map(at_random).collect();
            let all = [outcome(plain)].into_iter().chain(random).chain([outcome(standing)]);
            all.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
        })
    }
}

/// Prunes with random noise. It first drops some of the `new` picks together, because an outer
/// separator looks useless while an inner one stands. It then multiplies the losses by exponential
/// noise. If m picks guard one region, their smallest noisy loss is about the region's value
/// divided by m. Regions are therefore given up in order of their value per dose.
fn pruned_at_random(mut pruner: Pruner<'_>, money: f64, new: Range<u32>, luck: u64) -> Pruner<'_> {
    let [noise, thinning] = [0, 1].map(|key| seed::uniform(luck, !key));
    let scale = |pick: u32| (-(-seed::uniform(luck, pick.into())).ln_1p()).powf(noise);
    let scales = Vec::from_iter((0..new.end).map(scale));
    let is_thinned = |&pick: &u32| seed::uniform(!luck, pick.into()) < thinning * thinning;
    pruner.take_back(&Vec::from_iter(new.filter(is_thinned)));
    pruner.prune(money, FINE, &scales);
    pruner
}
