//! Overshoot and prune, again and again. Growing finds picks that help alone, and pruning keeps
//! those that help together, such as a fence whose picks save nothing until it is closed.
//!
//! A few plans evolve side by side. Each in turn is overshot, by gains and by the picks of a
//! *lead*, and pruned back several times over. The prunings differ in three ways:
//!
//! - Losses are scaled by exponential noise. Of m picks that guard one region, the least scaled
//!   loss is then about the region's worth over m, so ground is given up by its worth per dose.
//! - Some new picks are dropped at once, since behind an inner fence every outer one looks useless.
//! - For a while, large clusters count against a plan even if uninfected, which keeps bottlenecks.
//!
//! From one [stage](Stage) to the next, fewer plans go on, with less overshoot and more samples.

use std::ops::Range;

use graphgen::seed;
use rayon::prelude::*;

use super::prune::{self, Manner, Pruner};
use super::state::Search;
use super::tuning::*;
use crate::support::numbers::between;

/// One way to prune an overshot plan.
struct Attempt {
    lost: f64,
    plan: Vec<u32>,
    work: usize,
}

/// What a stage did for the best plan.
enum Trend {
    /// No better, and a third of the plans are as good: there is nothing more to find.
    Settled,
    Slow,
    Rising,
}

impl Search<'_> {
    /// The stages that fit `allowance` of work, with `look` samples to a look.
    fn stages(&self, look: f64, allowance: f64) -> Vec<Stage> {
        let seeding = &self.problem.model.seeding;
        let exploring = if seeding.has_known_cases() { FENCING } else { SCATTERING };
        let stages = [exploring, if seeding.has_introductions() { REFINING } else { &[] }].concat();
        let looks = |stage: &Stage| {
            ((CYCLE_BATCHES + prune::LOOKS) * stage.plans * stage.rounds) as f64 * stage.looks
        };
        // Pruning takes about as much work as sampling.
        let work = 2.0 * stages.iter().map(looks).sum::<f64>() * look * self.engine.work();
        let share = (allowance / work).min(1.0);
        let shortened = |stage: Stage| {
            let cycles = ((stage.plans * stage.rounds) as f64 * share).round() as usize;
            let plans = ((stage.plans as f64 * share.sqrt()).ceil() as usize).min(cycles);
            Some(Stage { plans, rounds: cycles.checked_div(plans)?, ..stage })
        };
        stages.into_iter().filter_map(shortened).collect()
    }

    /// The best plan found from `first` and from nothing, in about `allowance` of work. `None` if
    /// that does not pay for a single cycle. The picks of `ranked` are one of the leads.
    pub(super) fn evolve(
        &mut self,
        first: Vec<u32>,
        ranked: Vec<u32>,
        look: f64,
        allowance: f64,
    ) -> Option<Vec<u32>> {
        let (effort, stages) = (self.effort, self.stages(look, allowance));
        let mut plans = vec![Vec::new(); stages.first()?.plans];
        plans[0].clone_from(&first);
        let mut leads = vec![first, ranked];
        if !self.problem.model.seeding.has_known_cases() {
            // A percolation's rare gains are its bottlenecks, and pruning tests each.
            self.caution = 0.0;
        } else {
            leads.extend(
                [1.0, 2.0]
                    .map(|budgets| self.fractional(budgets, None, effort.stream("fractional"))),
            );
        }
        let (mut next, mut cycles) = (0, 0);
        while let Some(&stage) = stages.get(next).filter(|_| self.work < allowance) {
            self.fresh = Some((stage.looks * look).ceil() as usize);
            let before = plans[0].clone();
            for (done, at) in (0..stage.rounds).flat_map(|_| 0..stage.plans).enumerate() {
                if self.work < allowance {
                    effort.report("evolving", done, stage.rounds * stage.plans);
                    cycles += 1;
                    let luck = seed::derive(effort.stream("evolve"), cycles);
                    let lead = self.lead(stage, &plans, &leads, seed::derive(luck, 0));
                    let overshoot = stage.overshoot * between(ROUGH..=1.0, seed::uniform(luck, 1));
                    plans[at] = self.cycle(&plans[at], &lead, overshoot, seed::derive(luck, 2));
                }
            }
            let trend = if stage.plans > 1 {
                plans.truncate(stage.plans);
                self.rank(&mut plans, &before)
            } else {
                Trend::Slow
            };
            let [_, borrowed, _] = stage.leads;
            next = match trend {
                Trend::Settled => {
                    stages
                        .iter()
                        .rposition(|stage| stage.plans > 1)
                        .map_or(next, |last| last.max(next))
                        + 1
                }
                Trend::Rising if borrowed > 0.0 => next,
                _ => next + 1,
            };
        }
        plans.into_iter().next()
    }

    /// Puts the best of `plans` first, on fresh samples, and compares it with the best `before`.
    fn rank(&mut self, plans: &mut Vec<Vec<u32>>, before: &Vec<u32>) -> Trend {
        self.look(2 * prune::LOOKS);
        let saved = self.saved(plans.iter().chain([before]));
        let earlier = saved[plans.len()];
        let mut ranked: Vec<(f64, Vec<u32>)> = saved.into_iter().zip(plans.drain(..)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (best, third) = (ranked[0].0, ranked[ranked.len().div_ceil(3)].0);
        plans.extend(ranked.into_iter().map(|(_, plan)| plan));
        let step = PROGRESS * best.min(self.engine.at_risk() - best).max(0.0);
        match best - earlier.min(third) <= step {
            true => Trend::Settled,
            false if best - earlier > 4.0 * step => Trend::Rising,
            false => Trend::Slow,
        }
    }

    /// Overshoots `plan` by this share of the budget and by `lead`, and prunes it back: once plainly,
    /// and then at random for about as much work as the samples took. The best stands.
    fn cycle(&mut self, plan: &[u32], lead: &[u32], overshoot: f64, luck: u64) -> Vec<u32> {
        let (problem, purse, before) = (self.problem, self.purse, self.work);
        let grown = self.grow(plan.to_vec(), purse.overshot(overshoot), CYCLE_BATCHES);
        let pooled = problem.choices.union(&grown, lead.iter().copied());
        let sampling = self.work - before + prune::LOOKS as f64 * self.work_per_pass();
        let new_picks = plan.len() as u32..pooled.len() as u32;
        let utility = problem.graph.nodes().map(|node| problem.model.utility.get(node)).sum();
        self.with_pruner(&pooled, 1.0, |pruner| {
            let attempt = |prune: &dyn Fn(&mut Pruner<'_>)| {
                let mut pruner = pruner.fork();
                prune(&mut pruner);
                Attempt { lost: pruner.lost(), plan: pruner.held(), work: pruner.work() }
            };
            let plain = attempt(&|pruner| pruner.prune(purse.total, Manner::plain(FINE)));
            let standing =
                attempt(&|pruner| _ = pruner.take_back(&Vec::from_iter(new_picks.clone())));
            // Without fences or prices, the plain order is hard to beat.
            let is_rugged = problem.model.seeding.has_known_cases() || purse.has_prices();
            let count = if is_rugged {
                ((sampling / plain.work as f64) as usize).min(MOST_PRUNINGS)
            } else {
                0
            };
            let at_random = |number: usize| {
                attempt(&|pruner| {
                    prune_at_random(
                        pruner,
                        purse.total,
                        new_picks.clone(),
                        utility,
                        seed::derive(luck, number as u64),
                    )
                })
            };
            let mut attempts = vec![plain];
            attempts.par_extend((0..count).into_par_iter().map(at_random));
            attempts.push(standing);
            let work = attempts.iter().map(|attempt| attempt.work).sum();
            let best = attempts.into_iter().min_by(|a, b| a.lost.total_cmp(&b.lost));
            (best.map(|best| best.plan).unwrap_or_default(), work)
        })
    }
}

/// The `new_picks` come last in the plan, and `utility` is that of the whole network.
fn prune_at_random(
    pruner: &mut Pruner<'_>,
    money: f64,
    new_picks: Range<u32>,
    utility: f64,
    luck: u64,
) {
    let [noise, thinning, crowding, until] = [0, 1, 2, 3].map(|key| seed::uniform(luck, !key));
    let scale = |pick: u32| (-(-seed::uniform(luck, pick.into())).ln_1p()).powf(noise);
    let scales: Vec<f64> = (0..new_picks.end).map(scale).collect();
    let is_thinned = |&pick: &u32| seed::uniform(!luck, pick.into()) < thinning * thinning;
    pruner.take_back(&Vec::from_iter(new_picks.filter(is_thinned)));
    let manner = Manner { scales: &scales, ..Manner::plain(FINE) };
    // Where all utilities are 0, or nearly, no cluster counts as crowded.
    let crowding = Some(between(CROWDING, crowding) / utility).filter(|own| own.is_finite());
    let crowding = crowding.unwrap_or(0.0);
    pruner.prune(money * (1.0 + until), Manner { crowding, ..manner });
    pruner.prune(money, manner);
}
