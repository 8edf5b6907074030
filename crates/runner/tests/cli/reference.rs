//! Tiny cases, each solved by trying every plan in 2 million runs of a plain simulation.

use super::*;

/// How far the recorded figures may be from the truth.
const RECORDED_ERROR: f64 = 0.005;

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn cells(list: &Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(text).collect()
}

/// The files of `case`, its flags, and those that only choosing takes.
fn set_up(case: &Value) -> (Sandbox, String, String) {
    let rows = case["edges"].as_array().unwrap().iter().map(|edge| cells(edge).join(",") + "\n");
    let sandbox =
        Sandbox::with(&[("g.csv", &format!("source,target,p\n{}", String::from_iter(rows)))]);
    let nodes = case["nodes"].as_object().unwrap();
    let names = Vec::from_iter(nodes["a"].as_object().unwrap().keys().map(String::as_str));
    let row = |(id, facts): (&String, &Value)| {
        format!("{id},{}\n", Vec::from_iter(names.iter().map(|name| text(&facts[name]))).join(","))
    };
    sandbox.write(
        "n.csv",
        &format!("node,{}\n{}", names.join(","), String::from_iter(nodes.iter().map(row))),
    );
    let (mut problem, mut budget) = ("g.csv --nodes n.csv --runs 200000".to_owned(), String::new());
    problem.extend(cells(&case["infected"]).iter().map(|id| format!(" --infected {id}")));
    for (key, value) in case["options"].as_object().unwrap() {
        let flags = if key == "spend" { &mut budget } else { &mut problem };
        *flags += &format!(" --{} {}", key.replace('_', "-"), text(value));
    }
    (sandbox, problem, budget)
}

#[track_caller]
fn assert_near(found: &Value, [key, stderr]: [&str; 2], recorded: &Value) {
    let allowed = 4.0 * number(&found[stderr]) + RECORDED_ERROR;
    assert!((number(&found[key]) - number(recorded)).abs() <= allowed, "not {recorded}: {found}");
}

#[test]
fn savings_match_and_the_default_finds_the_optimum_under_the_bound() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../data/outbreaks-disease.json")).unwrap();
    assert_eq!(cases.len(), 3);
    for case in &cases {
        let ((sandbox, problem, budget), optimum) = (set_up(case), &case["optimum"]);
        let column = if case["options"]["target"] == "groups" { "group" } else { "node" };
        for solved in case["plans"].as_array().unwrap() {
            sandbox
                .write("plan.csv", &format!("{column}\n{}\n", cells(&solved["plan"]).join("\n")));
            let found = sandbox.json(&format!("evaluate {problem} --plan plan.csv"));
            assert_near(&found, ["burden_before", "before_stderr"], &case["burden"]);
            assert_near(&found, ["saved", "saved_stderr"], &solved["saved"]);
        }
        for seed in 1..=3 {
            let found = sandbox.json(&format!("immunize {problem} {budget} --rng-seed {seed}"));
            // Plans may tie, so the optimum is known by what it saves.
            assert!(number(&found["spent"]) <= number(&case["options"]["spend"]), "{found}");
            assert_near(&found, ["saved", "saved_stderr"], &optimum["saved"]);
            assert!(number(&found["upper_bound"]) >= number(&optimum["saved"]), "{found}");
        }
    }
}
