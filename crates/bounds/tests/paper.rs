//! Tests the formulas against independently computed values, and against the numbers in the paper's
//! text.

use bounds::*;
use graphgen::{Graph, Households, Probabilities, barabasi_albert, watts_strogatz};
use serde_json::Value;

fn assert_close(got: f64, expected: &Value) {
    match expected.as_f64() {
        Some(expected) => assert!((got - expected).abs() < 1e-9, "{got} is not {expected}"),
        None => assert_eq!(got, f64::INFINITY),
    }
}

#[test]
fn reference_factors() {
    let reference: Value = serde_json::from_str(include_str!("data/factors.json")).unwrap();
    let edges: Vec<(u32, u32, f64)> = serde_json::from_value(reference["edges"].clone()).unwrap();
    let pairs: Vec<_> = edges.iter().map(|&(u, v, _)| (u, v)).collect();
    let graph = Graph::from_edges(36, &pairs, false).unwrap();
    let listed = |(u, v, _): (u32, u32, _)| {
        edges.iter().find(|e| (e.0, e.1) == (u.min(v), u.max(v))).unwrap().2
    };
    let p = Probabilities::per_arc(&graph, graph.all_arcs().map(listed).collect()).unwrap();

    for case in reference["expected"].as_array().unwrap() {
        let number = |key: &str| case[key].as_f64().unwrap();
        let k = number("k") as usize;
        let spectrum = match case["model"].as_str().unwrap() {
            "ic" => Spectrum::of_nodes(&graph, &p),
            "sir" => Spectrum::of_nodes(&graph, &p).with_recovery(number("gamma")),
            "links" => Spectrum::of_links(&graph, &p),
            _ => {
                let households = Households::consecutive(36, number("size") as usize).unwrap();
                let graph = households.overlay(&graph).unwrap();
                let p = households.probabilities(&graph, number("strength"), number("r0")).unwrap();
                let bound = HouseholdBound::new(&graph, &p, &households);
                assert_close(p.max() / number("strength"), &case["p_weak"]);
                assert_close(bound.factor().factor, &case["factor"]);
                assert_close(bound.thresholded(k).factor, &case["thresholded"]);
                continue;
            }
        };
        let best = spectrum.optimise(k);
        assert_close(best.factor, &case["factor"]);
        assert_close(best.lambda, &case["lambda"]);
        assert_close(best.n_s as f64, &case["n_s"]);
    }
}

#[test]
fn numbers_in_the_text() {
    let rounded = |factor: f64| format!("{factor:.2}");
    let regular = |r0| 1.0 - (-phi_at_r0(r0, 10.0, 1.0)).exp();
    assert_eq!([rounded(regular(1.0)), rounded(regular(2.0))], ["0.50", "0.26"]);
    assert_eq!(rounded(theorem_factor(link_effective_degree(0.5))), "0.44");
    assert!((regular(1e-12) - (1.0 - (-1.0f64).exp())).abs() < 1e-9);

    for (size, ceiling) in [(2, "0.39"), (3, "0.28"), (4, "0.22")] {
        let households = Households::random(120, size, 1).unwrap();
        let graph = households.overlay(&watts_strogatz(120, 6, 0.1, 1).unwrap()).unwrap();
        let p = households.probabilities(&graph, 5.0, 1e-9).unwrap();
        assert_eq!(rounded(HouseholdBound::new(&graph, &p, &households).factor().factor), ceiling);
    }
}

#[test]
fn eq_14_rises_with_the_mean_degree() {
    assert!([10.0, 20.0, 30.0].map(|d| phi_at_r0(1.5, d, 2.0)).is_sorted_by(|a, b| a < b));
}

#[test]
fn limits_are_exact() {
    assert_eq!([phi(0.0), phi(1e-300), phi(1e4), phi(f64::INFINITY)], [1.0, 1.0, 0.0, 0.0]);
    assert!((phi(1e-9) - (1.0 - 0.5e-9)).abs() < 1e-15);
    assert_eq!([effective_degree(1.0, 0.0), effective_degree(1.0, 2.0)], [0.0, f64::INFINITY]);
    assert_eq!(sir_effective_degree(1.0, 0.5), f64::INFINITY);
    assert_eq!(sir_effective_degree(f64::INFINITY, 1.0), f64::INFINITY);
}

#[test]
fn lemma_a1_and_the_bicriteria_form() {
    let classic = 1.0 - (-1.0f64).exp();
    assert!((lemma_a1_factor(0.0, 0.0, 5.0) - classic).abs() < 1e-15);
    assert!((lemma_a1_factor(0.5, 1.0, 4.0) - 0.5 * (1.0 - (-0.5f64).exp())).abs() < 1e-15);
    let form = Spectrum::new(vec![50.0, 0.0, 0.0]).optimise(4).bicriteria(4);
    assert_eq!(form.budget_ratio, 1.25);
    assert!((form.factor - classic).abs() < 1e-15);
}

#[test]
fn algorithm_2_matches_its_plain_form() {
    for seed in 0..40 {
        let graph = barabasi_albert(80, 1 + seed as usize % 4, seed).unwrap();
        let p = Probabilities::from_r0(&graph, 1.2).unwrap();
        let mut list = node_effective_degrees(&graph, &p);
        list.sort_by(|a, b| b.total_cmp(a));
        for k in [1, 7, 80, 500] {
            let at = |i: usize| 1.0 - (-(1.0 - i as f64 / k as f64) * phi(list[i])).exp();
            let plain = (0..k.min(80)).map(at).fold(0.0, f64::max);
            assert!((Spectrum::of_nodes(&graph, &p).optimise(k).factor - plain).abs() < 1e-12);
        }
    }
}

#[test]
fn uniform_immunity_scales_r0() {
    let graph = watts_strogatz(50, 6, 0.2, 1).unwrap();
    let p = Probabilities::from_r0(&graph, 3.0).unwrap();
    assert!((reproduction_number(&graph, &p, |_| 0.4, |_| 1.0) - 1.2).abs() < 1e-12);
}
