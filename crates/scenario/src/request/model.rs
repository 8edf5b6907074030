//! Parses the options that select the epidemic model.

use immunize::{Layers, Setting};

use super::lengths::{DAY, Length};
use super::transmission::Transmission;
use crate::Options;
use crate::error::{Error, Result};
use crate::options::declared::OBJECTIVES;
use crate::options::values::choose;

/// The epidemic model. If it has a `step`, the contacts follow a log in steps of that length.
pub(crate) enum Model {
    /// The independent cascade or SIR. Which of the two applies depends on γ, which a node column
    /// may hold.
    Generations,
    /// The layered model. On a log, its horizon is not known until the times have been read.
    Layered {
        layers: Layers,
        step: Option<Length>,
    },
    Seir(Box<Seir>),
}

/// An SEIR disease, with its lengths of time as the user wrote them.
pub(crate) struct Seir {
    pub step: Option<Length>,
    pub infectious: Stage,
    pub latent: Stage,
    pub cycle: Option<Length>,
    pub delay: Option<Length>,
    /// The length of time that a static network's weights cover.
    pub weight_period: Option<Length>,
}

/// How long one stage of an illness lasts. A length that is not given is 0.
pub(crate) struct Stage {
    pub mean: Option<Length>,
    pub sd: Option<Length>,
}

impl Model {
    pub(crate) fn of(options: &Options) -> Result<Self> {
        let step = Length::above_zero("⟦--step⟧", &options.step)?;
        if let mean @ Some(_) =
            Length::above_zero("⟦--infectious-period⟧", &options.infectious_period)?
        {
            return Ok(Self::Seir(Box::new(Seir {
                step,
                infectious: Stage {
                    mean,
                    sd: Length::of("⟦--infectious-sd⟧", &options.infectious_sd)?,
                },
                latent: Stage {
                    mean: Length::of("⟦--latent-period⟧", &options.latent_period)?,
                    sd: Length::of("⟦--latent-sd⟧", &options.latent_sd)?,
                },
                cycle: Length::above_zero("⟦--cycle⟧", &options.cycle)?,
                delay: Length::of("⟦--delay⟧", &options.delay)?,
                weight_period: Length::above_zero("⟦--weight-period⟧", &options.weight_period)?,
            })));
        }
        let Some(horizon) = options.horizon.or(step.as_ref().map(|_| 1)) else {
            return Ok(Self::Generations);
        };
        let (mut layers, usual) =
            (Layers::new(horizon as u32), if step.is_some() { "all" } else { "1" });
        layers.infectious_steps = match options.infectious_steps.as_deref().unwrap_or(usual) {
            "all" => Layers::ALL_STEPS,
            text => text.parse().ok().filter(|&steps| steps > 0).ok_or_else(|| {
                Error::value(format!(
                    "⟦--infectious-steps⟧ is `{text}`, but must be a whole number from 1, or all"
                ))
            })?,
        };
        (layers.leak, layers.timed) = (options.leak(), options.timed());
        layers.objective = choose("⟦--objective⟧", &options.objective(), OBJECTIVES)?;
        layers.rate_by_step = options.rate_by_step.clone().unwrap_or_default();
        Ok(Self::Layered { layers, step })
    }

    /// Writes the model into the solver's setting. An SEIR disease is added later, because its
    /// lengths depend on the unit of the network's times.
    pub(super) fn fill_in(&self, setting: &mut Setting) {
        if let Self::Layered { layers, .. } = self {
            setting.layers = Some(layers.clone());
        }
    }

    /// Returns the length of a step, if contacts follow a log.
    pub(crate) fn step(&self) -> Option<&Length> {
        match self {
            Self::Generations => None,
            Self::Layered { step, .. } => step.as_ref(),
            Self::Seir(seir) => seir.step.as_ref(),
        }
    }

    /// Returns whether the same contacts recur every day.
    pub(crate) fn is_daily(&self) -> bool {
        matches!(self, Self::Seir(seir) if seir.step.is_none())
    }

    /// Returns the number of days over which the network's contacts are spread. Returns `None` if
    /// they are one day's contacts, or if `transmission` sets the probabilities itself.
    pub(crate) fn days_covered(&self, transmission: Transmission<'_>) -> Option<f64> {
        let Self::Seir(seir) = self else { return None };
        let period = seir
            .weight_period
            .as_ref()
            .filter(|_| self.is_daily() && transmission.gives_chances())?;
        Some(period.in_unit(None).ok()? / DAY).filter(|&days| days != 1.0)
    }

    /// Returns the interval at which a log repeats.
    pub(crate) fn cycle(&self) -> Option<&Length> {
        if let Self::Seir(seir) = self { seir.cycle.as_ref() } else { None }
    }

    /// Returns the number of infectious steps in the layered model on a static network, and
    /// otherwise 1.
    pub(super) fn infectious_steps(&self) -> f64 {
        match self {
            Self::Layered { layers, .. } => layers.infectious_steps.min(layers.horizon).into(),
            _ => 1.0,
        }
    }

    /// Returns whether a node that recovers is immune.
    pub(crate) fn gives_immunity(&self) -> bool {
        !matches!(self, Self::Layered { .. })
    }

    pub(crate) fn can_be_sir(&self) -> bool {
        matches!(self, Self::Generations)
    }

    /// Returns whether a vaccine has a delay.
    pub(crate) fn can_be_late(&self) -> bool {
        matches!(self, Self::Seir(seir) if seir.delay.as_ref().is_some_and(|delay| !delay.is_zero()))
    }

    /// Returns whether a pick can add an infection, which rules out a certificate.
    pub(crate) fn can_do_harm(&self) -> bool {
        matches!(self, Self::Seir(seir) if seir.step.is_some())
    }

    /// Returns whether everyone who is ever infected is still infected at the last step.
    pub(crate) fn last_step_counts_everyone(&self) -> bool {
        match self {
            Self::Layered { layers, step: None } => layers.horizon == 1 || layers.is_endless(),
            Self::Layered { layers, .. } => layers.infectious_steps == Layers::ALL_STEPS,
            _ => false,
        }
    }
}
