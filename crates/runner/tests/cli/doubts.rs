//! Tests that doubts come last, beside the answer, in every form of output.

use super::*;

fn ward() -> Sandbox {
    Sandbox::with(&[
        (
            "stays.csv",
            "patient,ward,start,end\na,N,2022-05-01,2022-05-06\nb,N,2022-05-02,2022-05-08\nc,N,2022-05-07,\nd,S,2022-05-01,2022-05-09\n",
        ),
        ("g.csv", "source,target\na,b\nb,c\n"),
        ("people.csv", "node,cost,efficacy,utilty\na,1,0.5,2\nb,2,0.5,2\nc,3,0.5,2\n"),
    ])
}

#[test]
fn a_doubt_comes_last_and_goes_to_stderr_and_into_the_summary() {
    let sandbox = ward();
    for command in
        ["inspect", "bound --p 1 -k 1", "immunize --p 1 --infected a -k 1 --out plan --quiet"]
    {
        let [summary, warnings] = sandbox.outputs(&format!("{command} stays.csv"));
        let last = summary.lines().last().unwrap();
        assert!(last.starts_with("Doubt") && last.contains("--places"), "{summary}");
        assert!(warnings.starts_with("doubt: ") && warnings.contains("--places"), "{warnings}");
        sandbox.refuses(
            &format!("{command} stays.csv --strict"),
            &["stays.csv", "`ward`", "--places"],
        );
        assert_eq!(
            sandbox.json(&format!("{command} stays.csv --places --strict"))["doubts"],
            Value::Array(Vec::new())
        );
    }
    sandbox.ok("evaluate stays.csv --p 1 --infected a --out scored");
    assert_eq!(sandbox.parsed("scored/summary.json")["doubts"].as_array().unwrap().len(), 1);
}

#[test]
fn node_columns_that_nothing_uses_are_doubted_where_they_would_matter() {
    let sandbox = ward();
    let doubts = |flags: &str| {
        sandbox.json(&format!("{flags} g.csv --p 1 --nodes people.csv"))["doubts"].to_string()
    };
    let all = doubts("immunize --infected a -k 1");
    assert!(
        ["--utility-column utilty", "--efficacy-column efficacy", "--spend"]
            .iter()
            .all(|flag| all.contains(flag)),
        "{all}"
    );
    assert_eq!(
        doubts("immunize --infected a --spend 2 --efficacy 1 --utility-column utilty --strict"),
        "[]"
    );
    assert_eq!(doubts("bound -k 1"), "[]");
    sandbox.refuses("evaluate g.csv --p 1 --nodes people.csv --infected a --strict", &["`utilty`"]);
}

#[test]
fn a_sweep_reads_places_at_each_step_and_window_and_reports_its_doubts() {
    let sandbox = ward();
    sandbox.write("visits.csv", "person,room,time\na,x,2022-05-01 09:00\nb,x,2022-05-01 15:00\nb,y,2022-05-02 10:00\nc,y,2022-05-02 10:00\n");
    let grid =
        "kind = \"plans\"\n[grid]\nnetwork = \"visits.csv\"\np = 1\ninfected = [\"a\"]\nk = 1\n";
    sandbox.write(
        "s.toml",
        &format!(
            "{grid}places = true\nstep = [\"1h\", \"1d\"]\nuntil = [2022-05-02, 2022-05-03]\n"
        ),
    );
    assert_eq!(sandbox.json("s.toml")["doubts"], Value::Array(Vec::new()));
    let mut burdens = Vec::from_iter(
        sandbox
            .table("results/s.csv")
            .iter()
            .map(|row| row["burden_before_mean"].parse::<f64>().unwrap()),
    );
    burdens.sort_by(f64::total_cmp);
    assert_eq!(burdens, [1.0, 1.0, 2.0, 3.0]);

    sandbox.write("t.toml", grid);
    assert!(
        sandbox.outputs("t.toml --quiet")[1]
            .contains("doubt: t.toml: each value of column 2 (`room`)")
    );
    sandbox.write("t.toml", &format!("{grid}strict = true\n"));
    sandbox.refuses("t.toml", &["`strict`", "`places`"]);
}

#[test]
fn a_run_on_places_in_a_window_is_repeated_from_its_summary() {
    let sandbox = ward();
    let first = sandbox.json(
        "evaluate stays.csv --places --step 1d --since 2022-05-03 --p 1 --infected a --out run",
    );
    assert_eq!(first["burden_before"], 3.0);
    assert_eq!(sandbox.json("repeat run/summary.json --out again"), first);
}

#[test]
fn people_meet_within_the_step_that_the_run_takes() {
    let sandbox = Sandbox::with(&[
        ("days.csv", "person,place,day,time\na,x,1,09:00\nb,x,1,15:00\nc,x,2,09:00\nb,x,2,11:00\n"),
        ("clock.csv", "person,place,time\na,x,09:00:00\nb,x,09:00:10\nc,x,09:00:40\n"),
    ]);
    for (run, infected) in [
        ("days.csv --time-column day,time --step 1", 3.0),
        ("days.csv --time-column day,time --step 1d", 3.0),
        ("days.csv --time-column day,time --step 1h", 1.0),
        ("clock.csv --step 20", 2.0),
        ("clock.csv --step 20s", 2.0),
        ("clock.csv --step 1min", 3.0),
    ] {
        let result = sandbox.json(&format!("evaluate {run} --places --p 1 --infected a --runs 60"));
        assert_eq!(result["burden_before"], infected, "{run}");
    }
}
