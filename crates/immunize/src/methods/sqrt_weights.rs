//! The method `sqrt-weights`, which runs the default solver on a surrogate model that shrinks a
//! log's contact counts. It takes about as long as the default solver.
//!
//! A pair that met very often in a log is likely to meet less often later, so a plan that is fitted
//! to the exact counts is overfitted. The surrogate is the independent cascade on the same network,
//! with each arc's hazard proportional to the square root of its number of contacts. Bisection
//! finds the scale at which the surrogate has the true model's network R₀.

use graphgen::Probabilities;

use crate::draw::hazard::chance;
use crate::problem::budget::Knapsack;
use crate::search::default::{self, Chosen, Found};
use crate::search::state::Search;
use crate::{Effort, Problem};

/// The bisection searches for the heaviest arc's hazard between 2 to the minus this power and 2 to
/// this power.
const WIDEST_POWER: f64 = 40.0;
/// This many halvings find the hazard to within a thousandth of its value.
const HALVINGS: usize = 16;

pub(crate) fn solve<'a>(
    problem: &'a Problem<'a>,
    knapsack: &'a Knapsack,
    effort: &'a Effort,
) -> Found<'a> {
    let mut search = Search::on_outbreaks(problem, knapsack, effort);
    search.pilot("choose");
    let (chances, setting) =
        (smoothed_chances(problem), problem.cascade_setting(&problem.too_late(effort)));
    let surrogate = Problem::new(problem.graph, &chances, setting)
        .expect("it is a part of a problem that was checked");
    let own_knapsack = knapsack.without_steps(problem.choices.steps);
    let found = default::solve(&surrogate, &own_knapsack, effort);
    let plan = found.plan().iter().map(|&option| problem.choices.earliest(option)).collect();
    match found {
        Found::Sampled(chosen, _) => Found::Sampled(Chosen { plan, ..chosen }, search),
        _ => Found::Settled(plan),
    }
}

fn smoothed_chances(problem: &Problem<'_>) -> Probabilities {
    let (graph, overall) = (problem.graph, problem.overall_chances());
    let by_arc = |of: &dyn Fn(usize) -> f64| {
        Probabilities::per_arc(graph, (0..graph.arc_count()).map(of).collect())
            .expect("each is a probability")
    };
    let network_r0 = |chances: &Probabilities| bounds::network_r0(graph, chances, |_| 1.0);
    let truth = by_arc(&|arc| overall[arc.min(overall.len() - 1)]);
    let roots =
        Vec::from_iter((0..graph.arc_count()).map(|arc| problem.contact_weight(arc).sqrt()));
    let heaviest = roots.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let at = |power: f64| by_arc(&|arc| chance(power.exp2() * (roots[arc] / heaviest)));

    let (wanted, mut low, mut high) = (network_r0(&truth), -WIDEST_POWER, WIDEST_POWER);
    for _ in 0..HALVINGS {
        let middle = low.midpoint(high);
        if network_r0(&at(middle)) < wanted { low = middle } else { high = middle }
    }
    // If no path has two arcs, R₀ is 0 and cannot set the scale.
    if wanted > 0.0 { at(high) } else { truth }
}
