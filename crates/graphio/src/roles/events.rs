//! Finds the column of a log of events that says whether a row opens a contact or closes it.

use std::collections::HashMap;

use super::account::Account;
use crate::Question;
use crate::cells::same_value;
use crate::error::{listed, shown};
use crate::tabular::names::is_among;
use crate::tabular::profile::Column;
use crate::tabular::rows::Row;
use crate::times::reader::{Settled, TimeReader};

/// With fewer contacts that open and then close, the values may take turns by chance.
const TELLING_CONTACTS: usize = 4;

/// With one of these values to open a contact, less evidence is needed.
const OPENINGS: &str = "up open connect connected start begin enter entry join arrive add";

/// How well the rows of each pair take turns to open and to close.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Turns {
    /// The contacts that open, and close at a later time.
    closed: usize,
    /// The rows that open a contact that is open, or close one that is not.
    out_of_turn: usize,
}

impl<'a> Account<'a> {
    /// The times of the first rows, if they can be read.
    pub(super) fn first_times(&self) -> Option<Settled> {
        let mut reader =
            (!self.times.start.is_empty()).then(|| TimeReader::new(self.times.clone()))?;
        self.table
            .sample
            .iter()
            .try_for_each(|row| reader.push(row.line, |at| row.cell(at)))
            .ok()?;
        reader.finish(true).ok()
    }

    /// `rows` must be in order, each with its time. A pair's ids may swap between its rows unless `is_ordered`.
    fn turns(
        &self,
        rows: &[(i128, &Row<'_>)],
        (at, opening): (usize, &str),
        is_ordered: bool,
    ) -> Turns {
        let (mut opened, mut turns) = (HashMap::new(), Turns::default());
        for &(time, row) in rows {
            let mut pair =
                self.ends.each_ref().map(|end| Vec::from_iter(end.iter().map(|&at| row.cell(at))));
            if !is_ordered {
                pair.sort();
            }
            match same_value(row.cell(at), opening) {
                true => turns.out_of_turn += usize::from(opened.insert(pair, time).is_some()),
                false => match opened.remove(&pair) {
                    Some(start) => turns.closed += usize::from(start < time),
                    None => turns.out_of_turn += 1,
                },
            }
        }
        turns
    }

    /// The option that names the column `at`, and its `opening` value unless a shell would need that quoted.
    pub(super) fn event_option(&self, at: usize, opening: &str) -> String {
        let is_plain = opening.chars().all(|c| c.is_alphanumeric() || "+-_.".contains(c));
        let value = if is_plain { format!("={opening}") } else { String::new() };
        format!("⟦--event-column {}{value}⟧", self.table.heading.handle(at))
    }

    /// Takes the column that was named, or one whose values take turns in the rows of each pair. KONECT's
    /// format may have `declared` one.
    pub(crate) fn find_events(&mut self, declared: bool) -> Result<(), String> {
        let (heading, wanted) =
            (self.table.heading, self.options.events().or(declared.then_some(("3", Some("+1")))));
        // A value of −1 is a placeholder in other columns.
        let is_candidate = |(_, column): &(usize, &Column<'_>)| {
            let values = column.distinct()
                + usize::from(column.cells.len() + column.empty_cells < self.table.rows);
            (2..=3).contains(&values) && !self.times.start.is_empty()
        };
        let candidates = match wanted {
            Some((name, _)) if heading.is_none(name) => return Ok(()),
            Some(_) if self.times.has_ends() => {
                return Err(
                    "has both events and ends; add ⟦--end-column none⟧, or ⟦--event-column none⟧"
                        .into(),
                );
            }
            Some((name, _)) => vec![heading.require(name)?],
            None if self.times.has_ends() || self.is_case_list => return Ok(()),
            None => self.free().filter(is_candidate).map(|own| own.0).take(8).collect(),
        };
        let times = if candidates.is_empty() { None } else { self.first_times() };
        let time = |row: usize| times.as_ref().map_or(row as i128, |times| times.spans[row][0]);
        let mut rows =
            Vec::from_iter(self.table.sample.iter().enumerate().map(|(at, row)| (time(at), row)));
        rows.sort_by_key(|row| row.0);
        let mut readings = Vec::new();
        for &at in &candidates {
            let mut values = Vec::from_iter(self.table.sample.iter().map(|row| row.cell(at)));
            values.sort_unstable();
            values.dedup();
            if let Some((_, Some(opening))) = wanted {
                let missing = || {
                    format!(
                        "has no row with `{}` in {}; it has {}",
                        shown(opening),
                        heading.describe(at),
                        listed(&values)
                    )
                };
                values = vec![
                    values.iter().find(|value| same_value(value, opening)).ok_or_else(missing)?,
                ];
            }
            for (value, is_ordered) in
                values.into_iter().take(4).flat_map(|value| [(value, false), (value, true)])
            {
                readings.push((self.turns(&rows, (at, value), is_ordered), at, value.to_owned()));
            }
        }
        let merit = |own: &(Turns, _, _)| 2 * own.0.closed as i64 - own.0.out_of_turn as i64;
        let Some((Turns { closed, out_of_turn }, at, opening)) =
            readings.into_iter().max_by_key(merit)
        else {
            return Ok(());
        };
        let is_named = is_among(&opening.to_lowercase(), OPENINGS);
        let is_regular =
            closed >= if is_named { 2 } else { TELLING_CONTACTS } && 20 * out_of_turn <= closed;
        if wanted.is_some() || (is_regular && 3 * closed >= rows.len()) {
            self.times.event = Some((at, opening));
        } else if (is_named && closed > 0)
            || (closed >= 2 && 2 * out_of_turn <= closed && 4 * closed >= rows.len())
        {
            let doubt = format!(
                "each row is read as one moment, but {} takes turns in each pair's rows, as if it opens and closes a contact; add {}, or ⟦--event-column none⟧",
                heading.describe(at),
                self.event_option(at, &opening)
            );
            self.doubt(
                Question::HowLong,
                self.options.reads_times() || self.options.counts_contacts(),
                &[at],
                doubt,
            );
        }
        Ok(())
    }
}
