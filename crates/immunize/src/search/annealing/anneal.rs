//! Simulated annealing on one level of the hypergraph. Energies and temperatures are measured in
//! the price of an average pick. The number of moves is proportional to the budget.
//!
//! Annealing with a penalty on exceeding the budget freezes early, because a slightly longer
//! separator can save far more. So most runs hold the saving near a target, and minimise the
//! separator's length instead.

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::hypergraph::{Hypergraph, ONE};
use super::partition::{Cut, Partition};
use crate::support::numbers::below;

/// The temperature falls geometrically over this many stages.
const STAGES: usize = 50;
/// The temperature of the last stage.
const COLD: f64 = 0.12;
/// A move that raises the energy by this many times the temperature is rejected without a random
/// draw.
const HOPELESS: f64 = 10.0;
/// Missing the target by a share x costs this many budgets times x².
const STIFFNESS: f64 = 8.0;
/// A move that touches more pins than this counts as several, so that hubs do not slow a stage
/// down.
const PINS_OF_A_MOVE: f64 = 100.0;

/// The objective of one run of annealing.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// The [value](Partition::value) to stay near. With `None`, the run maximises the value within
    /// the budget.
    pub target: Option<f64>,
    /// The budget, in units of the price of an average pick.
    pub budget: f64,
    /// Defines the best state, at which the run ends. With `None`, the best state has the lowest
    /// energy. Otherwise it maximises the logarithm of its value, minus this penalty times the
    /// share by which it exceeds the budget.
    pub penalty: Option<f64>,
}

pub(super) struct Annealer<'a, P> {
    graph: &'a Hypergraph,
    pub partition: P,
    /// Every net that is cut, and some nets that are no longer cut.
    boundary: Vec<u32>,
    is_listed: Vec<bool>,
    /// The vertices that were relabelled since the best state, in order, with their old labels.
    undo: Vec<(u32, u8)>,
    /// The vertices that the current move relabels. `label` is their new label.
    moved: Vec<u32>,
    label: u8,
    /// For each vertex, the last label that was tried for it alone, and how much that label would
    /// add to the cost of the cut.
    rises: Vec<Option<(u8, i32)>>,
}

impl<'a, P: Partition<'a>> Annealer<'a, P> {
    pub(super) fn new(graph: &'a Hypergraph, labels: Vec<u8>, strictness: f32) -> Self {
        let partition = P::new(graph, labels, strictness);
        let is_listed = Vec::from_iter(partition.cut().costs.iter().map(|&cost| cost > 0));
        let boundary = (0..).zip(&is_listed).filter(|own| *own.1).map(|own| own.0).collect();
        Self {
            graph,
            partition,
            boundary,
            is_listed,
            undo: Vec::new(),
            moved: Vec::new(),
            label: 0,
            rises: vec![None; graph.vertices.len()],
        }
    }

    /// Returns the cost of the cut, in units of the price of an average pick.
    pub(super) fn length(&self) -> f64 {
        self.partition.cut().total as f64 / f64::from(ONE)
    }

    /// Cools from the temperature `heat`, and returns the objective of the best state. A move
    /// relabels all the vertices of a cut net, or with probability `anywhere` one random vertex.
    /// Each stage makes `effort` moves for each pick of the budget.
    pub(super) fn run(
        &mut self,
        aim: Aim,
        heat: f64,
        anywhere: f64,
        effort: f64,
        rng: &mut impl Rng,
    ) -> f64 {
        let Aim { target, budget, penalty } = aim;
        let moves =
            (effort * budget.max(30.0).min(self.graph.vertices.len() as f64)).ceil() as usize;
        // With no target, a Lagrange multiplier and a growing quadratic penalty hold the length to
        // the budget.
        let (mut best, mut multiplier) = (f64::NEG_INFINITY, 1.0f64);
        for stage in 0..STAGES {
            let progress = stage as f64 / STAGES as f64;
            let (heat, firmness) =
                (heat * (COLD / heat).powf(progress), (2.0 / budget).powf(1.0 - progress));
            let energy = |length: f64, value: f64| match target {
                Some(target) => {
                    let miss = value / target - 1.0;
                    length + budget * miss * (STIFFNESS * miss - 1.0)
                }
                None => {
                    let excess = (length - budget).max(0.0);
                    length + firmness * excess * excess
                        - multiplier * budget * (value + budget).ln()
                }
            };
            let merit = |length: f64, value: f64| match (penalty, length / budget - 1.0) {
                (None, _) => -energy(length, value),
                (Some(penalty), excess) => {
                    (value + 1.0).ln() - excess * if excess > 0.0 { penalty } else { 0.1 }
                }
            };
            if stage == 0 {
                best = merit(self.length(), self.partition.value());
            }
            let mut current = energy(self.length(), self.partition.value());
            let mut left = moves as f64;
            while left > 0.0 {
                left -= 1.0;
                self.propose(anywhere, rng);
                let (label, mark) = (self.label, self.undo.len());
                // Most moves relabel one vertex and are rejected, so their effect on the cut is
                // cached.
                let known = match self.moved[..] {
                    [] => continue,
                    [vertex] => self.rises[vertex as usize]
                        .filter(|own| own.0 == label)
                        .map(|own| (vertex, own.1)),
                    _ => None,
                };
                let before = self.partition.cut().total;
                let (total, value) = match known {
                    Some((vertex, rise)) => {
                        (before + i64::from(rise), self.partition.value_if(vertex, label))
                    }
                    None => {
                        let pins = self
                            .moved
                            .iter()
                            .map(|&own| self.graph.of_vertex.of(own).len())
                            .sum::<usize>();
                        left -= (pins as f64 / PINS_OF_A_MOVE - 1.0).max(0.0);
                        self.apply()
                    }
                };
                let length = total as f64 / f64::from(ONE);
                let next = energy(length, value);
                let rise = (next - current) / heat;
                if rise > 0.0 && (rise > HOPELESS || rise > rng.sample(Exp1)) {
                    while self.undo.len() > mark
                        && let Some((vertex, label)) = self.undo.pop()
                    {
                        self.partition.set(vertex, label);
                    }
                    if let [vertex] = self.moved[..] {
                        self.rises[vertex as usize] =
                            i32::try_from(total - before).ok().map(|rise| (label, rise));
                    }
                    continue;
                }
                if known.is_some() {
                    self.apply();
                }
                current = next;
                (mark..self.undo.len()).for_each(|at| self.note_change(self.undo[at].0));
                let own = merit(length, value);
                if own > best {
                    best = own;
                    self.undo.clear();
                }
            }
            let step = if self.length() > budget { 1.0 / 1.1 } else { 1.1 };
            multiplier = (multiplier * step).clamp(0.5, 4.0);
        }
        self.return_to_best();
        best
    }

    /// Draws a move, and stores it in `moved` and `label`.
    #[inline]
    fn propose(&mut self, anywhere: f64, rng: &mut impl Rng) {
        let Cut { labels, costs, .. } = self.partition.cut();
        self.moved.clear();
        while !self.boundary.is_empty() && rng.random::<f64>() >= anywhere {
            let at = below(self.boundary.len(), rng);
            let net = self.boundary[at];
            if costs[net as usize] > 0 {
                self.label = self.partition.label_for_net(net, rng);
                let vertices = self.graph.of_net.of(net).iter().map(|pin| pin.other);
                return self
                    .moved
                    .extend(vertices.filter(|&own| labels[own as usize] != self.label));
            }
            self.is_listed[self.boundary.swap_remove(at) as usize] = false;
        }
        let vertex = below(labels.len(), rng) as u32;
        self.label = self.partition.label_for_vertex(vertex, rng);
        self.moved.extend((labels[vertex as usize] != self.label).then_some(vertex));
    }

    /// Makes the move, and returns the cost of the cut and the value after it.
    #[inline]
    fn apply(&mut self) -> (i64, f64) {
        for &vertex in &self.moved {
            self.undo.push((vertex, self.partition.cut().labels[vertex as usize]));
            self.partition.set(vertex, self.label);
        }
        (self.partition.cut().total, self.partition.value())
    }

    /// Updates `boundary` and `rises` after the label of `vertex` has changed.
    fn note_change(&mut self, vertex: u32) {
        let Cut { costs, .. } = self.partition.cut();
        for net in self.graph.of_vertex.of(vertex).iter().map(|pin| pin.other) {
            if costs[net as usize] > 0
                && !std::mem::replace(&mut self.is_listed[net as usize], true)
            {
                self.boundary.push(net);
            }
            self.graph.of_net.of(net).iter().for_each(|pin| self.rises[pin.other as usize] = None);
        }
    }

    fn return_to_best(&mut self) {
        let (mut undo, mut is_restored) =
            (std::mem::take(&mut self.undo), vec![false; self.graph.vertices.len()]);
        // A vertex's first entry has the label that it had in the best state.
        undo.retain(|&(vertex, _)| !std::mem::replace(&mut is_restored[vertex as usize], true));
        undo.iter().for_each(|&(vertex, label)| self.partition.set(vertex, label));
        undo.iter().for_each(|&(vertex, _)| self.note_change(vertex));
    }
}
