//! Finds *natural cuts*, after Delling, Goldberg, Razenshteyn and Werneck (2011). Each is a local
//! minimum cut between the core of a random ball and the outside of that ball, and takes one
//! maximum flow within the ball.
//!
//! Good separators run through the same bottlenecks as natural cuts do. If coarsening keeps those
//! bottlenecks, a coarse level shows the true length of a separator. The same maximum flow also
//! [refines](refined) a finished separator.

use std::ops::RangeInclusive;

use graphgen::seed;
use rand::RngExt;
use rayon::prelude::*;

use super::flow::Flow;
use super::hypergraph::Hypergraph;
use super::partition::Cut;
use crate::support::bitset::BitSet;
use crate::support::numbers::{below, between};
use crate::support::workers::Workers;

/// The number of balls that have a random centre. Up to a third as many further balls have a known
/// case as their core.
const BALLS: u64 = 300;
/// The share of all vertices that a ball with a random centre contains.
const ANYWHERE: RangeInclusive<f64> = 0.01..=0.1;
/// The share of all vertices that a ball around a known case contains.
const AROUND_A_CASE: RangeInclusive<f64> = 0.002..=0.03;
/// A cut is refined within a corridor that holds this share of its protected vertices, and twice as
/// many unprotected vertices.
const CORRIDOR: f64 = 0.15;
/// A ball has this many times as many vertices as its core.
const BALL_OVER_CORE: usize = 8;

/// Returns up to `size` vertices, in order of their distance from the vertices `first`.
fn ball(
    graph: &Hypergraph,
    first: Vec<u32>,
    size: usize,
    may_enter: impl Fn(u32) -> bool,
) -> Vec<u32> {
    let (mut is_in, mut is_used) =
        (BitSet::new(graph.vertices.len(), []), BitSet::new(graph.nets.len(), []));
    let (mut ball, mut done) =
        (Vec::from_iter(first.into_iter().filter(|&own| may_enter(own) && is_in.add(own))), 0);
    while done < ball.len() && ball.len() < size {
        for net in graph.of_vertex.of(ball[done]).iter().filter(|net| is_used.add(net.other)) {
            ball.extend(
                graph
                    .of_net
                    .of(net.other)
                    .iter()
                    .map(|pin| pin.other)
                    .filter(|&own| may_enter(own) && is_in.add(own)),
            );
        }
        done += 1;
    }
    ball
}

/// Returns a class for each vertex. Two vertices have the same class only if no natural cut
/// separates them.
pub(super) fn classes(graph: &Hypergraph, stream: u64) -> Vec<u64> {
    let (count, workers) = (graph.vertices.len(), Workers::new());
    let exposed = Vec::from_iter(
        (0..graph.nets.len() as u32).filter(|&net| graph.nets[net as usize].exposure > 0),
    );
    let (balls, rings) = (BALLS, (exposed.len() as u64 / 2).min(BALLS / 3));
    let inside = |number: u64| {
        let rng = &mut seed::rng(seed::derive(stream, number));
        let is_ring = number >= balls;
        let size =
            count as f64 * between(if is_ring { AROUND_A_CASE } else { ANYWHERE }, rng.random());
        let centre = match is_ring {
            true => graph.of_net.of(exposed[below(exposed.len(), rng)])[0].other,
            false => below(count, rng) as u32,
        };
        let ball = ball(graph, vec![centre], size as usize, |_| true);
        let (core, free) = ball.split_at(if is_ring { 0 } else { ball.len() / BALL_OVER_CORE });
        let (is_core, protects_core) =
            (BitSet::new(count, core.iter().copied()), !is_ring && rng.random());
        let sides = workers.with(Flow::default, |flow| {
            flow.cheapest_cut(graph, free, |vertex| is_core.contains(vertex) == protects_core)
        });
        let with_core =
            free.iter().zip(sides).filter(|own| own.1 == protects_core).map(|own| own.0);
        Vec::from_iter(core.iter().chain(with_core).copied())
    };
    let mut classes = vec![0; count];
    for (number, inside) in
        (0..).zip((0..balls + rings).into_par_iter().map(inside).collect::<Vec<_>>())
    {
        inside
            .into_iter()
            .for_each(|vertex| classes[vertex as usize] ^= seed::derive(stream, number));
    }
    classes
}

/// Returns the labels of the cheapest cut within a corridor around the given cut. Label 1 means
/// protected.
pub(super) fn refined(graph: &Hypergraph, Cut { labels, costs, .. }: &Cut) -> Vec<u8> {
    let protected = labels.iter().filter(|&&label| label == 1).count() as f64;
    let widths = [
        (2.0 * CORRIDOR * protected).min((labels.len() as f64 - protected) / 2.0),
        CORRIDOR * protected,
    ];
    let cut = (0..).zip(costs).filter(|own| *own.1 > 0).flat_map(|(net, _)| graph.of_net.of(net));
    let boundary = Vec::from_iter(cut.map(|pin| pin.other));
    let side = |label: u8| {
        ball(graph, boundary.clone(), widths[label as usize] as usize, |own| {
            labels[own as usize] == label
        })
    };
    let (free, mut refined) = ([side(0), side(1)].concat(), labels.to_vec());
    let sides = Flow::default().cheapest_cut(graph, &free, |vertex| labels[vertex as usize] == 1);
    free.iter().zip(sides).for_each(|(&vertex, side)| refined[vertex as usize] = side.into());
    refined
}
