//! Tests that no run destroys a user's plan or a table that the user edited.

use std::process::Stdio;

use super::configs::SMALL;
use super::released::stored;
use super::*;

const SCORE: &str = "evaluate g.txt --p 0.5 --infected a --runs 200";
const PLAN: &str =
    "immunize g.txt --p 0.5 --infected a --runs 300 --bound-runs 50 --samples 50 -k 1";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("g.txt", "a b\nb c\nb d\na e\n"), ("s.toml", SMALL), ("e.txt", "e")])
}

fn edit(sandbox: &Sandbox, name: &str) -> String {
    let edited = sandbox.read(name) + "mine\n";
    sandbox.write(name, &edited);
    edited
}

#[cfg(unix)]
#[test]
fn evaluating_leaves_a_plan_and_the_summary_that_makes_it() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{PLAN} --household-threshold 0.9 --out out"));
    let plan = || {
        ["plan.csv", "households.csv", "summary.json"]
            .map(|name| sandbox.read(&format!("out/{name}")))
    };
    let before = plan();
    let from_pipe = "--household-threshold 0.9 --plan /dev/stdin";
    for flags in ["--plan e.txt", "", "--household-threshold 0.9 --plan out/plan.csv", from_pipe] {
        let mut command = sandbox.command(&format!("{SCORE} {flags} --out out --json"));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        _ = std::io::Write::write_all(&mut child.stdin.take().unwrap(), before[0].as_bytes());
        let Output { stdout, stderr, .. } = child.wait_with_output().unwrap();
        assert_eq!(plan(), before, "{flags}");
        assert!(String::from_utf8_lossy(&stderr).contains("summary is out/evaluation.json"));
        assert_eq!(
            sandbox.parsed("out/evaluation.json"),
            serde_json::from_slice::<Value>(&stdout).unwrap()
        );
    }
    sandbox.ok("repeat out/summary.json --out again");
    assert_eq!(sandbox.read("again/plan.csv"), before[0]);

    // A new plan replaces all the earlier files.
    sandbox.ok(&format!("{PLAN} --out out"));
    sandbox.ok(&format!("{PLAN} --out fresh"));
    assert!(sandbox.files("out") == sandbox.files("fresh"));
}

#[test]
fn an_edited_file_stops_a_run_that_would_replace_it() {
    for name in ["plan.csv", "risk.csv", "sizes.csv", "households.csv"] {
        let (sandbox, line) = (sandbox(), format!("{PLAN} --household-threshold 0.9 --out out"));
        sandbox.ok(&line);
        let (name, as_written) = (format!("out/{name}"), sandbox.read(&format!("out/{name}")));
        edit(&sandbox, &name);
        let before = sandbox.files("out");
        sandbox.refuses(&line, &[&name, "has been edited"]);
        // A run prints its reading notes when the work starts, so empty output shows that no work
        // was done.
        assert!(sandbox.command(&line).output().unwrap().stdout.is_empty());
        assert!(sandbox.files("out") == before);

        sandbox.write(&name, &as_written.replace('\n', "\r\n"));
        sandbox.ok(&line);
    }
}

#[test]
fn what_a_user_made_or_edited_is_never_removed() {
    let sandbox = sandbox();
    sandbox.write("own/plan.csv", "node,gain\ne,1\n");
    sandbox.refuses(&format!("{PLAN} --out own"), &["own/plan.csv", "another --out"]);
    sandbox.ok(&format!("{SCORE} --out own"));
    assert_eq!(sandbox.read("own/plan.csv"), "node,gain\ne,1\n");

    let saved = sandbox.ok(&format!("{SCORE} --json"));
    sandbox.write("saved/evaluation.json", &saved);
    sandbox.ok(&format!("{PLAN} --out saved"));
    assert_eq!(sandbox.read("saved/evaluation.json"), saved);

    sandbox.ok(&format!("{PLAN} --out out"));
    let edited = edit(&sandbox, "out/risk.csv");
    sandbox.refuses(&format!("{SCORE} --out out"), &["out/risk.csv"]);
    assert!(sandbox.ok(&format!("{PLAN} --plan-only --out out")).contains("Left out/risk.csv"));
    assert_eq!(sandbox.read("out/risk.csv"), edited);
    // The file's hash is no longer recorded, so the file must be kept.
    sandbox.ok(&format!("{PLAN} --out out"));
    assert_eq!(sandbox.read("out/risk.old1.csv"), edited);
}

#[cfg(unix)]
#[test]
fn an_edit_made_during_a_run_is_kept_beside_its_result() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{PLAN} --out out"));
    // The long name makes the run's notes overfill the pipe. The run then waits, after its checks,
    // until the notes are read.
    let name = "x".repeat(100_000);
    sandbox.write("people.csv", &format!("node,{name}\nb,2\n"));
    let line = format!("{PLAN} --nodes people.csv --utility-column {name} --out out");
    let mut child = sandbox.command(&line).stdout(Stdio::piped()).spawn().unwrap();
    std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    let edited = edit(&sandbox, "out/plan.csv");
    assert!(child.wait_with_output().unwrap().status.success());
    assert_eq!(sandbox.read("out/plan.old1.csv"), edited);
    assert!(sandbox.read("out/plan.csv").starts_with("node,gain\nb,"));
}

#[test]
fn a_sweep_replaces_its_tables_unless_they_are_edited() {
    for table in ["results/s.csv", "results/s.replicates.csv"] {
        let sandbox = sandbox();
        sandbox.ok("s.toml --rng-seed 5");
        sandbox.ok("s.toml");
        assert_eq!(sandbox.results("results").len(), 3);
        let edited = edit(&sandbox, table);
        sandbox.ok("s.toml --shard 1/1");
        for line in ["s.toml", "merge s.toml"] {
            sandbox.refuses(line, &[table, "has been edited"]);
        }
        assert_eq!(sandbox.read(table), edited);
    }
}

#[test]
fn a_releases_folders_are_reused_and_nothing_in_them_is_lost() {
    let score = "evaluate g.csv --p 0.1 --infected Ann --runs 10";
    let choose =
        "immunize g.csv --p 0.1 --infected Ann --runs 10 --bound-runs 10 --samples 10 -k 1";
    for release in ["6f59cce", "61d5bc3"].map(stored) {
        for plan in release.files("plans").keys().filter(|path| path.ends_with("plan.csv")) {
            let folder = format!("plans/{}", plan.parent().unwrap().display());
            let read = || {
                ["plan.csv", "summary.json"].map(|name| release.read(&format!("{folder}/{name}")))
            };
            let before = read();
            release.ok(&format!("{score} --out {folder}"));
            assert_eq!(read(), before);
            let edited = edit(&release, &format!("{folder}/plan.csv"));
            release.refuses(&format!("{choose} --out {folder}"), &["plan.csv has been edited"]);
            assert_eq!(read()[0], edited);
            release.write(&format!("{folder}/plan.csv"), &before[0]);
            release.ok(&format!("{choose} --out {folder}"));
        }
    }
    // These tables of the old release have no recorded hashes.
    let release = stored("61d5bc3");
    let edited = ["plans/log/risk.csv", "results/factor.csv"].map(|name| edit(&release, name));
    assert!(
        release.ok(&format!("{choose} --out plans/log")).contains("as plans/log/risk.old1.csv")
    );
    release.ok("factor.toml");
    assert_eq!(
        ["plans/log/risk.old1.csv", "results/factor.old1.csv"].map(|name| release.read(name)),
        edited
    );
    assert!(!release.path("results/factor.replicates.old1.csv").exists());
}

/// A killed run leaves the files that it had not yet renamed under their temporary names.
#[test]
fn a_run_that_was_killed_between_its_renames_is_finished_by_the_next() {
    let of_plan = [
        "plan.csv",
        "report.html",
        "risk.csv",
        "sizes.csv",
        "saved.png",
        "sizes.png",
        "summary.json",
    ];
    let of_sweep =
        ["results/s.csv", "results/s.replicates.csv", "results/s.resolved.toml", "figures/s.png"];
    for (line, names) in [(PLAN, &of_plan[..]), ("s.toml", &of_sweep)] {
        let sandbox = sandbox();
        sandbox.ok(&format!("{line} --rng-seed 2 --out whole"));
        let whole = sandbox.results("whole");
        for (renamed, has_earlier_run) in (1..names.len()).flat_map(|at| [(at, false), (at, true)])
        {
            let out = format!("{renamed}-{has_earlier_run}");
            if has_earlier_run {
                sandbox.ok(&format!("{line} --out {out}"));
            }
            for (at, name) in names.iter().map(Path::new).enumerate() {
                let unfinished = format!(".{}~abc.unfinished", name.file_name().unwrap().display());
                let left = if at < renamed { name.into() } else { name.with_file_name(unfinished) };
                sandbox.write_bytes(&format!("{out}/{}", left.display()), &whole[name]);
            }
            sandbox.ok(&format!("{line} --rng-seed 2 --out {out}"));
            assert!(sandbox.results(&out) == whole, "{line}: {out}");
        }
    }
}
