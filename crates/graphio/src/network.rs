use graphgen::Graph;

use crate::{Error, Format, Labels, NodeTable, ReadTimes, Source, Timeline};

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
    /// The endpoint columns of an edge list, by name or by position from 1.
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
}

impl ReadOptions {
    pub(crate) fn is_for_tables(&self) -> bool {
        self.columns.is_some() || self.header.is_some() || self.delimiter.is_some()
    }
}

/// What a column or an attribute of the edges was taken for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The first endpoint.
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
    /// Perhaps the weight. A model that needs weights must be told.
    Unclear,
    /// Not used.
    Other,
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
