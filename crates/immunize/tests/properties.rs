//! Seeded property tests on random graphs: the paper's reductions, and independence from the thread
//! count.

use graphgen::{Graph, Probabilities, erdos_renyi, seed};
use immunize::{
    Budget, Effort, Error, Item, Layers, Method, PerNode, Pick, Problem, Rival, Score, Setting,
    Target,
};
use rand::RngExt;

fn effort(seed: u64) -> Effort {
    let mut effort = Effort::default();
    (effort.seed, effort.samples, effort.runs, effort.bound_runs) =
        (seed, Some(300), Some(4_000), Some(4_000));
    effort
}

fn solve_and_score(
    graph: &Graph,
    p: &Probabilities,
    setting: Setting,
    seed: u64,
) -> (Vec<Pick>, Score) {
    let problem = Problem::new(graph, p, setting).unwrap();
    let plan = problem.solve(3, Method::Greedy, &effort(seed)).unwrap().picks;
    let score = problem.score(&plan, &effort(seed)).unwrap();
    (plan, score)
}

#[test]
fn recovering_at_once_is_the_independent_cascade() {
    for case in 0..10 {
        let (graph, p) =
            (erdos_renyi(30, 0.15, case).unwrap(), Probabilities::uniform(0.3).unwrap());
        let with = |gamma| {
            let mut setting = Setting::new(vec![0, 1]);
            setting.gamma = gamma;
            solve_and_score(&graph, &p, setting, case)
        };
        let cascade = solve_and_score(&graph, &p, Setting::new(vec![0, 1]), case);
        assert_eq!(with(PerNode::Each(vec![1.0; 30])), cascade);
        // A recovery probability just below 1 uses the SIR sampler, which must agree with the
        // cascade in distribution.
        let (sir, cascade) = (with(PerNode::All(1.0 - 1e-12)).1, cascade.1);
        assert!(
            (sir.burden_before - cascade.burden_before).abs()
                <= 4.0 * sir.before_stderr.hypot(cascade.before_stderr)
        );
    }
}

#[test]
fn groups_of_one_are_nodes() {
    for case in 0..20 {
        let (graph, p) =
            (erdos_renyi(80, 0.06, case).unwrap(), Probabilities::uniform(0.35).unwrap());
        let mut setting = Setting::new(vec![0, 1]);
        setting.acceptance = PerNode::All(if case % 2 == 0 { 1.0 } else { 0.7 });
        let (nodes, by_nodes) = solve_and_score(&graph, &p, setting.clone(), case);
        setting.target = Target::Groups(graph.nodes().map(|node| vec![node]).collect());
        let (groups, by_groups) = solve_and_score(&graph, &p, setting, case);
        let as_node = |pick: &Pick| {
            if let Item::Group(group) = pick.item { Item::Node(group as u32) } else { pick.item }
        };
        assert!(groups.iter().map(as_node).eq(nodes.iter().map(|pick| pick.item)), "case {case}");
        assert_eq!(by_groups, by_nodes);
    }
}

#[test]
fn links_are_nodes_of_the_subdivided_graph() {
    for case in 0..12 {
        let mut rng = seed::rng(case);
        let pairs: Vec<_> =
            (0..45).map(|_| (rng.random_range(0..15), rng.random_range(0..15))).collect();
        let graph = Graph::from_edges(15, &pairs, case % 2 == 0).unwrap();
        let mut setting = Setting::new(vec![0]);
        setting.target = Target::Links;
        let (links, by_links) =
            solve_and_score(&graph, &Probabilities::uniform(0.4).unwrap(), setting, case);

        let middle = |arc: usize| 15 + arc as u32;
        let halves: Vec<_> =
            graph.all_arcs().flat_map(|(u, v, arc)| [(u, middle(arc)), (middle(arc), v)]).collect();
        let divided = Graph::from_edges(15 + graph.arc_count(), &halves, true).unwrap();
        let p = divided.all_arcs().map(|(tail, _, _)| if tail < 15 { 0.4 } else { 1.0 }).collect();
        let (p, mut setting) =
            (Probabilities::per_arc(&divided, p).unwrap(), Setting::new(vec![0]));
        setting.utility = PerNode::Each(divided.nodes().map(|node| f64::from(node < 15)).collect());
        let arcs = links.iter().flat_map(|pick| match pick.item {
            Item::Link(u, v) => {
                [graph.find_arc(u, v), graph.find_arc(v, u).filter(|_| !graph.is_directed())]
            }
            _ => panic!("a link was expected"),
        });
        let plan: Vec<_> = arcs.flatten().map(|arc| Pick::new(Item::Node(middle(arc)))).collect();
        let by_nodes =
            Problem::new(&divided, &p, setting).unwrap().score(&plan, &effort(case)).unwrap();
        assert!(
            (by_nodes.saved - by_links.saved).abs()
                <= 4.0 * by_nodes.saved_stderr.hypot(by_links.saved_stderr),
            "case {case}"
        );
    }
}

#[test]
fn results_do_not_depend_on_the_thread_count() {
    let graph = erdos_renyi(300, 0.02, 1).unwrap();
    let (p, mut setting) = (Probabilities::weighted_cascade(&graph), Setting::new(vec![0, 1, 2]));
    setting.utility = PerNode::Each((0..300).map(|node| seed::uniform(1, node)).collect());
    let mut effort = effort(1);
    effort.samples = None;
    let even = Probabilities::uniform(0.3).unwrap();
    for (layers, introductions, p) in
        [(None, 0, &p), (Some(Layers::new(3)), 1, &p), (None, 2, &even)]
    {
        (setting.layers, setting.introductions) = (layers, introductions);
        let problem = Problem::new(&graph, p, setting.clone()).unwrap();
        let run = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let solution = problem.solve(6, Method::Best, &effort).unwrap();
                (problem.score(&solution.picks, &effort), problem.certify(6, &effort), solution)
            })
        };
        assert_eq!(run(1), run(8));
    }
}

/// These outbreaks are large enough to use bit-parallel simulation, belief propagation and parallel
/// gradient ascent.
#[test]
fn nor_do_they_on_large_outbreaks() {
    let (graph, p) = (erdos_renyi(4000, 0.0015, 1).unwrap(), Probabilities::uniform(0.3).unwrap());
    let mut setting = Setting::new(vec![0, 1, 2]);
    setting.utility = PerNode::Each((0..4000).map(|node| seed::uniform(1, node)).collect());
    let (problem, mut effort) = (Problem::new(&graph, &p, setting).unwrap(), Effort::default());
    (effort.samples, effort.runs) = (Some(400), Some(1000));
    let run = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let solution = problem.solve(10, Method::Best, &effort).unwrap();
            (problem.score(&solution.picks, &effort), solution)
        })
    };
    assert_eq!(run(1), run(8));
}

/// The denser network is scored by bit-parallel simulation. On the sparser network, the random
/// picks outnumber the cases.
#[test]
fn a_rival_meets_the_outbreaks_that_would_score_it_alone() {
    let graph = erdos_renyi(600, 0.01, 1).unwrap();
    let pairs = Target::Groups((0..300).map(|pair| vec![2 * pair, 2 * pair + 1]).collect());
    for (target, acceptance) in [(Target::Nodes, 1.0), (pairs, 0.7), (Target::Links, 1.0)] {
        for chance in [0.05, 0.3] {
            let (p, mut setting) =
                (Probabilities::uniform(chance).unwrap(), Setting::new(vec![0, 1, 2]));
            (setting.target, setting.acceptance) = (target.clone(), PerNode::All(acceptance));
            let (problem, budget) = (Problem::new(&graph, &p, setting).unwrap(), Budget::Picks(60));
            let by = |method, seed| problem.picks_within(budget, method, &effort(seed)).unwrap();
            let alone = |plan: &[Pick]| problem.score(plan, &effort(1)).unwrap();
            let (plan, hubs) = (by(Method::Ring, 1), by(Method::Degree, 1));
            let rivals = [Rival::Random(budget), Rival::Plan(hubs.clone())];
            let compare = |threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| problem.compare(&plan, &rivals, &effort(1)).unwrap())
            };
            let mut score = compare(1);
            assert_eq!(score, compare(5));
            let found = std::mem::take(&mut score.comparisons);
            assert_eq!(score, alone(&plan));
            assert!((found[1].saved - alone(&hubs).saved).abs() < 1e-9);

            let of_one_draw = |seed| {
                let mut effort = effort(seed);
                effort.runs = Some(64);
                problem.score(&by(Method::Random, seed), &effort).unwrap().saved
            };
            let draws = Vec::from_iter((0..100).map(of_one_draw));
            let mean = draws.iter().sum::<f64>() / 100.0;
            let stderr = draws.iter().map(|own| (own - mean).powi(2)).sum::<f64>().sqrt() / 100.0;
            assert!(
                (found[0].saved - mean).abs() < 4.0 * stderr.hypot(found[0].saved_stderr),
                "{found:?}"
            );
        }
    }
}

#[test]
fn meaningless_combinations_are_refused_by_name() {
    let mut setting = Setting::new(vec![0]);
    (setting.gamma, setting.layers) = (PerNode::All(0.5), Some(Layers::new(3)));
    assert!(matches!(
        setting.check(2),
        Err(Error::Incompatible { first: "gamma", second: "a horizon", .. })
    ));
    (setting.layers, setting.target, setting.repeat) = (None, Target::Links, true);
    assert!(matches!(setting.check(2), Err(Error::Incompatible { first: "repeat", .. })));
}
