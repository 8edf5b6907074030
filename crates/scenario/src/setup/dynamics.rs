//! A scenario's epidemic model, and the properties that follow from the model alone.

use std::sync::Arc;

use graphgen::Probabilities;
use immunize::{Contacts, Disease, Layers, Lengths, PerNode, Setting};

use super::clock::Clock;
use super::steps::Steps;
use crate::Instance;

/// The model of a checked setting. If it has a `log`, contacts are followed in time order.
#[derive(Clone, Copy)]
pub(crate) enum Dynamics<'a> {
    Cascade,
    /// SIR, with each node's probability of recovering at each step.
    Sir(&'a PerNode),
    Layered {
        layers: &'a Layers,
        log: Option<Steps>,
    },
    /// SEIR. If `starts_anywhere` is set, each outbreak starts at a random step of the repeated
    /// log.
    Seir {
        disease: &'a Disease,
        log: Option<Steps>,
        starts_anywhere: bool,
    },
}

/// Returns the probability that at least one of this many `contacts` transmits.
pub(super) fn after_contacts(chance: f64, contacts: f64) -> f64 {
    if contacts == 0.0 || chance == 0.0 { 0.0 } else { -(contacts * (-chance).ln_1p()).exp_m1() }
}

/// Makes the model of `setting` follow `contacts`, which span `steps`. Returns any caution.
pub(super) fn follow(
    setting: &mut Setting,
    contacts: Arc<Contacts>,
    steps: Steps,
) -> Option<String> {
    if let Some(disease) = &mut setting.disease {
        disease.contacts = Some(contacts);
        return None;
    }
    let layers = setting.layers.as_mut()?;
    (layers.horizon, layers.contacts) = (steps.last_step, Some(contacts));
    (!layers.is_endless()).then(|| "under ⟦--infectious-steps⟧, a node that recovers can be infected again; for immunity after recovery, use ⟦--infectious-period⟧ in its place".into())
}

/// Makes the picks of `setting` timed, if its model has steps to choose among.
pub(crate) fn allow_timed_picks(setting: &mut Setting) {
    setting.layers.iter_mut().for_each(|layers| layers.timed = true);
}

impl<'a> Dynamics<'a> {
    pub(super) fn of(setting: &'a Setting, log: Option<Steps>) -> Self {
        match (&setting.layers, &setting.disease) {
            (Some(layers), _) => Self::Layered { layers, log },
            (_, Some(disease)) => {
                let starts_anywhere = disease.cycle.is_some()
                    && disease.today.is_none()
                    && setting.infected.is_empty();
                Self::Seir { disease, log, starts_anywhere }
            }
            _ if setting.gamma.is_one() => Self::Cascade,
            _ => Self::Sir(&setting.gamma),
        }
    }

    pub(crate) fn is_cascade(self) -> bool {
        matches!(self, Self::Cascade)
    }

    /// Returns the probability of recovering at each step in SIR. It is 1 in the other models.
    pub(crate) fn gamma(self) -> &'a PerNode {
        if let Self::Sir(gamma) = self { gamma } else { &PerNode::All(1.0) }
    }

    pub(crate) fn clock(self) -> Clock {
        match self {
            Self::Cascade | Self::Sir(_) => Clock::new(None, None),
            Self::Layered { log, .. } => Clock::new(log, None),
            Self::Seir { disease, log, .. } => Clock::new(log, Some(disease)),
        }
    }

    /// Returns the log, if every outbreak starts with it, and for SEIR the number of steps over
    /// which new cases are counted.
    pub(crate) fn timing(self) -> (Option<Steps>, Option<f64>) {
        match self {
            Self::Cascade | Self::Sir(_) => (None, None),
            Self::Layered { log, .. } => (log, None),
            Self::Seir { disease, log, starts_anywhere } => {
                (log.filter(|_| !starts_anywhere), Some(disease.steps_per_day))
            }
        }
    }

    /// Returns the last step at which a pick can be given.
    pub(crate) fn last_step(self) -> u32 {
        if let Self::Layered { layers, .. } = self { layers.horizon } else { 0 }
    }

    /// Returns whether SEIR outbreaks are cut short when the log ends.
    pub(crate) fn ends_with_log(self) -> bool {
        matches!(self, Self::Seir { disease, log: Some(_), .. } if disease.cycle.is_none())
    }

    /// Returns the number of steps over which SEIR probabilities on a log are averaged. It is
    /// `None` in the other models.
    pub(super) fn averaging_steps(self) -> Option<u32> {
        let Self::Seir { disease, log: Some(log), .. } = self else { return None };
        Some(disease.cycle.unwrap_or(log.last_step))
    }

    /// Returns `None` if the paper gives no factor for the model. Otherwise it returns the largest
    /// factor on the probabilities at any step, and whether the paper's Algorithm 2 applies.
    pub(crate) fn in_the_paper(self) -> Option<(f64, bool)> {
        match self {
            Self::Cascade | Self::Sir(_) => Some((1.0, true)),
            Self::Layered { layers, log: None } if layers.infectious_steps == 1 => {
                Some((layers.peak_rate(), false))
            }
            _ => None,
        }
    }

    /// Returns the mean number of infectious steps, and for SEIR their distribution. The mean is 1
    /// in the models whose probabilities are for a whole illness, a whole log, or one step of SIR.
    fn illness(self) -> (f64, Option<Lengths>) {
        match self {
            Self::Layered { layers, log: None } => {
                (layers.infectious_steps.min(layers.horizon).into(), None)
            }
            Self::Seir { disease, .. } => {
                let lengths = disease.infectious_steps().expect("the disease was checked");
                (lengths.mean(), Some(lengths))
            }
            _ => (1.0, None),
        }
    }

    /// Returns the mean number of steps in the [illness](Self::illness).
    pub(crate) fn infectious_steps(self) -> f64 {
        self.illness().0
    }

    pub(crate) fn network_r0(self, instance: &Instance, probabilities: &Probabilities) -> f64 {
        let (graph, gamma, (steps, illness)) = (&instance.graph, self.gamma(), self.illness());
        let whole_illness = (steps > 1.0).then(|| {
            let arcs = probabilities.as_uniform().map_or(graph.arc_count(), |_| 1);
            let per_step = (0..arcs).map(|arc| probabilities.get(arc));
            let overall = match illness {
                Some(illness) => illness.overall(per_step),
                None => per_step.map(|p| after_contacts(p, steps)).collect(),
            };
            match probabilities.as_uniform() {
                Some(_) => Probabilities::uniform(overall[0]),
                None => Probabilities::per_arc(graph, overall),
            }
            .expect("each is a probability")
        });
        let probabilities = whole_illness.as_ref().unwrap_or(probabilities);
        if let (Some((degrees, levels)), &PerNode::All(gamma)) =
            (instance.household_degrees(probabilities), gamma)
        {
            return degrees.network_r0(levels, gamma);
        }
        match (probabilities.as_uniform(), gamma) {
            (Some(p), &PerNode::All(gamma)) if !graph.is_directed() => {
                bounds::network_r0_of_degree_counts(instance.degree_counts(), p, gamma)
            }
            _ => bounds::network_r0(graph, probabilities, |node| gamma.get(node)),
        }
    }
}
