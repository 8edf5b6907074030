//! The fast path against a plain count of the same percolations, and against the general engine.

use graphgen::{Graph, Probabilities, erdos_renyi, seed};
use rand::RngExt;

use super::gains::gains;
use super::network::{Mass, Network};
use super::prune::Pruner;
use crate::support::workers::Workers;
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
    live.retain(|edge| !(network.cuts_links && removed.contains(&edge.2)));
    let removed = if network.cuts_links { &[] } else { removed };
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
fn gains_and_losses_equal_a_recount() {
    for case in 0..200 {
        let (graph, chances, setting) = random_case(case);
        let problem = Problem::new(&graph, &chances, setting).unwrap();
        let (network, seed) = (Network::new(&problem).unwrap(), seed::derive(case, 0));
        let burden = |plan: &[u32], forced: &[u32]| {
            let accepted = plan.iter().copied().filter(|&node| network.accepts(node, seed));
            plain_burden(
                &network,
                &accepted.chain(forced.iter().copied()).collect::<Vec<_>>(),
                seed,
            )
        };
        let plan = [1, 4, 5, 9, 12, 17];
        for (node, gain) in (0..24).zip(gains(&network, &Workers::new(), &plan, case, 1)) {
            let exact = (burden(&plan, &[]) - burden(&plan, &[node]))
                * problem.setting.acceptance.get(node);
            assert!((f64::from(gain) - exact).abs() < 1e-4, "case {case}, node {node}");
        }
        let mut pruner = Pruner::new(&network, &Workers::new(), &plan, case, 1);
        assert!(
            (pruner.burdens_keeping(|node| node > 4)[0] - burden(&plan[2..], &[])).abs() < 1e-9
        );
        let (mut kept, dropped) = pruner.prune_to(2);
        for (node, loss) in dropped {
            let without = burden(&kept, &[]);
            kept.push(node);
            assert!((without - burden(&kept, &[]) - loss).abs() < 1e-9, "case {case}");
        }
    }
}

#[test]
fn burdens_agree_with_the_general_engine() {
    const RUNS: usize = 10_000;
    for case in 0..20 {
        let (graph, chances, setting) = random_case(case);
        let problem = Problem::new(&graph, &chances, setting).unwrap();
        let (network, plan) = (Network::new(&problem).unwrap(), [2, 3, 11]);
        let effort = Effort { runs: Some(RUNS), ..Effort::default() };
        let score = problem.score(&plan.map(|node| Pick::new(Item::Node(node))), &effort).unwrap();
        let burdens =
            Pruner::new(&network, &Workers::new(), &plan, case, RUNS).burdens_keeping(|_| true);
        let fast = burdens.iter().sum::<f64>() / RUNS as f64;
        assert!((fast - score.burden_after).abs() < 5.0 * score.after_stderr, "case {case}");
    }
}

#[test]
fn links_gain_and_lose_what_a_recount_gives() {
    for case in 0..100 {
        let (graph, chances, mut setting) = random_case(case);
        (setting.target, setting.acceptance) = (Target::Links, PerNode::All(1.0));
        let problem = Problem::new(&graph, &chances, setting).unwrap();
        let network = Network::new(&problem).unwrap();
        let links: Vec<u32> = graph.edges().map(|edge| edge.2 as u32).collect();
        let (plan, rest) = links.split_at(links.len() / 4);
        let burden = |plan: &[u32]| plain_burden(&network, plan, seed::derive(case, 0));
        let gains = gains(&network, &Workers::new(), plan, case, 1);
        for &link in rest {
            let longer = [plan, &[link]].concat();
            let loss = Pruner::new(&network, &Workers::new(), &longer, case, 1)
                .losses(&[plan.len() as u32])[0];
            let exact = burden(plan) - burden(&longer);
            assert!(
                (f64::from(gains[link as usize]) - exact).abs() + (loss - exact).abs() < 1e-4,
                "case {case}"
            );
        }
    }
}
