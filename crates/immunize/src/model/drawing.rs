//! Which sampler draws a model's outbreaks. Each sampler is given only the dynamics that it can follow.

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
    /// A generation at a time, which is the quickest. It tells neither tries nor times apart.
    Generations(ByGeneration),
    /// Contact by contact, where nodes can be infected again.
    Events(ByContact),
    /// Case by case, where recovery gives immunity.
    Courses(ByCase),
}

#[derive(Debug)]
pub(crate) struct ByGeneration {
    pub hazards: Hazards,
    /// Set if each generation is a step of the layered model.
    pub layers: Option<Arc<Layered>>,
}

#[derive(Debug)]
pub(crate) struct ByContact {
    pub layers: Arc<Layered>,
    /// Whether a vertex's label holds its step, because a pick may stop one catch of a node and not another.
    pub labels_steps: bool,
    /// Set if every contact of the log has one probability.
    pub gaps: Option<Gaps>,
    /// On a static network, contacts are drawn at this probability, which is the largest, and then thinned.
    pub largest: f64,
}

#[derive(Debug)]
pub(crate) struct ByCase {
    pub illness: Illness,
    /// The largest hazard among each node's arcs, or one for all nodes.
    pub peaks: Vec<f64>,
}

/// How long a case is latent and infectious.
#[derive(Debug)]
pub(crate) enum Illness {
    /// It is never latent, and recovers with this chance after each step.
    Geometric(PerNode),
    Seir(Arc<Seir>),
}

/// The steps that the labels of an outbreak's vertices hold.
pub(crate) struct LabelSteps {
    /// The last step at which a pick can remove a vertex.
    pub last_removable: u32,
    /// The step of the vertices that carry their node's utility.
    pub counted: u32,
    /// How many steps the size of an outbreak is reckoned over.
    pub span: u32,
}

impl Drawing {
    /// `chances` are the model's [sampled chances](Model::sampled_chances).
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

    /// Whether each vertex of an outbreak comes with the step of its infection.
    pub(crate) fn gives_steps(&self) -> bool {
        matches!(self, Self::Events(_))
    }
}
