//! Tests of the baselines, the ends of a range, and the noun that a report uses for the nodes.

use super::*;

/// Sets up a network in which `a` is ill, `b` meets two others often, and `c` meets three others
/// once each.
fn sandbox() -> Sandbox {
    let pairs =
        [("a,b", 1), ("a,c", 1), ("b,b1", 9), ("b,b2", 9), ("c,c1", 1), ("c,c2", 1), ("c,c3", 1)];
    let rows = |row: fn(&str, usize) -> String| {
        String::from_iter(pairs.map(|(pair, count)| row(pair, count)))
    };
    let log = rows(|pair, count| {
        (0..count)
            .map(|at| format!("{},{pair}\n", at + 10 * usize::from(!pair.starts_with('a'))))
            .collect()
    });
    Sandbox::with(&[
        ("plain.csv", &rows(|pair, _| format!("{pair}\n"))),
        (
            "weighted.csv",
            &format!("source,target,weight\n{}", rows(|pair, count| format!("{pair},{count}\n"))),
        ),
        ("log.csv", &format!("time,source,target\n{log}")),
        ("n.csv", "node,role,age\na,nurse,99\nb,Nurse,30\nb1,nurse,20\nc,cook,60\nc1,porter,7\n"),
    ])
}

fn rivals(found: &Value) -> Vec<(String, f64)> {
    let rivals = found["comparison"].as_array().unwrap().iter();
    rivals.map(|own| (own["name"].as_str().unwrap().into(), number(&own["saved"]))).collect()
}

#[test]
fn the_usual_rivals_depend_on_the_cases_and_the_file() {
    let sandbox = sandbox();
    for (run, expected) in [
        ("plain.csv --p 1 --introductions 1", "random degree"),
        ("plain.csv --per-contact 1 --infected a", "random degree ring"),
        ("weighted.csv --p 1 --introductions 1", "random degree weighted-degree"),
        ("weighted.csv --per-contact 1 --infected a", "random degree ring weighted-degree"),
        ("log.csv --p 1 --infected a", "random degree ring weighted-degree"),
        ("log.csv --p 1 --step 1 --infected a", "random degree ring weighted-degree"),
    ] {
        let found = rivals(&sandbox.json(&format!("immunize {run} -k 1 --runs 50")));
        assert_eq!(Vec::from_iter(found.iter().map(|own| own.0.as_str())).join(" "), expected);
        if let [_, degree, _, weighted] = &found[..] {
            // By the square roots of the weights, b has the degree 1 + 3 + 3 and c has 4.
            assert_eq!([degree.1, weighted.1], [4.0, 3.0], "{run}");
        }
    }
    let found = sandbox.json("immunize plain.csv --p 1 --infected a -k 1 --method weighted-degree");
    assert!(
        found["plan"][0]["node"] == "c"
            && found["notes"].to_string().contains("no weights or times")
    );
}

#[test]
fn weighted_degree_does_not_see_the_kept_back_contacts() {
    let sandbox = sandbox();
    let late = String::from_iter((0..200).map(|_| "39,c,c1\n"));
    sandbox.write("log.csv", &(sandbox.read("log.csv") + &late));
    let run = "immunize log.csv --p 1 --infected a -k 1 --method weighted-degree --runs 9";
    assert_eq!(sandbox.json(run)["plan"][0]["node"], "c");
    assert_eq!(sandbox.json(&format!("{run} --holdout 50%"))["plan"][0]["node"], "b");
}

/// `b` shields 2 others, whom it meets 25 times each, and `c` shields 4, whom it meets 9 times
/// each.
#[test]
fn sqrt_weights_trusts_heavy_pairs_less_and_is_scored_under_the_true_model() {
    let rows =
        "source,target,weight\na,b,9\na,c,9\nb,b1,25\nb,b2,25\nc,c1,9\nc,c2,9\nc,c3,9\nc,c4,9\n";
    let run = "immunize g.csv --per-contact 0.01 --infected a -k 1 --samples 200000 --runs 200000";
    let sandbox = Sandbox::with(&[("g.csv", rows)]);
    assert_eq!(sandbox.json(run)["plan"][0]["node"], "b");
    let found = sandbox.json(&format!("{run} --method sqrt-weights"));
    assert_eq!(found["plan"][0]["node"], "c");
    let chance = 1.0 - 0.99f64.powi(9);
    assert!((number(&found["saved"]) - chance * (1.0 + 4.0 * chance)).abs() < 0.005, "{found}");
}

#[test]
fn a_rule_on_a_column_is_a_rival() {
    let (sandbox, run) =
        (sandbox(), "immunize plain.csv --nodes n.csv --p 1 --infected a --runs 4000");
    let rules = "first:role=nurse,first:role=porter+cook,highest:age,lowest:age";
    for (k, expected) in [(1, [2.0, 1.0, 4.0, 1.0]), (2, [3.0, 4.0, 7.0, 2.0])] {
        let found = sandbox.json(&format!("{run} -k {k} --compare {rules} --out o"));
        for ((name, saved), expected) in rivals(&found).into_iter().zip(expected) {
            assert!((saved - expected).abs() < 0.07, "{name} saves {saved} with {k}");
        }
        assert!(!found["notes"].to_string().contains("no effect"), "{found}");
    }
    assert!(
        sandbox
            .read("o/report.html")
            .contains("Putting first those whose role is porter, then cook")
    );
    sandbox.ok("repeat o/summary.json --out again");
    for (rule, saying) in [
        ("first:role=doctor", "its values are cook, nurse, porter"),
        ("first:job=nurse", "no column `job`"),
        ("first:nurse", "write it as in first:role=nurse"),
        ("role=nurse", "as in first:role=nurse"),
        ("highest:role", "needs numbers"),
        ("highest:age --target links", "ranks single nodes"),
    ] {
        sandbox.refuses(&format!("{run} -k 1 --compare {rule}"), &["--compare", saying]);
    }
    let grid = "network = \"plain.csv\"\nnodes = \"n.csv\"\np = 1\ninfected = [\"a\"]\nk = 1\ncompare = [\"highest:age\"]";
    let rows = sandbox.sweep(&format!("kind = \"plans\"\n[grid]\n{grid}"));
    assert_eq!(cell(&rows[0], "saved_by_highest:age_mean"), 4.0);
}

#[test]
fn a_range_is_also_scored_at_its_ends() {
    let sandbox = sandbox();
    let found = sandbox.json("immunize plain.csv --p 0 --up-to 1 --infected a -k 1 --out o");
    let of = |end: &str| {
        ["value", "burden_before", "burden_after", "saved"].map(|key| number(&found[end][key]))
    };
    assert_eq!([of("low_end"), of("high_end")], [[0.0, 1.0, 1.0, 0.0], [1.0, 8.0, 4.0, 4.0]]);
    let page = visible_text(&sandbox.read("o/report.html"));
    assert!(page.contains("At the high end of the range, 1, the plan averts 50%"), "{page}");
    let summary = sandbox.ok("evaluate plain.csv --p 0 --up-to 1 --infected a");
    assert!(summary.contains("at the high end of the range, 1, the average is 8"), "{summary}");
}

#[test]
fn a_report_calls_the_nodes_what_it_is_told_to() {
    let sandbox = sandbox();
    for (noun, plural) in
        [("farm", "8 farms"), ("colony", "8 colonies"), ("calf,calves", "8 calves")]
    {
        for target in ["nodes", "links"] {
            let run = "immunize plain.csv --nodes n.csv --p 0.5 --introductions 2 -k 2 --by role --runs 99 --out o";
            sandbox.ok(&format!("{run} --target {target} --noun {noun}"));
            let page = visible_text(&sandbox.read("o/report.html")).to_lowercase();
            assert!(
                page.contains(plural) && !page.contains("people") && !page.contains("person"),
                "{page}"
            );
        }
    }
    sandbox.refuses("evaluate plain.csv --p 1 --infected a --noun a,b,c", &["--noun"]);
}
