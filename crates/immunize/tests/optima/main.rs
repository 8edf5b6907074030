//! Tests scores and certificates against enumerated optima, in every target and setting, for poor
//! plans as well as good ones.

mod plain;
mod rivals;
mod under_way;

use std::sync::Arc;

use graphgen::{Graph, Probabilities, seed};
use immunize::{
    Budget, Contacts, Disease, Effort, FollowLeader, Item, Layers, Method, Objective, PerNode,
    Period, Pick, Problem, Setting, Target, TwoPath, Uncertainty,
};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use self::plain::Case;

const NODES: u32 = 5;
const CHANCES: [f64; 7] = [0.0, 0.01, 0.2, 0.5, 0.9, 1.0, 1.0];

fn per_node(rng: &mut impl Rng, values: &[f64]) -> PerNode {
    match rng.random_range(0..8) {
        0 => PerNode::All(*values.last().unwrap()),
        1 | 2 => PerNode::Each((0..NODES).map(|_| *values.choose(rng).unwrap()).collect()),
        _ => PerNode::All(1.0),
    }
}

/// Three groups, which may overlap and need not cover `all`.
fn groups<T: Copy>(rng: &mut impl Rng, all: &[T]) -> Vec<Vec<T>> {
    let mut group = |size| all.sample(rng, size).copied().collect();
    vec![group(1), group(2), group(1)]
}

fn add_contacts(rng: &mut impl Rng, case: &mut Case, last_step: u32) {
    for arc in (0..2 * case.graph.arc_count()).map(|at| at / 2) {
        let first = rng.random_range(1..=last_step);
        let steps = [first, rng.random_range(first..=last_step)];
        case.contacts.push((arc, steps, *CHANCES.choose(rng).unwrap()));
    }
    case.probabilities = contacts_of(case, 1.0).overall().clone();
}

/// Returns the case's contacts, with each probability multiplied by `scale`.
fn contacts_of(case: &Case, scale: f64) -> Arc<Contacts> {
    let (single, spells): (Vec<_>, Vec<_>) =
        case.contacts.iter().partition(|(_, [first, last], _)| first == last);
    let single = single.iter().map(|&&(arc, [step, _], p)| (arc, step, scale * p));
    let spells = spells.iter().map(|&&(arc, [first, last], p)| (arc, first..=last, scale * p));
    Arc::new(Contacts::with_spells(&case.graph, single.collect(), spells.collect()).unwrap())
}

fn random_layers(rng: &mut impl Rng, case: &mut Case, has_contacts: bool) {
    let layers = case.setting.layers.insert(Layers::new(rng.random_range(2..=3)));
    layers.objective = if rng.random_bool(0.7) { Objective::Ever } else { Objective::Final };
    layers.infectious_steps = *[1, 2, Layers::ALL_STEPS].choose(rng).unwrap();
    layers.leak = if rng.random_bool(0.3) { 0.4 } else { 0.0 };
    layers.timed = rng.random_bool(0.3);
    if has_contacts {
        let horizon = layers.horizon;
        add_contacts(rng, case, horizon);
        case.setting.layers.as_mut().unwrap().contacts = Some(contacts_of(case, 1.0));
    } else if rng.random_bool(0.3) {
        layers.rate_by_step = (0..layers.horizon).map(|_| *CHANCES.choose(rng).unwrap()).collect();
    }
}

/// Makes a random case. The target and the model cycle with `number`, and the other settings are
/// redrawn until they can be combined.
fn random_case(number: u64) -> Case {
    let rng = &mut seed::rng(number);
    loop {
        let pair = |head: u32| (rng.random_range(0..head.min(NODES)), 1 + (head - 1) % (NODES - 1));
        let pairs: Vec<_> = (1..=7).map(pair).collect();
        let graph = Graph::from_edges(NODES as usize, &pairs, rng.random()).unwrap();
        let probabilities = match rng.random_bool(0.3) {
            true => Probabilities::uniform(rng.random_range(0.05..0.9)),
            false => Probabilities::per_arc(
                &graph,
                graph.all_arcs().map(|_| *CHANCES.choose(rng).unwrap()).collect(),
            ),
        };
        let mut setting =
            Setting::new([&[0][..], &[0], &[0, 3], &[]].choose(rng).unwrap().to_vec());
        setting.introductions =
            usize::from(setting.infected.is_empty()) + usize::from(rng.random_bool(0.2));
        setting.target = match number % 4 {
            0 => Target::Nodes,
            1 => Target::Links,
            2 => Target::Groups(groups(rng, &Vec::from_iter(0..NODES))),
            _ => {
                let links: Vec<_> = graph.edges().map(|(u, v, _)| (u, v)).collect();
                Target::LinkGroups(groups(rng, &links))
            }
        };
        setting.exposure = per_node(rng, &[0.0, 1.0, 3.0]);
        setting.utility = per_node(rng, &[0.0, 1.0, 0.1, 7.0]);
        setting.susceptibility = per_node(rng, &[0.0, 1.0, 0.7]);
        setting.acceptance = per_node(rng, &[0.0, 1.0, 0.6]);
        setting.excluded.extend(rng.random_bool(0.2).then_some(2));
        setting.repeat = rng.random_bool(0.25);
        setting.policy = rng.random_bool(0.3).then(|| Arc::new(FollowLeader) as _);
        let mut case = Case {
            graph,
            probabilities: probabilities.unwrap(),
            setting,
            contacts: Vec::new(),
            range: None,
        };
        match number / 4 % 4 {
            0 => {}
            1 => case.setting.gamma = PerNode::Each([0.5, 0.5, 1.0, 0.7, 0.5].into()),
            model => random_layers(rng, &mut case, model == 3),
        }
        if case.setting.check(NODES as usize).is_ok() {
            return case;
        }
    }
}

/// Makes a [`random_case`] that may have a leaky or delayed vaccine, and a range of
/// transmissibility. As `number / 4` increases, the model cycles through the independent cascade,
/// SIR, the layered model without and with contacts, and SEIR without and with contacts.
fn real_case(number: u64) -> Case {
    let (rng, model) = (&mut seed::rng(seed::derive(number, 1)), number / 4 % 6);
    loop {
        let mut case = random_case(
            16 * u64::from(rng.random::<u32>())
                + 4 * (model % 4 * u64::from(model < 4))
                + number % 4,
        );
        if model >= 4 {
            let mut period = |least: f64| match rng.random_range(0..5) {
                0 => Period::new(least + 0.5, 0.002),
                more => Period::new(least + f64::from(more % 2), 0.0),
            };
            let mut disease = Disease::new(period(1.0));
            disease.latent = period(0.0);
            if model == 5 {
                add_contacts(rng, &mut case, 3);
                disease.contacts = Some(contacts_of(&case, 1.0));
                disease.cycle = *[None, Some(3), Some(4)].choose(rng).unwrap();
            }
            case.setting.disease = Some(disease);
        }
        if !case.setting.cuts_links() {
            let vaccine = &mut case.setting.vaccine;
            vaccine.efficacy =
                [per_node(rng, &[0.0, 1.0, 0.5]), PerNode::All(0.7)].choose(rng).unwrap().clone();
            vaccine.onward_efficacy = *[0.0, 0.0, 0.6, 1.0].choose(rng).unwrap();
            vaccine.delay =
                if model >= 4 { *[0.0, 0.0, 0.0, 1.0, 1.0, 2.0].choose(rng).unwrap() } else { 0.0 };
        }
        if rng.random_bool(0.3) || (model < 4 && case.setting.cuts_links()) {
            let [least, most] = *case.range.insert([rng.random_range(0.0..0.4), 0.7]);
            let base = case.probabilities.scaled(Uncertainty::BASE_CHANCE).unwrap();
            case.setting.uncertainty =
                Some(Uncertainty::new(base, vec![(0.0, least), (1.0, most)]).unwrap().into());
            let contacts =
                case.setting.contacts().map(|_| contacts_of(&case, Uncertainty::BASE_CHANCE));
            match (&mut case.setting.layers, &mut case.setting.disease) {
                (Some(layers), _) => layers.contacts = contacts,
                (_, Some(disease)) => disease.contacts = contacts,
                _ => {}
            }
        }
        // Probabilities below 1 multiply the outcomes to enumerate, so only short outbreaks get
        // them.
        let is_short = case.setting.layers.as_ref().is_none_or(|layers| layers.horizon == 2);
        if is_short && case.setting.check(NODES as usize).is_ok() {
            return case;
        }
    }
}

fn is_within(problem: &Problem<'_>, plan: &[Pick], budget: Budget) -> bool {
    match budget {
        Budget::Picks(k) => plan.len() <= k,
        _ => problem.costs(plan).unwrap().iter().sum::<f64>() <= budget.amount(),
    }
}

/// Returns every plan of up to two picks within `budget`.
fn plans(problem: &Problem<'_>, budget: Budget) -> Vec<Vec<Pick>> {
    let layers = problem.setting().layers.as_ref().filter(|layers| layers.timed);
    let steps = 0..=layers.map_or(0, |layers| layers.horizon);
    let at_each_step = |pick: Pick| steps.clone().map(move |step| Pick::at(pick.item, step));
    let picks: Vec<Pick> = problem.every_pick().into_iter().flat_map(at_each_step).collect();
    let mut plans = vec![Vec::new()];
    for (at, &first) in picks.iter().enumerate() {
        plans.push(vec![first]);
        plans.extend(picks[at..].iter().map(|&second| vec![first, second]));
    }
    plans.retain(|plan| problem.check_plan(plan).is_ok() && is_within(problem, plan, budget));
    plans
}

fn effort(seed: u64, runs: usize) -> Effort {
    let mut effort = Effort::default();
    (effort.seed, effort.samples, effort.runs, effort.bound_runs) =
        (seed, Some(100), Some(runs), Some(runs));
    effort
}

/// The results of checking one case.
struct Verdict {
    /// Whether any statement made with 95% confidence was false, with `tight` or without.
    has_failed: bool,
    /// The default solver's certified ratio, or its true ratio if there is no certificate.
    ratio_of_default: f64,
    sealed_plans: usize,
    optimum: f64,
    /// Whether the two-path bound was the one that `tight` gave.
    rests_on_two_paths: bool,
}

/// Checks one case. `budget` must not buy more than two picks.
fn judge(number: u64, case: &Case, budget: Budget) -> Verdict {
    let problem = Problem::new(&case.graph, &case.probabilities, case.setting.clone()).unwrap();
    let unprotected = case.burden(&[]);
    let saved = |plan: &[Pick]| unprotected - case.burden(plan);
    let all: Vec<_> =
        plans(&problem, budget).into_iter().map(|plan| (saved(&plan), plan)).collect();
    let optimum = all.iter().map(|plan| plan.0).fold(0.0, f64::max);

    // A claim that a plan is sealed must always be true, and not just with 95% confidence.
    let mut sealed_plans = 0;
    for (saved, plan) in &all {
        if problem.score(plan, &effort(number, 2)).unwrap().is_sealed {
            assert!(*saved > optimum - 1e-9, "{plan:?} saves {saved} of {optimum} in {case:?}");
            sealed_plans += usize::from(*saved > 0.0);
        }
    }

    // Some cases use few runs, because that is where a normal approximation would fail.
    let effort = effort(number, if (number / 32).is_multiple_of(2) { 200 } else { 3000 });
    let [certificate, tight] = [false, true].map(|is_tight| {
        let mut effort = effort.clone();
        effort.tight = is_tight;
        problem.certify_within(budget, &effort).ok()
    });
    assert_eq!(certificate.is_none(), case.setting.can_do_harm());
    let certificates = Vec::from_iter(certificate.into_iter().chain(tight));
    let mut has_failed = certificates.iter().any(|found| found.upper_bound < optimum - 1e-9);
    let solved = |method| problem.solve_within(budget, method, &effort).unwrap().picks;
    let any = all.choose(&mut seed::rng(!number)).unwrap().1.clone();
    let [ratio_of_default, ..] = [solved(Method::Best), solved(Method::Random), any].map(|plan| {
        assert!(is_within(&problem, &plan, budget), "{plan:?} in {case:?}");
        let (score, exact) = (problem.score(&plan, &effort).unwrap(), saved(&plan));
        // The second term allows for an event too rare to have been sampled.
        let allowed = |stderr: f64| 5.0 * stderr + 100.0 / score.runs as f64;
        assert!(
            (score.burden_before - unprotected).abs() < allowed(score.before_stderr)
                && (score.saved - exact).abs() < allowed(score.saved_stderr),
            "{plan:?} saves {exact} of {unprotected} in {case:?}, not {score:?}"
        );
        for (length, &(found, stderr)) in score.saved_by_budget.iter().enumerate() {
            assert!(
                (found - saved(&plan[..length])).abs() < allowed(stderr),
                "{plan:?} in {case:?}"
            );
        }
        let Some(certificate) = certificate else {
            has_failed |= score.saved_at_least > exact + 1e-9;
            return if optimum > 1e-9 { exact / optimum } else { 1.0 };
        };
        has_failed |= certificates.iter().any(|own| own.ratio(&score) * optimum > exact + 1e-9);
        certificate.ratio(&score)
    });
    let rests_on_two_paths = tight.is_some_and(|found| found.two_path == TwoPath::Tighter);
    Verdict { has_failed, ratio_of_default, sealed_plans, optimum, rests_on_two_paths }
}

/// Checks the rate of false statements. The `verdicts` all have one target and model, so that a
/// fault in one kind cannot hide among the others.
fn assert_confidence(kind: u64, verdicts: &[Verdict], least_ratio: f64) {
    let failures = verdicts.iter().filter(|verdict| verdict.has_failed).count();
    assert!(20 * failures <= verdicts.len(), "kind {kind}: {failures} failures");
    // The ratios must also be high, or else a certificate that proves nothing would pass.
    let ratios: f64 = verdicts.iter().map(|verdict| verdict.ratio_of_default).sum();
    assert!(ratios > least_ratio * verdicts.len() as f64, "kind {kind}: {ratios}");
    assert!(verdicts.iter().any(|verdict| verdict.sealed_plans > 0), "kind {kind}");
    // Kind 20 is a disease on a log, which has no certificate.
    assert_eq!(
        verdicts.iter().any(|verdict| verdict.rests_on_two_paths),
        kind != 20,
        "kind {kind}"
    );
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn the_certificate_keeps_its_confidence() {
    for kind in 0..16 {
        let verdict = |round: u64| {
            let number = 16 * round + kind;
            judge(number, &random_case(number), Budget::Picks(1 + (round % 2) as usize))
        };
        assert_confidence(kind, &(0..80).into_par_iter().map(verdict).collect::<Vec<_>>(), 0.5);
    }
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn it_does_so_with_costs_too() {
    // The even-numbered kinds vaccinate, and the odd-numbered kinds cut links.
    for kind in (0..16).step_by(2) {
        let verdict = |round: u64| {
            let (number, budget) = (16 * round + kind, Budget::Spend(2.9));
            let (mut case, rng) = (random_case(number), &mut seed::rng(!number));
            let cost = |_| *[1.0, 1.0, 1.25, 1.75, 2.5].choose(rng).unwrap();
            case.setting.cost = PerNode::Each((0..NODES).map(cost).collect());
            let problem = Problem::new(&case.graph, &case.probabilities, case.setting.clone());
            problem.unwrap().check_budget(budget).ok().map(|()| judge(number, &case, budget))
        };
        assert_confidence(
            kind,
            &(0..60).into_par_iter().filter_map(verdict).collect::<Vec<_>>(),
            0.5,
        );
    }
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn it_does_so_with_a_real_disease_and_vaccine_too() {
    let verdicts = |kind: u64| -> Vec<Verdict> {
        let verdict = |round: u64| {
            let number = 24 * round + kind;
            judge(number, &real_case(number), Budget::Picks(1 + (round % 2) as usize))
        };
        // A delay often leaves nothing to save, and then no share of it can be certified.
        let says_something = |verdict: &Verdict| verdict.has_failed || verdict.optimum > 1e-9;
        (0..40).into_par_iter().map(verdict).filter(says_something).collect()
    };
    // Small savings are hard to certify on few outbreaks.
    (0..20).for_each(|kind| assert_confidence(kind, &verdicts(kind), 0.4));
    let on_logs = Vec::from_iter((20..24).flat_map(verdicts));
    assert_confidence(20, &on_logs, 0.99);
    assert!(on_logs.iter().all(|verdict| verdict.ratio_of_default > 0.9));
}

/// Node 1 is infected at step 1, and has recovered by step 3. With a vaccine it is often infected
/// at step 2 instead, and then meets three more people.
#[test]
fn on_a_log_a_vaccine_can_do_harm_and_the_default_withholds_it() {
    let graph = Graph::from_edges(5, &[(0, 1), (1, 2), (1, 3), (1, 4)], true).unwrap();
    let listed = vec![(0, 1, 1.0), (0, 2, 1.0), (1, 4, 1.0), (2, 4, 1.0), (3, 4, 1.0)];
    let contacts = Arc::new(Contacts::new(&graph, listed).unwrap());
    let (mut setting, mut disease) = (Setting::new(vec![0]), Disease::new(Period::new(2.0, 0.0)));
    disease.contacts = Some(contacts.clone());
    (setting.disease, setting.excluded) = (Some(disease), vec![2, 3, 4]);
    setting.vaccine.efficacy = PerNode::All(0.5);
    let (problem, mut effort) =
        (Problem::new(&graph, contacts.overall(), setting).unwrap(), effort(1, 40_000));
    let score = problem.score(&[Pick::new(Item::Node(1))], &effort).unwrap();
    assert!(score.burden_before == 2.0 && (score.saved + 0.5).abs() < 0.03, "{score:?}");
    assert!((score.risk_after[2] - 0.25).abs() < 0.01 && score.risk_before[2] == 0.0);
    effort.samples = None;
    assert_eq!(problem.solve(1, Method::Best, &effort).unwrap().picks, []);
}

#[test]
fn links_outside_every_group_do_not_seal_a_plan() {
    let [s, a, b, c, d, f] = [0, 1, 2, 3, 4, 5];
    let links = [(s, a), (s, b), (b, a), (s, f), (b, f), (a, c), (a, d)];
    let graph = Graph::from_edges(6, &links, true).unwrap();
    let chance = |(u, v, _)| match (u, v) {
        _ if (u, v) == (s, a) => 0.9,
        _ if u == a => 1.0,
        _ => 0.01,
    };
    let chances = Probabilities::per_arc(&graph, graph.all_arcs().map(chance).collect()).unwrap();
    let mut setting = Setting::new(vec![s]);
    setting.target = Target::LinkGroups(vec![vec![(s, a)], vec![(s, f)]]);
    let (problem, effort) = (Problem::new(&graph, &chances, setting).unwrap(), effort(1, 5000));
    let [poor, both] = [0, 1].map(|extra| {
        let plan = [1, 0].map(|group| Pick::new(Item::Group(group)));
        problem.score(&plan[..1 + extra], &effort).unwrap()
    });
    assert!(!poor.is_sealed && problem.certify(1, &effort).unwrap().ratio(&poor) < 0.01);
    assert!(both.is_sealed);
}
