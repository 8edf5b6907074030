//! Tests against answers that are known in closed form.

use graphgen::{Graph, Probabilities, watts_strogatz};
use immunize::{Effort, Item, Method, PerNode, Pick, Problem, Setting, Target};

fn nodes(list: &[u32]) -> Vec<Pick> {
    list.iter().map(|&node| Pick::new(Item::Node(node))).collect()
}

fn effort(samples: usize, runs: usize) -> Effort {
    let mut effort = Effort::default();
    (effort.samples, effort.runs, effort.bound_runs) = (Some(samples), Some(runs), Some(runs));
    effort
}

/// Returns what `plan` saves if node 0 is infected and every edge transmits.
fn saved(n: usize, edges: &[(u32, u32)], plan: &[u32]) -> f64 {
    let (graph, certain) =
        (Graph::from_edges(n, edges, true).unwrap(), Probabilities::uniform(1.0).unwrap());
    Problem::new(&graph, &certain, Setting::new(vec![0]))
        .unwrap()
        .score(&nodes(plan), &effort(1, 2))
        .unwrap()
        .saved
}

/// The paper's text has no picture, so these are the smallest graphs that fit §2.2's words.
#[test]
fn figure_1_is_neither_submodular_nor_supermodular() {
    let two_routes = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)];
    assert_eq!(
        [&[][..], &[1], &[2], &[1, 2]].map(|plan| saved(5, &two_routes, plan)),
        [0.0, 1.0, 1.0, 4.0]
    );
    let a = 7;
    let chain: Vec<_> =
        [(0, 1), (1, 2)].into_iter().chain((3..3 + a).map(|leaf| (2, leaf))).collect();
    assert_eq!(
        [&[1][..], &[2], &[1, 2]].map(|plan| saved(10, &chain, plan)),
        [2 + a, 1 + a, 2 + a].map(f64::from)
    );
}

/// Checks each sampler on a star, whose leaves have a known risk.
#[test]
fn every_sampler_has_the_right_marginals() {
    let edges: Vec<_> = (1..=40).map(|leaf| (0, leaf)).collect();
    let graph = Graph::from_edges(41, &edges, true).unwrap();
    let mixed = |top: f64| {
        Probabilities::per_arc(
            &graph,
            (0..40).map(|arc| top * f64::from(arc % 5).powi(3) / 64.0).collect(),
        )
        .unwrap()
    };
    let uniform = [0.0, 1e-17, 0.0004, 0.03, 0.6, 1.0].map(|p| Probabilities::uniform(p).unwrap());
    for probabilities in uniform.into_iter().chain([0.0, 0.1, 0.9, 1.0].map(mixed)) {
        for gamma in [1.0, 0.3] {
            let mut setting = Setting::new(vec![0]);
            setting.gamma = PerNode::All(gamma);
            let score = Problem::new(&graph, &probabilities, setting)
                .unwrap()
                .score(&[], &effort(1, 50_000))
                .unwrap();
            for (arc, risk) in score.risk_before[1..].iter().enumerate() {
                let p = probabilities.get(arc);
                let exact = p / (p + gamma * (1.0 - p));
                assert!(
                    (risk - exact).abs() <= 4.5 * (exact * (1.0 - exact) / 50_000.0).sqrt(),
                    "p {p}, γ {gamma}: {risk}"
                );
            }
        }
    }
}

/// Up to 24 introductions are drawn singly, and more are drawn as a count for each node.
#[test]
fn introductions_land_by_exposure() {
    let (graph, none) =
        (Graph::from_edges(4, &[], true).unwrap(), Probabilities::uniform(0.0).unwrap());
    for (introductions, rare) in [(20, 0.02), (30, 0.02), (1_000_000, 1e-6)] {
        let (mut setting, shares) =
            (Setting::new(Vec::new()), [rare, 0.0, 1.0 - 3.0 * rare, 2.0 * rare]);
        (setting.introductions, setting.exposure) = (introductions, PerNode::Each(shares.into()));
        let score = Problem::new(&graph, &none, setting).unwrap().score(&[], &effort(1, 20_000));
        for (risk, share) in score.unwrap().risk_before.iter().zip(shares) {
            let exact = 1.0 - (1.0 - share).powi(introductions as i32);
            let error = (exact * (1.0 - exact) / 20_000.0).sqrt();
            assert!((risk - exact).abs() <= 4.0 * error + 1e-9, "{introductions}: {risk} {exact}");
        }
    }
}

#[test]
fn a_path_of_a_million_nodes_does_not_overflow_the_stack() {
    let edges: Vec<_> = (1..1_000_000).map(|node| (node - 1, node)).collect();
    let (graph, certain) = (
        Graph::from_edges(1_000_000, &edges, false).unwrap(),
        Probabilities::uniform(1.0).unwrap(),
    );
    let (problem, effort) =
        (Problem::new(&graph, &certain, Setting::new(vec![0])).unwrap(), effort(2, 2));
    for method in [Method::Greedy, Method::Best] {
        let solution = problem.solve(3, method, &effort).unwrap();
        assert_eq!((solution.picks, solution.gains), (nodes(&[1]), vec![999_999.0]));
    }
}

/// Twelve neighbours lead through three gates to a large mesh. No single pick closes it.
#[test]
fn the_default_solver_finds_a_cut_that_greedy_cannot_see() {
    let mesh = watts_strogatz(300, 6, 0.2, 1).unwrap();
    let mut edges: Vec<_> = mesh.edges().map(|(u, v, _)| (u + 100, v + 100)).collect();
    for (near, gate) in (1..=12).flat_map(|near| (20..23).map(move |gate| (near, gate))) {
        edges.extend([(0, near), (near, gate), (near, 30 + near), (gate, 100 + 20 * near + gate)]);
    }
    let (graph, certain) =
        (Graph::from_edges(400, &edges, false).unwrap(), Probabilities::uniform(1.0).unwrap());
    let problem = Problem::new(&graph, &certain, Setting::new(vec![0])).unwrap();
    let total = |method| problem.solve(3, method, &effort(8, 2)).unwrap().gains.iter().sum::<f64>();
    assert_eq!((total(Method::Greedy), total(Method::Best)), (6.0, 303.0));
}

#[test]
fn baselines_pick_what_their_names_say() {
    // Node 0 is infected; 1 and 2 are its neighbours; 3 is a hub behind 2.
    let edges = [(0, 1), (0, 2), (2, 3), (3, 4), (3, 5), (3, 6), (4, 5)];
    let (graph, half) =
        (Graph::from_edges(7, &edges, false).unwrap(), Probabilities::uniform(0.5).unwrap());
    let mut setting = Setting::new(vec![0]);
    let first = |setting: &Setting, method| {
        Problem::new(&graph, &half, setting.clone())
            .unwrap()
            .solve(1, method, &Effort::default())
            .unwrap()
            .picks
    };
    for (method, node) in [
        (Method::Degree, 3),
        (Method::PageRank, 3),
        (Method::NetShield, 3),
        (Method::Ring, 2),
        (Method::Best, 2),
    ] {
        assert_eq!(first(&setting, method), nodes(&[node]), "{method:?}");
    }
    setting.excluded = vec![1, 2, 4, 5, 6];
    for &(_, method) in Method::NAMED.iter().filter(|named| named.1 != Method::Ring) {
        assert_eq!(first(&setting, method), nodes(&[3]), "{method:?}");
    }
}

#[test]
fn followers_share_their_leaders_choice() {
    // Node 3 is spared only if both 1 and 2 accept.
    let graph = Graph::from_edges(4, &[(0, 1), (0, 2), (1, 3), (2, 3)], true).unwrap();
    let (certain, mut setting) = (Probabilities::uniform(1.0).unwrap(), Setting::new(vec![0]));
    (setting.target, setting.acceptance) = (Target::Groups(vec![vec![1, 2]]), PerNode::All(0.5));
    for (policy, exact) in
        [(None, 1.25), (Some(std::sync::Arc::new(immunize::FollowLeader) as _), 1.5)]
    {
        setting.policy = policy;
        let problem = Problem::new(&graph, &certain, setting.clone()).unwrap();
        let score = problem.score(&[Pick::new(Item::Group(0))], &effort(1, 40_000)).unwrap();
        assert!((score.saved - exact).abs() < 4.0 * score.saved_stderr, "{}", score.saved);
    }
}

#[test]
fn a_certain_outcome_has_no_standard_error() {
    let (graph, certain) =
        (Graph::from_edges(2, &[(0, 1)], false).unwrap(), Probabilities::uniform(1.0).unwrap());
    for utility in [0.1, 0.7, 999_999.0] {
        let mut setting = Setting::new(vec![0]);
        setting.utility = PerNode::All(utility);
        let score = Problem::new(&graph, &certain, setting)
            .unwrap()
            .score(&nodes(&[1]), &effort(1, 10_000))
            .unwrap();
        assert_eq!((score.before_stderr, score.saved_stderr), (0.0, 0.0));
    }
}
