//! Live arcs when each has its own probability.
//!
//! A row's arcs share a line in proportion to their hazards, and an arc is live if a Poisson
//! process *strikes* its part. The rows that an outbreak meets lie end to end, so the strikes are
//! drawn ahead, and each row takes its own with a fixed-width comparison. All of a generation's are
//! taken before any is looked up, so that the look-ups' cache misses overlap.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use graphgen::Graph;
use rand::Rng;

use super::hazard::wait;
use crate::support::buffers::reserve;

/// An arc with more hazard than this would be struck again and again.
const HEAVY: f64 = 3.0;
/// Over more steps than this, a hazard too small for an `f32` may be a heavy one.
const LONG_ILLNESS: f64 = 1e30;
/// Strikes are compared this many at a time.
const WIDTH: usize = 8;

#[derive(Debug)]
pub(crate) struct Weighted {
    rows: Vec<Row>,
    arcs: Vec<Cumulative>,
}

#[derive(Debug, Clone, Copy)]
struct Row {
    total: f64,
    /// Its length over its total.
    density: f64,
    heaviest: f32,
    first_arc: u32,
    len: u32,
}

#[derive(Debug, Clone, Copy)]
struct Cumulative {
    /// The hazard of the row up to and including this arc. The last one's has no end.
    passed: f64,
    /// With the row's line cut into one equal slice for each arc: no earlier arc reaches this
    /// one's slice. Starting there replaces a binary search.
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
            // Rounding may put a strike just past the end, and it must stay on an arc that can be live.
            let last_live =
                arcs[row.clone()].iter_mut().rev().take_while(|arc| arc.passed == total);
            last_live.for_each(|arc| arc.passed = f64::INFINITY);
            let (first_arc, len) = (row.start as u32, row.len() as u32);
            rows.push(Row { total, density, heaviest: heaviest as f32, first_arc, len });
        }
        Self { rows, arcs }
    }

    /// The arc whose slice holds the point `at` of the line of `node`.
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

/// One outbreak's strikes.
#[derive(Default)]
pub(crate) struct Strikes {
    /// On the line of all the rows so far, which ends at `passed`. The first `used` are taken.
    positions: Vec<f64>,
    used: usize,
    passed: f64,
    /// For each of a generation's: where it is on its own row's line, and that row's node.
    points: Vec<f64>,
    owners: Vec<u32>,
}

impl Strikes {
    pub(crate) fn restart(&mut self) {
        self.positions.clear();
        (self.used, self.passed) = (0, 0.0);
    }

    /// Appends the numbers of the live arcs of `nodes` to `live`, and where each node's end to `ends`.
    /// A node tries its arcs for as many `steps` as that says.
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
                true => self.strike_heavy(weighted, rng, node, steps, count),
                false => self.take(simd, rng, node, row.total * steps, steps.recip(), count),
            };
            ends.push(count as u32);
        }
        self.resolve(weighted, count, live, &mut ends[first_end..]);
    }

    /// Takes the strikes on the next `length` of the line, and returns their `count` so far.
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

    /// Batches start small, as most outbreaks do.
    #[inline(never)]
    fn draw_batch(&mut self, rng: &mut impl Rng) {
        let mut position = self.positions.last().copied().unwrap_or(0.0);
        let count = (self.positions.len() / 4).clamp(2 * WIDTH, 128);
        self.positions.extend((0..count).map(|_| {
            position += wait(rng);
            position
        }));
    }

    /// The same for a row on a line of its own, which passes over the rest of each arc that it strikes.
    #[inline(never)]
    fn strike_heavy(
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

    /// Appends each arc struck to `live`, once. `ends` count strikes, and come to count `live`.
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
