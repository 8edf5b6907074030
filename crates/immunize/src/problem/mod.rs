//! What is asked: the network, the [`setting`], and the [`choices`] that a [`plan`] may hold
//! within its [`budget`]. The [`model`] says which engines are right for it.

pub(crate) mod budget;
pub(crate) mod choices;
pub(crate) mod contacts;
pub(crate) mod disease;
pub(crate) mod drawing;
pub(crate) mod labels;
pub(crate) mod lottery;
pub(crate) mod model;
pub(crate) mod per_node;
pub(crate) mod period;
pub(crate) mod plan;
pub(crate) mod policy;
pub(crate) mod rival;
mod sealed;
pub(crate) mod setting;
pub(crate) mod spells;
pub(crate) mod stand_in;
mod starts;
pub(crate) mod uncertainty;
pub(crate) mod vaccine;

use std::sync::atomic::{AtomicBool, Ordering};

use graphgen::{Graph, Probabilities, seed};

use self::starts::Starts;

use crate::error::{Error, require};
use crate::problem::choices::Choices;
use crate::problem::disease::Periods;
use crate::problem::drawing::Drawing;
use crate::problem::labels::Labels;
use crate::problem::uncertainty::Pace;
use crate::support::bitset::BitSet;
use crate::support::buffers::reserve;
use crate::{Contacts, Objective, PerNode, Setting};

/// A network and a [`Setting`], checked and prepared for sampling.
#[derive(Debug)]
pub struct Problem<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) probabilities: &'a Probabilities,
    pub(crate) setting: Setting,
    pub(crate) labels: Labels,
    pub(crate) drawing: Drawing,
    pub(crate) periods: Option<Periods>,
    /// By step: the share of live arcs kept, as they are drawn at the peak rate. May be empty.
    pub(crate) kept_by_step: Vec<f64>,
    /// Whether picks remove a node's [gates](vaccine), and not the node.
    pub(crate) has_gates: bool,
    /// Whether a vaccine lets some tries through.
    pub(crate) is_partial: bool,
    pub(crate) some_immune: bool,
    pub(crate) starts: Starts,
    pub(crate) choices: Choices,
    pub(crate) weights: Weights,
    /// The step whose vertices carry their node's utility.
    counted_step: u32,
    /// Whether an outbreak was cut short at [`Contacts::largest_outbreak`], which spoils every result.
    pub(crate) has_overflowed: AtomicBool,
}

/// Utilities as integers, rounded up, so that sums are the same in any order.
#[derive(Debug)]
pub(crate) struct Weights {
    /// Empty when every node weighs 1.
    of_node: Vec<u32>,
    /// The utility that a weight of 1 stands for.
    pub unit: f64,
    /// Whether none was rounded.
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

    pub(crate) fn are_uniform(&self) -> bool {
        self.of_node.is_empty()
    }
}

impl<'a> Problem<'a> {
    /// Poses a problem.
    ///
    /// # Errors
    /// If a value is out of range, two settings clash, or a group is empty or names something
    /// that is not in the network.
    pub fn new(
        graph: &'a Graph,
        probabilities: &'a Probabilities,
        mut setting: Setting,
    ) -> Result<Self, Error> {
        let (n, arcs) = (graph.node_count(), graph.arc_count());
        setting.check(n)?;
        let valid = "the number of probabilities";
        let uncertainty = setting.uncertainty.clone();
        let drawn = uncertainty.as_ref().map_or(probabilities, |uncertainty| &uncertainty.base);
        let fit = probabilities.fits(graph) && drawn.fits(graph);
        require(fit, "the number of arcs", arcs as f64, valid)?;
        if setting.vaccine.efficacy.is_one() {
            setting.vaccine.onward_efficacy = 0.0;
        }
        setting.infected.sort_unstable();
        setting.infected.dedup();
        setting.make_recovered_immune(n);
        let has_source = !setting.infected.is_empty() || (setting.introductions > 0 && n > 0);
        require(
            has_source,
            "the number of infected nodes",
            0.0,
            "at least 1, or else there must be introductions",
        )?;

        let peak_rate = setting.layers.as_ref().map_or(1.0, |layers| layers.peak_rate());
        let fastest = uncertainty.as_ref().map_or(Pace::AS_GIVEN, |range| range.pace_at(1.0));
        let peak = peak_rate * fastest.chance(drawn.max());
        require(peak <= 1.0, "the largest probability times its rate by step", peak, "at most 1")?;

        let (drawing, has_gates) =
            (Drawing::new(graph, drawn, &setting), !setting.vaccine.is_perfect());
        let by_events = setting.layers.as_ref().filter(|_| matches!(drawing, Drawing::Events(_)));
        let counted_step = match &setting.layers {
            None => has_gates.into(),
            Some(layers) if layers.objective == Objective::Final && by_events.is_none() => {
                layers.horizon
            }
            Some(layers) => layers.last_labelled_step() + 1,
        };
        let elements = n + if setting.cuts_links() { arcs } else { 0 };
        let contacts = setting.contacts();
        let hazard = contacts.map_or(0.0, |contacts| fastest.0 * contacts.largest_hazard());
        require(hazard <= 1e15, "a node's expected tries", hazard, "at most 1e15")?;
        require(
            contacts.is_none_or(|contacts| contacts.fits(graph)),
            "the number of arcs",
            arcs as f64,
            "that of the contacts' graph",
        )?;
        let size = match (contacts, by_events) {
            (Some(_), _) => (elements as f64) * f64::from(counted_step + 1),
            (None, Some(layers)) => (n + arcs) as f64 * f64::from(layers.horizon + 1),
            (None, None) => (n + arcs) as f64 * f64::from(counted_step + 1),
        };
        let last_step = counted_step + u32::from(has_gates);
        let labels =
            Labels::new(elements, last_step).filter(|_| size <= 1e9).ok_or(Error::OutOfRange {
                name: "(nodes + arcs) × steps",
                value: size,
                valid: "at most 1000000000; use fewer steps".into(),
            })?;

        Ok(Self {
            drawing,
            periods: setting.disease.as_ref().map(Periods::new).transpose()?,
            kept_by_step: setting
                .layers
                .iter()
                .flat_map(|layers| &layers.rate_by_step)
                .map(|rate| rate / peak_rate)
                .collect(),
            has_gates,
            is_partial: !setting.vaccine.efficacy.is_one(),
            some_immune: !setting.susceptibility.is_one(),
            starts: Starts::new(n, &setting),
            choices: Choices::new(graph, &setting)?,
            weights: Weights::new(graph, &setting.utility),
            graph,
            probabilities,
            setting,
            labels,
            counted_step,
            has_overflowed: AtomicBool::new(false),
        })
    }

    /// The setting, with the infected and the recovered nodes sorted and distinct, and a susceptibility
    /// of 0 for the recovered.
    pub fn setting(&self) -> &Setting {
        &self.setting
    }

    #[inline]
    pub(crate) fn contacts(&self) -> Option<&Contacts> {
        self.setting.contacts()
    }

    /// The probabilities that an outbreak's [pace](Self::pace) applies to.
    #[inline]
    pub(crate) fn drawn_chances(&self) -> &Probabilities {
        self.setting.uncertainty.as_ref().map_or(self.probabilities, |range| &range.base)
    }

    pub(crate) fn pace(&self, seed: u64) -> Pace {
        self.setting.uncertainty.as_ref().map_or(Pace::AS_GIVEN, |range| range.pace(seed))
    }

    /// One over the mean number of steps for which a node tries each arc, outside the layered model.
    pub(crate) fn recovery(&self) -> impl Fn(u32) -> f64 {
        let steps = self.periods.as_ref().map_or(1.0, |periods| periods.infectious.mean());
        move |node| self.setting.gamma.get(node) / steps
    }

    /// Whether nodes have gates on the way out too.
    pub(crate) fn has_exits(&self) -> bool {
        self.setting.vaccine.onward_efficacy > 0.0
    }

    /// Must follow any sampling whose result is given out.
    pub(crate) fn require_whole_outbreaks(&self) -> Result<(), Error> {
        if self.has_overflowed.load(Ordering::Relaxed) { Err(Error::TooManyTries) } else { Ok(()) }
    }

    pub(crate) fn counted_label(&self, node: u32) -> u32 {
        self.labels.pack(node, self.counted_step)
    }

    /// With gates, in the layered model: a catch of `node`, which no pick removes and which does not
    /// count.
    pub(crate) fn caught_label(&self, node: u32) -> u32 {
        self.labels.pack(node, self.counted_step + 1)
    }

    /// Whether `node` is already immune in the outbreak `seed`. A known case never is.
    #[inline]
    pub(crate) fn is_immune(&self, node: u32, seed: u64) -> bool {
        self.some_immune
            && seed::uniform(seed, node.into()) >= self.setting.susceptibility.get(node)
            && self.setting.infected.binary_search(&node).is_err()
    }

    /// The node whose infection this vertex counts as, if any.
    #[inline]
    pub(crate) fn counted_node(&self, label: u32) -> Option<u32> {
        let node = label ^ self.labels.pack(0, self.counted_step);
        ((node as usize) < self.graph.node_count()).then_some(node)
    }

    #[inline]
    pub(crate) fn weight(&self, label: u32) -> u64 {
        self.counted_node(label).map_or(0, |node| self.weights.of(node))
    }

    /// But for the root.
    #[inline]
    pub(crate) fn every_vertex_weighs_one(&self) -> bool {
        self.counted_step == 0 && self.weights.are_uniform() && !self.setting.cuts_links()
    }

    /// Of the vertices of an outbreak.
    pub(crate) fn weight_of(&self, labels: &[u32]) -> u64 {
        match self.every_vertex_weighs_one() {
            true => labels.len() as u64 - 1,
            false => labels.iter().map(|&label| self.weight(label)).sum(),
        }
    }

    /// The nodes that count as infected whatever happens.
    pub(crate) fn counted_at_start(&self) -> &[u32] {
        if self.setting.layers.as_ref().is_some_and(|layers| !layers.counts_catch_at(0)) {
            &[]
        } else {
            &self.setting.infected
        }
    }

    /// The most that any plan can save in any one outbreak.
    pub(crate) fn most_weight_at_risk(&self) -> u64 {
        let nearest = u32::from(!self.counted_at_start().is_empty());
        let reachable = self
            .graph
            .nodes()
            .zip(self.distances())
            .filter(|(_, hops)| (nearest..u32::MAX).contains(hops));
        reachable.map(|(node, _)| self.weights.of(node)).sum()
    }

    /// Hops from the infected along arcs that can transmit, an introduction counting as one;
    /// `u32::MAX` where there is no way.
    pub(crate) fn distances(&self) -> Vec<u32> {
        let (graph, setting) = (self.graph, &self.setting);
        let mut distances = vec![u32::MAX; graph.node_count()];
        let mut seen = BitSet::new(graph.node_count(), setting.infected.iter().copied());
        let introduced = graph
            .nodes()
            .filter(|&node| setting.introductions > 0 && self.starts.share(node) > 0.0);
        let mut next = Vec::from_iter(introduced.filter(|&node| seen.add(node)));
        let (mut level, mut hops) = (setting.infected.clone(), 0);
        while !level.is_empty() || !next.is_empty() {
            let mut count = next.len();
            for &node in &level {
                distances[node as usize] = hops;
                let next = reserve(&mut next, count + graph.arcs(node).len());
                for arc in graph.arcs(node).filter(|&arc| self.probabilities.get(arc) > 0.0) {
                    next[count] = graph.head(arc);
                    count += usize::from(seen.add(graph.head(arc)));
                }
            }
            next.truncate(count);
            // In order, the rows of a large level are read from memory far faster.
            next.sort_unstable();
            (level, hops) = (std::mem::take(&mut next), hops + 1);
        }
        distances
    }
}
