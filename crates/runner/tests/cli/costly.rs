//! Tests that small inputs which could take gigabytes or hours end in a result or a clear refusal.
#![cfg(target_os = "linux")]

use std::io::Write;

use flate2::write::GzEncoder;

use super::*;

/// The resource limits of each run. The limit on CPU time only stops a runaway, since these runs
/// need a few seconds.
const LIMITS: &str = "ulimit -v 2000000 -t 60";

#[track_caller]
fn says(sandbox: &Sandbox, arguments: &str, saying: &str) {
    let Output { status, stdout, stderr } = Command::new("bash")
        .args(["-c", &format!("{LIMITS}; exec \"$0\" {arguments} --threads 2")])
        .arg(env!("CARGO_BIN_EXE_runner"))
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    let said = String::from_utf8([stdout, stderr].concat()).unwrap();
    assert!(matches!(status.code(), Some(0 | 1)) && said.contains(saying), "{status}: {said}");
}

/// Returns a compressed file of about 60 kB in which `rows` are repeated under `header` to make 15
/// million rows.
fn repeated(header: &str, rows: &str) -> Vec<u8> {
    let packed = |text: &str| {
        let mut gzip = GzEncoder::new(Vec::new(), flate2::Compression::best());
        gzip.write_all(text.as_bytes()).unwrap();
        gzip.finish().unwrap()
    };
    [packed(header), packed(&rows.repeat(1_000_000 / rows.lines().count())).repeat(15)].concat()
}

#[test]
fn year_long_spells_in_short_steps() {
    let rows = "source,target,start,end\na,b,2021-01-01,2022-01-01\nb,c,2021-01-01,2022-01-01\n";
    let sandbox = Sandbox::with(&[("g.csv", rows)]);
    let (run, saved) = ("g.csv --p 0.1 --infected a", "3 on average without the plan, 1 with it");
    says(&sandbox, &format!("evaluate {run} --step 1s"), "3 on average");
    says(&sandbox, &format!("immunize {run} --step 1min -k 1"), saved);
    says(&sandbox, &format!("immunize {run} --step 1s -k 1 --out out"), saved);
    for each_step_counts in ["--infectious-steps 1440", "--leak 0.001"] {
        let line = format!("immunize {run} --step 1min -k 1 {each_step_counts}");
        says(&sandbox, &line, "--step is too short");
    }
}

#[test]
fn a_long_illness_in_many_steps() {
    let sandbox = Sandbox::with(&[("g", "a b\nb c\nc d\nd e\n")]);
    let flags = "--p 0.9 --infected a --horizon 10000 --infectious-steps 5000 --runs 4";
    says(&sandbox, &format!("evaluate g {flags}"), "5 on average");
}

#[test]
fn a_sheet_with_one_far_off_cell() {
    let sandbox = Sandbox::new();
    sandbox.write_bytes("far.ods", include_bytes!("../data/far-cell.ods"));
    says(&sandbox, "inspect far.ods", "far.ods, line 900000");
    says(&sandbox, "inspect far.ods --columns 1,2", "far.ods, line 900000");
}

#[test]
fn millions_of_equal_rows() {
    let sandbox = Sandbox::with(&[("g", "a b\n")]);
    sandbox.write_bytes("cases.gz", &repeated("case_id,infector\n", "a,b\n"));
    says(&sandbox, "inspect cases.gz", "2 nodes, 1 directed edges");
    sandbox.write_bytes("visits.gz", &repeated("person,place\n", "1,1\n"));
    says(&sandbox, "inspect visits.gz", "`person:1` and `place:1`");
    sandbox.write_bytes("table.gz", &repeated("node,infected\n", "a,1\n"));
    for flag in ["--infected-file", "--infected a --nodes", "--infected b --plan"] {
        says(&sandbox, &format!("evaluate g --p 1 {flag} table.gz"), "remove any repeats");
    }
    sandbox.write_bytes("gml.gz", &repeated("graph [ node [ id 1 ", "a 1 "));
    says(&sandbox, "inspect gml.gz", "remove any repeats");
}

#[test]
fn millions_of_mirrored_rows() {
    let sandbox = Sandbox::new();
    sandbox.write_bytes("both.gz", &repeated("source,target\n", "a,b\nb,a\n"));
    says(
        &sandbox,
        "evaluate both.gz --per-contact 0.1 --infected a",
        "both sides list 7500000 contacts",
    );
}

#[test]
fn a_million_introductions_on_five_nodes() {
    let sandbox = Sandbox::with(&[("g", "a b\nb c\nc d\nd e\n")]);
    for model in ["--directed", "--horizon 3 --infectious-steps 2"] {
        let line = format!("immunize g --p 0.5 --introductions 1000000 -k 1 {model} --runs 100000");
        says(&sandbox, &line, "5 on average without the plan, 4 with it");
    }
}

#[test]
fn odd_options_on_four_nodes() {
    let sandbox = Sandbox::with(&[
        ("g.csv", "source,target\na,b\nb,c\nc,a\nc,d\n"),
        ("zero.csv", "node,utility\na,0\nb,0\nc,0\nd,0\n"),
    ]);
    for (flags, saying) in [
        ("--nodes zero.csv --p .5 --introductions 1 -k 1 --rng-seed 3", "0 on average"),
        ("--p .5 --repeat --acceptance .001 -k 1000000", "at most 500 offers"),
        ("--p .5 --repeat --acceptance .001 -k 1000000 --method degree", "with 3 doses"),
        ("--p .5 --repeat --acceptance .9 -k 1000000", "of 1000000 picks"),
        ("--p .5 --repeat --efficacy .5 --spend 1e9", "no further pick saves anyone"),
        ("--p 1e-8 -k 1 --infectious-period 900000000 --out o", "o/curve.csv"),
        (
            "--p .5 -k 1 --infectious-period 2 --latent-period 1e6 --latent-sd 1e8 --out o",
            "o/curve.csv",
        ),
        ("--p .9 -k 1 --horizon 10000 --timed", "lower --horizon"),
        ("--p .9 -k 1 --horizon 10000 --timed --method degree", "lower --horizon"),
        ("--p .1 -k 1 --horizon 10000 --timed --runs 100", "at step 1"),
    ] {
        says(&sandbox, &format!("immunize g.csv --infected a {flags}"), saying);
    }
}
