//! An upper bound on what any plan saves. `docs/certificate.md` derives it.
//!
//! A saved node has every path to it cut, so also the one path that we single out. Charge each
//! node to all the picks on its path, or write it off as saved: then no plan saves more than the
//! write-offs plus the k largest charges. Any paths give a true bound. To make it small, picks
//! get *lengths* that grow with their charges, and each outbreak uses its shortest paths.

mod charges;
mod lengths;

use graphgen::seed;
use rayon::prelude::*;

use self::charges::{Charger, Picks, Tally};
use self::lengths::Lengths;
use crate::sample::sampler::Sampler;
use crate::score::confidence::Moments;
use crate::solve::require_budget;
use crate::support::workers::{Workers, split};
use crate::{Effort, Error, Problem, Score};

/// With no count given, runs are as many as fit this [cost](Sampler::mean_cost).
const DEFAULT_WORK: usize = 45_000_000;
const DEFAULT_RUNS: (usize, usize) = (1_000, 600_000);
/// Lengths change between rounds. The first rounds only learn them, and do not count.
const ROUNDS: usize = 100;
const WARM_UP_ROUNDS: usize = 15;
const TASKS: usize = 8;
/// Lengths are whole numbers, and a node this far from the infected is written off.
const FAR: u32 = 64;
/// Past this many (choice, dose) pairs, only the trivial bound is computed.
const MAX_PICKS: usize = 50_000_000;

/// A bound on what any plan within a budget saves.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// No plan within the budget saves more, with 97.5% confidence.
    pub upper_bound: f64,
    /// Whether the bound is only "everyone at risk": nothing tighter was found.
    pub trivial: bool,
    /// The number of outbreaks behind the bound.
    pub runs: usize,
}

impl Certificate {
    /// With 95% confidence, the scored plan saves at least this share of what the best one does.
    pub fn ratio(&self, score: &Score) -> f64 {
        if self.upper_bound == 0.0 {
            1.0
        } else {
            (score.saved_at_least / self.upper_bound).min(1.0)
        }
    }
}

impl Problem<'_> {
    /// Bounds what any plan of at most `k` picks saves.
    ///
    /// # Errors
    /// If `k` is 0 or `effort` is out of range.
    pub fn certify(&self, k: usize, effort: &Effort) -> Result<Certificate, Error> {
        require_budget(k)?;
        effort.check()?;
        let doses = if self.setting.repeat && !self.choices.certain { k } else { 1 };
        let feasible = self.choices.count().saturating_mul(doses) <= MAX_PICKS;
        let picks = Picks { problem: self, doses: if feasible { doses as u32 } else { 0 } };
        let runs = effort.bound_runs.unwrap_or_else(|| {
            let work = Sampler::mean_cost(self, effort.stream("size"));
            (DEFAULT_WORK / work).clamp(DEFAULT_RUNS.0, DEFAULT_RUNS.1)
        });
        let (batch, stream) = (runs.div_ceil(ROUNDS), effort.stream("bound"));

        let size = if feasible { picks.count() } else { self.choices.count() };
        let mut lengths = Lengths::new(k, size);
        let (mut counted, mut counted_charges) = (Tally::default(), vec![0u64; size]);
        let workers = Workers::new();
        let new_worker = || (Sampler::new(self), Charger::new(size));
        for round in 0..ROUNDS {
            let task = |run: std::ops::Range<usize>| {
                workers.with(new_worker, |(sampler, charger)| {
                    let charge = |index| {
                        effort.checkpoint();
                        charger.charge(
                            picks,
                            &lengths.rounded,
                            &sampler.sample(self, stream, index),
                        )
                    };
                    run.map(charge).fold(Tally::default(), Tally::merge)
                })
            };
            let tally = split(round * batch..(round + 1) * batch, TASKS)
                .map(task)
                .reduce(Tally::default, Tally::merge);
            let mut charges = vec![0; size];
            for (_, charger) in workers.all().iter_mut() {
                charges
                    .iter_mut()
                    .zip(&mut charger.charges)
                    .for_each(|(sum, part)| *sum += std::mem::take(part));
            }
            if round >= WARM_UP_ROUNDS {
                counted = counted.merge(tally);
                counted_charges.iter_mut().zip(&charges).for_each(|(sum, charge)| *sum += charge);
            }
            lengths.update(&charges, round, seed::derive(effort.stream("rounding"), round as u64));
            effort.report("certifying", round + 1, ROUNDS);
        }

        counted_charges.sort_unstable_by(|a, b| b.cmp(a));
        let by_paths = counted_charges
            .iter()
            .take(k)
            .fold(counted.written_off, |sum, &c| sum.saturating_add(c));
        let trivial = !feasible || by_paths >= counted.at_risk;
        let sum = if trivial { counted.at_risk } else { by_paths } as f64;
        let runs = batch * (ROUNDS - WARM_UP_ROUNDS);
        let moments = Moments {
            count: runs as f64,
            sum,
            squares: (counted.at_risk_squares as f64).min(sum * counted.most_at_risk as f64),
            range: self.most_weight_at_risk() as f64,
        };
        Ok(Certificate { upper_bound: moments.mean_at_most() * self.weights.unit, trivial, runs })
    }

    /// The most that any plan can save in any one outbreak.
    fn most_weight_at_risk(&self) -> u64 {
        let nearest = u32::from(self.setting.layers.is_none());
        let reachable = self
            .graph
            .nodes()
            .zip(self.distances())
            .filter(|(_, hops)| (nearest..u32::MAX).contains(hops));
        reachable.map(|(node, _)| self.weights.of(node)).sum()
    }
}
