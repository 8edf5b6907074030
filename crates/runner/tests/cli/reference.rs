//! Tests against tiny cases that were solved by trying every plan in a million or more runs of a
//! plain simulation.

use super::*;

/// The largest Monte Carlo error of the recorded values.
const RECORDED_ERROR: f64 = 0.007;

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn cells(list: &Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(text).collect()
}

/// Returns `rows` as CSV. A case with no status is infectious.
fn table(rows: &[Value]) -> String {
    let keys = rows.iter().flat_map(|row| row.as_object().unwrap().keys().cloned());
    let names = Vec::from_iter(std::collections::BTreeSet::from_iter(keys));
    let cell = |row: &Value, name: &str| match row.get(name) {
        None if name == "status" => "infectious".into(),
        given => given.map(text).unwrap_or_default(),
    };
    let line = |row: &Value| Vec::from_iter(names.iter().map(|name| cell(row, name))).join(",");
    format!("{}\n{}\n", names.join(","), Vec::from_iter(rows.iter().map(line)).join("\n"))
}

/// Writes the files of `case`. Returns the sandbox, the common flags, and the flags that only
/// `immunize` takes.
fn set_up(case: &Value) -> (Sandbox, String, String) {
    let (header, rows) = match case.get("contacts") {
        Some(contacts) => ("time,source,target", contacts),
        None => ("source,target,p", &case["edges"]),
    };
    let rows = rows.as_array().unwrap().iter().map(|row| cells(row).join(",") + "\n");
    let sandbox = Sandbox::with(&[("g.csv", &format!("{header}\n{}", String::from_iter(rows)))]);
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
    problem.extend((case["directed"] == true).then_some(" --directed"));
    let infected = case.get("infected").map(cells).unwrap_or_default();
    problem.extend(infected.iter().map(|id| format!(" --infected {id}")));
    for (key, flag) in [("cases", "infected-file"), ("vaccinated", "vaccinated")] {
        if let Some(rows) = case.get(key) {
            sandbox.write(key, &table(rows.as_array().unwrap()));
            problem += &format!(" --{flag} {key}");
        }
    }
    for (key, value) in case["options"].as_object().unwrap() {
        let flags = if key == "spend" || key == "k" { &mut budget } else { &mut problem };
        let name = if key == "k" { "budget".into() } else { key.replace('_', "-") };
        *flags += &match value {
            Value::Bool(_) => format!(" --{name}"),
            Value::Array(_) => format!(" --{name} {}", cells(value).join(",")),
            _ => format!(" --{name} {}", text(value)),
        };
    }
    (sandbox, problem, budget)
}

#[track_caller]
fn assert_near(found: &Value, [key, stderr]: [&str; 2], recorded: &Value) {
    let allowed = 4.0 * number(&found[stderr]) + RECORDED_ERROR;
    assert!((number(&found[key]) - number(recorded)).abs() <= allowed, "not {recorded}: {found}");
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn savings_match_and_the_default_and_the_exhaustive_search_find_the_optimum_under_the_bound() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../data/outbreaks-disease.json")).unwrap();
    assert_eq!(cases.len(), 16);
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
        for how in ["--rng-seed 1", "--rng-seed 2", "--rng-seed 3", "--method exhaustive"] {
            let found = sandbox.json(&format!("immunize {problem} {budget} {how}"));
            // Plans may tie, so the optimum is identified by its saving.
            let allowed = case["options"].get("spend").unwrap_or(&case["options"]["k"]);
            assert!(number(&found["spent"]) <= number(allowed), "{found}");
            assert_near(&found, ["saved", "saved_stderr"], &optimum["saved"]);
            match case.get("contacts") {
                Some(_) => {
                    assert!(found["upper_bound"].is_null() && found["certified_ratio"].is_null())
                }
                None => {
                    assert!(number(&found["upper_bound"]) >= number(&optimum["saved"]), "{found}")
                }
            }
        }
    }
}

fn ongoing_cases() -> Vec<Value> {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../data/outbreaks-ongoing.json")).unwrap();
    assert_eq!(cases.len(), 12);
    cases
}

#[test]
fn under_way_and_in_a_rollout_the_burdens_and_savings_match() {
    for case in &ongoing_cases() {
        let (sandbox, problem, budget) = set_up(case);
        let doses = if case["options"]["pass_on"] == true { &budget } else { "" };
        for solved in case["plans"].as_array().unwrap().iter().chain([&case["optimum"]]) {
            sandbox.write("plan.csv", &format!("node\n{}\n", cells(&solved["plan"]).join("\n")));
            let found = sandbox.json(&format!("evaluate {problem} {doses} --plan plan.csv"));
            assert_near(&found, ["burden_before", "before_stderr"], &case["burden"]);
            assert_near(&found, ["saved", "saved_stderr"], &solved["saved"]);
        }
    }
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn under_way_and_in_a_rollout_the_default_finds_the_optimum_under_the_bound() {
    for case in &ongoing_cases() {
        let ((sandbox, problem, budget), optimum) =
            (set_up(case), number(&case["optimum"]["saved"]));
        for seed in 1..=3 {
            let found = sandbox.json(&format!("immunize {problem} {budget} --rng-seed {seed}"));
            // The recorded optimum has two reserves, and a longer list may save more.
            assert!(number(&found["saved"]) > optimum - 0.03, "under {optimum}: {found}");
            assert_eq!(found["doses"], case["options"]["k"], "{found}");
            match case.get("contacts") {
                Some(_) => assert!(found["upper_bound"].is_null(), "{found}"),
                None => assert!(number(&found["upper_bound"]) >= optimum, "{found}"),
            }
        }
    }
}
