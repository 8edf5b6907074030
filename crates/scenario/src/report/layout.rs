//! Positions the nodes of the drawing by a force-directed layout, in which edges attract and all
//! nodes repel.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use fjadra::{Collide, Link, ManyBody, PositionX, PositionY, SimulationBuilder};
use graphgen::{Graph, Probabilities, seed};

/// If the network has more edges per node than this, only this many of each node's edges are drawn.
const LINKS_EACH: usize = 4;
const ROUNDS: usize = 200;
/// The radius that a node keeps clear around it, on a scale where an edge's natural length is 30.
const ROOM: f64 = 8.0;

/// Returns the edges to draw, which are all pairs that can transmit. If there are too many, it
/// returns each node's likeliest edges, and the likeliest edges that join parts which would
/// otherwise look disconnected.
pub(super) fn links_shown(graph: &Graph, chances: &Probabilities) -> Vec<(u32, u32)> {
    let open = graph.edges().filter(|edge| chances.get(edge.2) > 0.0);
    // Probabilities are never negative, so their bit patterns have the same order. Ties are broken
    // at random.
    let ranked = |(u, v, arc): (u32, u32, usize)| {
        (Reverse(chances.get(arc).to_bits()), seed::derive(0, arc as u64), u.min(v), u.max(v))
    };
    let mut all = Vec::from_iter(open.map(ranked));
    all.sort_unstable();
    let is_crowded = all.len() > LINKS_EACH * graph.node_count();
    let (mut met, mut clusters) = (vec![0; graph.node_count()], Vec::from_iter(graph.nodes()));
    let mut links = BTreeSet::new();
    for (_, _, u, v) in all {
        let ends = [u as usize, v as usize];
        let [one, other] = ends.map(|end| clusters[end]);
        if !is_crowded || one != other || ends.iter().any(|&end| met[end] < LINKS_EACH) {
            links.insert((u, v));
        }
        ends.into_iter().for_each(|end| met[end] += 1);
        if one != other {
            clusters.iter_mut().filter(|own| **own == other).for_each(|own| *own = one);
        }
    }
    links.into_iter().collect()
}

/// Returns each node's position in the unit square, and the clear space around a node.
pub(super) fn spread_out(nodes: usize, links: &[(u32, u32)]) -> (Vec<[f64; 2]>, f64) {
    let mut forces = SimulationBuilder::new()
        .with_alpha_decay(5.0 / ROUNDS as f64)
        .build(first_guess(nodes, links))
        .add_force("links", Link::new(links.iter().map(|&(u, v)| (u as usize, v as usize))))
        .add_force("apart", ManyBody::new())
        .add_force("x", PositionX::new().strength(0.04))
        .add_force("y", PositionY::new().strength(0.04));
    forces.tick(ROUNDS * 3 / 4);
    let mut forces = forces.add_force("room", Collide::new().radius(|_| ROOM));
    forces.tick(ROUNDS / 4);

    let places = Vec::from_iter(forces.positions());
    let ends = [0, 1].map(|axis| {
        places.iter().fold([f64::MAX, f64::MIN], |[low, high], own| {
            [low.min(own[axis]), high.max(own[axis])]
        })
    });
    let side = ends.iter().map(|[low, high]| high - low).fold(8.0 * ROOM, f64::max);
    let centred = |own: &[f64; 2]| {
        [0, 1].map(|axis| 0.5 + (own[axis] - ends[axis][0].midpoint(ends[axis][1])) / side)
    };
    (places.iter().map(centred).collect(), ROOM / side)
}

/// Returns a starting layout, made by moving random positions repeatedly towards their neighbours.
/// From such a start, the forces need not untangle the network.
fn first_guess(nodes: usize, links: &[(u32, u32)]) -> Vec<[f64; 2]> {
    const SMOOTHINGS: usize = 60;
    let luck = |axis: u64, node: usize| seed::uniform(axis, node as u64) - 0.5;
    let axes = [0, 1].map(|axis| {
        let mut places = Vec::from_iter((0..nodes).map(|node| luck(axis, node)));
        for _ in 0..SMOOTHINGS {
            let mut sums = Vec::from_iter(places.iter().map(|&own| (own, 1.0)));
            for (from, to) in links.iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
                let sum = &mut sums[to as usize];
                *sum = (sum.0 + places[from as usize], sum.1 + 1.0);
            }
            places = sums.into_iter().map(|(sum, count)| sum / count).collect();
        }
        // Positions are replaced by their ranks, so that the nodes fill the square.
        let mut order = Vec::from_iter(0..nodes);
        order.sort_by(|&a, &b| places[a].total_cmp(&places[b]));
        let spacing = 30.0 / (nodes as f64).sqrt();
        for (rank, node) in order.into_iter().enumerate() {
            places[node] = spacing * (rank as f64 - nodes as f64 / 2.0) + luck(axis + 2, node);
        }
        places
    });
    (0..nodes).map(|node| [axes[0][node], axes[1][node]]).collect()
}
