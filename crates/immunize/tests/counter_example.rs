//! Theorem 3.6 fails on two networks, computed exactly. `docs/explanation/paper.md` explains them.

use bounds::{Spectrum, effective_degree, theorem_factor};
use graphgen::{Family, Probabilities, RandomGraph};
use immunize::{Effort, Item, Pick, Problem, Setting};

const P: f64 = 0.005;
const INFECTED: u32 = 100;
const K: usize = 20;
const LARGE: usize = 400;
const SMALL: usize = 180;
/// States and transitions that are less likely than this are dropped.
const NEGLIGIBLE: f64 = 1e-17;

/// Returns the binomial probabilities of 0, 1, … successes, until they become negligible.
fn binomial(trials: usize, chance: f64) -> Vec<f64> {
    let mut masses = vec![(1.0 - chance).powi(trials as i32)];
    for hits in 0..trials {
        masses.push(
            masses[hits] * (trials - hits) as f64 / (hits + 1) as f64 * chance / (1.0 - chance),
        );
        if masses[hits + 1] < NEGLIGIBLE.min(masses[hits]) {
            break;
        }
    }
    masses
}

/// Returns the expected outbreak in a clique of `size` nodes, by the Reed–Frost chain. The clique
/// has `doors` members that are each joined to `sources` known cases. Taking the infectious nodes
/// one at a time gives the same final size as taking them by generation.
fn clique(p: f64, size: usize, doors: usize, sources: u32) -> f64 {
    let new_cases = Vec::from_iter((0..=size).map(|infected| binomial(size - infected, p)));
    // This is the distribution of the number infected so far, among outbreaks that are still
    // running.
    let mut chances = binomial(doors, 1.0 - (1.0 - p).powi(sources as i32));
    let (mut lowest, mut highest, mut mean) = (0, chances.len() - 1, 0.0);
    chances.resize(size + 1, 0.0);
    for recovered in 0..=size {
        mean += recovered as f64 * std::mem::take(&mut chances[recovered]);
        while lowest <= highest && chances[lowest] < NEGLIGIBLE {
            lowest += 1;
        }
        for infected in (lowest..=highest).rev() {
            let chance = std::mem::take(&mut chances[infected]);
            if chance >= NEGLIGIBLE {
                let later = chances[infected..].iter_mut().zip(&new_cases[infected]);
                later.for_each(|(sum, mass)| *sum += chance * mass);
                highest = highest.max(infected + new_cases[infected].len() - 1);
            }
        }
    }
    mean
}

/// Checks the stronger counter-example in `docs/explanation/paper.md`. It has 8 billion edges, so
/// it is never built.
#[test]
fn greedy_can_fall_far_below_it() {
    let (size, k, at_a_large_door, at_a_small_door) = (20_000, 40, 4000, 39);
    let p = 1.5 / size as f64;
    let (optimum, small_door) =
        (clique(p, size, k, at_a_large_door), clique(p, size, 1, at_a_small_door));
    let [large_door, large_other] =
        [k - 1, k].map(|doors| optimum - clique(p, size - 1, doors, at_a_large_door));
    assert!(small_door > large_door.max(large_other), "{small_door} {large_door} {large_other}");

    let lambda = effective_degree(p, (size - 1) as f64 + f64::from(at_a_large_door));
    let ratio = k as f64 * small_door / optimum;
    assert_eq!(
        format!("{lambda:.3} {ratio:.3} {:.3}", theorem_factor(lambda)),
        "1.460 0.068 0.357"
    );
}

#[test]
fn greedy_falls_below_the_theorems_factor() {
    let outbreak = |size, doors| clique(P, size, doors, INFECTED);
    let (optimum, small_door) = (outbreak(LARGE, K), outbreak(SMALL, 1));
    let (large_door, large_other) =
        (optimum - outbreak(LARGE - 1, K - 1), optimum - outbreak(LARGE - 1, K));
    assert_eq!(format!("{large_door:.4} {large_other:.4} {small_door:.4}"), "1.5467 1.3302 2.3882");

    // Cliques do not affect each other, so a small door is the best pick in all k rounds.
    let greedy = K as f64 * small_door;
    assert_eq!(format!("{greedy:.3} {optimum:.3} {:.3}", greedy / optimum), "47.764 320.556 0.149");

    let family = Family::named("counter-example").unwrap();
    let graph = RandomGraph::new(family, 0, 0.0, |_| 0.0).generate(0).unwrap();
    assert_eq!(family.fixed_size(), Some((graph.node_count(), graph.mean_degree())));
    let p = Probabilities::uniform(P).unwrap();
    let lambda = Spectrum::of_nodes(&graph, &p).at_maximum().lambda;
    assert_eq!(format!("{lambda:.4} {:.3}", theorem_factor(lambda)), "2.4925 0.201");
    assert!(bounds::proved_factor(&graph, &p, K).factor < greedy / optimum);

    // The simulator agrees with the recursion, and the default solver finds the large doors.
    let (problem, mut effort) = (
        Problem::new(&graph, &p, Setting::new((0..INFECTED).collect())).unwrap(),
        Effort::default(),
    );
    effort.runs = Some(10_000);
    let mut plan = problem.solve(K, immunize::Method::Best, &effort).unwrap().picks;
    plan.sort();
    assert!(
        plan.iter()
            .copied()
            .eq((INFECTED..INFECTED + K as u32).map(|door| Pick::new(Item::Node(door))))
    );
    let score = problem.score(&plan, &effort).unwrap();
    assert!((score.saved - optimum).abs() < 4.0 * score.saved_stderr, "{}", score.saved);
}
