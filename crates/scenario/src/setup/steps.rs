//! Time, cut into steps.

use graphio::{Contact, Grid, TimeUnit, Timeline};

use crate::error::{Result, ensure};
use crate::request::lengths::Length;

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
    pub(super) fn new(timeline: &Timeline, step: &Length) -> Result<Self> {
        let (length, text, unit) = (step.in_unit(Some(timeline.unit))?, &step.text, timeline.unit);
        let grid = timeline.grid(length);
        let ends = timeline.contacts.iter().map(|contact| grid.steps(contact)[1]);
        let last = ends.fold(grid.last_start(), u64::max);
        ensure!(
            last as f64 <= MAX_STEPS,
            "⟦--step⟧ is `{text}`, which makes {last} steps, over the limit of {MAX_STEPS}; use a longer one"
        );
        let (first, last_step) = (timeline.first, last as u32);
        Ok(Self { first, length, last_step, span: timeline.span(), unit })
    }
}

/// The first and last steps that a row overlaps, which [`Steps::new`] has kept within the limit.
pub(super) fn steps_of(grid: Grid<'_>, contact: &Contact) -> [u32; 2] {
    grid.steps(contact).map(|step| step as u32)
}

/// A row's first step, its last, and those between, each with the share of it in one step.
pub(super) fn parts_of(grid: Grid<'_>, contact: &Contact) -> impl Iterator<Item = ([u32; 2], f64)> {
    let [from, to] = steps_of(grid, contact);
    let parts = [[from, from], [from + 1, to - 1], [to.max(from + 1), to]];
    let parts = parts.into_iter().filter(|[from, to]| from <= to);
    parts.map(move |steps| (steps, grid.share(contact, steps[0])))
}
