//! What commit 6f59cce wrote and answered still opens and still holds. Its files are in
//! `data/6f59cce`, and must never be regenerated.

use std::collections::BTreeSet;

use super::*;

const CONFIGS: [&str; 7] =
    ["factor", "households", "degrees", "plans", "layered", "groups", "audit"];

fn stored() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, bytes) in
        files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/6f59cce"))
    {
        sandbox.write(name.to_str().unwrap(), std::str::from_utf8(&bytes).unwrap());
    }
    sandbox
}

/// With `.` before each key of a nested object.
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

#[test]
fn its_command_lines_give_its_keys_files_and_columns() {
    let sandbox = stored();
    for command in serde_json::from_str::<Vec<Value>>(&sandbox.read("commands.json")).unwrap() {
        let line = command["line"].as_str().unwrap();
        let found = keys(&sandbox.json(line));
        for key in command["keys"].as_str().unwrap().split(' ') {
            assert!(found.contains(key), "{line}: no key `{key}`");
        }
        for (file, header) in command["files"].as_object().unwrap() {
            let bytes = std::fs::read(sandbox.path(file)).unwrap();
            assert!(bytes.starts_with(header.as_str().unwrap().as_bytes()), "{line}: {file}");
        }
    }
}

#[test]
fn its_plans_save_what_they_did() {
    let sandbox = stored();
    let scores: BTreeMap<String, Value> =
        serde_json::from_str(&sandbox.read("scores.json")).unwrap();
    for (line, then) in scores {
        let now = sandbox.json(&line);
        let error = number(&then["saved_stderr"]).hypot(number(&now["saved_stderr"]));
        assert!(
            (number(&now["saved"]) - number(&then["saved"])).abs() <= 4.0 * error,
            "{line}: {now}"
        );
    }
}

#[test]
fn its_tables_are_drawn_and_its_shards_merge_to_them() {
    let sandbox = stored();
    let results = sandbox.files("results");
    for name in CONFIGS {
        sandbox.ok(&format!("plot {name}.toml"));
        assert!(sandbox.path(&format!("figures/{name}.png")).is_file());
        std::fs::remove_file(sandbox.path(&format!("results/{name}.csv"))).unwrap();
        sandbox.ok(&format!("merge {name}.toml"));
    }
    assert!(sandbox.files("results") == results);
}

#[test]
fn its_configs_give_the_same_columns_and_the_same_factors() {
    let sandbox = stored();
    for name in CONFIGS {
        sandbox.write("again.toml", &sandbox.read(&format!("results/{name}.resolved.toml")));
        sandbox.ok(&format!("{name}.toml again.toml --out new"));
        for table in ["csv", "replicates.csv"] {
            let then = sandbox.read(&format!("results/{name}.{table}"));
            let now = sandbox.read(&format!("new/results/{name}.{table}"));
            assert_eq!(now, sandbox.read(&format!("new/results/again.{table}")));
            // A better solver may find other plans.
            let lines = if CONFIGS[..3].contains(&name) { usize::MAX } else { 1 };
            assert!(now.lines().take(lines).eq(then.lines().take(lines)), "{name}.{table}");
        }
    }
    sandbox.ok("init");
    for name in sandbox.files("shipped").keys().map(|name| name.display()) {
        sandbox.write("configs/old.toml", &sandbox.read(&format!("shipped/{name}")));
        assert!(sandbox.ok("configs/old.toml --dry-run").contains("would write"), "{name}");
    }
}

#[test]
fn its_folders_are_known_as_ours() {
    let sandbox = stored();
    for plan in ["nodes", "links", "groups", "roads", "households", "timed"] {
        sandbox.refuses(&format!("repeat plans/{plan}/summary.json"), &["has no `options`"]);
        sandbox.ok(&format!("evaluate g.csv --p 0.1 --infected Ann --runs 10 --out plans/{plan}"));
        assert!(!sandbox.path(&format!("plans/{plan}/plan.csv")).exists(), "{plan}");
    }
}
