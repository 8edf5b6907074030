//! Keeps each edge's time, if times were asked for.

use super::Builder;
use crate::times::TimeReader;
use crate::{Contact, Error, ReadTimes, Timeline};

#[derive(Default)]
pub(super) struct Timing {
    /// `None` until a row has a time, and once reading has been given up.
    reader: Option<TimeReader>,
    has_given_up: bool,
    /// The row that the next edge comes from.
    pub row: u32,
    /// By edge: its row.
    pub row_of_edge: Vec<u32>,
}

impl Timing {
    #[inline]
    pub(super) fn count_edge(&mut self) {
        if self.reader.is_some() {
            self.row_of_edge.push(self.row);
        }
    }
}

impl Builder<'_> {
    pub(crate) fn reads_times(&self) -> bool {
        self.options.times != ReadTimes::No && !self.timing.has_given_up
    }

    pub(crate) fn note_order_ignored(&mut self, column: &str) {
        if !matches!(self.options.times, ReadTimes::From(_)) {
            self.notes.push(format!(
                "{column} holds times, but their order is ignored: each pair's contacts are aggregated into one edge. To follow the order, add --step"
            ));
        }
    }

    /// Starts a row. `column` is what messages call its time.
    pub(crate) fn set_time(
        &mut self,
        line: usize,
        column: &str,
        start: &str,
        end: &str,
    ) -> Result<(), Error> {
        let reader = self.timing.reader.get_or_insert_default();
        self.timing.row = reader.rows.len() as u32;
        let result = reader.push(line, start, end, self.decimal_comma);
        result
            .or_else(|problem| self.give_up_times(line, format!("the time in {column} {problem}")))
    }

    fn give_up_times(&mut self, line: usize, problem: String) -> Result<(), Error> {
        if self.options.times != ReadTimes::IfPossible {
            return Err(self.source.error(line, problem));
        }
        self.notes.push(format!("--step would fail at line {line}: {problem}"));
        self.timing = Timing { has_given_up: true, ..Timing::default() };
        Ok(())
    }

    /// The edges must be final, and by their nodes.
    pub(super) fn timeline(&mut self) -> Result<Option<Timeline>, Error> {
        let reader =
            self.timing.reader.take().filter(|_| self.timing.row_of_edge.len() == self.pairs.len());
        let settled = match reader.map(TimeReader::finish) {
            Some(Ok(settled)) => settled,
            Some(Err((line, problem))) => return self.give_up_times(line, problem).map(|()| None),
            None if matches!(self.options.times, ReadTimes::From(_)) => {
                let message = "has no time for every edge, which --step needs; name their column or attribute with --time-column";
                return Err(self.source.error(None, message));
            }
            None => return Ok(None),
        };
        self.notes.extend(settled.note.clone());
        let contact =
            |(edge, &ends): (usize, &(u32, u32))| {
                let [start, end] = settled.spans[self.timing.row_of_edge[edge] as usize];
                Contact {
                    ends,
                    start,
                    end,
                    value: self.values.get(edge).copied().filter(|_| {
                        self.weighted_edges > 0 && self.value_role() != crate::Role::Other
                    }),
                }
            };
        Ok(Some(
            settled.timeline(
                self.pairs
                    .iter()
                    .enumerate()
                    .map(contact)
                    .filter(|contact| contact.ends.0 != contact.ends.1)
                    .collect(),
            ),
        ))
    }
}
