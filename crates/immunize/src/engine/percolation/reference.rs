//! Tests the percolation engine against a plain count on the same percolations, and against the
//! score.

use graphgen::{Graph, Probabilities, erdos_renyi, seed};
use rand::RngExt;

use super::network::{Mass, Network};
use super::samples::Percolations;
use crate::engine::interface::{Engine, Wanted};
use crate::support::numbers::mean;
use crate::{Effort, Item, PerNode, Pick, Problem, Setting, Target};

fn random_case(case: u64) -> (Graph, Probabilities, Setting) {
    let mut rng = seed::rng(case);
    let graph = erdos_renyi(25, rng.random_range(0.05..0.25), case).unwrap();
    let chance =
        |(u, v, _): (u32, u32, usize)| seed::uniform(case, u64::from(u.min(v) * 25 + u.max(v)));
    let chances = Probabilities::per_arc(&graph, graph.all_arcs().map(chance).collect()).unwrap();
    let mut setting = Setting::new(if case.is_multiple_of(4) { vec![24] } else { Vec::new() });
    setting.introductions = rng.random_range(1..4);
    for field in [
        &mut setting.utility,
        &mut setting.exposure,
        &mut setting.susceptibility,
        &mut setting.acceptance,
    ] {
        if rng.random_bool(0.4) {
            *field = PerNode::Each((0..25).map(|_| rng.random_range(0.3..1.0)).collect());
        }
    }
    (graph, chances, setting)
}

fn plain_burden(network: &Network<'_>, removed: &[u32], seed: u64) -> f64 {
    let mut live = Vec::new();
    network.draw(seed, &mut live);
    live.retain(|edge| !(network.model.cuts_links && removed.contains(&edge.2)));
    let removed = if network.model.cuts_links { &[] } else { removed };
    let mut is_left: Vec<bool> =
        (0..25).map(|node| network.is_present(node, seed) && !removed.contains(&node)).collect();
    let mut burden = 0.0;
    for start in 0..25 {
        let (mut stack, mut mass) = (vec![start], Mass::default());
        while let Some(node) = stack.pop() {
            if std::mem::take(&mut is_left[node as usize]) {
                mass = mass + network.masses[node as usize];
                stack.extend(
                    live.iter()
                        .filter(|edge| edge.0 == node || edge.1 == node)
                        .map(|edge| edge.0 + edge.1 - node),
                );
            }
        }
        burden += network.burden(mass);
    }
    burden
}

#[test]
fn gains_losses_and_savings_equal_a_recount() {
    let effort = Effort::default();
    for case in 0..300 {
        let (graph, chances, mut setting) = random_case(case);
        if case % 3 == 0 {
            (setting.target, setting.acceptance) = (Target::Links, PerNode::All(1.0));
        }
        let problem = Problem::new(&graph, &chances, setting).unwrap();
        let mut engine = Percolations::new(problem.as_clustered().unwrap(), &effort);
        engine.restart(case);
        engine.draw(1, 0);
        let plan: Vec<u32> = problem.choices.eligible_options().step_by(4).collect();
        let marginal_values = engine.marginal_values(&plan, Wanted::GainsAndLosses);

        let (network, seed) = (&engine.network, seed::derive(case, 0));
        let burden = |plan: &[u32], forced: &[u32]| {
            let accepted = plan.iter().copied().filter(|&option| network.accepts(option, seed));
            plain_burden(network, &Vec::from_iter(accepted.chain(forced.iter().copied())), seed)
        };
        let check = |fast: f64, exact: f64, error: f64| {
            assert!((fast - exact).abs() < error, "case {case}")
        };
        let left = burden(&plan, &[]);
        check(marginal_values.burden, network.beyond_known_cases(left), 1e-9);
        for option in problem.choices.eligible_options().filter(|option| !plan.contains(option)) {
            let gain = marginal_values
                .gains
                .iter()
                .find(|gain| gain.0 == option)
                .map_or(0.0, |gain| gain.1.value);
            check(gain, (left - burden(&plan, &[option])) * network.acceptance(option), 1e-4);
        }
        let half = &plan[..plan.len() / 2];
        for (own, savings) in [&plan, half].into_iter().zip(engine.savings(&[&plan, half], 0..1)) {
            check(savings[0], burden(&[], &[]) - burden(own, &[]), 1e-9);
        }
        let mut residual = engine.residual(&plan, 0..1, usize::MAX);
        for (at, loss) in marginal_values.losses {
            check(loss.value, burden(&[&plan[..at], &plan[at + 1..]].concat(), &[]) - left, 1e-9);
            let exact = burden(&plan[at + 1..], &[]) - burden(&plan[at..], &[]);
            check(residual.losses(&[at as u32])[0], exact, 1e-9);
            check(residual.take_back(&[at as u32])[0], exact, 1e-9);
        }
    }
}

#[test]
fn savings_agree_with_the_score() {
    const RUNS: usize = 10_000;
    for case in 0..20 {
        let (graph, chances, setting) = random_case(case);
        let (problem, plan) = (Problem::new(&graph, &chances, setting).unwrap(), [2, 3, 11]);
        let effort = Effort { runs: Some(RUNS), ..Effort::default() };
        let score = problem.score(&plan.map(|node| Pick::new(Item::Node(node))), &effort).unwrap();
        let mut engine = Percolations::new(problem.as_clustered().unwrap(), &effort);
        engine.restart(case);
        engine.draw(RUNS, 0);
        let saved = mean(&engine.savings(&[&plan], 0..RUNS)[0]);
        assert!((saved - score.saved).abs() < 5.0 * score.saved_stderr, "case {case}");
        let (fast, left) =
            (engine.marginal_values(&plan, Wanted::Gains).burden, score.burden_after);
        assert!(
            (fast - engine.network.beyond_known_cases(left)).abs() < 5.0 * score.after_stderr,
            "case {case}"
        );
    }
}
