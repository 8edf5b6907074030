//! Tests of latent and infectious periods, imperfect vaccines and ranges of transmission, against
//! answers worked out by hand.

use serde_json::json;

use super::*;

const WARD: &str = "configs/data/ward.csv --step 1h --per-contact 0.1";

fn sandbox() -> Sandbox {
    let star = String::from_iter((1..=10).map(|leaf| format!("hub l{leaf}\n")));
    Sandbox::with(&[
        ("path", "a b\nb c\nc d\nd e\n"),
        ("star", &star),
        ("log.csv", "time,source,target\n0,b,c\n1,a,b\n3,c,d\n"),
        ("dates.csv", "time,source,target\n2024-03-04,a,b\n2024-03-08,b,c\n"),
        ("b", "b\n"),
        ("c", "c\n"),
        ("n.csv", "node,works,gamma\na,1.5,0.5\n"),
        ("e.csv", "node,works,odd\nb,0.25,1.5\n"),
    ])
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((number(found) - expected).abs() <= tolerance, "{found}, not {expected}");
}

fn column(rows: &[Row], name: &str) -> Vec<f64> {
    rows.iter().map(|row| row[name].parse().unwrap()).collect()
}

#[test]
fn a_delay_moves_the_dose_down_the_path() {
    // b is infected on day 1, c on day 4, d on day 7 and e on day 10.
    let problem = "immunize path --p 1 --infected a -k 1 --latent-period 2 --infectious-period 3d";
    for (delay, node, saved) in
        [("0", "b", 4.0), ("1", "c", 3.0), ("3d", "c", 3.0), ("96h", "d", 2.0), ("1w", "e", 1.0)]
    {
        let found = sandbox().json(&format!("{problem} --delay {delay} --bound-runs 50000"));
        assert_eq!(found["plan"], json!([{"node": node, "gain": saved}]), "{delay}");
        assert!(number(&found["certified_ratio"]) > 0.95 && found["paper_factor"].is_null());
    }
    assert!(
        sandbox().ok(&format!("{problem} --delay 10")).contains("saved no one in any outbreak")
    );
}

#[test]
fn the_curve_has_new_cases_by_day() {
    let sandbox = sandbox();
    sandbox.ok("evaluate path --p 1 --infected a --latent-period 1 --infectious-period 2 --plan c --runs 9 --out o");
    let rows = sandbox.table("o/curve.csv");
    assert_eq!(column(&rows, "day"), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    assert_eq!(column(&rows, "new_before"), [0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0]);
    assert_eq!(column(&rows, "infected_after"), [1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0]);
    assert!(sandbox.path("o/curve.png").is_file());

    // Each of 10 leaves is infected with probability ½. Fewer than 2 are infected in 1.1% of
    // outbreaks and fewer than 3 in 5.5%, and likewise for more than 8 and more than 7.
    sandbox.ok("evaluate star --p 0.5 --infected hub --infectious-period 1 --runs 200000 --out o");
    let day = &sandbox.table("o/curve.csv")[1];
    assert_eq!([&day["new_before_low"], &day["new_before_high"]], ["2", "8"]);
}

#[test]
fn a_log_has_dates_and_a_curve_that_adds_up() {
    let sandbox = Sandbox::with_examples();
    let run = format!(
        "immunize {WARD} --infected w1,w22 -k 70% --infectious-period 2d --infectious-sd 1d --cycle 1w --efficacy 0.5 --samples 200 --runs 500"
    );
    let found = sandbox.json(&format!("{run} --out one --threads 1"));
    sandbox.ok(&format!("{run} --out three --threads 3"));
    sandbox.ok("repeat one/summary.json --out again");
    assert!(
        sandbox.files("one") == sandbox.files("three")
            && sandbox.files("one") == sandbox.files("again")
    );
    let rows = sandbox.table("one/curve.csv");
    assert_eq!([&rows[1]["time"], &rows[1]["step"]], ["2024-03-05T07:00:00", "24"]);
    for side in ["before", "after"] {
        let new: f64 = column(&rows, &format!("new_{side}")).iter().sum();
        assert_near(&found[format!("burden_{side}")], 2.0 + new, 1e-5);
        let risks: f64 =
            column(&sandbox.table("one/risk.csv"), &format!("risk_{side}")).iter().sum();
        assert_near(&found[format!("burden_{side}")], risks, 1e-5);
    }
    assert_near(&found["saved"], column(&sandbox.table("one/plan.csv"), "gain").iter().sum(), 1e-5);
    assert!(
        found["upper_bound"].is_null() && found["notes"].to_string().contains("no certificate")
    );
}

#[test]
fn plain_seconds_are_shown_as_days_and_said_to_be() {
    let sandbox = Sandbox::with(&[("g.csv", "time,source,target\n20,a,b\n90020,b,c\n")]);
    let summary = sandbox.ok(
        "evaluate g.csv --step 3600 --p 1 --infected a --cycle 604800 --infectious-period 172800 --runs 2 --out o",
    );
    assert!(
        summary.contains("infectious for 2 days") && summary.contains("times for seconds"),
        "{summary}"
    );
    let rows = sandbox.table("o/curve.csv");
    assert_eq!(
        [column(&rows, "day"), column(&rows, "new_before")],
        [[0.0, 1.0, 2.0], [0.0, 1.0, 1.0]]
    );
}

#[test]
fn in_time_order_the_curve_counts_catches_and_not_tries() {
    let sandbox = Sandbox::with_examples();
    let vaccine =
        "--efficacy 0.6 --onward-efficacy 0.5 --method degree -k 20 --runs 300 --bound-runs 99";
    let found =
        sandbox.json(&format!("immunize {WARD} --infected w1 --introductions 1 {vaccine} --out o"));
    for side in ["before", "after"] {
        let curve = column(&sandbox.table("o/curve.csv"), &format!("infected_{side}"));
        assert_near(&found[format!("burden_{side}")], curve[curve.len() - 1], 1e-5);
    }
}

#[test]
fn a_cycle_lets_the_outbreak_go_on() {
    let run = |more: &str| {
        sandbox().json(&format!(
            "evaluate log.csv --step 1 --p 1 --infected a --infectious-period 4 --runs 9 {more}"
        ))
    };
    let (ended, repeated) = (run(""), run("--cycle 5"));
    assert_eq!([&ended["burden_before"], &repeated["burden_before"]], [2.0, 4.0]);
    assert!(ended["notes"].to_string().contains("100% of outbreaks are still running"), "{ended}");
    assert!(!repeated["notes"].to_string().contains("still running"));
    // b recovers before the log repeats.
    assert_eq!(run("--cycle 7")["burden_before"], 2.0);
    assert!(run("--cycle 3")["notes"].to_string().contains("falls together"));
}

#[test]
fn efficacy_is_for_each_exposure_in_every_model() {
    // In the last two models a makes two attempts on b, and b then infects c, d and e for certain.
    for (model, caught) in [("", 0.4), ("--infectious-period 2", 0.64), ("--gamma 0.5", 0.4 / 0.7)]
    {
        let flags = format!(
            "evaluate path --p 1 --infected a --plan b --runs 100000 --efficacy 0.6 {model}"
        );
        assert_near(&sandbox().json(&flags)["burden_after"], 1.0 + 4.0 * caught, 0.03);
        assert_near(
            &sandbox().json(&format!("{flags} --onward-efficacy 1"))["burden_after"],
            1.0 + caught,
            0.01,
        );
    }
    let in_order =
        "evaluate log.csv --step 1 --p 1 --infected a --plan b --runs 100000 --nodes e.csv";
    assert_near(
        &sandbox().json(&format!("{in_order} --efficacy-column works"))["saved"],
        0.25,
        0.01,
    );
}

#[test]
fn the_network_r0_is_for_the_whole_illness() {
    let r0 = |flags: &str| sandbox().json(&format!("evaluate {flags} --introductions 1 --runs 2"));
    // The R₀ of this star is 4.5 times the transmissibility T.
    let found = r0("star --p 0.5 --infectious-period 2");
    assert_near(&found["network_r0"], 4.5 * 0.75, 1e-9);
    assert_near(&found["r0"], 2.0 * 0.5 * 20.0 / 11.0, 1e-9);
    assert_near(&r0("star --r0 1.5 --infectious-period 3 --infectious-sd 2")["r0"], 1.5, 1e-9);
    assert_near(
        &r0("star --network-r0 2 --infectious-period 3 --infectious-sd 2")["network_r0"],
        2.0,
        1e-9,
    );
    // The R₀ of a path of four nodes is two thirds of T, and each pair meets in one step out of
    // five.
    let log = "log.csv --step 1 --cycle 5 --infectious-period 10";
    assert_near(&r0(&format!("{log} --p 0.5"))["network_r0"], 0.5, 1e-9);
    let notes = r0(&format!("{log} --network-r0 0.66"))["notes"].to_string();
    assert!(notes.contains("a chance of 90% for each step in which a pair meets"), "{notes}");
    let burden = |model: &str| {
        sandbox().json(&format!("evaluate {log} {model} --infected a --runs 999"))["burden_before"]
            .clone()
    };
    assert_eq!(burden("--network-r0 0.5"), burden("--p 0.5"));
    assert_eq!(burden("--network-r0 0.5 --count-rows"), burden("--per-contact 0.5"));
}

#[test]
fn a_range_is_uniform_in_the_number_given() {
    let run = |model: &str| {
        sandbox().json(&format!("evaluate star --infected hub --runs 200000 {model}"))
    };
    assert_near(&run("--p 0 --up-to 1")["burden_before"], 6.0, 0.03);
    assert_near(&run("--r0 0.2 --up-to 1")["burden_before"], 1.0 + 10.0 * 0.6 * 11.0 / 20.0, 0.03);
    assert_near(&run("--p 0 --up-to 1 --infectious-period 3")["burden_before"], 8.5, 0.03);
    // Here the transmissibility T is uniform over the range, and the daily probability is not.
    let found = run("--network-r0 0.9 --up-to 4.5 --infectious-period 9");
    assert_near(&found["burden_before"], 7.0, 0.03);
    assert_near(&found["network_r0"], 2.7, 0.002);
}

#[test]
fn the_summary_states_the_disease_and_the_vaccine() {
    let summary = sandbox().ok(
        "evaluate path --p 0.2 --up-to 0.4 --infected a --plan b --runs 9 --latent-period 36h --infectious-period 4 \
         --infectious-sd 12h --delay 1w --efficacy 0.6 --onward-efficacy 0.5 --acceptance 0.8",
    );
    for words in [
        "latent for 1.5 days, then infectious for 4 days on average (SD 12 hours), then immune",
        "takes 7 days to work, and cuts the chance of infection at each exposure by 60%, and of passing it on by 50%; uptake is 80%",
        "every result is a mean over them",
        "--latent-period is `36h`, but in whole steps it comes to 2 days",
    ] {
        assert!(summary.contains(words), "{summary}");
    }
    assert_eq!(summary.matches("whole steps").count(), 1);
    let again =
        sandbox().ok("evaluate log.csv --step 1 --p 1 --infected a --infectious-steps 2 --runs 2");
    assert!(
        again.contains(
            "can be infected again; for immunity after recovery, use --infectious-period"
        )
    );
}

#[test]
fn a_sweep_says_what_a_single_run_would() {
    let sandbox = sandbox();
    let grid =
        "kind = 'plans'\n[grid]\np = 1\nk = 1\nruns = 9\nsamples = 9\ninfectious_period = [1.4, 4]";
    sandbox.write("x.toml", &format!("{grid}\nnetwork = 'log.csv'\nstep = 1\ninfected = 'a'"));
    let said = sandbox.ok("x.toml");
    assert!(
        said.contains("`infectious_period` is `1.4`") && said.contains("add `cycle`"),
        "{said}"
    );
    let rows = sandbox.table("results/x.csv");
    assert_eq!([&rows[1]["saved_mean"], &rows[1]["upper_bound_mean"]], ["1.0", ""]);
    sandbox.write(
        "x.toml",
        &format!("{grid}\nfamily = 'er'\nn = 9\nmean_degree = 2\nintroductions = 1"),
    );
    assert!(sandbox.ok("x.toml --dry-run").contains("comes to 1 day"));
}

#[test]
fn a_goal_is_reached_on_a_log() {
    let run = format!(
        "immunize {WARD} --introductions 1 --infectious-period 2d --goal 60% --samples 100 --runs 400 --method greedy"
    );
    let found = Sandbox::with_examples().json(&run);
    assert!(number(&found["saved"]) >= 0.6 * number(&found["burden_before"]), "{found}");
}

#[test]
fn bad_input_names_its_cause() {
    let cases: [(&str, &[&str]); 29] = [
        ("path --infectious-period -2.5", &["--infectious-period is `-2.5`", "above 0"]),
        ("path --infectious-period 0", &["--infectious-period is `0`", "above 0"]),
        (
            "path --infectious-period 2 --latent-period -2d",
            &["--latent-period is `-2d`", "0 or more"],
        ),
        ("path --infectious-period 2 --delay soon", &["--delay is `soon`"]),
        ("path --infectious-period 1e12", &["--infectious-period", "limit"]),
        (
            "path --infectious-period 2 --latent-period 0 --latent-sd 1",
            &["--latent-sd", "--latent-period"],
        ),
        ("path --latent-period 2", &["--latent-period needs --infectious-period"]),
        ("path --delay 2", &["--delay needs --infectious-period"]),
        ("path --infectious-period 2 --cycle 7", &["--cycle needs --step"]),
        ("path --infectious-period 2 --gamma 0.5", &["--infectious-period", "--gamma"]),
        ("path --infectious-period 2 --horizon 5", &["--infectious-period", "--horizon"]),
        ("path --infectious-period 2 --nodes n.csv", &["--infectious-period", "`gamma`"]),
        ("path --efficacy 60", &["--efficacy is 60", "from 0 to 1"]),
        ("path --onward-efficacy=-0.1", &["--onward-efficacy is -0.1"]),
        ("path --efficacy-column odd --nodes e.csv", &["e.csv", "line 2", "1.5"]),
        ("path --efficacy 0.5 --target links", &["--efficacy", "links"]),
        ("path --infectious-period 2 --delay 1 --target links", &["--delay", "links"]),
        ("path --horizon 3 --leak 0.1 --onward-efficacy 0.5", &["--onward-efficacy", "--leak"]),
        ("path --up-to 0.2", &["--up-to is 0.2", "--p 0.5"]),
        ("path --up-to 2", &["--up-to is 2", "at most 1"]),
        ("log.csv --step 1 --cycle 7", &["--cycle needs --infectious-period"]),
        (
            "log.csv --step 1 --infectious-period 2 --cycle 2",
            &["--cycle is `2`", "shorter than the log", "at least 4"],
        ),
        (
            "log.csv --step 1 --infectious-period 2d",
            &["--infectious-period is `2d`", "plain numbers"],
        ),
        ("log.csv --step 1 --infectious-period 2 --infectious-steps 2", &["--infectious-steps"]),
        ("log.csv --step 1 --infectious-period 2 --leak 0.1", &["--infectious-period", "--leak"]),
        ("log.csv --step 1 --infectious-period 2 --timed", &["--infectious-period", "--timed"]),
        (
            "log.csv --step 1 --infectious-period 1e7 --cycle 5",
            &["--infectious-period", "--cycle", "limit"],
        ),
        ("dates.csv --step 1d --infectious-period 2d --delay 7", &["--delay is `7`", "add a unit"]),
        ("dates.csv --step 1d --infectious-period 2d --cycle 3d", &["4 days", "at least 5d"]),
    ];
    let sandbox = sandbox();
    for (flags, saying) in cases {
        sandbox.refuses(&format!("immunize {flags} --p 0.5 --infected a -k 1"), saying);
    }
    sandbox.refuses("evaluate path --weighted-cascade --up-to 1 --infected a", &["--up-to needs"]);
    sandbox
        .refuses("evaluate star --network-r0 1 --up-to 9 --infected hub", &["--up-to is 9", "4.5"]);
    sandbox.refuses(
        "evaluate log.csv --step 1 --network-r0 0.1 --infected a",
        &["--infectious-period"],
    );
    sandbox.refuses(
        "bound path --p 0.5 -k 1 --infectious-period 2",
        &["no factor", "--infectious-period"],
    );
}
