//! Theorem 3.6 fails on one network, computed exactly. `docs/counter-example.md` explains it.

use bounds::{Spectrum, theorem_factor};
use graphgen::{Graph, Probabilities};
use immunize::{Effort, Item, Pick, Problem, Setting};

const P: f64 = 0.005;
const INFECTED: u32 = 100;
const K: u32 = 20;
const LARGE: u32 = 400;
const SMALL: u32 = 180;

fn binomial(trials: usize, chance: f64) -> impl Iterator<Item = f64> {
    let next = move |mass: &mut f64, hits: usize| {
        let later = *mass * (trials - hits) as f64 / (hits + 1) as f64 * chance / (1.0 - chance);
        Some(std::mem::replace(mass, later))
    };
    (0..=trials).scan((1.0 - chance).powi(trials as i32), next)
}

/// The expected outbreak in a clique of `size` with `doors`, by Reed and Frost's chain. Taking
/// the infectious one at a time gives the same final size as taking them by generations.
fn outbreak(size: u32, doors: u32) -> f64 {
    let size = size as usize;
    // By the susceptible left and the infectious waiting: the infections still to come.
    let mut to_come = vec![vec![0.0; size + 1]; size + 1];
    for left in 1..=size {
        for waiting in 1..=size - left {
            let after = |(new, mass): (usize, f64)| {
                mass * (new as f64 + to_come[left - new][waiting - 1 + new])
            };
            to_come[left][waiting] = binomial(left, P).enumerate().map(after).sum();
        }
    }
    let door_is_hit = 1.0 - (1.0 - P).powi(INFECTED as i32);
    binomial(doors as usize, door_is_hit)
        .enumerate()
        .map(|(hit, mass)| mass * (hit as f64 + to_come[size - hit][hit]))
        .sum()
}

/// The infected, then the large clique, then the small ones, each with its doors first.
fn network() -> Graph {
    let cliques = [(INFECTED, LARGE, K)]
        .into_iter()
        .chain((0..K).map(|at| (INFECTED + LARGE + at * SMALL, SMALL, 1)));
    let mut edges = Vec::new();
    for (first, size, doors) in cliques {
        edges.extend((first..first + size).flat_map(|u| (first..u).map(move |v| (u, v))));
        edges.extend(
            (first..first + doors).flat_map(|door| (0..INFECTED).map(move |source| (source, door))),
        );
    }
    Graph::from_edges((INFECTED + LARGE + K * SMALL) as usize, &edges, false).unwrap()
}

#[test]
fn greedy_falls_below_the_theorems_factor() {
    let (optimum, small_door) = (outbreak(LARGE, K), outbreak(SMALL, 1));
    let (large_door, large_other) =
        (optimum - outbreak(LARGE - 1, K - 1), optimum - outbreak(LARGE - 1, K));
    assert_eq!(format!("{large_door:.4} {large_other:.4} {small_door:.4}"), "1.5467 1.3302 2.3882");

    // Cliques do not affect each other, so a small door is the best pick in all k rounds.
    let greedy = f64::from(K) * small_door;
    assert_eq!(format!("{greedy:.3} {optimum:.3} {:.3}", greedy / optimum), "47.764 320.556 0.149");

    let (graph, p) = (network(), Probabilities::uniform(P).unwrap());
    let lambda = Spectrum::of_nodes(&graph, &p).at_maximum().lambda;
    assert_eq!(format!("{lambda:.4} {:.3}", theorem_factor(lambda)), "2.4925 0.201");

    // The simulator agrees, and the default solver is not fooled.
    let (problem, mut effort) = (
        Problem::new(&graph, &p, Setting::new((0..INFECTED).collect())).unwrap(),
        Effort::default(),
    );
    effort.runs = Some(10_000);
    let mut plan = problem.solve(K as usize, immunize::Method::Best, &effort).unwrap().picks;
    plan.sort();
    assert!(
        plan.iter().copied().eq((INFECTED..INFECTED + K).map(|door| Pick::new(Item::Node(door))))
    );
    let score = problem.score(&plan, &effort).unwrap();
    assert!((score.saved - optimum).abs() < 4.0 * score.saved_stderr, "{}", score.saved);
}
