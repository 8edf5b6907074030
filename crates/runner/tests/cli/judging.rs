//! Tests of `--compare`, `--holdout` and `--by`, in a single run and in a sweep.

use super::*;

const WARD: &str = "configs/data/ward.csv --nodes configs/data/ward-people.csv";
const QUICK: &str = "--samples 200 --bound-runs 200";

fn star() -> Sandbox {
    let edges = String::from_iter((1..=10).map(|leaf| format!("hub n{leaf}\n")));
    let teams = String::from_iter((1..=10).map(|leaf| format!("n{leaf},t{}\n", leaf % 2)));
    Sandbox::with(&[
        ("star.txt", &edges),
        ("people.csv", &format!("node,group\nhub,office\n{teams}")),
        ("leaves.csv", "node\nn1\nn3\nn5\nn7\nn9\n"),
        ("team.csv", "group\nt1\n"),
        ("hub.csv", "node\nhub\n"),
    ])
}

#[track_caller]
fn assert_near(found: &Value, key: &str, exact: f64) {
    let allowed = 4.0 * number(&found[format!("{key}_stderr")]) + 1e-9;
    assert!((number(&found[key]) - exact).abs() <= allowed, "{key} is not {exact} in {found}");
}

#[test]
fn a_star_gives_the_exact_answers() {
    let line = "immunize star.txt --p 1 --introductions 1 -k 1 --runs 40000";
    let (sandbox, of_hub) = (star(), 111.0 / 11.0);
    let found = sandbox.json(line);
    let [random, degree] = [0, 1].map(|at| &found["comparison"][at]);
    assert!(random["name"] == "random" && degree["name"] == "degree" && random["doses"] == 1);
    // Vaccinating a leaf saves that leaf, or everyone if the outbreak would have been introduced
    // there.
    let of_random = (of_hub + 10.0 * 21.0 / 11.0) / 11.0;
    assert_near(random, "saved", of_random);
    assert_near(random, "lead", of_hub - of_random);
    assert_near(degree, "saved", of_hub);
    assert!(degree["lead"] == 0.0 && degree["saved"] == found["saved"]);

    let mut alone = sandbox.json(&format!("{line} --compare none"));
    assert_eq!(alone["comparison"], serde_json::json!([]));
    ["comparison", "options"].into_iter().for_each(|key| alone[key] = found[key].clone());
    assert_eq!(alone, found);
}

#[test]
fn the_summary_says_who_is_ahead_or_that_it_cannot_tell() {
    let sandbox = star();
    sandbox.write("one.csv", "node\nn1\n");
    sandbox.write("other.csv", "node\nn2\n");
    let line = "evaluate star.txt --p 0.5 --introductions 1 --runs 2000";
    for (plan, rival, saying) in [
        ("hub.csv", "random", "the plan is ahead by"),
        ("one.csv", "degree", "the plan is behind by"),
        ("hub.csv", "degree", "the same in every outbreak"),
        ("one.csv", "other.csv", "cannot tell"),
        ("hub.csv", "leaves.csv", "with 5 doses"),
    ] {
        let summary = sandbox.ok(&format!("{line} --plan {plan} --compare {rival}"));
        assert!(summary.contains(saying), "{summary}");
    }
}

#[test]
fn nodes_and_groups_are_compared_in_one_run_and_in_one_sweep() {
    let sandbox = star();
    let line = "evaluate star.txt --nodes people.csv --p 0.7 --introductions 1 --runs 500";
    for plans in ["--plan team.csv --compare leaves.csv", "--plan leaves.csv --compare team.csv"] {
        let found = sandbox.json(&format!("{line} {plans}"));
        let rival = &found["comparison"][0];
        assert!(rival["doses"] == 5 && rival["lead"] == 0.0 && number(&rival["saved"]) > 1.0);
    }

    let grid = "kind = \"plans\"\n[grid]\nnetwork = \"../star.txt\"\nnodes = \"../people.csv\"\np = 0.7\nintroductions = 1\nruns = 500\n";
    let plans =
        "plan = [\"../leaves.csv\", \"../team.csv\"]\ncompare = [\"../hub.csv\", \"random\"]\n";
    sandbox.write("in/s.toml", &format!("{grid}{plans}"));
    sandbox.write("in/t.toml", &format!("{grid}target = [\"nodes\", \"groups\"]\nspend = 5\n"));
    sandbox.ok("in/s.toml in/t.toml");
    let rows = sandbox.table("results/s.csv");
    for column in ["saved_mean", "doses_mean", "lead_over_../hub.csv_mean"] {
        assert_eq!(rows[0][column], rows[1][column]);
    }
    assert!(rows[0]["lead_over_../hub.csv_mean"].starts_with('-'));
    assert!(rows[0]["saved_by_random_stderr"].parse::<f64>().unwrap() > 0.0);
    assert!(sandbox.read("results/s.resolved.toml").contains("SHA-256 of \"../hub.csv\""));
    let rows = sandbox.table("results/t.csv");
    assert!(rows.len() == 2 && rows.iter().all(|row| row["saved_mean"] != "0.0"));
}

#[test]
fn a_log_with_nothing_kept_back_says_what_it_assumes() {
    let sandbox = Sandbox::with_examples();
    let says = |network: &str| {
        let line = format!("immunize {network} --p 0.2 --introductions 1 -k 2 --runs 100 {QUICK}");
        sandbox.ok(&line).contains("assume that the same contacts happen again")
    };
    assert!(says(WARD) && says(&format!("{WARD} --step 1h")));
    assert!(!says(&format!("{WARD} --holdout 1d")) && !says("configs/data/town.csv"));
}

#[test]
fn the_rows_of_by_add_up_to_the_totals() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("some.csv", "node,role\nw1,nurse\nw2,\nw3,cook\nw3,nurse\nnew,cook\n");
    for (flags, nodes) in [
        (format!("{WARD} --by role --infected w1,w2"), 60.0),
        (format!("{WARD} --by role --introductions 2 --group-column bay"), 60.0),
        (format!("{WARD} --by bay --infected w5 --target links"), 60.0),
        (format!("{WARD} --by bay --introductions 1 --step 1h --infectious-period 1d"), 60.0),
        ("configs/data/ward.csv --nodes some.csv --by role --introductions 1".into(), 61.0),
    ] {
        let found = sandbox.json(&format!("immunize {flags} --p 0.2 -k 3 --runs 300 {QUICK}"));
        let totals = ["doses", "burden_before", "burden_after"].map(|key| number(&found[key]));
        let keys = ["doses", "infected_before", "infected_after", "nodes"];
        for (key, total) in keys.into_iter().zip(totals.into_iter().chain([nodes])) {
            let sum: f64 =
                found["by"].as_array().unwrap().iter().map(|row| number(&row[key])).sum();
            assert!(
                (sum - total).abs() < 1e-9 && sum > 0.0,
                "{flags}: {key} is {sum}, not {total}"
            );
        }
    }
}

#[test]
fn values_that_look_alike_are_pointed_out() {
    let sandbox = star();
    sandbox.write("slips.csv", "node,role\nn1,nurse\nn2,Nurse\n");
    for flags in ["--by role", "--group-column role"] {
        let summary = sandbox.ok(&format!("immunize star.txt --nodes slips.csv {flags} --p 0.5 --infected hub -k 1 --runs 50 {QUICK}"));
        assert!(summary.contains("`Nurse` and `nurse` look alike"), "{summary}");
    }
}

#[test]
fn a_sweep_keeps_back_days_and_breaks_down() {
    let sandbox = Sandbox::with_examples();
    let config = "kind = \"plans\"\n[grid]\nnetwork = \"configs/data/ward.csv\"\nnodes = \"configs/data/ward-people.csv\"\n\
        p = 0.2\nintroductions = 1\nk = 4\nruns = 300\nsamples = 100\nbound_runs = 100\nholdout = \"2d\"\nby = \"bay\"\n[plot]\n";
    sandbox.write("s.toml", &format!("{config}y = \"infected_after_in_A\"\n"));
    sandbox.ok("s.toml");
    let row = &sandbox.table("results/s.csv")[0];
    let mean = |name: &str| row[&format!("{name}_mean")].parse::<f64>().unwrap();
    let sum: f64 = "ABCDEF".chars().map(|bay| mean(&format!("infected_after_in_{bay}"))).sum();
    assert!((sum - mean("burden_after")).abs() < 1e-5);
    let share = mean("holdout_saved") / mean("holdout_burden_before");
    assert!((mean("holdout_share_averted") - share).abs() < 1e-6 && share != mean("share_averted"));
    sandbox.write("s.toml", &format!("{config}y = \"doses_in_G\"\n"));
    sandbox.refuses("s.toml --dry-run", &["`G`", "not a value of the column `by`"]);
}

#[test]
fn mistakes_are_refused_before_the_work() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("policy.csv", "node\nw1\nnobody\n");
    // This many outbreaks would never finish, so each error must come before the work starts.
    let line = "--p 0.2 --introductions 1 --runs 1000000000 --out o";
    for (flags, saying) in [
        ("--compare degre", &["--compare", "`degre`", "did you mean `degree`"][..]),
        ("--compare random,today.csv", &["today.csv", "neither a method nor a file"]),
        ("--compare policy.csv", &["policy.csv, line 3", "nobody"]),
        ("--compare none,ring", &["`none`"]),
        ("--compare ring,ring", &["twice"]),
        ("--by rol", &["--by", "`rol`", "role"]),
        ("--holdout 6d", &["--holdout", "spans only"]),
        ("--holdout 0", &["--holdout"]),
    ] {
        sandbox.refuses(&format!("immunize {WARD} -k 2 {line} {flags}"), saying);
    }
    sandbox.refuses(&format!("evaluate {WARD} {line} --compare ring"), &["needs --plan"]);
    let town = format!("immunize configs/data/town.csv -k 2 {line}");
    sandbox.refuses(&format!("{town} --holdout 1d"), &["--holdout", "--time-column"]);
    sandbox.refuses(&format!("{town} --by role"), &["--by", "--nodes"]);
    assert!(!sandbox.path("o").exists());
}
