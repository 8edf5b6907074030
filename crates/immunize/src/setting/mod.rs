//! The forms that a caller fills in to state a problem: how outbreaks spread, what counts, and what may be
//! picked. Each form checks the ranges of its own values.

pub(crate) mod contacts;
pub(crate) mod disease;
pub(crate) mod history;
pub(crate) mod per_node;
pub(crate) mod period;
pub(crate) mod policy;
pub(crate) mod rollout;
pub(crate) mod spells;
pub(crate) mod uncertainty;
pub(crate) mod vaccine;

use std::sync::Arc;

use crate::error::{Error, require};
use crate::{Contacts, Disease, History, PerNode, Policy, Rollout, Uncertainty, Vaccine};

const MAX_HORIZON: u32 = 10_000;
/// Every step is a choice for every node.
pub(crate) const MAX_TIMED_STEPS: u32 = 2_000;
const MAX_LEAKY_STEPS: u32 = 10_000_000;
const MAX_INTRODUCTIONS: usize = 1_000_000;

/// What one pick is.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// One node.
    Nodes,
    /// One link; an undirected link is cut both ways.
    Links,
    /// One of these groups of nodes, which may overlap.
    Groups(Vec<Vec<u32>>),
    /// One of these groups of links, which may overlap.
    LinkGroups(Vec<Vec<(u32, u32)>>),
}

impl Target {
    #[inline]
    pub(crate) fn cuts_links(&self) -> bool {
        matches!(self, Self::Links | Self::LinkGroups(_))
    }
}

/// Which infections count in the layered model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Nodes infected at any of steps 1 … T, once each.
    Ever,
    /// Nodes infected at step T.
    Final,
}

/// The layered model of §4.1: by default a node is infectious for one step, and it can be
/// infected again.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// T, the last step.
    pub horizon: u32,
    /// ε, the chance at each step that a vaccine stops working for good.
    pub leak: f64,
    /// Which infections count.
    pub objective: Objective,
    /// A factor on the probabilities for each of steps 1 … T, or empty for none.
    pub rate_by_step: Vec<f64>,
    /// Whether each pick also has a step, from 0 to T.
    pub timed: bool,
    /// D: a node that catches the infection at step τ is infected at steps τ … τ + D − 1.
    pub infectious_steps: u32,
    /// Each arc's own probability at each step, in place of the same one at every step.
    pub contacts: Option<Arc<Contacts>>,
}

impl Layers {
    /// `horizon` steps at a constant rate, with no leak, counting nodes ever infected.
    pub fn new(horizon: u32) -> Self {
        Self {
            horizon,
            leak: 0.0,
            objective: Objective::Ever,
            rate_by_step: Vec::new(),
            timed: false,
            infectious_steps: 1,
            contacts: None,
        }
    }

    /// For [`Layers::infectious_steps`]: no one recovers.
    pub const ALL_STEPS: u32 = u32::MAX;

    /// Whether no one recovers within the horizon.
    pub fn is_endless(&self) -> bool {
        self.infectious_steps > self.horizon
    }

    /// The largest factor on the probabilities at any step.
    pub fn peak_rate(&self) -> f64 {
        self.rate_by_step.iter().copied().reduce(f64::max).unwrap_or(1.0)
    }

    fn check(&self) -> Result<(), Error> {
        let (name, most) = match &self.contacts {
            None => ("horizon", MAX_HORIZON),
            Some(_) if self.timed => ("the number of steps for timed picks", MAX_TIMED_STEPS),
            Some(_) if self.leak > 0.0 => ("the number of steps under a leak", MAX_LEAKY_STEPS),
            Some(_) => ("the number of steps", 1 << 30),
        };
        let fix = if self.contacts.is_some() { "; use longer steps" } else { "" };
        require(
            (1..=most).contains(&self.horizon),
            name,
            self.horizon.into(),
            format_args!("from 1 to {most}{fix}"),
        )?;
        require(self.infectious_steps > 0, "the number of infectious steps", 0.0, "at least 1")?;
        require(is_probability(self.leak), "leak", self.leak, "from 0 to 1")?;
        let rates = self.rate_by_step.len();
        let valid = format_args!("the horizon, {}", self.horizon);
        require(
            rates == 0 || rates == self.horizon as usize,
            "the number of rates by step",
            rates as f64,
            valid,
        )?;
        let check =
            |&rate: &f64| require(is_amount(rate), "a rate by step", rate, "finite and at least 0");
        self.rate_by_step.iter().try_for_each(check)
    }
}

/// Everything about a problem but its network. Start from [`Setting::new`] and set fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Setting {
    /// The nodes infected at the start. They are never immunized.
    pub infected: Vec<u32>,
    /// The nodes that had the infection before the start, and are immune. They count in every
    /// burden, and are never immunized. The layered model has no immunity, so it takes none.
    pub recovered: Vec<u32>,
    /// How many times each outbreak also starts at a node drawn afresh. One that lands on an
    /// immune or protected node fails.
    pub introductions: usize,
    /// Introductions land on nodes in proportion to this.
    pub exposure: PerNode,
    /// Nodes that cannot be immunized.
    pub excluded: Vec<u32>,
    /// What each node's infection costs.
    pub utility: PerNode,
    /// What an offer to each node costs, under [`Budget::Spend`](crate::Budget::Spend).
    pub cost: PerNode,
    /// The chance that an offered vaccine is taken.
    pub acceptance: PerNode,
    /// One less the chance that a node is already immune.
    pub susceptibility: PerNode,
    /// The SIR recovery probability per step; 1 is IC.
    pub gamma: PerNode,
    /// What is picked.
    pub target: Target,
    /// Who accepts within a group of nodes; `None` is [`Independent`](crate::Independent).
    pub policy: Option<Arc<dyn Policy>>,
    /// Whether the same node or group may be picked again.
    pub repeat: bool,
    /// The layered model, in place of IC or SIR.
    pub layers: Option<Layers>,
    /// SEIR, in place of any of those.
    pub disease: Option<Disease>,
    /// What a vaccine that is taken does.
    pub vaccine: Vaccine,
    /// A range of spreads, in place of the problem's probabilities.
    pub uncertainty: Option<Arc<Uncertainty>>,
    /// The onsets and the doses before the start, if the outbreak is already under way.
    pub history: History,
    /// How a plan is carried out.
    pub rollout: Rollout,
    /// By arc: the pair's number of contacts or its weight, for the methods that
    /// [use weights](crate::Method::uses_weights). With `None`, they go by each arc's hazard.
    pub contact_weights: Option<Arc<[f64]>>,
}

fn is_probability(value: f64) -> bool {
    (0.0..=1.0).contains(&value)
}

fn is_amount(value: f64) -> bool {
    (0.0..=1e100).contains(&value)
}

impl Setting {
    /// Node immunization under IC, with unit utilities and a perfect vaccine.
    pub fn new(infected: Vec<u32>) -> Self {
        Self {
            infected,
            recovered: Vec::new(),
            introductions: 0,
            exposure: PerNode::All(1.0),
            excluded: Vec::new(),
            utility: PerNode::All(1.0),
            cost: PerNode::All(1.0),
            acceptance: PerNode::All(1.0),
            susceptibility: PerNode::All(1.0),
            gamma: PerNode::All(1.0),
            target: Target::Nodes,
            policy: None,
            repeat: false,
            layers: None,
            disease: None,
            vaccine: Vaccine::default(),
            uncertainty: None,
            history: History::default(),
            rollout: Rollout::default(),
            contact_weights: None,
        }
    }

    /// The same cases, picks, costs and utilities, under IC with a perfect vaccine that is offered once, at
    /// the start. There is no history.
    pub(crate) fn as_cascade(&self) -> Self {
        let Self { gamma, policy, repeat, layers, disease, vaccine, uncertainty, .. } =
            Self::new(Vec::new());
        let (history, rollout) = Default::default();
        let plain = Self { history, rollout, contact_weights: None, ..self.clone() };
        Self { gamma, policy, repeat, layers, disease, vaccine, uncertainty, ..plain }
    }

    /// Checks each value alone, for a network of `n` nodes.
    pub(crate) fn check_ranges(&self, n: usize) -> Result<(), Error> {
        for &node in self.infected.iter().chain(&self.recovered).chain(&self.excluded) {
            let valid = format_args!("below the node count, {n}");
            require(
                (node as usize) < n,
                "an infected, recovered or excluded node",
                node.into(),
                valid,
            )?;
        }
        self.utility.check("utility", n, "from 0 to 1e100", is_amount)?;
        self.cost.check("cost", n, "from 0 to 1e100", is_amount)?;
        let valid = format_args!("at most {MAX_INTRODUCTIONS}");
        require(
            self.introductions <= MAX_INTRODUCTIONS,
            "introductions",
            self.introductions as f64,
            valid,
        )?;
        self.exposure.check("exposure", n, "from 0 to 1e100", is_amount)?;
        let can_land = self.exposure.values().iter().any(|&exposure| exposure > 0.0);
        require(
            can_land || self.introductions == 0,
            "every node's exposure",
            0.0,
            "above 0 for some",
        )?;
        self.acceptance.check("acceptance", n, "from 0 to 1", is_probability)?;
        self.susceptibility.check("susceptibility", n, "from 0 to 1", is_probability)?;
        self.gamma
            .check("gamma", n, "above 0 and at most 1", |gamma| gamma > 0.0 && gamma <= 1.0)?;
        self.layers.as_ref().map_or(Ok(()), Layers::check)?;
        self.disease.as_ref().map_or(Ok(()), Disease::check)?;
        self.history.check(&self.infected, &self.recovered, n)?;
        self.rollout.check(n)?;
        for &weight in self.contact_weights.iter().flat_map(|weights| weights.iter()) {
            require(weight >= 0.0, "a contact weight", weight, "at least 0")?;
        }
        self.vaccine.check(n)
    }

    /// Whether picks cut links rather than immunize nodes.
    pub fn cuts_links(&self) -> bool {
        self.target.cuts_links()
    }

    /// Each arc's own probability at each step, if the model has them.
    pub fn contacts(&self) -> Option<&Contacts> {
        let of_layers = self.layers.as_ref().and_then(|layers| layers.contacts.as_deref());
        of_layers.or_else(|| self.disease.as_ref()?.contacts.as_deref())
    }

    /// Whether a pick can add an infection. On a log with immunity it may only put one off, to a day
    /// when the node meets more people. There is then no [certificate](crate::Problem::certify).
    pub fn can_do_harm(&self) -> bool {
        self.disease.as_ref().is_some_and(|disease| disease.contacts.is_some())
    }

    /// Whether each pick also has a step.
    pub fn is_timed(&self) -> bool {
        self.layers.as_ref().is_some_and(|layers| layers.timed)
    }
}

/// What a pick acts on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Item {
    /// A node.
    Node(u32),
    /// A link, by its ends.
    Link(u32, u32),
    /// A group, by its position in the [`Target`].
    Group(usize),
}

/// One entry of a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Pick {
    /// What is immunized or cut.
    pub item: Item,
    /// When; 0 unless the setting is timed.
    pub step: u32,
}

impl Pick {
    /// `item`, at step 0.
    pub fn new(item: Item) -> Self {
        Self::at(item, 0)
    }

    /// `item`, at `step`.
    pub fn at(item: Item, step: u32) -> Self {
        Self { item, step }
    }
}
