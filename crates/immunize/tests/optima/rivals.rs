//! Tests comparisons with rivals against exact burdens, in every target and setting.

use immunize::Rival;

use super::*;

/// Returns another target for a rival. It swaps nodes with groups of nodes, and links with groups
/// of links.
fn other_target(case: &Case, rng: &mut impl Rng) -> Target {
    match case.setting.target {
        Target::Nodes => Target::Groups(groups(rng, &Vec::from_iter(0..NODES))),
        Target::Groups(_) => Target::Nodes,
        Target::Links => Target::LinkGroups(groups(
            rng,
            &Vec::from_iter(case.graph.edges().map(|(u, v, _)| (u, v))),
        )),
        _ => Target::Links,
    }
}

fn check(number: u64, mut case: Case) {
    let (rng, graph, chances) =
        (&mut seed::rng(!number), case.graph.clone(), case.probabilities.clone());
    let problem = Problem::new(&graph, &chances, case.setting.clone()).unwrap();
    let all = plans(&problem, Budget::Picks(2));
    let [plan, other] = [(); 2].map(|()| all.choose(rng).unwrap().clone());
    let (picks, k) = (problem.every_pick(), 1 + number as usize / 24 % 2);
    let is_drawn = |plan: &&Vec<Pick>| {
        plan.len() == k.min(picks.len())
            && plan.iter().all(|pick| picks.contains(pick))
            && (plan.len() < 2 || plan[0] != plan[1])
    };
    let drawn = Vec::from_iter(all.iter().filter(is_drawn).map(|plan| case.burden(plan)));
    let [before, after] = [&[][..], &plan].map(|plan| case.burden(plan));
    let mut left = vec![after, case.burden(&other), drawn.iter().sum::<f64>() / drawn.len() as f64];

    (case.setting.target, case.setting.policy) = (other_target(&case, rng), None);
    let sibling = Problem::new(&graph, &chances, case.setting.clone()).unwrap();
    let foreign = plans(&sibling, Budget::Picks(2)).choose(rng).unwrap().clone();
    left.push(case.burden(&foreign));

    let rivals = [
        Rival::Plan(plan.clone()),
        Rival::Plan(other),
        Rival::Random(Budget::Picks(k)),
        Rival::PlanOf(case.setting.target.clone(), foreign),
    ];
    let score = problem.compare(&plan, &rivals, &effort(number, 4000)).unwrap();
    for ((found, left), rival) in score.comparisons.iter().zip(left).zip(&rivals) {
        let allowed = |stderr: f64| 5.0 * stderr + 100.0 / score.runs as f64;
        assert!(
            (found.saved - (before - left)).abs() < allowed(found.saved_stderr)
                && (found.lead - (left - after)).abs() < allowed(found.lead_stderr),
            "{rival:?} leaves {left} of {before} in case {number}, not {found:?}"
        );
        assert!((found.saved + found.lead - score.saved).abs() < 1e-9, "case {number}");
    }
}

#[test]
fn rivals_save_what_they_do_exactly() {
    (0..480).into_par_iter().for_each(|number| check(number, random_case(number)));
    (0..480).into_par_iter().for_each(|number| check(number, real_case(number)));
}
