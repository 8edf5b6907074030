//! An upper bound on what any plan saves. `docs/certificate.md` derives it.
//!
//! A saved node has every path to it cut, so also the one path that we single out. Charge each
//! node to all the picks on its path, or write it off as saved: then no plan saves more than the
//! write-offs plus the k largest charges. Any paths give a true bound. To make it small, picks
//! get *lengths* that grow with their charges, and each outbreak uses its shortest paths.

use graphgen::seed;
use rayon::prelude::*;

use crate::choices::Dose;
use crate::confidence::Moments;
use crate::outbreak::{Outbreak, refill, reserve};
use crate::sampler::Sampler;
use crate::solve::require_budget;
use crate::workers::{Workers, split};
use crate::{Effort, Error, Problem, Score};

/// With no count given, runs are as many as fit this [cost](Sampler::mean_cost).
const DEFAULT_WORK: usize = 45_000_000;
const DEFAULT_RUNS: (usize, usize) = (1_000, 600_000);
/// Lengths change between rounds. The first rounds only learn them, and do not count.
const ROUNDS: usize = 100;
const WARM_UP_ROUNDS: usize = 15;
/// How far one round's charge, at the going rate, moves a length. It falls as 1/√round.
const FIRST_PACE: f64 = 0.25;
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

/// Numbers the picks that a plan could hold: each choice at each dose.
#[derive(Clone, Copy)]
struct Picks<'a> {
    problem: &'a Problem<'a>,
    doses: u32,
}

impl Picks<'_> {
    fn count(self) -> usize {
        self.problem.choices.count() * self.doses as usize
    }

    /// A plan removes the vertex `label` only if it holds one of the picks visited.
    #[inline]
    fn for_each_remover(self, label: u32, seed: u64, mut visit: impl FnMut(u32)) {
        let problem = self.problem;
        problem.choices.for_each_option(problem.labels.element(label), |option, place| {
            // Doses are given in order, so only the first that works needs charging.
            for number in 0..self.doses {
                let steps = problem.removing_steps(Dose { option, place, number }, label, seed);
                if !steps.is_empty() {
                    return steps.for_each(|step| {
                        visit((option * problem.choices.steps + step) * self.doses + number)
                    });
                }
            }
        });
    }
}

/// Integer sums over outbreaks, in weights.
#[derive(Default, Clone, Copy)]
struct Tally {
    written_off: u64,
    at_risk: u64,
    at_risk_squares: u128,
    most_at_risk: u64,
}

impl Tally {
    fn merge(self, other: Self) -> Self {
        Self {
            written_off: self.written_off + other.written_off,
            at_risk: self.at_risk + other.at_risk,
            at_risk_squares: self.at_risk_squares + other.at_risk_squares,
            most_at_risk: self.most_at_risk.max(other.most_at_risk),
        }
    }
}

const NONE: u32 = u32::MAX;

#[derive(Default)]
struct Charger {
    /// By pick: the weight charged to it since this was last emptied.
    charges: Vec<u64>,
    /// By vertex: the one before it on its path.
    parent: Vec<u32>,
    /// By vertex: the picks that remove it, as a range of `removers`.
    remover_ends: Vec<u32>,
    removers: Vec<u32>,
    /// By vertex: the next in its distance's bucket.
    next_in_bucket: Vec<u32>,
    order: Vec<u32>,
    subtree: Vec<u64>,
}

impl Charger {
    fn charge(&mut self, picks: Picks<'_>, lengths: &[u8], outbreak: &Outbreak<'_>) -> Tally {
        let problem = picks.problem;
        self.subtree.clear();
        self.subtree.extend(outbreak.labels.iter().map(|&label| problem.weight(label)));
        let at_risk: u64 = self.subtree.iter().sum();
        if problem.choices.certain && problem.removes_single_vertices() {
            let pick = |vertex: u32| problem.choices.sole_option(outbreak.labels[vertex as usize]);
            self.charge_paths(lengths, outbreak, |vertex, _| pick(vertex).into_iter());
        } else {
            let (mut ends, mut removers) =
                (std::mem::take(&mut self.remover_ends), std::mem::take(&mut self.removers));
            refill(&mut ends, 1, 0);
            removers.clear();
            for &label in outbreak.labels {
                picks.for_each_remover(label, outbreak.seed, |pick| removers.push(pick));
                ends.push(removers.len() as u32);
            }
            let of = |vertex: u32| {
                &removers[ends[vertex as usize] as usize..ends[vertex as usize + 1] as usize]
            };
            // A pick that also removes the vertex before is on the path already.
            self.charge_paths(lengths, outbreak, |vertex, parent| {
                of(vertex).iter().copied().filter(move |pick| !of(parent).contains(pick))
            });
            (self.remover_ends, self.removers) = (ends, removers);
        }
        let at_risk_squares = u128::from(at_risk).pow(2);
        Tally {
            written_off: at_risk - self.subtree[0],
            at_risk,
            at_risk_squares,
            most_at_risk: at_risk,
        }
    }

    /// Grows a shortest-path tree by Dial's buckets, then charges each vertex's subtree to its
    /// picks. `subtree[0]` ends as the weight that is not written off.
    #[inline]
    fn charge_paths<I: Iterator<Item = u32>>(
        &mut self,
        lengths: &[u8],
        outbreak: &Outbreak<'_>,
        picks_at: impl Fn(u32, u32) -> I,
    ) {
        let parent = refill(&mut self.parent, outbreak.len(), NONE);
        let order = reserve(&mut self.order, outbreak.len() + 1);
        let next_in_bucket = reserve(&mut self.next_in_bucket, outbreak.len());
        let (mut buckets, mut occupied) = ([NONE; FAR as usize], 0u64);
        (parent[0], order[0]) = (0, 0);
        let (mut next, mut count, mut distance) = (0, 1, 0);
        loop {
            while next < count {
                let tail = order[next];
                next += 1;
                for &head in outbreak.row(tail) {
                    if parent[head as usize] != NONE {
                        continue;
                    }
                    parent[head as usize] = tail;
                    let length: u32 =
                        picks_at(head, tail).map(|pick| u32::from(lengths[pick as usize])).sum();
                    if length == 0 {
                        order[count] = head;
                        count += 1;
                    } else if let Some(bucket) = buckets.get_mut((distance + length) as usize) {
                        next_in_bucket[head as usize] = std::mem::replace(bucket, head);
                        occupied |= 1 << (distance + length);
                    }
                }
            }
            if occupied == 0 {
                break;
            }
            distance = occupied.trailing_zeros();
            occupied &= occupied - 1;
            let mut vertex = buckets[distance as usize];
            while vertex != NONE {
                order[count] = vertex;
                count += 1;
                vertex = next_in_bucket[vertex as usize];
            }
        }
        for &vertex in order[1..count].iter().rev() {
            let (weight, parent) = (self.subtree[vertex as usize], parent[vertex as usize]);
            self.subtree[parent as usize] += weight;
            picks_at(vertex, parent).for_each(|pick| self.charges[pick as usize] += weight);
        }
    }
}

/// A fractional plan that follows the charges: dual averaging on the relaxation's LP.
struct Lengths {
    k: usize,
    /// By pick: its step-weighted charges, shifted so that 0 and 1 are the ends of its range.
    pressure: Vec<f64>,
    rounded: Vec<u8>,
    /// What a pick at the edge of the best k is charged in one round.
    going_rate: f64,
}

impl Lengths {
    fn update(&mut self, charges: &[u64], round: usize, seed: u64) {
        let mut charged: Vec<u64> = charges.iter().copied().filter(|&charge| charge > 0).collect();
        if charged.is_empty() {
            return;
        }
        let edge = self.k.min(charged.len()) - 1;
        let rate = *charged.select_nth_unstable_by(edge, |a, b| b.cmp(a)).1 as f64;
        self.going_rate += (rate - self.going_rate) / (round.min(9) + 1) as f64;
        let pace = FIRST_PACE / (round as f64 + 1.0).sqrt() / self.going_rate;
        self.pressure
            .iter_mut()
            .zip(charges)
            .for_each(|(pressure, &charge)| *pressure += pace * charge as f64);

        let shift = self.shift_to_budget();
        for (pick, (pressure, rounded)) in
            self.pressure.iter_mut().zip(&mut self.rounded).enumerate()
        {
            *pressure -= shift;
            if round < WARM_UP_ROUNDS {
                // Early charges come from poor lengths, and should not be held against a pick.
                *pressure = pressure.clamp(0.0, 1.0);
            }
            // Random rounding lets many small lengths still add up.
            *rounded = match *pressure {
                ..=0.0 => 0,
                share => (share.min(1.0) * f64::from(FAR) + seed::uniform(seed, pick as u64)) as u8,
            };
        }
    }

    /// The least shift that leaves the lengths summing to at most k.
    fn shift_to_budget(&self) -> f64 {
        let mut live: Vec<f64> =
            self.pressure.iter().copied().filter(|&pressure| pressure > 0.0).collect();
        let (mut low, mut high) = (0.0, live.iter().copied().fold(0.0, f64::max));
        for _ in 0..30 {
            let middle = f64::midpoint(low, high);
            if live.iter().map(|pressure| (pressure - middle).clamp(0.0, 1.0)).sum::<f64>()
                > self.k as f64
            {
                low = middle;
                live.retain(|&pressure| pressure > low);
            } else {
                high = middle;
            }
        }
        high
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
        let mut lengths =
            Lengths { k, pressure: vec![0.0; size], rounded: vec![0; size], going_rate: 0.0 };
        let (mut counted, mut counted_charges) = (Tally::default(), vec![0u64; size]);
        let workers = Workers::new();
        let new_worker =
            || (Sampler::new(self), Charger { charges: vec![0; size], ..Charger::default() });
        for round in 0..ROUNDS {
            let task = |run: std::ops::Range<usize>| {
                workers.with(new_worker, |(sampler, charger)| {
                    let charge = |index| {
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
