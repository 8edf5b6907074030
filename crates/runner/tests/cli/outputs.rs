//! Tests that outputs never destroy a user's file, never mix two runs, and record how they were
//! made.
#![cfg(unix)]

use std::fs::{File, Permissions};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use super::configs::SMALL;
use super::*;

const SETTING: &str = "g.txt --p 0.5 --infected a --runs 200";
const PLAN: &str =
    "immunize g.txt --p 0.5 --infected a --runs 200 --bound-runs 50 --samples 50 -k 1";
const PEOPLE: &str = "node,utility\nb,2\n";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("g.txt", "a b\nb c\nb d\na e\n"), ("s.toml", SMALL)])
}

fn names(sandbox: &Sandbox, directory: &str) -> String {
    let names: Vec<_> =
        sandbox.files(directory).keys().map(|name| name.display().to_string()).collect();
    names.join(" ")
}

#[test]
fn no_input_is_replaced_under_any_name() {
    let sandbox = sandbox();
    sandbox.write("out/risk.csv", PEOPLE);
    symlink("out/risk.csv", sandbox.path("soft.csv")).unwrap();
    std::fs::hard_link(sandbox.path("out/risk.csv"), sandbox.path("hard.csv")).unwrap();
    for name in ["out/risk.csv", "./out/../out/risk.csv", "soft.csv", "hard.csv"] {
        for command in [PLAN, &format!("evaluate {SETTING}")] {
            sandbox.refuses(
                &format!("{command} --nodes {name} --out out"),
                &["would replace the input", name],
            );
        }
    }
    let redirected = File::open(sandbox.path("out/risk.csv")).unwrap();
    let mut command = sandbox.command(&format!("{PLAN} --nodes - --out out"));
    assert!(!command.stdin(redirected).output().unwrap().status.success());
    assert_eq!(
        (names(&sandbox, "out"), sandbox.read("out/risk.csv")),
        ("risk.csv".into(), PEOPLE.into())
    );

    sandbox.write("results/t.csv", "a,b\nb,c\n");
    for config in ["t", "u"] {
        sandbox.write(
            &format!("{config}.toml"),
            "[grid]\nnetwork = \"results/t.csv\"\np = 0.1\nk = 1\n",
        );
    }
    sandbox.refuses("t.toml", &["would replace the input results/t.csv"]);
    sandbox.write("t.toml", SMALL);
    sandbox.refuses("t.toml u.toml", &["would replace the input results/t.csv"]);
}

#[test]
fn a_folder_holds_one_run() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{PLAN} --out out"));
    assert!(sandbox.ok(&format!("{PLAN} --plan-only --out out")).contains("Removed out/risk.csv"));
    assert_eq!(names(&sandbox, "out"), "plan.csv report.html saved.png summary.json");

    sandbox.ok(&format!("{PLAN} --household-threshold 0.9 --out out"));
    sandbox.ok(&format!("{PLAN} --plan-only --out out"));
    assert_eq!(names(&sandbox, "out"), "plan.csv report.html saved.png summary.json");

    sandbox.ok(&format!("evaluate {SETTING} --plan out/plan.csv --out scored"));
    sandbox.ok(&format!("evaluate {SETTING} --out scored"));
    assert_eq!(names(&sandbox, "scored"), "report.html risk.csv sizes.csv sizes.png summary.json");

    sandbox.write("s.toml", &format!("{SMALL}[plot]\nsvg = true\n"));
    sandbox.ok("s.toml");
    sandbox.write("s.toml", SMALL);
    sandbox.ok("s.toml");
    assert_eq!(names(&sandbox, "figures"), "s.png");
}

#[test]
fn what_is_not_ours_stays() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{PLAN} --out out"));
    let edited = sandbox.read("out/plan.csv") + "e,\n";
    let own = [
        ("out/plan.csv", &*edited),
        ("out/notes.txt", "x"),
        ("out/curve.png", "x"),
        ("out/households.csv", "node,group\na,1\n"),
        ("other/summary.json", "{}"),
        ("figures/s.svg", "<svg/>"),
    ];
    own.iter().for_each(|(name, text)| sandbox.write(name, text));
    assert!(sandbox.ok(&format!("evaluate {SETTING} --out out")).contains("Left out/curve.png"));
    sandbox.ok(&format!("evaluate {SETTING} --out other"));
    sandbox.ok("s.toml");
    own.iter().for_each(|(name, text)| assert_eq!(sandbox.read(name), *text));
}

#[test]
fn a_run_is_repeated_from_its_summary_to_the_byte() {
    let sandbox = sandbox();
    sandbox.write("people.csv", PEOPLE);
    sandbox.write("log.csv", "t,i,j\n1,a,b\n2,b,c\n5,c,d\n");
    let commands = [
        format!("{PLAN} --nodes people.csv --rng-seed 7 --undirected --threads 3"),
        format!("evaluate {SETTING} --plan first0/plan.csv"),
        "immunize log.csv --step 1 --per-contact 0.5 --introductions 1 --goal 20% --runs 500"
            .into(),
    ];
    for (at, command) in commands.iter().enumerate() {
        sandbox.ok(&format!("{command} --out first{at}"));
        sandbox.ok(&format!("repeat first{at}/summary.json --out again{at} --threads 1"));
        assert!(
            sandbox.files(&format!("first{at}")) == sandbox.files(&format!("again{at}")),
            "{command}"
        );
    }
    let bound = sandbox.ok("bound g.txt --r0 1 -k 20% --json");
    sandbox.write("bound.json", &bound);
    assert_eq!(sandbox.ok("repeat bound.json --json"), bound);

    let summary: Value = serde_json::from_str(&sandbox.read("first0/summary.json")).unwrap();
    assert_eq!(summary["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(summary["options"]["sha256"]["nodes"], graphio::sha256(PEOPLE.as_bytes()));
    sandbox.refuses("repeat first0/summary.json --out first0", &["would replace the input"]);
    sandbox.write("people.csv", "node,utility\nb,3\n");
    sandbox.refuses("repeat first0/summary.json", &["people.csv has changed"]);
}

#[test]
fn a_pipe_is_read_once_and_hashed() {
    let sandbox = sandbox();
    let mut command =
        sandbox.command("evaluate g.txt --p 1 --infected a --plan - --out out --json");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"node\nb\n").unwrap();
    let result: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(result["saved"], 3.0);
    assert_eq!(result["options"]["sha256"]["plan"], graphio::sha256(b"node\nb\n"));
}

#[test]
fn a_busy_folder_names_its_holder_until_that_run_ends() {
    let sandbox = sandbox();
    let endless = "evaluate g.txt --p 0.5 --infected a --runs 1000000000 --threads 1 --out out";
    let mut holder = sandbox.command(endless).stdout(Stdio::piped()).spawn().unwrap();
    // The first run prints its reading notes once it has locked the folder.
    std::io::Read::read_exact(holder.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    let refused = sandbox.command(&format!("{PLAN} --out out")).output().unwrap();
    _ = (holder.kill(), holder.wait());
    let message = String::from_utf8_lossy(&refused.stderr);
    assert!(
        message.contains(&format!("process {}", holder.id())) && message.contains(endless),
        "{message}"
    );
    sandbox.ok(&format!("{PLAN} --out out"));
    assert!(!names(&sandbox, "out").contains("lock"));
}

#[test]
fn runs_at_once_leave_each_others_files_alone() {
    let sandbox = sandbox();
    sandbox.write("t.toml", SMALL);
    let at_once = |lines: Vec<String>| -> Vec<Output> {
        let start = |line: &String| {
            sandbox.command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
        };
        let children: Vec<_> = lines.iter().map(start).collect();
        children.into_iter().map(|child| child.wait_with_output().unwrap()).collect()
    };
    let plans = at_once(vec![format!("{PLAN} --out out"); 4]);
    assert!(plans.iter().any(|run| run.status.success()));
    assert!(
        plans.iter().all(|run| run.status.success()
            || String::from_utf8_lossy(&run.stderr).contains("is locked"))
    );

    let mut others = vec!["generate er -n 50000 --mean-degree 4 --out made.txt".to_owned(); 3];
    others
        .extend((1..=4).map(|shard| format!("s.toml --shard {shard}/4")).chain(["t.toml".into()]));
    at_once(others).iter().for_each(|run| assert!(run.status.success(), "{run:?}"));
    sandbox.ok("merge s.toml");
    assert_eq!(sandbox.read("results/s.csv"), sandbox.read("results/t.csv"));
}

#[test]
fn replacing_keeps_permissions_and_links() {
    let sandbox = sandbox();
    sandbox.write("out/risk.csv", "");
    sandbox.write("kept/plan.csv", "");
    std::fs::set_permissions(sandbox.path("out/risk.csv"), Permissions::from_mode(0o600)).unwrap();
    symlink("../kept/plan.csv", sandbox.path("out/plan.csv")).unwrap();
    symlink("../kept/new.json", sandbox.path("out/summary.json")).unwrap();
    sandbox.ok(&format!("{PLAN} --out out"));
    assert_eq!(
        sandbox.path("out/risk.csv").metadata().unwrap().permissions().mode() & 0o777,
        0o600
    );
    assert!(
        sandbox.path("out/plan.csv").is_symlink()
            && sandbox.read("kept/plan.csv").starts_with("node,gain\nb,")
    );
    assert_eq!(names(&sandbox, "kept"), "new.json plan.csv");

    symlink("loop.txt", sandbox.path("loop.txt")).unwrap();
    sandbox.refuses("generate er -n 9 --mean-degree 2 --out loop.txt", &["form a loop"]);
}
