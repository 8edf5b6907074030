//! What is said of the rows as a whole: the first in words, and what their shape suggests.

use super::{Builder, Direction};
use crate::error::{counted, shown};
use crate::times::reader::Settled;
use crate::times::ticks::names_of;
use crate::{EdgeValues, Role};

/// With fewer rows, no id may be on both sides by chance.
const TELLING_ROWS: usize = 16;

/// A doubt that holds if no id is in both endpoint columns.
pub(crate) struct IfApart {
    pub doubt: String,
    /// Whether something else already points to two kinds of id.
    pub is_suspected: bool,
}

impl Builder<'_> {
    /// The first edge in words, for a user to hold against the file.
    pub(super) fn read_back(&mut self, times: Option<&Settled>) {
        let Some(&(u, v)) = self.pairs.first() else { return };
        let others = if self.options.places { &self.places } else { &self.ids };
        let [first, second] = [self.ids.text(u), others.text(v)].map(|id| shown(&id));
        let verb = match self.options.directed.unwrap_or(self.directions[0] == Direction::Directed)
        {
            _ if self.options.places => "was at",
            true if self.directions[0] != Direction::Symmetric => "could pass it to",
            _ => "met",
        };
        let when = times.map(|times| {
            let span = times.spans[self.timing.row_of_edge[0] as usize];
            let [start, end] = span.map(|time| times.scale.in_words(time));
            match span {
                [_, end] if Some(end) == times.open_end => format!(" from {start} on"),
                _ if start != end => format!(" from {start} to {end}"),
                _ if start.len() == 10 && start.matches('-').count() == 2 => format!(" on {start}"),
                _ if start.contains(':') && !start.contains('(') => format!(" at {start}"),
                _ => format!(" at time {start}"),
            }
        });
        let value = self.values.first().filter(|_| self.has_own_values() && !self.options.places);
        let value = value.map(|value| format!(", with {} {value}", self.value_role()));
        self.notes.push(format!(
            "the first row used reads: {first} {verb} {second}{}{}",
            when.unwrap_or_default(),
            value.unwrap_or_default()
        ));
    }

    pub(super) fn note_rows(&mut self) {
        let options = self.options;
        if self.skipped > 0 {
            self.notes.push(format!(
                "passed over {}; anyone named there is still a node",
                counted(self.skipped, "incomplete row")
            ));
        }
        if self.zero_edges > 0 {
            let is_inferred = self.value_role() == Role::Weight && options.value_column().is_none();
            self.notes.push(format!(
                "{} rows have a {} of 0, which means {}{}",
                self.zero_edges,
                self.value_role(),
                if options.places { "not there" } else { "no edge" },
                if is_inferred { "; if that is no weight, add ⟦--count-rows⟧" } else { "" }
            ));
        }
        if options.values == EdgeValues::Rows || options.places {
            return;
        }
        if let Some(column) =
            self.columns.iter().find(|column| column.role == Role::Weight && self.has_lengths)
        {
            let (name, unit) = (shown(&column.name), names_of(self.weight_unit())[1]);
            let reading =
                format!("`{name}` holds lengths of time, and each {unit} counts as one contact");
            match self.named_weight_unit {
                Some(_) => self.notes.push(reading),
                None => self.doubts.push(format!(
                    "{reading}; name the unit, as in ⟦--weight-column {0}:min⟧, {0}:s or {0}:h",
                    name.replace(' ', "_")
                )),
            }
        }
        let unweighted = self.values.len().saturating_sub(self.weighted_edges);
        if unweighted > 0 && self.weighted_edges == 0 {
            self.notes.push(
                "no weights found, so each row is one contact; ⟦--weight-column⟧ names a column"
                    .into(),
            );
        } else if unweighted > 0 {
            self.notes.push(format!("{unweighted} edges have no weight, and count 1 each"));
        }
    }

    /// The edges must be by their nodes, of which there are `nodes`.
    pub(super) fn doubt_sides(&mut self, nodes: usize) {
        let Some(IfApart { doubt, is_suspected }) = self.if_apart.take() else { return };
        let mut sides = vec![0u8; nodes];
        for &(u, v) in &self.pairs {
            sides[u as usize] |= 1;
            sides[v as usize] |= 2;
            if sides[u as usize] == 3 || sides[v as usize] == 3 {
                return;
            }
        }
        let mut distinct = self.pairs.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let places = sides.iter().filter(|&&side| side == 2).count();
        let are_shared = places > 1 && 2 * distinct.len() >= 3 * places;
        if is_suspected || (are_shared && distinct.len() >= TELLING_ROWS) {
            self.doubts.push(doubt);
        }
    }
}
