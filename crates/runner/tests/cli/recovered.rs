//! Tests that people whose status is `recovered` are immune, get no dose, and count among the
//! infected.

use super::*;

/// Sets up a network in which `a` is ill, `b` shields `c` and `d`, and `e` shields `f`.
fn sandbox(cases: &str) -> Sandbox {
    let log = "time,source,target\n1,a,b\n2,b,c\n2,b,d\n1,a,e\n2,e,f\n";
    let later = "5,a,b\n6,b,c\n6,b,d\n5,a,e\n6,e,f\n";
    Sandbox::with(&[
        ("g.csv", &format!("{log}{later}")),
        ("cases.csv", cases),
        ("b.csv", "node\nb\ne\n"),
    ])
}

const RUN: &str = "g.csv --p 1 --infected-file cases.csv --runs 50";

#[test]
fn they_are_immune_in_every_model_that_has_immunity() {
    for word in ["recovered", "Removed", "dead", "R"] {
        let sandbox = sandbox(&format!("node,status\na,infected\nb,{word}\nc,susceptible\n"));
        for model in [
            "",
            "--gamma 0.5",
            "--infectious-period 2 --weight-period 1d",
            "--step 1 --infectious-period 9",
            "--holdout 50%",
        ] {
            let found = sandbox.json(&format!("immunize {RUN} {model} -k 1 --strict --out o"));
            assert_eq!(found["plan"][0]["node"], "e", "{word} {model}");
            for part in [&found, &found["holdout"]].into_iter().filter(|part| !part.is_null()) {
                assert!(
                    part["burden_before"] == 4.0 && part["burden_after"] == 2.0,
                    "{word} {model}"
                );
            }
            assert!(sandbox.read("o/sizes.csv").ends_with("2,0.0,1.0\n4,1.0,0.0\n"));
            assert!(sandbox.read("o/risk.csv").contains("b,1.0,1.0\nc,0.0,0.0"));
        }
        assert_eq!(sandbox.json(&format!("immunize {RUN} --target links -k 1"))["saved"], 2.0);
    }
}

#[test]
fn the_immune_were_never_cases_and_an_earlier_plan_for_either_is_still_scored() {
    for (word, burden) in [("recovered", 4.0), ("immune", 3.0)] {
        let sandbox = sandbox(&format!("node,status\na,infected\nb,{word}\n"));
        let found = sandbox.json(&format!("evaluate {RUN} --plan b.csv"));
        assert!(found["burden_before"] == burden && found["saved"] == 2.0, "{found}");
        assert!(found["notes"].to_string().contains("1 dose for people who are immune already"));
        let ranked = sandbox.json(&format!("immunize {RUN} --method degree -k 9"));
        assert_eq!(ranked["doses"], 4);
    }
}

#[test]
fn what_a_table_says_and_the_run_does_not_use_is_a_doubt() {
    for (cases, flags, saying) in [
        ("node,status\na,infected\nb,recovered\n", "--horizon 3", "no immunity after recovery"),
        ("node,status\na,infected\nb,recovered\n", "--step 1", "add --infectious-period"),
        ("node,onset\na,2024-03-04\n", "", "`onset` is not used"),
        (
            "id,date_onset,status\na,04/03/2024,ill\n",
            "--infectious-period 2",
            "`date_onset` is not used",
        ),
        ("node,outcome\na,\nb,Recovered\n", "", "`outcome` is not used"),
        ("node,infected,recovered\na,1,0\nb,0,1\n", "", "`recovered` is not used"),
        ("node,status\na,infected\na,recovered\n", "", "listed both"),
    ] {
        let (sandbox, line) = (sandbox(cases), format!("evaluate {RUN} {flags}"));
        assert!(sandbox.json(&line)["doubts"].to_string().contains(saying), "{cases}");
        sandbox.refuses(&format!("{line} --strict"), &["cases.csv", saying]);
    }
    let sandbox = sandbox("node,status,age,recovered\na,infected,4,\nb,recovered,7,2024-03-04\n");
    sandbox.ok(&format!("evaluate {RUN} --nodes cases.csv --strict"));
    sandbox.refuses(
        "evaluate g.csv --p 1 --infected a --nodes cases.csv --strict",
        &["node column `status`"],
    );
    sandbox.write("s.toml", "kind = \"plans\"\n[grid]\nnetwork = \"g.csv\"\np = 1\nhorizon = 2\ninfected_file = \"cases.csv\"\nk = 1");
    assert!(sandbox.outputs("s.toml --dry-run")[1].contains("no immunity after recovery"));
}
