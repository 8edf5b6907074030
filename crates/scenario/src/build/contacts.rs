//! From time-stamped rows to each pair's chance at each step, at a cost that follows the rows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use immunize::Contacts;

use super::model::after_contacts;
use super::steps::{Steps, written};
use crate::error::{Error, Result};
use crate::text::count;
use crate::{Instance, Options};

/// A row, or a part of one, with the same value in each of its steps.
struct Row {
    arc: u32,
    steps: [u32; 2],
    value: f64,
}

/// The rows of one pair that overlap a step. Values are never negative, so their bits are in order.
#[derive(Default)]
struct Overlap {
    /// Each row's last step and value, the first to end on top.
    ends: BinaryHeap<Reverse<(u32, u64)>>,
    /// Each row's value and last step. Rows that have ended go once they come to the top.
    values: BinaryHeap<(u64, u32)>,
    sum: f64,
    /// The last step of any row.
    last: u32,
}

impl Overlap {
    /// Visits each stretch of steps that has the same `rows`, with their summed and largest value.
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
            // Taking a large value off the sum can round the small ones away.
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

/// The model applies to a pair's rows within one step.
pub(super) fn in_steps(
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
        let (u, v) = contact.ends;
        let back = (!graph.is_directed()).then(|| graph.find_arc(v, u)).flatten();
        for arc in graph.find_arc(u, v).into_iter().chain(back).map(|arc| arc as u32) {
            match contact.value.filter(|_| options.per_contact.is_some()) {
                Some(weight) => rows.extend(steps.parts(contact).map(|(steps, share)| Row {
                    arc,
                    steps,
                    value: weight * share,
                })),
                None => rows.push(Row {
                    arc,
                    steps: steps.span(contact).map(|step| step as u32),
                    value: contact.value.unwrap_or(1.0),
                }),
            }
        }
    }
    // By value too, so that sums do not depend on the order of the file's rows.
    rows.sort_unstable_by_key(|row| (row.arc, row.steps[0], row.value.to_bits()));
    let (mut overlap, mut single, mut spells) = (Overlap::default(), Vec::new(), Vec::new());
    for same in rows.chunk_by(|a, b| a.arc == b.arc) {
        overlap.sweep(same, |[first, last], sum, largest| {
            let per_contact = options.per_contact.map(|chance| after_contacts(chance, sum));
            let (arc, chance) =
                (same[0].arc as usize, options.p.or(per_contact).unwrap_or(largest));
            if first == last {
                single.push((arc, first, chance));
            } else {
                spells.push((arc, first..=last, chance));
            }
        });
    }
    drop(rows);

    notes.push(format!(
        "  contacts are followed in time order, over {} steps of {}",
        count(steps.last_step as usize),
        written(steps.length, timeline.unit)
    ));
    if timeline.contacts.iter().any(|contact| contact.end > contact.start) {
        notes.push("  a row with a start and an end counts in every step that it overlaps, and any weight is shared among them".into());
    }
    Ok((steps, Contacts::with_spells(graph, single, spells)?))
}
