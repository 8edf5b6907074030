//! Tests of included nodes, daily doses and passing on refused doses, against answers worked out by
//! hand.

use serde_json::json;

use super::*;

/// A tree in which the case `a` has three branches. `b` shields 1 other node, `c` shields 2 and `d`
/// shields 3. `d` is one hop further away, behind `x`.
const ARMS: &str = "a b\nb b1\na c\nc c1\nc c2\na x\nx d\nd d1\nd d2\nd d3\n";
const RUN: &str = "arms --p 1 --infected a --runs 4000";

fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("arms", ARMS),
        ("n.csv", "node,acceptance,ward\nx,0,one\nc,1,two\nc1,1,two\nb,1,one\n"),
    ])
}

fn column(found: &Value, name: &str) -> Value {
    found["plan"].as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

fn rival(found: &Value, name: &str) -> f64 {
    let rivals = found["comparison"].as_array().unwrap();
    number(&rivals.iter().find(|own| own["name"] == name).unwrap()["saved"])
}

#[test]
fn included_nodes_come_first_in_every_model_and_their_cost_is_given() {
    let sandbox = sandbox();
    sandbox.write("first.txt", "b1\n");
    let layered = "--horizon 5 --infectious-steps all";
    for model in
        ["", "--gamma 0.5", "--infectious-period 2", layered, &format!("{layered} --timed")]
    {
        for flags in
            ["--include b1 -k 2", "--include-file first.txt --spend 2", "--include b1 --goal 50%"]
        {
            let found = sandbox.json(&format!("immunize {RUN} {model} {flags}"));
            assert_eq!(column(&found, "node"), json!(["b1", "x"]), "{model} {flags}");
            assert_eq!(column(&found, "included"), json!([true, false]));
            assert_eq!([&found["saved"], &found["free_choice"]["saved"]], [6.0, 8.0]);
            assert!((6.0..7.0).contains(&number(&found["upper_bound"])), "{found}");
            assert_eq!([rival(&found, "degree"), rival(&found, "ring")], [5.0, 4.0]);
        }
    }
    let summary = sandbox.ok(&format!("immunize {RUN} --include b1,a -k 1 --method exhaustive"));
    assert!(
        summary.contains("so the included picks cost 4") && summary.contains("get no dose: a"),
        "{summary}"
    );
}

#[test]
fn a_plan_file_gets_the_included_nodes_too() {
    let sandbox = sandbox();
    sandbox.write("theirs.txt", "c\nx\n");
    let found = sandbox.json(&format!("immunize {RUN} --include b1 -k 2 --compare theirs.txt"));
    assert_eq!(rival(&found, "theirs.txt"), 4.0);
    assert!(found["notes"].to_string().contains("and without its last 1 row"), "{found}");
    assert_eq!(
        sandbox.json(&format!("evaluate {RUN} --include b1 --plan theirs.txt"))["saved"],
        9.0
    );
}

#[test]
fn a_later_dose_goes_to_someone_who_is_reached_later() {
    // Nodes one hop from the case are infected on day 1, and nodes two hops away on day 2.
    let (sandbox, run) = (sandbox(), format!("{RUN} --infectious-period 1 --doses-per-day 1"));
    let found = sandbox.json(&format!("immunize {run} -k 2 --today 2024-02-29 --out o"));
    assert_eq!(column(&found, "node"), json!(["c", "d"]));
    assert_eq!(column(&found, "date"), json!(["2024-02-29", "2024-03-01"]));
    assert!(found["saved"] == 7.0 && number(&found["upper_bound"]) >= 8.0, "{found}");
    assert_eq!([rival(&found, "degree"), rival(&found, "ring")], [4.0, 3.0]);
    assert!(visible_text(&sandbox.read("o/report.html")).contains("2024-03-011d"));

    sandbox.write("reversed.txt", "d\nc\n");
    assert_eq!(sandbox.json(&format!("evaluate {run} --plan reversed.txt"))["saved"], 4.0);
    assert_eq!(sandbox.json(&format!("evaluate {run} --plan o/plan.csv --strict"))["saved"], 7.0);
    sandbox.refuses(
        &format!("evaluate {RUN} --plan o/plan.csv --strict"),
        &["`day`", "--doses-per-day"],
    );

    // Each member of a group takes a dose, so c1 gets its dose on day 1, which is still in time.
    sandbox.write("wards.csv", "group\ntwo\none\n");
    let found =
        sandbox.json(&format!("evaluate {run} --nodes n.csv --group-column ward --plan wards.csv"));
    assert!(found["saved"] == 3.0 && found["doses"] == 4, "{found}");
}

#[test]
fn a_refused_dose_goes_to_the_next_on_the_list() {
    let sandbox = sandbox();
    sandbox.write("list.txt", "x\nc\nb\n");
    for model in
        ["", "--horizon 5 --infectious-steps all", "--infectious-period 1 --doses-per-day 1"]
    {
        let run = format!("evaluate {RUN} --nodes n.csv --plan list.txt {model}");
        let found = sandbox.json(&format!("{run} --pass-on -k 1"));
        assert!(
            found["saved"] == 3.0 && found["doses"] == 1 && found["chance_all_doses_taken"] == 1.0,
            "{found}"
        );
    }

    // If each offer is accepted with probability ½, all of 6 offers are refused 1.6% of the time,
    // and all of 7 offers 0.8%.
    let run = format!("{RUN} --acceptance 0.5 --pass-on -k 1");
    for method in ["best", "greedy", "degree", "random"] {
        let found = sandbox.json(&format!("immunize {run} --method {method} --out o"));
        assert_eq!(
            column(&found, "reserve"),
            json!([false, true, true, true, true, true, true]),
            "{method}"
        );
        assert_eq!(found["chance_all_doses_taken"], 1.0 - 0.5f64.powi(7));
        assert!(found["comparison"].as_array().unwrap().iter().all(|own| own["doses"] == 1));
        assert!(number(&found["upper_bound"]) >= 5.0, "{found}");
        assert_eq!(
            sandbox.json(&format!("evaluate {run} --plan o/plan.csv --strict"))["saved"],
            found["saved"]
        );
    }
    let again = format!("evaluate {RUN} --acceptance 0.5 --plan o/plan.csv --strict");
    sandbox.refuses(&again, &["6 reserves", "--pass-on", "-k 1"]);
    sandbox.refuses(&format!("{again} --pass-on"), &["--pass-on needs -k"]);
    let grid = "network = \"arms\"\np = 1\ninfected = [\"a\"]\nplan = \"o/plan.csv\"";
    sandbox.write("s.toml", &format!("kind = \"plans\"\n[grid]\n{grid}"));
    assert!(sandbox.outputs("s.toml --dry-run")[1].contains("6 reserves"));
}

#[test]
fn the_same_bytes_at_any_thread_count_and_on_repeating() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("cases.csv", "node,onset,status\nw1,2024-03-07,ill\nw22,2024-03-05,dead\n");
    sandbox.write("doses.csv", "node,date\nw5,2024-03-06\n");
    let run = "immunize configs/data/ward.csv --step 1h --cycle 7d --per-contact 0.03 --up-to 0.06 --latent-period 3d \
        --infectious-period 4d --efficacy 0.8 --acceptance 0.7 --today 2024-03-08 --infected-file cases.csv \
        --vaccinated doses.csv -k 6 --doses-per-day 2 --pass-on --include w2 --samples 200 --runs 400";
    sandbox.ok(&format!("{run} --out one --threads 1"));
    sandbox.ok(&format!("{run} --out three --threads 3"));
    sandbox.ok("repeat one/summary.json --out again");
    assert!(
        sandbox.files("one") == sandbox.files("three")
            && sandbox.files("one") == sandbox.files("again")
    );
}

#[test]
fn plain_numbers_in_a_log_do_not_say_how_long_a_day_is() {
    let sandbox =
        Sandbox::with(&[("log.csv", "t,source,target\n0,a,b\n30,a,c\n"), ("plan.txt", "b\nc\n")]);
    let run =
        "evaluate log.csv --step 1 --p 1 --infected a --plan plan.txt --doses-per-day 0.5 --runs 9";
    let found = sandbox.json(&format!("{run} --infectious-period 99"));
    assert!(
        found["saved"] == 2.0 && found["doubts"].to_string().contains("takes them for days"),
        "{found}"
    );
    let in_hours =
        run.replace("--step 1", "--step 1h --time-column t:h --infectious-period 99h --strict");
    assert_eq!(sandbox.json(&in_hours)["saved"], 1.0);
}

#[test]
fn flags_that_cannot_combine_are_refused() {
    let sandbox = sandbox();
    for (flags, saying) in [
        ("-k 2 --include b --exclude c,b", "`b` is both included and excluded"),
        ("-k 1 --include b,c", "--include names 2 nodes, but -k allows only 1"),
        ("--spend 1.5 --include b,c", "cost 2, but --spend is only 1.5"),
        ("-k 1 --include zz", "--include: "),
        ("-k 1 --include b --repeat", "--include cannot be used with --repeat"),
        ("-k 1 --include b --target links", "--include cannot be used with links"),
        (
            "-k 1 --pass-on --nodes n.csv --group-column ward",
            "--pass-on cannot be used with groups",
        ),
        ("--spend 2 --pass-on", "--pass-on cannot be used with --spend"),
        ("--goal 50% --pass-on", "--pass-on cannot be used with --goal"),
        ("-k 1 --pass-on --repeat", "--pass-on cannot be used with --repeat"),
        (
            "-k 1 --pass-on --compare exhaustive",
            "--pass-on cannot be used with the method exhaustive",
        ),
        ("-k 1 --doses-per-day 2", "--doses-per-day needs --infectious-period"),
        ("-k 1 --doses-per-day 0 --infectious-period 2", "must be at least 0.001"),
        (
            "-k 1 --doses-per-day 2 --infectious-period 2 --target links",
            "--doses-per-day cannot be used with links",
        ),
    ] {
        sandbox.refuses(&format!("immunize {RUN} {flags}"), &[saying]);
    }
}
