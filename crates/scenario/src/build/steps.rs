//! Time, cut into steps.

use graphio::{Contact, TimeUnit, Timeline};

use super::lengths::Length;
use crate::error::{Result, ensure};

pub(super) const MAX_STEPS: f64 = 1e9;
/// Keeps 0.3 / 0.1 from falling short of 3.
pub(crate) const SLACK: f64 = 1e-9;

/// Step s covers the times from `first` + (s − 1) × `length`, up to the next step's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Steps {
    pub first: f64,
    pub length: f64,
    pub last_step: u32,
    /// From the log's first time to its last.
    pub span: f64,
    pub unit: TimeUnit,
}

impl Steps {
    pub(super) fn new(timeline: &Timeline, step: Length<'_>) -> Result<Self> {
        let (length, text, unit) = (step.in_unit(Some(timeline.unit))?, step.text, timeline.unit);
        let latest =
            timeline.contacts.iter().map(|contact| contact.end).fold(timeline.last, f64::max);
        let mut steps = Self {
            first: timeline.first,
            length,
            last_step: 1,
            span: latest - timeline.first,
            unit,
        };
        let ends = timeline.contacts.iter().map(|contact| steps.of(contact)[1]);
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
    pub(super) fn of(&self, contact: &Contact) -> [f64; 2] {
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
        let [from, to] = self.of(contact).map(|step| step as u32);
        let parts = [[from, from], [from + 1, to - 1], [to.max(from + 1), to]];
        let parts = parts.into_iter().filter(|[from, to]| from <= to);
        parts.map(move |steps| (steps, self.share(contact, steps[0])))
    }
}
