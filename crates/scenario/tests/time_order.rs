//! Tests contacts in time order, against cases solved by enumeration and against a step-by-step
//! simulation.

use rand::RngExt;
use scenario::{Error, Evaluation, Instance, Options, Session};
use serde_json::{Value, json};

fn options(rows: &str, more: &Value) -> Result<Options, Error> {
    let mut values = more.as_object().unwrap().clone();
    values.insert("network".into(), json!({"name": "log", "text": rows}));
    Options::from_values(&values)
}

fn evaluate(rows: &str, more: &Value) -> Result<Evaluation, Error> {
    let options = options(rows, more)?;
    options.check(scenario::Command::Evaluate)?;
    Session::default().evaluate(&Instance::load(&options)?, &options)
}

fn lines(rows: &Value) -> String {
    let line = |row: &Value| {
        row.as_array().unwrap().iter().map(scenario::text_of).collect::<Vec<_>>().join(",") + "\n"
    };
    rows.as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn assert_near(got: Option<f64>, stderr: Option<f64>, exact: &Value) {
    assert!(
        (got.unwrap() - exact.as_f64().unwrap()).abs() <= 4.0 * stderr.unwrap() + 1e-9,
        "{got:?} is not {exact}"
    );
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn the_enumerated_cases_hold() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("data/contacts.json")).unwrap();
    assert_eq!(cases.len(), 6);
    for case in cases {
        let rows = format!("time,source,target\n{}", lines(&case["contacts"]));
        let keys = [
            "directed",
            "infected",
            "step",
            "per_contact",
            "objective",
            "infectious_steps",
            "leak",
            "timed",
            "introductions",
        ];
        let mut given =
            Value::Object(keys.iter().map(|&key| (key.into(), case[key].clone())).collect());
        let nodes: Vec<_> = case["nodes"].as_object().unwrap().keys().cloned().collect();
        given["nodes"] = json!({"name": "nodes", "text": format!("node\n{}", nodes.join("\n"))});
        for solved in case["plans"].as_array().unwrap().iter().chain([&case["optimum"]]) {
            given["plan"] =
                json!({"name": "plan", "text": format!("node,step\n{}", lines(&solved["plan"]))});
            let found = evaluate(&rows, &given).unwrap().outcome;
            assert_near(found.burden_before, found.before_stderr, &case["burden"]);
            assert_near(found.saved, found.saved_stderr, &solved["saved"]);
        }
        (given["plan"], given["k"]) = (Value::Null, case["k"].clone());
        for method in ["best", "exhaustive"] {
            given["method"] = method.into();
            let options = options(&rows, &given).unwrap();
            let found =
                Session::default().immunize(&Instance::load(&options).unwrap(), &options).unwrap();
            assert_near(found.outcome.saved, found.outcome.saved_stderr, &case["optimum"]["saved"]);
            assert!(found.upper_bound >= case["optimum"]["saved"].as_f64(), "{}", case["name"]);
        }
    }
}

/// With p = 1 the outbreak is deterministic, so the burden must match exactly.
#[test]
fn certain_outbreaks_match_a_step_by_step_simulation() {
    for case in 0..300 {
        let mut rng = graphgen::seed::rng(case);
        let mut rows: Vec<[usize; 3]> = (0..25)
            .map(|_| [rng.random_range(0..8), rng.random_range(0..8), rng.random_range(0..8)])
            .collect();
        rows.extend([[0, 0, 1], [7, 2, 3]]);
        let (lasts, is_final, cuts_link, is_static) = (
            [1, 2, 3, 99][case as usize % 4],
            rng.random::<bool>(),
            rng.random::<bool>(),
            case % 5 == 0,
        );
        let (mut caught, mut ever) = ([None; 8], [false; 8]);
        caught[0] = Some(0);
        for step in 1..=8 {
            let was_infected = caught.map(|at| at.is_some_and(|at| step - at <= lasts));
            for (u, v) in rows
                .iter()
                .filter(|row| is_static || row[0] + 1 == step)
                .flat_map(|row| [(row[1], row[2]), (row[2], row[1])])
            {
                let is_stopped = if cuts_link { u.min(v) == 2 && u.max(v) == 3 } else { v == 2 };
                if was_infected[u] && u != v && !is_stopped {
                    caught[v] = Some(step);
                }
            }
            ever = std::array::from_fn(|node| {
                (ever[node] && !is_final) || caught[node].is_some_and(|at| step - at < lasts)
            });
        }
        let mut given = json!({
            "p": 1, "infected": ["0"], "runs": 2, "infectious_steps": lasts,
            "objective": if is_final { "final" } else { "ever" },
            "target": if cuts_link { "links" } else { "nodes" },
            "plan": {"name": "plan", "text": if cuts_link { "source,target\n2,3" } else { "node\n2" }},
        });
        given[if is_static { "horizon" } else { "step" }] = if is_static { 8 } else { 1 }.into();
        let found = evaluate(&format!("t,i,j\n{}", lines(&json!(rows))), &given).unwrap();
        assert_eq!(
            found.outcome.burden_after,
            Some(ever.iter().filter(|is| **is).count() as f64),
            "case {case}"
        );
    }
}

#[test]
fn chances_add_up_over_the_steps_of_an_illness() {
    let given = json!({"p": 0.2, "infected": ["a"], "horizon": 3, "infectious_steps": "all", "rate_by_step": [1, 2, 0.5]});
    let found = evaluate("a b", &given).unwrap().outcome;
    assert_near(found.burden_before, found.before_stderr, &json!(2.0 - 0.8 * 0.6 * 0.9));
    let given = json!({"per_contact": 0.1, "infected": ["a"], "step": 2});
    for (rows, contacts) in [("start,end,u,v\n0,5,a,b", 3), ("start,end,u,v,weight\n0,5,a,b,4", 4)]
    {
        let found = evaluate(rows, &given).unwrap().outcome;
        assert_near(found.burden_before, found.before_stderr, &json!(2.0 - 0.9f64.powi(contacts)));
    }
}

/// One pair's rows overlap at random. The probability over all steps can be computed from each
/// step's own rows.
#[test]
fn the_model_applies_to_the_rows_of_each_step() {
    for case in 0..60 {
        let mut rng = graphgen::seed::rng(case);
        let mut row = |earliest: u32| {
            let start = rng.random_range(0..=earliest);
            [start, start + rng.random_range(0..25), rng.random_range(1..20)]
        };
        let rows = [row(0), row(30), row(30), row(60), row(60)];
        let (mut spared, last) = ([1.0; 4], rows.iter().map(|row| row[1]).max().unwrap());
        for from in (0..=last).step_by(3) {
            // Each row that overlaps the step, with its share in it.
            let share = |&[start, end, weight]: &[u32; 3]| {
                let within = end.min(from + 3).saturating_sub(start.max(from));
                let share = match end - start {
                    0 => f64::from((from..from + 3).contains(&start)),
                    length => f64::from(within) / f64::from(length),
                };
                (share > 0.0).then_some((share, f64::from(weight)))
            };
            let here: Vec<(f64, f64)> = rows.iter().filter_map(share).collect();
            spared[0] *= if here.is_empty() { 1.0 } else { 0.98 };
            spared[1] *= 0.98f64.powi(here.len() as i32);
            spared[2] *= 0.98f64.powf(here.iter().map(|row| row.0 * row.1).sum());
            spared[3] *= 1.0 - here.iter().map(|row| row.1 / 1000.0).fold(0.0, f64::max);
        }
        let line = |[start, end, weight]: [u32; 3]| {
            format!("a,b,{start},{end},{weight},{}\n", f64::from(weight) / 1000.0)
        };
        let text = format!("source,target,start,end,weight,p\n{}", rows.map(line).concat());
        let models = [
            json!({"p": 0.02}),
            json!({"per_contact": 0.02, "count_rows": true}),
            json!({"per_contact": 0.02}),
            json!({"p_column": "p"}),
        ];
        for (mut given, spared) in models.into_iter().zip(spared) {
            (given["step"], given["infected"], given["runs"]) = (json!(3), json!(["a"]), json!(2));
            // With one edge, the paper's R₀ equals that edge's probability.
            let chance = evaluate(&text, &given).unwrap().spread.r0;
            assert!((chance - (1.0 - spared)).abs() < 1e-9, "{given} on {text}");
        }
    }
}

/// b meets c, then a, then d, so that a's infection reaches b and d.
fn log([first, second, third]: [&str; 3]) -> String {
    format!("source,target,time\nb,d,{third}\nb,c,{first}\na,b,{second}\n")
}

#[test]
fn times_as_saved() {
    for (times, step) in [
        (["0.1", "0.2", "0.3"], "0.1"),
        (["1600000000", "1600003600", "1600007200"], "1h"),
        (["2021-02-28", "2021-03-01", "2021-03-02"], "1d"),
        (["2021-03-01T12:00+02:00", "2021-03-01T11:00Z", "2021-03-01 07:00:00-05:00"], "60min"),
        (["28/02/2021", "01/03/2021", "2/3/2021"], "1d"),
        (["2/28/21 1:00 PM", "3/1/21 9:00 AM", "3/1/21 9:00 PM"], "1h"),
        (["20210228", "20210301", "20210302"], "1d"),
        (["09:00", "09:30", "10:00:00"], "20s"),
    ] {
        let found =
            evaluate(&log(times), &json!({"p": 1, "infected": ["a"], "step": step, "runs": 2}));
        assert_eq!(found.map(|found| found.outcome.burden_before), Ok(Some(3.0)), "{times:?}");
    }
    let unordered =
        evaluate(&log(["1", "2", "3"]), &json!({"p": 1, "infected": ["a"], "runs": 2})).unwrap();
    assert!(
        unordered.outcome.burden_before == Some(4.0)
            && unordered.notes.join("\n").contains("--step")
    );
}

#[test]
fn bad_input_names_its_line_or_flag() {
    let plain = log(["1", "2", "3"]);
    for (rows, more, saying) in [
        (log(["1", "", "3"]), json!({"step": 1}), "line 4: the time in column 3 (`time`) is empty"),
        (
            log(["1", "soon", "3"]),
            json!({"step": 1}),
            "line 4: the time in column 3 (`time`) is `soon`",
        ),
        (
            log(["01/02/2021", "01/03/2021", "02/03/2021"]),
            json!({"step": "1d"}),
            "the day or the month first",
        ),
        (
            log(["13/02/2021", "02/14/2021", "02/03/2021"]),
            json!({"step": "1d"}),
            "line 3 has the day first",
        ),
        (log(["2021-03-01"; 3]), json!({"step": 1}), "add a unit"),
        (plain.clone(), json!({"step": 0}), "--step is `0`"),
        (plain.clone(), json!({"step": "1h"}), "unit is unknown"),
        (plain.clone(), json!({"step": 1e-12}), "use a longer one"),
        (plain.clone(), json!({"step": 1, "horizon": 3}), "--step cannot be used with --horizon"),
        (plain.clone(), json!({"step": 1, "gamma": 0.5}), "--step cannot be used with --gamma"),
        (plain.clone(), json!({"step": 1, "infectious_steps": 0}), "--infectious-steps is `0`"),
        (plain, json!({"step": 1, "time_column": "none"}), "leave out --time-column none"),
        ("a b\nb c".into(), json!({"step": 1}), "--time-column"),
    ] {
        let mut given = more;
        (given["p"], given["infected"]) = (json!(1), json!(["a"]));
        let message = evaluate(&rows, &given).unwrap_err().message;
        assert!(message.contains(saying), "{message}");
    }
}

/// Scoring leaves out the contacts that a plan cannot affect. A plan that holds everyone leaves out
/// none, so it serves as the reference.
#[test]
fn a_plan_scores_as_it_does_at_the_head_of_a_longer_one() {
    let draw = |row: u64, part: u64, count: u64| graphgen::seed::derive(row, part) % count;
    let row = |row| format!("{},{},{}\n", draw(row, 0, 30), draw(row, 1, 12), draw(row, 2, 12));
    let rows: String =
        ["time,source,target\n".to_owned()].into_iter().chain((0..200).map(row)).collect();
    for leak in [0.0, 0.1] {
        let score = |picks: usize| {
            let plan: String = (0..picks).map(|node| format!("{node}\n")).collect();
            let plan = json!({"name": "plan", "text": format!("node\n{plan}")});
            let given = json!({"step": 1, "per_contact": 0.2, "introductions": 2, "leak": leak, "runs": 300, "plan": plan});
            evaluate(&rows, &given).unwrap().outcome
        };
        let whole = score(12);
        for picks in [1, 4] {
            let part = score(picks);
            assert_eq!(part.burden_before, whole.burden_before);
            assert_eq!(part.saved, Some(whole.saved_by_budget().unwrap()[picks].0));
        }
    }
}
