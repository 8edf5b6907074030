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
    problem.extend(cells(&case["infected"]).iter().map(|id| format!(" --infected {id}")));
    for (key, value) in case["options"].as_object().unwrap() {
        let flags = if key == "spend" || key == "k" { &mut budget } else { &mut problem };
        *flags += &format!(
            " --{} {}",
            if key == "k" { "budget".into() } else { key.replace('_', "-") },
            text(value)
        );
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
            // Plans may tie, so the optimum is known by what it saves.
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
