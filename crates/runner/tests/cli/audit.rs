//! Tests that an audit compares each method with its own claim, and says "fails" only if sampling
//! noise is not the cause.

use super::*;

fn value(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn each_method_is_held_against_its_own_claim() {
    let grid = "family = \"ba\"\nn = 200\nmean_degree = 4\nr0 = 0.8\ninfected_random = 3\nk = 12\n\
        method = [\"greedy\", \"lambda-first\", \"degree\"]\nsamples = 200\nruns = 2000\nbound_runs = 2000";
    let sandbox = Sandbox::with(&[("s.toml", &format!("kind = \"audit\"\n[grid]\n{grid}"))]);
    assert!(sandbox.ok("s.toml").contains("holds in 2 of 2 results"));
    let [greedy, lambda_first, degree] = &sandbox.table("results/s.replicates.csv")[..] else {
        panic!()
    };
    assert!(value(greedy, "theorem_factor") < value(greedy, "paper_factor") / 2.0);
    assert_eq!(greedy["claimed_factor"], greedy["theorem_factor"]);
    assert_eq!(lambda_first["claimed_factor"], lambda_first["paper_factor"]);
    assert_eq!([greedy, lambda_first, degree].map(|row| &*row["verdict"]), ["holds", "holds", ""]);
    assert_eq!(sandbox.table("results/s.csv")[0]["verdict"], "holds");

    sandbox.write("star", "a b\na c\na d\na e\n");
    let found = sandbox.json("bound star --p 0.3 -k 3");
    let lambda = 0.7f64.powi(-2) - 1.0;
    assert!(
        (number(&found["theorem_factor"]) - 1.0 + (-lambda / lambda.exp_m1()).exp()).abs() < 1e-12
    );
    assert!(sandbox.ok("bound star --p 0.3 -k 3").contains("claim for --method lambda-first"));
}

#[test]
fn a_failure_that_is_only_noise_is_run_again() {
    // A dose for `b` saves 15 and a dose for `a` saves 0.5, but few outbreaks show the difference.
    let grid = "network = \"g.csv\"\nnodes = \"n.csv\"\np_column = \"p\"\ninfected = [\"s\"]\nk = 1\nsamples = 4\nruns = 20000\nbound_runs = 20000";
    let sandbox = Sandbox::with(&[
        ("g.csv", "source,target,p\ns,a,0.5\ns,b,0.05\nb,c,0.3\n"),
        ("n.csv", "node,utility\nc,1000\n"),
        ("s.toml", &format!("kind = \"audit\"\nreplicates = 4\n[grid]\n{grid}")),
    ]);
    assert!(sandbox.ok("s.toml").contains("fails in 0"));
    let mut rows = sandbox.table("results/s.replicates.csv");
    rows.retain(|row| value(row, "first_ratio") < value(row, "claimed_factor"));
    assert!(!rows.is_empty());
    for row in rows {
        assert!(row["verdict"] == "holds" && value(&row, "samples_used") > 4.0, "{row:?}");
    }
}

/// Runs the shipped counter-example of `docs/explanation/paper.md`, on whose network the claim does
/// fail.
#[test]
fn a_true_failure_is_found() {
    let sandbox = Sandbox::with_examples();
    let config = sandbox.read("configs/counter-example.toml");
    sandbox.write("s.toml", &config.replace("{ from = 10, to = 20, step = 2 }", "20"));
    assert!(sandbox.ok("s.toml").contains("fails in 1"));
    let row = &sandbox.table("results/s.replicates.csv")[0];
    assert_eq!(row["paper_factor"], row["theorem_factor"]);
    assert!(row["verdict"] == "fails" && value(row, "samples_used") >= 16_000.0);
    assert!((value(row, "measured_ratio") - 0.149).abs() < 0.01, "{row:?}");
    assert!((0.01..0.149).contains(&value(row, "proved_factor")), "{row:?}");
    sandbox.refuses("generate counter-example -n 50 --out g.csv", &["--n", "leave it out"]);
}

#[test]
fn the_best_plan_is_the_optimum_where_every_plan_can_be_tried() {
    // Greedy takes `c` and `d`, and misses that `a` and `b` together shield `x`, `y` and `z`.
    let decoys = String::from_iter((0..40).map(|at| format!("s,far{at}\n")));
    let grid = "network = \"g.csv\"\nnodes = \"n.csv\"\np = 1\ninfected = [\"s\"]\nk = [2, 12]\nsamples = 10\nruns = 100\nbound_runs = 100";
    let sandbox = Sandbox::with(&[
        (
            "g.csv",
            &format!("source,target\ns,a\ns,b\ns,c\ns,d\na,x\na,y\na,z\nb,x\nb,y\nb,z\n{decoys}"),
        ),
        ("n.csv", "node,utility\nc,4\nd,4\nx,3\ny,3\nz,3\n"),
    ]);
    sandbox.sweep(&format!("kind = \"audit\"\n[grid]\n{grid}"));
    let [few, many] = &sandbox.table("results/s.replicates.csv")[..] else { panic!() };
    assert_eq!((value(few, "saved"), value(few, "best_saved")), (8.0, 11.0));
    assert_eq!([few, many].map(|row| &*row["best_is_exhaustive"]), ["1", "0"]);
}
