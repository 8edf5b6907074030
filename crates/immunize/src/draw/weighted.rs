//! Live arcs when each has its own probability.
//!
//! A row's arcs share a line in proportion to their hazards, and an arc is live if a Poisson
//! process *strikes* its part. All of a generation's strikes are drawn before any is looked up,
//! so that the look-ups' cache misses overlap.

use std::ops::Range;

use graphgen::Graph;

/// An arc with more hazard than this would be struck again and again.
const HEAVY: f64 = 3.0;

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
    heaviest: f64,
}

#[derive(Debug, Clone, Copy)]
struct Cumulative {
    /// The hazard of the row up to and including this arc.
    passed: f64,
    /// With the row's line cut into one equal slice for each arc: no earlier arc reaches this
    /// one's slice. Starting there replaces a binary search.
    guide: u32,
}

/// A point on a row's line, with the arc whose slice it is in.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Strike {
    at: f64,
    arc: u32,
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
            rows.push(Row { total, density, heaviest });
        }
        Self { rows, arcs }
    }

    /// Strikes the row of `node` from `at` on, with waits of `pace` times `draw`. Returns what is
    /// left of the last wait.
    #[inline(always)]
    pub(crate) fn strike(
        &self,
        node: u32,
        arcs: Range<usize>,
        mut at: f64,
        pace: f64,
        mut draw: impl FnMut() -> f64,
        strikes: &mut Vec<Strike>,
    ) -> f64 {
        let row = self.rows[node as usize];
        while at < row.total {
            let slice = ((at * row.density) as u32).min(arcs.len() as u32 - 1);
            let strike = Strike { at, arc: arcs.start as u32 + slice };
            strikes.push(strike);
            if row.heaviest > HEAVY * pace {
                at = self.arcs[self.walk(self.arcs[strike.arc as usize].guide, at)].passed;
            }
            at += draw() * pace;
        }
        at - row.total
    }

    #[inline(always)]
    fn walk(&self, guide: u32, at: f64) -> usize {
        let mut arc = guide as usize + usize::from(self.arcs[guide as usize].passed <= at);
        while self.arcs[arc].passed <= at {
            arc += 1;
        }
        arc
    }

    /// Appends each arc struck to `live`, once. `ends` count strikes, and come to count `live`.
    pub(crate) fn resolve(&self, strikes: &mut Vec<Strike>, live: &mut Vec<u32>, ends: &mut [u32]) {
        strikes.iter_mut().for_each(|strike| strike.arc = self.arcs[strike.arc as usize].guide);
        let (start, mut previous) = (live.len(), usize::MAX);
        let mut count = start;
        live.resize(start + strikes.len(), 0);
        for strike in strikes.iter_mut() {
            let arc = self.walk(strike.arc, strike.at);
            live[count] = arc as u32;
            count += usize::from(std::mem::replace(&mut previous, arc) != arc);
            strike.arc = count as u32;
        }
        live.truncate(count);
        for end in ends {
            *end =
                strikes.get((*end as usize).wrapping_sub(1)).map_or(start as u32, |last| last.arc);
        }
        strikes.clear();
    }
}
