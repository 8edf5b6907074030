//! Tests each family, and the shuffle, against its definition.

use std::collections::BTreeMap;

use graphgen::{FAMILIES, Family, Graph, RandomGraph, Shuffled, seed};
use rand::RngExt;

fn random(name: &str, n: usize, mean_degree: f64, values: &[f64]) -> RandomGraph {
    let family = Family::named(name).unwrap();
    let place = |name: &str| family.parameters.iter().position(|own| *own == name).unwrap();
    RandomGraph::new(family, n, mean_degree, |name| values[place(name)])
}

fn generate(name: &str, n: usize, mean_degree: f64, values: &[f64]) -> Graph {
    random(name, n, mean_degree, values).generate(1).unwrap()
}

fn usual(parameter: &str) -> f64 {
    match parameter {
        "exponent" => 2.7,
        "blocks" => 3.0,
        _ => 0.3,
    }
}

fn is_simple(graph: &Graph) -> bool {
    graph.nodes().all(|u| {
        graph.neighbours(u).is_sorted_by(|a, b| a < b)
            && graph.neighbours(u).iter().all(|&v| v != u && graph.find_arc(v, u).is_some())
    })
}

/// Returns the mean local clustering coefficient.
fn clustering(graph: &Graph) -> f64 {
    let local = |u: u32| {
        let around = graph.neighbours(u);
        let pairs = around.iter().flat_map(|&v| around.iter().map(move |&w| (v, w)));
        let joined = pairs.filter(|&(v, w)| graph.find_arc(v, w).is_some()).count();
        joined as f64 / (around.len() * around.len().saturating_sub(1)).max(1) as f64
    };
    graph.nodes().map(local).sum::<f64>() / graph.node_count() as f64
}

#[test]
fn every_family_is_simple_seeded_and_has_its_mean_degree() {
    for family in FAMILIES {
        let degrees: &[f64] =
            if family.name == "regular" { &[2.0, 5.0, 30.0] } else { &[2.0, 2.5, 5.0, 7.3, 30.0] };
        for &degree in degrees {
            let random = RandomGraph::new(family, 4000, degree, usual);
            let graph = random.generate(1).unwrap();
            assert!(is_simple(&graph) && graph.node_count() == 4000, "{random}");
            assert!(
                (graph.mean_degree() / degree - 1.0).abs() < 0.04,
                "{random}: {}",
                graph.mean_degree()
            );
            assert_eq!(graph, random.generate(1).unwrap(), "{random}");
            assert_ne!(graph, random.generate(2).unwrap(), "{random}");
        }
    }
}

#[test]
fn any_small_or_dense_request_gives_a_simple_graph_or_an_error() {
    let mut made = BTreeMap::new();
    for case in 0..8000 {
        let (mut rng, family) = (seed::rng(case), &FAMILIES[case as usize % FAMILIES.len()]);
        let n = rng.random_range(0..16);
        let degree = rng.random_range(0..=2 * n) as f64 / 2.0;
        let value = f64::from(rng.random_range(0..=4)) / 4.0;
        let random = RandomGraph::new(family, n, degree, |name| match name {
            "exponent" | "blocks" => 1.0 + 4.0 * value,
            _ => value,
        });
        assert_eq!(random.check().is_ok(), random.generate(case).is_ok());
        if let Ok(graph) = random.generate(case) {
            assert!(is_simple(&graph) && graph.node_count() == n, "{random}");
            *made.entry(family.name).or_insert(0) += 1;
        }
    }
    assert!(FAMILIES.iter().all(|family| made[family.name] > 150), "{made:?}");
}

#[test]
fn every_parameter_changes_both_the_name_and_the_graph() {
    for family in FAMILIES {
        let before = RandomGraph::new(family, 300, 6.0, usual);
        for changed in family.parameters {
            let value = |name: &str| usual(name) * if name == *changed { 2.0 } else { 1.0 };
            let after = RandomGraph::new(family, 300, 6.0, value);
            assert_ne!(before.to_string(), after.to_string());
            assert_ne!(before.generate(1).unwrap(), after.generate(1).unwrap(), "{after}");
        }
    }
}

#[test]
fn the_first_families_keep_their_names_and_graphs() {
    assert_eq!(random("er", 100, 2.5, &[]).to_string(), "er 100 2.5 0");
    assert_eq!(random("ws", 100, 4.0, &[0.1]).to_string(), "ws 100 4 0.1");
    assert_eq!(generate("er", 101, 5.0, &[]), graphgen::erdos_renyi(101, 0.05, 1).unwrap());
    assert_eq!(generate("ws", 100, 6.0, &[0.2]), graphgen::watts_strogatz(100, 6, 0.2, 1).unwrap());
    assert_eq!(generate("ba", 100, 6.0, &[]), graphgen::barabasi_albert(100, 3, 1).unwrap());
}

#[test]
fn a_lattice_of_any_mean_degree_has_degrees_within_one() {
    for (n, degree) in [(1000, 3.0), (1000, 5.0), (1001, 2.5), (1000, 8.4), (1200, 7.5), (10, 9.0)]
    {
        let degrees = generate("ws", n, degree, &[0.0]).degrees();
        let range = degree.floor() as u32..=degree.ceil() as u32;
        assert!(degrees.iter().all(|own| range.contains(own)), "{n} {degree}: {degrees:?}");
    }
}

#[test]
fn every_node_of_a_regular_graph_has_the_degree() {
    let small = (2..14).flat_map(|n| (0..n).map(move |degree| (n, degree)));
    for (n, degree) in small.chain([(200, 99), (200, 100), (200, 190), (5000, 3)]) {
        for seed in 0..10 {
            match random("regular", n, degree as f64, &[]).generate(seed) {
                Ok(graph) => {
                    assert!(is_simple(&graph) && graph.degrees() == vec![degree as u32; n])
                }
                Err(error) => assert!(n * degree % 2 == 1 && error.to_string().contains("even")),
            }
        }
    }
    // A uniform d-regular graph has (d − 1)³ / 6 triangles on average, whatever its size.
    let triangles = |seed| {
        clustering(&random("regular", 400, 4.0, &[]).generate(seed).unwrap()) * 400.0 * 6.0 / 3.0
    };
    let mean = (0..300).map(triangles).sum::<f64>() / 300.0;
    assert!((mean - 4.5).abs() < 0.4, "{mean}");
}

#[test]
fn power_law_degrees_have_the_exponent_and_stop_at_the_cutoff() {
    for exponent in [2.1, 2.5, 3.0] {
        let counts = generate("powerlaw", 100_000, 10.0, &[exponent]).degree_counts();
        assert!((500..=1001).contains(&counts.len()), "{exponent}: {}", counts.len());
        let least = counts.iter().position(|&nodes| nodes > 0).unwrap();
        let scale = counts[least + 1] as f64 * ((least + 1) as f64).powf(exponent);
        for range in [10..20, 20..60, 60..200] {
            let expected: f64 = range.clone().map(|d| scale * (d as f64).powf(-exponent)).sum();
            let found = counts[range].iter().sum::<usize>() as f64;
            assert!((found / expected - 1.0).abs() < 0.01, "{exponent}: {found} for {expected}");
        }
    }
    let error = random("powerlaw", 100_000, 2.0, &[2.0]).check().unwrap_err().to_string();
    assert!(error.contains("already have a mean of 4.07"), "{error}");
}

#[test]
fn blocks_are_equal_and_the_share_between_them_is_the_mixing() {
    for (blocks, mixing) in [(2, 0.0), (7, 0.05), (50, 0.4), (3, 1.0)] {
        let random = random("sbm", 10_000, 10.0, &[blocks as f64, mixing]);
        let (graph, block) = (random.generate(1).unwrap(), random.node_values().unwrap());
        let sizes = Vec::from_iter(block.chunk_by(|a, b| a == b).map(<[u32]>::len));
        assert!(sizes.len() == blocks && sizes.iter().all(|size| size - 10_000 / blocks <= 1));
        let between = graph.edges().filter(|&(u, v, _)| block[u as usize] != block[v as usize]);
        let share = between.count() as f64 / graph.edge_count() as f64;
        assert!(
            (share - mixing).abs() <= 0.02 * (mixing * (1.0 - mixing)).sqrt(),
            "{random}: {share}"
        );
    }
    let error = random("sbm", 100, 10.0, &[20.0, 0.2]).check().unwrap_err().to_string();
    assert!(error.contains("at most 5 ") && error.contains("fewer blocks"), "{error}");
}

#[test]
fn geometric_graphs_have_the_clustering_of_the_plane_and_allow_for_the_sides() {
    let plane = 1.0 - 3.0 * 3f64.sqrt() / (4.0 * std::f64::consts::PI);
    let found = clustering(&generate("geometric", 20_000, 12.0, &[]));
    assert!((found - plane).abs() < 0.012, "{found}");
    // With only 100 nodes, most are near a side of the square. The highest mean degree needs a
    // radius that is longer than a side.
    for degree in [10.0, 50.0, 90.0, 98.0] {
        let mean_degree =
            |seed| random("geometric", 100, degree, &[]).generate(seed).unwrap().mean_degree();
        let mean = (0..200).map(mean_degree).sum::<f64>() / 200.0;
        assert!(
            (mean - degree).abs() < 0.04 * degree.min(99.0 - degree) + 0.06,
            "{mean} for {degree}"
        );
    }
    assert_eq!(generate("geometric", 100, 99.0, &[]).mean_degree(), 99.0);
}

#[test]
fn each_further_link_of_a_clustered_graph_closes_a_triangle_with_the_chance_of_triads() {
    for triads in [0.0, 0.3, 0.7, 1.0] {
        // With two links each, a new node closes a triangle or not. By chance alone it hardly ever
        // does.
        let graph = generate("clustered", 20_000, 4.0, &[triads]);
        let closes =
            |&u: &u32| graph.find_arc(graph.neighbours(u)[0], graph.neighbours(u)[1]).is_some();
        let share = (3..20_000).filter(closes).count() as f64 / 19_997.0;
        assert!((share - triads).abs() < 0.015, "{share} for {triads}");
        assert!(graph.degree_counts().len() > 150, "it has hubs");
    }
}

#[test]
fn a_shuffle_keeps_every_degree_and_loses_the_clustering() {
    for case in 0..200 {
        let (mut rng, directed) = (seed::rng(case), case % 2 == 0);
        let mut end = || rng.random_range(0..15u32);
        let edges = Vec::from_iter((0..case).map(|_| (end(), end())));
        let graph = Graph::from_edges(15, &edges, directed).unwrap();
        let shuffled = Shuffled::new(&graph, case);
        assert_eq!(
            [graph.degrees(), graph.in_degrees()],
            [shuffled.graph.degrees(), shuffled.graph.in_degrees()]
        );
        assert_eq!(Graph::from_edges(15, &shuffled.ends, directed).unwrap(), shuffled.graph);
    }
    let lattice = generate("ws", 5000, 10.0, &[0.0]);
    assert!(clustering(&lattice) > 0.6 && clustering(&Shuffled::new(&lattice, 1).graph) < 0.004);
}

#[test]
fn a_shuffle_makes_each_graph_with_those_degrees_equally_likely() {
    // Six nodes of degree 2 make 60 hexagons and 10 pairs of triangles.
    let (ring, mut counts) = (generate("ws", 6, 2.0, &[0.0]), BTreeMap::new());
    for seed in 0..7000 {
        *counts.entry(Vec::from_iter(Shuffled::new(&ring, seed).graph.edges())).or_insert(0.0) +=
            1.0;
    }
    let chi_square: f64 = counts.values().map(|count: &f64| (count - 100.0).powi(2) / 100.0).sum();
    assert!(counts.len() == 70 && chi_square < 111.1, "{chi_square} passes the 99.9% point");
}
