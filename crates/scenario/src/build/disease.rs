//! A disease in time and a real vaccine: from the options, and in words.

use graphio::TimeUnit;
use immunize::{Disease, PerNode, Period, Setting};

use super::clock::Clock;
use super::lengths::{Lengths, in_words, written};
use super::steps::{SLACK, Steps};
use crate::error::{Result, bail, ensure};
use crate::text::percent;
use crate::{Instance, Options};

/// The solver's limit, met here to name the flags.
const MAX_CYCLES: f64 = 1000.0;

/// Sets the disease, which has no contacts yet, and the delay.
pub(crate) fn apply(
    lengths: &Lengths<'_>,
    log: Option<Steps>,
    setting: &mut Setting,
    cautions: &mut Vec<String>,
) -> Result<()> {
    if lengths.infectious[0].is_none() {
        return Ok(());
    }
    let clock = Clock::new(log, None);
    let mut disease = Disease::new(clock.period(lengths.infectious)?);
    disease.latent = clock.period(lengths.latent)?;
    setting.vaccine.delay = clock.steps_in(lengths.delay)?;
    let infectious = disease.infectious_steps()?.mean();
    if let Some((cycle, log)) = lengths.cycle.zip(log) {
        let (steps, text) = (clock.steps_in(Some(cycle))?, cycle.text);
        ensure!(
            steps + SLACK >= log.span / log.length,
            "--cycle is `{text}`, which is shorter than the log: that spans {}. Give at least {}",
            in_words(log.span, log.unit),
            written(f64::from(log.last_step) * log.length, log.unit)
        );
        let steps = *disease.cycle.insert((steps.round() as u32).max(1));
        ensure!(
            infectious <= MAX_CYCLES * f64::from(steps),
            "--infectious-period is over {MAX_CYCLES} times --cycle, which is the limit; check their units, or leave out --step and --cycle"
        );
        cautions.extend((steps < log.last_step).then(|| {
            format!(
                "with --cycle `{text}`, the log's last step falls together with the first of its next repeat; {} keeps them apart",
                written(f64::from(log.last_step) * log.length, log.unit)
            )
        }));
    }
    let clock = Clock::new(log, Some(&disease));
    let rounded = [
        (lengths.infectious[0], infectious),
        (lengths.latent[0], disease.latent_steps()?.mean()),
        (lengths.cycle, disease.cycle.unwrap_or(0).into()),
        (lengths.delay, setting.vaccine.delay.round()),
    ];
    cautions
        .extend(rounded.into_iter().filter_map(|(length, steps)| clock.on_rounding(length, steps)));
    disease.steps_per_day = clock.steps_per_point(&disease);
    setting.disease = Some(disease);
    Ok(())
}

/// Sets what needs no network, once the target is known.
pub(super) fn apply_efficacy(options: &Options, setting: &mut Setting) -> Result<()> {
    setting.vaccine.efficacy = PerNode::All(options.efficacy());
    setting.vaccine.onward_efficacy = options.onward_efficacy();
    let given = [
        ("--efficacy", options.efficacy() < 1.0),
        ("--efficacy-column", options.efficacy_column.is_some()),
        ("--onward-efficacy", options.onward_efficacy() > 0.0),
        ("--delay", Lengths::of(options)?.has_delay()),
    ];
    match given.into_iter().find(|(_, is_given)| *is_given && setting.cuts_links()) {
        Some((flag, _)) => bail!(
            "{flag} cannot be used with links, since a cut holds at once and wholly; leave it out, or use --target nodes"
        ),
        None => Ok(()),
    }
}

/// `60%`, or `23% to 99%, by node`.
pub(super) fn shares(values: &PerNode, instance: &Instance) -> String {
    let all = || instance.graph.nodes().map(|node| values.get(node));
    let [least, most] = [all().fold(1.0, f64::min), all().fold(0.0, f64::max)];
    if least == most {
        percent(most)
    } else {
        format!("{} to {}, by node", percent(least), percent(most))
    }
}

/// Lines of a summary, each with its topic. There are none for the paper's models with its vaccine.
pub(crate) fn describe(
    setting: &Setting,
    instance: &Instance,
    clock: Clock,
    has_vaccine: bool,
) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    if let Some(disease) = &setting.disease {
        let lasts = |Period { mean, sd, .. }: Period| match sd {
            0.0 => clock.in_words(mean),
            _ => format!("{} on average (SD {})", clock.in_words(mean), clock.in_words(sd)),
        };
        let latent = (disease.latent.mean > 0.0)
            .then(|| format!("latent for {}, then ", lasts(disease.latent)));
        let stages = format!(
            "{}infectious for {}, then immune",
            latent.unwrap_or_default(),
            lasts(disease.infectious)
        );
        let contacts = match (disease.cycle, clock.log) {
            (Some(cycle), _) if setting.infected.is_empty() => format!(
                "The log repeats every {}, and an outbreak may start anywhere in it",
                clock.in_words(cycle.into())
            ),
            (Some(cycle), _) => format!("The log repeats every {}", clock.in_words(cycle.into())),
            (None, Some(log)) => format!(
                "Outbreaks end with the log, after {}",
                clock.in_words(log.last_step.into())
            ),
            (None, None) => "Contacts are the same every day, and chances are per day".into(),
        };
        let unit = match clock.unit() {
            TimeUnit::Unknown => "; lengths are in the file's unit",
            _ if clock.assumes_seconds => "; these words take the file's times for seconds",
            _ => "",
        };
        lines.extend([("Disease", stages), ("", format!("{contacts}{unit}."))]);
    }
    let vaccine = &setting.vaccine;
    if has_vaccine && !setting.cuts_links() && (setting.disease.is_some() || !vaccine.is_perfect())
    {
        let mut words = match vaccine.delay {
            0.0 => "works at once".into(),
            delay => format!("takes {} to work", clock.in_words(delay)),
        };
        words += &match vaccine.efficacy.is_one() {
            true => ", and protects fully".into(),
            false => format!(
                ", and cuts the chance of infection at each exposure by {}",
                shares(&vaccine.efficacy, instance)
            ),
        };
        if vaccine.onward_efficacy > 0.0 && !vaccine.efficacy.is_one() {
            words += &format!(", and of passing it on by {}", percent(vaccine.onward_efficacy));
        }
        if !setting.acceptance.is_one() {
            words += &format!("; uptake is {}", shares(&setting.acceptance, instance));
        }
        lines.push(("Vaccine", words));
    }
    lines
}
