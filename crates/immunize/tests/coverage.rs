//! Tests that intervals and bounds keep their coverage, although the default number of outbreaks
//! depends on the outbreaks themselves.
//!
//! Each network is a tree from one known case, so a node's probability of infection is the product
//! of the probabilities on its path.

use graphgen::{Graph, Probabilities};
use immunize::{Effort, Item, PerNode, Pick, Problem, Setting};
use rayon::prelude::*;

/// The branches of the known case. Each branch is a node of utility 1, followed by a node that
/// represents a whole community. An entry has the probabilities of the two arcs, and the
/// community's utility.
type Branches = &'static [(f64, f64, f64)];

const STEADY: Branches = &[(0.9, 0.9, 3.0), (0.8, 0.9, 2.0), (0.9, 0.5, 1.0)];
const MINOR_OR_MAJOR: Branches = &[(0.5, 0.5, 200.0), (0.3, 0.5, 100.0), (0.9, 0.5, 1.0)];
/// One outbreak in 2,000 is large, and the plan stops it.
const RARE_AND_STOPPED: Branches = &[(0.9, 0.0005, 2000.0), (0.5, 0.5, 1.0)];
const RARE_AND_MISSED: Branches = &[(0.9, 0.9, 3.0), (0.5, 0.001, 2000.0)];
/// Most samples of a few thousand outbreaks have no large one.
const VERY_RARE: Branches = &[(0.9, 0.9, 3.0), (0.5, 0.0001, 1000.0)];

/// Returns four shares of the seeds. The first three are the coverage of the 95% intervals for the
/// burden without the plan, the burden with it, and the saving. The last is the share in which all
/// certified bounds hold. The plan picks the first branch.
fn coverage(branches: Branches, seeds: u64, certifies: bool) -> [f64; 4] {
    let count = branches.len() as u32;
    let edges =
        Vec::from_iter((1..=count).map(|at| (0, at)).chain((1..=count).map(|at| (at, count + at))));
    let graph = Graph::from_edges(2 * branches.len() + 1, &edges, true).unwrap();
    let chances = branches.iter().map(|own| own.0).chain(branches.iter().map(|own| own.1));
    let (chances, mut setting) =
        (Probabilities::per_arc(&graph, chances.collect()).unwrap(), Setting::new(vec![0]));
    setting.utility =
        PerNode::Each((0..=count).map(|_| 1.0).chain(branches.iter().map(|own| own.2)).collect());
    let problem = Problem::new(&graph, &chances, setting).unwrap();

    let burdens = Vec::from_iter(
        branches.iter().map(|(first, second, utility)| first * (1.0 + second * utility)),
    );
    let (before, saved) = (1.0 + burdens.iter().sum::<f64>(), burdens[0]);
    let optimum = burdens.iter().copied().fold(0.0, f64::max);
    let covers = |seed: u64| {
        let mut effort = Effort::default();
        effort.seed = seed;
        let score = problem.score(&[Pick::new(Item::Node(1))], &effort).unwrap();
        let certificate = certifies.then(|| problem.certify(1, &effort).unwrap());
        let holds = certificate
            .is_none_or(|own| own.upper_bound >= optimum && own.ratio(&score) <= saved / optimum);
        let is_near =
            |estimate: f64, error: f64, truth: f64| (estimate - truth).abs() <= 1.96 * error;
        [
            is_near(score.burden_before, score.before_stderr, before),
            is_near(score.burden_after, score.after_stderr, before - saved),
            is_near(score.saved, score.saved_stderr, saved),
            holds && score.saved_at_least <= saved,
        ]
    };
    let covered: Vec<[bool; 4]> = (0..seeds).into_par_iter().map(covers).collect();
    [0, 1, 2, 3].map(|at| covered.iter().filter(|own| own[at]).count() as f64 / seeds as f64)
}

/// Returns each share must be within three standard errors of 95%, or above that.
#[track_caller]
fn assert_covers(branches: Branches, seeds: u64, certifies: bool) {
    let (shares, least) =
        (coverage(branches, seeds, certifies), 0.95 - 3.0 * (0.95 * 0.05 / seeds as f64).sqrt());
    println!("{branches:?}: {shares:?}");
    assert!(shares.iter().all(|&share| share >= least), "{branches:?}: {shares:?}");
}

#[test]
fn intervals_cover_the_truth() {
    assert_covers(STEADY, 200, false);
    assert_covers(MINOR_OR_MAJOR, 60, false);
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn intervals_cover_the_truth_with_rare_outbreaks_too() {
    for branches in [STEADY, MINOR_OR_MAJOR, RARE_AND_STOPPED, RARE_AND_MISSED, VERY_RARE] {
        assert_covers(branches, 1000, false);
    }
}

#[test]
#[ignore = "a long statistical test, which .ci/run runs"]
fn the_certificate_holds_for_a_plan_that_is_nearly_the_best() {
    assert_covers(&[(0.5, 0.5, 97.0), (0.5, 0.5, 100.0), (0.2, 0.5, 100.0)], 300, true);
    assert_covers(&[(0.9, 0.9, 3.0), (0.5, 0.002, 3400.0)], 300, true);
}
