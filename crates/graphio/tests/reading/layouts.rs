//! A property test: a random network in a random layout is either read correctly or refused. It is
//! never read as a different network.

use std::collections::BTreeMap;

use graphgen::{Graph, barabasi_albert, erdos_renyi, seed, watts_strogatz};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::*;

/// The total weight of each pair of ids, with the lower id first.
type Truth = BTreeMap<[String; 2], f64>;
type Column = (&'static str, Vec<String>);

fn key(a: &str, b: &str) -> [String; 2] {
    [a.min(b).into(), a.max(b).into()]
}

fn network(rng: &mut Rng) -> (Graph, Vec<String>) {
    let n = rng.random_range(20..120);
    let graph = match rng.random_range(0..3) {
        0 => erdos_renyi(n, rng.random_range(4.0..10.0) / n as f64, rng.random()),
        1 => watts_strogatz(n, 4, 0.2, rng.random()),
        _ => barabasi_albert(n, rng.random_range(2..4), rng.random()),
    };
    let style = rng.random_range(0..5);
    let id = |node: usize| match style {
        0 => node.to_string(),
        1 => (node + 1).to_string(),
        2 => (1000 + 37 * node).to_string(),
        3 => format!("p{node}"),
        _ => format!("{:x}q", seed::derive(7, node as u64) >> 40),
    };
    let mut ids: Vec<String> = (0..n).map(id).collect();
    if rng.random() {
        ids.shuffle(rng);
    }
    (graph.unwrap(), ids)
}

fn edge_list(rng: &mut Rng, graph: &Graph, ids: &[String]) -> (Vec<Vec<String>>, Truth) {
    let mut rows: Vec<[u32; 2]> = graph.edges().map(|(u, v, _)| [u, v]).collect();
    let is_log = rng.random_bool(0.4);
    if is_log {
        rows = rows.iter().flat_map(|&row| vec![row; rng.random_range(1..5)]).collect();
    }
    if is_log || rng.random() {
        rows.iter_mut().for_each(|row| row.shuffle(rng));
        rows.shuffle(rng);
    }
    let column =
        |name, cell: &mut dyn FnMut(usize) -> String| (name, (0..rows.len()).map(cell).collect());
    let names = [["source", "target"], ["from_farm", "to_farm"], ["cow1", "cow2"], ["who", "whom"]];
    let names = *names.choose(rng).unwrap();
    let mut columns: Vec<Column> = [0, 1]
        .map(|end| column(names[end], &mut |row| ids[rows[row][end] as usize].clone()))
        .into();

    let mut weights = vec![1.0; rows.len()];
    if rng.random() {
        let (most, unit) = *[(5, 1.0), (30, 1.0), (400, 1.0), (7, 0.125)].choose(rng).unwrap();
        weights.fill_with(|| f64::from(rng.random_range(1..=most)) * unit);
        columns.push(column("weight", &mut |row| weights[row].to_string()));
    }
    if is_log {
        let (start, step) = *[(0, 20), (1, 1), (1_600_000_000, 20)].choose(rng).unwrap();
        columns.push(column("time", &mut |row| (start + step * (row / 3)).to_string()));
    }
    for extra in 0..4 {
        match extra {
            _ if rng.random_bool(0.8) => {}
            0 => columns.push(column("record", &mut |row| format!("R{row}"))),
            1 => columns
                .push(column("setting", &mut |row| ["home", "work", "shop"][row * row % 3].into())),
            2 => columns.push(column("seen", &mut |row| format!("2021-03-{:02}", 1 + row % 28))),
            _ => columns.extend([0, 1].map(|end| {
                column(["class1", "class2"][end], &mut |row| (rows[row][end] % 9).to_string())
            })),
        }
    }
    if rng.random() {
        columns.shuffle(rng);
    }
    let mut truth = Truth::new();
    for (&[u, v], weight) in rows.iter().zip(weights) {
        *truth.entry(key(&ids[u as usize], &ids[v as usize])).or_default() += weight;
    }
    let header =
        rng.random::<bool>().then(|| columns.iter().map(|column| column.0.into()).collect());
    let body =
        (0..rows.len()).map(|row| columns.iter().map(|column| column.1[row].clone()).collect());
    (header.into_iter().chain(body).collect(), truth)
}

fn matrix(rng: &mut Rng, graph: &Graph, ids: &[String]) -> (Vec<Vec<String>>, Truth) {
    let (has_top, has_side, most) =
        (rng.random::<bool>(), rng.random::<bool>(), rng.random_range(1..4));
    let id = |node: u32| {
        if has_top || has_side { ids[node as usize].clone() } else { (node + 1).to_string() }
    };
    let truth: Truth = graph
        .edges()
        .map(|(u, v, _)| (key(&id(u), &id(v)), rng.random_range(1..=most).into()))
        .collect();
    let corner =
        ["", "node"].choose(rng).filter(|_| has_side && rng.random()).map(|cell| cell.to_string());
    let top = has_top.then(|| {
        corner.filter(|cell| !cell.is_empty()).into_iter().chain(graph.nodes().map(id)).collect()
    });
    let row = |u: u32| {
        let entries =
            graph.nodes().map(|v| truth.get(&key(&id(u), &id(v))).unwrap_or(&0.0).to_string());
        has_side.then(|| id(u)).into_iter().chain(entries).collect()
    };
    (top.into_iter().chain(graph.nodes().map(row)).collect(), truth.clone())
}

#[test]
fn a_network_never_reads_as_another() {
    let (cases, mut read_back, mut wrong) = (2000, [0; 2], Vec::new());
    for case in 0..cases {
        let rng = &mut seed::rng(case);
        let (graph, ids) = network(rng);
        let (rows, truth) =
            if case % 10 == 0 { matrix(rng, &graph, &ids) } else { edge_list(rng, &graph, &ids) };
        let separator = [",", " ", "\t", ";"].choose(rng).unwrap();
        let text: String = rows.iter().map(|row| row.join(separator) + "\n").collect();

        for (count, values) in
            read_back.iter_mut().zip([EdgeValues::None, EdgeValues::Weight(None)])
        {
            let network = match try_read(&text, |options| options.values = values) {
                Ok(network) => network,
                Err(message) => {
                    assert_says(&message, &["--"]);
                    continue;
                }
            };
            let edge = |(u, v, arc): (u32, u32, usize)| {
                let pair = key(&network.labels.get(u), &network.labels.get(v));
                let weight = network.values.get(arc).or(truth.get(&pair)).copied().unwrap_or(0.0);
                (pair, weight)
            };
            if network.graph.is_directed()
                || network.graph.edges().map(edge).collect::<Truth>() != truth
            {
                wrong.push(format!(
                    "case {case}: {:?} {:?}",
                    text.lines().take(14).collect::<Vec<_>>(),
                    network.summary.notes
                ));
            }
            *count += 1;
        }
    }
    assert!(wrong.is_empty(), "{} misread:\n{}", wrong.len(), wrong.join("\n"));
    assert!(read_back[0] > cases * 9 / 10 && read_back[1] > cases * 2 / 3, "{read_back:?}");
}
