//! The notes and doubts about a file as a whole, such as its first row in words and warnings about
//! its ids.

use super::{Builder, Direction};
use crate::answers::{BY_FORMAT, Given};
use crate::error::{counted, shown};
use crate::tabular::names::Naming;
use crate::times::reader::Settled;
use crate::times::ticks::names_of;
use crate::{EdgeValues, Format, Labels, Question, Role};

/// The fewest rows for which it counts as evidence that no id is in both endpoint columns.
const TELLING_ROWS: usize = 16;

/// What a table's header and first rows show. The checks on the whole file start from these facts.
#[derive(Default)]
pub(crate) struct Clues {
    pub if_apart: Option<IfApart>,
    /// What the names of the endpoint columns say about direction, in a table that declares none.
    pub naming: Option<Naming>,
    /// Whether a comment calls the graph directed.
    pub is_called_directed: bool,
    /// Whether the file declares that its third column is +1 where an edge appears and −1 where it
    /// disappears.
    pub declares_events: bool,
    /// Whether some pair is listed in both orders.
    pub has_reversed_rows: bool,
    /// Whether some pair has different weights in its two orders.
    pub has_uneven_mirrors: bool,
    /// The number of days that the rows cover, if the sampled rows are the whole file.
    pub days: Option<u64>,
}

/// A doubt to raise if no id turns out to be in both endpoint columns.
pub(crate) struct IfApart {
    pub doubt: String,
    /// Whether other evidence already suggests that the two columns hold different kinds of id.
    pub is_suspected: bool,
}

impl Builder<'_> {
    /// Adds a note, and lists it among the routine notes too if it `is_routine`.
    pub(super) fn add_note(&mut self, note: String, is_routine: bool) {
        self.routine_notes.extend(is_routine.then(|| note.clone()));
        self.notes.push(note);
    }

    /// Answers, from the format, the questions that the columns have left open.
    pub(super) fn answer_by_format(&mut self, format: Format) {
        let (who, pin) = match format {
            Format::Incidence => ("each row is a person, and each column a place", "⟦--places⟧"),
            Format::AdjacencyMatrix => {
                ("each entry joins its row's node to its column's", "⟦--format matrix⟧")
            }
            _ => ("each edge joins two nodes", ""),
        };
        let shape = if pin.is_empty() { BY_FORMAT } else { "the shape of the table shows it" };
        let how_much = match self.has_role(Role::Weight) {
            true => "each edge has a weight, and 0 is no edge",
            false => "each edge counts as one contact",
        };
        for (question, words, evidence, pin) in [
            (Question::Who, who, shape, pin),
            (Question::When, "there are no times", BY_FORMAT, ""),
            (Question::HowLong, "no length is given", BY_FORMAT, ""),
            (Question::HowMuch, how_much, BY_FORMAT, ""),
            (
                Question::OnceOrTwice,
                "each stay is listed once",
                "a person's stays at one place count once where they overlap",
                "",
            ),
        ] {
            if self.answers.get(question).is_none() {
                self.answers.give(question, words, evidence, pin);
            }
        }
    }

    /// Points out ids of this `kind` that look alike or that may mean "unknown". The remarks are
    /// doubts if the user did not name a table's columns, and notes otherwise.
    pub(super) fn note_ids(&mut self, labels: &Labels, kind: &str, is_table: bool) {
        let twins = labels.twins(kind).map(|twins| (twins, kind == "place"));
        for (finding, is_doubt) in
            twins.into_iter().chain(labels.placeholders(kind).map(|found| (found, is_table)))
        {
            match self
                .answers
                .get(Question::Who)
                .filter(|_| is_doubt && self.options.columns.is_none())
            {
                Some(Given { options: pins, .. })
                    if let Some((columns, _)) = pins.split_once('⟧')
                        && pins.starts_with("⟦--columns") =>
                {
                    let doubt =
                        format!("{finding}. If the ids are right as they are, add {columns}⟧");
                    self.answers.doubt(Question::Who, true, doubt);
                }
                _ => self.notes.push(finding),
            }
        }
    }

    /// Raises a doubt about what a row's ids refer to. If the user named the columns, the doubt
    /// becomes a note.
    pub(crate) fn doubt_who(&mut self, doubt: String) {
        match self.options.columns {
            None => self.answers.doubt(Question::Who, true, doubt),
            Some(_) => {
                self.notes.push(doubt.split(", or ⟦--columns").next().unwrap_or_default().into())
            }
        }
    }

    /// Adds a note that describes the first edge in words, so that the user can compare it with the
    /// file.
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
                [_, end] if let Some(day) = times.last_day => {
                    format!(" from {start} through {}", times.scale.in_words(end - day))
                }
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
                "skipped {}; anyone named there is still a node",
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
                if is_inferred { "; if that is not a weight, add ⟦--count-rows⟧" } else { "" }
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
                None => self.answers.doubt(
                    Question::HowMuch,
                    true,
                    format!(
                        "{reading}; name the unit, as in ⟦--weight-column {0}:min⟧, {0}:s or {0}:h",
                        name.replace(' ', "_")
                    ),
                ),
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

    /// Raises the doubt in [`Clues::if_apart`] if no node is in both endpoint columns. The edges
    /// must already refer to the final node numbers, which are below `nodes`.
    pub(super) fn doubt_sides(&mut self, nodes: usize) {
        let Some(IfApart { doubt, is_suspected }) = self.clues.if_apart.take() else { return };
        let mut sides = vec![[false; 2]; nodes];
        for &(u, v) in &self.pairs {
            (sides[u as usize][0], sides[v as usize][1]) = (true, true);
            if sides[u as usize][1] || sides[v as usize][0] {
                return;
            }
        }
        let mut distinct = self.pairs.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let places = sides.iter().filter(|side| side[1]).count();
        let are_shared = places > 1 && 2 * distinct.len() >= 3 * places;
        if is_suspected || (are_shared && distinct.len() >= TELLING_ROWS) {
            self.doubt_who(doubt);
        }
    }
}
