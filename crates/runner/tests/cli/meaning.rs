//! Tests of what a row means: the six answers, the flags that force them, and the period that
//! weights cover.

use super::*;

fn cases(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(folder);
    files_under(&folder)
        .iter()
        .for_each(|(name, bytes)| sandbox.write_bytes(name.to_str().unwrap(), bytes));
    sandbox
}

#[test]
fn the_flags_that_inspect_prints_give_the_same_network_with_no_doubt() {
    let mut pinned = 0;
    for sandbox in ["inputs", "logs", "meaning"].map(cases) {
        for file in sandbox.files("").keys().map(|name| name.to_str().unwrap()) {
            for places in ["", "--places"] {
                let output =
                    sandbox.command(&format!("inspect {file} {places} --json")).output().unwrap();
                let Ok(first) = serde_json::from_slice::<Value>(&output.stdout) else { continue };
                assert_eq!(first["answers"].as_array().unwrap().len(), 6, "{file}");
                let flags = first["flags"].as_str().unwrap();
                let again = sandbox.json(&format!("inspect {file} {flags} --strict"));
                for key in ["nodes", "edges", "directed", "times"] {
                    assert_eq!(first[key], again[key], "{file} {flags}");
                }
                let r0 = |flags| {
                    sandbox.json(&format!("bound {file} {flags} --p 0.1 -k 1"))["r0"].clone()
                };
                assert_eq!(r0(places), r0(&format!("{flags} --strict")), "{file} {flags}");
                pinned += 1;
            }
        }
    }
    assert!(pinned > 100, "{pinned}");
}

#[test]
fn inspect_and_the_report_give_each_answer_with_its_evidence() {
    let sandbox = cases("meaning");
    let summary = sandbox.ok("inspect last-day-stays.csv --places");
    sandbox.ok("evaluate last-day-stays.csv --places --step 1d --p 1 --infected p1 --out run");
    for text in [summary, visible_text(&sandbox.read("run/report.html"))] {
        for part in [
            "Who",
            "Which way",
            "When",
            "How long",
            "How much",
            "Once or twice",
            "begins on the day after an end",
        ] {
            assert!(text.contains(part), "{part}: {text}");
        }
    }
}

#[test]
fn the_advice_of_doubts_on_meaning_gives_the_right_burden() {
    let sandbox = cases("meaning");
    for (run, advice, burden) in [
        ("source-destination.csv --step 1d --infected Alby", "--directed", 3.0),
        ("negative-codes.csv --infected 1", "--skip-incomplete", 3.0),
        (
            "reversed-rows.txt --columns 1,2 --undirected --time-column 3 --step 1h --infected 1",
            "--end-column 4 --skip-incomplete",
            6.0,
        ),
        ("a-year.csv --infectious-period 4d --infected a", "--step 1d", 2.0),
    ] {
        sandbox.refuses(&format!("evaluate {run} --p 1 --strict"), &[advice]);
        let result = sandbox.json(&format!("evaluate {run} --p 1 --strict {advice}"));
        assert_eq!(result["burden_before"], burden, "{run}");
    }
}

#[test]
fn weights_are_spread_over_the_time_that_they_cover() {
    let sandbox = Sandbox::with(&[
        ("year.csv", "source,target,weight,p\na,b,73,0.9\n"),
        ("day.csv", "source,target,time\na,b,2023-01-01 09:00\na,b,2023-01-01 17:00\n"),
    ]);
    let run = "evaluate year.csv --infectious-period 5d --infected a --runs 100000 --strict";
    sandbox.refuses(&format!("{run} --per-contact 0.3"), &["`weight`", "--weight-period 7d"]);
    // The five days contain one of the year's 73 contacts, or half of the hazard of ten days.
    for (model, chance) in [
        ("--per-contact 0.3 --weight-period 365d", 0.3),
        ("--p 0.75 --weight-period 10", 0.5),
        ("--p-column p --weight-period 5d", 0.9),
    ] {
        let result = sandbox.json(&format!("{run} {model}"));
        let error = number(&result["burden_before"]) - 1.0 - chance;
        assert!(error.abs() < 4.0 * number(&result["before_stderr"]), "{model}: {result}");
    }
    let notes = sandbox.json(&format!("{run} --r0 0.5 --weight-period 7d"))["notes"].to_string();
    assert!(notes.contains("--weight-period has no effect"), "{notes}");
    sandbox.ok("evaluate day.csv --per-contact 0.3 --infectious-period 5d --infected a --strict");
}

#[test]
fn an_onset_may_be_the_number_that_a_spreadsheet_gives_its_date() {
    let sandbox = Sandbox::with(&[
        ("g.csv", "source,target\na,b\n"),
        ("serial.csv", "node,onset\na,45355\n"),
        ("dated.csv", "node,onset\na,2024-03-04\n"),
    ]);
    let [serial, dated] = ["serial.csv", "dated.csv"].map(|cases| {
        let flags = "--p 0.2 --infectious-period 5d --today 2024-03-07 --runs 2000";
        sandbox.json(&format!("evaluate g.csv --infected-file {cases} {flags}"))["burden_before"]
            .clone()
    });
    assert_eq!(serial, dated);
}

#[test]
fn a_repeated_name_among_node_columns_stops_only_a_run_that_uses_it() {
    let sandbox = Sandbox::with(&[
        ("g", "a b"),
        ("n.csv", "node,age,age\na,1,2\nb,3,4"),
        ("u.csv", "node,utility,Utility\na,1,2"),
    ]);
    let run = "evaluate g --p 1 --infected a --nodes";
    sandbox.refuses(&format!("{run} n.csv --utility-column age"), &["`age_2`, `age_3`"]);
    assert_eq!(sandbox.json(&format!("{run} n.csv --utility-column age_3"))["burden_before"], 6.0);
    sandbox.refuses(&format!("{run} u.csv"), &["two columns are called `Utility`"]);
}

#[test]
fn an_earlier_version_s_strict_run_is_repeated_although_it_has_gained_a_doubt() {
    let sandbox = Sandbox::with(&[("g.csv", "kuvo,zermik\nf1,f2\nf2,f3\n")]);
    let mut summary = sandbox.json("evaluate g.csv --p 1 --infected f2");
    summary["options"]["strict"] = true.into();
    sandbox.write("now.json", &summary.to_string());
    sandbox.refuses("repeat now.json", &["--strict", "--directed"]);
    summary["version"] = "1.1.0".into();
    sandbox.write("then.json", &summary.to_string());
    let [result, warnings] = sandbox.outputs("repeat then.json");
    assert!(result.contains("--directed") && warnings.contains("without --strict"), "{warnings}");
}
