//! Tests of `--holdout`: the two parts of a log are made comparable, and no choice depends on the
//! later part.

use super::*;

const WARD: &str = "configs/data/ward.csv --nodes configs/data/ward-people.csv";
const FIGURES: [&str; 4] = ["burden_before", "burden_after", "saved", "saved_stderr"];

/// Returns a log that repeats one day's contacts five times. `row(day, hour, pair)` writes each
/// row.
fn five_days(header: &str, row: impl Fn(u64, u64, String) -> String) -> String {
    let draw = |at: u64, range: u64| graphgen::seed::derive(7, at) % range;
    let rows = (0..5).flat_map(|day| (0..60).map(move |at| (day, at)));
    let rows = rows.map(|(day, at)| {
        row(day, 8 + draw(at, 10), format!("n{},n{}", at % 20, (at + 1 + draw(100 + at, 9)) % 20))
    });
    format!("{header}\n{}\n", Vec::from_iter(rows).join("\n"))
}

#[test]
fn identical_days_give_identical_figures() {
    let date = |day: u64, hour: u64| format!("2024-03-0{}T{hour:02}:00", 4 + day);
    let spell = |day, hour, pair| format!("{},{},{pair}", date(day, hour), date(day, hour + 3));
    let sandbox = Sandbox::with(&[
        (
            "dated.csv",
            &five_days("time,source,target", |day, hour, pair| {
                format!("{},{pair}", date(day, hour))
            }),
        ),
        (
            "plain.csv",
            &five_days("time,source,target", |day, hour, pair| {
                format!("{},{pair}", 24 * day + hour)
            }),
        ),
        ("spells.csv", &five_days("start,end,source,target", spell)),
        (
            "weights.csv",
            &five_days("start,end,source,target,weight", |day, hour, pair| {
                spell(day, hour, pair) + ",3"
            }),
        ),
        ("stays.csv", &five_days("start,end,person,place", spell)),
    ]);
    let disease = "--step 1h --latent-period 1d --infectious-period 3d";
    let starts = ["--introductions 1", "--infected n0,n7", "--infected n3 --delay 2d"];
    let mut runs = Vec::new();
    for (start, holdout) in
        starts.into_iter().flat_map(|start| ["1d", "3d", "30h", "70%"].map(|own| (start, own)))
    {
        runs.extend(
            ["", "--cycle 7d"]
                .map(|cycle| (format!("dated.csv {disease} {start} {cycle}"), holdout)),
        );
    }
    for log in ["spells.csv", "weights.csv", "stays.csv --places"] {
        for (model, holdout) in
            [("", "52h"), ("--step 1h", "77h"), (&format!("{disease} --cycle 7d"), "52h")]
        {
            runs.push((format!("{log} {model} --introductions 1"), holdout));
        }
    }
    runs.push((
        "plain.csv --step 1 --infectious-period 72 --cycle 168 --introductions 1".into(),
        "72",
    ));
    runs.push(("plain.csv --step 1 --infected n0".into(), "24"));
    for (problem, holdout) in runs {
        let line = format!(
            "immunize {problem} --per-contact 0.04 -k 3 --method degree --runs 300 --bound-runs 9"
        );
        let found = sandbox.json(&format!("{line} --holdout {holdout}"));
        let whole = problem.contains("--cycle").then(|| sandbox.json(&line));
        for other in [&found["holdout"]].into_iter().chain(&whole) {
            for key in FIGURES {
                assert!(
                    (number(&found[key]) - number(&other[key])).abs() < 1e-9,
                    "{key} of {problem} {holdout}"
                );
            }
        }
        assert!(number(&found["saved"]) > 0.0 && found["holdout"]["is_comparable"] == true);
    }
}

#[test]
fn a_week_of_one_weekday_gives_the_whole_logs_figures() {
    let sandbox = Sandbox::with(&[("log.csv", include_str!("../data/faults/same-days.csv"))]);
    let found = sandbox.json(
        "immunize log.csv --step 1h --cycle 7d --introductions 1 --per-contact 0.06 --latent-period 2d \
         --infectious-period 4d -k 8 --method degree --holdout 3d --runs 20000",
    );
    for part in [&found, &found["holdout"]] {
        let burden = number(&part["burden_before"]);
        assert!(
            (burden - 10.0).abs() < 0.3 && (number(&part["saved"]) / burden - 0.68).abs() < 0.015
        );
    }
}

#[test]
fn a_part_that_is_not_repeated_is_that_window_of_evaluate() {
    let sandbox = Sandbox::with_examples();
    let minutes = (0..400).map(|at| format!("{},n{},n{}\n", 5 * at, at % 13, 13 + at * at % 17));
    sandbox.write("plain.csv", &format!("t,source,target\n{}", String::from_iter(minutes)));
    let disease = "--step 1h --per-contact 0.1 --infectious-period 2d";
    // Each case has a log, the held-out length, and whether the earlier and the later part are used
    // without repeating.
    for (log, holdout, stays) in [
        (format!("{WARD} --step 1h --per-contact 0.1"), "2d", [true, false]),
        (format!("{WARD} --per-contact 0.05"), "50%", [true, true]),
        (format!("{WARD} --per-contact 0.05 --target links"), "50%", [true, true]),
        (format!("{WARD} --per-contact 0.05 --group-column bay"), "3d", [false, true]),
        (format!("{WARD} {disease}"), "50%", [true, true]),
        ("plain.csv --step 10 --p 0.6".into(), "1300", [false, true]),
        ("plain.csv --time-column t:min --step 10min --p 0.6".into(), "50%", [true, true]),
    ] {
        let problem = format!("{log} --introductions 1 --runs 400");
        let chosen = sandbox.json(&format!(
            "immunize {problem} --holdout {holdout} -k 3 --samples 100 --bound-runs 100 --out o"
        ));
        let (later, cut) = (&chosen["holdout"], scenario::text_of(&chosen["holdout"]["since"]));
        for ((found, flag), stays) in
            [(&chosen, "--until"), (later, "--since")].into_iter().zip(stays)
        {
            let again = sandbox.json(&format!("evaluate {problem} {flag} {cut} --plan o/plan.csv"));
            assert_eq!(
                FIGURES.iter().all(|&key| found[key] == again[key]),
                stays,
                "{problem} {flag}"
            );
        }
        assert!(later["comparison"][1]["name"] == "degree" && later["saved"] != chosen["saved"]);
    }
}

/// Sets up a log in which `a` reaches `b` and `c` early on, and `d`, `e` and `f` later.
fn two_weeks(third_row: &str) -> Sandbox {
    Sandbox::with(&[
        (
            "log.csv",
            &format!("time,source,target\n1,a,b\n2,b,c\n{third_row}\n11,a,d\n12,d,e\n13,d,f\n"),
        ),
        ("one.csv", "source,target,group\na,b,north\na,d,north\n"),
        ("two.csv", "source,target,group\na,b,north\na,d,south\n"),
        ("link.csv", "source,target\na,d\n"),
        ("south.csv", "group\nsouth\n"),
    ])
}

const CERTAIN: &str = "log.csv --p 1 --infected a --runs 3000";

#[test]
fn links_that_meet_only_later_are_cut_there() {
    let (sandbox, line) = (two_weeks("3,c,d"), format!("immunize {CERTAIN} -k 1 --holdout 50%"));
    assert_eq!(sandbox.json(&format!("{line} --link-groups one.csv"))["holdout"]["saved"], 3.0);
    for flags in ["--target links --compare link.csv", "--link-groups two.csv --compare south.csv"]
    {
        let found = sandbox.json(&format!("{line} {flags}"));
        let saved = [&found, &found["holdout"]].map(|part| number(&part["comparison"][0]["saved"]));
        assert_eq!(saved, [0.0, 3.0], "{flags}");
    }
}

#[test]
fn a_plan_of_link_groups_is_scored_in_a_window_that_lacks_one() {
    let (sandbox, problem) = (two_weeks("3,a,d"), format!("{CERTAIN} --link-groups two.csv"));
    let chosen = sandbox.json(&format!("immunize {problem} -k 2 --holdout 50% --out o"));
    let again = sandbox.json(&format!("evaluate {problem} --since 7 --plan o/plan.csv"));
    assert!(chosen["holdout"]["saved"] == 3.0 && again["saved"] == 3.0);
    assert!(again["notes"].to_string().contains("cuts 1 group with no contact"));
}

#[test]
fn random_links_are_drawn_among_the_earlier_ones() {
    // Only the link a–d saves anyone in the later part. In the first case it is not among the three
    // earlier links, and in the second it is.
    for (third_row, exact) in [("3,c,d", 0.0), ("3,a,d", 1.0)] {
        for model in ["", "--step 1", "--gamma 0.5"] {
            let line = format!("immunize {CERTAIN} {model} --target links -k 1 --holdout 50%");
            let random = two_weeks(third_row).json(&line)["holdout"]["comparison"][0].take();
            assert!(
                (number(&random["saved"]) - exact).abs() <= 4.0 * number(&random["saved_stderr"]),
                "{line}: {random}"
            );
        }
    }
}

#[test]
fn the_kept_back_figure_leads_and_brings_its_own_cautions() {
    let rows = String::from_iter((1..=8).map(|leaf| format!("1,a,n{leaf}\n")));
    let sandbox = Sandbox::with(&[(
        "log.csv",
        &format!("time,source,target\n{rows}9,n1,n2\n14,x,y\n21,a,n1\n"),
    )]);
    let line = "immunize log.csv --step 1 --infectious-period 7 --p 1 --infected a -k 1 --runs 50 --holdout 50%";
    let summary = sandbox.ok(&format!("{line} --quiet"));
    assert!(summary.starts_with("Held out "), "{summary}");
    sandbox.ok(&format!("{line} --out o"));
    let page = visible_text(&sandbox.read("o/report.html"));
    assert!(page.contains("\nIn simulated outbreaks on later contacts"), "{page}");
    for text in [summary, page] {
        for saying in ["are not comparable", "n the held-out contacts, the plan saved no one"] {
            assert!(text.contains(saying), "{text}");
        }
    }
    let grid = "network = \"log.csv\"\nstep = 1\np = 1\ninfected = [\"a\"]\nk = 1\nruns = 50\nholdout = \"50%\"";
    sandbox.write("s.toml", &format!("kind = \"plans\"\n[grid]\n{grid}"));
    assert!(sandbox.ok("s.toml").contains("are not comparable"));
}
