//! The fast kernels against removing vertices and counting again, on the same outbreaks.

use graphgen::{Graph, Probabilities, seed};
use rand::RngExt;

use crate::gains::marginals::Wanted;
use crate::gains::pool::Pool;
use crate::problem::plan::Plan;
use crate::sample::outbreak::Outbreak;
use crate::score::{Scorer, Sums};
use crate::{Contacts, Layers, Objective, PerNode, Problem, Setting, Target};

fn plain_burden(problem: &Problem<'_>, choices: &[u32], outbreak: &Outbreak<'_>) -> u64 {
    let plan = Plan::new(problem, choices);
    let (mut seen, mut stack, mut burden) = (vec![false; outbreak.len()], vec![0], 0);
    while let Some(vertex) = stack.pop() {
        let label = outbreak.labels[vertex as usize];
        if !std::mem::replace(&mut seen[vertex as usize], true)
            && plan.remover(problem, label, outbreak.seed).is_none()
        {
            burden += problem.weight(label);
            stack.extend(outbreak.row(vertex));
        }
    }
    burden
}

/// A random graph in a random mix of settings; `None` if the mix has no meaning.
fn random_case(case: u64) -> Option<(Graph, Probabilities, Setting)> {
    let mut rng = seed::rng(case);
    let n = if case.is_multiple_of(25) { 150 } else { rng.random_range(4..20u32) };
    let edges: Vec<_> =
        (0..2 * n).map(|_| (rng.random_range(0..n), rng.random_range(0..n))).collect();
    let graph = Graph::from_edges(n as usize, &edges, rng.random()).unwrap();
    let values = (0..graph.arc_count()).map(|_| rng.random_range(0.4..1.0)).collect();
    let probabilities = Probabilities::per_arc(&graph, values).unwrap();

    let mut setting = Setting::new(vec![0, rng.random_range(0..n)]);
    let links: Vec<_> = graph.edges().map(|(u, v, _)| (u, v)).collect();
    setting.target = match case % 7 {
        0 => Target::Links,
        1 => Target::LinkGroups(links.windows(2).map(<[_]>::to_vec).collect()),
        2 | 3 => Target::Groups(
            (0..n).map(|_| (0..3).map(|_| rng.random_range(0..n)).collect()).collect(),
        ),
        _ => Target::Nodes,
    };
    if rng.random_bool(0.3) {
        setting.utility = PerNode::Each((0..n).map(|_| rng.random_range(0..5).into()).collect());
    }
    for field in [&mut setting.acceptance, &mut setting.susceptibility, &mut setting.gamma] {
        *field = PerNode::All(if rng.random_bool(0.25) { 0.7 } else { 1.0 });
    }
    setting.introductions = case as usize % 3;
    setting.repeat = rng.random_bool(0.2);
    if rng.random_bool(0.3) {
        let objective = if rng.random() { Objective::Ever } else { Objective::Final };
        let leak = if rng.random() { 0.3 } else { 0.0 };
        let infectious_steps = [1, 1, 2, Layers::ALL_STEPS][rng.random_range(0..4)];
        let listed =
            (0..2 * graph.arc_count()).map(|at| (at / 2, rng.random_range(1..=4), rng.random()));
        let contacts =
            Some(Contacts::new(&graph, listed.collect()).unwrap().into()).filter(|_| rng.random());
        setting.layers = Some(Layers {
            leak,
            objective,
            timed: rng.random(),
            infectious_steps,
            contacts,
            ..Layers::new(4)
        });
    }
    setting.check(n as usize).is_ok().then_some((graph, probabilities, setting))
}

#[test]
fn gains_losses_and_scores_equal_a_recount() {
    let mut checked = 0;
    for case in 0..500 {
        let Some((graph, probabilities, setting)) = random_case(case) else { continue };
        let problem = Problem::new(&graph, &probabilities, setting).unwrap();
        let mut pool = Pool::new(&problem, case, &[], Wanted::GAINS);
        pool.grow(6, usize::MAX, |_| {});
        let (mut rng, mut plan) = (seed::rng(case), Vec::new());
        for round in 0..5 {
            pool.set_plan(&plan, Wanted::BOTH);
            let recount = |plan: &[u32]| {
                (0..6).map(|i| plain_burden(&problem, plan, &pool.outbreak(i))).sum::<u64>()
            };
            let burden = recount(&plan);
            assert_eq!(pool.burden(), burden, "case {case}");

            let is_open = |&choice: &u32| {
                let option = problem.choices.option_of(choice);
                problem.choices.eligible.contains(option)
                    && pool.plan().next_dose(&problem, option).is_some()
            };
            let open: Vec<u32> = (0..problem.choices.count() as u32).filter(is_open).collect();
            let gain = |&choice: &u32| {
                (choice, (burden - recount(&[&plan[..], &[choice]].concat())) as f64)
            };
            let expected: Vec<_> = open.iter().map(gain).filter(|&(_, gain)| gain > 0.0).collect();
            let fast: Vec<_> =
                pool.gains().iter().map(|(choice, gain)| (*choice, gain.value)).collect();
            assert_eq!(fast, expected, "case {case}");

            for (position, loss) in pool.losses() {
                let rest = [&plan[..position], &plan[position + 1..]].concat();
                assert_eq!(loss.value, (recount(&rest) - burden) as f64, "case {case}");
            }
            let (mut scorer, mut sums) = (Scorer::default(), Sums::new(plan.len()));
            (0..6).for_each(|i| scorer.run(&problem, pool.plan(), &pool.outbreak(i), &mut sums));
            for (position, rise) in sums.rises.iter().enumerate() {
                let saving = recount(&plan[..position]) - recount(&plan[..=position]);
                assert_eq!(rise[0], saving as f64 * problem.weights.unit, "case {case}");
            }

            if !open.is_empty() {
                plan.push(open[rng.random_range(0..open.len())]);
            }
            if round == 3 && !plan.is_empty() {
                plan.remove(0);
            }
            checked += 1;
        }
    }
    assert!(checked > 1000);
}
