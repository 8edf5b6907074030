//! The default solver's second step, which is a portfolio of heuristics. Each heuristic takes a
//! [`Task`] and returns candidate plans, independently of the others.

use super::annealing;
use super::diagnosis::{Gains, Size, Task, ascent_work, hubs};
use super::gradient::Ascent;
use super::race::Candidate;
use super::state::Search;
use super::tuning::*;
use crate::rank::cut;

pub(super) struct Heuristic {
    pub name: &'static str,
    pub suits: fn(&Task<'_>) -> bool,
    pub run: fn(&Task<'_>) -> Vec<Candidate>,
}

pub(super) static PORTFOLIO: [Heuristic; 7] = [
    Heuristic {
        name: "belief propagation",
        suits: |task| {
            task.diagnosis.is_tree_like
                || (task.diagnosis.size == Size::Huge && task.converged().is_some())
        },
        run: by_belief_propagation,
    },
    Heuristic {
        name: "gradient ascent",
        suits: |task| task.diagnosis.gains == Gains::FreshOutbreaks,
        run: by_gradient_ascent,
    },
    Heuristic {
        name: "iterated greedy",
        suits: |task| {
            task.problem.model.seeding.has_introductions()
                && task.diagnosis.gains != Gains::BeliefPropagation
        },
        run: by_iterated_greedy,
    },
    Heuristic {
        name: "annealing",
        suits: |task| {
            task.diagnosis.separators.is_some()
                && task.diagnosis.share_averted < annealing::SHATTERED
        },
        run: by_annealing,
    },
    Heuristic {
        name: "minimum cuts",
        suits: |task| cut::is_possible(task.problem),
        run: by_minimum_cuts,
    },
    Heuristic {
        name: "reverse greedy",
        suits: |task| {
            matches!(task.diagnosis.gains, Gains::FreshOutbreaks | Gains::StoredOutbreaks)
        },
        run: by_reverse_greedy,
    },
    Heuristic {
        name: "rankings",
        suits: |task| task.diagnosis.gains != Gains::BeliefPropagation,
        run: by_rankings,
    },
];

/// Runs belief propagation. It suits huge outbreaks, and plans that change the probability of a
/// major outbreak, because samples then give little information for their cost.
fn by_belief_propagation(task: &Task<'_>) -> Vec<Candidate> {
    let plan = task.converged().map(|converged| match task.diagnosis.size {
        Size::Huge => converged.best_plan(vec![hubs(task.problem, task.knapsack)]),
        _ => converged.ring_plan(),
    });
    Vec::from_iter(plan.map(Candidate::trusted))
}

/// Runs gradient ascent from an empty plan, and also from the ring if the ring could contain the
/// outbreak. Only the promising ascents continue past their opening steps.
fn by_gradient_ascent(task: &Task<'_>) -> Vec<Candidate> {
    let (diagnosis, mut ascents) = (task.diagnosis, Vec::from_iter(task.opening()));
    let mut to_beat = 0.0;
    if let Some(model) = task.problem.as_divisible().filter(|_| diagnosis.may_contain) {
        let (search, ring) = (task.search("ring"), task.afforded(task.ring()));
        match diagnosis.is_tree_like {
            // On a tree-like network, belief propagation improves a ring better than sampling does.
            true => to_beat = search.saved([&ring])[0],
            false => {
                ascents.push(Ascent::open(model, &search, &ring, ascent_work(diagnosis.separators)))
            }
        }
    }
    // Two ascents that already agree on most picks would end at the same plan.
    if let [plain, from_ring] = &ascents[..] {
        let (own, other) = (plain.plan(), from_ring.plan());
        if 2 * task.problem.choices.union(&own, other.iter().copied()).len()
            <= 3 * own.len().max(other.len())
        {
            ascents.remove(usize::from(plain.saved() > from_ring.saved()));
        }
    }
    let best = ascents.iter().map(Ascent::saved).fold(to_beat, f64::max);
    let finished = |ascent: Ascent<'_>| match ascent.saved() >= HOPEFUL * best {
        true => ascent.finish(),
        false => Candidate::rough(ascent.plan()),
    };
    ascents.into_iter().map(finished).collect()
}

/// Runs `heuristic` on the surrogate model if that is far faster than the true model. With
/// introductions, one percolation of the surrogate covers every source, and its outbreaks are never
/// larger than the network. There is no surrogate if picks are groups.
fn on_quickest_model(
    task: &Task<'_>,
    heuristic: impl Fn(&mut Search<'_>) -> Vec<Vec<u32>>,
) -> Vec<Candidate> {
    let &Task { problem: truth, knapsack, effort, .. } = task;
    let surrogate = (truth.model.seeding.has_introductions() || task.diagnosis.outgrows_network)
        .then(|| truth.surrogate(&truth.too_late(effort)));
    let Some(surrogate) = surrogate.flatten() else {
        let mut search = task.search("choose");
        let is_trusted = search.sees_every_source;
        return heuristic(&mut search)
            .into_iter()
            .map(|plan| Candidate { is_trusted, ..Candidate::rough(plan) })
            .collect();
    };
    let (problem, own_knapsack) =
        (surrogate.problem(), knapsack.without_steps(truth.choices.steps));
    let mut search = Search::on_best_engine(&problem, &own_knapsack, effort);
    search.pilot("choose");
    // One link of the surrogate can be two links of a directed network, so a plan may need pruning.
    let mut judge = task.search("choose");
    let translated =
        |plan: Vec<u32>| Candidate::rough(judge.prune(truth.translate(&problem, &plan)));
    heuristic(&mut search).into_iter().map(translated).collect()
}

fn by_iterated_greedy(task: &Task<'_>) -> Vec<Candidate> {
    // A plan for the surrogate model is only a starting point, so it gets less work.
    let share = if task.diagnosis.gains == Gains::Percolations { 1.0 } else { 0.25 };
    on_quickest_model(task, |search| match search.sees_every_source {
        true => vec![search.iterate(Vec::new(), &[], share)],
        false => Vec::new(),
    })
}

fn by_annealing(task: &Task<'_>) -> Vec<Candidate> {
    on_quickest_model(task, |search| annealing::plans(search, task.diagnosis.share_averted))
        .into_iter()
        .map(|own| Candidate::rough(own.plan))
        .collect()
}

/// Prunes or grows each of `barriers` to the budget, on a few samples.
fn fitted(task: &Task<'_>, barriers: Vec<Vec<u32>>) -> Vec<Candidate> {
    let mut search = None;
    let fit = |barrier: Vec<u32>| {
        let search = search.get_or_insert_with(|| task.search("choose"));
        let pruned = search.prune(barrier);
        Candidate::rough(search.grow(pruned, task.knapsack.total, BATCHES))
    };
    barriers.into_iter().map(fit).collect()
}

/// Returns the minimum cuts that enclose the known cases, if the budget buys any.
fn by_minimum_cuts(task: &Task<'_>) -> Vec<Candidate> {
    fitted(task, cut::within_budget(task.problem, task.knapsack.most_picks(task.knapsack.total)))
}

/// Returns the ring, pruned to the budget. If gradient ascent is not possible, it also returns
/// greedy's plan.
fn by_reverse_greedy(task: &Task<'_>) -> Vec<Candidate> {
    let ring = task.knapsack.buy(task.ring().iter().copied(), WIDE * task.knapsack.total);
    let nothing = (task.diagnosis.gains == Gains::StoredOutbreaks).then(Vec::new);
    fitted(task, nothing.into_iter().chain([ring]).collect())
}

/// Returns the ring and the highest-degree nodes, as the methods of those names would choose them.
fn by_rankings(task: &Task<'_>) -> Vec<Candidate> {
    [task.afforded(task.ring()), hubs(task.problem, task.knapsack)].map(Candidate::trusted).into()
}
