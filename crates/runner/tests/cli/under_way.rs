//! Tests of an outbreak under way, with onsets, statuses and earlier doses, against answers worked
//! out by hand.

use serde_json::json;

use super::*;

/// The path a, b, c, d, e, on which every transmission attempt succeeds. A case is latent for 2
/// days and then infectious for 3.
const PATH: &str =
    "path --p 1 --latent-period 2 --infectious-period 3 --runs 20 --infected-file cases.csv";

fn sandbox(cases: &str) -> Sandbox {
    let log =
        "time,source,target\n2024-03-04 09:00,a,b\n2024-03-06 09:00,a,c\n2024-03-08 09:00,a,d\n";
    Sandbox::with(&[("path", "a b\nb c\nc d\nd e\n"), ("log.csv", log), ("cases.csv", cases)])
}

#[test]
fn someone_who_is_incubating_is_past_help() {
    // Yesterday a infected b, who is infectious in 2 days and then infects c.
    let sandbox = sandbox("node,onset\na,9\n");
    let found = sandbox.json(&format!("immunize {PATH} --today 10 -k 1 --strict --out o"));
    assert_eq!(found["plan"], json!([{"node": "c", "day": 0, "date": 10, "gain": 3.0}]));
    let figures = ["today", "burden_before", "incubating", "new_before", "new_after"];
    assert_eq!(figures.map(|key| number(&found[key])), [10.0, 5.0, 1.0, 3.0, 0.0]);
    let page = visible_text(&sandbox.read("o/report.html"));
    for words in
        ["Today is day 10.", "About 1 more", "passes over 1 contact of the known cases (b)"]
    {
        assert!(page.contains(words), "{words}: {page}");
    }
    assert!(page.find("The situation") < page.find("In simulated outbreaks"));
    assert!(sandbox.read("o/curve.csv").contains("\n0,10,0,2.0,2.0,"));
}

#[test]
fn a_try_that_would_have_made_a_known_case_has_no_effect() {
    for (row, burden, incubating) in [
        // a makes attempts on b in steps −4 to −2, and only after the last of them is b still
        // unseen today.
        ("a,5,infectious", 5.0, 1.0),
        ("a,4,infectious", 1.0, 0.0),
        ("a,5,recovered", 5.0, 1.0),
        ("a,10,recovered", 1.0, 0.0),
        ("a,10,infectious", 5.0, 0.0),
        ("a,,exposed", 5.0, 0.0),
    ] {
        let sandbox = sandbox(&format!("node,onset,status\n{row}\n"));
        let found = sandbox.json(&format!("evaluate {PATH} --today 10 --strict"));
        assert_eq!([&found["burden_before"], &found["incubating"]], [burden, incubating], "{row}");
    }
    let summary = sandbox("node,onset\na,1\n").ok(&format!("evaluate {PATH} --today 30"));
    assert!(summary.contains("the latest onset was 29 days before today"), "{summary}");
}

#[test]
fn on_a_log_the_plan_starts_today() {
    let sandbox = sandbox("node\na\n");
    let run = "log.csv --p 1 --step 1h --infected a --infectious-period 2d --runs 20 --strict";
    for (when, node) in [
        ("--today 2024-03-04", "b"),
        ("--today 2024-03-05", "c"),
        ("--today 2024-03-06T09:00", "c"),
        ("--today 2024-03-06T09:01", "d"),
        ("--today 2025-03-04 --cycle 7d", "c"),
        ("--today 2024-02-22 --cycle 7d", "d"),
    ] {
        let found = sandbox.json(&format!("immunize {run} {when} -k 1"));
        assert!(
            found["plan"][0]["node"] == node && found["burden_before"] == 2.0,
            "{when}: {found}"
        );
    }
    for outside in ["2024-03-03", "2024-03-09"] {
        sandbox
            .refuses(&format!("evaluate {run} --today {outside}"), &["outside the log", "--cycle"]);
    }
    sandbox.refuses(&format!("evaluate {run} --today 5"), &["--today", "2024-03-04"]);
}

#[test]
fn line_lists_are_read_as_people_keep_them() {
    let run = format!("evaluate {PATH} --today 2024-03-10");
    let expected =
        sandbox("node,onset,status\na,2024-03-09,infectious\ne,2024-02-20,recovered\n").json(&run);
    assert_eq!([&expected["burden_before"], &expected["incubating"]], [5.0, 1.0]);
    for cases in [
        "case_id,date_onset,outcome\na,09/03/2024,\ne,20/02/2024,Death\n",
        "patient_id;age_at_onset;Date of onset;Status\na;31;09.03.2024;confirmed\ne;7;20.02.2024;discharged\n",
        "Line list, ward 4\nName,DOB,SymptomOnset,status,outcome\na,1990-01-01,3/9/2024,positive,NA\ne,,2/20/2024,positive,dead\n",
        "id\tonset_date\tstatus\na\t9 March 2024\t\ne\t20-Feb-24\tIsolated\nc\t\tnegative\n",
        "node,symptoms_start,state\na,20240309,I\ne,20240220,R\n",
        "node,onset,status\na,2024-03-09 18:30,ill\ne,2024-02-20 00:00,cured\n",
    ] {
        let found = sandbox(cases).json(&format!("{run} --strict"));
        for key in ["infected", "burden_before", "incubating", "new_before"] {
            assert_eq!(found[key], expected[key], "{key} of {cases}");
        }
    }
}

#[test]
fn what_is_unclear_in_a_line_list_is_a_doubt() {
    for (cases, saying) in [
        (
            "node,onset,status\na,2024-12-09,hospitalised\n",
            "`hospitalised` is read as a case that is still",
        ),
        (
            "node,onset,status\na,2024-12-09,ill\nb,,quarantined\n",
            "`quarantined` is read as a past case",
        ),
        ("node,onset\na,09/12/2024\n", "with the day first, which puts them nearest to today"),
        ("node,date_reported\na,2024-12-09\n", "call it `onset`"),
        ("node,days_since_onset\na,3\n", "call it `onset`"),
        (
            "node,onset_fever,onset_rash\na,2024-12-08,2024-12-09\n",
            "`onset_rash` may be the column meant",
        ),
        (
            "node,onset,date_discharge\na,2024-12-01,2024-12-05\n",
            "may say that some people have recovered",
        ),
        ("node,onset\na,2024-12-01\na,2024-12-09\n", "several onsets"),
        ("node,onset,status\na,2024-12-09,exposed\n", "is exposed but has an onset"),
        ("id,patient,onset\na,c,2024-12-09\n", "`patient` holds ids of the network too"),
    ] {
        let (sandbox, run) = (sandbox(cases), format!("evaluate {PATH} --today 2024-12-10"));
        assert!(sandbox.json(&run)["doubts"].to_string().contains(saying), "{cases}");
        sandbox.refuses(&format!("{run} --strict"), &["cases.csv", saying]);
    }
    let sandbox = sandbox("node,onset\na,09/12/2024\n");
    let settled = format!("evaluate {PATH} --today 2024-12-10 --time-format %d/%m/%Y --strict");
    assert!(!sandbox.json(&settled)["notes"].to_string().contains("no effect"));
    let in_node_table =
        "evaluate path --p 1 --infectious-period 2 --infected a --nodes cases.csv --today 3";
    assert!(sandbox.json(in_node_table)["doubts"].to_string().contains("node column `onset`"));
}

#[test]
fn an_earlier_dose_acts_with_and_without_the_plan() {
    // With no dose, b is infected in step 1 and c in step 4.
    let sandbox = sandbox("node\na\n");
    for (doses, burden) in [
        ("node,date\nc,9\n", 5.0),
        ("node,date\nc,8\n", 2.0),
        ("node,dose,date_given\nc,1,8\nc,2,10\n", 2.0),
        ("node,date\nc,\nd,10\n", 2.0),
        ("node,vaccinated,date\nb,no,\nc,yes,1\n", 2.0),
        ("c\n", 2.0),
    ] {
        sandbox.write("doses.csv", doses);
        let run = format!("{PATH} --today 10 --delay 5 --vaccinated doses.csv --strict");
        assert_eq!(sandbox.json(&format!("evaluate {run}"))["burden_before"], burden, "{doses}");
        let found = sandbox.json(&format!("immunize {run} -k 9 --method degree"));
        assert_eq!(found["burden_before"], burden, "{doses}");
        assert!(!found["plan"].to_string().contains("\"c\""), "{found}");
    }
    for model in ["", "--gamma 0.5", "--horizon 9 --infectious-steps all", "--target links"] {
        let found = sandbox
            .json(&format!("immunize path --p 1 --infected a -k 1 --vaccinated doses.csv {model}"));
        assert_eq!([&found["burden_before"], &found["burden_after"]], [2.0, 1.0], "{model}");
    }
}

#[test]
fn bad_input_names_the_fault_and_the_fix() {
    let run = format!("evaluate {PATH} --today 10");
    for (cases, saying) in [
        ("node,onset\na,9\nb,11\n", ["cases.csv, line 3", "`11`, which is after --today, day 10"]),
        ("node,onset\na,2024-03-04\n", ["line 2", "not the same kind of time as --today"]),
        ("node,onset\na,soon 4\n", ["line 2", "write it as in `10`"]),
        ("node,onset,status\na,9,blue\n", ["line 2", "`blue`"]),
        ("node,onset\nz,9\n", ["line 2", "`z`"]),
        ("a,9\nb,8\n", ["cases.csv", "add the header `node,onset`"]),
        ("who,from,onset\na,b,9\n", ["cases.csv", "which column holds the ids"]),
    ] {
        sandbox(cases).refuses(&run, &saying);
    }
    let sandbox = sandbox("node\na\n");
    for (doses, flags, saying) in [
        ("node,date\nb,11\n", "--today 10", ["doses.csv, line 2", "after --today"]),
        ("node,date\nb,9\n", "", ["doses.csv", "need --today"]),
        ("node,date,reserve\nb,9,false\nc,,true\n", "--today 10", ["line 3", "is a reserve"]),
        ("b\n", "--today soon", ["--today", "as in 2024-03-08"]),
        ("b\n", "--today 03/04/2024", ["--today", "as in 2024-03-08"]),
    ] {
        sandbox.write("doses.csv", doses);
        sandbox.refuses(&format!("evaluate {PATH} --vaccinated doses.csv {flags}"), &saying);
    }
    sandbox.refuses(
        "evaluate path --p 1 --infected a --today 3",
        &["--today needs --infectious-period"],
    );
    sandbox.refuses(
        "evaluate path --p 1 --infected a --horizon 3 --efficacy 0.5 --vaccinated doses.csv",
        &["--vaccinated cannot be used with --efficacy"],
    );
    sandbox.refuses(
        "immunize log.csv --p 1 --infected a -k 1 --step 1h --infectious-period 1d --today 2024-03-05 --holdout 1d",
        &["--today cannot be used with --holdout"],
    );
}

#[test]
fn a_sweep_takes_the_same_keys() {
    let sandbox = sandbox("node,onset\na,2024-03-09\n");
    sandbox.write("doses.csv", "node,date\ne,2024-03-01\n");
    sandbox.write("plan.csv", "node\nb\nc\n");
    let shared = "network = \"path\"\np = 1\nlatent_period = 2\ninfectious_period = 3\nruns = 20\nk = 1\n\
        infected_file = \"cases.csv\"\nvaccinated = \"doses.csv\"\ndoses_per_day = 1\npass_on = true\n\
        today = [2024-03-09, 2024-03-10]\n";
    for (more, saved) in
        [("", [3.0, 2.0]), ("plan = \"plan.csv\"", [3.0, 0.0]), ("include = [\"d\"]", [1.0, 1.0])]
    {
        let rows = sandbox.sweep(&format!(
            "kind = \"plans\"\nmeasures = [\"incubating\"]\n[grid]\n{shared}{more}"
        ));
        assert_eq!([0, 1].map(|at| cell(&rows[at], "saved_mean")), saved, "{more}");
        assert_eq!([0, 1].map(|at| cell(&rows[at], "incubating_mean")), [0.0, 1.0], "{more}");
    }
}
