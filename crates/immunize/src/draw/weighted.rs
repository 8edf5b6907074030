//! Draws live arcs when each arc has its own probability, by Poisson sampling with a guide table.
//!
//! The arcs of an adjacency row divide a line in proportion to their hazards. An arc is live if its
//! part of the line has an event of a Poisson process. The rows that an outbreak visits are laid
//! end to end, so events are drawn ahead, and each row takes its own by a fixed-width comparison. A
//! whole generation's events are collected before any is looked up, so that the cache misses
//! overlap.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use graphgen::Graph;
use rand::Rng;

use super::hazard::wait;
use crate::support::buffers::reserve;

/// An arc with a higher hazard than this would have many Poisson events, so its row takes a slower
/// path.
const HEAVY: f64 = 3.0;
/// Over more steps than this, even a hazard that is too small for an `f32` may add up to a heavy
/// hazard.
const LONG_ILLNESS: f64 = 1e30;
/// The number of Poisson events that are compared at a time.
const WIDTH: usize = 8;

#[derive(Debug)]
pub(crate) struct Weighted {
    rows: Vec<Row>,
    arcs: Vec<Cumulative>,
}

#[derive(Debug, Clone, Copy)]
struct Row {
    total: f64,
    /// The row's number of arcs divided by its total hazard.
    density: f64,
    heaviest: f32,
    first_arc: u32,
    len: u32,
}

#[derive(Debug, Clone, Copy)]
struct Cumulative {
    /// The row's total hazard up to and including this arc. It is infinite for the row's last arc
    /// that can be live.
    passed: f64,
    /// An entry of the guide table, which replaces a binary search. The row's line is cut into one
    /// equal slice per arc, and this is the first arc that reaches into this arc's slice.
    guide: u32,
}

impl Weighted {
    pub(crate) fn new(graph: &Graph, hazard_of: impl Fn(usize) -> f64) -> Self {
        let (mut rows, mut arcs) =
            (Vec::with_capacity(graph.node_count()), Vec::with_capacity(graph.arc_count()));
        for node in graph.nodes() {
            let (row, mut total, mut heaviest) = (graph.arcs(node), 0.0, 0.0f64);
            for hazard in row.clone().map(&hazard_of) {
                (total, heaviest) = (total + hazard, heaviest.max(hazard));
                arcs.push(Cumulative { passed: total, guide: 0 });
            }
            let (density, mut guide) = ((row.len() as f64 / total).min(f64::MAX), row.start);
            for (slice, arc) in row.clone().enumerate() {
                while guide + 1 < row.end && arcs[guide].passed * density < slice as f64 {
                    guide += 1;
                }
                arcs[arc].guide = guide as u32;
            }
            // Rounding may put a Poisson event just past the end of the row, and the event must
            // stay on an arc that can be live.
            let last_live =
                arcs[row.clone()].iter_mut().rev().take_while(|arc| arc.passed == total);
            last_live.for_each(|arc| arc.passed = f64::INFINITY);
            let (first_arc, len) = (row.start as u32, row.len() as u32);
            rows.push(Row { total, density, heaviest: heaviest as f32, first_arc, len });
        }
        Self { rows, arcs }
    }

    /// Returns the arc whose slice of the guide table holds the point `at` on the line of `node`.
    #[inline(always)]
    fn slice(&self, node: u32, at: f64) -> usize {
        let row = &self.rows[node as usize];
        (row.first_arc + ((at * row.density) as u32).min(row.len - 1)) as usize
    }

    #[inline(always)]
    fn walk(&self, guide: u32, at: f64) -> usize {
        let mut arc = guide as usize;
        for _ in 0..3 {
            arc += usize::from(self.arcs[arc].passed <= at);
        }
        while self.arcs[arc].passed <= at {
            arc += 1;
        }
        arc
    }
}

/// The Poisson process of one outbreak.
#[derive(Default)]
pub(crate) struct PoissonEvents {
    /// The positions of the Poisson events, measured as cumulative hazard over all the rows visited
    /// so far, whose total is `passed`. The first `used` positions have been taken.
    positions: Vec<f64>,
    used: usize,
    passed: f64,
    /// The position of each Poisson event of this generation, measured as cumulative hazard from
    /// the start of its adjacency row.
    points: Vec<f64>,
    /// The node whose adjacency row holds each of the `points`.
    owners: Vec<u32>,
}

impl PoissonEvents {
    pub(crate) fn restart(&mut self) {
        self.positions.clear();
        (self.used, self.passed) = (0, 0.0);
    }

    /// Appends the live arcs of `nodes` to `live`, and appends to `ends` the index at which each
    /// node's arcs end. The function `steps` draws the number of steps for which a node is
    /// infectious.
    #[inline(always)]
    pub(crate) fn push_rows<S: Simd, R: Rng>(
        &mut self,
        simd: S,
        weighted: &Weighted,
        (rng, mut steps): (&mut R, impl FnMut(&mut R, u32) -> f64),
        nodes: impl Iterator<Item = u32>,
        live: &mut Vec<u32>,
        ends: &mut Vec<u32>,
    ) {
        let (first_end, mut count) = (ends.len(), 0);
        for node in nodes {
            let (row, steps) = (&weighted.rows[node as usize], steps(rng, node));
            count = match f64::from(row.heaviest) * steps > HEAVY || steps > LONG_ILLNESS {
                true => self.take_heavy_row(weighted, rng, node, steps, count),
                false => self.take(simd, rng, node, row.total * steps, steps.recip(), count),
            };
            ends.push(count as u32);
        }
        self.resolve(weighted, count, live, &mut ends[first_end..]);
    }

    /// Takes the Poisson events in the next `length` of cumulative hazard, and returns `count` plus
    /// their number.
    #[inline(always)]
    fn take<S: Simd>(
        &mut self,
        simd: S,
        rng: &mut impl Rng,
        node: u32,
        length: f64,
        pace: f64,
        mut count: usize,
    ) -> usize {
        let start = self.passed;
        self.passed += length;
        loop {
            if self.positions.len() < self.used + WIDTH {
                self.draw_batch(rng);
            }
            let points = &mut reserve(&mut self.points, count + WIDTH)[count..];
            let mut within = 0;
            for half in [0, 4] {
                let next = f64x4::from_slice(simd, &self.positions[self.used + half..][..4]);
                ((next - start) * pace).store_slice(&mut points[half..][..4]);
                within |= next.simd_lt(f64x4::splat(simd, self.passed)).to_bitmask() << half;
            }
            reserve(&mut self.owners, count + WIDTH)[count..].fill(node);
            let taken = within.trailing_ones() as usize;
            (self.used, count) = (self.used + taken, count + taken);
            if taken < WIDTH {
                return count;
            }
        }
    }

    /// Draws more Poisson events. Batches start small, because most outbreaks are small.
    #[inline(never)]
    fn draw_batch(&mut self, rng: &mut impl Rng) {
        let mut position = self.positions.last().copied().unwrap_or(0.0);
        let count = (self.positions.len() / 4).clamp(2 * WIDTH, 128);
        self.positions.extend((0..count).map(|_| {
            position += wait(rng);
            position
        }));
    }

    /// Takes the Poisson events of a row that has an arc of high hazard. The row gets its own
    /// process, which skips the rest of an arc after each event.
    #[inline(never)]
    fn take_heavy_row(
        &mut self,
        weighted: &Weighted,
        rng: &mut impl Rng,
        node: u32,
        steps: f64,
        mut count: usize,
    ) -> usize {
        let (total, pace) = (weighted.rows[node as usize].total, steps.recip());
        let mut at = wait(rng) * pace;
        while at < total {
            reserve(&mut self.points, count + 1)[count] = at;
            reserve(&mut self.owners, count + 1)[count] = node;
            count += 1;
            let arc = weighted.walk(weighted.arcs[weighted.slice(node, at)].guide, at);
            at = weighted.arcs[arc].passed + wait(rng) * pace;
        }
        count
    }

    /// Appends each arc that has a Poisson event to `live`, once. On entry `ends` are indices of
    /// events, and on return they are indices into `live`.
    #[inline(always)]
    fn resolve(&mut self, weighted: &Weighted, all: usize, live: &mut Vec<u32>, ends: &mut [u32]) {
        let (points, marks) = (&self.points[..all], &mut self.owners[..all]);
        for (mark, &at) in marks.iter_mut().zip(points) {
            *mark = weighted.arcs[weighted.slice(*mark, at)].guide;
        }
        let (start, mut previous) = (live.len(), usize::MAX);
        let mut count = start;
        live.resize(start + points.len(), 0);
        for (mark, &at) in marks.iter_mut().zip(points) {
            let arc = weighted.walk(*mark, at);
            live[count] = arc as u32;
            count += usize::from(std::mem::replace(&mut previous, arc) != arc);
            *mark = count as u32;
        }
        live.truncate(count);
        for end in ends {
            *end = marks.get((*end as usize).wrapping_sub(1)).copied().unwrap_or(start as u32);
        }
    }
}
