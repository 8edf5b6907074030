//! End-to-end tests of small inputs that often trip up network tools. Parsing alone is tested in
//! `graphio`.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use super::*;

const QUICK: &str = "--runs 2000 --bound-runs 500";

#[test]
fn burdens_are_right() {
    for (edges, flags, exact) in [
        ("a b\nb a\na b", "--p 0.5 --infected a", 1.5),
        ("a b\na a\nb a", "--p 0.5 --infected a", 1.5),
        ("a b 2", "--per-contact 0.1 --infected a", 1.19),
        ("a b\nb a", "--per-contact 0.1 --infected a", 1.19),
        ("a b", "--p 1 --infected b --directed", 1.0),
        ("a b", "--p 1 --infected b", 2.0),
        ("a c\nb c", "--p 0.5 --infected a,b", 2.75),
        ("a c\nb c\nc c", "--weighted-cascade --directed --infected a", 1.5),
        ("a b\nb c\nc a", "--r0 1 --gamma 0.5 --infected a,b", 2.0 + 1.0 - 0.6 * 0.6),
        ("u,v,risk\na,b,0.25", "--p-column risk --infected a", 1.25),
    ] {
        let score =
            Sandbox::with(&[("g", edges)]).json(&format!("evaluate g {flags} --runs 100000"));
        assert!(
            (number(&score["burden_before"]) - exact).abs()
                <= 4.0 * number(&score["before_stderr"]),
            "{edges:?}: {score}"
        );
    }
}

#[test]
fn inspect_says_what_it_read() {
    let sandbox = Sandbox::with(&[("g", "a b\nb a\na b\nc c"), ("nodes.csv", "node\na\nlone\n")]);
    let found = sandbox.json("inspect g --nodes nodes.csv");
    let expected = json!({"nodes": 4, "edges": 1, "directed": false, "self_loops": 1, "mean_degree": 0.5, "max_degree": 1});
    assert!(
        expected.as_object().unwrap().iter().all(|(key, value)| found[key] == *value),
        "{found}"
    );
    assert!(
        sandbox.ok("evaluate g --p 1 --infected a").contains("2 rows merged, 1 self-loops dropped")
    );

    let mut child = sandbox
        .command("inspect - --json")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"*Vertices 5\n*Arcs\n1 2\n").unwrap();
    let piped: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!((&piped["nodes"], &piped["directed"]), (&json!(5), &json!(true)));
}

#[test]
fn plans_name_nodes_by_their_ids_and_read_back() {
    for (hub, cell) in
        [("900", "900"), ("007", "007"), ("Lee, Ann", "\"Lee, Ann\""), ("=SUM(A1)", "'=SUM(A1)")]
    {
        let star: String = (1..=4).map(|leaf| format!("{leaf},\"{hub}\"\n")).collect();
        let sandbox = Sandbox::with(&[("g", &star)]);
        let chosen =
            sandbox.json(&format!("immunize g --p 1 --infected 1 -k 1 --out plan {QUICK}"));
        assert_eq!(chosen["plan"], json!([{"node": hub, "gain": 4.0}]));
        assert_eq!(sandbox.read("plan/plan.csv"), format!("node,gain\n{cell},4.0\n"));
        assert!(sandbox.read("plan/risk.csv").contains(&format!("\n{cell},1.0,0.0\n")));
        assert_eq!(
            sandbox.json("evaluate g --p 1 --infected 1 --plan plan/plan.csv")["saved"],
            4.0
        );
    }
}

#[test]
fn a_budget_above_the_useful_picks_gives_a_shorter_plan() {
    let sandbox = Sandbox::with(&[("g", "a b\nb c\nc d\nx y")]);
    for method in ["best", "greedy"] {
        let command = format!("immunize g --p 0.5 --infected a -k 50 --method {method} {QUICK}");
        assert_eq!(sandbox.json(&command)["plan"].as_array().unwrap().len(), 1);
        assert!(sandbox.ok(&command).contains("uses 1 of 50 picks"));
    }
    // Nothing spreads, so the plan is empty and all its series are zero.
    assert_eq!(
        sandbox
            .json(&format!("immunize g --p 0 --infected a -k 2 --samples 10 --out plan {QUICK}"))["plan"],
        json!([])
    );
    assert_eq!(sandbox.json("evaluate g --p 0.5 --infected a --plan plan/plan.csv")["saved"], 0.0);
}

#[test]
fn bad_flags_and_files_name_their_cause() {
    let sandbox = Sandbox::with(&[
        ("g", "ann bo\nbo cy"),
        ("plan.csv", "node\ncy\nann"),
        ("nodes.csv", "node,utility\nann,1\nbo,-1"),
    ]);
    for (flags, saying) in [
        ("--p 0.5 --infected anne -k 1", &["`anne`", "did you mean `ann`"][..]),
        ("--p 0.5 --infected ann -k 0", &["-k is 0"]),
        ("--p 1.5 --infected ann -k 1", &["--p is 1.5"]),
        ("--r0 2 --infected ann -k 1", &["p would exceed 1"]),
        ("--p 0.5 --gamma 0 --infected ann -k 1", &["gamma is 0"]),
        ("--p 0.5 --gamma 1.5 --infected ann -k 1", &["gamma is 1.5"]),
        ("--p 0.5 --r0 1 --infected ann -k 1", &["--p and --r0"]),
        ("--infected ann -k 1", &["--r0", "--weighted-cascade"]),
        ("--p 0.5 -k 1", &["--infected-file"]),
        ("--p 0.5 --infected-random 4 -k 1", &["only 3 nodes"]),
        ("--p 0.5 --infected ann -k 1 --leak 0.1", &["--leak needs --horizon"]),
        ("--p 0.5 --infected ann -k 1 --gamma 0.5 --horizon 3", &["gamma", "horizon"]),
        ("--p 0.5 --infected ann -k 1 --target groups", &["--nodes"]),
        ("--p 0.5 --infected ann -k 1 --nodes nodes.csv", &["nodes.csv, line 3", "-1"]),
    ] {
        sandbox.refuses(&format!("immunize g {flags} --out never"), saying);
    }
    assert!(!sandbox.path("never").exists());
    sandbox.refuses(
        "evaluate g --p 0.5 --infected ann --plan plan.csv",
        &["plan.csv, line 3", "`ann` is infected"],
    );
    sandbox.refuses("inspect absent", &["absent", "cannot be read"]);
    sandbox.refuses("imunize g", &["did you mean `immunize`"]);
}

#[test]
fn one_thread_and_eight_write_the_same_bytes() {
    let sandbox = Sandbox::with_examples();
    for threads in [1, 8] {
        let flags = format!("--threads {threads} --out by{threads}");
        sandbox.ok(&format!("immunize configs/data/town.csv --per-contact 0.02 --infected-random 5 -k 10 {QUICK} {flags}"));
        sandbox.ok(&format!("configs/fig3.toml {flags}"));
    }
    assert!(sandbox.files("by1") == sandbox.files("by8"));
    assert_eq!(sandbox.files("by1").len(), 12);
}

#[test]
fn a_small_memory_budget_is_reported() {
    let line = "immunize configs/data/town.csv --r0 1.5 --infected p1 -k 5 --memory 1M --plan-only";
    let chosen = Sandbox::with_examples().json(&format!("{line} --method greedy"));
    assert_eq!((&chosen["samples_set_by"], &chosen["saved"]), (&json!("memory"), &Value::Null));
    assert!(chosen["notes"].to_string().contains("--memory"));
    // The gradient method stores no outbreaks, so memory does not limit its samples.
    assert_ne!(Sandbox::with_examples().json(line)["samples_set_by"], "memory");
}

#[test]
fn generated_graphs_load_in_every_format() {
    let sandbox = Sandbox::new();
    for name in ["g.txt", "g.csv.gz", "g.tsv", "g.mtx", "g.graphml", "g.gexf", "g.gml", "g.net"] {
        sandbox.ok(&format!("generate ws -n 100 --mean-degree 10 --rewiring 0 --out {name}"));
        let factor = number(&sandbox.json(&format!("bound {name} --r0 1 -k 5"))["paper_factor"]);
        assert_eq!(format!("{factor:.2}"), "0.50", "{name}");
    }
    assert_eq!(sandbox.json("bound g.txt --p 1 -k 5")["lambda"], Value::Null);
}
