//! Which way a model's outbreaks are drawn.

use graphgen::{Graph, Probabilities};

use super::contacts::Schedule;
use crate::Setting;
use crate::draw::clock::Hazards;
use crate::draw::hazard::finite_hazard;
use crate::draw::skips::Gaps;

/// Each with what it needs.
#[derive(Debug)]
pub(crate) enum Drawing {
    /// A generation at a time, which is the quickest. It tells neither tries nor times apart.
    Generations(Hazards),
    /// Contact by contact, where nodes can be infected again.
    Events(Schedule),
    /// Case by case, where they cannot. On a static network, it has each node's largest hazard, or
    /// one for all.
    Courses(Vec<f64>),
}

impl Drawing {
    pub(super) fn new(graph: &Graph, chances: &Probabilities, setting: &Setting) -> Self {
        let is_plain = setting.vaccine.is_perfect() && setting.uncertainty.is_none();
        let peak_rate = setting.layers.as_ref().map_or(1.0, |layers| layers.peak_rate());
        let peak = |node| graph.arcs(node).map(|arc| chances.get(arc)).fold(0.0, f64::max);
        match &setting.layers {
            Some(layers) if layers.is_by_events() || !is_plain => {
                let uniform = setting.contacts().and_then(|contacts| contacts.uniform);
                let uniform = uniform.filter(|_| setting.uncertainty.is_none());
                Self::Events(Schedule {
                    contacts: layers.contacts.clone(),
                    gaps: uniform.map(Gaps::of_chance),
                    largest: chances.max(),
                    peak_rate,
                })
            }
            None if setting.disease.is_some() || !is_plain => {
                Self::Courses(match chances.as_uniform() {
                    Some(p) => vec![finite_hazard(p)],
                    None => graph.nodes().map(peak).map(finite_hazard).collect(),
                })
            }
            _ => Self::Generations(Hazards::new(graph, chances, peak_rate, setting.gamma.values())),
        }
    }
}
