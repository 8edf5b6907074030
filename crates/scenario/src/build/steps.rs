//! Time, cut into steps.

use graphio::{Contact, TimeUnit, Timeline};

use crate::error::{Result, bail, ensure};
use crate::text::significant;

/// Each with its seconds, the longest first.
const UNITS: [(&[&str], f64); 5] = [
    (&["w", "week", "weeks"], 604_800.0),
    (&["d", "day", "days"], 86_400.0),
    (&["h", "hr", "hour", "hours"], 3600.0),
    (&["min", "m", "minute", "minutes"], 60.0),
    (&["s", "sec", "second", "seconds"], 1.0),
];
const MAX_STEPS: f64 = 1e9;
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
    pub(super) fn new(timeline: &Timeline, text: &str) -> Result<Self> {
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
        let ends = timeline.contacts.iter().map(|contact| steps.span(contact)[1]);
        let last = ends.fold(steps.step_at(timeline.last), f64::max);
        ensure!(
            last <= MAX_STEPS,
            "--step is `{text}`, which makes {last} steps, over the limit of {MAX_STEPS}; use a longer one"
        );
        steps.last_step = last as u32;
        Ok(steps)
    }

    fn step_at(&self, time: f64) -> f64 {
        1.0 + ((time - self.first) / self.length + SLACK).floor()
    }

    /// The first and last steps that a row overlaps. Its end is not part of it.
    pub(super) fn span(&self, contact: &Contact) -> [f64; 2] {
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

    /// A row's first step, its last, and those between, each with the share of it in one step.
    pub(super) fn parts(self, contact: &Contact) -> impl Iterator<Item = ([u32; 2], f64)> {
        let [from, to] = self.span(contact).map(|step| step as u32);
        let parts = [[from, from], [from + 1, to - 1], [to.max(from + 1), to]];
        let parts = parts.into_iter().filter(|[from, to]| from <= to);
        parts.map(move |steps| (steps, self.share(contact, steps[0])))
    }
}
