//! Tests problems on which a simple search, or a simple certificate, goes wrong.

use graphgen::{Graph, Probabilities, barabasi_albert, erdos_renyi, seed};
use immunize::{Effort, Item, Layers, Method, PerNode, Problem, Setting, Target};

/// Returns a 20 by 50 grid, with a wall across it that has four doors. Twelve cases lie before the
/// wall.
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
fn a_separator_far_from_the_cases_is_found() {
    for directed in [false, true] {
        let ((graph, cases), p) = (walled_grid(directed), Probabilities::uniform(0.97).unwrap());
        let mut setting = Setting::new(cases);
        // Minimum cuts do not apply to groups, so this case tests the other heuristics.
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
#[ignore = "a long statistical test, which .ci/run runs"]
fn the_same_separator_is_found_in_every_model() {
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

/// Returns a square lattice with sides of `side` nodes.
fn lattice(side: u32) -> Graph {
    let steps = (0..side * side).flat_map(|node| [(node, node + 1), (node, node + side)]);
    let edges =
        Vec::from_iter(steps.filter(|&(u, v)| v < side * side && (v - u == side || v % side != 0)));
    Graph::from_edges((side * side) as usize, &edges, false).unwrap()
}

#[test]
fn a_plain_lattice_is_cut_across_whatever_the_seed() {
    // The cases lie in the first 10 rows, and are too many to ring. Closing row 10 saves 20 of the
    // 30 rows.
    let (graph, p) = (lattice(30), Probabilities::uniform(1.0).unwrap());
    for (seed, target) in [(1, Target::Nodes), (2, Target::Nodes), (3, Target::Links)] {
        let mut setting = Setting::new((0..24).map(|case| 11 + 12 * case + case % 5).collect());
        let mut effort = Effort::default();
        (setting.target, effort.seed, effort.runs) = (target, seed, Some(2));
        let problem = Problem::new(&graph, &p, setting).unwrap();
        let plan = problem.solve(30, Method::Best, &effort).unwrap().picks;
        let saved = problem.score(&plan, &effort).unwrap().saved;
        assert!(saved >= 600.0, "seed {seed}: {saved}");
    }
}

#[test]
fn a_lattice_is_divided_against_an_unknown_source() {
    // A diagonal halves the lattice, which leaves (276² + 276²) / 576 = 264.5 infected.
    let (graph, p) = (lattice(24), Probabilities::uniform(1.0).unwrap());
    let (mut setting, mut effort) = (Setting::new(Vec::new()), Effort::default());
    (setting.introductions, effort.runs) = (1, Some(20_000));
    let problem = Problem::new(&graph, &p, setting).unwrap();
    let plan = problem.solve(24, Method::Best, &effort).unwrap().picks;
    let left = problem.score(&plan, &effort).unwrap().burden_after;
    assert!(left < 270.0, "{left}");
}

#[test]
fn a_community_is_walled_off_although_the_network_is_not_narrow() {
    // Twelve ties join 150 people to a far larger random network, which holds all the cases.
    let [town, village] = [(1500, 0.008), (150, 0.08)].map(|(n, p)| erdos_renyi(n, p, 1).unwrap());
    let ties =
        (0..12).map(|tie| (100 + (1400.0 * seed::uniform(1, tie)) as u32, 1500 + 12 * tie as u32));
    let within = village.edges().map(|(u, v, _)| (1500 + u, 1500 + v));
    let edges = Vec::from_iter(town.edges().map(|(u, v, _)| (u, v)).chain(within).chain(ties));
    let (graph, p) =
        (Graph::from_edges(1650, &edges, false).unwrap(), Probabilities::uniform(0.8).unwrap());
    for target in [Target::Nodes, Target::Links] {
        let (mut setting, mut effort) = (Setting::new((0..5).collect()), Effort::default());
        (setting.target, effort.samples, effort.runs) = (target, Some(128), Some(64));
        let problem = Problem::new(&graph, &p, setting).unwrap();
        let plan = problem.solve(13, Method::Best, &effort).unwrap().picks;
        let saved = problem.score(&plan, &effort).unwrap().saved;
        assert!(saved > 145.0, "{saved}");
    }
}

#[test]
fn messages_settle_a_huge_outbreak_unless_contacts_cluster() {
    let tree_like = barabasi_albert(30_000, 4, 1).unwrap();
    let cliques = (0..30_000).flat_map(|u| (u / 5 * 5..u).map(move |v| (u, v)));
    let between = erdos_renyi(30_000, 0.3 / 30_000.0, 1).unwrap();
    let edges = Vec::from_iter(between.edges().map(|(u, v, _)| (u, v)).chain(cliques));
    let clustered = Graph::from_edges(30_000, &edges, false).unwrap();
    for (graph, p, is_settled) in [(tree_like, 0.3, true), (clustered, 0.9, false)] {
        let (p, mut effort) = (Probabilities::uniform(p).unwrap(), Effort::default());
        (effort.samples, effort.runs) = (Some(64), Some(256));
        let problem = Problem::new(&graph, &p, Setting::new((500..600).collect())).unwrap();
        let [best, hubs] = [Method::Best, Method::AdaptiveDegree]
            .map(|method| problem.solve(50, method, &effort).unwrap());
        assert_eq!([best.samples == 0, hubs.samples == 0], [is_settled, true]);
        let [best, hubs] = [best, hubs].map(|solution| {
            let saved = problem.score(&solution.picks, &effort).unwrap().saved;
            assert!((solution.gains.iter().sum::<f64>() / saved - 1.0).abs() < 0.15, "{saved}");
            saved
        });
        assert!(best > 0.99 * hubs, "{best} {hubs}");
    }
}

#[test]
fn a_cut_beats_messages_that_cannot_see_it() {
    // The cases are in a clique of 60, which ten ties join to a huge random network.
    let beyond = erdos_renyi(20_000, 0.0005, 1).unwrap();
    let clique = (0..60).flat_map(|u| (0..u).map(move |v| (u, v)));
    let ties = (0..10).map(|tie| (50 + tie, 1000 + tie));
    let edges =
        Vec::from_iter(beyond.edges().map(|(u, v, _)| (60 + u, 60 + v)).chain(clique).chain(ties));
    let (graph, p) =
        (Graph::from_edges(20_060, &edges, false).unwrap(), Probabilities::uniform(0.9).unwrap());
    let (problem, mut effort) =
        (Problem::new(&graph, &p, Setting::new(vec![0, 1])).unwrap(), Effort::default());
    (effort.samples, effort.runs) = (Some(8), Some(8));
    let plan = problem.solve(10, Method::Best, &effort).unwrap().picks;
    assert!(problem.score(&plan, &effort).unwrap().burden_after <= 60.0);
}

#[test]
fn a_surrogate_model_that_misleads_loses_the_race() {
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
