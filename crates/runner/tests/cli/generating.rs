//! Tests of `generate`, and of random or shuffled graphs in place of a network file.

use std::collections::BTreeSet;

use super::*;

#[test]
fn a_family_gives_the_same_graph_in_a_file_and_in_a_command() {
    let sandbox = Sandbox::new();
    for family in graphgen::FAMILIES.iter().map(|family| family.name) {
        let size = "-n 400 --mean-degree 7 --rng-seed 5";
        sandbox.ok(&format!("generate {family} {size} --out g.graphml"));
        let read = sandbox.json("inspect g.graphml");
        assert!(read["nodes"] == 400 && (number(&read["mean_degree"]) - 7.0).abs() < 0.7, "{read}");
        let bound = |network: &str| {
            sandbox.json(&format!("bound {network} --r0 1 -k 40"))["network_r0"].clone()
        };
        assert_eq!(bound("g.graphml"), bound(&format!("--family {family} {size}")), "{family}");
    }
}

#[test]
fn a_run_on_a_random_graph_can_be_repeated_and_has_results_by_block() {
    let sandbox = Sandbox::new();
    let run = "immunize --family sbm -n 90 --mean-degree 5 --blocks 3 --r0 1.5 --infected 0 -k 2 --runs 200 --samples 50 --bound-runs 50";
    assert_eq!(
        sandbox.json(&format!("{run} --by block --out first"))["by"].as_array().unwrap().len(),
        3
    );
    sandbox.ok("repeat first/summary.json --out again");
    assert!(sandbox.files("first") == sandbox.files("again"));

    let generate = "generate sbm -n 90 --mean-degree 5 --out";
    sandbox.ok(&format!("{generate} g.graphml"));
    assert!(sandbox.json("inspect g.graphml")["node_columns"].to_string().contains("block"));
    assert!(sandbox.ok(&format!("{generate} g.csv")).contains("cannot show"));
}

#[test]
fn a_shuffled_copy_keeps_the_ids_the_degrees_and_the_weights() {
    let sandbox = Sandbox::with_examples();
    let shuffle = "generate configs/data/town.csv --shuffle --out copy.csv";
    assert!(sandbox.ok(shuffle).contains("leaves out the weights in `contacts`"));
    sandbox.ok(&format!("{shuffle} --weight-column contacts"));
    let [town, copy] = ["configs/data/town.csv", "copy.csv"].map(|name| {
        let text = sandbox.read(name);
        let rows = text.lines().filter(|line| !line.starts_with('#')).skip(1);
        let (mut degrees, mut weights, mut pairs) = (BTreeMap::new(), Vec::new(), BTreeSet::new());
        for cells in rows.map(|row| Vec::from_iter(row.split(',').map(String::from))) {
            cells[..2].iter().for_each(|node| *degrees.entry(node.clone()).or_insert(0) += 1);
            weights.push(cells[2].parse::<f64>().unwrap());
            pairs.insert(BTreeSet::from_iter(cells[..2].to_vec()));
        }
        weights.sort_by(f64::total_cmp);
        (degrees, weights, pairs)
    });
    assert!(town.0 == copy.0 && town.1 == copy.1 && town.2.len() == copy.2.len());
    assert!(town.2.intersection(&copy.2).count() < town.2.len() / 10);
}

#[test]
fn a_graph_that_cannot_be_made_is_refused_with_the_reason() {
    let sandbox = Sandbox::with(&[("g.txt", "a b\nb c\n")]);
    for (arguments, saying) in [
        ("regular -n 101 --mean-degree 3", &["even"][..]),
        ("regular -n 100 --mean-degree 2.5", &["whole"]),
        ("er -n 100 --mean-degree 3 --exponent 3", &["--exponent", "powerlaw"]),
        ("sbm -n 100 --mean-degree 3 --blocks 101", &["--blocks"]),
        ("powerlow -n 100 --mean-degree 3", &["powerlaw"]),
        ("g.txt", &["--shuffle"]),
    ] {
        sandbox.refuses(&format!("generate {arguments} --out out.csv"), saying);
    }
    sandbox.refuses("generate g.txt --shuffle --out g.txt", &["g.txt"]);
    assert_eq!(sandbox.files("").len(), 1);
}

#[test]
fn awkward_ids_and_weights_survive_every_format_that_has_ids() {
    let ids = ["Ann Lee", "O'Neil, Pat", "<b>&c", "007", "Zoë", "#7"];
    // A complete graph cannot be rewired, so the copy must be the same graph.
    let pairs = (0..6).flat_map(|u| (0..u).map(move |v| (u, v)));
    let rows =
        String::from_iter(pairs.map(|(u, v)| format!("\"{}\",\"{}\",{}\n", ids[u], ids[v], u + v)));
    let sandbox = Sandbox::with(&[("g.csv", &format!("source,target,weight\n{rows}"))]);
    let read = |name: &str| {
        let result = sandbox.json(&format!(
            "evaluate {name} --per-contact 0.02 --introductions 1 --runs 10 --out out"
        ));
        let risk = sandbox.read("out/risk.csv");
        let nodes = risk.lines().map(|line| line.rsplitn(3, ',').last().unwrap().to_owned());
        (format!("{:.9}", number(&result["r0"])), BTreeSet::from_iter(nodes))
    };
    let original = read("g.csv");
    assert_eq!(original.1.len(), 1 + ids.len());
    for ending in ["csv", "tsv", "txt", "csv.gz", "graphml", "gexf"] {
        sandbox.ok(&format!("generate g.csv --shuffle --weight-column weight --out copy.{ending}"));
        assert_eq!(read(&format!("copy.{ending}")), original, "{ending}");
    }
}
