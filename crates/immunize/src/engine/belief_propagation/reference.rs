//! Tests belief propagation against enumeration on trees, where it is exact.

use fearless_simd::Level;
use graphgen::{Graph, Probabilities, erdos_renyi, seed};
use rand::RngExt;

use super::tiles::Tiles;
use super::{BeliefPropagation, Beliefs, Goal};
use crate::{Effort, PerNode, Problem, Setting};

/// Makes a random problem in which node 0 is a known case. That node has arcs to a few of the other
/// nodes, which form a tree.
fn random_tree(case: u64, n: u32) -> (Graph, Probabilities, Setting) {
    let (mut rng, directed) = (seed::rng(case), case.is_multiple_of(3));
    let mut edges = vec![(0, 1), (0, rng.random_range(1..n))];
    for node in 2..n {
        let above = rng.random_range(1..node);
        edges.extend(
            [(above, node), (node, above)]
                .into_iter()
                .filter(|_| !directed || rng.random_bool(0.7)),
        );
    }
    let graph = Graph::from_edges(n as usize, &edges, directed).unwrap();
    let mut each = |count: usize| Vec::from_iter((0..count).map(|_| rng.random_range(0.2..0.95)));
    let chances = match case % 2 {
        0 => Probabilities::uniform(0.6),
        _ => Probabilities::per_arc(&graph, each(graph.arc_count())),
    };
    let mut setting = Setting::new(vec![0]);
    for field in [&mut setting.utility, &mut setting.acceptance, &mut setting.susceptibility] {
        *field = PerNode::Each(each(n as usize));
    }
    (graph, chances.unwrap(), setting)
}

/// Returns the expected utility infected, summed over every set of live arcs. `open` has each
/// node's probability that it can be infected, and the sum covers those states too.
fn enumerated(problem: &Problem<'_>, open: &[f64]) -> f64 {
    let arcs = Vec::from_iter(problem.graph.all_arcs().filter(|&(_, head, _)| head != 0));
    let chances = Vec::from_iter(
        arcs.iter().map(|arc| problem.probabilities.get(arc.2)).chain(open[1..].iter().copied()),
    );
    let weighed = |state: u32| {
        let is_on = |at: usize| state >> at & 1 == 1;
        let mut infected = 1u32;
        for (at, &(tail, head, _)) in (0..open.len()).flat_map(|_| arcs.iter().enumerate()) {
            let passes =
                is_on(at) && is_on(arcs.len() + head as usize - 1) && infected >> tail & 1 == 1;
            infected |= u32::from(passes) << head;
        }
        let nodes = (1..open.len() as u32).filter(|node| infected >> node & 1 == 1);
        let chance = chances.iter().enumerate().map(|(at, &p)| if is_on(at) { p } else { 1.0 - p });
        chance.product::<f64>() * nodes.map(|node| problem.model.utility.get(node)).sum::<f64>()
    };
    (0..1 << chances.len()).map(weighed).sum()
}

fn settled<'a>(
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    shares: &[(u32, f64)],
) -> (BeliefPropagation<'a>, Beliefs) {
    let (messages, mut beliefs) = BeliefPropagation::new(problem.as_branching().unwrap(), effort);
    messages.settle(&mut beliefs, &[(1, 1.0)], 3);
    messages.settle(&mut beliefs, shares, 100);
    (messages, beliefs)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, case: u64) {
    assert!(
        (found - expected).abs() <= 1e-4 * expected.abs() + 1e-6,
        "case {case}: {found} {expected}"
    );
}

#[test]
fn sizes_and_gains_are_exact_on_trees() {
    for case in 0..24 {
        let (graph, chances, setting) = random_tree(case, 6);
        let (problem, effort) =
            (Problem::new(&graph, &chances, setting).unwrap(), Effort::default());
        let Setting { susceptibility, acceptance, .. } = problem.setting();
        let shares = [(2, 0.3), (4, 1.0)];
        let burden = |picked: Option<(u32, f64)>| {
            let share = |node| {
                picked.iter().chain(&shares).find(|own| own.0 == node).map_or(0.0, |own| own.1)
            };
            let open = |node| susceptibility.get(node) * (1.0 - share(node) * acceptance.get(node));
            enumerated(&problem, &Vec::from_iter(graph.nodes().map(open)))
        };
        let (messages, mut beliefs) = settled(&problem, &effort, &shares);
        assert_close(messages.size(&beliefs), burden(None), case);
        beliefs.forget_take_off();
        let derivative = messages.derivatives(&beliefs, Goal::Burden);
        for node in 1..6 {
            assert_close(
                derivative(node),
                burden(Some((node, 0.0))) - burden(Some((node, 1.0))),
                case,
            );
        }
    }
}

/// Returns the probability that an outbreak from `node` reaches a marked node without going back to
/// `from`, on a tree.
fn meets_a_mark(problem: &Problem<'_>, open: &[f64], node: u32, from: u32) -> f64 {
    let onward = problem
        .graph
        .arcs(node)
        .map(|arc| (problem.graph.head(arc), problem.probabilities.get(arc)));
    let misses = onward
        .filter(|&(head, _)| head != from && head != 0)
        .map(|(head, p)| 1.0 - p * open[head as usize] * meets_a_mark(problem, open, head, node));
    1.0 - (1.0 - 1.0 / open.len() as f64) * misses.product::<f64>()
}

/// These trees have many blocks, of several nodes each.
#[test]
fn the_hazard_of_a_major_outbreak_and_its_gradient_are_exact_on_trees() {
    for case in 0..24 {
        let (graph, chances, setting) = random_tree(case, 150);
        let (problem, effort) =
            (Problem::new(&graph, &chances, setting).unwrap(), Effort::default());
        let Setting { susceptibility, acceptance, .. } = problem.setting();
        let hazard = |picked: u32, share: f64| {
            let taken = |node| if node == picked { share * acceptance.get(node) } else { 0.0 };
            let open = Vec::from_iter(
                graph.nodes().map(|node| susceptibility.get(node) * (1.0 - taken(node))),
            );
            let of_arc = |arc: usize| {
                let lasts = chances.get(arc) * meets_a_mark(&problem, &open, graph.head(arc), 0);
                -open[graph.head(arc) as usize] * (-lasts).ln_1p()
            };
            graph.arcs(0).map(of_arc).sum::<f64>()
        };
        let (messages, beliefs) = settled(&problem, &effort, &[]);
        assert_close(beliefs.hazard().unwrap(), hazard(1, 0.0), case);
        let derivative = messages.derivatives(&beliefs, Goal::TakeOff);
        for node in 1..150 {
            assert_close(derivative(node), (hazard(node, -1e-4) - hazard(node, 1e-4)) / 2e-4, case);
        }
    }
}

/// This tree is large enough for each wave to have several blocks.
#[test]
fn a_large_tree_is_exact_too_on_any_number_of_threads() {
    let (n, p, mut rng) = (250_000, 0.9, seed::rng(1));
    let above = |node: u32| if node == 1 { 0 } else { rng.random_range(1..node) };
    let edges = Vec::from_iter((1..n).map(above).zip(1..));
    let graph = Graph::from_edges(n as usize, &edges, false).unwrap();
    let mut risks = vec![1.0; n as usize];
    edges.iter().for_each(|&(above, node)| risks[node as usize] = p * risks[above as usize]);
    let mut gains = risks;
    edges.iter().rev().for_each(|&(above, node)| gains[above as usize] += gains[node as usize]);

    let (chances, effort) = (Probabilities::uniform(p).unwrap(), Effort::default());
    let problem = Problem::new(&graph, &chances, Setting::new(vec![0])).unwrap();
    let [alone, shared] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let (messages, mut beliefs) =
                BeliefPropagation::new(problem.as_branching().unwrap(), &effort);
            assert!(messages.tiles.waves[0].blocks.len() > 1);
            beliefs.forget_take_off();
            messages.settle(&mut beliefs, &[], 80);
            (
                messages.size(&beliefs),
                Vec::from_iter(graph.nodes().map(messages.derivatives(&beliefs, Goal::Burden))),
            )
        })
    });
    assert!(alone == shared);
    assert_close(alone.0, gains[1], 0);
    // In an `f32`, a derivative also has the rounding error of its neighbours' values.
    let is_close =
        |node: usize| (alone.1[node] - gains[node]).abs() < 1e-3 * gains[node] + 1e-7 * gains[1];
    assert_eq!((1..n as usize).find(|&node| !is_close(node)), None);
}

/// Blocks are balanced by their arcs, so a block in the sparse part could get more nodes than a
/// 16-bit index can number.
#[test]
fn tiles_hold_a_dense_core_and_a_long_thin_part() {
    let (core, n) = (2100, 150_000);
    let mut edges = Vec::from_iter((1..core).flat_map(|u| (u + 1..core).map(move |v| (u, v))));
    edges.extend((core..n - 7).step_by(100).map(|u| (u, u + 7)));
    let (graph, chances) = (
        Graph::from_edges(n as usize, &edges, false).unwrap(),
        Probabilities::uniform(0.1).unwrap(),
    );
    let tiles = Tiles::new(&Problem::new(&graph, &chances, Setting::new(vec![0])).unwrap(), &[0.1]);
    let mut degrees = vec![0; n as usize];
    for block in tiles.waves.iter().flat_map(|wave| &wave.blocks) {
        let ends = block.runs.iter().flat_map(|run| &tiles.all[run.tile].ends[run.side]);
        ends.for_each(|&place| degrees[block.nodes.start + usize::from(place)] += 1);
    }
    assert!(degrees == graph.degrees());
}

#[test]
fn they_foretell_a_random_network_under_sir_on_any_processor() {
    let (graph, chances) =
        (erdos_renyi(5000, 0.0012, 1).unwrap(), Probabilities::uniform(0.2).unwrap());
    let (mut setting, mut effort) = (Setting::new((0..30).collect()), Effort::default());
    (setting.gamma, effort.runs) = (PerNode::All(0.5), Some(100));
    let problem = Problem::new(&graph, &chances, setting).unwrap();
    let [here, elsewhere] = [Level::new(), Level::baseline()].map(|level| {
        let (messages, mut beliefs) =
            BeliefPropagation::new(problem.as_branching().unwrap(), &effort);
        let messages = BeliefPropagation { level, ..messages };
        messages.settle(&mut beliefs, &[], 20);
        (
            messages.size(&beliefs),
            Vec::from_iter(graph.nodes().map(messages.derivatives(&beliefs, Goal::Burden))),
        )
    });
    assert!(here == elsewhere);
    let simulated = problem.score(&[], &effort).unwrap().burden_before - 30.0;
    assert!((here.0 / simulated - 1.0).abs() < 0.01, "{} {simulated}", here.0);
}
