//! Tests of the files in `data/inputs`, `data/logs` and `data/meaning`, each of which is easy to
//! misread.

use super::*;

/// Checks that each case in `folder` gives its expected result with no doubt. The exceptions are
/// the cases whose command lines contain one of `stops` (an error is expected), `doubts` or
/// `notes`.
fn check(folder: &str, stops: &[&str], doubts: &[&str], notes: &[&str]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(folder);
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(folder.join("cases.json")).unwrap()).unwrap();
    for case in cases {
        let run = case["run"].as_str().unwrap();
        let mut parts = run.split('\'');
        let mut command = Command::new(env!("CARGO_BIN_EXE_runner"));
        command.args(parts.next().unwrap().split_whitespace()).args(parts.next());
        let lacks_runs = run.starts_with("evaluate") && !run.contains("--runs");
        command.args(lacks_runs.then_some("--runs=40000"));
        let output = command.arg("--json").current_dir(&folder).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let says = |key: &str| {
            let words = case[key].as_str().unwrap_or_default().replace("\\b", "").replace('\\', "");
            let words = words.replace(['(', ')'], "");
            !words.is_empty() && words.split('|').any(|part| said.contains(part))
        };
        let is_in = |list: &[&str]| list.iter().any(|part| format!("{run}$").contains(part));

        assert_eq!(output.status.success(), !is_in(stops), "{run}: {said}");
        if is_in(stops) {
            assert!(says("or_stop"), "{run}: {said}");
            continue;
        }
        let found: Value = serde_json::from_slice(&output.stdout).unwrap();
        let raised = found["doubts"].as_array().unwrap();
        assert_eq!(!raised.is_empty(), is_in(doubts), "{run}: {said}");
        assert!(raised.iter().all(|doubt| said.contains(doubt.as_str().unwrap())), "{run}: {said}");
        if is_in(notes) || (is_in(doubts) && says("or_note")) {
            assert!(says("or_note"), "{run}: {said}");
            continue;
        }
        for (key, wanted) in case["want"].as_object().unwrap() {
            let is_close =
                wanted.is_f64() && (number(&found[key]) / number(wanted) - 1.0).abs() <= 0.015;
            assert!(is_close || found[key] == *wanted, "{run}: {found}");
        }
    }
}

#[test]
fn each_network_gives_its_result_or_says_why_not() {
    let stops = [
        "count-line.txt",
        "uvt-relative.txt --per-contact 0.01 --infected",
        "oneline.json",
        "ucinet-edgelist.dl",
        "adjlist-ragged.txt",
        "empty-id.graphml",
    ];
    let notes = ["bluetooth.csv", "sci-ids.csv", "hashtag-first.csv", "gml-numeric-names.gml --p"];
    check(
        "inputs",
        &stops,
        &[
            "movements.csv",
            "bluetooth.csv",
            "uvt-relative.txt",
            "visits.csv",
            "adjlist-gephi.csv",
            "routes.dat",
        ],
        &notes,
    );
}

#[test]
fn each_log_gives_its_result_or_says_why_not() {
    let stops = [
        "year-first.csv --step",
        "early-days.csv",
        "incidence.csv --p ",
        "linelist-only.csv",
        "list-in-cell.csv",
        "nominations.csv",
        "no-partner.csv$",
        "error-cell.xlsx",
        "two-tables.zip",
        "--strict",
    ];
    let doubts = [
        "ward-stays.csv --step",
        "open-end-blank.csv",
        "start-duration.csv",
        "month-names.csv --step",
        "year-first.csv",
        "wide-shipments.csv",
        "flow.csv",
        "movement-direction.csv",
        "household-members.csv$",
        "count-and-duration.csv",
        "duration-cells.xlsx",
    ];
    check("logs", &stops, &doubts, &[]);
}

#[test]
fn each_row_means_what_its_file_shows_or_raises_a_doubt() {
    let stops = ["a-year.csv", "only-a-header.csv"];
    let doubts = [
        "source-destination.csv",
        "item-count.csv",
        "negative-codes.csv",
        "ms-start-end.txt",
        "reversed-rows.txt",
        "place-colour.csv",
        "true-false.log",
    ];
    check("meaning", &stops, &doubts, &["--columns patient,ward --p "]);
}
