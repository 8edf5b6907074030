//! What a summary says is true, or is said with what it leaves out.

use super::*;

#[test]
fn r0_counts_every_infectious_step() {
    let star: String = (1..=10).map(|leaf| format!("0 {leaf} 0.1\n")).collect();
    let sandbox = Sandbox::with(&[("star", &star)]);
    let run = |flags: &str| sandbox.json(&format!("evaluate star --infected 0 --runs 2 {flags}"));
    let near = |found: &Value, exact: f64| assert!((number(found) - exact).abs() < 1e-9, "{found}");
    // No illness outlasts the horizon.
    for (flags, steps) in [("1", 1), ("5", 5), ("8", 8), ("50", 8), ("all", 8)] {
        let flags = format!("--horizon 8 --infectious-steps {flags}");
        let (network_r0, r0) = (4.5 * (1.0 - 0.9f64.powi(steps)), f64::from(steps) * 2.0 / 11.0);
        for model in [
            "--p 0.1",
            "--p-column 3",
            &format!("--r0 {r0}"),
            &format!("--network-r0 {network_r0}"),
        ] {
            let found = run(&format!("{model} {flags}"));
            near(&found["network_r0"], network_r0);
            near(&found["r0"], r0);
        }
        near(&run(&format!("--p 0.1 --susceptibility 0.5 {flags}"))["r_eff"], r0 / 2.0);
    }
    let grid =
        "family = \"ws\"\nn = 20\nmean_degree = 2\nr0 = 3\nhorizon = 4\ninfectious_steps = 2";
    sandbox.write("s.toml", &format!("kind = \"plans\"\n[grid]\n{grid}\nintroductions = 1\nk = 1"));
    sandbox.ok("s.toml --dry-run");
}

#[test]
fn one_is_called_the_threshold_only_where_it_is() {
    let sandbox = Sandbox::with_examples();
    let town = "evaluate configs/data/town.csv --network-r0 0.8 --infected p1,p2 --runs 300";
    let in_steps = format!("{town} --horizon 40 --infectious-steps 5");
    assert!(number(&sandbox.json(&in_steps)["burden_before"]) < 50.0);
    assert!(sandbox.ok(town).contains("the threshold is about 1"));
    for (flags, saying) in [
        (
            "--horizon 40 --infectious-steps 5",
            "over 5 infectious steps. Nodes can be infected again",
        ),
        ("--horizon 2 --rate-by-step 1,3", "at a rate of 1"),
        ("--susceptibility 0.5", "before prior immunity"),
    ] {
        let summary = sandbox.ok(&format!("{town} {flags}"));
        assert!(summary.contains(saying) && !summary.contains("threshold"), "{summary}");
    }
}

#[test]
fn a_bound_on_households_says_which_plans_it_is_for() {
    let lone: String = "abcde".chars().map(|node| format!("s {node} 0.5\n")).collect();
    let sandbox = Sandbox::with(&[("g", &(lone + "s v 0.01\nv w 1\nw x 1\nx y 1\n"))]);
    let run = "immunize g --p-column 3 --infected s -k 6 --runs 9000 --bound-runs 9000";
    let by_households = format!("{run} --household-threshold 0.9");
    let found = sandbox.json(&by_households);
    assert!(number(&found["upper_bound"]) < number(&sandbox.json(run)["saved"]));
    assert!(sandbox.ok(&by_households).contains("no plan of 1 household saves over"));
    for saying in ["gives 1 dose and leaves 5 over", "another use of 6 doses may save more"] {
        assert!(found["notes"].to_string().contains(saying), "{found}");
    }
}

#[test]
fn that_no_pick_would_help_is_said_only_when_it_is_known() {
    let sandbox = Sandbox::with(&[("g", "s a 1\ns b 0.000000001\na c 1\nb d 1\n")]);
    for (flags, is_known) in [
        ("--method ring", true),
        ("--method ring --acceptance 0.5", false),
        ("--method degree --acceptance 0.5", true),
        // No sample reaches b, and yet it gets a spare dose.
        ("--method best", true),
        ("--method greedy --plan-only", true),
        ("--exclude b,d --plan-only", true),
    ] {
        let summary = sandbox.ok(&format!(
            "immunize g --p-column 3 --infected s -k 9 --samples 99 --runs 99 --bound-runs 99 {flags}"
        ));
        assert!(summary.contains("of 9 picks"), "{summary}");
        assert_eq!(summary.contains("no further pick"), is_known, "{flags}: {summary}");
    }
    let spare = sandbox.ok("immunize g --p-column 3 --infected s -k 9 --samples 99 --plan-only");
    assert!(spare.contains(" a, b\n"), "{spare}");
    sandbox.write("detour", "s a\na b\nb c\n");
    let goal = "immunize detour --p 1 --infected s --exclude a --goal 50% --method ring";
    sandbox.refuses(goal, &["was not reached", "another --method"]);
}
