//! Converts an SEIR disease's lengths of time into whole steps.

use immunize::{Disease, Setting};

use super::clock::Clock;
use super::steps::{SLACK, Steps};
use crate::error::{Result, ensure};
use crate::request::lengths::{in_words, written};
use crate::request::model::Model;

const MAX_CYCLES: f64 = Disease::MAX_CYCLES;

/// Sets the vaccine's delay, and the disease without its contacts.
pub(crate) fn apply(
    model: &Model,
    log: Option<Steps>,
    setting: &mut Setting,
    cautions: &mut Vec<String>,
) -> Result<()> {
    let Model::Seir(lengths) = model else { return Ok(()) };
    let clock = Clock::new(log, None);
    let mut disease = Disease::new(clock.period(&lengths.infectious)?);
    disease.latent = clock.period(&lengths.latent)?;
    setting.vaccine.delay = clock.steps_in(lengths.delay.as_ref())?;
    disease.today = log.and_then(|log| log.before_today);
    let infectious = disease.infectious_steps()?.mean();
    if let Some((cycle, log)) = lengths.cycle.as_ref().zip(log) {
        let (steps, text) = (clock.steps_in(Some(cycle))?, &cycle.text);
        ensure!(
            steps + SLACK >= log.span / log.length,
            "⟦--cycle⟧ is `{text}`, which is shorter than the log: that spans {}. Give at least {}",
            in_words(log.span, log.unit),
            written(f64::from(log.last_step) * log.length, log.unit)
        );
        let steps = *disease.cycle.insert((steps.round() as u32).max(1));
        ensure!(
            infectious <= MAX_CYCLES * f64::from(steps),
            "⟦--infectious-period⟧ is over {MAX_CYCLES} times ⟦--cycle⟧, which is the limit; check their units, or leave out ⟦--step⟧ and ⟦--cycle⟧"
        );
        // Steps that are aligned with today may split the log's first and last steps, which does
        // not count as an overlap.
        let overlaps = log.before_today.is_none() || log.span / log.length + SLACK >= steps.into();
        cautions.extend((steps < log.last_step && overlaps).then(|| {
            format!(
                "with ⟦--cycle⟧ `{text}`, the log's last step falls together with the first of its next repeat; {} keeps them apart",
                written(f64::from(log.last_step) * log.length, log.unit)
            )
        }));
    }
    let clock = Clock::new(log, Some(&disease));
    let rounded = [
        (&lengths.infectious.mean, infectious),
        (&lengths.latent.mean, disease.latent_steps()?.mean()),
        (&lengths.cycle, disease.cycle.unwrap_or(0).into()),
        (&lengths.delay, setting.vaccine.delay.round()),
    ];
    cautions.extend(
        rounded.into_iter().filter_map(|(length, steps)| clock.on_rounding(length.as_ref(), steps)),
    );
    disease.steps_per_day = clock.steps_per_point(&disease);
    setting.disease = Some(disease);
    Ok(())
}
