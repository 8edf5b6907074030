//! Estimates every node's gain with no sampling, by belief propagation for percolation. One sweep
//! of the messages takes time linear in the number of edges. The method treats the network as a
//! tree, so it is accurate if short cycles are rare, and poor if contacts are clustered.
//!
//! One [`system`] of messages gives B, the size of a major outbreak. A second system, on the
//! reversed arcs, gives H, the hazard that a major outbreak occurs. The burden is then about (1 −
//! e⁻ᴴ) B.

mod system;
mod tiles;

#[cfg(test)]
mod reference;

use fearless_simd::Level;

use self::system::{System, Total};
use self::tiles::{SUREST, Tiles};
use crate::draw::hazard::{chance, finite_hazard};
use crate::problem::views::{Branching, is_symmetric};
use crate::{Effort, Problem};

/// The quantity that a plan should minimise.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Burden,
    /// Only the probability of a major outbreak. Minimising it leads to ring vaccination.
    TakeOff,
}

/// The messages under one fractional plan.
#[derive(Clone)]
pub(crate) struct Beliefs {
    /// The system for the size of a major outbreak, and then the system for its probability. The
    /// second is omitted if symmetry makes it equal to the first.
    systems: Vec<System>,
    /// For each node, the probability that it can be infected.
    open: Vec<f32>,
    picked: Vec<u32>,
}

pub(crate) struct BeliefPropagation<'a> {
    pub problem: &'a Problem<'a>,
    pub effort: &'a Effort,
    tiles: Tiles,
    /// The largest utility. Sizes are measured in this unit, so that they fit in an `f32`.
    unit: f64,
    level: Level,
}

impl<'a> BeliefPropagation<'a> {
    /// Returns the engine, and the initial messages for an empty plan.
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
            // An outbreak counts as major if it reaches a marked node, where each node is marked
            // with probability 1/n.
            systems.push(System::new(&tiles, Total::Hazard, vec![1.0 / n as f32; n], direct));
        }
        let messages = Self { problem, effort, tiles, unit, level: Level::new() };
        let open = graph.nodes().map(|node| messages.susceptibility(node) as f32).collect();
        (messages, Beliefs { systems, open, picked: Vec::new() })
    }

    fn susceptibility(&self, node: u32) -> f64 {
        self.problem.model.seeding.chance_of_being_susceptible(node)
    }

    /// Updates `beliefs` by this many `sweeps`, under the fractional plan that has these `(node,
    /// probability)` pairs.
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

    /// Returns the utility that a major outbreak infects.
    pub(crate) fn size(&self, beliefs: &Beliefs) -> f64 {
        beliefs.systems[0].value * self.unit
    }

    /// Returns a quantity that rises and falls with the burden.
    pub(crate) fn harm(&self, beliefs: &Beliefs) -> f64 {
        self.size(beliefs) * beliefs.systems.get(1).map_or(1.0, |take_off| chance(take_off.value))
    }

    /// Returns a function that gives, for each node, the rate at which picking it improves `goal`.
    pub(crate) fn derivatives<'b>(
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
            (&self.problem.model, &size.derivatives[..], &take_off.unwrap_or(size).derivatives[..]);
        move |node| {
            (of_size * f64::from(sizes[node as usize])
                + of_take_off * f64::from(others[node as usize]))
                * model.seeding.susceptibility.get(node)
                * model.protection.acceptance.get(node)
        }
    }
}

/// Returns each node's probability of being exposed by a known case or by an introduction.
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
    /// Returns the hazard of a major outbreak, if it has its own system of messages.
    pub(crate) fn hazard(&self) -> Option<f64> {
        self.systems.get(1).map(|take_off| take_off.value)
    }

    /// Drops the system for the probability of a major outbreak, which halves the work of later
    /// sweeps.
    pub(crate) fn forget_take_off(&mut self) {
        self.systems.truncate(1);
    }
}
