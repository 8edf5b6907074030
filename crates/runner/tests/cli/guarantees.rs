//! Tests of the proved factor, the exhaustive search and `--tight`, from the command line.

use super::*;

const QUICK: &str = "--samples 50 --runs 200 --bound-runs 200";

fn with_network() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("equal.csv", "node,cost\n0,9\n"),
        ("unequal.csv", "node,cost\n1,2\n"),
        ("groups.csv", "node,group\n1,a\n2,a\n"),
        ("cases.csv", "node,status\n0,infectious\n1,recovered\n2,immune\n"),
    ]);
    sandbox.ok("generate er -n 200 --mean-degree 10 --out g.csv");
    sandbox
}

#[test]
fn the_proved_factor_is_given_only_where_its_proof_applies() {
    let sandbox = with_network();
    let bound = sandbox.json("bound g.csv --p 0.05 -k 3");
    let (factor, overlap) = (number(&bound["proved_factor"]), number(&bound["proved_overlap"]));
    assert!((factor - 1.0 + (1.0 - 1.0 / (3.0 + overlap)).powi(3)).abs() < 1e-12 && factor > 0.3);
    assert!(sandbox.ok("bound g.csv --p 0.05 -k 3").contains("greedy with exact gains"));

    let run = |flags: &str| sandbox.json(&format!("immunize g.csv --p 0.05 {QUICK} {flags}"));
    for flags in [
        "--infected 0 -k 3 --method random",
        "--infected 0 -k 3 --susceptibility 0.5 --exclude 0",
        "--infected-file cases.csv -k 3",
        "--infected 0 --spend 3.5 --nodes equal.csv",
        "--infected 0 -k 3 --nodes unequal.csv",
    ] {
        let found = run(flags);
        assert!(
            found["proved_factor"] == factor && found["proved_factor_note"].is_null(),
            "{flags}"
        );
    }
    for (flags, reason) in [
        ("-k 3 --gamma 0.5", "independent cascade"),
        ("-k 3 --horizon 3", "independent cascade"),
        ("-k 3 --infectious-period 2", "independent cascade"),
        ("-k 3 --up-to 0.1", "fixed probabilities"),
        ("-k 3 --introductions 1", "known cases"),
        ("-k 3 --target links", "single nodes"),
        ("-k 1 --target groups --nodes groups.csv", "single nodes"),
        ("-k 3 --efficacy 0.9", "always protects"),
        ("-k 3 --acceptance 0.9", "accept"),
        ("-k 3 --exclude 5", "eligible"),
        ("--spend 3 --nodes unequal.csv", "same cost"),
        ("-k 3 --plan-only", "--plan-only"),
    ] {
        let found = run(&format!("--infected 0 {flags}"));
        assert!(found["proved_factor"].is_null(), "{flags}");
        assert!(found["proved_factor_note"].as_str().unwrap().contains(reason), "{flags}");
    }
    assert!(sandbox.ok("bound g.csv --p 0.05 -k 3 --exclude 5").contains("none, since its proof"));
    assert!(number(&sandbox.json("bound g.csv --p 1 -k 3")["proved_factor"]) > 0.0);
}

#[test]
fn a_sweep_works_it_out_once_it_is_named() {
    let (sandbox, grid) =
        (with_network(), "[grid]\nnetwork = \"g.csv\"\np = 0.05\nk = 3\ngamma = [1, 0.9]\n");
    assert!(!sandbox.sweep(grid)[0].contains_key("proved_factor_mean"));
    let rows = sandbox.sweep(&format!("measures = [\"proved_factor\"]\n{grid}"));
    let alone = number(&sandbox.json("bound g.csv --p 0.05 -k 3")["proved_factor"]);
    assert!((cell(&rows[0], "proved_factor_mean") - alone).abs() < 1e-7);
    assert_eq!(rows[1]["proved_factor_mean"], "");

    let effort =
        "infected = [0]\nintroductions = [0, 1]\nsamples = 50\nruns = 200\nbound_runs = 200";
    let grid = grid.replace("gamma = [1, 0.9]", effort);
    let rows = sandbox.sweep(&format!("kind = \"plans\"\nmeasures = [\"proved_factor\"]\n{grid}"));
    assert!((cell(&rows[0], "proved_factor_mean") - alone).abs() < 1e-7);
    assert_eq!(rows[1]["proved_factor_mean"], "");
}

#[test]
fn too_many_plans_are_refused_before_any_work() {
    let (sandbox, saying) = (with_network(), ["at most 1000000 plans", "199 possible picks"]);
    let run = "immunize g.csv --p 0.05 --infected 0 --samples 1000000000";
    sandbox.refuses(&format!("{run} -k 3 --method exhaustive"), &saying);
    sandbox.refuses(&format!("{run} -k 3 --compare exhaustive"), &saying);
    let grid = "family = \"er\"\nn = 200\nmean_degree = 10\np = 0.05\ninfected = [0]\nk = [1, 3]\nmethod = [\"degree\", \"exhaustive\"]";
    sandbox.write("s.toml", &format!("kind = \"plans\"\n[grid]\n{grid}"));
    sandbox.refuses("s.toml --dry-run", &saying[..1]);

    // Nodes that the infection cannot reach do not count, and a goal is approached from below.
    let apart = String::from_iter((0..300).map(|at| format!("x{at} y{at}\n")));
    sandbox.write("h", &format!("s a\ns b\ns c\ns d\na e\nb f\nc g\n{apart}"));
    let run = format!("immunize h --p 1 --infected s --method exhaustive {QUICK}");
    assert_eq!(sandbox.json(&format!("{run} -k 3"))["saved"], 6.0);
    assert_eq!(sandbox.json(&format!("{run} --goal 50%"))["k"], 2);
}

#[test]
fn tight_is_suggested_and_then_helps_at_any_thread_count() {
    let sandbox = with_network();
    let run = "immunize g.csv --r0 2 --infected 0,40,80,120,160 -k 3 --samples 4000 --runs 20000 --bound-runs 8000";
    let [usual, tight] = ["", "--tight"].map(|flag| sandbox.json(&format!("{run} {flag}")));
    assert!(usual["notes"].to_string().contains("--tight will probably"), "{usual}");
    assert!(!tight["notes"].to_string().contains("--tight"), "{tight}");
    assert!(number(&tight["upper_bound"]) < 0.7 * number(&usual["upper_bound"]));
    assert!(number(&tight["upper_bound"]) > number(&tight["saved"]));
    let on_three = sandbox.json(&format!("{run} --tight --threads 3"));
    assert_eq!(on_three["upper_bound"], tight["upper_bound"]);
    // With memory for only a few constraints, the bound is weaker but still valid.
    let cramped = sandbox.json(&format!("{run} --tight --memory 20K"));
    assert!(number(&cramped["upper_bound"]) > number(&tight["upper_bound"]));
}

#[test]
fn tight_gets_a_note_where_it_does_not_apply() {
    let sandbox = with_network();
    sandbox.write("log.csv", "time,source,target\n1,a,b\n2,b,c\n");
    for (flags, note) in [
        ("g.csv --r0 3 --infected 0,1,2,3,4,5,6,7,8,9 -k 51", "at most 50 picks"),
        ("g.csv --r0 2 --infected 0 -k 3 --plan-only", "skips the certificate"),
        ("log.csv --p 0.5 --infected a -k 1 --step 1 --infectious-period 2", "has no certificate"),
    ] {
        let found = sandbox.json(&format!("immunize {flags} {QUICK} --tight"));
        let notes = found["notes"].as_array().unwrap().iter().map(Value::to_string);
        let mut on_tight = notes.filter(|own| own.contains("--tight has no effect"));
        assert!(on_tight.any(|own| own.contains(note)), "{flags}: {found}");
    }
}
