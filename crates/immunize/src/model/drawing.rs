//! Selects the sampler that simulates a model's outbreaks. Each sampler is given only the dynamics
//! that it supports.

use std::sync::Arc;

use graphgen::{Graph, Probabilities};

use super::Model;
use super::dynamics::{Dynamics, Layered, Meetings, Seir};
use crate::draw::clock::Hazards;
use crate::draw::hazard::finite_hazard;
use crate::draw::skips::Gaps;
use crate::{Objective, PerNode};

#[derive(Debug)]
pub(crate) enum Drawing {
    /// Simulates one generation at a time. This is the fastest sampler, but it does not record
    /// individual attempts or their times.
    Generations(ByGeneration),
    /// Simulates one contact at a time, for models in which nodes can be infected again.
    Events(ByContact),
    /// Simulates one case at a time, for models in which recovery gives immunity.
    Courses(ByCase),
}

#[derive(Debug)]
pub(crate) struct ByGeneration {
    pub hazards: Hazards,
    /// The layered model, if each generation is one of its steps.
    pub layers: Option<Arc<Layered>>,
}

#[derive(Debug)]
pub(crate) struct ByContact {
    pub layers: Arc<Layered>,
    /// Whether a vertex's label includes its step. It must if a pick can prevent one infection of a
    /// node and not another.
    pub labels_steps: bool,
    /// The geometric skips between live contacts, if every contact of the log has the same
    /// probability.
    pub gaps: Option<Gaps>,
    /// The largest transmission probability. On a static network, contacts are drawn with this
    /// probability and then thinned.
    pub largest: f64,
}

#[derive(Debug)]
pub(crate) struct ByCase {
    pub illness: Illness,
    /// The largest hazard among each node's arcs, or one value for all nodes.
    pub peaks: Vec<f64>,
}

/// How long a case is latent and infectious.
#[derive(Debug)]
pub(crate) enum Illness {
    /// The case has no latent period, and recovers with this probability after each step.
    Geometric(PerNode),
    Seir(Arc<Seir>),
}

/// How the steps in the labels of an outbreak's vertices are used.
pub(crate) struct LabelSteps {
    /// The last step at which a pick can remove a vertex.
    pub last_removable: u32,
    /// The step of the vertices that carry their node's utility.
    pub counted: u32,
    /// The number of steps by which the size of the network is multiplied, to bound the size of an
    /// outbreak.
    pub span: u32,
}

impl Drawing {
    /// Selects the sampler, where `chances` are the model's [sampled
    /// probabilities](Model::sampled_chances).
    pub(crate) fn new(graph: &Graph, chances: &Probabilities, model: &Model) -> Self {
        let (dynamics, is_plain) = (&model.dynamics, model.is_plain());
        let by_generation = |layers| {
            let hazards =
                Hazards::new(graph, chances, dynamics.peak_rate(), dynamics.gamma().values());
            Self::Generations(ByGeneration { hazards, layers })
        };
        let by_case = |illness| {
            let peak = |node| graph.arcs(node).map(|arc| chances.get(arc)).fold(0.0, f64::max);
            let peaks = match chances.as_uniform() {
                Some(p) => vec![finite_hazard(p)],
                None => graph.nodes().map(peak).map(finite_hazard).collect(),
            };
            Self::Courses(ByCase { illness, peaks })
        };
        match dynamics {
            Dynamics::Cascade | Dynamics::Sir(_) if is_plain => by_generation(None),
            Dynamics::Cascade | Dynamics::Sir(_) => {
                by_case(Illness::Geometric(dynamics.gamma().clone()))
            }
            Dynamics::Seir(seir) => by_case(Illness::Seir(seir.clone())),
            Dynamics::Layered(layers) if is_plain && layers.rates_by_generation().is_some() => {
                by_generation(Some(layers.clone()))
            }
            Dynamics::Layered(layers) => Self::Events(ByContact {
                labels_steps: layers.rates_by_generation().is_some()
                    || model.protection.varies_by_step(),
                gaps: match (&layers.contacts, &model.range) {
                    (Meetings::Log(log), None) => log.uniform.map(Gaps::of_chance),
                    _ => None,
                },
                largest: chances.max(),
                layers: layers.clone(),
            }),
        }
    }

    pub(crate) fn label_steps(&self, model: &Model) -> LabelSteps {
        let (last_removable, counted) = match self {
            Self::Generations(ByGeneration { layers: Some(layers), .. }) => {
                (layers.horizon, layers.horizon + u32::from(layers.objective != Objective::Final))
            }
            Self::Events(ByContact { layers, labels_steps, .. }) => {
                let last = if *labels_steps { layers.horizon } else { 0 };
                (last, last + 1)
            }
            _ => (0, model.protection.has_gates.into()),
        };
        let span = match (self, model.dynamics.log()) {
            (Self::Events(own), None) => own.layers.horizon + 1,
            _ => counted + 1,
        };
        LabelSteps { last_removable, counted, span }
    }

    /// Returns whether the sampler records the step at which each vertex is infected.
    pub(crate) fn gives_steps(&self) -> bool {
        matches!(self, Self::Events(_))
    }
}
