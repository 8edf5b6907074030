//! The course of an infection in each epidemic model, and whether contacts are static or follow a
//! log.

use std::sync::Arc;

use crate::draw::hazard::{chance, hazard};
use crate::setting::period::Draw;
use crate::{Contacts, Lengths, Objective, PerNode};

#[derive(Debug)]
pub(crate) enum Dynamics {
    /// The independent cascade, in which a case makes one attempt on each of its arcs and is then
    /// immune.
    Cascade,
    /// SIR, in which a case makes an attempt on each arc at every step. After each step it recovers
    /// with this probability, and is then immune.
    Sir(PerNode),
    Layered(Arc<Layered>),
    Seir(Arc<Seir>),
}

/// The layered model of the paper's §4.1. A case is infectious for a fixed number of steps, and can
/// then be infected again.
#[derive(Debug)]
pub(crate) struct Layered {
    /// The last step of an outbreak.
    pub horizon: u32,
    pub infectious_steps: u32,
    pub objective: Objective,
    pub contacts: Meetings,
}

/// When the nodes of the layered model are in contact.
#[derive(Debug)]
pub(crate) enum Meetings {
    /// The nodes are in contact along every arc at every step.
    Static(Rates),
    Log(Arc<Contacts>),
}

/// The factors by which each step multiplies a static network's probabilities.
#[derive(Debug)]
pub(crate) struct Rates {
    /// The factor of each step. The list is empty if every factor is 1.
    by_step: Vec<f64>,
    pub peak: f64,
}

/// The SEIR model. A case is latent and then infectious, each for a random period, and is then
/// immune.
#[derive(Debug)]
pub(crate) struct Seir {
    pub latent: Draw,
    /// The mean latent period, in steps.
    pub mean_latent: f64,
    pub infectious: Draw,
    /// The distribution of the infectious period, from which `infectious` draws.
    pub illness: Lengths,
    pub steps_per_day: f64,
    /// The log of contacts, or `None` on a static network.
    pub log: Option<RepeatedLog>,
}

#[derive(Debug)]
pub(crate) struct RepeatedLog {
    pub contacts: Arc<Contacts>,
    /// The contacts repeat after this many steps. With no cycle, outbreaks end with the log.
    pub cycle: Option<u32>,
    /// The number of the log's steps that have passed when step 1 begins, if the caller gave it.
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

    /// Returns the share of live arcs that are kept at `step`, counted from 0. Live arcs are first
    /// drawn at the highest rate.
    #[inline]
    pub(crate) fn kept_at(&self, step: usize) -> f64 {
        self.by_step.get(step).map_or(1.0, |rate| rate / self.peak)
    }
}

impl Layered {
    /// Returns whether no one recovers within the horizon.
    #[inline]
    pub(crate) fn is_endless(&self) -> bool {
        self.infectious_steps > self.horizon
    }

    /// Returns whether a node that is infected at `step` counts in the burden.
    pub(crate) fn counts_infection_at(&self, step: u32) -> bool {
        step.saturating_add(self.infectious_steps)
            > if self.objective == Objective::Ever { 1 } else { self.horizon }
    }

    /// Returns the rates if each step is one generation of cases, as it is in the paper.
    pub(crate) fn rates_by_generation(&self) -> Option<&Rates> {
        match &self.contacts {
            Meetings::Static(rates) if self.infectious_steps == 1 => Some(rates),
            _ => None,
        }
    }

    /// Returns the probability that an arc with the probability `p` per step transmits at some time
    /// during one illness.
    fn overall_chance(&self, p: f64) -> f64 {
        let steps = f64::from(self.infectious_steps.min(self.horizon));
        let (p, attempts) = match &self.contacts {
            // On a log, p is the probability over all steps together.
            Meetings::Log(_) => (p, steps / f64::from(self.horizon)),
            Meetings::Static(Rates { by_step, .. }) if by_step.is_empty() => (p, steps),
            Meetings::Static(Rates { by_step, .. }) => {
                (p * by_step.iter().sum::<f64>() / by_step.len() as f64, steps)
            }
        };
        chance(attempts * hazard(p.min(1.0)))
    }
}

impl Dynamics {
    /// Returns the contacts, if they follow a log.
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

    /// Returns how new cases are counted by day, or `None` if this model does not count them.
    pub(crate) fn days(&self) -> Option<Days> {
        let Self::Seir(seir) = self else { return None };
        let end = seir.log.as_ref().filter(|log| log.cycle.is_none());
        Some(Days {
            steps_per_day: seir.steps_per_day,
            end: end.map(|log| log.contacts.last_step() - log.today.unwrap_or(0)),
        })
    }

    /// Returns whether a node can be infected more than once. An outbreak then has a vertex for
    /// each infection.
    #[inline]
    pub(crate) fn allows_reinfection(&self) -> bool {
        self.layered().is_some()
    }

    /// Returns the most arcs that the infection can travel along from its start.
    pub(crate) fn most_hops(&self) -> u32 {
        self.layered().map_or(u32::MAX, |layered| layered.horizon)
    }

    /// Returns the largest factor on the probabilities at any step.
    pub(crate) fn peak_rate(&self) -> f64 {
        match self.layered().map(|layered| &layered.contacts) {
            Some(Meetings::Static(rates)) => rates.peak,
            _ => 1.0,
        }
    }

    /// Returns whether a known case counts in the burden even if it is not infected again.
    pub(crate) fn counts_known_cases(&self) -> bool {
        self.layered().is_none_or(|layered| layered.counts_infection_at(0))
    }

    /// Returns whether a node that is infected at step 0 counts as ever infected. It does not if an
    /// illness lasts one step, because the paper's objective counts steps 1 … T.
    pub(crate) fn counts_step_0(&self) -> bool {
        self.layered().is_none_or(|layered| layered.infectious_steps > 1)
    }

    /// Returns whether a pick can add an infection, as
    /// [`Setting::can_do_harm`](crate::Setting::can_do_harm) explains.
    #[inline]
    pub(crate) fn can_do_harm(&self) -> bool {
        matches!(self, Self::Seir(seir) if seir.log.is_some())
    }

    /// Returns the probability of recovering at each step in SIR. It is 1 in the other models.
    pub(crate) fn gamma(&self) -> &PerNode {
        match self {
            Self::Sir(gamma) => gamma,
            _ => &PerNode::All(1.0),
        }
    }

    /// Returns whether every node's illness has the same distribution of lengths.
    pub(crate) fn has_equal_illnesses(&self) -> bool {
        self.gamma().values().len() == 1
    }

    /// Returns a function that gives the inverse of a node's mean number of infectious steps. It is
    /// not for the layered model.
    pub(crate) fn recovery(&self) -> impl Fn(u32) -> f64 {
        let steps = if let Self::Seir(seir) = self { seir.illness.mean() } else { 1.0 };
        move |node| self.gamma().get(node) / steps
    }

    /// Returns each arc's transmissibility, which is the probability that its tail transmits along
    /// it at some time during one illness. Each arc is given as its tail and its probability.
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
