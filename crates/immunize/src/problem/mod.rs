//! The problem to solve. It has a network, a [model](crate::model), the [`choices`] that a [`plan`]
//! may hold within its [`budget`], and the [`dosing`] that carries the plan out. The [`views`] say
//! which engines can be used on a problem.

pub(crate) mod budget;
pub(crate) mod choices;
pub(crate) mod dosing;
pub(crate) mod labels;
pub(crate) mod plan;
pub(crate) mod random_plan;
pub(crate) mod rival;
mod sealed;
pub(crate) mod surrogate;
pub(crate) mod views;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use graphgen::{Graph, Probabilities};

use self::choices::Choices;
use self::labels::Labels;
use crate::draw::hazard::finite_hazard;
use crate::error::{Error, require};
use crate::model::Model;
use crate::model::drawing::Drawing;
use crate::model::resolve::resolve;
use crate::setting::uncertainty::HazardScale;
use crate::support::bitset::BitSet;
use crate::support::buffers::reserve;
use crate::{PerNode, Setting};

/// A network and a [`Setting`], checked and prepared for sampling.
#[derive(Debug)]
pub struct Problem<'a> {
    pub(crate) graph: &'a Graph,
    /// The probabilities that the caller gave. On a log or under a range, they only guide the
    /// search.
    pub(crate) probabilities: &'a Probabilities,
    /// The caller's setting, which is kept for callers and for building related problems.
    setting: Setting,
    pub(crate) model: Model,
    pub(crate) drawing: Drawing,
    pub(crate) labels: Labels,
    pub(crate) choices: Choices,
    pub(crate) weights: Weights,
    /// The step whose vertices carry their node's utility.
    counted_step: u32,
    distances: OnceLock<Vec<u32>>,
    /// Whether an outbreak was cut short at [its size limit](crate::Contacts::largest_outbreak),
    /// which makes every result invalid.
    pub(crate) has_overflowed: AtomicBool,
}

/// The nodes' utilities as integer *weights*, rounded up, so that sums do not depend on their
/// order.
#[derive(Debug)]
pub(crate) struct Weights {
    /// The weight of each node. The list is empty if every node has weight 1.
    of_node: Vec<u32>,
    /// The utility that a weight of 1 stands for.
    pub unit: f64,
    /// Whether no utility had to be rounded.
    pub are_exact: bool,
}

impl Weights {
    /// The largest weight is at most 2 to this power.
    pub(crate) const BITS: i32 = 20;

    fn new(graph: &Graph, utility: &PerNode) -> Self {
        let values = utility.values();
        let largest = values.iter().copied().fold(0.0, f64::max);
        if largest > 0.0 && values.iter().all(|&value| value == largest) {
            return Self { of_node: Vec::new(), unit: largest, are_exact: true };
        }
        // A power of two keeps whole-number utilities exact.
        let unit = 2f64.powi(largest.max(1e-250).log2().ceil() as i32 - Self::BITS);
        Self {
            of_node: graph.nodes().map(|node| (utility.get(node) / unit).ceil() as u32).collect(),
            are_exact: values.iter().all(|value| (value / unit).fract() == 0.0),
            unit,
        }
    }

    #[inline]
    pub(crate) fn of(&self, node: u32) -> u64 {
        self.of_node.get(node as usize).map_or(1, |&weight| weight.into())
    }

    /// Returns approximately the largest utility.
    pub(crate) fn largest(&self) -> f64 {
        self.unit * if self.are_uniform() { 1.0 } else { f64::from(1 << Self::BITS) }
    }

    pub(crate) fn are_uniform(&self) -> bool {
        self.of_node.is_empty()
    }
}

impl<'a> Problem<'a> {
    /// Checks `setting` against the network, and prepares the problem for sampling.
    ///
    /// # Errors
    /// Returns an error if a value is out of range, two settings clash, or a group is empty or
    /// names something that is not in the network.
    pub fn new(
        graph: &'a Graph,
        probabilities: &'a Probabilities,
        mut setting: Setting,
    ) -> Result<Self, Error> {
        let (n, arcs) = (graph.node_count(), graph.arc_count());
        let model = resolve(&mut setting, n)?;
        let (log, range) = (model.dynamics.log(), model.range.as_ref());
        let fit = probabilities.fits(graph) && range.is_none_or(|range| range.base.fits(graph));
        require(fit, "the number of arcs", arcs as f64, "the number of probabilities")?;
        let fit = log.is_none_or(|log| log.fits(graph));
        require(fit, "the number of arcs", arcs as f64, "that of the contacts' graph")?;

        let fit = setting.contact_weights.as_ref().is_none_or(|weights| weights.len() == arcs);
        require(fit, "the number of arcs", arcs as f64, "the number of contact weights")?;

        let sampled = model.sampled_chances(probabilities);
        let fastest = range.map_or(HazardScale::AS_GIVEN, |range| range.hazard_scale_at(1.0));
        let peak = model.dynamics.peak_rate() * fastest.chance(sampled.max());
        require(peak <= 1.0, "the largest probability times its rate by step", peak, "at most 1")?;
        let hazard = log.map_or(0.0, |log| fastest.0 * log.largest_hazard());
        require(
            hazard <= 1e15,
            "a node's expected number of transmissions",
            hazard,
            "at most 1e15",
        )?;

        let drawing = Drawing::new(graph, sampled, &model);
        let steps = drawing.label_steps(&model);
        let elements = n + if model.target.cuts_links() { arcs } else { 0 };
        let size = if log.is_some() { elements } else { n + arcs } as f64 * f64::from(steps.span);
        let last_step = steps.counted + u32::from(model.protection.has_gates);
        let labels =
            Labels::new(elements, last_step).filter(|_| size <= 1e9).ok_or(Error::OutOfRange {
                name: "(nodes + arcs) × steps",
                value: size,
                valid: "at most 1000000000; use fewer steps".into(),
            })?;

        let choices = Choices::new(graph, &model, steps.last_removable)?;
        for &node in &model.rollout.included {
            let valid = "one that may be vaccinated";
            require(choices.eligible.contains(node), "an included node", node.into(), valid)?;
        }

        Ok(Self {
            choices,
            weights: Weights::new(graph, &model.utility),
            counted_step: steps.counted,
            distances: OnceLock::new(),
            has_overflowed: AtomicBool::new(false),
            graph,
            probabilities,
            setting,
            model,
            drawing,
            labels,
        })
    }

    /// Returns a problem with the same network and probabilities, and with the setting as modified
    /// by `change`.
    pub(crate) fn altered(&self, change: impl FnOnce(&mut Setting)) -> Result<Problem<'a>, Error> {
        let mut setting = self.setting.clone();
        change(&mut setting);
        Problem::new(self.graph, self.probabilities, setting)
    }

    /// Returns the problem's network.
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// Returns the transmission probabilities that the problem was created with.
    pub fn probabilities(&self) -> &'a Probabilities {
        self.probabilities
    }

    /// Returns the setting in its standard form. The infected and the recovered nodes are sorted
    /// and distinct, and the recovered have a susceptibility of 0.
    pub fn setting(&self) -> &Setting {
        &self.setting
    }

    /// Returns the [probabilities that outbreaks are drawn from](Model::sampled_chances).
    #[inline]
    pub(crate) fn sampled_chances(&self) -> &Probabilities {
        self.model.sampled_chances(self.probabilities)
    }

    /// Returns the [number of contacts](Setting::contact_weights) of `arc`, or its hazard if the
    /// setting has no such numbers.
    pub(crate) fn contact_weight(&self, arc: usize) -> f64 {
        let given = self.setting.contact_weights.as_deref();
        given.map_or_else(
            || finite_hazard(self.probabilities.get(arc)),
            |weights| weights[arc].min(f64::MAX),
        )
    }

    /// Returns the arcs out of `node` that are live in at least one possible outbreak. Any
    /// conclusion that must be certain has to use these arcs.
    #[inline]
    pub(crate) fn possible_arcs(&self, node: u32) -> impl Iterator<Item = usize> {
        let chances = self.sampled_chances();
        self.graph.arcs(node).filter(|&arc| chances.get(arc) > 0.0)
    }

    #[inline]
    pub(crate) fn cuts_links(&self) -> bool {
        self.model.target.cuts_links()
    }

    /// Returns whether a pick [can add an infection](Setting::can_do_harm).
    #[inline]
    pub(crate) fn can_do_harm(&self) -> bool {
        self.model.dynamics.can_do_harm()
    }

    /// Returns an error if any outbreak was cut short. This must be called after any sampling whose
    /// result reaches the caller.
    pub(crate) fn require_whole_outbreaks(&self) -> Result<(), Error> {
        if self.has_overflowed.load(Ordering::Relaxed) { Err(Error::TooManyTries) } else { Ok(()) }
    }

    pub(crate) fn counted_label(&self, node: u32) -> u32 {
        self.labels.pack(node, self.counted_step)
    }

    /// Returns the label of an infection of `node` in the layered model with gates. No pick removes
    /// such a vertex, and it has no weight.
    pub(crate) fn caught_label(&self, node: u32) -> u32 {
        self.labels.pack(node, self.counted_step + 1)
    }

    /// Returns the node whose utility the vertex `label` carries, if there is one.
    #[inline]
    pub(crate) fn counted_node(&self, label: u32) -> Option<u32> {
        let node = label ^ self.labels.pack(0, self.counted_step);
        ((node as usize) < self.graph.node_count()).then_some(node)
    }

    #[inline]
    pub(crate) fn weight(&self, label: u32) -> u64 {
        self.counted_node(label).map_or(0, |node| self.weights.of(node))
    }

    /// Returns whether every vertex except the root has weight 1.
    #[inline]
    pub(crate) fn every_vertex_weighs_one(&self) -> bool {
        self.counted_step == 0 && self.weights.are_uniform() && !self.cuts_links()
    }

    /// Returns the total weight of an outbreak's vertices, given their `labels`.
    pub(crate) fn weight_of(&self, labels: &[u32]) -> u64 {
        match self.every_vertex_weighs_one() {
            true => labels.len() as u64 - 1,
            false => labels.iter().map(|&label| self.weight(label)).sum(),
        }
    }

    /// Returns the largest weight that any plan can save in any one outbreak.
    pub(crate) fn most_weight_at_risk(&self) -> u64 {
        let nearest = u32::from(!self.model.counted_cases().is_empty());
        let reachable = self
            .graph
            .nodes()
            .zip(self.distances())
            .filter(|(_, hops)| (nearest..u32::MAX).contains(*hops));
        reachable.map(|(node, _)| self.weights.of(node)).sum()
    }

    /// Returns each node's distance from the known cases, along arcs that can transmit. An
    /// introduction counts as one arc, and an unreachable node has `u32::MAX`.
    pub(crate) fn distances(&self) -> &[u32] {
        self.distances.get_or_init(|| self.breadth_first())
    }

    fn breadth_first(&self) -> Vec<u32> {
        let (graph, seeding) = (self.graph, &self.model.seeding);
        let mut distances = vec![u32::MAX; graph.node_count()];
        let (mut level, mut hops) = (seeding.cases().to_vec(), 0);
        let mut seen = BitSet::new(graph.node_count(), level.iter().copied());
        let introduced = seeding.introductions.possible_nodes();
        let mut next = Vec::from_iter(introduced.filter(|&node| seen.add(node)));
        while !level.is_empty() || !next.is_empty() {
            let mut count = next.len();
            for &node in &level {
                distances[node as usize] = hops;
                let next = reserve(&mut next, count + graph.arcs(node).len());
                for arc in self.possible_arcs(node) {
                    next[count] = graph.head(arc);
                    count += usize::from(seen.add(graph.head(arc)));
                }
            }
            next.truncate(count);
            // The rows of a large level are read from memory far faster if they are in order.
            next.sort_unstable();
            (level, hops) = (std::mem::take(&mut next), hops + 1);
        }
        distances
    }
}
