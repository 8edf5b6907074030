//! Finds vertex separators by multilevel simulated annealing, within an evolutionary search. The
//! time of one run grows with the sum of the squared degrees.
//!
//! The network becomes a [`hypergraph`], in which a separator is the cut of a [`partition`]. One
//! [`multilevel`] run [`coarsen`]s the hypergraph, [`anneal`]s the partition at each level from the
//! coarsest down, and refines the cut by a maximum [`flow`]. This module runs several generations
//! of such runs. No cluster straddles a [`natural`] cut or the cut of an earlier run, so the coarse
//! levels can recombine parts of those cuts.
//!
//! The annealer's objective is only a guide. Each promising separator is pruned to the budget and
//! scored on sampled outbreaks.

mod anneal;
mod coarsen;
mod flow;
mod hypergraph;
mod multilevel;
mod natural;
mod partition;
#[cfg(test)]
mod reference;

use std::collections::HashSet;
use std::ops::RangeInclusive;

use graphgen::seed;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use self::anneal::Aim;
use self::hypergraph::Hypergraph;
use self::multilevel::{Hierarchy, LONGEST, Objective, Separator, Start};
use self::partition::{Partition, Regions, TwoSides};
use super::prune::Pruner;
use super::state::Search;
use super::tuning::{CHEAP_PASS, FINE, HOPEFUL, PILOT};
use crate::support::numbers::{below, between};

/// Annealing is skipped if a quick plan averts this share of the burden, because such a plan leaves
/// more pieces than annealing has labels.
pub(super) const SHATTERED: f64 = 0.97;
const GENERATIONS: usize = 5;
/// The number of runs in a generation is a tenth of the square root of the number of vertices, kept
/// within these limits.
const RUNS: RangeInclusive<f64> = 6.0..=24.0;
/// A run's time grows with the sum of the squared degrees. That sum times the number of runs in a
/// generation stays below this.
const WORK: f64 = 60e6;
/// If [`WORK`] pays for fewer runs than this, the network is too dense or too large to anneal.
const FEWEST_RUNS: f64 = 4.0;
/// The levels down to this many vertices are built once for all the runs of a generation.
const SHARED: usize = 1000;
/// The search gives up if its best plan averts less than this share of what a quick plan averts.
/// The share rises from the first generation to the last.
const KEEPING_UP: RangeInclusive<f64> = 0.45..=1.05;
/// A run's target is the value of the best plan so far, times a factor from this range.
const TARGETS: RangeInclusive<f64> = 0.95..=1.35;
/// This share of the runs starts from a separator in the population.
const FROM_A_PARENT: f64 = 0.3;
/// Of the runs that start from nothing, this share may leave weak links open. Their strictness is
/// drawn from this range.
const LEAKY: (f64, RangeInclusive<f64>) = (0.35, 1.5..=10.0);
/// A strictness at which any net that can carry the infection across costs its whole price.
const STRICT: f32 = 1e6;
/// Of the runs that start from nothing, this share may exceed the budget by a factor from this
/// range. Pruning then cuts their plans back.
const LOOSE: (f64, RangeInclusive<f64>) = (0.6, 1.0..=1.3);
/// The number of separators that survive each generation. The better half of them enter the race.
const POPULATION: usize = 12;
/// Separators are scored on at most this many samples, because more seldom change their order.
const MOST_SAMPLES: f64 = 256.0;

struct AroundCases;
struct AgainstIntroductions;

impl Objective for AroundCases {
    type On<'a> = TwoSides<'a>;
    const HAS_TWO_SIDES: bool = true;
}

impl Objective for AgainstIntroductions {
    type On<'a> = Regions<'a>;
    const HAS_TWO_SIDES: bool = false;
}

/// A separator, with the plan that it was pruned to, and what that plan saves on the samples.
struct Judged {
    separator: Separator,
    plan: Vec<u32>,
    saved: f64,
    /// The number of sets of samples over which `saved` is averaged. None of those sets was used to
    /// choose the plan.
    trials: f64,
}

/// The data that all generations of one search share.
struct Evolution<'a> {
    finest: &'a Hypergraph,
    /// The budget, in units of the price of an average pick.
    budget: f64,
    runs: usize,
    to_beat: f64,
}

/// Returns the best few plans that annealing finds. `search` must hold a pilot sample, and is used
/// to score the plans. `to_beat` is the share of the burden at risk that a quick plan averts.
pub(super) fn plans(search: &mut Search<'_>, to_beat: f64) -> Vec<Vec<u32>> {
    let Search { problem, knapsack, effort, .. } = *search;
    let (graph, seeding) = (problem.graph, &problem.model.seeding);
    let affordable =
        WORK / graph.nodes().map(|node| (graph.arcs(node).len() as f64).powi(2)).sum::<f64>();
    if affordable < FEWEST_RUNS {
        return Vec::new();
    }
    let samples = (CHEAP_PASS / search.engine.work()).clamp(PILOT, MOST_SAMPLES);
    search.draw_afresh(effort.stream("separators"), samples);
    let mut risks = problem.rough_risks(&[], samples as usize, effort);
    if seeding.has_introductions() {
        // With few sampled sources, most nodes are never reached by chance, so the risks are
        // smoothed towards their mean.
        let mean = risks.iter().sum::<f64>() / risks.len() as f64;
        risks.iter_mut().for_each(|risk| *risk = risk.midpoint(mean));
    }
    let (finest, budget) = Hypergraph::finest(problem, knapsack, &risks);
    let runs = ((finest.vertices.len() as f64).sqrt() / 10.0)
        .clamp(*RUNS.start(), *RUNS.end())
        .min(affordable);
    let (evolution, mut plans) =
        (Evolution { finest: &finest, budget, runs: runs as usize, to_beat }, Vec::new());
    let is_at_stake = finest.at_risk() > 0.0 && search.engine.at_risk() > 0.0;
    if !finest.nets.is_empty() && budget > 0.0 && is_at_stake {
        if seeding.has_known_cases() {
            plans.extend(evolution.run::<AroundCases>(search));
        }
        if seeding.has_introductions() {
            plans.extend(evolution.run::<AgainstIntroductions>(search));
        }
    }
    plans
}

impl Evolution<'_> {
    fn run<O: Objective>(&self, search: &mut Search<'_>) -> Vec<Vec<u32>> {
        let (&Self { finest, budget, runs, to_beat }, effort) = (self, search.effort);
        let (at_risk, total) = (search.engine.at_risk(), finest.at_risk());
        let value_of = |share: f64| O::On::value_of_share(total, share.min(1.0));
        let (mut population, mut best_share) = (Vec::<Judged>::new(), None::<f64>);
        let mut classes = natural::classes(finest, effort.stream("natural cuts"));
        for generation in 0..GENERATIONS {
            effort.report("annealing", generation, GENERATIONS);
            let stream = seed::derive(effort.stream("annealing"), generation as u64);
            let levels =
                coarsen::levels_above(finest, classes.clone(), SHARED, &mut seed::rng(stream));
            let hierarchy = Hierarchy { finest, levels };
            let run = |number: usize| {
                effort.checkpoint();
                let rng = &mut seed::rng(seed::derive(stream, number as u64));
                // Until a plan has been found, the targets are spread over all shares of the
                // burden.
                let target = match best_share {
                    Some(share) => {
                        value_of(share.max(budget / total)) * between(TARGETS, rng.random())
                    }
                    None => value_of((number as f64 + rng.random::<f64>()) / runs as f64),
                };
                hierarchy.run::<O>(
                    &start(&population, target.min(value_of(1.0)), budget, generation, rng),
                    rng,
                )
            };
            let mut found: Vec<Separator> =
                (0..runs).into_par_iter().with_max_len(1).map(run).collect();
            for Separator { labels, .. } in &found {
                classes
                    .iter_mut()
                    .zip(labels)
                    .for_each(|(class, &label)| *class = seed::derive(*class, label.into()));
            }
            let least = value_of(HOPEFUL * best_share.unwrap_or(0.0));
            found.retain(|own| own.value >= least && own.length <= LONGEST * budget);
            select(search, &mut population, found, stream);

            best_share = population.first().map(|best| best.saved / at_risk);
            let needed =
                to_beat * between(KEEPING_UP, generation as f64 / (GENERATIONS - 1) as f64);
            if best_share.is_some_and(|share| !(needed..SHATTERED).contains(&share)) {
                break;
            }
        }
        population.into_iter().take(POPULATION / 2).map(|own| own.plan).collect()
    }
}

/// Draws the starting labels and the objective of a run.
fn start<'a>(
    population: &'a [Judged],
    target: f64,
    budget: f64,
    generation: usize,
    rng: &mut impl Rng,
) -> Start<'a> {
    // The penalty for exceeding the budget doubles with each generation.
    let penalty = (!population.is_empty()).then(|| 1.5 * 2f64.powi(generation as i32));
    if !population.is_empty() && rng.random::<f64>() < FROM_A_PARENT {
        let parent = &population[below(below(population.len(), rng) + 1, rng)].separator;
        let aim =
            Aim { target: rng.random::<bool>().then_some(target), budget: parent.budget, penalty };
        return Start { labels: Some(&parent.labels), strictness: parent.strictness, aim };
    }
    let coin: f64 = rng.random();
    let strictness = if coin < LEAKY.0 { between(LEAKY.1, rng.random()) as f32 } else { STRICT };
    let budget = budget * if coin < LOOSE.0 { between(LOOSE.1, rng.random()) } else { 1.0 };
    Start { labels: None, strictness, aim: Aim { target: Some(target), budget, penalty } }
}

/// Adds the newly `found` separators to the `population`, scores all of them on new samples from
/// `stream`, and keeps the best.
fn select(
    search: &mut Search<'_>,
    population: &mut Vec<Judged>,
    mut found: Vec<Separator>,
    stream: u64,
) {
    for own in &mut found {
        // The picks are deduplicated and cut to the budget, because a separator with open weak
        // links lists every net that it crosses, and one group can cut several nets.
        own.picks = search.knapsack.buy(
            search.problem.choices.union(&[], own.picks.iter().copied()),
            2.0 * search.knapsack.total,
        );
    }
    found.retain(|own| {
        !own.picks.is_empty() && population.iter().all(|other| other.separator.picks != own.picks)
    });
    population.extend(pruned(search, found));
    // The next generation's separators are also pruned on these samples.
    search.draw_afresh(stream, search.engine.len() as f64);
    judge(search, population);
    population.sort_by(|a, b| b.saved.total_cmp(&a.saved));
    let mut seen = HashSet::new();
    population.retain(|own| seen.insert(own.plan.clone()));
    population.truncate(POPULATION);
}

/// Runs `task` on a pruner for each of `plans`. The samples are contracted only once, for the picks
/// of all the plans together.
fn with_each<R: Send>(
    search: &mut Search<'_>,
    plans: &[&[u32]],
    task: impl Fn(Pruner<'_>) -> R + Sync,
) -> Vec<R> {
    let pooled = search.problem.choices.union(&[], plans.concat());
    search.with_pruner(&pooled, usize::MAX, |pruner| {
        let run = |plan: &&[u32]| {
            let mut pruner = pruner.fork();
            pruner.keep_only(plan);
            task(pruner)
        };
        plans.par_iter().map(run).collect()
    })
}

/// Prunes each separator to the budget. The samples decide which gaps in it do the least harm.
fn pruned(search: &mut Search<'_>, separators: Vec<Separator>) -> Vec<Judged> {
    let money = search.knapsack.total;
    let plans = with_each(
        search,
        &Vec::from_iter(separators.iter().map(|own| &own.picks[..])),
        |mut pruner| {
            pruner.prune(money, FINE, &[]);
            let mut plan = pruner.held();
            plan.sort_unstable();
            plan
        },
    );
    let unjudged = |(separator, plan)| Judged { separator, plan, saved: 0.0, trials: 0.0 };
    separators.into_iter().zip(plans).map(unjudged).collect()
}

/// Adds the current samples to each plan's mean saving, so that no plan survives for long by
/// chance.
fn judge(search: &mut Search<'_>, population: &mut [Judged]) {
    let savings = with_each(
        search,
        &Vec::from_iter(population.iter().map(|own| &own.plan[..])),
        |mut pruner| {
            let before = pruner.lost();
            pruner.keep_only(&[]);
            pruner.lost() - before
        },
    );
    for (own, saved) in population.iter_mut().zip(savings) {
        own.trials += 1.0;
        own.saved += (saved - own.saved) / own.trials;
    }
}
