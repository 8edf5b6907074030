//! Tests the fast kernels against a plain reference, which removes vertices and counts the
//! infections again on the same outbreaks.

use graphgen::{Graph, Probabilities, seed};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::engine::interface::{Engine, Fresh, Wanted};
use crate::engine::outbreaks::pool::Pool;
use crate::engine::outbreaks::stream::Stream;
use crate::problem::plan::Plan;
use crate::sample::outbreak::Outbreak;
use crate::sample::sampler::SkippedNodes;
use crate::score::scorer::{PlanSums, Scorer};
use crate::support::numbers::mean;
use crate::{
    Contacts, Disease, Effort, Layers, Objective, PerNode, Period, Problem, Setting, Target,
    Vaccine,
};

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

/// Random cases from this number on have a leaky or delayed vaccine, and many have an SEIR disease.
pub(crate) const PLAIN_CASES: u64 = 500;

/// Makes a random graph with a random mix of settings. Returns `None` if the settings cannot be
/// combined.
pub(crate) fn random_case(case: u64) -> Option<(Graph, Probabilities, Setting)> {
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
    if case >= PLAIN_CASES {
        if setting.layers.is_none() && setting.gamma.is_one() {
            let disease = setting.disease.insert(Disease::new(Period::new(2.0, 1.0)));
            disease.latent = Period::new(1.0, 1.0);
            if case.is_multiple_of(4) {
                let listed = (0..3 * graph.arc_count()).map(|at| (at / 3, 1 + at as u32 % 3, 0.6));
                disease.contacts = Some(Contacts::new(&graph, listed.collect()).unwrap().into());
                disease.cycle = Some(3);
            }
        }
        if !setting.cuts_links() {
            setting.vaccine = Vaccine {
                efficacy: PerNode::All([1.0, 0.6, 0.9][rng.random_range(0..3)]),
                onward_efficacy: [0.0, 0.7][rng.random_range(0..2)],
                delay: setting.disease.as_ref().map_or(0, |_| rng.random_range(0..3)).into(),
            };
        }
    }
    setting.check(n as usize).is_ok().then_some((graph, probabilities, setting))
}

const SAMPLES: usize = 8;

fn for_each_case(mut check: impl FnMut(u64, &Problem<'_>, Pool<'_>)) {
    let (effort, mut checked) = (Effort::default(), 0);
    for case in 0..2 * PLAIN_CASES {
        let Some((graph, probabilities, setting)) = random_case(case) else { continue };
        let problem = Problem::new(&graph, &probabilities, setting).unwrap();
        let mut pool = Pool::new(&problem, &effort);
        pool.restart(case);
        pool.draw(SAMPLES, usize::MAX);
        check(case, &problem, pool);
        checked += 1;
    }
    assert!(checked > 400);
}

/// Returns the mean burden. The result is exact, because utilities are whole numbers and there are
/// eight samples.
fn mean_burden(problem: &Problem<'_>, pool: &Pool<'_>, plan: &[u32]) -> f64 {
    let sum: u64 = (0..SAMPLES).map(|at| plain_burden(problem, plan, &pool.outbreak(at))).sum();
    sum as f64 * problem.weights.unit / SAMPLES as f64
}

#[test]
fn gains_losses_and_scores_equal_a_recount() {
    for_each_case(|case, problem, mut pool| {
        let (mut rng, mut plan) = (seed::rng(case), Vec::new());
        for round in 0..5 {
            let marginal_values = pool.marginal_values(
                &plan,
                if round == 1 { Wanted::Gains } else { Wanted::GainsAndLosses },
            );
            let (recount, indexed) =
                (|plan: &[u32]| mean_burden(problem, &pool, plan), Plan::new(problem, &plan));
            let burden = recount(&plan);
            assert_eq!(marginal_values.burden, burden, "case {case}");

            let is_open = |&choice: &u32| {
                let option = problem.choices.option_of(choice);
                problem.choices.eligible.contains(option)
                    && indexed.next_dose(problem, option).is_some()
            };
            let open: Vec<u32> = (0..problem.choices.count() as u32).filter(is_open).collect();
            let gain = |&choice: &u32| (choice, burden - recount(&[&plan[..], &[choice]].concat()));
            let expected: Vec<_> = open.iter().map(gain).filter(|&(_, gain)| gain > 0.0).collect();
            let fast: Vec<_> =
                marginal_values.gains.iter().map(|(choice, gain)| (*choice, gain.value)).collect();
            assert_eq!(fast, expected, "case {case}");

            for (position, loss) in marginal_values.losses {
                let rest = [&plan[..position], &plan[position + 1..]].concat();
                assert_eq!(loss.value, recount(&rest) - burden, "case {case}");
            }
            let (mut scorer, mut sums) = (Scorer::default(), PlanSums::new(plan.len()));
            (0..SAMPLES)
                .for_each(|at| _ = scorer.run(problem, &indexed, &pool.outbreak(at), &mut sums));
            for (position, rise) in sums.rises.iter().enumerate() {
                let saving = recount(&plan[..position]) - recount(&plan[..=position]);
                assert_eq!(rise.sum / SAMPLES as f64, saving, "case {case}");
            }
            let half = &plan[..plan.len() / 2];
            for (own, savings) in
                [&plan, half].into_iter().zip(pool.savings(&[&plan, half], 0..SAMPLES))
            {
                assert_eq!(mean(&savings), pool.at_risk() - recount(own), "case {case}");
            }

            if !open.is_empty() {
                plan.push(open[rng.random_range(0..open.len())]);
            }
            if round == 3 && !plan.is_empty() {
                plan.remove(0);
            }
        }
    });
}

#[test]
fn streamed_derivatives_equal_a_recount() {
    for_each_case(|case, problem, pool| {
        if problem.as_divisible().is_none() {
            return;
        }
        let (effort, mut rng) = (Effort::default(), seed::rng(case));
        let options = Vec::from_iter(problem.choices.eligible_options());
        let shares =
            options.iter().map(|&option| (option, rng.random_range(-3.0..1.5f64).min(1.0)));
        let plan = Plan::fractional(problem, &Vec::from_iter(shares.filter(|share| share.1 > 0.0)));
        let stream = Stream::new(problem, &effort, 1.0);
        for index in 0..3 {
            let (outbreak, mut derivatives) =
                (pool.outbreak(index), vec![0.0; problem.choices.count()]);
            let sums =
                stream.derivatives(&plan, &[], case, index..index + 1, |choice, derivative| {
                    derivatives[choice as usize] += derivative
                });
            let in_force =
                (0..).zip(&plan.choices).filter(|&(at, _)| plan.is_in_force(at, outbreak.seed));
            let drawn = Vec::from_iter(in_force.map(|(_, &choice)| choice));
            let burden =
                |plan: &[u32]| plain_burden(problem, plan, &outbreak) as f64 * problem.weights.unit;
            assert_eq!([sums.at_risk, sums.left], [burden(&[]), burden(&drawn)], "case {case}");
            assert_eq!(
                stream.burdens(&[&[], &drawn], case, index..index + 1),
                [[sums.at_risk], [sums.left]]
            );
            for &option in &options {
                let others = Vec::from_iter(drawn.iter().copied().filter(|&other| other != option));
                let expected = burden(&others) - burden(&[&others[..], &[option]].concat());
                assert_eq!(derivatives[option as usize], expected, "case {case}");
            }
        }
    });
}

#[test]
fn stopping_at_sure_picks_keeps_every_mean_derivative() {
    const LAPS: usize = 40;
    const LAP: usize = 50;
    let mut stopped = 0;
    for_each_case(|case, problem, _| {
        let options = Vec::from_iter(problem.choices.eligible_options().step_by(2));
        let sure = Vec::from_iter(options.iter().copied().step_by(2));
        if problem.as_divisible().is_none() || SkippedNodes::of(problem, &sure, 1e3).is_none() {
            return;
        }
        stopped += 1;
        let share = |&option: &u32| (option, if sure.contains(&option) { 1.0 } else { 0.5 });
        let plan = Plan::fractional(problem, &Vec::from_iter(options.iter().map(share)));
        let effort = Effort::default();
        let stream = Stream::new(problem, &effort, 1e3);
        // For each choice, and last for the saving, this holds the sum of each lap's difference and
        // the sum of its square.
        let mut sums = vec![[0.0; 2]; problem.choices.count() + 1];
        for lap in (0..LAPS).map(|lap| lap * LAP..(lap + 1) * LAP) {
            let mut gaps = vec![0.0; sums.len()];
            for (sure, sign) in [(&sure[..], 1.0), (&[], -1.0)] {
                let visit =
                    |choice: u32, derivative: f64| gaps[choice as usize] += sign * derivative;
                let own = stream.derivatives(&plan, sure, case, lap.clone(), visit);
                gaps[sums.len() - 1] += sign * (own.at_risk - own.left) / own.count;
            }
            sums.iter_mut()
                .zip(gaps)
                .for_each(|(sums, gap)| *sums = [sums[0] + gap, sums[1] + gap * gap]);
        }
        for [sum, squares] in sums {
            assert!(sum.abs() <= 4.5 * f64::sqrt(squares) + 1e-9, "case {case}: {sum} {squares}");
        }
    });
    assert!(stopped > 20, "{stopped}");
}

#[test]
fn taking_picks_back_equals_a_recount() {
    for_each_case(|case, problem, pool| {
        let (mut rng, choices) = (seed::rng(case), &problem.choices);
        // The large cases have more picks than fit one word.
        let share = rng.random_range(0.1..0.7);
        let mut plan: Vec<u32> =
            choices.eligible_options().filter(|_| rng.random_bool(share)).collect();
        plan.shuffle(&mut rng);
        plan.extend_from_within(..usize::from(problem.model.protection.repeats) * plan.len() / 2);
        plan.iter_mut().for_each(|option| {
            *option = *option * choices.steps + rng.random_range(0..choices.steps)
        });

        let mut residual = pool.residual(&plan, 0..SAMPLES, usize::MAX);
        let total = |plan: &[u32]| SAMPLES as f64 * mean_burden(problem, &pool, plan);
        while let Some(last) = plan.len().checked_sub(1) {
            let (burden, indexed) = (total(&plan), Plan::new(problem, &plan));
            let losses = residual.fork().losses(&Vec::from_iter(0..=last as u32));
            for at in (last % 3..=last).step_by(3).filter(|&at| indexed.is_last_dose(problem, at)) {
                assert_eq!(
                    losses[at],
                    total(&[&plan[..at], &plan[at + 1..]].concat()) - burden,
                    "case {case}"
                );
            }
            plan.pop();
            assert_eq!(residual.take_back(&[last as u32]), [total(&plan) - burden], "case {case}");
        }
    });
}
