//! Every node's gain at once and with no sampling, by message passing. It takes the network for a
//! tree, so it is close where short cycles are rare, and poor where contacts cluster.
//!
//! One [`system`] gives B, the size of an outbreak that takes off. Another, on reversed arcs, gives H,
//! the hazard that one does. The burden is then about (1 − e⁻ᴴ) B.

mod system;
mod tiles;

#[cfg(test)]
mod recount;

use fearless_simd::Level;

use self::system::{System, Total};
use self::tiles::{SUREST, Tiles};
use crate::draw::hazard::{chance, finite_hazard};
use crate::problem::views::{Branching, is_symmetric};
use crate::{Effort, Problem};

/// What a plan should lower.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Burden,
    /// Only the chance that an outbreak takes off. That leads to a ring.
    TakeOff,
}

/// The messages under one fractional plan.
#[derive(Clone)]
pub(crate) struct Beliefs {
    /// The size, and then the take-off, unless it mirrors the size.
    systems: Vec<System>,
    /// By node: the chance that it can be infected.
    open: Vec<f32>,
    picked: Vec<u32>,
}

pub(crate) struct Messages<'a> {
    pub problem: &'a Problem<'a>,
    pub effort: &'a Effort,
    tiles: Tiles,
    /// The largest utility. Sizes are multiples of it, to stay within an `f32`.
    unit: f64,
    level: Level,
}

impl<'a> Messages<'a> {
    /// With the beliefs for no plan, before any sweep.
    pub(crate) fn new(Branching(problem): Branching<'a>, effort: &'a Effort) -> (Self, Beliefs) {
        let (graph, model, chances) = (problem.graph, &problem.model, problem.overall_chances());
        let n = graph.node_count();
        let unit = model.utility.values().iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let by_node = || {
            let utilities = graph.nodes().map(|node| (model.utility.get(node) / unit) as f32);
            (exposed_directly(problem, &chances), utilities.collect())
        };
        let (tiles, (direct, utilities)) = rayon::join(|| Tiles::new(problem, &chances), by_node);
        let is_mirrored = !model.seeding.has_known_cases()
            && model.seeding.introductions.are_uniform
            && problem.weights.are_uniform()
            && model.dynamics.has_equal_illnesses()
            && is_symmetric(graph, problem.probabilities);
        let mut systems = vec![System::new(&tiles, Total::Size, direct.clone(), utilities)];
        if !is_mirrored {
            // An outbreak has taken off if it meets a node marked at random.
            systems.push(System::new(&tiles, Total::Hazard, vec![1.0 / n as f32; n], direct));
        }
        let messages = Self { problem, effort, tiles, unit, level: Level::new() };
        let open = graph.nodes().map(|node| messages.susceptibility(node) as f32).collect();
        (messages, Beliefs { systems, open, picked: Vec::new() })
    }

    fn susceptibility(&self, node: u32) -> f64 {
        self.problem.model.seeding.chance_of_being_susceptible(node)
    }

    /// Moves `beliefs` so many `sweeps` towards those under a plan of these `(node, share)` pairs.
    pub(crate) fn settle(&self, beliefs: &mut Beliefs, shares: &[(u32, f64)], sweeps: usize) {
        let Beliefs { systems, open, picked } = beliefs;
        picked.drain(..).for_each(|node| open[node as usize] = self.susceptibility(node) as f32);
        for &(node, share) in shares {
            open[node as usize] *=
                (1.0 - share * self.problem.model.protection.acceptance.get(node)) as f32;
            picked.push(node);
        }
        systems.iter_mut().for_each(|system| {
            for _ in 0..sweeps {
                self.effort.checkpoint();
                system.sweep(&self.tiles, open, self.level);
            }
        });
    }

    /// The utility that an outbreak infects, if it takes off.
    pub(crate) fn size(&self, beliefs: &Beliefs) -> f64 {
        beliefs.systems[0].value * self.unit
    }

    /// Rises and falls with the burden.
    pub(crate) fn harm(&self, beliefs: &Beliefs) -> f64 {
        self.size(beliefs) * beliefs.systems.get(1).map_or(1.0, |take_off| chance(take_off.value))
    }

    /// By node: what a share of it does for `goal`.
    pub(crate) fn slopes<'b>(
        &'b self,
        beliefs: &'b Beliefs,
        goal: Goal,
    ) -> impl Fn(u32) -> f64 + Sync + 'b {
        let (size, take_off) = (&beliefs.systems[0], beliefs.systems.get(1));
        let [of_size, of_take_off] = match (take_off, goal) {
            (None, _) => [self.unit, 0.0],
            (Some(_), Goal::TakeOff) => [0.0, 1.0],
            (Some(own), Goal::Burden) => {
                [chance(own.value) * self.unit, self.size(beliefs) * (-own.value).exp()]
            }
        };
        let (model, sizes, others) =
            (&self.problem.model, &size.slopes[..], &take_off.unwrap_or(size).slopes[..]);
        move |node| {
            (of_size * f64::from(sizes[node as usize])
                + of_take_off * f64::from(others[node as usize]))
                * model.seeding.susceptibility.get(node)
                * model.protection.acceptance.get(node)
        }
    }
}

/// By node: the chance that a known case or an introduction exposes it.
fn exposed_directly(problem: &Problem<'_>, chances: &[f64]) -> Vec<f32> {
    let (graph, seeding) = (problem.graph, &problem.model.seeding);
    let landing = |node| {
        seeding.introductions.count as f64 * finite_hazard(seeding.introductions.share(node))
    };
    let mut hazards: Vec<f64> = graph.nodes().map(landing).collect();
    for arc in seeding.first_arcs(graph) {
        hazards[graph.head(arc) as usize] += finite_hazard(chances[arc.min(chances.len() - 1)]);
    }
    hazards.into_iter().map(|own| (chance(own) as f32).min(SUREST)).collect()
}

impl Beliefs {
    /// The hazard that an outbreak takes off, unless that only mirrors the size.
    pub(crate) fn hazard(&self) -> Option<f64> {
        self.systems.get(1).map(|take_off| take_off.value)
    }

    /// From here on only the size counts, which halves the work.
    pub(crate) fn forget_take_off(&mut self) {
        self.systems.truncate(1);
    }
}
