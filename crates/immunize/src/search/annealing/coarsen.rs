//! Coarsening by size-constrained clustering, as in multilevel hypergraph partitioners such as
//! KaHyPar. Each level takes time in proportion to its pins.

use std::collections::HashMap;

use graphgen::seed;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::hypergraph::{Hypergraph, Net, ONE, Pin, Pins, Vertex};

/// The largest cluster grows by this factor from one level to the next.
const GROWTH: f64 = 4.0;
/// A vertex examines at most this many of a net's other pins, so that hubs stay cheap.
const PINS_SEEN: usize = 16;

/// A hypergraph whose vertices are clusters of those of the level below.
pub(super) struct Level {
    pub graph: Hypergraph,
    /// The cluster of each vertex of the level below.
    cluster_of: Vec<u32>,
}

impl Level {
    /// Converts values for the vertices below into values for the clusters. The values must agree
    /// within each cluster.
    pub(super) fn lift<T: Copy + Default>(&self, below: &[T]) -> Vec<T> {
        let mut values = vec![T::default(); self.graph.vertices.len()];
        self.cluster_of.iter().zip(below).for_each(|(&at, &value)| values[at as usize] = value);
        values
    }

    /// Gives each vertex below the label of its cluster.
    pub(super) fn project(&self, labels: &[u8]) -> Vec<u8> {
        self.cluster_of.iter().map(|&cluster| labels[cluster as usize]).collect()
    }
}

/// Builds ever coarser levels above `graph`, until one has at most `fewest` vertices or clustering
/// stalls. Only vertices of the same class are merged.
pub(super) fn levels_above(
    graph: &Hypergraph,
    mut classes: Vec<u64>,
    fewest: usize,
    rng: &mut impl Rng,
) -> Vec<Level> {
    let total = graph.vertices.iter().map(|vertex| f64::from(vertex.size)).sum::<f64>();
    let (mut levels, mut largest) = (Vec::<Level>::new(), total / graph.vertices.len() as f64);
    loop {
        let below = levels.last().map_or(graph, |level| &level.graph);
        let count = below.vertices.len();
        largest *= GROWTH;
        if count <= fewest || largest * fewest as f64 > GROWTH * GROWTH * total {
            return levels;
        }
        let level = contract(below, clusters(below, &classes, largest as u32, rng));
        // A level that is hardly coarser is not worth annealing.
        if 8 * level.graph.vertices.len() <= 7 * count {
            classes = level.lift(&classes);
            levels.push(level);
        }
    }
}

/// Clusters the vertices, and returns each vertex's cluster, named after one of its members. In
/// random order, each vertex joins the cluster with the best rating. The rating is the square of
/// the weight that the two share, divided by their joint size.
fn clusters(graph: &Hypergraph, classes: &[u64], largest: u32, rng: &mut impl Rng) -> Vec<u32> {
    let count = graph.vertices.len();
    let (mut cluster_of, mut order) =
        (Vec::from_iter(0..count as u32), Vec::from_iter(0..count as u32));
    let mut sizes = Vec::from_iter(graph.vertices.iter().map(|vertex| vertex.size));
    let (mut shared, mut met) = (vec![0f32; count], Vec::new());
    let strength = |pin: &Pin| f32::from((pin.inward + pin.outward).min(ONE as u16));
    order.shuffle(rng);
    for &vertex in &order {
        let (at, own_size) = (vertex as usize, graph.vertices[vertex as usize].size);
        for pin in graph.of_vertex.of(vertex) {
            let mut others = graph.of_net.of(pin.other);
            if others.len() > PINS_SEEN {
                others = &others
                    [rng.random_range(0..=(others.len() - PINS_SEEN) as u32) as usize..]
                    [..PINS_SEEN];
            }
            let price = graph.nets[pin.other as usize].price.max(1) as f32;
            let share = price * strength(pin) / (others.len() as f32 - 1.0).max(1.0);
            for other in others.iter().filter(|other| other.other != vertex) {
                if classes[other.other as usize] == classes[at] {
                    let cluster = cluster_of[other.other as usize];
                    met.extend((shared[cluster as usize] == 0.0).then_some(cluster));
                    shared[cluster as usize] += share * strength(other);
                }
            }
        }
        sizes[cluster_of[at] as usize] -= own_size;
        let mut best = 0.0;
        for cluster in met.drain(..) {
            let size = sizes[cluster as usize] + own_size;
            let rating =
                f64::from(std::mem::take(&mut shared[cluster as usize])).powi(2) / f64::from(size);
            if size <= largest && rating > best {
                (best, cluster_of[at]) = (rating, cluster);
            }
        }
        sizes[cluster_of[at] as usize] += own_size;
    }
    cluster_of
}

/// Merges each cluster into one vertex. Nets within one cluster vanish, and parallel nets become
/// one.
fn contract(graph: &Hypergraph, mut cluster_of: Vec<u32>) -> Level {
    let (mut vertices, mut numbers) = (Vec::new(), vec![u32::MAX; cluster_of.len()]);
    for (cluster, &vertex) in cluster_of.iter_mut().zip(&graph.vertices) {
        let number = &mut numbers[*cluster as usize];
        if *number == u32::MAX {
            *number = vertices.len() as u32;
            vertices.push(Vertex::default());
        }
        *cluster = *number;
        vertices[*cluster as usize].add(vertex);
    }
    let (mut nets, mut of_net, mut pins) = (Vec::<Net>::new(), Pins::new(), Vec::new());
    let mut by_pins = HashMap::with_capacity(graph.nets.len() / 2);
    for (number, &net) in (0..).zip(&graph.nets) {
        pins.clear();
        let own = graph.of_net.of(number).iter();
        pins.extend(own.map(|&pin| Pin { other: cluster_of[pin.other as usize], ..pin }));
        pins.sort_unstable_by_key(|pin| pin.other);
        pins.dedup_by(|pin, kept| {
            if pin.other == kept.other {
                kept.inward = (kept.inward + pin.inward).min(ONE as u16);
                kept.outward = (kept.outward + pin.outward).min(ONE as u16);
            }
            pin.other == kept.other
        });
        if pins.len() + usize::from(net.exposure > 0) < 2 {
            continue;
        }
        let first = *by_pins.entry(fingerprint(net, &pins)).or_insert(nets.len());
        match nets.get_mut(first) {
            Some(parallel) => merge((parallel, of_net.of_mut(first as u32)), (net, &pins)),
            None => {
                nets.push(net);
                of_net.push(&pins);
            }
        }
    }
    Level { graph: Hypergraph::new(vertices, nets, of_net), cluster_of }
}

/// Returns a hash that is equal for nets that are cut by the same labellings.
fn fingerprint(net: Net, pins: &[Pin]) -> u64 {
    let key = |pin: &Pin| {
        u64::from(pin.other) << 2 | u64::from(pin.inward > 0) << 1 | u64::from(pin.outward > 0)
    };
    pins.iter().map(key).fold((net.exposure > 0).into(), seed::derive)
}

/// Adds up the prices of two parallel nets, and averages their probabilities.
fn merge((kept, kept_pins): (&mut Net, &mut [Pin]), (net, pins): (Net, &[Pin])) {
    kept.price = kept.price.saturating_add(net.price);
    let weight = net.price as f32 / kept.price.max(1) as f32;
    let mean = |old: i32, new: i32| old + (weight * (new - old) as f32) as i32;
    kept.exposure = mean(kept.exposure, net.exposure);
    for (kept, pin) in kept_pins.iter_mut().zip(pins) {
        kept.inward = mean(kept.inward.into(), pin.inward.into()) as u16;
        kept.outward = mean(kept.outward.into(), pin.outward.into()) as u16;
    }
}
