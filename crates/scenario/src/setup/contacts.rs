//! Converts time-stamped rows into each pair's probability at each step. A sweep over each pair's
//! sorted rows makes the cost depend on the number of rows, and not on the number of steps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graphgen::Graph;
use graphio::Today;
use immunize::Contacts;

use super::dynamics::after_contacts;
use super::steps::{Steps, parts_of, steps_of};
use crate::Instance;
use crate::error::{Error, Result};
use crate::request::Request;
use crate::request::lengths::{Length, written};
use crate::request::transmission::Transmission;
use crate::text::count;

/// A row, or a part of a row, that has the same value in each of its steps.
struct Row {
    arc: u32,
    steps: [u32; 2],
    value: f64,
}

/// The rows of one pair that overlap the current step. Values are never negative, so their bit
/// patterns can be ordered as integers.
#[derive(Default)]
struct Overlap {
    /// Each row's last step and value, with the earliest end on top of the heap.
    ends: BinaryHeap<Reverse<(u32, u64)>>,
    /// Each row's value and last step. A row that has ended is removed when it reaches the top.
    values: BinaryHeap<(u64, u32)>,
    sum: f64,
    /// The last step of any row.
    last: u32,
}

impl Overlap {
    /// Visits each stretch of steps in which the same `rows` are active, with their summed value
    /// and their largest value.
    fn sweep(&mut self, mut rows: &[Row], mut visit: impl FnMut([u32; 2], f64, f64)) {
        let mut step = 0;
        loop {
            if self.ends.is_empty() {
                let Some(next) = rows.first() else { return };
                (step, self.sum, self.last) = (next.steps[0], 0.0, 0);
            }
            while let [Row { steps: [first, last], value, .. }, rest @ ..] = rows
                && *first == step
            {
                self.ends.push(Reverse((*last, value.to_bits())));
                self.values.push((value.to_bits(), *last));
                (self.sum, self.last, rows) = (self.sum + value, self.last.max(*last), rest);
            }
            let first_end = self.ends.peek().map_or(step, |end| end.0.0);
            let last = rows.first().map_or(first_end, |next| first_end.min(next.steps[0] - 1));
            let largest = self.values.peek().map_or(0.0, |top| f64::from_bits(top.0));
            // Subtracting a large value from the sum can round the small values away, so the sum is
            // kept at least as large as its largest term.
            visit([step, last], self.sum.max(largest), largest);
            step = last + 1;
            self.drop_ended(step);
        }
    }

    fn drop_ended(&mut self, step: u32) {
        if self.last < step {
            self.ends.clear();
            self.values.clear();
        }
        while let Some(&Reverse((_, value))) = self.ends.peek().filter(|end| end.0.0 < step) {
            self.sum -= f64::from_bits(value);
            self.ends.pop();
        }
        while self.values.peek().is_some_and(|top| top.1 < step) {
            self.values.pop();
        }
    }
}

/// For each arc, the stretches of steps in which it has the same rows.
pub(super) struct Log {
    pub steps: Steps,
    /// The stretches. A value is the number of contacts in one step, or under `--p-column` the
    /// probability in one step.
    stretches: Vec<Row>,
    counts_contacts: bool,
}

impl Log {
    /// Builds the contacts with this `chance` per contact, or with the file's own probabilities if
    /// it is `None`.
    pub(super) fn contacts(self, graph: &Graph, chance: Option<f64>) -> Result<Contacts> {
        let (mut single, mut spells) = (Vec::new(), Vec::new());
        for Row { arc, steps: [first, last], value } in self.stretches {
            let chance = match chance {
                Some(chance) if self.counts_contacts => after_contacts(chance, value),
                chance => chance.unwrap_or(value),
            };
            if first == last {
                single.push((arc as usize, first, chance));
            } else {
                spells.push((arc as usize, first..=last, chance));
            }
        }
        Ok(Contacts::with_spells(graph, single, spells)?)
    }

    /// Returns, for each arc, the sum of `of(value)` over its steps.
    pub(super) fn sums(&self, graph: &Graph, of: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; graph.arc_count()];
        for &Row { arc, steps: [first, last], value } in &self.stretches {
            sums[arc as usize] += of(value) * f64::from(last - first + 1);
        }
        sums
    }
}

/// Cuts the log into steps, and combines each pair's rows within a step.
pub(super) fn in_steps(
    instance: &Instance,
    &Request { transmission, ref model, .. }: &Request<'_>,
    step: &Length,
    today: Option<&Today>,
    notes: &mut Vec<String>,
) -> Result<Log> {
    let timeline = instance
        .timeline
        .as_ref()
        .ok_or_else(|| Error::value("⟦--step⟧ needs a network that was read with its times"))?;
    let (graph, (steps, grid)) = (&instance.graph, Steps::new(timeline, step, model, today)?);
    let counts_contacts = transmission.counts_contacts(!instance.values.is_empty());
    let mut rows = Vec::with_capacity(2 * timeline.contacts.len());
    for contact in &timeline.contacts {
        let (u, v) = contact.ends;
        let back = (!graph.is_directed()).then(|| graph.find_arc(v, u)).flatten();
        for arc in graph.find_arc(u, v).into_iter().chain(back).map(|arc| arc as u32) {
            match contact.value.filter(|_| counts_contacts) {
                Some(weight) => rows.extend(parts_of(grid, contact).map(|(steps, share)| Row {
                    arc,
                    steps,
                    value: weight * share,
                })),
                None => rows.push(Row {
                    arc,
                    steps: steps_of(grid, contact),
                    value: contact.value.unwrap_or(1.0),
                }),
            }
        }
    }
    // The rows are also sorted by value, so that sums do not depend on the order of the file's
    // rows.
    rows.sort_unstable_by_key(|row| (row.arc, row.steps[0], row.value.to_bits()));
    let (mut overlap, mut stretches) = (Overlap::default(), Vec::new());
    for same in rows.chunk_by(|a, b| a.arc == b.arc) {
        overlap.sweep(same, |steps, sum, largest| {
            let value = match transmission {
                Transmission::Column(_) => largest,
                _ if counts_contacts => sum,
                _ => 1.0,
            };
            stretches.push(Row { arc: same[0].arc, steps, value });
        });
    }

    notes.push(format!(
        "  contacts are followed in time order, over {} steps of {}",
        count(steps.last_step as usize),
        written(steps.length, timeline.unit)
    ));
    if timeline.contacts.iter().any(|contact| contact.end > contact.start) {
        notes.push("  a row with a start and an end counts in every step that it overlaps, and any weight is shared among them".into());
    }
    Ok(Log { steps, stretches, counts_contacts })
}
