//! The options for reading a network, and the network and summary that reading returns.

use graphgen::{Graph, Shuffled};

use crate::{Answer, Message};
use crate::{Error, Format, Labels, LogPart, MeetingStep, NodeTable, ReadTimes, Source, Timeline};

/// The number to read for each edge. A column is identified by its name, or by its position counted
/// from 1.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdgeValues {
    /// No number is read.
    #[default]
    None,
    /// A transmission probability is read from this column. A pair that is listed twice takes the
    /// larger value.
    Probability(String),
    /// A weight is read from this column and summed over each pair's rows. If no column is named,
    /// the file's own weight column is used. If the file has none, each row counts as 1.
    Weight(Option<String>),
    /// Each pair's value is the number of its rows, whatever else the rows hold.
    Rows,
}

/// The options for reading a network. An option that is left as `None` is inferred from the file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of the file.
    pub format: Option<Format>,
    /// Whether edges are directed. The default is what the file declares, and otherwise undirected.
    pub directed: Option<bool>,
    /// The two endpoint columns of an edge list, by name or by position counted from 1. `A+B` joins
    /// two columns into one id.
    pub columns: Option<[String; 2]>,
    /// Whether an edge list starts with a header.
    pub header: Option<bool>,
    /// The character that separates an edge list's columns. A space stands for any run of blanks.
    pub delimiter: Option<u8>,
    /// The number to read for each edge.
    pub values: EdgeValues,
    /// The node attribute, or the column of a node table, that holds the ids.
    pub id_column: Option<String>,
    /// Whether to read each row's time, and from which column.
    pub times: ReadTimes,
    /// The column that holds each row's end, or several columns separated by commas, or `none`.
    pub end_column: Option<String>,
    /// The column that holds each row's duration, or `none`. A unit may follow the name, as in
    /// `stay:d`.
    pub duration_column: Option<String>,
    /// The format of the times, in strftime notation.
    pub time_format: Option<String>,
    /// The time from which contacts are kept. All nodes are kept, even those left without contacts.
    pub since: Option<String>,
    /// The time before which contacts are kept. A contact at exactly this time is dropped.
    pub until: Option<String>,
    /// The part of the log to keep. It comes from [`Timeline::cut`] on a network that was read with
    /// the same options.
    pub part: Option<LogPart>,
    /// Whether each row records a person at a place. Two people are then in contact if they share a
    /// place.
    pub places: bool,
    /// The length of the time step within which two people at one place are in contact. It applies
    /// if each row has a single time. Without it, their times must be equal.
    pub meeting_step: Option<MeetingStep>,
    /// Whether to skip footnotes and rows that lack an id or a time.
    pub skip_incomplete: bool,
    /// Whether a row's end is its last day, as opposed to the day after its last day.
    pub inclusive_end: Option<bool>,
    /// Whether each contact is listed once by each of its two people, so that two rows count as
    /// one.
    pub mirrored: Option<bool>,
    /// The column that says whether a row opens or closes a contact, or `none`. The value that
    /// opens a contact may follow the name, as in `type=up`.
    pub event_column: Option<String>,
    /// Whether outbreaks will be simulated on the network. If so, a direction that nothing settles
    /// raises a doubt. Otherwise it raises a doubt only if something in the file suggests directed
    /// rows.
    pub is_for_outbreaks: bool,
}

impl ReadOptions {
    pub(crate) fn is_for_tables(&self) -> bool {
        self.columns.is_some() || self.header.is_some() || self.delimiter.is_some()
    }

    pub(crate) fn value_column(&self) -> Option<&str> {
        match &self.values {
            EdgeValues::Probability(name) | EdgeValues::Weight(Some(name)) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn sums_weights(&self) -> bool {
        matches!(self.values, EdgeValues::Weight(_))
    }

    pub(crate) fn time_column(&self) -> Option<&str> {
        match &self.times {
            ReadTimes::From(wanted) => wanted.as_deref(),
            _ => None,
        }
    }

    /// Returns the column of [`ReadOptions::event_column`], and the value that opens a contact if
    /// one is given.
    pub(crate) fn events(&self) -> Option<(&str, Option<&str>)> {
        let wanted = self.event_column.as_deref()?;
        Some(
            wanted
                .split_once('=')
                .map_or((wanted, None), |(name, value)| (name, Some(value.trim()))),
        )
    }

    /// Returns the values of the options that name time columns.
    pub(crate) fn time_names(&self) -> impl Iterator<Item = &str> {
        [self.time_column(), self.end_column.as_deref(), self.duration_column.as_deref()]
            .into_iter()
            .chain([self.events().map(|events| events.0)])
            .flatten()
    }

    pub(crate) fn window(&self) -> Option<[Option<&str>; 2]> {
        Some([self.since.as_deref(), self.until.as_deref()])
            .filter(|window| *window != [None; 2] || self.part.is_some())
    }

    /// Returns whether the result depends on how many contacts each pair has.
    pub(crate) fn counts_contacts(&self) -> bool {
        matches!(self.values, EdgeValues::Weight(_) | EdgeValues::Rows)
    }

    /// Returns whether the result depends on the times of the rows.
    pub(crate) fn uses_times(&self) -> bool {
        matches!(self.times, ReadTimes::From(_)) || self.places || self.window().is_some()
    }

    pub(crate) fn reads_times(&self) -> bool {
        self.uses_times() || self.times == ReadTimes::IfPossible
    }
}

/// The role that the reader gave to a column or to an attribute of the edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The column holds the first endpoint, or the person in a table of places.
    Source,
    /// The column holds the second endpoint.
    Target,
    /// The column holds a number of contacts, or their total length.
    Weight,
    /// The column holds the transmission probability.
    Probability,
    /// The column holds the time at which the contact took place.
    Time,
    /// The column holds the time at which the contact ended.
    End,
    /// The column says whether the edge is directed.
    Direction,
    /// The column is not used, although it might be relevant.
    Unclear,
    /// The column is not used.
    Other,
    /// The column holds the duration of the contact.
    Duration,
    /// The column holds the place where the person was.
    Place,
    /// The column says whether the row opens or closes a contact.
    Event,
}

impl std::fmt::Display for Role {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A column or an attribute of the edges, with its role.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EdgeColumn {
    /// The column's name, or its position counted from 1 if it has no name.
    pub name: String,
    /// The role that the reader gave to the column.
    pub role: Role,
}

/// A record of how a network was read, with the notes and doubts for the user.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The format in which the file was read.
    pub format: Format,
    /// The number of rows that repeated an earlier pair and were merged with it.
    pub merged: usize,
    /// The number of rows that joined a node to itself and were dropped.
    pub self_loops: usize,
    /// The notes on what was inferred, one line each.
    pub notes: Vec<String>,
    /// The columns or attributes of the edges, with their roles.
    pub columns: Vec<EdgeColumn>,
    /// The doubts about the reading. Each is a sentence that names the flag that would settle it.
    pub doubts: Vec<String>,
    /// The number of rows that were skipped under [`ReadOptions::skip_incomplete`].
    pub skipped: usize,
    /// The `notes` as [`Message`]s, whose options a front end can spell in its own way.
    pub note_messages: Vec<Message>,
    /// The notes among `note_messages` that only confirm what a column's name or an option says. A
    /// program can leave these notes out when it shows a user what to check.
    pub routine_notes: Vec<Message>,
    /// The `doubts` as [`Message`]s, whose options a front end can spell in its own way.
    pub doubt_messages: Vec<Message>,
    /// The answer to each [`Question`](crate::Question) about what a row means, with its evidence.
    pub answers: Vec<Answer>,
    /// The number of days that the rows cover, including the first and the last day, if that is
    /// known.
    pub days: Option<u64>,
}

/// A graph that was read from a file, with its ids, edge values and attributes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Network {
    /// The graph, with its nodes numbered from 0.
    pub graph: Graph,
    /// The id of each node in the file.
    pub labels: Labels,
    /// The [`EdgeValues`] that were asked for, indexed by arc. The vector is empty if none were
    /// asked for.
    pub values: Vec<f64>,
    /// The attributes that the file gives to its nodes.
    pub attributes: NodeTable,
    /// The contacts with their times, if times were read.
    pub timeline: Option<Timeline>,
    /// The record of how the file was read.
    pub summary: Summary,
    pub(crate) id_column: Option<String>,
}

impl Network {
    /// Replaces the graph with its [shuffled](Shuffled) copy. Each edge keeps its value and its
    /// timed contacts at its new endpoints.
    pub fn replace_with(&mut self, Shuffled { graph, ends, .. }: Shuffled) {
        let (old, mut values) = (&self.graph, self.values.clone());
        let mut moved = vec![(0, 0); old.arc_count()];
        for ((u, v, arc), (a, b)) in old.edges().zip(ends) {
            moved[arc] = (a, b);
            if let Some(back) = old.find_arc(v, u).filter(|_| !old.is_directed()) {
                moved[back] = (b, a);
            }
        }
        for (&value, &(a, b)) in self.values.iter().zip(&moved) {
            values[graph.find_arc(a, b).expect("the shuffled graph has the new ends")] = value;
        }
        for contact in self.timeline.iter_mut().flat_map(|timeline| &mut timeline.contacts) {
            // A row that made no edge, such as a row of weight 0, must not be attached to a new
            // edge.
            let (u, v) = contact.ends;
            contact.ends = old.find_arc(u, v).map_or((u, u), |arc| moved[arc]);
        }
        (self.graph, self.values) = (graph, values);
    }

    /// Reads a table with a row for each node. Nodes that appear only in the table are added to the
    /// network.
    ///
    /// # Errors
    /// Returns an error if the table is malformed or names none of the network's nodes.
    pub fn add_node_table(&mut self, source: &Source) -> Result<NodeTable, Error> {
        let is_required = !self.summary.format.has_node_attributes();
        let id_column = self.id_column.as_deref().map(|name| (name, is_required));
        let table = NodeTable::read(source, &mut self.labels, id_column)?;
        let added = self.labels.len() - self.graph.node_count();
        self.graph.add_nodes(added).map_err(|cause| source.error(None, cause.to_string()))?;
        Ok(table)
    }
}
