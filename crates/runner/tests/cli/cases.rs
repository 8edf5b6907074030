//! The files of `data/inputs`, each of a kind that is easy to misread.

use super::*;

/// The file alone cannot settle these, so the run must stop and say why.
const STOPS: [&str; 7] = [
    "inspect count-line.txt",
    "evaluate uvt-relative.txt --per-contact 0.01 --infected 1",
    "inspect oneline.json",
    "inspect ucinet-edgelist.dl",
    "inspect adjlist-ragged.txt",
    "inspect empty-id.graphml",
    "inspect routes.dat",
];
/// These are read as they stand, with a note.
const NOTES: [&str; 5] = [
    "bluetooth.csv",
    "sci-ids.csv",
    "hashtag-first.csv",
    "adjlist-gephi.csv",
    "gml-numeric-names.gml --p",
];

#[test]
fn each_case_gives_its_result_or_names_the_doubt() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/inputs");
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(folder.join("cases.json")).unwrap()).unwrap();
    for case in cases {
        let run = case["run"].as_str().unwrap();
        let mut parts = run.split('\'');
        let mut command = Command::new(env!("CARGO_BIN_EXE_runner"));
        command.args(parts.next().unwrap().split_whitespace()).args(parts.next());
        command.args(run.starts_with("evaluate").then_some("--runs=40000"));
        let output = command.arg("--json").current_dir(&folder).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let says = |key: &str| {
            case[key].as_str().unwrap().replace('\\', "").split('|').any(|part| said.contains(part))
        };

        assert_eq!(output.status.success(), !STOPS.contains(&run), "{run}: {said}");
        if STOPS.contains(&run) {
            assert!(says("or_stop"), "{run}: {said}");
        } else if NOTES.iter().any(|name| run.contains(name)) {
            assert!(says("or_note"), "{run}: {said}");
        } else {
            let found: Value = serde_json::from_slice(&output.stdout).unwrap();
            for (key, wanted) in case["want"].as_object().unwrap() {
                let is_close =
                    wanted.is_f64() && (number(&found[key]) / number(wanted) - 1.0).abs() <= 0.015;
                assert!(is_close || found[key] == *wanted, "{run}: {found}");
            }
        }
    }
}
