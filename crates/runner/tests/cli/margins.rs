//! Tests that an estimate is shown only as precisely as it is known.

use super::*;

/// Returns a network in which `s` is joined to a hub that has `leaves` leaves.
fn fan(leaves: usize, first_link: f64) -> String {
    let rows = String::from_iter((0..leaves).map(|leaf| format!("hub,l{leaf},0.998\n")));
    format!("source,target,p\ns,hub,{first_link}\n{rows}")
}

/// Returns the number that follows `start` in `text`.
#[track_caller]
fn number_after(text: &str, start: &str) -> f64 {
    let rest = text.split_once(start).unwrap_or_else(|| panic!("no `{start}` in {text}")).1;
    rest.split([' ', ')', '\n']).next().unwrap().trim_end_matches(['.', ',']).parse().unwrap()
}

#[test]
fn the_report_rounds_to_the_margin_and_bounds_are_rounded_outwards() {
    let sandbox = Sandbox::with(&[("g.csv", &(fan(150, 0.998) + "s,x,0.5\n"))]);
    for seed in 1..=4 {
        let line = format!(
            "immunize g.csv --p-column p --infected s -k 1 --runs 40000 --bound-runs 4000 --rng-seed {seed}"
        );
        let found = sandbox.json(&format!("{line} --out o"));
        let page = visible_text(&sandbox.read("o/report.html"));
        let (saved, margin) = (number_after(&page, "It averts "), number_after(&page, "(± "));
        assert!((saved - number(&found["saved"])).abs() <= margin / 2.0, "{page}");
        assert!((1.0..1.5).contains(&(margin / (1.96 * number(&found["saved_stderr"])))), "{page}");
        for shown in [
            number_after(&page, "averts more than "),
            number_after(&sandbox.ok(&line), "saves over "),
        ] {
            assert!(
                (0.0..0.011).contains(&(shown - number(&found["upper_bound"]))),
                "{shown}: {found}"
            );
        }
    }
}

#[test]
fn two_clusters_of_sizes_are_not_told_as_an_average_outbreak() {
    for (first_link, has_two) in [(0.4, true), (1.0, false)] {
        let sandbox =
            Sandbox::with(&[("g.csv", &fan(200, first_link)), ("plan.csv", "node\nl0\n")]);
        for plan in ["", "--plan plan.csv"] {
            let line = format!("evaluate g.csv --p-column p --infected s --runs 4000 {plan}");
            let major = sandbox.json(&format!("{line} --out o"))["major_outbreaks"].take();
            for text in [sandbox.ok(&line), visible_text(&sandbox.read("o/report.html"))] {
                assert_eq!(text.contains("typical size is 202"), has_two, "{text}");
                assert!(!text.contains("average outbreak"));
            }
            assert_eq!(major.is_object(), has_two);
            assert!(!has_two || (number(&major["chance_before"]) - 0.4).abs() < 0.04);
        }
    }
}

#[test]
fn a_plan_for_a_goal_is_scored_on_outbreaks_that_did_not_size_it() {
    // Each of 12 contacts is infected half the time, so j doses avert j/14 of the burden.
    let rows = String::from_iter((0..12).map(|leaf| format!("s l{leaf}\n")));
    let (sandbox, mut short) = (Sandbox::with(&[("g", &rows)]), 0);
    for seed in 1..=24 {
        let found = sandbox.json(&format!(
            "immunize g --p 0.5 --infected s --goal 42.8% --method degree --runs 100 --plan-only --rng-seed {seed}"
        ));
        let is_short = number(&found["saved"]) < 0.428 * number(&found["burden_before"]);
        assert_eq!(found["notes"].to_string().contains("on these fresh ones"), is_short);
        short += usize::from(is_short);
    }
    // Six doses avert exactly 42.86%, so an unbiased estimate for that plan is below the goal half
    // the time.
    assert!(short >= 2, "{short}");
}

#[test]
fn rare_outbreaks_get_more_runs_or_a_caution() {
    let rare = 0.001;
    let sandbox = Sandbox::with(&[
        ("g.csv", &(fan(300, rare) + "s,x,0.5\n")),
        ("hub.csv", "node\nhub\n"),
        ("x.csv", "node\nx\n"),
    ]);
    let line = "evaluate g.csv --p-column p --infected s --plan hub.csv";
    let (exact, mut misses) = (rare * (1.0 + 300.0 * 0.998), 0);
    for seed in 1..=40 {
        let found = sandbox.json(&format!("{line} --runs 3000 --rng-seed {seed}"));
        let is_covered =
            (number(&found["saved"]) - exact).abs() <= 1.96 * number(&found["saved_stderr"]);
        let notes = found["notes"].to_string();
        assert!(
            notes.contains("rare outbreaks dominate") || notes.contains("too rare to be among"),
            "{notes}"
        );
        misses += usize::from(!is_covered);
        // The baseline saves 0.5, and the evaluated plan saves 0.3.
        let summary = sandbox.ok(&format!("{line} --compare x.csv --runs 200 --rng-seed {seed}"));
        assert!(!summary.contains("the plan is ahead"), "{summary}");
    }
    assert!(misses > 2, "these intervals should need their caution");
    assert!(sandbox.json(&format!("{line} --runs 200000"))["rare_outbreaks"].is_null());

    sandbox.write("g.csv", &fan(300, 0.00005));
    let found = sandbox.json(line);
    assert!(number(&found["runs"]) > 400_000.0 && found["rare_outbreaks"].is_null(), "{found}");
    sandbox.write("s.toml", "[grid]\nnetwork = \"g.csv\"\np_column = \"p\"\ninfected = [\"s\"]\nplan = \"hub.csv\"\nruns = 100000");
    assert!(sandbox.ok("s.toml").contains("in 1 of 1 results, a few rare outbreaks"));
}

#[test]
fn a_verbose_run_shows_each_step_and_changes_no_result() {
    let sandbox = Sandbox::with_examples();
    let line = "immunize --family geometric -n 400 --mean-degree 7 --p 0.8 --infected-random 10 -k 12 --json";
    let [[plain, notes], [verbose, steps]] =
        ["", "--verbose"].map(|flag| sandbox.outputs(&format!("{line} {flag}")));
    assert_eq!(plain, verbose);
    assert!(!notes.contains("diagnosis"), "{notes}");
    for step in [
        "diagnosis: large outbreaks",
        "gradient ascent: saves about",
        "annealing: ",
        "race: ",
        "scoring: ",
        "certifying: ",
    ] {
        assert!(steps.contains(&format!(" s  {step}")), "{step}\n{steps}");
    }
}

#[test]
fn one_replicate_has_no_standard_deviation() {
    for replicates in [1, 2] {
        let config = configs::SMALL.replace("= 3\n", &format!("= {replicates}\n"));
        let sandbox = Sandbox::with(&[("s.toml", &config)]);
        sandbox.ok("s.toml");
        assert!(
            sandbox
                .table("results/s.csv")
                .iter()
                .all(|row| row["factor_std"].is_empty() == (replicates == 1))
        );
    }
}
