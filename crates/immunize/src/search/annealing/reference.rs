//! Tests the incremental sums, the coarsening and the flows against plain recomputation, on small
//! random networks.

use graphgen::{Probabilities, erdos_renyi, seed};
use rand::RngExt;

use super::STRICT;
use super::anneal::{Aim, Annealer};
use super::coarsen::levels_above;
use super::flow::Flow;
use super::hypergraph::Hypergraph;
use super::partition::{Partition, Regions, TwoSides};
use crate::problem::budget::Knapsack;
use crate::support::numbers::below;
use crate::{Budget, Problem, Setting, Target};

/// Builds a random hypergraph in which node 0 is a known case. Odd seeds cut links, and even seeds
/// vaccinate nodes.
fn hypergraph(nodes: usize, degree: f64, seed: u64) -> Hypergraph {
    let graph = erdos_renyi(nodes, degree / nodes as f64, seed).unwrap();
    let (chances, mut setting) = (Probabilities::uniform(0.5).unwrap(), Setting::new(vec![0]));
    setting.introductions = 1;
    if seed % 2 == 1 {
        setting.target = Target::Links;
    }
    let problem = Problem::new(&graph, &chances, setting).unwrap();
    let risks = Vec::from_iter((0..nodes as u64).map(|node| 0.5 + seed::uniform(seed, node) / 2.0));
    Hypergraph::finest(&problem, &Knapsack::new(&problem, Budget::Picks(5)).unwrap(), &risks).0
}

#[track_caller]
fn assert_as_recounted<'a, P: Partition<'a>>(graph: &'a Hypergraph, own: &P, strictness: f32) {
    let recounted = P::new(graph, own.cut().labels.clone(), strictness);
    assert_eq!(
        (&own.cut().costs, own.cut().total),
        (&recounted.cut().costs, recounted.cut().total)
    );
    assert!((own.value() - recounted.value()).abs() <= 1e-3 * (1.0 + own.value()));
}

fn check_moves<'a, P: Partition<'a>>(graph: &'a Hypergraph, strictness: f32, seed: u64) {
    let rng = &mut seed::rng(seed);
    let labels = Vec::from_iter(graph.vertices.iter().map(|_| P::first_label(rng)));
    let mut partition = P::new(graph, labels.clone(), strictness);
    for _ in 0..200 {
        let vertex = below(graph.vertices.len(), rng) as u32;
        let label = partition.label_for_vertex(vertex, rng);
        if label != partition.cut().labels[vertex as usize] {
            let promised = partition.value_if(vertex, label);
            partition.set(vertex, label);
            assert!((promised - partition.value()).abs() <= 1e-6 * (1.0 + promised));
        }
    }
    assert_as_recounted(graph, &partition, strictness);

    let mut annealer = Annealer::<P>::new(graph, labels, strictness);
    annealer.run(Aim { target: Some(10.0), budget: 8.0, penalty: None }, 1.0, 0.5, 1.0, rng);
    assert_as_recounted(graph, &annealer.partition, strictness);
}

#[test]
fn moves_keep_the_cost_and_the_value_as_a_recount_has_them() {
    for seed in 0..20 {
        let (graph, strictness) = (hypergraph(40, 4.0, seed), if seed < 10 { STRICT } else { 2.0 });
        check_moves::<TwoSides<'_>>(&graph, strictness, seed);
        check_moves::<Regions<'_>>(&graph, strictness, seed);
    }
}

#[test]
fn a_coarse_cut_costs_and_protects_what_its_projection_does() {
    for seed in 0..20 {
        let (finest, rng) = (hypergraph(120, 4.0, seed), &mut seed::rng(seed));
        let classes =
            Vec::from_iter(finest.vertices.iter().map(|_| u64::from(rng.random_bool(0.2))));
        let levels = levels_above(&finest, classes.clone(), 10, rng);
        let top = &levels.last().expect("the network is large enough to coarsen").graph;
        let project = |labels: &[u8]| {
            levels.iter().rev().fold(labels.to_vec(), |own, level| level.project(&own))
        };

        let labels = Vec::from_iter(top.vertices.iter().map(|_| TwoSides::first_label(rng)));
        let (fine, coarse) =
            (TwoSides::new(&finest, project(&labels), STRICT), TwoSides::new(top, labels, STRICT));
        assert_eq!(fine.cut().total, coarse.cut().total, "seed {seed}");
        assert!((fine.value() - coarse.value()).abs() < 1e-3);

        let classes = Vec::from_iter(classes.into_iter().map(|class| class as u8));
        let lifted = levels.iter().fold(classes.clone(), |own, level| level.lift(&own));
        assert_eq!(project(&lifted), classes, "a cluster straddles two classes with seed {seed}");
    }
}

#[test]
fn the_flow_finds_the_cheapest_of_all_labellings() {
    const FREE: u32 = 9;
    let mut flow = Flow::default();
    for seed in 0..60 {
        let (graph, rng) = (hypergraph(16, 3.5, seed), &mut seed::rng(seed));
        let labels = Vec::from_iter(graph.vertices.iter().map(|_| TwoSides::first_label(rng)));
        let cost = |side: &dyn Fn(usize) -> bool| {
            let mut labels = labels.clone();
            (0..FREE as usize).for_each(|vertex| labels[vertex] = side(vertex).into());
            TwoSides::new(&graph, labels, STRICT).cut().total
        };
        let sides = flow
            .cheapest_cut(&graph, &Vec::from_iter(0..FREE), |vertex| labels[vertex as usize] == 1);
        let least = (0..1 << FREE).map(|set: u32| cost(&|vertex| set >> vertex & 1 == 1)).min();
        assert_eq!(Some(cost(&|vertex| sides[vertex])), least, "seed {seed}");
    }
}
