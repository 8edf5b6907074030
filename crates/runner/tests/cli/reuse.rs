//! Tests that a sweep computes each point once, and never reuses the result of a different point.

use scenario::Options;

use super::configs::SMALL;
use super::*;

const ON_A_FILE: &str = "kind = \"plans\"\n[grid]\nnetwork = \"g.txt\"\nnodes = \"people.csv\"\ninfected = \"a\"\np = [0.3, 0.6]\nk = 1\nruns = 200\nsamples = 50\nbound_runs = 50\n";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("g.txt", "a b\nb c\nb d\na e\n"), ("people.csv", "node,utility\nc,2\n")])
}

/// Runs `config`, and checks its outputs against a run with `--fresh`. Returns the numbers of
/// reused and computed replicates.
#[track_caller]
fn rerun(sandbox: &Sandbox, config: &str) -> [u64; 2] {
    sandbox.write("s.toml", config);
    let tally = &sandbox.json("s.toml --out out")["sweeps"][0];
    assert_eq!(sandbox.json("s.toml --out fresh --fresh")["sweeps"][0]["reused"], 0);
    assert!(sandbox.results("out") == sandbox.results("fresh"), "{config}");
    ["reused", "computed"].map(|key| tally[key].as_u64().unwrap())
}

#[test]
fn an_edited_grid_computes_only_its_new_points() {
    let sandbox = Sandbox::new();
    assert_eq!(rerun(&sandbox, SMALL), [0, 12]);
    for (from, to, counts) in [
        ("k = 10", "k = 10\n[plot]\ny = \"n_s\"", [12, 0]),
        ("[0.5, 1.0]", "[0.25, 1, 0.5]", [12, 6]),
        ("replicates = 3", "replicates = 4", [12, 4]),
        ("k = 10", "k = 10\ngamma = [0.5, 1]", [12, 12]),
        // Only `ws` has a rewiring probability.
        ("k = 10", "k = 10\nrewiring = 0.3", [6, 6]),
        ("replicates = 3", "replicates = 3\nseed = 2", [0, 12]),
        ("n = 300", "n = 301", [0, 12]),
        // Points stay in the store even while the grid does not include them.
        ("", "", [12, 0]),
    ] {
        assert_eq!(rerun(&sandbox, &SMALL.replace(from, to)), counts, "{to}");
    }
    sandbox.write("s.toml", &SMALL.replace("1.0]", "1.0, 1.5]"));
    assert!(sandbox.ok("s.toml --out out").contains("reusing 4 of 6 points"));
}

#[test]
fn each_parameter_of_a_family_gives_graphs_of_its_own() {
    for family in graphgen::FAMILIES {
        for &name in family.parameters {
            let usual = number(Options::spec(name).unwrap().default.as_ref().unwrap());
            let config = format!(
                "kind = \"degrees\"\n[grid]\nfamily = \"{}\"\nn = 500\nmean_degree = 6\n{name} = [{usual}, {}]\n",
                family.name,
                2.0 * usual
            );
            let sandbox = Sandbox::new();
            assert_eq!(rerun(&sandbox, &config), [0, 2], "{name}");
            let rows = sandbox.table("out/results/s.csv");
            let (first, second): (Vec<_>, Vec<_>) =
                rows.iter().partition(|row| cell(row, name) == usual);
            let shares =
                |rows: Vec<&Row>| Vec::from_iter(rows.iter().map(|row| cell(row, "share_mean")));
            assert_ne!(shares(first), shares(second), "{name}");
        }
    }
}

#[test]
fn a_changed_input_file_is_computed_again() {
    let sandbox = sandbox();
    assert_eq!(rerun(&sandbox, ON_A_FILE), [0, 2]);
    for (name, text) in [("g.txt", "a b\nb c\na d\n"), ("people.csv", "node,utility\nd,9\n")] {
        sandbox.write(name, text);
        assert_eq!(rerun(&sandbox, ON_A_FILE), [0, 2], "{name}");
        assert_eq!(rerun(&sandbox, ON_A_FILE), [2, 0], "{name}");
    }
    assert_eq!(rerun(&sandbox, &ON_A_FILE.replace("plans", "audit")), [0, 2]);
}

#[test]
fn a_default_that_is_written_out_is_the_same_point() {
    let (sandbox, config) = (sandbox(), format!("{ON_A_FILE}horizon = 3\n"));
    rerun(&sandbox, &config);
    let of_files = Options::specs()
        .iter()
        .filter(|spec| spec.key_from.is_some() && spec.graphs != scenario::Graphs::Generated);
    let lines = Vec::from_iter(
        of_files.filter_map(|spec| Some(format!("{} = {}\n", spec.name, spec.default.as_ref()?))),
    );
    assert!(lines.len() > 15);
    for line in lines {
        assert_eq!(rerun(&sandbox, &format!("{config}{line}")), [2, 0], "{line}");
    }
}

#[test]
fn a_damaged_store_is_computed_again_with_a_note() {
    let (sandbox, store) =
        (Sandbox::with(&[("s.toml", SMALL)]), "out/results/s.parts/whole.journal");
    sandbox.ok("s.toml --out out");
    let (whole, text) = (sandbox.files("out"), sandbox.read(store));
    for (damaged, saying) in [
        (Vec::new(), "is damaged"),
        (vec![0xff; 1000], "is damaged"),
        (text.replacen("\"factor\":0.", "\"factor\":1.", 1).into(), "has a damaged line"),
        (text.replacen("\"build\":\"", "\"build\":\"0", 1).into(), "other source code"),
    ] {
        sandbox.write_bytes(store, &damaged);
        let said = sandbox.ok("s.toml --out out");
        assert!(said.contains("whole.journal") && said.contains(saying), "{said}");
        assert!(said.contains("computed again") && sandbox.files("out") == whole, "{said}");
    }
}

#[test]
fn shards_and_whole_runs_reuse_each_others_points() {
    let sandbox = Sandbox::with(&[("s.toml", SMALL)]);
    sandbox.ok("s.toml --out out --shard 2/3");
    assert_eq!(rerun(&sandbox, SMALL), [4, 8]);
    assert_eq!(sandbox.json("s.toml --out out --shard 1/2")["sweeps"][0]["computed"], 0);
}
