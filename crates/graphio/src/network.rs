use graphgen::{Graph, Shuffled};

use crate::{Answer, Message};
use crate::{Error, Format, Labels, LogPart, MeetingStep, NodeTable, ReadTimes, Source, Timeline};

/// Which number to read for each edge. Columns go by name, or by position from 1.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdgeValues {
    /// None.
    #[default]
    None,
    /// A probability. A pair that is listed twice takes the larger.
    Probability(String),
    /// A weight, summed over a pair's rows. With no column named, the file's own weight column
    /// is used, and without one each row counts 1.
    Weight(Option<String>),
    /// The number of a pair's rows, whatever else they hold.
    Rows,
}

/// How to read a network. What is left as `None` is inferred.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format.
    pub format: Option<Format>,
    /// Whether edges have a direction. The default is what the format declares, else no.
    pub directed: Option<bool>,
    /// The endpoint columns of an edge list, by name or by position from 1. `A+B` is an id in parts.
    pub columns: Option<[String; 2]>,
    /// Whether an edge list starts with a header.
    pub header: Option<bool>,
    /// What separates an edge list's columns; a space stands for any run of blanks.
    pub delimiter: Option<u8>,
    /// The number to read for each edge.
    pub values: EdgeValues,
    /// The node attribute, or the column of a node table, that holds the ids.
    pub id_column: Option<String>,
    /// Whether to keep each row's time.
    pub times: ReadTimes,
    /// The column of each row's end, or several with commas between, or `none`.
    pub end_column: Option<String>,
    /// The column of how long each row lasts, or `none`. A unit may follow, as in `stay:d`.
    pub duration_column: Option<String>,
    /// How times are written, as for strftime.
    pub time_format: Option<String>,
    /// Keeps only what takes place from this time on. Every node stays.
    pub since: Option<String>,
    /// The same, up to but not including this time.
    pub until: Option<String>,
    /// Keeps only this part of a log that was [cut](Timeline::cut) after a reading with the same options.
    pub part: Option<LogPart>,
    /// Whether a row is a person at a place. People are then in contact if they share one.
    pub places: bool,
    /// For places with one time a row: people meet within such a step, and not only at the very
    /// same time.
    pub meeting_step: Option<MeetingStep>,
    /// Whether to pass over rows that lack an id or a time, and footnotes.
    pub skip_incomplete: bool,
    /// Whether a row's end is its last day, and not the day after that.
    pub inclusive_end: Option<bool>,
    /// Whether each contact is listed once from each side, so that two rows count as one.
    pub mirrored: Option<bool>,
    /// The column that says whether a row opens a contact or closes it, or `none`. The value that
    /// opens one may follow, as in `type=up`.
    pub event_column: Option<String>,
    /// Whether outbreaks will spread on the network. A direction that nothing settles then raises a
    /// doubt. Otherwise it does so only if something in the file points to one-way rows.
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

    /// The column of [`ReadOptions::event_column`], and any value that opens a contact.
    pub(crate) fn events(&self) -> Option<(&str, Option<&str>)> {
        let wanted = self.event_column.as_deref()?;
        Some(
            wanted
                .split_once('=')
                .map_or((wanted, None), |(name, value)| (name, Some(value.trim()))),
        )
    }

    /// All that is named for times.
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

    /// Whether the result depends on how many contacts each pair has.
    pub(crate) fn counts_contacts(&self) -> bool {
        matches!(self.values, EdgeValues::Weight(_) | EdgeValues::Rows)
    }

    /// Whether the result depends on the rows' times.
    pub(crate) fn uses_times(&self) -> bool {
        matches!(self.times, ReadTimes::From(_)) || self.places || self.window().is_some()
    }

    pub(crate) fn reads_times(&self) -> bool {
        self.uses_times() || self.times == ReadTimes::IfPossible
    }
}

/// What a column or an attribute of the edges was taken for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The first endpoint, or the person at a place.
    Source,
    /// The second endpoint.
    Target,
    /// A number of contacts, or their length.
    Weight,
    /// The chance of transmission.
    Probability,
    /// When the contact took place.
    Time,
    /// When it ended.
    End,
    /// Whether the edge is directed.
    Direction,
    /// Not used, but perhaps it should be.
    Unclear,
    /// Not used.
    Other,
    /// How long it lasted.
    Duration,
    /// Where the person was.
    Place,
    /// Whether the row opens a contact or closes it.
    Event,
}

impl std::fmt::Display for Role {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A column or an attribute of the edges.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EdgeColumn {
    /// Its name, or its position from 1.
    pub name: String,
    /// What it was taken for.
    pub role: Role,
}

/// What reading a network did to its rows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The format it was read as.
    pub format: Format,
    /// Rows that repeated an earlier pair.
    pub merged: usize,
    /// Rows that joined a node to itself, and were dropped.
    pub self_loops: usize,
    /// What was inferred, a line each.
    pub notes: Vec<String>,
    /// The edges' columns or attributes.
    pub columns: Vec<EdgeColumn>,
    /// What may have been misread, a sentence each, with the flag that settles it.
    pub doubts: Vec<String>,
    /// Rows that [`ReadOptions::skip_incomplete`] passed over.
    pub skipped: usize,
    /// The `notes`, with their options as parts.
    pub note_messages: Vec<Message>,
    /// The `doubts`, with their options as parts.
    pub doubt_messages: Vec<Message>,
    /// What a row means: the answer to each [`Question`](crate::Question), with its evidence.
    pub answers: Vec<Answer>,
    /// How many days the rows cover, counting the first and the last, if that is known.
    pub days: Option<u64>,
}

/// A graph with its ids.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Network {
    /// The graph.
    pub graph: Graph,
    /// The id of each node.
    pub labels: Labels,
    /// The [`EdgeValues`] asked for, by arc number; empty if none were.
    pub values: Vec<f64>,
    /// The attributes that the file gives its nodes.
    pub attributes: NodeTable,
    /// The rows with their times, if those were read.
    pub timeline: Option<Timeline>,
    /// What was read, and how.
    pub summary: Summary,
    pub(crate) id_column: Option<String>,
}

impl Network {
    /// Puts the graph's [shuffled](Shuffled) copy in its place. Each edge takes its value and its
    /// contacts to its new ends.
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
            // A row that made no edge, such as one of weight 0, must not land on a new edge.
            let (u, v) = contact.ends;
            contact.ends = old.find_arc(u, v).map_or((u, u), |arc| moved[arc]);
        }
        (self.graph, self.values) = (graph, values);
    }

    /// Reads a table with a row for each node. Nodes that only it names join the network.
    ///
    /// # Errors
    /// If the table is malformed, or names none of the network's nodes.
    pub fn add_node_table(&mut self, source: &Source) -> Result<NodeTable, Error> {
        let is_required = !self.summary.format.has_node_attributes();
        let id_column = self.id_column.as_deref().map(|name| (name, is_required));
        let table = NodeTable::read(source, &mut self.labels, id_column)?;
        let added = self.labels.len() - self.graph.node_count();
        self.graph.add_nodes(added).map_err(|cause| source.error(None, cause.to_string()))?;
        Ok(table)
    }
}
