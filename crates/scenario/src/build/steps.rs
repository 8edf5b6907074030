//! Time-stamped rows, put into steps.

use graphio::{Contact, TimeUnit, Timeline};
use immunize::Contacts;

use super::model::after_contacts;
use crate::error::{Error, Result, bail, ensure};
use crate::text::{count, significant};
use crate::{Instance, Options};

/// Each with its seconds, the longest first.
const UNITS: [(&[&str], f64); 5] = [
    (&["w", "week", "weeks"], 604_800.0),
    (&["d", "day", "days"], 86_400.0),
    (&["h", "hr", "hour", "hours"], 3600.0),
    (&["min", "m", "minute", "minutes"], 60.0),
    (&["s", "sec", "second", "seconds"], 1.0),
];
const MAX_STEPS: f64 = 1e9;
/// Rows times the steps that each spans.
const MAX_ENTRIES: f64 = 2e8;
/// Keeps 0.3 / 0.1 from falling short of 3.
const SLACK: f64 = 1e-9;

/// The number in `--step`, and its unit's seconds if it has one.
pub(crate) fn parse(text: &str) -> Result<(f64, Option<f64>)> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = text.trim()[number.len()..].to_lowercase();
    let seconds = UNITS.iter().find(|(names, _)| names.contains(&unit.as_str())).map(|unit| unit.1);
    match number.trim().parse::<f64>() {
        Ok(length)
            if length > 0.0 && length.is_finite() && (unit.is_empty() || seconds.is_some()) =>
        {
            Ok((length, seconds))
        }
        _ => bail!(
            "--step is `{text}`, but must be a length above 0, in the file's units or as in 20s, 5min, 1h, 7d"
        ),
    }
}

/// A length of time as `--step` would take it.
pub(crate) fn written(length: f64, unit: TimeUnit) -> String {
    let whole =
        UNITS[1..].iter().find(|(_, seconds)| length >= *seconds && length % seconds == 0.0);
    match whole.unwrap_or(&UNITS[4]) {
        _ if unit == TimeUnit::Unknown => significant(length, 9).to_string(),
        (names, seconds) => format!("{}{}", significant(length / seconds, 9), names[0]),
    }
}

/// Step s covers the times from `first` + (s − 1) × `length`, up to the next step's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Steps {
    pub first: f64,
    pub length: f64,
    pub last_step: u32,
}

impl Steps {
    fn new(timeline: &Timeline, text: &str) -> Result<Self> {
        let length = match (parse(text)?, timeline.unit) {
            ((_, Some(_)), TimeUnit::Unknown) => bail!(
                "--step is `{text}`, but the file's times are plain numbers, whose unit is unknown; give the step as a number in that unit"
            ),
            ((_, None), TimeUnit::Dates) => bail!(
                "--step is `{text}`, but the file has dates; add a unit, as in {text}d, {text}h or {text}s"
            ),
            ((number, seconds), _) => number * seconds.unwrap_or(1.0),
        };
        let mut steps = Self { first: timeline.first, length, last_step: 1 };
        let spans = || timeline.contacts.iter().map(|contact| steps.span(contact));
        let last = spans().map(|span| span[1]).fold(steps.step_at(timeline.last), f64::max);
        let entries: f64 = spans().map(|[from, to]| to - from + 1.0).sum();
        ensure!(
            last <= MAX_STEPS && entries <= MAX_ENTRIES,
            "--step is `{text}`, which makes {last} steps and {entries} contacts, over the limits of {MAX_STEPS} and {MAX_ENTRIES}; use a longer one"
        );
        steps.last_step = last as u32;
        Ok(steps)
    }

    fn step_at(&self, time: f64) -> f64 {
        1.0 + ((time - self.first) / self.length + SLACK).floor()
    }

    /// The first and last steps that a row overlaps. Its end is not part of it.
    fn span(&self, contact: &Contact) -> [f64; 2] {
        let from = self.step_at(contact.start);
        [from, ((contact.end - self.first) / self.length - SLACK).ceil().max(from)]
    }

    /// When `step` ends.
    pub(crate) fn end_of(&self, step: u32) -> f64 {
        self.first + f64::from(step) * self.length
    }

    /// The share of a row that lies in `step`.
    fn share(&self, contact: &Contact, step: u32) -> f64 {
        let within = contact.end.min(self.end_of(step)) - contact.start.max(self.end_of(step - 1));
        if contact.end > contact.start {
            (within / (contact.end - contact.start)).max(0.0)
        } else {
            1.0
        }
    }
}

/// The model applies to a pair's rows within one step.
pub(crate) fn contacts(
    instance: &Instance,
    options: &Options,
    text: &str,
    notes: &mut Vec<String>,
) -> Result<(Steps, Contacts)> {
    let timeline = instance
        .timeline
        .as_ref()
        .ok_or_else(|| Error::value("--step needs a network that was read with its times"))?;
    let (graph, steps) = (&instance.graph, Steps::new(timeline, text)?);
    let mut rows = Vec::with_capacity(2 * timeline.contacts.len());
    for contact in &timeline.contacts {
        let ((u, v), [from, to]) = (contact.ends, steps.span(contact));
        let arcs = graph
            .find_arc(u, v)
            .into_iter()
            .chain((!graph.is_directed()).then(|| graph.find_arc(v, u)).flatten());
        for (arc, step) in
            arcs.flat_map(|arc| (from as u32..=to as u32).map(move |step| (arc, step)))
        {
            let share =
                if options.per_contact.is_some() { steps.share(contact, step) } else { 1.0 };
            rows.push((arc, step, contact.value.map_or(1.0, |value| value * share)));
        }
    }
    // By value too, so that sums do not depend on the order of the file's rows.
    rows.sort_unstable_by_key(|row| (row.0, row.1, row.2.to_bits()));
    let chance = |same: &[(usize, u32, f64)]| match (options.p, options.per_contact) {
        (Some(p), _) => p,
        (_, Some(chance)) => after_contacts(chance, same.iter().map(|row| row.2).sum()),
        _ => same[same.len() - 1].2,
    };
    let by_step = rows
        .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
        .map(|same| (same[0].0, same[0].1, chance(same)))
        .collect();

    notes.push(format!(
        "  contacts are followed in time order, over {} steps of {}",
        count(steps.last_step as usize),
        written(steps.length, timeline.unit)
    ));
    if timeline.contacts.iter().any(|contact| contact.end > contact.start) {
        notes.push("  a row with a start and an end counts in every step that it overlaps, and any weight is shared among them".into());
    }
    Ok((steps, Contacts::new(graph, by_step)?))
}
