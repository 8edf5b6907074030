//! Tests of doses that differ in cost.

use serde_json::json;

use super::*;

const PROBLEM: &str = "g --p 1 --infected s --nodes n.csv";

/// Sets up a network in which the case `s` has three neighbours. `a` shields 6 people at a cost of
/// 6, and `b` and `c` shield 4 each at costs of 4.5 and 5.
fn doors() -> Sandbox {
    let (mut edges, mut nodes) =
        (String::new(), "node,cost,group,price,odd\ns,1,-,1,1\n".to_owned());
    for (door, cost, behind) in [("a", 6.0, 5), ("b", 4.5, 3), ("c", 5.0, 3)] {
        edges += &format!("s {door}\n");
        nodes += &format!("{door},{cost},{door},{},-1\n", 7.0 - cost);
        for other in 0..behind {
            edges += &format!("{door} {door}{other}\n");
            nodes += &format!("{door}{other},50,{door},50,many\n");
        }
    }
    Sandbox::with(&[("g", &edges), ("n.csv", &nodes)])
}

fn keys(found: &Value, keys: &[&str]) -> Value {
    keys.iter().map(|key| found[key].clone()).collect()
}

#[test]
fn a_plan_goes_by_cost() {
    let sandbox = doors();
    let found = sandbox.json(&format!("immunize {PROBLEM} --spend 10 --out plan"));
    let figures = keys(&found, &["spend", "spent", "doses", "saved", "paper_factor"]);
    assert_eq!(figures, json!([10.0, 9.5, 2, 8.0, null]));
    assert_eq!(
        sandbox.read("plan/plan.csv"),
        "node,cost,spent,gain\nb,4.5,4.5,4.0\nc,5.0,9.5,4.0\n"
    );
    assert!(
        sandbox.ok(&format!("immunize {PROBLEM} --spend 10")).contains("2 doses at a cost of 9.5")
    );

    sandbox.ok("repeat plan/summary.json --out again");
    assert_eq!(sandbox.files("again"), sandbox.files("plan"));
    let scored = sandbox.json(&format!("evaluate {PROBLEM} --plan plan/plan.csv"));
    assert_eq!(keys(&scored, &["spent", "saved"]), json!([9.5, 8.0]));
    let found = sandbox.json(&format!("immunize {PROBLEM} --spend 3 --cost-column price"));
    assert_eq!(keys(&found, &["spent", "saved"]), json!([3.0, 10.0]));
}

#[test]
fn a_count_of_picks_says_that_it_ignores_costs() {
    let found = doors().json(&format!("immunize {PROBLEM} -k 1"));
    assert_eq!(
        keys(&found, &["spend", "spent", "plan"]),
        json!([null, 6.0, [{"node": "a", "gain": 6.0}]])
    );
    assert!(found["doubts"].to_string().contains("--spend"), "{found}");
}

#[test]
fn a_column_that_nothing_depends_on_stops_nothing() {
    let sandbox = Sandbox::with(&[("g", "s a\na b"), ("n.csv", "node,cost\na,high\nb,low")]);
    assert_eq!(sandbox.json(&format!("immunize {PROBLEM} -k 1"))["spent"], Value::Null);
    sandbox.refuses(&format!("immunize {PROBLEM} --spend 1"), &["n.csv", "line 2", "high"]);
}

#[test]
fn with_no_costs_a_spend_counts_doses() {
    let sandbox = doors();
    sandbox.write("n.csv", &sandbox.read("n.csv").replacen("cost", "fee", 1));
    let found = sandbox.json(&format!("immunize {PROBLEM} --spend 9 --target groups"));
    assert_eq!(keys(&found, &["spent", "doses", "saved"]), json!([8.0, 8, 8.0]));
}

#[test]
fn a_goal_takes_the_least_spend() {
    for (goal, spend) in [("20%", 4.5), ("35%", 6.0), ("50%", 9.5), ("60%", 10.5), ("90%", 15.5)] {
        let found = doors().json(&format!("immunize {PROBLEM} --goal {goal} --cost-column cost"));
        assert_eq!(keys(&found, &["spend", "spent"]), json!([spend, spend]), "{goal}");
    }
}

#[test]
fn a_sweep_may_go_by_spend() {
    let sandbox = doors();
    let grid = "network = 'g'\nnodes = 'n.csv'\np = 1\ninfected = 's'\nspend = [5, 10, 11]";
    sandbox.write("x.toml", &format!("kind = 'plans'\n[grid]\n{grid}"));
    sandbox.ok("x.toml");
    let rows = sandbox.table("results/x.csv");
    let column =
        |name: &str| Vec::from_iter(rows.iter().map(|row| row[name].parse::<f64>().unwrap()));
    assert_eq!([column("spent_mean"), column("saved_mean")], [[4.5, 9.5, 10.5], [4.0, 8.0, 10.0]]);
}

#[test]
fn bad_input_names_its_cause() {
    for (flags, saying) in [
        ("--spend 10 --cost-column odd", &["n.csv", "line 3", "-1"][..]),
        ("--spend 10 --cost-column fee", &["n.csv", "fee"]),
        ("--spend 4", &["buys nothing", "4.5"]),
        ("--spend=-1", &["--spend is -1"]),
        ("--spend 10 -k 2", &["--spend", "-k"]),
        ("--spend 10 --goal 50%", &["--spend", "--goal"]),
        ("--spend 10 --target links", &["--spend", "links", "-k"]),
    ] {
        doors().refuses(&format!("immunize {PROBLEM} {flags}"), saying);
    }
}
