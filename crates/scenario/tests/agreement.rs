//! Tests random combinations of options on tiny, unusual networks. Every run must end with a result
//! or an error, and a result's summary, JSON, tables and report must agree.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use graphgen::seed;
use rand::RngExt;
use rand::seq::IndexedRandom;
use scenario::{Immunization, Input, Instance, Observer, Options, Session, Table};
use serde_json::{Map, Value, json};

const CASES: u64 = 700;

/// Ends a run that passes far more checkpoints than any case of this test needs.
#[derive(Debug, Default)]
struct Patience(AtomicUsize);

impl immunize::Progress for Patience {
    fn report(&self, _: &'static str, _: usize, _: usize) {
        self.checkpoint();
    }

    fn checkpoint(&self) {
        assert!(self.0.fetch_add(1, Ordering::Relaxed) < 20_000_000, "the run does not end");
    }
}

impl Observer for Patience {
    fn begin(&self, _: &[String]) {}
}

/// Returns lists of alternative options. A run takes one entry from each list.
fn alternatives() -> Vec<Vec<Value>> {
    let none = || json!({});
    vec![
        vec![
            json!({"p": 0}),
            json!({"p": 1e-8}),
            json!({"p": 0.5}),
            json!({"p": 1}),
            json!({"per_contact": 0.3}),
            json!({"p": 0.1, "up_to": 1}),
        ],
        vec![
            json!({"infected": ["a"]}),
            json!({"introductions": 1}),
            json!({"infected": ["a"], "introductions": 3}),
            json!({"infected_file": Input::text("cases", "node,status\na,ill\nb,recovered")}),
            json!({"infected_file": Input::text("cases", "node,onset\na,3")}),
        ],
        vec![
            json!({"k": 1}),
            json!({"k": 2}),
            json!({"k": 1_000_000}),
            json!({"spend": 2}),
            json!({"spend": 1e9}),
            json!({"goal": "30%"}),
        ],
        vec![
            none(),
            json!({"gamma": 0.5}),
            json!({"horizon": 3, "leak": 0.2, "timed": true}),
            json!({"horizon": 4, "objective": "final"}),
            json!({"step": 1}),
            json!({"step": 1, "infectious_steps": 1}),
            json!({"step": 2, "infectious_steps": 2, "leak": 0.5}),
            json!({"infectious_period": 900_000_000}),
            json!({"infectious_period": 3, "infectious_sd": 2, "latent_period": 1, "delay": 2}),
            json!({"infectious_period": 4, "step": 1}),
            json!({"infectious_period": 4, "step": 1, "cycle": 20}),
            json!({"infectious_period": 4, "latent_period": 2, "today": 5, "doses_per_day": 0.5}),
            json!({"infectious_period": 4, "latent_period": 2, "today": 45, "step": 2, "cycle": 20}),
        ],
        vec![
            none(),
            none(),
            none(),
            json!({"repeat": true}),
            json!({"repeat": true, "acceptance": 0.9}),
            json!({"efficacy": 0.5}),
            json!({"efficacy": 0}),
        ],
        vec![none(), none(), none(), json!({"target": "links"}), json!({"target": "groups"})],
        vec![none(), json!({"directed": true})],
        vec![
            none(),
            none(),
            json!({"method": "greedy"}),
            json!({"method": "ring"}),
            json!({"method": "netshield"}),
            json!({"method": "sqrt-weights"}),
        ],
        vec![none(), none(), none(), json!({"holdout": "50%"}), json!({"holdout": "20%"})],
        vec![
            none(),
            none(),
            none(),
            json!({"include": ["b"]}),
            json!({"pass_on": true, "acceptance": 0.6}),
            json!({"vaccinated": Input::text("doses", "b"), "compare": ["first:group=g", "best"]}),
        ],
    ]
}

/// Makes options for a network of up to five nodes, which may have self-loops, repeated rows,
/// isolated nodes, and zeros in its columns.
fn options(case: u64) -> Options {
    let (rng, mut values) = (&mut seed::rng(case), Map::new());
    let ids = &["a", "b", "c", "d", "e"][..rng.random_range(2..=5)];
    let (mut log, mut nodes) =
        (String::from("source,target,time\na,b,0\n"), String::from("node,group"));
    for _ in 0..rng.random_range(1..8) {
        let [from, to] = [(); 2].map(|()| ids.choose(rng).unwrap());
        log += &format!("{from},{to},{}\n", rng.random_range(1..12));
    }
    let mut columns = vec!["utility", "cost", "acceptance", "susceptibility"];
    columns.retain(|_| rng.random_bool(0.2));
    let numbers = *[&["0"][..], &["0", "1"], &["0.5", "1"]].choose(rng).unwrap();
    nodes.extend(columns.iter().map(|name| format!(",{name}")));
    for id in ids {
        nodes += &format!("\n{id},{}", ["g", "h"].choose(rng).unwrap());
        nodes.extend(columns.iter().map(|_| format!(",{}", numbers.choose(rng).unwrap())));
    }
    let fixed = json!({
        "network": Input::text("log", &log), "nodes": Input::text("nodes", &nodes),
        "samples": 30, "runs": 200, "bound_runs": 100, "rng_seed": case,
    });
    for entry in alternatives().iter().map(|list| list.choose(rng).unwrap()).chain([&fixed]) {
        values.extend(entry.as_object().unwrap().clone());
    }
    Options::from_values(&values).unwrap()
}

/// Checks that the number after `start` in `text` is `exact`, to the digits that it shows.
#[track_caller]
fn assert_shows(text: &str, start: &str, exact: f64) {
    let rest =
        text.split_once(start).unwrap_or_else(|| panic!("no `{start}` in {text}")).1.trim_start();
    let shown = String::from_iter(
        rest.replace('−', "-").chars().take_while(|&c| c.is_ascii_digit() || "-.".contains(c)),
    );
    let shown = shown.trim_end_matches('.');
    let last_digit = 0.1f64.powi(shown.split_once('.').map_or(0, |parts| parts.1.len() as i32));
    assert!(
        (shown.parse::<f64>().unwrap() - exact).abs() <= 0.5001 * last_digit,
        "`{start}` {exact} in {text}"
    );
}

fn column(table: &Table, name: &str) -> Vec<f64> {
    table.column(name).unwrap().iter().map(|cell| cell.as_f64().unwrap()).collect()
}

fn assert_agree(result: &Immunization, instance: &Instance, options: &Options) {
    let (json, summary, page) =
        (serde_json::to_value(result).unwrap(), result.to_string(), result.report(instance));
    let number =
        |of: &Value, key: &str| of[key].as_f64().unwrap_or_else(|| panic!("no {key} in {json}"));
    let [before, after, saved] =
        ["burden_before", "burden_after", "saved"].map(|key| number(&json, key));
    let is_near = |a: f64, b: f64| (a - b).abs() < 1e-6;
    assert!(
        is_near(before - after, saved) && is_near(column(&result.plan, "gain").iter().sum(), saved)
    );
    assert!(
        ["NaN", " inf ", "null"].iter().all(|word| !summary.contains(word) && !page.contains(word)),
        "{summary}"
    );

    let counts_nodes = instance.counts_nodes(options);
    let topic = if counts_nodes { "Infected  " } else { "Burden  " };
    assert_shows(&summary, topic, before);
    assert_shows(&summary, "without the plan, ", after);
    assert_shows(summary.split_once("Averted  ").unwrap().1, ", or ", saved);
    assert_shows(page.rsplit_once("This plan</b>").unwrap().1, "It averts ", saved);
    if json["holdout"].is_object() {
        assert_shows(&summary, ", or ", number(&json["holdout"], "saved"));
        assert_shows(&page, "It averts ", number(&json["holdout"], "saved"));
    }
    for (name, table) in result.outcome.tables(instance) {
        for (side, burden) in [("before", before), ("after", after)] {
            let of = |start: &str| column(&table, &format!("{start}_{side}"));
            let infected: f64 = match name {
                "risk" => of("risk").iter().sum(),
                "sizes" => column(&table, "size")
                    .iter()
                    .zip(of("chance"))
                    .map(|(size, chance)| size * chance)
                    .sum(),
                _ => *of("infected").last().unwrap(),
            };
            assert!(
                !counts_nodes || is_near(infected, burden),
                "{name} has {infected} {side}, not {burden}"
            );
        }
    }
}

#[test]
fn every_run_ends_and_its_outputs_agree() {
    let mut answered = 0;
    for case in 0..CASES {
        let options = options(case);
        // This output is shown only if the test fails.
        println!("{}", Value::from(options.to_values()));
        let run = |instance: Instance| {
            let result =
                Session::observed(Arc::new(Patience::default())).immunize(&instance, &options);
            Ok((result?, instance))
        };
        match Instance::load(&options).and_then(run) {
            Ok((result, instance)) => {
                assert_agree(&result, &instance, &options);
                answered += 1;
            }
            Err(error) => {
                let reasons = [
                    "cannot be combined",
                    "cannot be used with",
                    "--goal 30%",
                    "buys nothing",
                    "no node has `g`",
                    "at most 500 offers",
                ];
                assert!(reasons.iter().any(|reason| error.message.contains(reason)), "{error}");
            }
        }
    }
    assert!(answered > CASES / 3, "{answered}");
}
