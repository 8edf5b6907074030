//! Tests that interrupted runs, failed writes and merged shards all end in the same bytes as one
//! plain run.

use std::process::Stdio;
use std::time::Duration;

use super::configs::SMALL;
use super::released::stored;
use super::*;

const ON_A_FILE: &str = "[grid]\nnetwork = \"g.txt\"\np = [0.1, 0.2]\nk = 1\n";

#[test]
fn killing_a_sweep_damages_nothing_and_it_resumes() {
    let sandbox = Sandbox::with(&[(
        "s.toml",
        &SMALL.replace("n = 300", "n = 20000").replace("= 3\n", "= 40\n"),
    )]);
    sandbox.ok("s.toml --out plain");
    let plain = sandbox.files("plain");
    for attempt in 0..12 {
        let mut child =
            sandbox.command("s.toml --out killed").stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(graphgen::seed::derive(1, attempt) % 150));
        _ = (child.kill(), child.wait());
        assert!(
            sandbox
                .results("killed")
                .iter()
                .all(|(name, bytes)| plain.get(name).is_none_or(|whole| whole == bytes))
        );
    }
    sandbox.ok("s.toml --out killed");
    assert!(sandbox.files("killed") == plain);
}

/// Runs a sweep that computes everything but cannot write its figure, which leaves a full store.
fn fail_to_write(sandbox: &Sandbox) {
    sandbox.write("out/figures", "in the way");
    sandbox.refuses("s.toml --out out", &["figures"]);
    assert!(!sandbox.path("out/results/s.csv").exists());
    std::fs::remove_file(sandbox.path("out/figures")).unwrap();
}

#[test]
fn a_torn_journal_keeps_its_whole_lines() {
    let sandbox = Sandbox::with(&[("s.toml", SMALL)]);
    sandbox.ok("s.toml --out plain");
    fail_to_write(&sandbox);
    let journal = sandbox.read("out/results/s.parts/whole.journal");
    sandbox.write(
        "out/results/s.parts/whole.journal",
        &journal[..journal.len() - 9].replacen("\"factor\":0.", "\"factor\":1.", 1),
    );
    let said = sandbox.ok("s.toml --out out");
    assert!(said.contains("has 2 damaged lines") && said.contains("10 of their 12"), "{said}");
    assert!(sandbox.files("out") == sandbox.files("plain"));
}

#[test]
fn shards_merge_to_the_bytes_of_one_run() {
    let sandbox = Sandbox::with(&[("s.toml", SMALL)]);
    sandbox.ok("s.toml --out plain");
    sandbox.refuses("s.toml --shard 0/5", &["from 1 to N"]);
    sandbox.refuses("merge s.toml --out out", &["no finished shard"]);
    ["1/5", "3/5 --rng-seed 2", "4/5", "5/5"]
        .iter()
        .for_each(|shard| _ = sandbox.ok(&format!("s.toml --out out --shard {shard}")));
    sandbox.refuses("merge s.toml --out out", &["shard 2/5 is missing", "shard 3/5 is mismatched"]);
    ["2/5", "3/5"]
        .iter()
        .for_each(|shard| _ = sandbox.ok(&format!("s.toml --out out --shard {shard}")));
    sandbox.ok("merge s.toml --out out");
    assert!(sandbox.results("out") == sandbox.results("plain"));
}

#[test]
fn shards_of_different_solvers_do_not_merge() {
    let (first, second) = (stored("6f59cce"), stored("61d5bc3"));
    for name in ["plans", "audit", "factor"] {
        let (shard, merge) =
            (format!("results/{name}.parts/shard-2-of-2.txt"), format!("merge {name}.toml"));
        first.write(&shard, &second.read(&format!("rival-shards/{name}.txt")));
        // Both releases have the version 1.0.0, and their factors are the same.
        match name {
            "factor" => _ = first.ok(&merge),
            _ => first
                .refuses(&merge, &["shard 2/2", "61d5bc3, not version 1.0.0 at commit 6f59cce"]),
        }
        assert!(!first.ok(&format!("{name}.toml --shard 2/2")).contains("reusing"));
        first.refuses(&merge, &["shard 2/2", env!("CARGO_PKG_VERSION"), "not version 1.0.0"]);
    }
}

#[test]
fn another_versions_work_is_not_resumed_and_its_records_are_run_with_a_warning() {
    let release = stored("61d5bc3");
    let shard = release.read("results/ordered.parts/shard-1-of-2.txt");
    release.write(
        "results/ordered.parts/whole.journal",
        &shard.replace(r#"{"index":1,"count":2}"#, "null"),
    );
    release.write("again.toml", &release.read("results/ordered.resolved.toml"));
    let [said, warned] = release.outputs("ordered.toml again.toml");
    assert!(said.contains("is from version 1.0.0") && !said.contains("reusing"), "{said}");
    assert!(warned.contains("again.toml: that run was of version 1.0.0"), "{warned}");

    let summary = release.read("plans/horizon/summary.json");
    release.write("r0.json", &summary.replace(r#""p": 0.1"#, r#""r0": 0.4"#));
    assert!(release.outputs("repeat r0.json")[1].contains("left the infectious steps out of R₀"));
}

/// Users keep shards, so this stored shard must merge in every later version. Never regenerate it.
#[test]
fn a_stored_shard_of_format_1_still_merges() {
    let shard = include_str!("../data/shard-format-1.txt");
    let sandbox = Sandbox::with(&[
        ("s.toml", ON_A_FILE),
        ("g.txt", "a b\nb c"),
        ("results/s.parts/shard-1-of-1.txt", shard),
    ]);
    sandbox.ok("merge s.toml");
    assert_eq!(sandbox.table("results/s.csv")[0]["factor_mean"], "0.61150425");
}
