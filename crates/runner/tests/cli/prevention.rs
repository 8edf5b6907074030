//! Tests of planning before the first case is known.

use serde_json::json;

use super::*;

const QUICK: &str = "--samples 3000 --runs 4000 --bound-runs 500";

/// Sets up a star with 10 leaves, and 9 isolated people.
fn star() -> Sandbox {
    let edges: String = (1..=10).map(|leaf| format!("hub l{leaf}\n")).collect();
    let lone: String = (1..=9).map(|node| format!("x{node},0,-1\n")).collect();
    let nodes = format!("node,exposure,negative\nhub,1,1\n{lone}");
    Sandbox::with(&[("g", &edges), ("nodes.csv", &nodes)])
}

#[test]
fn the_answer_comes_in_the_users_terms() {
    let sandbox = star();
    let command = format!("immunize g --p 1 --introductions 1 -k 10% --large 5 {QUICK}");
    let found = sandbox.json(&format!("{command} --out plan"));
    let figures = ["k", "doses", "burden_before", "large_before", "large_after", "network_r0"]
        .map(|key| found[key].clone());
    assert_eq!(json!(figures), json!([1, 1, 11.0, 1.0, 0.0, 4.5]));
    assert!((number(&found["burden_after"]) - 10.0 / 11.0).abs() < 0.02);
    assert!(sandbox.read("plan/sizes.csv").ends_with("\n11,1.0,0.0\n"));
    assert!(
        sandbox
            .ok(&format!("{command} --quiet"))
            .starts_with("Infected      11 on average without")
    );
    assert!(sandbox.ok("evaluate g --p 1 --infected-random 1").contains("--introductions"));
}

#[test]
fn a_goal_takes_the_least_budget() {
    // With the hub and j leaves vaccinated, the burden is (10 − j)/11, against 11 with no plan.
    for (goal, doses) in [("50%", 1), ("0.954", 6), ("100%", 11)] {
        let found =
            star().json(&format!("immunize g --p 1 --introductions 1 --goal {goal} {QUICK}"));
        assert_eq!((&found["k"], &found["doses"]), (&json!(doses), &json!(doses)), "{goal}");
    }
}

#[test]
fn a_network_r0_sets_the_chance() {
    let sandbox = star();
    for flags in ["", "--count-rows", "--gamma 0.5"] {
        let found = sandbox.json(&format!("bound g --network-r0 2.25 -k 1 {flags}"));
        let p = if flags.contains("gamma") { 2.0 / 3.0 } else { 0.5 };
        assert!(
            (number(&found["network_r0"]) - 2.25).abs()
                + (number(&found["r0"]) - p * 20.0 / 11.0).abs()
                < 1e-9
        );
    }
}

#[test]
fn bad_input_names_its_cause() {
    for (flags, saying) in [
        ("--p 1 -k 1 --introductions 0", &["--infected", "--introductions 1"][..]),
        (
            "--p 1 -k 1 --introductions 1 --nodes nodes.csv --exposure-column negative",
            &["line 3", "-1"],
        ),
        ("--p 1 --introductions 1 --goal 150%", &["--goal is 150%"]),
        ("--p 1 --introductions 1 --goal 50% -k 1", &["--goal", "-k"]),
        ("--p 1 --introductions 1", &["-k", "--goal"]),
        ("--p 1 --infected l1 --goal 95%", &["cannot be reached", "90.9%"]),
        ("--network-r0 5 --introductions 1 -k 1", &["cannot reach", "4.5"]),
    ] {
        star().refuses(&format!("immunize g {flags}"), saying);
    }
    let zeros = Sandbox::with(&[("g", "a b"), ("n", "node,exposure\na,0\nb,0")]);
    zeros.refuses("evaluate g --p 1 --introductions 1 --nodes n", &["exposure is 0"]);
}
