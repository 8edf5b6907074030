//! The types that a caller fills in to describe a problem: how outbreaks spread, which infections
//! count, and what may be picked. Each type checks the ranges of its own values.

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
/// Timed picks allow at most this many steps, because every step is a separate choice for every
/// node.
pub(crate) const MAX_TIMED_STEPS: u32 = 2_000;
const MAX_LEAKY_STEPS: u32 = 10_000_000;
const MAX_INTRODUCTIONS: usize = 1_000_000;

/// What each pick of a plan acts on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// Each pick vaccinates one node.
    Nodes,
    /// Each pick cuts one link. An undirected link is cut in both directions.
    Links,
    /// Each pick offers the vaccine to one of these groups of nodes. The groups may overlap.
    Groups(Vec<Vec<u32>>),
    /// Each pick cuts one of these groups of links. The groups may overlap.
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
    /// A node counts once if it is infected at any of steps 1 … T.
    Ever,
    /// A node counts if it is infected at the last step, T.
    Final,
}

/// The layered model of the paper's §4.1. By default a node is infectious for one step, and can
/// then be infected again.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// The number of steps T for which an outbreak runs.
    pub horizon: u32,
    /// The probability ε, at each step, that a vaccine stops working for good.
    pub leak: f64,
    /// Which infections count in the burden.
    pub objective: Objective,
    /// The factor by which each of steps 1 … T multiplies the probabilities. An empty list means a
    /// factor of 1.
    pub rate_by_step: Vec<f64>,
    /// Whether the solver also chooses the step of each pick, from 0 to T.
    pub timed: bool,
    /// The number of steps D for which a node is infectious. A node that is infected at step τ
    /// counts as infected at steps τ … τ + D − 1.
    pub infectious_steps: u32,
    /// Each arc's own probability at each step, or `None` for a static network.
    pub contacts: Option<Arc<Contacts>>,
}

impl Layers {
    /// Returns a model that runs for `horizon` steps at a constant rate, has no waning, and counts
    /// the nodes that are ever infected.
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

    /// The value of [`Layers::infectious_steps`] with which nobody recovers.
    pub const ALL_STEPS: u32 = u32::MAX;

    /// Returns whether no one recovers within the horizon.
    pub fn is_endless(&self) -> bool {
        self.infectious_steps > self.horizon
    }

    /// Returns the largest factor by which any step multiplies the probabilities.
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

/// Everything that defines a problem except its network. Start from [`Setting::new`], and set its
/// fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Setting {
    /// The known cases, which are infected at the start and are never immunized.
    pub infected: Vec<u32>,
    /// The nodes that had the infection before the start, and are immune. They count in every
    /// burden, and are never immunized. The list must be empty in the layered model, which has no
    /// immunity.
    pub recovered: Vec<u32>,
    /// The number of infections from unknown sources. Each lands on a random node, drawn afresh in
    /// each outbreak, and fails if that node is immune or protected.
    pub introductions: usize,
    /// Each node's relative probability of receiving an introduction.
    pub exposure: PerNode,
    /// The nodes that cannot be immunized.
    pub excluded: Vec<u32>,
    /// Each node's utility, which is how much its infection adds to the burden.
    pub utility: PerNode,
    /// The cost of an offer to each node, in the unit of [`Budget::Spend`](crate::Budget::Spend).
    pub cost: PerNode,
    /// Each node's probability of accepting an offered vaccine.
    pub acceptance: PerNode,
    /// Each node's probability of not being immune already.
    pub susceptibility: PerNode,
    /// Each node's probability of recovering at each step, in the SIR model. A value of 1 gives the
    /// independent cascade.
    pub gamma: PerNode,
    /// What the plan picks: nodes, links or groups.
    pub target: Target,
    /// The rule for who accepts within a group of nodes. `None` means
    /// [`Independent`](crate::Independent).
    pub policy: Option<Arc<dyn Policy>>,
    /// Whether the same node or group may be picked again.
    pub repeat: bool,
    /// Selects the layered model, in place of the independent cascade or SIR.
    pub layers: Option<Layers>,
    /// Selects the SEIR model, in place of any other.
    pub disease: Option<Disease>,
    /// The effect of a vaccine on a node that accepts it.
    pub vaccine: Vaccine,
    /// A range of transmissibility, from which each outbreak draws its probabilities in place of
    /// using the problem's.
    pub uncertainty: Option<Arc<Uncertainty>>,
    /// The onsets and the doses before the start, if the outbreak is already under way.
    pub history: History,
    /// How a plan is carried out.
    pub rollout: Rollout,
    /// Each arc's number of contacts or weight, for the methods that [use
    /// weights](crate::Method::uses_weights). With `None`, those methods use each arc's hazard.
    pub contact_weights: Option<Arc<[f64]>>,
}

fn is_probability(value: f64) -> bool {
    (0.0..=1.0).contains(&value)
}

fn is_amount(value: f64) -> bool {
    (0.0..=1e100).contains(&value)
}

impl Setting {
    /// Returns the simplest setting for these known cases: the independent cascade, picks of single
    /// nodes, unit utilities and a perfect vaccine.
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

    /// Returns a setting with the same cases, picks, costs and utilities, but with the independent
    /// cascade, no history, and a perfect vaccine that is offered once at the start.
    pub(crate) fn as_cascade(&self) -> Self {
        let Self { gamma, policy, repeat, layers, disease, vaccine, uncertainty, .. } =
            Self::new(Vec::new());
        let (history, rollout) = Default::default();
        let plain = Self { history, rollout, contact_weights: None, ..self.clone() };
        Self { gamma, policy, repeat, layers, disease, vaccine, uncertainty, ..plain }
    }

    /// Checks that each value is in its range, for a network of `n` nodes.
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

    /// Returns whether picks cut links rather than immunize nodes.
    pub fn cuts_links(&self) -> bool {
        self.target.cuts_links()
    }

    /// Returns the contacts in time order, if the model has them.
    pub fn contacts(&self) -> Option<&Contacts> {
        let of_layers = self.layers.as_ref().and_then(|layers| layers.contacts.as_deref());
        of_layers.or_else(|| self.disease.as_ref()?.contacts.as_deref())
    }

    /// Returns whether a pick can cause an infection. That is so for SEIR on a log, where a vaccine
    /// may only delay an infection to a day on which the node meets more people. Such a setting has
    /// no [certificate](crate::Problem::certify).
    pub fn can_do_harm(&self) -> bool {
        self.disease.as_ref().is_some_and(|disease| disease.contacts.is_some())
    }

    /// Returns whether the solver also chooses the step of each pick.
    pub fn is_timed(&self) -> bool {
        self.layers.as_ref().is_some_and(|layers| layers.timed)
    }
}

/// What a pick acts on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Item {
    /// The node with this number.
    Node(u32),
    /// The link between these two nodes.
    Link(u32, u32),
    /// The group at this position in the [`Target`]'s list.
    Group(usize),
}

/// One entry of a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Pick {
    /// The node or group that is immunized, or the link that is cut.
    pub item: Item,
    /// The step at which the pick is made. It is 0 unless the setting is timed.
    pub step: u32,
}

impl Pick {
    /// Returns the pick of `item` at step 0.
    pub fn new(item: Item) -> Self {
        Self::at(item, 0)
    }

    /// Returns the pick of `item` at `step`.
    pub fn at(item: Item, step: u32) -> Self {
        Self { item, step }
    }
}
