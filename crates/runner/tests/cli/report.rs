//! Tests of `report.html`. `scripts/check_report.py` also loads a report in a browser.

use super::*;

const QUICK: &str = "--samples 200 --runs 500 --bound-runs 200";
const WARD: &str = "configs/data/ward.csv --nodes configs/data/ward-people.csv --introductions 1";

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| {
        rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in its place in {text}")).1
    });
}

#[test]
fn it_tells_the_runs_own_figures_in_order() {
    let sandbox = Sandbox::with_examples();
    let found = sandbox.json(&format!(
        "immunize {WARD} --step 1h --per-contact 0.1 -k 5 --holdout 2d --by role {QUICK} --out o"
    ));
    let share = |of: &Value| {
        format!("averts {:.0}%", 100.0 * number(&of["saved"]) / number(&of["burden_before"]))
    };
    let page = visible_text(&sandbox.read("o/report.html"));
    let first_pick = found["plan"][0]["node"].as_str().unwrap();
    assert_in_order(
        &page,
        &[
            "offering 5 doses",
            &share(&found["holdout"]),
            &share(&found),
            "The plan",
            "role",
            "bay",
            first_pick,
            "Will it hold on other days?",
            "Picking at random",
            "On the days used to choose the plan",
            "Picking at random",
            "Results by role",
            "nurse",
            "The course of an outbreak",
            "How large outbreaks get",
            "The network",
            "What was assumed",
            "runner immunize",
        ],
    );
    assert!(!page.contains("ertif") && !page.contains("NaN"), "{page}");
}

#[test]
fn its_command_gives_the_same_bytes_on_any_number_of_threads() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("today.csv", "node\nw1\nw2\n");
    for line in [
        format!("immunize {WARD} --r0 1.5 -k 3 --compare today.csv,ring {QUICK}"),
        format!("immunize {WARD} --p 0.2 --target links -k 3 --by bay --compare none {QUICK}"),
        format!("immunize {WARD} --p 0.2 --group-column bay -k 1 --plan-only"),
        format!("evaluate {WARD} --p 0.2 --step 1h --infectious-period 1d --runs 300"),
    ] {
        sandbox.ok(&format!("{line} --threads 1 --out first"));
        let page = sandbox.read("first/report.html");
        let words = visible_text(&page);
        let command = words.lines().find_map(|line| line.strip_prefix("runner ")).unwrap();
        sandbox.ok(&format!("{command} --threads 3"));
        sandbox.ok("repeat first/summary.json --out repeated");
        for folder in ["again", "repeated", "first"] {
            assert!(sandbox.read(&format!("{folder}/report.html")) == page, "{line}: {folder}");
            std::fs::remove_dir_all(sandbox.path(folder)).unwrap();
        }
    }
}

#[test]
fn ids_columns_and_file_names_stay_text() {
    let sandbox = Sandbox::with(&[
        ("<i>.csv", "source,target\n<u>,<script>\n<script>,b\n<script>,c\n"),
        ("people.csv", "node,<em>\n<script>,<img>\n"),
        ("<s>.csv", "node\nb\n"),
    ]);
    sandbox.ok(&format!(
        "immunize <i>.csv --nodes people.csv --by <em> --compare <s>.csv --p 1 --infected <u> -k 1 {QUICK} --out o"
    ));
    let page = sandbox.read("o/report.html");
    for tag in ["i", "u", "script", "em", "img", "s"] {
        assert!(
            !page.contains(&format!("<{tag}>")) && page.contains(&format!("&#60;{tag}&#62;")),
            "{tag}"
        );
    }
}

#[test]
fn doubts_and_the_logs_caveat_stand_at_the_top() {
    let log = "time,source,target,rssi\n1,a,b,-70\n2,b,c,-50\n3,c,d,-60\n4,a,b,-90\n";
    let sandbox = Sandbox::with(&[
        ("log.csv", log),
        ("g.csv", "patient,ward\nAnn,North\nBob,North\nCy,South\n"),
    ]);
    let top = |line: &str| {
        let found = sandbox
            .json(&format!("immunize {line} --p 0.5 --introductions 1 -k 1 {QUICK} --out o"));
        (
            found,
            visible_text(&sandbox.read("o/report.html"))
                .split_once("\nThe plan\n")
                .unwrap()
                .0
                .to_owned(),
        )
    };
    assert!(top("log.csv --step 1").1.contains("assume that the same contacts happen again"));
    let (found, page) = top("g.csv");
    assert!(
        page.contains("may have been misread")
            && page.contains(&found["doubts"][0].as_str().unwrap()[1..]),
        "{page}"
    );
}

#[test]
fn a_large_network_is_not_drawn() {
    let sandbox = Sandbox::new();
    for (nodes, is_drawn) in [(2000, true), (3000, false)] {
        sandbox.ok(&format!("generate ws -n {nodes} --mean-degree 4 --out g{nodes}.txt"));
        sandbox.ok(&format!("evaluate g{nodes}.txt --p 0.2 --introductions 1 --runs 100 --out o"));
        let dots = sandbox.read("o/report.html").matches("<circle").count();
        assert_eq!(dots, if is_drawn { nodes } else { 0 });
    }
}

#[test]
fn neither_a_plans_report_nor_a_strangers_is_lost() {
    let sandbox = Sandbox::with_examples();
    let choose = format!("immunize {WARD} --p 0.2 -k 2 {QUICK} --out");
    sandbox.ok(&format!("{choose} o"));
    let of_plan = sandbox.read("o/report.html");
    sandbox.ok(&format!("evaluate {WARD} --p 0.4 --plan o/plan.csv --runs 100 --out o"));
    assert!(
        sandbox.read("o/report.html") == of_plan
            && sandbox.read("o/evaluation.html").contains("40%")
    );

    sandbox.write("mine/report.html", "<p>mine</p>");
    sandbox.ok(&format!("{choose} mine"));
    assert!(
        sandbox.read("mine/report.html") == "<p>mine</p>"
            && sandbox.read("mine/summary.html") == of_plan
    );
}
