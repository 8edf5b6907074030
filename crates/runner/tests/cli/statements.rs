//! Tests that what a summary says is true, or comes with the caveat that it needs.

use super::*;

#[test]
fn r0_counts_every_infectious_step() {
    let star: String = (1..=10).map(|leaf| format!("0 {leaf} 0.1\n")).collect();
    let sandbox = Sandbox::with(&[("star", &star)]);
    let run = |flags: &str| sandbox.json(&format!("evaluate star --infected 0 --runs 2 {flags}"));
    let near = |found: &Value, exact: f64| assert!((number(found) - exact).abs() < 1e-9, "{found}");
    // An infectious period that is longer than the horizon is cut to the horizon.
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
        // No sampled outbreak reaches b, but b still gets a spare dose.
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

#[test]
fn a_budget_for_every_node_gets_a_remark() {
    let grid = "[grid]\nfamily = \"er\"\nn = [50, 500]\nmean_degree = 4\nr0 = 1\nk = 100";
    let on_file = "[grid]\nnetwork = \"g.mtx\"\nr0 = 1\nk = [10, 60]";
    let sandbox = Sandbox::with(&[("s.toml", grid), ("t.toml", on_file)]);
    sandbox.ok("generate er -n 50 --mean-degree 4 --out g.mtx");
    for (line, is_remarked) in [
        ("bound g.mtx --r0 1 -k 100000", true),
        ("bound g.mtx --r0 1 -k 100000 --json", true),
        ("immunize g.mtx --r0 1 -k 50 --infected 1 --plan-only", true),
        ("s.toml", true),
        ("t.toml", true),
        ("bound g.mtx --r0 1 -k 49", false),
        ("bound g.mtx --r0 1 -k 50 --target links", false),
    ] {
        assert_eq!(sandbox.ok(line).contains("enough for all 50 nodes"), is_remarked, "{line}");
    }
}

#[test]
fn the_curve_ends_at_the_number_infected() {
    let sandbox = Sandbox::with(&[("g.csv", "time,source,target\n1,a,b\n2,b,c\n3,c,d\n")]);
    for (steps, infected) in [("1", "3.0"), ("2", "4.0"), ("all", "4.0")] {
        let found = sandbox.json(&format!(
            "evaluate g.csv --step 1 --p 1 --infectious-steps {steps} --infected a --runs 9 --out o"
        ));
        assert_eq!(found["burden_before"].to_string(), infected);
        assert_eq!(sandbox.table("o/curve.csv").last().unwrap()["infected_before"], infected);
    }
}

#[test]
fn times_are_shown_with_their_zone_or_their_unit() {
    let plain = "t,source,target\n0,a,b\n100,b,c\n300000,a,c\n518680,c,d\n";
    let sandbox = Sandbox::with(&[
        ("zoned.csv", include_str!("../data/faults/zoned.csv")),
        ("plain.csv", plain),
    ]);
    assert!(sandbox.ok("inspect zoned.csv").contains("from 2024-03-03 20:00:00 UTC to"));
    for (log, saying) in [
        ("zoned.csv", "from 2024-03-05 11:30:00 UTC on"),
        ("plain.csv --time-column t:s", "from 259340 s (3 d 2 min 20 s) on"),
        ("plain.csv --time-column t:min", "from 259340 min (180 d 2 h 20 min) on"),
    ] {
        let line = format!(
            "immunize {log} --step 1h --p 1 --introductions 1 -k 1 --runs 9 --bound-runs 9 --holdout 50% --out o"
        );
        for text in [sandbox.ok(&line), visible_text(&sandbox.read("o/report.html"))] {
            assert!(text.contains(saying), "{text}");
        }
        if log == "zoned.csv" {
            assert_eq!(sandbox.table("o/curve.csv")[0]["time"], "2024-03-03T20:00:00Z");
            assert_eq!(
                sandbox.parsed("o/summary.json")["holdout"]["since"],
                "2024-03-05T11:30:00Z"
            );
            assert!(sandbox.read("o/report.html").contains("since 2024-03-03 20:00:00 UTC"));
        }
    }
    let in_minutes = "evaluate plain.csv --time-column t:min --p 1 --infected a --runs 9 --strict";
    sandbox.refuses(&format!("{in_minutes} --since 150"), &["read as seconds", "150min"]);
    sandbox.refuses(&format!("{in_minutes} --step 5"), &["read as seconds", "5min"]);
    assert!(
        sandbox
            .ok(&format!("{in_minutes} --since 150min --step 5min"))
            .contains("keeps 2 of 4 rows")
    );
}

#[test]
fn routine_notes_are_shown_only_on_request() {
    let config = "[grid]\nnetwork = \"g.csv\"\np = 0.5\nk = 1\n";
    let sandbox = Sandbox::with(&[("g.csv", "source,target\na,b\nb,c\n"), ("s.toml", config)]);
    let (routine, to_check) = ("line 1 is a header", "the first row used reads: a met b");
    for line in ["bound g.csv --p 0.5 -k 1", "evaluate g.csv --p 0.5 --infected a", "s.toml"] {
        let (short, long) = (sandbox.ok(line), sandbox.ok(&format!("{line} --verbose")));
        assert!(short.contains(to_check) && !short.contains(routine), "{short}");
        assert!(long.contains(to_check) && long.contains(routine), "{long}");
    }
    let notes = sandbox.json("bound g.csv --p 0.5 -k 1")["notes"].to_string();
    assert!(notes.contains(routine), "{notes}");
    assert!(sandbox.ok("inspect g.csv").contains(routine));
}
