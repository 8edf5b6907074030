//! Tests every setting against tiny cases that were solved by enumeration.

use graphgen::{Graph, Probabilities};
use immunize::{Effort, Item, Layers, Method, Objective, PerNode, Pick, Problem, Setting, Target};
use serde_json::Value;

fn node(id: &Value) -> u32 {
    u32::from(id.as_str().unwrap().as_bytes()[0] - b'a')
}

fn group(id: &Value) -> usize {
    id.as_str().unwrap()[1..].parse().unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn network(case: &Value) -> (Graph, Probabilities) {
    let edges: Vec<_> =
        list(&case["edges"]).iter().map(|edge| (node(&edge[0]), node(&edge[1]))).collect();
    let n = case["nodes"].as_object().unwrap().len();
    let graph = Graph::from_edges(n, &edges, case["directed"] == true).unwrap();
    let p = |(u, v, _)| {
        let find = |pair| edges.iter().position(|&edge| edge == pair);
        case["edges"][find((u, v)).or(find((v, u))).unwrap()][2].as_f64().unwrap()
    };
    let probabilities = Probabilities::per_arc(&graph, graph.all_arcs().map(p).collect()).unwrap();
    (graph, probabilities)
}

fn setting(case: &Value) -> Setting {
    let nodes = case["nodes"].as_object().unwrap();
    let column = |name: &str| {
        PerNode::Each(nodes.values().map(|row| row[name].as_f64().unwrap_or(1.0)).collect())
    };
    let mut setting = Setting::new(list(&case["infected"]).iter().map(node).collect());
    setting.utility = column("utility");
    setting.acceptance = column("acceptance");
    setting.susceptibility = column("susceptibility");
    setting.gamma = PerNode::All(case["gamma"].as_f64().unwrap_or(1.0));
    setting.exposure = column("exposure");
    setting.introductions = case["introductions"].as_u64().unwrap_or(0) as usize;
    setting.repeat = case["repeat"] == true;
    if case["target"] == "links" {
        setting.target = Target::Links;
    } else if case["target"] == "groups" {
        let mut groups = vec![Vec::new(); 4];
        nodes.values().zip(0..).for_each(|(row, node)| groups[group(&row["group"])].push(node));
        setting.target = Target::Groups(groups);
    }
    setting.layers = case["horizon"].as_u64().map(|horizon| {
        let mut layers = Layers::new(horizon as u32);
        layers.leak = case["leak"].as_f64().unwrap();
        layers.objective =
            if case["objective"] == "final" { Objective::Final } else { Objective::Ever };
        layers.rate_by_step =
            serde_json::from_value(case["rate_by_step"].clone()).unwrap_or_default();
        layers.timed = case["timed"] == true;
        layers
    });
    setting
}

fn picks(case: &Value, solved: &Value) -> Vec<Pick> {
    let pick = |pick: &Value| match case["target"].as_str().unwrap() {
        "links" => Pick::new(Item::Link(node(&pick[0]), node(&pick[1]))),
        "groups" => Pick::new(Item::Group(group(pick))),
        _ if pick.is_array() => {
            Pick::at(Item::Node(node(&pick[0])), pick[1].as_u64().unwrap() as u32)
        }
        _ => Pick::new(Item::Node(node(pick))),
    };
    list(&solved["plan"]).iter().map(pick).collect()
}

fn for_each_case(check: impl Fn(&Value, &Problem<'_>, usize, &str)) {
    let files = [include_str!("data/outbreaks.json"), include_str!("data/outbreaks-starts.json")];
    let cases = files.iter().flat_map(|text| serde_json::from_str::<Vec<Value>>(text).unwrap());
    let cases: Vec<Value> = cases.collect();
    assert_eq!(cases.len(), 25);
    for case in &cases {
        let (graph, probabilities) = network(case);
        let problem = Problem::new(&graph, &probabilities, setting(case)).unwrap();
        check(case, &problem, case["k"].as_u64().unwrap() as usize, case["name"].as_str().unwrap());
    }
}

fn assert_near(name: &str, (got, stderr): (f64, f64), exact: &Value) {
    assert!(
        (got - exact.as_f64().unwrap()).abs() <= 4.0 * stderr,
        "{name}: {got} ± {stderr} is not {exact}"
    );
}

#[test]
fn burdens_and_savings() {
    for_each_case(|case, problem, _, name| {
        for solved in list(&case["plans"]).iter().chain([&case["greedy"], &case["optimum"]]) {
            let score = problem.score(&picks(case, solved), &Effort::default()).unwrap();
            assert_near(name, (score.burden_before, score.before_stderr), &case["burden"]);
            assert_near(name, (score.saved, score.saved_stderr), &solved["saved"]);
            let by_risk: f64 = (0..)
                .zip(&score.risk_after)
                .map(|(v, risk)| risk * problem.setting().utility.get(v))
                .sum();
            assert!((by_risk - score.burden_after).abs() < 1e-6, "{name}");
        }
    });
}

#[test]
fn greedy_picks_where_the_margin_allows() {
    let mut effort = Effort::default();
    effort.samples = Some(300_000);
    for_each_case(|case, problem, k, name| {
        if case["greedy"]["closest_runner_up"].as_f64().unwrap() > 0.015 {
            let plan = problem.solve(k, Method::Greedy, &effort).unwrap().picks;
            assert_eq!(plan, picks(case, &case["greedy"]), "{name}");
        }
    });
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn the_default_solver_is_optimal_and_under_the_bound() {
    let effort = Effort::default();
    for_each_case(|case, problem, k, name| {
        let score = problem
            .score(&problem.solve(k, Method::Best, &effort).unwrap().picks, &effort)
            .unwrap();
        assert_near(name, (score.saved, score.saved_stderr), &case["optimum"]["saved"]);
        let bound = problem.certify(k, &effort).unwrap().upper_bound;
        assert!(bound >= case["optimum"]["saved"].as_f64().unwrap(), "{name}: {bound}");
    });
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn the_exhaustive_search_finds_the_optimum() {
    let effort = Effort::default();
    for_each_case(|case, problem, k, name| {
        let mut found = problem.solve(k, Method::Exhaustive, &effort).unwrap();
        let mut optimum = picks(case, &case["optimum"]);
        found.picks.sort();
        optimum.sort();
        // A sealed plan leaves out the picks that would add nothing.
        let is_part = found.is_sealed && found.picks.iter().all(|pick| optimum.contains(pick));
        assert!(found.picks == optimum || is_part, "{name}: {:?}", found.picks);
    });
}
