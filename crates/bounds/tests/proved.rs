//! Tests the proved factor against exact answers on tiny graphs, and against recorded values on
//! large graphs.

use bounds::{proved_factor, proved_factor_within};
use graphgen::{Family, Graph, Probabilities, RandomGraph, seed};
use serde_json::Value;

/// A network of a few healthy nodes, and one more node that stands for all the known cases.
struct Tiny {
    /// The transmission probabilities, indexed by tail and head. The last node is the infected one.
    chances: Vec<Vec<f64>>,
    utility: Vec<f64>,
    /// Each healthy node's probability of not being immune already.
    susceptibility: Vec<f64>,
}

fn members(set: usize) -> impl Iterator<Item = usize> + Clone {
    (0..8).filter(move |node| set >> node & 1 == 1)
}

/// Returns each node's exact probability of infection without the nodes in `removed`, if node v is
/// seeded with probability `seeds[v]`. It sums over every set that could be the whole outbreak.
fn risks(chances: &[Vec<f64>], seeds: &[f64], removed: usize) -> Vec<f64> {
    let n = seeds.len();
    let all_escape = |nodes: usize, from: usize| -> f64 {
        let escapes =
            |v: usize| members(from).fold(1.0 - seeds[v], |left, u| left * (1.0 - chances[u][v]));
        members(nodes).map(escapes).product()
    };
    // For each set, this is the probability that all of it would be infected if no other node
    // existed.
    let (mut is_spanned, mut risks) = (vec![1.0; 1 << n], vec![0.0; n]);
    for set in (0..1usize << n).filter(|set| set & removed == 0) {
        let parts = (0..set).filter(|part| part & !set == 0);
        is_spanned[set] -=
            parts.map(|part| is_spanned[part] * all_escape(set & !part, part)).sum::<f64>();
        let chance = is_spanned[set] * all_escape(((1 << n) - 1) & !set & !removed, set);
        members(set).for_each(|node| risks[node] += chance);
    }
    risks
}

impl Tiny {
    fn random(number: u64) -> Self {
        let mut drawn = 0;
        let mut uniform = || {
            drawn += 1;
            seed::uniform(number, drawn)
        };
        let (n, largest) = (4 + number as usize % 3, [0.1, 0.4, 1.0, 1.5][number as usize / 3 % 4]);
        let density = 0.2 + 0.7 * uniform();
        let mut chances = vec![vec![0.0; n + 1]; n + 1];
        for (u, v) in (0..=n).flat_map(|u| (0..=n).map(move |v| (u, v))).filter(|(u, v)| u != v) {
            let fresh = if uniform() < density { (largest * uniform()).min(1.0) } else { 0.0 };
            chances[u][v] = if number.is_multiple_of(5) && v < u { chances[v][u] } else { fresh };
        }
        let skew = [0, 1, 6][number as usize / 12 % 3];
        let utility = (0..n).map(|_| uniform().powi(skew)).collect();
        let has_immunity = number.is_multiple_of(7);
        let susceptibility =
            (0..n).map(|_| if has_immunity { (2.0 * uniform()).min(1.0) } else { 1.0 });
        Self { chances, utility, susceptibility: susceptibility.collect() }
    }

    fn healthy(&self) -> usize {
        self.utility.len()
    }

    /// Builds the graph, which is undirected if every pair has the same probability in both
    /// directions.
    fn network(&self) -> (Graph, Probabilities) {
        let nodes = 0..self.chances.len() as u32;
        let chance = |u: u32, v: u32| self.chances[u as usize][v as usize];
        let pairs = nodes.clone().flat_map(|u| nodes.clone().map(move |v| (u, v)));
        let arcs = Vec::from_iter(pairs.filter(|&(u, v)| chance(u, v) > 0.0));
        let is_directed = arcs.iter().any(|&(u, v)| chance(u, v) != chance(v, u));
        let graph = Graph::from_edges(nodes.len(), &arcs, is_directed).unwrap();
        let chances = graph.all_arcs().map(|(u, v, _)| chance(u, v)).collect();
        let probabilities = Probabilities::per_arc(&graph, chances).unwrap();
        (graph, probabilities)
    }

    /// Returns what each plan saves, indexed by the plan's bit set.
    fn savings(&self) -> Vec<f64> {
        let (n, sets) = (self.healthy(), 0..1usize << self.healthy());
        let without = Vec::from_iter(sets.clone().map(|removed| {
            let risks = risks(&self.chances, &self.chances[n][..n], removed);
            risks.iter().zip(&self.utility).map(|(risk, utility)| risk * utility).sum::<f64>()
        }));
        let chance_of = |immune: usize| -> f64 {
            let each = self.susceptibility.iter().enumerate();
            each.map(|(node, own)| if immune >> node & 1 == 1 { 1.0 - own } else { *own }).product()
        };
        let saved = |plan: usize| -> f64 {
            let in_case = |immune| chance_of(immune) * (without[immune] - without[immune | plan]);
            sets.clone().map(in_case).sum()
        };
        sets.clone().map(saved).collect()
    }

    /// Returns half the sum of μ over the nodes outside `seeded`, computed from its definition.
    fn overlap_at(&self, seeded: usize) -> f64 {
        let n = self.healthy();
        let exposure =
            |v: usize| 1.0 - self.chances.iter().map(|row| 1.0 - row[v]).product::<f64>();
        let seeds =
            Vec::from_iter((0..n).map(|v| if seeded >> v & 1 == 1 { exposure(v) } else { 0.0 }));
        let mut inner = self.chances.clone();
        inner.iter_mut().for_each(|row| members(seeded).for_each(|v| row[v] = 0.0));
        let mu = |w: usize| -> f64 {
            risks(&inner, &seeds, 1 << w).iter().zip(&inner).map(|(risk, row)| risk * row[w]).sum()
        };
        (0..n).map(mu).sum::<f64>() / 2.0
    }
}

fn sets_of(n: usize, k: usize) -> impl Iterator<Item = usize> {
    (0..1usize << n).filter(move |set| set.count_ones() as usize <= k)
}

#[test]
fn exact_greedy_is_never_under_the_factor() {
    let (mut short_of_optimal, mut with_sure_arcs) = (0, 0);
    for number in 0..1500 {
        let tiny = Tiny::random(number);
        let ((graph, chances), saved, n) = (tiny.network(), tiny.savings(), tiny.healthy());
        let mut greedy = 0;
        for k in 1..=3 {
            let next = (0..n).map(|node| greedy | 1 << node).filter(|&plan| plan != greedy);
            greedy = next.max_by(|&a, &b| saved[a].total_cmp(&saved[b])).unwrap();
            let optimum = sets_of(n, k).map(|plan| saved[plan]).fold(0.0, f64::max);
            let factor = proved_factor(&graph, &chances, k).factor;
            assert!(factor > 0.0 && saved[greedy] >= factor * optimum - 1e-12, "{number}, k = {k}");
            short_of_optimal += usize::from(saved[greedy] < 0.99 * optimum);
        }
        with_sure_arcs += usize::from(chances.max() == 1.0);
    }
    assert!(short_of_optimal > 30 && with_sure_arcs > 200, "{short_of_optimal}, {with_sure_arcs}");
}

#[test]
fn the_overlap_is_bounded_however_early_the_work_stops() {
    for number in 0..500 {
        let (tiny, k) = (Tiny::random(number), 1 + number as usize / 36 % 3);
        let (graph, chances) = tiny.network();
        let exact = sets_of(tiny.healthy(), k).map(|set| tiny.overlap_at(set)).fold(0.0, f64::max);
        for work in [0, 200, 500, 800, 1500, 100_000] {
            let overlap = proved_factor_within(&graph, &chances, k, work).overlap;
            assert!(
                overlap.is_finite() && overlap >= exact - 1e-12,
                "{number} at {work}: {overlap}"
            );
        }
    }
}

/// Checks the inequality behind the theorem: π(T) is at most Σ g(v) over T, plus Λ times the
/// largest gain.
#[test]
fn a_set_saves_at_most_its_gains_and_the_overlap() {
    for number in 0..300 {
        let tiny = Tiny::random(number);
        let (saved, n) = (tiny.savings(), tiny.healthy());
        let best_gain = (0..n).map(|node| saved[1 << node]).fold(0.0, f64::max);
        for set in sets_of(n, 3) {
            let gains: f64 = members(set).map(|node| saved[1 << node]).sum();
            assert!(saved[set] <= gains + tiny.overlap_at(set) * best_gain + 1e-12, "{number}");
        }
    }
}

fn cases(text: &str) -> Vec<Value> {
    serde_json::from_str(text).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn recorded_tiny_graphs() {
    let cases = cases(include_str!("data/proved-factor.json"));
    assert_eq!(cases.len(), 8);
    for case in cases {
        let (n, k) = (number(&case["infected"][0]) as usize, number(&case["k"]) as usize);
        let mut chances = vec![vec![0.0; n + 1]; n + 1];
        for arc in case["arcs"].as_array().unwrap() {
            chances[number(&arc[0]) as usize][number(&arc[1]) as usize] = number(&arc[2]);
        }
        let utility = (0..n).map(|node| number(&case["utility"][node])).collect();
        let tiny = Tiny { chances, utility, susceptibility: vec![1.0; n] };
        let (saved, exact) = (tiny.savings(), number(&case["exact_overlap"]));
        let optimum = sets_of(n, k).map(|plan| saved[plan]).fold(0.0, f64::max);
        assert!((optimum - number(&case["optimum"])).abs() < 1e-9);

        let (graph, chances) = tiny.network();
        let overlap = proved_factor(&graph, &chances, k).overlap;
        assert!((exact..=1.03 * number(&case["recipe_overlap"])).contains(&overlap), "{case}");
    }
}

#[test]
fn recorded_random_graphs() {
    let cases = cases(include_str!("data/proved-factor-grid.json"));
    assert_eq!(cases.len(), 90);
    for of_graph in
        cases.chunk_by(|a, b| ["family", "mean_degree"].iter().all(|key| a[key] == b[key]))
    {
        let family = Family::named(of_graph[0]["family"].as_str().unwrap()).unwrap();
        let random = RandomGraph::new(family, 10_000, number(&of_graph[0]["mean_degree"]), |_| 0.1);
        let graph = random.generate(1).unwrap();
        for case in of_graph {
            let chances = Probabilities::from_r0(&graph, number(&case["r0"])).unwrap();
            let factor = proved_factor(&graph, &chances, number(&case["k"]) as usize).factor;
            assert!(factor >= number(&case["factor"]) - 0.01, "{factor} for {case}");
        }
    }
}

#[test]
fn with_no_spread_it_is_the_factor_for_submodular_functions() {
    for edges in [&[][..], &[(0, 1)]] {
        let graph = Graph::from_edges(3, edges, false).unwrap();
        let proved = proved_factor(&graph, &Probabilities::uniform(0.0).unwrap(), 2);
        assert_eq!((proved.overlap, proved.factor), (0.0, 0.75));
    }
}
