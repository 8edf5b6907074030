//! Tests outbreaks that are under way, and rollouts, against exact burdens and against the best of
//! all lists.

use immunize::{EarlierDose, Rival};

use super::*;

/// Returns a [`real_case`] with a history, a rollout or both. Four in five have a disease. `k`
/// doses may be passed on.
fn ongoing_case(number: u64, k: usize) -> Case {
    let rng = &mut seed::rng(seed::derive(number, 2));
    loop {
        let model =
            *[0, 1, 2, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5, 5].choose(rng).unwrap();
        let target = *[0, 0, 0, 0, 1, 2].choose(rng).unwrap();
        let mut case = real_case(24 * u64::from(rng.random::<u32>()) + 4 * model + target);
        let setting = &mut case.setting;
        if let Some(disease) = &mut setting.disease {
            disease.latent.mean += f64::from(rng.random_range(0..2));
            disease.today =
                disease.contacts.as_ref().map(|log| rng.random_range(0..=log.last_step()));
            for &node in &setting.infected {
                match rng.random_range(0..5) {
                    4 => setting.history.exposed.push(node),
                    steps => setting.history.onsets.push((node, steps)),
                }
            }
            if rng.random_bool(0.2) {
                setting.recovered.push(4);
                setting.history.onsets.push((4, rng.random_range(0..3)));
            }
            setting.rollout.doses_per_day = *[None, Some(1.0), Some(0.5)].choose(rng).unwrap();
        }
        if rng.random_bool(0.4) {
            let ago = rng.random_bool(0.7).then(|| f64::from(rng.random_range(0..3)));
            let dose = EarlierDose::new(rng.random_range(0..NODES), ago.filter(|_| model >= 4));
            setting.history.doses.push(dose);
        }
        setting.rollout.included.extend(rng.random_bool(0.25).then_some(1));
        if rng.random_bool(0.4) {
            (setting.rollout.pass_on, setting.acceptance) = (Some(k), PerNode::All(0.6));
        }
        let is_new = !setting.rollout.is_plain() || setting.history != Default::default();
        if is_new && Problem::new(&case.graph, &case.probabilities, case.setting.clone()).is_ok() {
            return case;
        }
    }
}

/// Returns every list of up to `length` picks that begins with the included nodes.
fn lists(problem: &Problem<'_>, length: usize) -> Vec<Vec<Pick>> {
    let (picks, included) = (problem.every_pick(), &problem.setting().rollout.included);
    let first =
        picks.iter().filter(|pick| included.iter().any(|&node| pick.item == Item::Node(node)));
    let (mut lists, mut next) = (vec![Vec::from_iter(first.copied())], 0);
    while let Some(list) = lists.get(next).filter(|list| list.len() < length).cloned() {
        let longer = picks.iter().map(|pick| [&list[..], &[*pick]].concat());
        lists.extend(longer.filter(|own| problem.check_plan(own).is_ok()));
        next += 1;
    }
    lists
}

#[track_caller]
fn assert_near((found, stderr): (f64, f64), exact: f64, runs: usize, case: &Case) {
    // The second term allows for an event too rare to have been sampled.
    let allowed = 5.0 * stderr + 100.0 / runs as f64;
    assert!((found - exact).abs() < allowed, "{found}, not {exact}, in {case:?}");
}

/// Checks the scores of a case. Returns whether a statement made with 95% confidence was false, and
/// the share of the optimum that the default saves, if there is anything to save.
fn judge(number: u64) -> (bool, Option<f64>) {
    let k = 1 + (number % 2) as usize;
    let case = ongoing_case(number, k);
    let problem = Problem::new(&case.graph, &case.probabilities, case.setting.clone()).unwrap();
    let (unprotected, mut effort) = (case.burden(&[]), effort(number, 3000));
    let saved = |plan: &[Pick]| unprotected - case.burden(plan);
    let all = lists(&problem, if case.setting.rollout.pass_on.is_some() { 3 } else { k });
    let optimum = all.iter().map(|list| saved(list)).fold(0.0, f64::max);

    effort.samples = Some(1000);
    let chosen = problem.solve(k, Method::Best, &effort).unwrap().picks;
    let included = case.setting.rollout.included.iter().map(|&node| Item::Node(node));
    assert!(included.zip(&chosen).all(|(node, pick)| pick.item == node), "{chosen:?} in {case:?}");
    let any = all.choose(&mut seed::rng(!number)).unwrap();
    let certificates = [false, true].map(|is_tight| {
        effort.tight = is_tight;
        problem.certify(k, &effort).ok()
    });
    assert_eq!(certificates[0].is_none(), case.setting.can_do_harm());
    let mut has_failed = false;
    for (plan, rival) in [(&chosen, any), (any, &chosen)] {
        let score = problem.compare(plan, &[Rival::Plan(rival.clone())], &effort).unwrap();
        let (exact, compared) = (saved(plan), score.comparisons[0]);
        assert_near((score.burden_before, score.before_stderr), unprotected, score.runs, &case);
        assert_near((compared.saved, compared.saved_stderr), saved(rival), score.runs, &case);
        for (length, &prefix) in score.saved_by_budget.iter().enumerate() {
            assert_near(prefix, saved(&plan[..length]), score.runs, &case);
        }
        assert!(!score.is_sealed || exact > optimum - 1e-9, "{plan:?} is not the best in {case:?}");
        has_failed |= certificates.iter().flatten().any(|own| {
            own.upper_bound < optimum.max(exact) - 1e-9
                || own.ratio(&score) * optimum > exact + 1e-9
        });
    }
    (has_failed, (optimum > 0.02).then(|| (saved(&chosen) / optimum).min(1.0)))
}

fn assert_exact_and_certified(cases: std::ops::Range<u64>) {
    let verdicts: Vec<_> = cases.into_par_iter().map(judge).collect();
    let failures = verdicts.iter().filter(|own| own.0).count();
    assert!(20 * failures <= verdicts.len(), "{failures} failures");
    let shares = Vec::from_iter(verdicts.iter().filter_map(|own| own.1));
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!(4 * shares.len() > verdicts.len() && mean > 0.98, "{shares:?}");
}

#[test]
fn scores_are_exact_and_the_certificate_holds() {
    assert_exact_and_certified(0..40);
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn scores_are_exact_and_the_certificate_holds_in_many_more_cases() {
    assert_exact_and_certified(40..400);
}

/// A random rival's result is the mean over all orders, and a priority rule's result is the mean
/// over the orders that respect it.
#[test]
fn drawn_rivals_get_the_same_rollout() {
    let check = |number: u64| {
        let case = ongoing_case(number, 2);
        let problem = Problem::new(&case.graph, &case.probabilities, case.setting.clone()).unwrap();
        let picks = problem.every_pick();
        let mut orders = lists(&problem, picks.len().min(4));
        orders.retain(|order| order.len() == picks.len());
        if case.setting.target != Target::Nodes
            || case.setting.repeat
            || !(3..=4).contains(&picks.len())
        {
            return false;
        }
        let (favourite, budget) = (picks[picks.len() - 1], Budget::Picks(2));
        let rivals = [Rival::Random(budget), Rival::ByPriority(vec![vec![favourite]], budget)];
        let score = problem.compare(&[], &rivals, &effort(number, 5000)).unwrap();
        let offered = if case.setting.rollout.pass_on.is_some() { picks.len() } else { 2 };
        for compared in &score.comparisons {
            let left = orders.iter().map(|order| case.burden(&order[..offered])).sum::<f64>();
            let exact = case.burden(&[]) - left / orders.len() as f64;
            assert_near((compared.saved, compared.saved_stderr), exact, score.runs, &case);
            assert_eq!(compared.doses, 2.0);
            orders.retain(|order| order[case.setting.rollout.included.len()] == favourite);
        }
        true
    };
    assert!((0..50).into_par_iter().map(check).filter(|&was_checked| was_checked).count() > 15);
}
