//! Tests of `keep`: the files of each replicate, and the command that reruns it.

use super::*;

const KEEP_ALL: &str = "keep = [\"graph\", \"infected\", \"plan\"]\nreplicates = 2\n";
const EFFORT: &str =
    "infected_random = 3\nr0 = 1.5\nk = [4, 6]\nruns = 200\nsamples = 100\nbound_runs = 100\n";
const GENERATED: &str = "family = \"sbm\"\nn = 120\nmean_degree = 6\n";

fn config(kind: &str, graphs: &str) -> String {
    format!("kind = \"{kind}\"\n{KEEP_ALL}[grid]\n{graphs}{EFFORT}")
}

#[test]
fn each_kept_command_gives_its_replicates_numbers_cases_and_plan() {
    let of_households =
        format!("{GENERATED}household_size = 2\nstrength = 2\ntarget = \"households\"\n");
    for (kind, graphs) in [
        ("plans", GENERATED),
        ("plans", &of_households),
        ("plans", "network = \"configs/data/town.csv\"\nshuffle = true\n"),
        ("audit", "family = \"regular\"\nn = 100\nmean_degree = 5\n"),
    ] {
        let sandbox = Sandbox::with_examples();
        sandbox.sweep(&config(kind, graphs));
        let index = sandbox.table("results/s.kept/index.csv");
        assert_eq!(index.len(), 4);
        for (kept, row) in index.iter().zip(sandbox.table("results/s.replicates.csv")) {
            let command = kept["command"].strip_prefix("runner ").unwrap();
            let result = sandbox.json(&format!("{command} --out alone"));
            assert!(
                (number(&result["saved"]) / cell(&row, "saved") - 1.0).abs() < 1e-7,
                "{command}"
            );
            let path = |what: &str| format!("results/s.kept/{}", kept[what]);
            assert_eq!(sandbox.read(&path("kept_plan")), sandbox.read("alone/plan.csv"));
            let cases = sandbox.table(&path("kept_infected"));
            assert_eq!(result["infected"], Value::from_iter(cases.iter().map(|row| &*row["node"])));
        }
    }
}

#[test]
fn the_kept_graph_cases_and_plan_score_as_they_did_in_the_sweep() {
    let sandbox = Sandbox::new();
    sandbox.sweep(&config("plans", GENERATED).replace("runs = 200", "runs = 20000"));
    let index = sandbox.table("results/s.kept/index.csv");
    assert!(index[0]["kept_graph"] != index[1]["kept_graph"]);
    assert_eq!(index[0]["kept_graph"], index[2]["kept_graph"]);
    for (kept, row) in index.iter().zip(sandbox.table("results/s.replicates.csv")) {
        let [graph, cases, plan] = ["graph", "infected", "plan"]
            .map(|what| format!("results/s.kept/{}", kept[&format!("kept_{what}")]));
        let score = sandbox.json(&format!(
            "evaluate {graph} --r0 1.5 --infected-file {cases} --plan {plan} --runs 20000"
        ));
        let gap = number(&score["saved"]) - cell(&row, "saved");
        assert!(gap.abs() < 6.0 * cell(&row, "saved_stderr"), "{score}, {row:?}");
    }
}

#[test]
fn kept_files_are_the_same_from_the_store_and_from_shards() {
    let (sandbox, config) = (Sandbox::new(), config("plans", GENERATED));
    sandbox.write("s.toml", &config.replace(KEEP_ALL, "replicates = 2\n"));
    sandbox.ok("s.toml --out stored");
    sandbox.write("s.toml", &config);
    assert_eq!(sandbox.json("s.toml --out stored")["sweeps"][0]["computed"], 0);
    for line in ["s.toml --shard 1/2", "s.toml --shard 2/2", "merge s.toml"] {
        sandbox.ok(&format!("{line} --out merged"));
    }
    sandbox.ok("s.toml --out plain");
    let plain = sandbox.results("plain");
    assert!(sandbox.results("stored") == plain && sandbox.results("merged") == plain);
}

#[test]
fn a_smaller_grid_removes_its_stale_files_and_none_of_the_users() {
    let (sandbox, config) = (Sandbox::new(), config("plans", GENERATED));
    sandbox.sweep(&config);
    let (plan, notes) = ("results/s.kept/point-2/replicate-1.plan.csv", "results/s.kept/notes.txt");
    let as_written = sandbox.read(plan);
    sandbox.write(notes, "mine");
    sandbox.write(plan, "node\n7\n");
    sandbox.write("s.toml", &config.replace("[4, 6]", "4"));
    sandbox.refuses("s.toml", &[plan, "has been edited"]);

    sandbox.write(plan, &as_written);
    sandbox.ok("s.toml");
    assert!(!sandbox.path("results/s.kept/point-2").exists());
    assert_eq!(sandbox.read(notes), "mine");

    let kept = sandbox.files("results/s.kept");
    sandbox.write("s.toml", &config.replace(KEEP_ALL, ""));
    assert!(sandbox.ok("s.toml").contains("s.kept is from an earlier run"));
    assert!(sandbox.files("results/s.kept") == kept);
}
