//! Tests that each setting reaches the solver from the command line, and that its plan can be read
//! back.

use serde_json::json;

use super::*;

#[test]
fn every_kind_of_plan_scores_the_same_when_read_back() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("roads.csv", "source,target,group\np0,p1,north\n");
    let people = "--nodes configs/data/town-people.csv";
    for (flags, columns) in [
        (
            format!("-k 3 {people} --utility-column hospital_risk --acceptance-column willing"),
            "node,gain",
        ),
        (
            format!(
                "-k 3 {people} --target groups --repeat --acceptance 0.5 --gamma 0.5 --policy leader"
            ),
            "group,gain",
        ),
        ("-k 3 --target links".into(), "source,target,gain"),
        ("-k 1 --link-groups roads.csv".into(), "group,gain"),
        (
            "-k 3 --horizon 3 --leak 0.4 --timed --objective final --rate-by-step 1,0.5,1".into(),
            "node,step,gain",
        ),
        ("-k 15 --household-threshold 0.2 --susceptibility 0.8".into(), "group,gain"),
    ] {
        let (budget, flags) = flags.split_at(flags.find(" --").unwrap());
        let common = format!(
            "configs/data/town.csv --per-contact 0.02 --infected p0,p500 --runs 3000 {flags}"
        );
        let chosen = sandbox.json(&format!(
            "immunize {common} {budget} --samples 400 --bound-runs 2000 --out plan"
        ));
        assert_eq!(sandbox.read("plan/plan.csv").lines().next(), Some(columns));
        let scored = sandbox.json(&format!("evaluate {common} --plan plan/plan.csv"));
        assert_eq!(scored["saved"], chosen["saved"], "{flags}");
        assert!(
            0.0 < number(&chosen["saved"])
                && number(&chosen["saved"]) < number(&chosen["upper_bound"]),
            "{chosen}"
        );
    }
}

#[test]
fn utilities_and_exclusions_steer_the_plan() {
    let sandbox = Sandbox::with(&[("g", "a b\na c\nc d"), ("nodes.csv", "node,utility\nb,5")]);
    let pick = |flags: &str| {
        sandbox.json(&format!("immunize g --p 1 --infected a -k 1 --plan-only {flags}"))["plan"][0]
            ["node"]
            .clone()
    };
    assert_eq!(
        [pick(""), pick("--nodes nodes.csv"), pick("--exclude b,c")],
        [json!("c"), json!("b"), json!("d")]
    );
}

#[test]
fn households_cost_the_size_of_the_largest() {
    let sandbox = Sandbox::with(&[("g", "s a 0.1\ns c 0.1\ns f 0.1\na b 0.9\nc d 0.9\nd e 0.9\n")]);
    let flags = "g --p-column 3 --household-threshold 0.5";
    let plan =
        sandbox.json(&format!("immunize {flags} --infected s -k 8 --plan-only"))["plan"].clone();
    assert_eq!(
        (&plan[0]["group"], &plan[1]["group"], &plan[2]),
        (&json!("c"), &json!("a"), &Value::Null)
    );
    sandbox.refuses(&format!("immunize {flags} --infected s -k 2"), &["largest household has 3"]);
    // The lone node s has three weak edges.
    let lambda = 0.9f64.powf(-1.5) - 1.0;
    let exact = 1.0 - (-lambda / lambda.exp_m1() / 3.0).exp();
    assert!(
        (number(&sandbox.json(&format!("bound {flags} -k 8"))["paper_factor"]) - exact).abs()
            < 1e-12
    );
}

#[test]
fn prior_immunity_gives_the_factor_at_r_eff() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate ws -n 100 --mean-degree 10 --out g.txt");
    let (halved, plain) = (
        sandbox.json("bound g.txt --r0 2 --susceptibility 0.5 -k 5"),
        sandbox.json("bound g.txt --r0 1 -k 5"),
    );
    assert!((number(&halved["r_eff"]) - 1.0).abs() < 1e-9);
    assert!((number(&halved["paper_factor"]) - number(&plain["paper_factor"])).abs() < 1e-9);
}
