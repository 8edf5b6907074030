//! Decides which arcs are live, at a cost in proportion to the live ones.
//!
//! An arc of probability p has hazard −ln(1 − p), and is live if an exponential clock runs out
//! on it. So one draw jumps to the next live arc, and an SIR node that stays infectious for τ
//! steps just runs its clock τ times as fast. What is left of the clock may carry over from node
//! to node, which is exact because it has no memory.

use fearless_simd::Simd;
use graphgen::{Graph, Probabilities, seed};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::draw::hazard::{finite_hazard, hazard, wait};
use crate::draw::skips::{Gaps, Skips};
use crate::draw::weighted::{Strikes, Weighted};

/// A jump this long passes every arc of any outbreak.
const NEVER: f64 = 1e18;

/// The probabilities at their peak rate, in the form that is quickest to draw from.
#[derive(Debug)]
pub(crate) struct Hazards {
    arcs: ArcHazards,
    /// Under SIR, the mean of the exponential whose floor is a node's extra infectious steps: one
    /// for each node, or one for all.
    extra_steps: Option<Vec<f64>>,
}

#[derive(Debug)]
enum ArcHazards {
    Uniform(Gaps),
    UniformWithRecovery { mean_gap: f64 },
    Weighted(Weighted),
}

/// Finite, and quicker than `floor`. A float this large has no fraction.
#[inline(always)]
fn whole_part(value: f64) -> f64 {
    if value < NEVER { value as i64 as f64 } else { value.min(f64::MAX) }
}

impl Hazards {
    /// `gammas` holds one for each node, or one for all.
    pub(crate) fn new(
        graph: &Graph,
        probabilities: &Probabilities,
        rate: f64,
        gammas: &[f64],
    ) -> Self {
        // Not capped: a tiny p over a very long illness is an ordinary chance.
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

    /// The steps for which `node` is infectious.
    #[inline(always)]
    fn steps(&self, rng: &mut Xoshiro256PlusPlus, node: u32) -> f64 {
        let Some(extra_steps) = &self.extra_steps else { return 1.0 };
        1.0 + whole_part(wait(rng) * extra_steps[(node as usize).min(extra_steps.len() - 1)])
    }

    pub(crate) fn has_fast_path(&self) -> bool {
        matches!(self.arcs, ArcHazards::Uniform(_))
    }
}

/// One outbreak's luck: after `restart`, a function of the seed and the rows asked for.
pub(crate) struct Clock {
    rng: Xoshiro256PlusPlus,
    skips: Skips,
    strikes: Strikes,
}

impl Clock {
    pub(crate) fn new() -> Self {
        Self { rng: seed::rng(0), skips: Skips::default(), strikes: Strikes::default() }
    }

    pub(crate) fn restart(&mut self, seed: u64) {
        self.rng = seed::rng(seed);
        self.skips.restart();
        self.strikes.restart();
    }

    /// Appends the numbers of the live arcs of `nodes` to `live`, and where each node's end to `ends`.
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
        let Self { rng, skips, strikes } = self;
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
                strikes.push_rows(simd, weighted, (rng, |_: &mut _, _| 1.0), nodes, live, ends);
            }
            (ArcHazards::Weighted(weighted), Some(_)) => {
                let steps = |rng: &mut _, node| hazards.steps(rng, node);
                strikes.push_rows(simd, weighted, (rng, steps), nodes, live, ends);
            }
        }
    }

    /// Keeps each arc of the rows that end at `ends[1..]` with the chance `share_kept`.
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
