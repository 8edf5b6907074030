//! Tests long spells against the same contacts listed step by step, and against following every
//! attempt.

use std::ops::RangeInclusive;
use std::sync::Arc;

use graphgen::{Graph, erdos_renyi, seed};
use immunize::{
    Contacts, Effort, Error, Item, Layers, Method, Objective, Pick, Problem, Score, Setting, Target,
};
use rand::RngExt;
use rand::seq::SliceRandom;

const STEPS: u32 = 200;

struct Log {
    graph: Graph,
    single: Vec<(usize, u32, f64)>,
    spells: Vec<(usize, RangeInclusive<u32>, f64)>,
}

impl Log {
    fn random(case: u64, largest_chance: f64) -> Self {
        let (graph, mut rng) = (erdos_renyi(10, 0.35, case).unwrap(), seed::rng(case));
        let (mut single, mut spells) = (Vec::new(), Vec::new());
        for arc in (0..2 * graph.arc_count()).map(|at| at / 2) {
            let first = rng.random_range(1..=STEPS);
            let chance = largest_chance * rng.random::<f64>().powi(2);
            spells.push((arc, first..=rng.random_range(first..=STEPS), chance));
            single.extend(rng.random_bool(0.3).then(|| (arc, rng.random_range(1..=STEPS), 0.5)));
        }
        Self { graph, single, spells }
    }

    fn step_by_step(&self) -> Self {
        let each = self.spells.iter().cloned();
        let each = each.flat_map(|(arc, steps, p)| steps.map(move |step| (arc, step, p)));
        let single = self.single.iter().copied().chain(each).collect();
        Self { graph: self.graph.clone(), single, spells: Vec::new() }
    }

    fn with<T>(&self, mut setting: Setting, ask: impl Fn(&Problem<'_>) -> T) -> T {
        let contacts = Contacts::with_spells(&self.graph, self.single.clone(), self.spells.clone());
        let contacts = Arc::new(contacts.unwrap());
        setting.layers.as_mut().unwrap().contacts = Some(contacts.clone());
        ask(&Problem::new(&self.graph, contacts.overall(), setting).unwrap())
    }

    /// Scores the first `picks` of a random order, all given at step 0.
    fn score(&self, setting: Setting, picks: usize, runs: usize) -> Score {
        self.with(setting, |problem| {
            let mut plan: Vec<_> =
                problem.every_pick().iter().map(|it| Pick::new(it.item)).collect();
            plan.shuffle(&mut seed::rng(self.graph.arc_count() as u64));
            plan.truncate(picks);
            let mut effort = Effort::default();
            effort.runs = Some(runs);
            problem.score(&plan, &effort).unwrap()
        })
    }
}

fn setting(horizon: u32, change: impl Fn(&mut Layers)) -> Setting {
    let mut setting = Setting::new(vec![0]);
    let layers = setting.layers.insert(Layers::new(horizon));
    layers.infectious_steps = Layers::ALL_STEPS;
    change(layers);
    setting
}

#[test]
fn a_spell_is_a_contact_in_each_of_its_steps() {
    for case in 0..48 {
        let mut setting = setting(if case % 5 == 0 { STEPS / 2 } else { STEPS }, |layers| {
            layers.infectious_steps = [Layers::ALL_STEPS, 15, 60][case as usize % 3];
            layers.objective = if case % 2 == 0 { Objective::Ever } else { Objective::Final };
            layers.leak = if case % 4 == 1 { 0.01 } else { 0.0 };
        });
        setting.introductions = 2;
        setting.target = if case % 4 == 2 { Target::Links } else { Target::Nodes };
        let log = Log::random(case, 0.08);
        let [fast, plain] =
            [&log, &log.step_by_step()].map(|log| log.score(setting.clone(), 3, 3000));
        let agree = |of: fn(&Score) -> (f64, f64)| {
            let ((fast, error), (plain, other)) = (of(&fast), of(&plain));
            assert!(
                (fast - plain).abs() <= 4.5 * error.hypot(other),
                "case {case}: {fast} {plain}"
            );
        };
        agree(|score| (score.burden_before, score.before_stderr));
        agree(|score| (score.saved, score.saved_stderr));
    }
}

/// Timed picks make the simulator follow every attempt, on the same random numbers.
#[test]
fn the_tries_that_are_passed_over_change_nothing() {
    for case in 0..40 {
        let log = Log::random(case, if case % 2 == 0 { 0.1 } else { 1.0 });
        let every_try = log.score(setting(STEPS, |layers| layers.timed = true), 9, 40);
        for picks in [0, 2, 9] {
            let fast = log.score(setting(STEPS, |_| {}), picks, 40);
            assert_eq!(fast.risk_before, every_try.risk_before, "case {case}");
            assert_eq!(fast.saved_by_budget, every_try.saved_by_budget[..=picks], "case {case}");
        }
    }
}

/// With p = 1 the outbreak is deterministic. A vaccine that is given late prevents only its node's
/// later infections.
#[test]
fn long_illnesses_match_a_step_by_step_simulation() {
    for case in 0..150 {
        let (mut log, mut rng) = (Log::random(case, 1.0), seed::rng(!case));
        log.spells.iter_mut().for_each(|spell| spell.2 = 1.0);
        log.single.iter_mut().for_each(|contact| contact.2 = 1.0);
        let lasts = rng.random_range(17..70);
        let given: Vec<u32> = (0..10).map(|_| rng.random_range(STEPS / 2..=STEPS)).collect();
        let mut by_step = log.step_by_step().single;
        by_step.sort_by_key(|contact| contact.1);

        let mut caught = [None; 10];
        caught[0] = Some(0);
        for contacts in by_step.chunk_by(|a, b| a.1 == b.1) {
            let (step, before) = (contacts[0].1, caught);
            for (tail, head, arc) in log.graph.all_arcs() {
                let is_infectious = before[tail as usize].is_some_and(|at| step - at <= lasts);
                let is_open = head == 0 || step < given[head as usize];
                if is_infectious && is_open && contacts.iter().any(|contact| contact.0 == arc) {
                    caught[head as usize] = Some(step);
                }
            }
        }
        let setting = setting(STEPS, |layers| {
            (layers.infectious_steps, layers.objective, layers.timed) =
                (lasts, Objective::Final, true);
        });
        let plan: Vec<_> =
            (1..10).map(|node| Pick::at(Item::Node(node), given[node as usize])).collect();
        let mut effort = Effort::default();
        effort.runs = Some(2);
        let score = log.with(setting, |problem| problem.score(&plan, &effort).unwrap());
        let is_ill = |at: Option<u32>| f64::from(at.is_some_and(|at| STEPS - at < lasts));
        assert_eq!(score.risk_after, caught.map(is_ill), "case {case}");
    }
}

#[test]
fn a_billion_steps_are_followed_unless_each_one_counts() {
    const LAST: u32 = 1_000_000_000;
    let graph = Graph::from_edges(4, &[(0, 1), (1, 2), (2, 3), (3, 1)], false).unwrap();
    let spells = (0..graph.arc_count()).map(|arc| (arc, 1..=LAST, 0.5)).collect();
    let (log, mut effort) = (Log { graph, single: Vec::new(), spells }, Effort::default());
    (effort.samples, effort.runs, effort.bound_runs) = (Some(50), Some(50), Some(50));
    let solve = |problem: &Problem<'_>| problem.solve(1, Method::Best, &effort);
    assert_eq!(log.with(setting(LAST, |_| {}), solve).unwrap().gains, [3.0]);

    let recovering = || setting(LAST, |layers| layers.infectious_steps = 40);
    let errors = [
        log.with(recovering(), solve).err(),
        log.with(recovering(), |problem| problem.score(&[], &effort).err()),
        log.with(recovering(), |problem| problem.certify(1, &effort).err()),
    ];
    assert!(errors.iter().all(|error| matches!(error, Some(Error::TooManyTries))));
}
