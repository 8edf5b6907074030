//! How an infection runs its course, and whether contacts are fixed or follow a log.

use std::sync::Arc;

use crate::draw::hazard::{chance, hazard};
use crate::setting::period::Draw;
use crate::{Contacts, Lengths, Objective, PerNode};

#[derive(Debug)]
pub(crate) enum Dynamics {
    /// The independent cascade: a case tries each of its arcs once, and is then immune.
    Cascade,
    /// A case tries its arcs at every step, and then recovers with this chance and is immune.
    Sir(PerNode),
    Layered(Arc<Layered>),
    Seir(Arc<Seir>),
}

/// The paper's §4.1: a case is infectious for a fixed number of steps, and can then be infected again.
#[derive(Debug)]
pub(crate) struct Layered {
    /// The last step.
    pub horizon: u32,
    pub infectious_steps: u32,
    pub objective: Objective,
    pub contacts: Meetings,
}

/// When the nodes of the layered model are in contact.
#[derive(Debug)]
pub(crate) enum Meetings {
    /// Along every arc at every step.
    Static(Rates),
    Log(Arc<Contacts>),
}

/// The factors on a static network's probabilities.
#[derive(Debug)]
pub(crate) struct Rates {
    /// One for each step, or none if every factor is 1.
    by_step: Vec<f64>,
    pub peak: f64,
}

/// A case is latent and then infectious, each for a period that it draws, and is then immune.
#[derive(Debug)]
pub(crate) struct Seir {
    pub latent: Draw,
    /// In steps.
    pub mean_latent: f64,
    pub infectious: Draw,
    /// The distribution that `infectious` draws from.
    pub illness: Lengths,
    pub steps_per_day: f64,
    /// `None` on a static network.
    pub log: Option<RepeatedLog>,
}

#[derive(Debug)]
pub(crate) struct RepeatedLog {
    pub contacts: Arc<Contacts>,
    /// The contacts come again after this many steps. With no cycle, outbreaks end with the log.
    pub cycle: Option<u32>,
    /// How many steps of the log are over when step 1 begins, if that is given.
    pub today: Option<u32>,
}

/// How new cases are counted over time.
#[derive(Clone, Copy)]
pub(crate) struct Days {
    pub steps_per_day: f64,
    /// The step at which outbreaks are cut short, because the log ends.
    pub end: Option<u32>,
}

impl Rates {
    pub(super) fn new(by_step: &[f64], peak: f64) -> Self {
        Self { by_step: by_step.into(), peak }
    }

    /// Live arcs are drawn at the peak rate, and this share of them is kept at `step`, counted from 0.
    #[inline]
    pub(crate) fn kept_at(&self, step: usize) -> f64 {
        self.by_step.get(step).map_or(1.0, |rate| rate / self.peak)
    }
}

impl Layered {
    /// Whether no one recovers within the horizon.
    #[inline]
    pub(crate) fn is_endless(&self) -> bool {
        self.infectious_steps > self.horizon
    }

    /// Whether catching the infection at `step` makes a node count.
    pub(crate) fn counts_catch_at(&self, step: u32) -> bool {
        step.saturating_add(self.infectious_steps)
            > if self.objective == Objective::Ever { 1 } else { self.horizon }
    }

    /// The rates, if each step is one generation of cases. That is the model as the paper has it.
    pub(crate) fn rates_by_generation(&self) -> Option<&Rates> {
        match &self.contacts {
            Meetings::Static(rates) if self.infectious_steps == 1 => Some(rates),
            _ => None,
        }
    }

    /// The chance that an arc of probability `p` transmits at some time in one illness.
    fn overall_chance(&self, p: f64) -> f64 {
        let steps = f64::from(self.infectious_steps.min(self.horizon));
        let (p, tries) = match &self.contacts {
            // Here p is over all steps.
            Meetings::Log(_) => (p, steps / f64::from(self.horizon)),
            Meetings::Static(Rates { by_step, .. }) if by_step.is_empty() => (p, steps),
            Meetings::Static(Rates { by_step, .. }) => {
                (p * by_step.iter().sum::<f64>() / by_step.len() as f64, steps)
            }
        };
        chance(tries * hazard(p.min(1.0)))
    }
}

impl Dynamics {
    /// The contacts, if they follow a log.
    #[inline]
    pub(crate) fn log(&self) -> Option<&Contacts> {
        match self {
            Self::Cascade | Self::Sir(_) => None,
            Self::Layered(layered) => match &layered.contacts {
                Meetings::Static(_) => None,
                Meetings::Log(contacts) => Some(contacts),
            },
            Self::Seir(seir) => seir.log.as_ref().map(|log| &*log.contacts),
        }
    }

    fn layered(&self) -> Option<&Layered> {
        match self {
            Self::Layered(layered) => Some(layered),
            Self::Cascade | Self::Sir(_) | Self::Seir(_) => None,
        }
    }

    /// `None` unless new cases are counted by day.
    pub(crate) fn days(&self) -> Option<Days> {
        let Self::Seir(seir) = self else { return None };
        let end = seir.log.as_ref().filter(|log| log.cycle.is_none());
        Some(Days {
            steps_per_day: seir.steps_per_day,
            end: end.map(|log| log.contacts.last_step() - log.today.unwrap_or(0)),
        })
    }

    /// Whether a node can be infected more than once. An outbreak then has a vertex for each infection.
    #[inline]
    pub(crate) fn allows_reinfection(&self) -> bool {
        self.layered().is_some()
    }

    /// The most arcs that the infection can travel along from its start.
    pub(crate) fn most_hops(&self) -> u32 {
        self.layered().map_or(u32::MAX, |layered| layered.horizon)
    }

    /// The largest factor on the probabilities at any step.
    pub(crate) fn peak_rate(&self) -> f64 {
        match self.layered().map(|layered| &layered.contacts) {
            Some(Meetings::Static(rates)) => rates.peak,
            _ => 1.0,
        }
    }

    /// Whether a known case is in the burden even if it is not infected again.
    pub(crate) fn counts_known_cases(&self) -> bool {
        self.layered().is_none_or(|layered| layered.counts_catch_at(0))
    }

    /// Whether those who caught it at step 0 count as ever infected. With an illness of one step they do
    /// not, since the paper's objective counts steps 1 … T.
    pub(crate) fn counts_step_0(&self) -> bool {
        self.layered().is_none_or(|layered| layered.infectious_steps > 1)
    }

    /// Whether a pick can add an infection, as [`Setting::can_do_harm`](crate::Setting::can_do_harm) explains.
    #[inline]
    pub(crate) fn can_do_harm(&self) -> bool {
        matches!(self, Self::Seir(seir) if seir.log.is_some())
    }

    /// SIR's chance of recovering at each step. It is 1 in the other models.
    pub(crate) fn gamma(&self) -> &PerNode {
        match self {
            Self::Sir(gamma) => gamma,
            _ => &PerNode::All(1.0),
        }
    }

    /// Whether every node's illness has the same distribution of lengths.
    pub(crate) fn has_equal_illnesses(&self) -> bool {
        self.gamma().values().len() == 1
    }

    /// One over the mean number of steps for which a node tries each arc, outside the layered model.
    pub(crate) fn recovery(&self) -> impl Fn(u32) -> f64 {
        let steps = if let Self::Seir(seir) = self { seir.illness.mean() } else { 1.0 };
        move |node| self.gamma().get(node) / steps
    }

    /// For each arc, given as its tail and its probability: the chance that the tail, once infected, ever
    /// transmits along it.
    pub(crate) fn overall_chances(&self, arcs: impl Iterator<Item = (u32, f64)>) -> Vec<f64> {
        let geometric = |(tail, p): (u32, f64)| {
            let gamma = self.gamma().get(tail);
            (p / (p + gamma - p * gamma)).min(1.0)
        };
        match self {
            Self::Cascade | Self::Sir(_) => arcs.map(geometric).collect(),
            Self::Layered(layered) => arcs.map(|(_, p)| layered.overall_chance(p)).collect(),
            Self::Seir(seir) => seir.illness.overall(arcs.map(|(_, p)| p)),
        }
    }
}
