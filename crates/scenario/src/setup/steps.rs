//! Cuts a log's time into steps.

use graphio::{Contact, Grid, TimeUnit, Timeline, Today};

use crate::error::{Result, ensure};
use crate::request::lengths::Length;
use crate::request::model::Model;

pub(super) const MAX_STEPS: f64 = 1e9;
/// This tolerance stops rounding from making 0.3 / 0.1 fall short of 3.
pub(crate) const SLACK: f64 = 1e-9;

/// The steps of a log. Step s covers the times from `first` + (s − 1) × `length` up to the start of
/// the next step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Steps {
    pub first: f64,
    pub length: f64,
    pub last_step: u32,
    /// The number of steps that have passed when the plan starts, if the run has `--today`.
    pub before_today: Option<u32>,
    /// The time from the log's first contact to its last.
    pub span: f64,
    pub unit: TimeUnit,
}

impl Steps {
    /// Returns the steps of `model` on `timeline`, with the grid that assigns rows to them. One of
    /// the steps begins exactly at `today`.
    pub(super) fn new<'a>(
        timeline: &'a Timeline,
        step: &Length,
        model: &Model,
        today: Option<&Today>,
    ) -> Result<(Self, Grid<'a>)> {
        let (length, text, unit) = (step.in_unit(Some(timeline.unit))?, &step.text, timeline.unit);
        let cycle = model.cycle().map(|cycle| cycle.in_unit(Some(unit))).transpose()?;
        let (grid, before_today) = match today {
            None => (timeline.grid(length), None),
            Some(today) => {
                ensure!(
                    cycle.is_some() || today.is_within(timeline, length),
                    "⟦--today⟧ is {}, which is outside the log: that runs from {} to {}. Give a time within it, or add ⟦--cycle⟧ to repeat the log",
                    today.in_words(0.0),
                    timeline.in_words(timeline.first),
                    timeline.in_words(timeline.first + timeline.span())
                );
                let (grid, before) = today.grid(timeline, length, cycle);
                (grid, Some(before))
            }
        };
        let ends = timeline.contacts.iter().map(|contact| grid.steps(contact)[1]);
        let last = ends.fold(grid.last_start(), u64::max);
        let most = last.max(before_today.unwrap_or(0));
        ensure!(
            most as f64 <= MAX_STEPS,
            "⟦--step⟧ is `{text}`, which makes {most} steps, over the limit of {MAX_STEPS}; use a longer one"
        );
        let (first, last_step, span) = (grid.origin(), last as u32, timeline.span());
        let before_today = before_today.map(|steps| steps as u32);
        Ok((Self { first, length, last_step, before_today, span, unit }, grid))
    }
}

/// Returns the first and the last step that a row overlaps. [`Steps::new`] has checked that they
/// are within the limit.
pub(super) fn steps_of(grid: Grid<'_>, contact: &Contact) -> [u32; 2] {
    grid.steps(contact).map(|step| step as u32)
}

/// Splits a row into its first step, its last step, and the steps between. Each part comes with the
/// share of the row that falls in one of its steps.
pub(super) fn parts_of(grid: Grid<'_>, contact: &Contact) -> impl Iterator<Item = ([u32; 2], f64)> {
    let [from, to] = steps_of(grid, contact);
    let parts = [[from, from], [from + 1, to - 1], [to.max(from + 1), to]];
    let parts = parts.into_iter().filter(|[from, to]| from <= to);
    parts.map(move |steps| (steps, grid.share(contact, steps[0])))
}
