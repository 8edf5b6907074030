//! Tests of `scripts/slurm-sweep.sh`, with a mock `sbatch`.
#![cfg(unix)]

use std::fs::Permissions;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use super::configs::SMALL;
use super::*;

/// Submits `s.toml` in 2 shards, with `options` that start with the output folder.
/// `runner` is on the PATH, and `./mine` is the same program.
fn submit(sbatch: &str, options: &str, variables: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(&[("s.toml", SMALL), ("bin/sbatch", sbatch)]);
    std::fs::set_permissions(sandbox.path("bin/sbatch"), Permissions::from_mode(0o755)).unwrap();
    for name in ["bin/runner", "mine"] {
        symlink(env!("CARGO_BIN_EXE_runner"), sandbox.path(name)).unwrap();
    }
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let status = Command::new("bash")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/slurm-sweep.sh"))
        .args(format!("s.toml 2 {options}").split(' '))
        .current_dir(sandbox.path(""))
        .env("PATH", path)
        .envs(variables.iter().copied())
        .stdout(Stdio::null())
        .status();
    assert!(status.unwrap().success());
    sandbox
}

#[test]
fn the_merge_job_gets_the_account_but_not_the_shards_allocation() {
    let sbatch = "#!/bin/sh\necho \"$*\" >>calls\necho 7\n";
    let options = "out --array=2-3 -c 64 -A lab --mem=500G --partition=short";
    let calls = submit(sbatch, options, &[("MERGE_OPTIONS", "--time=10")]).read("calls");
    let (shards, merge) = calls.split_once('\n').unwrap();
    assert!(shards.contains("--array=2-3 -c 64 -A lab --mem=500G") && !shards.contains("--time"));
    assert!(merge.contains("merge.log -A lab --partition=short --time=10 /"), "{merge}");
}

#[test]
fn jobs_need_neither_the_environment_nor_the_directory() {
    let sbatch = r#"#!/usr/bin/env bash
        while [[ $1 == -* ]]; do shift; done
        mkdir -p elsewhere && cd elsewhere || exit
        for task in 1 2; do env -i SLURM_ARRAY_TASK_ID=$task "$BASH" "$@" >/dev/null || exit; done
        echo 7"#;
    for variables in [&[][..], &[("RUNNER", "./mine")]] {
        let sandbox = submit(sbatch, "out --export=NONE --chdir=elsewhere", variables);
        sandbox.ok("s.toml");
        assert_eq!(sandbox.read("out/results/s.csv"), sandbox.read("results/s.csv"));
    }
}

#[test]
fn a_percent_sign_in_the_folder_is_not_expanded() {
    let calls = submit("#!/bin/sh\necho \"$*\" >>calls\necho 7\n", "50%j", &[]).read("calls");
    for saying in ["/50%%j/logs/shard-%a.log", "/50%%j/logs/merge.log", "/50%j 2\n"] {
        assert!(calls.contains(saying), "{calls}");
    }
}
