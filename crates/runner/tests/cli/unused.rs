//! Tests that every option is refused, or changes the result, or gets a note that it has no effect.

use std::collections::BTreeSet;

use scenario::{Graphs, Options};

use super::*;

/// A value for each option that differs from its default and from what would be inferred.
const GIVEN: &str = "k 2;spend 2;goal 60%;r0 1.1;network-r0 1.1;gamma 0.5;directed;columns 1,5;no-header;\
    delimiter tab;format matrix;encoding cp1251;sheet May;id-column twin;time-column late;\
    count-rows;nodes other.csv;p 0.3;p-column p;per-contact 0.3;weight-column p;weighted-cascade;\
    gamma-column x;susceptibility 0.5;susceptibility-column x;utility-column x;horizon 3;step 2;\
    infectious-steps 2;leak 0.5;objective final;rate-by-step 1.2,0.1,1;timed;target links;\
    group-column x;link-groups roads.csv;household-threshold 0.45;repeat;acceptance 0.5;\
    acceptance-column x;cost-column x;policy leader;exclude b,c;exclude-file b.txt;infected c;\
    infected-file b.txt;infected-random 2;introductions 2;exposure-column x;large 3;plan b.txt;\
    method random;plan-only;samples 7;precision 0.9;memory 1k;runs 9;bound-runs 9;rng-seed 9;\
    up-to 1;infectious-period 3;infectious-sd 2;latent-period 2;latent-sd 2;cycle 9;efficacy 0.4;\
    efficacy-column x;onward-efficacy 0.9;delay 2;places;end-column z;duration-column late;\
    time-format %H;since 2;until 5;skip-incomplete;compare ring;holdout 2;by twin;shuffle;tight;\
    today 3;vaccinated c.txt;include c;include-file c.txt;doses-per-day 0.5;pass-on;noun farm;\
    inclusive-end;event-column weight;mirrored;weight-period 3";

const RUNS: [&str; 16] = [
    "inspect",
    "bound --r0 1.8 -k 6",
    "bound --per-contact 0.2 -k 2 --nodes people.csv --horizon 3",
    "evaluate --r0 1 --infected a --runs 60 --horizon 3 --nodes people.csv --acceptance-column x",
    "evaluate --p 0.6 --infected a --runs 60 --plan b.txt --nodes people.csv --gamma-column x",
    "evaluate --p 0.6 --introductions 0 --infected a --runs 60 --plan b.txt --step 1",
    "immunize --weighted-cascade --infected f -k 1 --plan-only --samples 60",
    "immunize --p 0.6 --infected a -k 2 --plan-only --method degree --acceptance 0.4 --samples 60",
    "immunize --p 0.6 --infected a -k 2 --plan-only --horizon 3 --infectious-steps all --samples 60",
    "immunize --p 0.6 --infected a -k 1 --plan-only --nodes people.csv --target groups --samples 60",
    "immunize --p 0.6 --infected a -k 2 --plan-only --nodes people.csv --target nodes --samples 60",
    "immunize --p 0.6 --introductions 1 --goal 30% --plan-only --runs 60 --method ring",
    "immunize --p 0.6 --infected a --spend 2 --plan-only --nodes people.csv --method degree",
    "evaluate --p 0.5 --infected a --runs 60 --plan b.txt --infectious-period 2 --weight-period 1 --nodes people.csv",
    "immunize --p 0.6 --infected a -k 2 --step 1 --infectious-period 2 --latent-period 1 --samples 60 --runs 60",
    "immunize --network-r0 1 --infected a -k 1 --samples 60 --runs 60 --bound-runs 600",
];

/// The options that make the file unreadable, which also counts as an effect.
const REFUSED: [&str; 2] = ["delimiter tab", "format matrix"];

/// A refusal must name the added option, or else contain one of these phrases about what it
/// conflicts with.
const CLASHES: [&str; 12] = [
    "g.csv",
    "b.txt",
    "other.csv",
    "add --nodes",
    "cannot be combined",
    "cannot be used with links",
    "p would exceed 1",
    "cannot reach",
    "cannot be reached",
    "buys nothing",
    "is not in the network",
    "the paper gives no factor",
];

/// Sets of options that are alternatives, of which a run takes only one.
const ALTERNATIVES: [&[&str]; 3] = [
    &["p", "r0", "network-r0", "p-column", "per-contact", "weighted-cascade"],
    &["k", "spend", "goal"],
    &["infected", "infected-file", "infected-random"],
];

/// Returns `line` with the option `given`, which replaces any option of the same name or meaning.
fn with_option(line: &str, given: &str) -> String {
    let name = |option: &str| option.trim_start_matches('-').split(' ').next().unwrap().to_owned();
    let is_replaced = |option: &str| {
        let names = [name(option), name(given)];
        names[0] == names[1]
            || ALTERNATIVES.iter().any(|same| names.iter().all(|name| same.contains(&&**name)))
    };
    let kept = Vec::from_iter(line.split(" -").filter(|option| !is_replaced(option)));
    format!("{} {}{given}", kept.join(" -"), if name(given) == "k" { "-" } else { "--" })
}

fn sandbox() -> Sandbox {
    let rows = "source,target,weight,p,time,late,z\nÅ,a,1,0.2,1,9,5\na,b,3,0.5,1,7,5\na,c,1,0.4,2,6,6\n\
        b,d,2,0.9,3,5,9\nb,d,2,0.9,4,4,8\nc,d,1,0.3,4,3,7\nd,e,5,0.8,6,1,9\nb,f,1,0.7,7,0,9\n";
    let people = "node,twin,x,group\nÅ,f,0.9,1\na,e,0.5,1\nb,d,0.4,2\nc,c,0.7,2\nd,b,0.6,3\ne,a,0.8,3\nf,Å,0.3,3\n";
    Sandbox::with(&[
        ("g.csv", rows),
        ("people.csv", people),
        ("other.csv", "node,age\na,30\n"),
        ("roads.csv", "source,target,group\na,b,north\n"),
        ("b.txt", "b\n"),
        ("c.txt", "c\n"),
    ])
}

#[test]
fn no_option_is_ignored_in_silence() {
    let flag_of = |given: &'static str| given.split(' ').next().unwrap().trim_start_matches("no-");
    for spec in Options::specs().iter().filter(|spec| spec.graphs != Graphs::Generated) {
        let is_tried = GIVEN.split(';').any(|given| flag_of(given).replace('-', "_") == spec.name);
        assert!(is_tried || ["network", "threads", "strict"].contains(&spec.name), "{}", spec.name);
    }
    let (sandbox, mut faults, mut accepted) = (sandbox(), Vec::new(), BTreeSet::new());
    // This closure returns the result and its notes, or else the message of the refusal.
    let run = |line: &str| {
        let Output { status, stdout, stderr } =
            sandbox.command(&format!("{line} g.csv --json --threads 1")).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(matches!(status.code(), Some(0..=2)), "{line}: {status}, {message}");
        let mut result: Value = status
            .success()
            .then(|| serde_json::from_slice(&stdout).unwrap())
            .ok_or_else(|| message.split_once("error: ").unwrap().1.to_owned())?;
        let [notes, _] = ["notes", "options"].map(|key| result[key].take());
        Ok::<_, String>((result, notes.to_string()))
    };
    for line in RUNS {
        let (plain, _) = run(line).unwrap();
        for given in GIVEN.split(';') {
            let (result, notes) = match run(&with_option(line, given)) {
                Ok(found) => found,
                Err(message) => {
                    let name = flag_of(given);
                    let is_explained = [name, &name.replace('-', " ")]
                        .iter()
                        .chain(&CLASHES)
                        .any(|words| message.contains(words));
                    faults.extend((!is_explained).then(|| format!("{line} --{given}: {message}")));
                    continue;
                }
            };
            accepted.insert(given);
            let note = format!("-{} has no effect", flag_of(given));
            let is_noted = notes.contains(&note);
            // A goal may lead to exactly the budget that it replaces.
            let is_the_same = format!("{line} ").contains(&format!("-{given} "))
                || (given == "goal 60%"
                    && result["saved"].as_f64()
                        >= result["burden_before"].as_f64().map(|all| 0.5 * all));
            // `inspect` reports only counts that a shuffle preserves, but its notes say how much of
            // the network changed.
            let is_described = line == "inspect" && notes.contains("the edges are shuffled");
            // A noun changes only the wording, which `rivals.rs` tests.
            let is_described = is_described || given == "noun farm";
            if result == plain && !is_noted && !is_the_same && !is_described {
                faults.push(format!("{line} --{given}: no effect and no note"));
            }
            // The option `large` is echoed in the result even if it has no other effect.
            if result != plain && notes.contains(&format!("{note}:")) && given != "large 3" {
                faults.push(format!("{line} --{given}: an effect, despite its note"));
            }
        }
    }
    let never_accepted = GIVEN.split(';').filter(|given| !accepted.contains(given));
    assert!(faults.is_empty(), "{faults:#?}");
    assert_eq!(Vec::from_iter(never_accepted), REFUSED);
}

#[test]
fn count_rows_says_that_r0_does_not_count_them() {
    let summary = sandbox().ok("bound g.csv --r0 1 --count-rows -k 1");
    assert!(summary.contains("--count-rows has no effect on the chances"), "{summary}");
}

#[test]
fn a_key_is_noted_if_no_point_uses_it() {
    let sandbox = sandbox();
    let grid =
        "kind = \"plans\"\n[grid]\nnetwork = \"g.csv\"\np = 0.5\ninfected = [\"a\"]\nk = 1\n";
    let notes = |keys: &str| {
        sandbox.write("s.toml", &format!("{grid}{keys}"));
        sandbox.ok("s.toml --dry-run")
    };
    assert!(notes("repeat = [false, true]").contains("s.toml, line 7: `repeat` has no effect"));
    assert!(!notes("repeat = true\nacceptance = [1, 0.5]").contains("no effect"));
    assert!(notes("samples = 9\nmethod = \"degree\"").contains("`samples` has no effect"));
    assert!(!notes("samples = 9\nmethod = [\"degree\", \"best\"]").contains("no effect"));

    sandbox.write("null.toml", &format!("{}shuffle = [false, true]", configs::SMALL));
    assert!(
        sandbox.ok("null.toml --dry-run").contains("`shuffle` has no effect on the paper factor")
    );

    let generated = sandbox.ok("generate er -n 9 --mean-degree 2 --rewiring 0.5 --out made.txt");
    assert!(generated.contains("--rewiring has no effect"));
    sandbox.ok("init");
    for name in sandbox.files("configs").keys().filter(|name| name.parent() == Some(Path::new("")))
    {
        let preview = sandbox.ok(&format!("configs/{} --dry-run", name.display()));
        assert!(!preview.contains("no effect"), "{preview}");
    }
}
