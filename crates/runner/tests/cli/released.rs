//! Tests that the files of each release still open, and that its answers still hold. The files are
//! in `data/COMMIT`, and must never be regenerated.

use std::collections::BTreeSet;

use super::*;

fn data() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data")
}

pub fn stored(release: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, bytes) in files_under(&data().join(release)) {
        sandbox.write_bytes(name.to_str().unwrap(), &bytes);
    }
    sandbox
}

/// Returns a sandbox for every folder with a `release.json`, so that a new release cannot be left
/// out.
fn releases() -> Vec<Sandbox> {
    let folders = std::fs::read_dir(data()).unwrap().map(|entry| entry.unwrap());
    let found: Vec<Sandbox> = folders
        .filter(|folder| folder.path().join("release.json").is_file())
        .map(|folder| stored(folder.file_name().to_str().unwrap()))
        .collect();
    assert!(found.len() >= 3);
    found
}

/// Returns the names of a release's sweeps.
fn sweeps(release: &Sandbox) -> Vec<String> {
    let name = |path: &PathBuf| path.to_str()?.strip_suffix(".resolved.toml").map(String::from);
    release.files("results").keys().filter_map(name).collect()
}

/// Returns the keys of a JSON value. The key of a nested object has `.` before it.
fn keys(value: &Value) -> BTreeSet<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(keys).collect(),
        Value::Object(entries) => {
            let nested = entries.iter().flat_map(|(key, inner)| {
                keys(inner).into_iter().map(move |own| format!("{key}.{own}"))
            });
            entries.keys().cloned().chain(nested).collect()
        }
        _ => BTreeSet::new(),
    }
}

/// Asserts that `now` agrees with `then` within sampling error, in each estimate that `then` has.
#[track_caller]
fn assert_agree(then: &Value, now: &Value, estimates: &[[&str; 2]], what: &str) {
    for [key, stderr] in estimates.iter().filter(|[key, _]| then[key].is_number()) {
        let error = number(&then[stderr]).hypot(number(&now[stderr]));
        assert!((number(&now[key]) - number(&then[key])).abs() <= 4.0 * error, "{what}: {now}");
    }
}

const ESTIMATES: [[&str; 2]; 2] = [["burden_before", "before_stderr"], ["saved", "saved_stderr"]];

/// Returns the file `name` of a release's `results/`, with later corrections applied. The releases
/// up to d2543b5 gave 0 as the standard deviation of one replicate, and recorded the hash of that
/// table.
fn corrected(release: &Sandbox, name: &Path, text: &str) -> String {
    let (name, start) = (name.to_str().unwrap(), "# SHA-256 of its table");
    let sweep = name.split('.').next().unwrap();
    if !release.read(&format!("results/{sweep}.resolved.toml")).contains("replicates = 1\n") {
        return text.into();
    }
    let header = Vec::from_iter(text.lines().next().unwrap().split(','));
    let row = |line: &str| {
        let is_unknown = |at: usize, cell: &str| {
            cell == "0.0" && header.get(at).is_some_and(|name| name.ends_with("_std"))
        };
        let cells = line
            .split(',')
            .enumerate()
            .map(|(at, cell)| if is_unknown(at, cell) { "" } else { cell });
        Vec::from_iter(cells).join(",") + "\n"
    };
    text.lines().filter(|line| !line.starts_with(start)).map(row).collect()
}

#[test]
fn its_command_lines_give_its_keys_files_and_columns() {
    for release in releases() {
        for command in release.parsed("commands.json").as_array().unwrap() {
            let line = command["line"].as_str().unwrap();
            let found = keys(&release.json(line));
            for key in command["keys"].as_str().unwrap().split(' ') {
                assert!(found.contains(key), "{line}: no key `{key}`");
            }
            for (file, header) in command["files"].as_object().unwrap() {
                let bytes = std::fs::read(release.path(file)).unwrap();
                assert!(bytes.starts_with(header.as_str().unwrap().as_bytes()), "{line}: {file}");
            }
        }
    }
}

#[test]
fn its_plans_save_what_they_did() {
    for release in releases() {
        for (line, then) in release.parsed("scores.json").as_object().unwrap() {
            assert_agree(then, &release.json(line), &ESTIMATES, line);
        }
    }
}

#[test]
fn its_summaries_are_repeated_with_a_word_on_the_version() {
    let mut repeated = 0;
    for release in releases() {
        let is_summary = |path: &&PathBuf| path.ends_with("summary.json") || *path == "bound.json";
        for path in release.files("").keys().filter(is_summary).map(|path| path.to_str().unwrap()) {
            let (then, mut line) = (release.parsed(path), format!("repeat {path} --json --quiet"));
            line.extend(then["outputs"].is_object().then(|| format!(" --out again/{repeated}")));
            if then["options"].is_null() {
                release.refuses(&line, &["has no `options`"]);
                continue;
            }
            let [now, warning] = release.outputs(&line);
            let versions = [then["version"].as_str().unwrap(), env!("CARGO_PKG_VERSION")];
            assert!(versions.iter().all(|version| warning.contains(version)), "{warning}");
            assert!(warning.contains("bytes may differ"), "{warning}");

            let now: Value = serde_json::from_str(&now).unwrap();
            assert!(keys(&then).is_subset(&keys(&now)) && then["options"] == now["options"]);
            // A newer solver may find a different plan, so fewer estimates must agree if the result
            // has a plan.
            let same = if then["plan"].is_null() { &ESTIMATES[..] } else { &ESTIMATES[..1] };
            assert_agree(&then, &now, same, path);
            if then["k"] == now["k"] {
                assert_eq!(then["paper_factor"], now["paper_factor"], "{path}");
            }
            repeated += 1;
        }
    }
    assert!(repeated >= 20);
}

#[test]
fn its_tables_are_drawn_and_its_shards_merge_to_them() {
    for release in releases() {
        let results = release.files("results");
        for name in sweeps(&release) {
            release.ok(&format!("plot {name}.toml"));
            assert!(release.path(&format!("figures/{name}.png")).is_file());
            std::fs::remove_file(release.path(&format!("results/{name}.csv"))).unwrap();
            release.ok(&format!("merge {name}.toml"));
        }
        let merged = release.files("results");
        assert!(merged.keys().eq(results.keys()));
        for (name, then) in &results {
            let [then, now] = [then, &merged[name]].map(|bytes| String::from_utf8_lossy(bytes));
            assert_eq!(
                corrected(&release, name, &now),
                corrected(&release, name, &then),
                "{name:?}"
            );
        }
    }
}

#[test]
fn its_configs_give_the_same_columns_and_the_same_factors() {
    for release in releases() {
        for name in sweeps(&release) {
            let resolved = release.read(&format!("results/{name}.resolved.toml"));
            release.write("again.toml", &resolved);
            release.ok(&format!("{name}.toml again.toml --out new"));
            // A better solver may find other plans.
            let samples = ["plans", "audit"].map(|kind| format!("kind = \"{kind}\""));
            let lines =
                if samples.iter().any(|kind| resolved.contains(kind)) { 1 } else { usize::MAX };
            for table in ["csv", "replicates.csv"] {
                let file = format!("{name}.{table}");
                let then = corrected(
                    &release,
                    Path::new(&file),
                    &release.read(&format!("results/{file}")),
                );
                let now = release.read(&format!("new/results/{name}.{table}"));
                assert_eq!(now, release.read(&format!("new/results/again.{table}")));
                // New columns must come last.
                let is_kept =
                    |(now, then): (&str, &str)| format!("{now},").starts_with(&format!("{then},"));
                assert_eq!(now.lines().count(), then.lines().count(), "{file}");
                assert!(now.lines().zip(then.lines()).take(lines).all(is_kept), "{file}");
            }
        }
        release.ok("init");
        for name in release.files("shipped").keys().map(|name| name.display()) {
            release.write("configs/old.toml", &release.read(&format!("shipped/{name}")));
            assert!(release.ok("configs/old.toml --dry-run").contains("would write"), "{name}");
        }
    }
}

#[test]
fn the_hashes_that_its_folders_record_still_tell_edits() {
    let release = stored("d2543b5");
    let lines = ["repeat summary.json --rng-seed 2 --out plans/roads", "factor.toml --rng-seed 2"];
    release.write("summary.json", &release.read("plans/roads/summary.json"));
    for (line, file) in lines.into_iter().zip(["plans/roads/risk.csv", "results/factor.csv"]) {
        let unedited = release.read(file);
        release.write(file, &format!("{unedited}a note\n"));
        release.refuses(line, &[file, "has been edited"]);
        release.write(file, &unedited);
        assert!(!release.ok(line).contains("Kept the earlier"), "{line}");
        assert_ne!(release.read(file), unedited);
    }
}

/// Shards, stores and summaries are trusted according to their version, so any change in the
/// numbers needs a new version.
#[test]
fn a_released_version_keeps_its_tables() {
    let results = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../results"));
    let tables = results.iter().filter(|(path, _)| path.extension().is_some_and(|is| is == "csv"));
    let tables: Value =
        tables.map(|(path, bytes)| (path.to_str().unwrap(), graphio::sha256(bytes))).collect();
    assert!(tables["fig2.csv"].is_string());

    let mut same: Vec<Value> = releases().iter().map(|it| it.parsed("release.json")).collect();
    same.retain(|release| release["version"] == env!("CARGO_PKG_VERSION"));
    assert!(
        same.is_empty() || same.iter().any(|release| release["tables"] == tables),
        "results/ has changed since version {} was released; raise the version in Cargo.toml",
        env!("CARGO_PKG_VERSION")
    );
}
