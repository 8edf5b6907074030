//! Tests budgets that limit the total cost of a plan.

use graphgen::{Graph, Probabilities, barabasi_albert, erdos_renyi, seed};
use immunize::{
    Budget, Effort, Error, Item, Layers, Method, PerNode, Pick, Problem, Setting, Target,
};

fn effort() -> Effort {
    let mut effort = Effort::default();
    (effort.samples, effort.runs, effort.bound_runs) = (Some(200), Some(4_000), Some(1_000));
    effort
}

fn spent(problem: &Problem<'_>, plan: &[Pick]) -> f64 {
    problem.costs(plan).unwrap().iter().sum()
}

/// Runs `check` on a network in which node 0 is infected. Each entry of `doors` is a neighbour's
/// cost, and the number of people that vaccinating it saves.
fn check_doors(doors: &[(f64, u32)], check: impl Fn(&Problem<'_>)) {
    let (mut edges, mut next) = (Vec::new(), 1 + doors.len() as u32);
    for (door, &(_, guarded)) in (1..).zip(doors) {
        edges.extend([0].into_iter().chain(next..next + guarded - 1).map(|other| (door, other)));
        next += guarded - 1;
    }
    let graph = Graph::from_edges(next as usize, &edges, false).unwrap();
    let (p, mut setting) = (Probabilities::uniform(1.0).unwrap(), Setting::new(vec![0]));
    let cost = |node: u32| doors.get((node as usize).wrapping_sub(1)).map_or(1e3, |door| door.0);
    setting.cost = PerNode::Each(graph.nodes().map(cost).collect());
    check(&Problem::new(&graph, &p, setting).unwrap());
}

fn saved(problem: &Problem<'_>, spend: f64, method: Method) -> f64 {
    let plan = problem.solve_within(Budget::Spend(spend), method, &effort()).unwrap().picks;
    problem.score(&plan, &effort()).unwrap().saved.round()
}

#[test]
fn the_default_solves_a_knapsack_that_greedy_cannot() {
    check_doors(&[(6.0, 66), (5.0, 50), (5.0, 50)], |problem| {
        assert_eq!(saved(problem, 10.0, Method::Greedy), 66.0);
        assert_eq!(saved(problem, 10.0, Method::Best), 100.0);
        // The bound approaches the fractional optimum from above. That optimum is the first door
        // and four fifths of another.
        let bound = problem.certify_within(Budget::Spend(10.0), &effort()).unwrap().upper_bound;
        assert!((106.0..1.15 * 106.0).contains(&bound), "{bound}");
    });
    check_doors(&[(1.0, 3), (10.0, 20)], |problem| {
        assert_eq!(saved(problem, 10.0, Method::Best), 20.0);
    });
}

#[test]
fn the_default_solves_random_knapsacks() {
    for case in 0..25 {
        let draw = |door: u64| {
            let cost = (1.0 + 9.0 * seed::uniform(case, door)).round();
            (cost, (cost * (3.0 + 2.0 * seed::uniform(!case, door))) as u32)
        };
        let doors: Vec<_> = (0..9).map(draw).collect();
        let mut best = [0; 18];
        for &(cost, guarded) in &doors {
            for room in (cost as usize..best.len()).rev() {
                best[room] = best[room].max(best[room - cost as usize] + guarded);
            }
        }
        check_doors(&doors, |problem| {
            let found = saved(problem, 17.0, Method::Best);
            assert!(found >= 0.97 * f64::from(best[17]), "{found} of {} in {doors:?}", best[17]);
        });
    }
}

#[test]
fn free_doses_are_taken_and_tenths_add_up() {
    check_doors(&[(0.0, 2), (0.1, 4), (0.2, 8), (0.4, 16)], |problem| {
        for method in [Method::Best, Method::Greedy, Method::Degree, Method::Ring] {
            assert_eq!([0.0, 0.3].map(|spend| saved(problem, spend, method)), [2.0, 14.0]);
        }
    });
}

#[test]
fn every_method_spends_what_it_can_and_no_more() {
    let (graph, p) = (erdos_renyi(60, 0.12, 1).unwrap(), Probabilities::uniform(0.4).unwrap());
    let changes: [fn(&mut Setting); 6] = [
        |_| {},
        |setting| setting.gamma = PerNode::All(0.5),
        |setting| (setting.infected, setting.introductions) = (Vec::new(), 1),
        |setting| setting.layers.insert(Layers::new(3)).timed = true,
        |setting| (setting.acceptance, setting.repeat) = (PerNode::All(0.5), true),
        |setting| setting.target = Target::Groups((3..58).map(|v| vec![v, v + 1]).collect()),
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let mut setting = Setting::new(vec![0, 1, 2]);
        setting.cost = PerNode::Each((0..60).map(|v| 0.5 + 3.0 * seed::uniform(1, v)).collect());
        change(&mut setting);
        let problem = Problem::new(&graph, &p, setting).unwrap();
        for &(name, method) in Method::NAMED {
            if number == 5 && method == Method::LambdaFirst {
                continue;
            }
            let spend = if method == Method::Exhaustive { 2.5 } else { 11.0 };
            let plan = problem.solve_within(Budget::Spend(spend), method, &effort()).unwrap().picks;
            let left = spend - spent(&problem, &plan);
            let is_new = |pick: &Pick| plan.iter().all(|held| held.item != pick.item);
            let others = problem.every_pick().into_iter().filter(is_new);
            let cheapest = others.map(|pick| spent(&problem, &[pick])).fold(f64::MAX, f64::min);
            // The ring can pick only the cases' neighbours, so it may leave some budget.
            let is_used = left < cheapest || method == Method::Ring;
            assert!(left >= 0.0 && is_used, "{name} leaves {left} in setting {number}");
        }
    }
}

#[test]
fn equal_costs_are_a_count() {
    let (graph, p) = (erdos_renyi(80, 0.06, 2).unwrap(), Probabilities::uniform(0.4).unwrap());
    let mut setting = Setting::new(vec![0, 1]);
    setting.cost = PerNode::All(2.5);
    let (problem, spend) = (Problem::new(&graph, &p, setting).unwrap(), Budget::Spend(11.0));
    for &(_, method) in Method::NAMED {
        assert_eq!(
            problem.solve_within(spend, method, &effort()),
            problem.solve(4, method, &effort())
        );
    }
    assert_eq!(problem.certify_within(spend, &effort()), problem.certify(4, &effort()));
}

#[test]
fn with_dear_hubs_the_default_is_no_worse_than_greedy_or_degree() {
    let (graph, p) = (barabasi_albert(300, 2, 1).unwrap(), Probabilities::uniform(0.4).unwrap());
    for infected in [vec![100, 150, 200, 250], Vec::new()] {
        let mut setting = Setting::new(infected);
        setting.introductions = usize::from(setting.infected.is_empty());
        let cost = |node| (graph.neighbours(node).len() as f64).powf(0.8);
        setting.cost = PerNode::Each(graph.nodes().map(cost).collect());
        let (problem, effort) = (Problem::new(&graph, &p, setting).unwrap(), Effort::default());
        let [ours, others @ ..] = [Method::Best, Method::Greedy, Method::Degree].map(|method| {
            let plan = problem.solve_within(Budget::Spend(30.0), method, &effort).unwrap().picks;
            problem.score(&plan, &effort).unwrap()
        });
        for other in others {
            let noise = 3.0 * ours.saved_stderr.hypot(other.saved_stderr);
            assert!(ours.saved > other.saved - noise, "{} {}", ours.saved, other.saved);
        }
    }
}

#[test]
fn a_group_costs_what_its_offers_do() {
    let (graph, p) = (erdos_renyi(6, 1.0, 1).unwrap(), Probabilities::uniform(0.4).unwrap());
    let mut setting = Setting::new(vec![0]);
    setting.cost = PerNode::Each(vec![1.0, 2.0, 4.0, 8.0, 16.0, 32.0]);
    (setting.excluded, setting.acceptance) = (vec![2], PerNode::All(0.5));
    setting.target = Target::Groups(vec![vec![0, 1, 2, 3], vec![3, 4]]);
    let problem = Problem::new(&graph, &p, setting.clone()).unwrap();
    assert_eq!(problem.costs(&[0, 1].map(|at| Pick::new(Item::Group(at)))).unwrap(), [10.0, 24.0]);
    let refusal = problem.check_budget(Budget::Spend(9.0));
    assert_eq!(refusal, Err(Error::BuysNothing { spend: 9.0, cheapest: 10.0 }));
    for spend in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(problem.solve_within(Budget::Spend(spend), Method::Best, &effort()).is_err());
    }
    setting.cost = PerNode::All(-1.0);
    assert!(setting.check(6).is_err());
}
