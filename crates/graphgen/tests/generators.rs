//! Tests the generators and the graph type against their definitions.

use std::collections::BTreeSet;

use graphgen::{
    Graph, Households, Probabilities, barabasi_albert, erdos_renyi, seed, watts_strogatz,
};
use rand::RngExt;

fn assert_simple(graph: &Graph) {
    for u in graph.nodes() {
        assert!(graph.neighbours(u).is_sorted_by(|a, b| a < b));
        assert!(graph.neighbours(u).iter().all(|&v| v != u && graph.find_arc(v, u).is_some()));
    }
}

#[test]
fn from_edges_matches_a_set_of_pairs() {
    for case in 0..200 {
        let (mut rng, directed) = (seed::rng(case), case % 2 == 0);
        let mut end = || rng.random_range(0..12u32);
        let edges: Vec<_> = (0..case).map(|_| (end(), end())).collect();
        let expected: BTreeSet<_> = edges
            .iter()
            .filter(|(u, v)| u != v)
            .map(|&(u, v)| if directed { (u, v) } else { (u.min(v), u.max(v)) })
            .collect();
        let graph = Graph::from_edges(12, &edges, directed).unwrap();
        assert!(graph.edges().map(|(u, v, _)| (u, v)).eq(expected.iter().copied()));
        assert_eq!(graph.degrees().iter().sum::<u32>() as usize, 2 * expected.len());
    }
    assert!(Graph::from_edges(2, &[(0, 2)], true).is_err());
}

#[test]
fn generators_are_simple_and_seeded() {
    let makers: [fn(u64) -> Graph; 3] = [
        |seed| erdos_renyi(60, 0.2, seed).unwrap(),
        |seed| watts_strogatz(60, 8, 0.5, seed).unwrap(),
        |seed| barabasi_albert(60, 4, seed).unwrap(),
    ];
    for make in makers {
        (0..30).for_each(|seed| assert_simple(&make(seed)));
        assert_eq!(make(1), make(1));
        assert_ne!(make(1), make(2));
    }
}

#[test]
fn erdos_renyi_extremes() {
    let edges = |p| erdos_renyi(50, p, 1).unwrap().edge_count();
    assert_eq!([edges(0.0), edges(1e-17), edges(1e-320), edges(1.0)], [0, 0, 0, 1225]);
    assert_eq!(erdos_renyi(0, 0.5, 1).unwrap().node_count(), 0);
    assert!(erdos_renyi(10, f64::NAN, 1).is_err());
    assert!(erdos_renyi(10_000_000, 0.5, 1).unwrap_err().to_string().contains("at most"));
}

#[test]
fn erdos_renyi_treats_every_pair_alike() {
    let mut counts = [[0.0f64; 8]; 8];
    for seed in 0..4000 {
        for (u, v, _) in erdos_renyi(8, 0.3, seed).unwrap().edges() {
            counts[u as usize][v as usize] += 1.0;
        }
    }
    let pairs = (0..8).flat_map(|u| (u + 1..8).map(move |v| (u, v)));
    let chi_square: f64 = pairs.map(|(u, v)| (counts[u][v] - 1200.0).powi(2) / 840.0).sum();
    assert!(chi_square < 56.9, "{chi_square} passes the 99.9% point for 28 degrees of freedom");
}

#[test]
fn watts_strogatz_keeps_its_edge_count() {
    assert_eq!(watts_strogatz(5, 4, 1.0, 1).unwrap().edge_count(), 10);
    for seed in 0..50 {
        assert_eq!(watts_strogatz(8, 6, 1.0, seed).unwrap().edge_count(), 24);
    }
    assert!(watts_strogatz(10, 3, 0.1, 1).unwrap_err().to_string().contains("even"));
}

#[test]
fn barabasi_albert_with_one_edge_a_node_is_a_tree() {
    let tree = barabasi_albert(500, 1, 3).unwrap();
    let certain = Probabilities::uniform(1.0).unwrap();
    assert_eq!(tree.edge_count(), 499);
    assert_eq!(Households::above_threshold(&tree, &certain, 0.5).members().len(), 1);
}

#[test]
fn a_threshold_recovers_overlaid_households() {
    let households = Households::random(100, 3, 5).unwrap();
    let graph = households.overlay(&erdos_renyi(100, 0.1, 2).unwrap()).unwrap();
    let probabilities = households.probabilities(&graph, 10.0, 1.5).unwrap();
    let total: f64 = (0..graph.arc_count()).map(|arc| probabilities.get(arc)).sum();
    assert!((total / 100.0 - 1.5).abs() < 1e-12);

    let found = Households::above_threshold(&graph, &probabilities, probabilities.max() / 2.0);
    let mut expected = households.members();
    expected.sort();
    assert_eq!(found.members(), expected);
    assert!(households.probabilities(&graph, 10.0, 9.0).is_err());
}

#[test]
fn r0_above_the_mean_degree_is_refused() {
    let graph = watts_strogatz(10, 2, 0.0, 1).unwrap();
    assert!(Probabilities::from_r0(&graph, 2.5).unwrap_err().to_string().contains("exceed 1"));
}

#[test]
fn components_match_a_plain_search() {
    for case in 0..60 {
        let undirected = graphgen::erdos_renyi(200, 0.001 * (case % 20) as f64, case).unwrap();
        let (mut seen, mut sizes) = (vec![false; 200], Vec::new());
        for start in undirected.nodes() {
            let (mut stack, mut size) = (vec![start], 0);
            while let Some(node) = stack.pop() {
                if !std::mem::replace(&mut seen[node as usize], true) {
                    size += 1;
                    stack.extend(undirected.neighbours(node));
                }
            }
            sizes.extend((size > 0).then_some(size));
        }
        sizes.sort_by(|a, b| b.cmp(a));
        let arcs: Vec<_> = undirected.edges().map(|(u, v, _)| (u, v)).collect();
        let directed = graphgen::Graph::from_edges(200, &arcs, true).unwrap();
        assert_eq!(
            [undirected.component_sizes(), directed.component_sizes()],
            [sizes.clone(), sizes]
        );
    }
}
