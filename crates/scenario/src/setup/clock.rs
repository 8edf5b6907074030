//! The length of a step, and conversions of lengths of time into steps and into words.

use std::ops::RangeInclusive;

use graphio::TimeUnit;
use immunize::{Disease, Period};

use super::steps::{MAX_STEPS, Steps};
use crate::error::{Result, bail, ensure};
use crate::request::lengths::{DAY, HOUR, Length, in_words};
use crate::request::model::{Model, Stage};
use crate::text::significant;

/// A length gets a note if rounding it to whole steps changes it by more than this share.
const BAD_ROUNDING: f64 = 0.05;
/// If a file's unit is unknown, an illness with a length in this range is almost certainly in
/// seconds. The range is 12 hours to 4 months.
const ILLNESS_IN_SECONDS: RangeInclusive<f64> = 0.5 * DAY..=120.0 * DAY;
/// If the unit stays unknown, a curve has at most this many points per illness.
const POINTS_PER_ILLNESS: f64 = 20.0;

/// A curve's rows are longer than a day if an illness would otherwise take more rows than this.
const MOST_POINTS_PER_ILLNESS: f64 = 1000.0;

/// Returns the length of a day in the `unit` of a log's times, or in seconds if there is no log.
/// Plain numbers are taken as seconds if that gives the illness of `model` a plausible length, and
/// otherwise as days.
pub(super) fn day_length(model: &Model, unit: Option<TimeUnit>) -> f64 {
    let (Model::Seir(seir), Some(TimeUnit::Unknown)) = (model, unit) else { return DAY };
    let means = [&seir.latent.mean, &seir.infectious.mean].into_iter().flatten();
    let illness: f64 = means.filter_map(|length| length.in_unit(unit).ok()).sum();
    if ILLNESS_IN_SECONDS.contains(&illness) { DAY } else { 1.0 }
}

/// The scale of a run's steps. With no log, a step is one day.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Clock {
    pub log: Option<Steps>,
    /// Whether times of an unknown unit are shown as seconds.
    pub assumes_seconds: bool,
}

impl Clock {
    pub(crate) fn new(log: Option<Steps>, disease: Option<&Disease>) -> Self {
        let assumes_seconds = log.zip(disease).is_some_and(|(log, disease)| {
            let illness = (disease.latent.mean + disease.infectious.mean) * log.length;
            log.unit == TimeUnit::Unknown && ILLNESS_IN_SECONDS.contains(&illness)
        });
        Self { log, assumes_seconds }
    }

    pub(crate) fn step(self) -> f64 {
        self.log.map_or(DAY, |steps| steps.length)
    }

    /// Returns the unit in which times are shown.
    pub(crate) fn unit(self) -> TimeUnit {
        self.log.filter(|_| !self.assumes_seconds).map_or(TimeUnit::Seconds, |steps| steps.unit)
    }

    pub(crate) fn in_words(self, steps: f64) -> String {
        in_words(steps * self.step(), self.unit())
    }

    /// Returns `length` in steps, or 0 if it is not given.
    pub(super) fn steps_in(self, length: Option<&Length>) -> Result<f64> {
        let Some(length) = length else { return Ok(0.0) };
        let steps =
            significant(length.in_unit(self.log.map(|steps| steps.unit))? / self.step(), 12);
        let Length { flag, text, .. } = length;
        ensure!(
            steps <= MAX_STEPS,
            "{flag} is `{text}`, which makes {steps} steps, over the limit of {MAX_STEPS}; check its unit"
        );
        Ok(steps)
    }

    pub(super) fn period(self, stage: &Stage) -> Result<Period> {
        let (mean, sd) = (stage.mean.as_ref(), stage.sd.as_ref());
        let period = Period::new(self.steps_in(mean)?, self.steps_in(sd)?);
        if let Some((mean, sd)) = mean.zip(sd).filter(|_| period.sd > 1000.0 * period.mean) {
            bail!(
                "{} is `{}`, but {} is only `{}`; no period can vary so much, so check their units",
                sd.flag,
                sd.text,
                mean.flag,
                mean.text
            );
        }
        Ok(period)
    }

    /// Returns a note if `length` is far from the whole number of `steps` that it was rounded to.
    pub(super) fn on_rounding(self, length: Option<&Length>, steps: f64) -> Option<String> {
        let (given, length) = (self.steps_in(length).ok()?, length?);
        let fix = match self.log {
            Some(log) if length.is_bare() && log.unit == TimeUnit::Seconds && given < 1.0 => {
                format!("a bare number is in seconds here, so for days write {}d", length.text)
            }
            Some(_) => "a shorter ⟦--step⟧ comes closer".into(),
            None => "with no ⟦--step⟧, a step is a day".into(),
        };
        ((steps - given).abs() > BAD_ROUNDING * given).then(|| {
            format!(
                "{} is `{}`, but in whole steps it comes to {}; {fix}",
                length.flag,
                length.text,
                self.in_words(significant(steps, 3))
            )
        })
    }

    /// Returns the number of steps over which new cases are counted together. That is usually a
    /// day. It is less if outbreaks end within about a day, and a power of ten days if an illness
    /// lasts for years.
    pub(super) fn steps_per_point(self, disease: &Disease) -> f64 {
        let illness = disease.latent.mean + disease.infectious.mean;
        let log =
            self.log.filter(|_| disease.cycle.is_none()).map_or(f64::MAX, |steps| steps.span / 2.0);
        let is_filled = |seconds: &f64| (illness * self.step()).min(log) >= *seconds;
        let usual = match [DAY, HOUR, 60.0].into_iter().find(is_filled) {
            _ if self.unit() == TimeUnit::Unknown => (illness / POINTS_PER_ILLNESS).ceil(),
            seconds => seconds.unwrap_or(1.0) / self.step(),
        };
        let (usual, longest) =
            (usual.max(1.0), illness + disease.latent.sd + disease.infectious.sd);
        let points = longest.min(log / self.step()) / usual;
        let factor = 10f64.powf((points / MOST_POINTS_PER_ILLNESS).log10().ceil().max(0.0));
        (usual * factor).min(MAX_STEPS)
    }
}
