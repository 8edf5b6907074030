//! Cases on which a plain search, or a plain certificate, goes wrong.

use graphgen::{Graph, Probabilities, erdos_renyi};
use immunize::{Effort, Item, Layers, Method, PerNode, Problem, Setting, Target};

/// A 20 by 50 grid, with a wall across it that has four doors. Twelve cases lie before the wall.
fn walled_grid(directed: bool) -> (Graph, Vec<u32>) {
    let is_open = |node: u32| node / 20 != 12 || node % 5 == 2;
    let steps = (0..1000).flat_map(|node| [(node, node + 1), (node, node + 20)]);
    let steps = steps
        .filter(|&(u, v)| v < 1000 && (v - u == 20 || v % 20 != 0) && is_open(u) && is_open(v));
    let edges: Vec<_> = steps.flat_map(|(u, v)| [(u, v), (v, u)]).collect();
    (
        Graph::from_edges(1000, &edges, directed).unwrap(),
        (0..12).map(|case| 23 + 13 * case).collect(),
    )
}

#[test]
fn a_fence_far_from_the_cases_is_found() {
    for directed in [false, true] {
        let ((graph, cases), p) = (walled_grid(directed), Probabilities::uniform(0.97).unwrap());
        let mut setting = Setting::new(cases);
        // With groups there is no minimum cut to help.
        setting.target = if directed {
            Target::Groups(graph.nodes().map(|node| vec![node]).collect())
        } else {
            Target::Nodes
        };
        let (problem, effort) = (Problem::new(&graph, &p, setting).unwrap(), Effort::default());
        let score = problem
            .score(&problem.solve(4, Method::Best, &effort).unwrap().picks, &effort)
            .unwrap();
        assert!(score.saved > 735.0, "{directed}: {}", score.saved);
    }
}

#[test]
fn the_same_fence_is_found_in_every_model() {
    type Change = fn(&mut Setting);
    let changes: [(f64, Change); 4] = [
        (0.97, |setting| setting.gamma = PerNode::All(0.999_999_9)),
        (0.8, |setting| setting.gamma = PerNode::All(0.3)),
        (0.8, |setting| (setting.gamma, setting.target) = (PerNode::All(0.3), Target::Links)),
        (0.9, |setting| {
            setting.layers.insert(Layers::new(70)).infectious_steps = Layers::ALL_STEPS
        }),
    ];
    for (number, (p, change)) in changes.into_iter().enumerate() {
        let ((graph, cases), p) = (walled_grid(false), Probabilities::uniform(p).unwrap());
        let (mut setting, mut effort) = (Setting::new(cases), Effort::default());
        change(&mut setting);
        (effort.samples, effort.runs) = (Some(128), Some(50));
        let problem = Problem::new(&graph, &p, setting).unwrap();
        let plan = problem.solve(4, Method::Best, &effort).unwrap().picks;
        let saved = problem.score(&plan, &effort).unwrap().saved;
        assert!(saved > 735.0, "{number}: {saved}");
    }
}

#[test]
fn a_stand_in_that_misleads_loses_the_race() {
    // The hub 0 only receives, so it looks central without direction. Node 1 only sends.
    let inward = (2..200).map(|node| (node, 0));
    let edges: Vec<_> = inward.chain((2..120).map(|node| (1, node))).collect();
    let graph = Graph::from_edges(200, &edges, true).unwrap();
    let (p, mut setting) = (Probabilities::uniform(0.9).unwrap(), Setting::new(Vec::new()));
    setting.introductions = 1;
    setting.exposure =
        PerNode::Each(graph.nodes().map(|v| if v == 1 { 9.0 } else { 1.0 }).collect());
    let problem = Problem::new(&graph, &p, setting).unwrap();
    let plan = problem.solve(1, Method::Best, &Effort::default()).unwrap().picks;
    assert_eq!(plan[0].item, Item::Node(1));
}

#[test]
fn a_plan_uses_its_budget_unless_nothing_more_can_be_saved() {
    // Few samples of so weak a spread show a gain for only the first few picks.
    let (graph, p) = (erdos_renyi(300, 0.05, 1).unwrap(), Probabilities::uniform(0.002).unwrap());
    let mut effort = Effort::default();
    effort.samples = Some(100);
    for target in [Target::Nodes, Target::Links] {
        let mut setting = Setting::new(vec![7, 8]);
        setting.target = target;
        let problem = Problem::new(&graph, &p, setting).unwrap();
        for method in [Method::Best, Method::Greedy] {
            let [few, many] = [20, 200].map(|k| problem.solve(k, method, &effort).unwrap());
            assert!(few.picks.len() == 20 && !few.is_sealed, "{few:?}");
            assert!(many.picks.len() < 50 && many.is_sealed, "{many:?}");
        }
    }
}

#[test]
fn a_sealed_plan_is_certified_in_full() {
    let (graph, p) = (erdos_renyi(300, 0.02, 1).unwrap(), Probabilities::uniform(0.25).unwrap());
    let (problem, effort) =
        (Problem::new(&graph, &p, Setting::new(vec![7, 8])).unwrap(), Effort::default());
    let (plan, certificate) = (
        problem.solve(80, Method::Best, &effort).unwrap().picks,
        problem.certify(80, &effort).unwrap(),
    );
    let ratio = |plan| certificate.ratio(&problem.score(plan, &effort).unwrap());
    assert!(ratio(&plan) == 1.0 && ratio(&plan[1..]) < 1.0);
}

#[test]
fn a_very_long_illness_with_a_tiny_chance_is_an_ordinary_one() {
    let graph = Graph::from_edges(2, &[(0, 1)], false).unwrap();
    for gamma in [1e-9, 1e-19, 1e-200] {
        let (p, mut setting) = (Probabilities::uniform(gamma).unwrap(), Setting::new(vec![0]));
        setting.gamma = PerNode::All(gamma);
        let score =
            Problem::new(&graph, &p, setting).unwrap().score(&[], &Effort::default()).unwrap();
        assert!((score.burden_before - 1.5).abs() < 4.0 * score.before_stderr, "{gamma}");
    }
}

#[test]
fn repeated_doses_come_in_the_order_of_their_worth() {
    // The case has two neighbours: 1, with 20 more behind it, and 2, alone.
    let edges: Vec<_> = [(0, 1), (0, 2)].into_iter().chain((3..23).map(|leaf| (1, leaf))).collect();
    let (graph, p) =
        (Graph::from_edges(23, &edges, false).unwrap(), Probabilities::uniform(1.0).unwrap());
    let mut setting = Setting::new(vec![0]);
    (setting.acceptance, setting.repeat) = (PerNode::All(0.5), true);
    let plan = Problem::new(&graph, &p, setting)
        .unwrap()
        .solve(9, Method::Best, &Effort::default())
        .unwrap();
    assert!(plan.picks[..4].iter().all(|pick| pick.item == Item::Node(1)), "{plan:?}");
}

#[test]
fn with_everyone_infected_there_is_nothing_to_sample() {
    let (graph, p) = (erdos_renyi(300, 0.02, 1).unwrap(), Probabilities::uniform(0.25).unwrap());
    let problem = Problem::new(&graph, &p, Setting::new(graph.nodes().collect())).unwrap();
    let solution = problem.solve(5, Method::Best, &Effort::default()).unwrap();
    assert!(solution.picks.is_empty() && solution.samples <= 512, "{solution:?}");
}
