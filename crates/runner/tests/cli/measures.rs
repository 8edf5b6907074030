//! Tests that every number a command prints is also a measure of a sweep, with the same value.

use super::*;

/// Returns the numbers in a JSON result. A number in a nested object gets a joined name.
fn numbers(result: &Value) -> BTreeMap<String, f64> {
    let mut found = BTreeMap::new();
    for (name, value) in result.as_object().unwrap().iter().filter(|own| own.0 != "options") {
        found.extend(value.as_f64().map(|number| (name.clone(), number)));
        if value.is_object() {
            found.extend(
                numbers(value)
                    .into_iter()
                    .map(|(inner, number)| (format!("{name}_{inner}"), number)),
            );
        }
    }
    found
}

#[test]
fn every_number_of_a_result_can_be_measured() {
    let town = "network = \"configs/data/town.csv\"\nr0 = 1.5\n";
    let ward = "network = \"configs/data/ward.csv\"\nper_contact = 0.05\n";
    let effort = "infected_random = 2\nruns = 300\nsamples = 100\nbound_runs = 100\n";
    for (kind, grid, fewest) in [
        ("factor", format!("{town}k = 50\n"), 9),
        (
            "factor",
            "family = \"ws\"\nn = 300\nmean_degree = 6\nhousehold_size = 3\nr0 = 1\nk = 30\n"
                .into(),
            7,
        ),
        ("plans", format!("{town}k = 5\n{effort}"), 20),
        ("plans", format!("{town}spend = 5\nmethod = \"degree\"\n{effort}"), 18),
        ("plans", format!("{ward}k = 3\nholdout = \"50%\"\n{effort}"), 28),
    ] {
        let sandbox = Sandbox::with_examples();
        sandbox.sweep(&format!("kind = \"{kind}\"\nkeep = \"graph\"\n[grid]\n{grid}"));
        let command = &sandbox.table("results/s.kept/index.csv")[0]["command"];
        let printed = numbers(&sandbox.json(command.strip_prefix("runner ").unwrap()));
        assert!(printed.len() >= fewest, "{printed:?}");

        let names = Vec::from_iter(printed.keys());
        sandbox.sweep(&format!("kind = \"{kind}\"\nmeasures = {names:?}\n[grid]\n{grid}"));
        let row = &sandbox.table("results/s.replicates.csv")[0];
        for (name, value) in &printed {
            let beside_key = format!("measured_{name}");
            let measured =
                cell(row, if row.contains_key(&beside_key) { &beside_key } else { name });
            assert!((measured - value).abs() <= 1e-7 * value.abs(), "{name}: {measured}, {value}");
        }
    }
}

#[test]
fn the_bound_is_the_same_under_both_its_names_in_every_kind() {
    let names = ["factor", "paper_factor", "n_s", "lambda", "network_r0", "bicriteria_factor"];
    let graph = "[grid]\nfamily = \"ba\"\nn = 200\nmean_degree = 4\nr0 = 0.8\nk = 20\n";
    let effort = "infected_random = 2\nruns = 100\nsamples = 50\nbound_runs = 50\n";
    let [factor, plans, audit] =
        [("factor", ""), ("plans", effort), ("audit", effort)].map(|(kind, more)| {
            let rows = Sandbox::new()
                .sweep(&format!("kind = \"{kind}\"\nmeasures = {names:?}\n{graph}{more}"));
            names.map(|name| cell(&rows[0], &format!("{name}_mean")))
        });
    assert!(factor[0] == factor[1] && factor.iter().all(|&value| value > 0.0), "{factor:?}");
    assert_eq!([plans, audit], [factor; 2]);
}
