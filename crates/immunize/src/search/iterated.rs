//! Iterated greedy: overshoot the budget, prune back to it, and repeat. Growing finds picks that help alone, and
//! pruning keeps those that help together. From cycle to cycle, the overshoot shrinks and the samples grow.

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::prune::Pruner;
use super::state::Search;
use super::tuning::*;
use crate::support::numbers::between;

impl Search<'_> {
    /// Improves `plan`, with this `share` of the usual cycles and samples. Each cycle also takes in the picks of one of
    /// the `donors`, while they last. There must be a [pilot](Self::pilot), whose samples are replaced.
    pub(super) fn iterate(
        &mut self,
        mut plan: Vec<u32>,
        donors: &[Vec<u32>],
        share: f64,
    ) -> Vec<u32> {
        let (effort, work) = (self.effort, self.work_of_drawing());
        // A few percolations say as much as many outbreaks. Huge outbreaks leave time for few cycles.
        let (fewest, affordable) = match self.sees_every_source {
            true => (PILOT / 4.0, f64::INFINITY),
            false => (PILOT, RACE_WORK / (PILOT * work)),
        };
        let cycles = (share * CYCLES).min(affordable).ceil();
        let scale = share * effort.precision.map_or(1.0, |given| PRECISION / given);
        // A percolation's rare gains are its bottlenecks, and pruning tests each of them.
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
            let grown = self.grow(plan.clone(), self.purse.overshot(overshoot), BATCHES - 1);
            let donated = donors.get(cycle).into_iter().flatten().copied();
            // Pruning decides what is kept, so it has more samples, and none that chose the new picks.
            self.draw_afresh(seed::derive(luck, 2), 2.0 * samples);
            plan = self.best_pruning(
                &self.problem.choices.union(&grown, donated),
                plan.len(),
                seed::derive(luck, 3),
            );
        }
        plan
    }

    /// The best of several ways to prune `overshot` to the budget. One is to keep just its first `old` picks.
    fn best_pruning(&mut self, overshot: &[u32], old: usize, luck: u64) -> Vec<u32> {
        let (money, new) = (self.purse.total, old as u32..overshot.len() as u32);
        let sampling = BATCHES as f64 * self.work_per_pass();
        // Only around known cases does the order of pruning matter much. Elsewhere the plain order is hard to beat.
        let has_cases = self.problem.model.seeding.has_known_cases();
        self.with_pruner(overshot, usize::MAX, |pruner| {
            let (mut plain, mut standing) = (pruner.fork(), pruner.fork());
            plain.prune(money, FINE, &[]);
            standing.take_back(&Vec::from_iter(new.clone()));
            // Random prunings are nearly free where sampling is dear, but many would mostly fit these samples.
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

/// Drops some of the `new` picks at once, since behind an inner separator every outer one looks useless. It then
/// prunes with exponential noise on the losses. Of m picks that guard one region, the least noisy loss is about the
/// region's worth over m, so regions are given up in the order of their worth per dose.
fn pruned_at_random(mut pruner: Pruner<'_>, money: f64, new: Range<u32>, luck: u64) -> Pruner<'_> {
    let [noise, thinning] = [0, 1].map(|key| seed::uniform(luck, !key));
    let scale = |pick: u32| (-(-seed::uniform(luck, pick.into())).ln_1p()).powf(noise);
    let scales = Vec::from_iter((0..new.end).map(scale));
    let is_thinned = |&pick: &u32| seed::uniform(!luck, pick.into()) < thinning * thinning;
    pruner.take_back(&Vec::from_iter(new.filter(is_thinned)));
    pruner.prune(money, FINE, &scales);
    pruner
}
