//! Decides which arcs are live, in time proportional to the number of live arcs. An arc is *live*
//! in an outbreak if its transmission attempt would succeed.
//!
//! An arc with probability p has the hazard −ln(1 − p), and is live if an exponential clock runs
//! out while it passes that arc. One random draw therefore jumps to the next live arc. An SIR node
//! that is infectious for τ steps runs its clock τ times as fast. The remainder of the clock
//! carries over from one node to the next, which is exact because the exponential distribution is
//! memoryless.

use fearless_simd::Simd;
use graphgen::{Graph, Probabilities, seed};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::draw::hazard::{finite_hazard, hazard, wait};
use crate::draw::skips::{Gaps, Skips};
use crate::draw::weighted::{PoissonEvents, Weighted};

/// A jump this long passes every arc of any outbreak.
const NEVER: f64 = 1e18;

/// The arcs' probabilities at their highest rate, stored in the form that is fastest to sample
/// from.
#[derive(Debug)]
pub(crate) struct Hazards {
    arcs: ArcHazards,
    /// In SIR, a node's infectious steps after the first are the floor of an exponential variable.
    /// This list has that variable's mean for each node, or one mean for all nodes.
    extra_steps: Option<Vec<f64>>,
}

#[derive(Debug)]
enum ArcHazards {
    Uniform(Gaps),
    UniformWithRecovery { mean_gap: f64 },
    Weighted(Weighted),
}

/// Returns the whole part of `value`, capped to be finite. It is faster than `floor`, and relies on
/// very large floats having no fraction.
#[inline(always)]
fn whole_part(value: f64) -> f64 {
    if value < NEVER { value as i64 as f64 } else { value.min(f64::MAX) }
}

impl Hazards {
    /// Prepares the hazards. `gammas` has each node's recovery probability, or one probability for
    /// all nodes.
    pub(crate) fn new(
        graph: &Graph,
        probabilities: &Probabilities,
        rate: f64,
        gammas: &[f64],
    ) -> Self {
        // The mean wait is not capped, because a tiny p over a very long illness still adds up to a
        // sizeable probability.
        let mean_wait = |p: f64| 1.0 / hazard(p).abs();
        let is_cascade = gammas.iter().all(|&gamma| gamma == 1.0);
        let arcs = match probabilities.as_uniform() {
            Some(p) if is_cascade => ArcHazards::Uniform(Gaps::new(mean_wait(p * rate).min(NEVER))),
            Some(p) => ArcHazards::UniformWithRecovery { mean_gap: mean_wait(p * rate) },
            None => ArcHazards::Weighted(Weighted::new(graph, |arc| {
                finite_hazard(probabilities.get(arc) * rate)
            })),
        };
        let extra_steps = (!is_cascade).then(|| gammas.iter().copied().map(mean_wait).collect());
        Self { arcs, extra_steps }
    }

    /// Draws the number of steps for which `node` is infectious.
    #[inline(always)]
    fn steps(&self, rng: &mut Xoshiro256PlusPlus, node: u32) -> f64 {
        let Some(extra_steps) = &self.extra_steps else { return 1.0 };
        1.0 + whole_part(wait(rng) * extra_steps[(node as usize).min(extra_steps.len() - 1)])
    }

    pub(crate) fn has_fast_path(&self) -> bool {
        matches!(self.arcs, ArcHazards::Uniform(_))
    }
}

/// The random state of one outbreak. After `restart`, its results depend only on the seed and on
/// the sequence of nodes asked about.
pub(crate) struct Clock {
    rng: Xoshiro256PlusPlus,
    skips: Skips,
    events: PoissonEvents,
}

impl Clock {
    pub(crate) fn new() -> Self {
        Self { rng: seed::rng(0), skips: Skips::default(), events: PoissonEvents::default() }
    }

    pub(crate) fn restart(&mut self, seed: u64) {
        self.rng = seed::rng(seed);
        self.skips.restart();
        self.events.restart();
    }

    /// Appends the live arcs of `nodes` to `live`, and appends to `ends` the index at which each
    /// node's arcs end.
    #[inline(always)]
    pub(crate) fn push_rows(
        &mut self,
        simd: impl Simd,
        hazards: &Hazards,
        graph: &Graph,
        nodes: impl Iterator<Item = u32>,
        live: &mut Vec<u32>,
        ends: &mut Vec<u32>,
    ) {
        let Self { rng, skips, events } = self;
        match (&hazards.arcs, &hazards.extra_steps) {
            (ArcHazards::Uniform(gaps), _) => {
                skips.push_rows(simd, gaps, rng, nodes.map(|node| graph.arcs(node)), live, ends);
            }
            (ArcHazards::UniformWithRecovery { mean_gap }, _) => ends.extend(nodes.map(|node| {
                let (mean_gap, row) = (mean_gap / hazards.steps(rng, node), graph.arcs(node));
                let mut gap = || (wait(rng) * mean_gap).min(NEVER) as i64 as u64;
                let mut arc = row.start as u64 + gap();
                while arc < row.end as u64 {
                    live.push(arc as u32);
                    arc += 1 + gap();
                }
                live.len() as u32
            })),
            (ArcHazards::Weighted(weighted), None) => {
                events.push_rows(simd, weighted, (rng, |_: &mut _, _| 1.0), nodes, live, ends);
            }
            (ArcHazards::Weighted(weighted), Some(_)) => {
                let steps = |rng: &mut _, node| hazards.steps(rng, node);
                events.push_rows(simd, weighted, (rng, steps), nodes, live, ends);
            }
        }
    }

    /// Keeps each live arc with the probability `share_kept`. The nodes' lists of arcs end at the
    /// indices `ends[1..]`.
    pub(crate) fn thin(&mut self, live: &mut Vec<u32>, ends: &mut [u32], share_kept: f64) {
        let (mut kept, mut start) = (ends[0] as usize, ends[0] as usize);
        for end in &mut ends[1..] {
            for place in std::mem::replace(&mut start, *end as usize)..*end as usize {
                live[kept] = live[place];
                kept += usize::from(self.rng.random::<f64>() < share_kept);
            }
            *end = kept as u32;
        }
        live.truncate(kept);
    }
}
