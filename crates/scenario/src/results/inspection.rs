//! The result of the command `inspect`.

use serde::Serialize;

use super::answers::{self, RowAnswer};
use super::remarks::{Remarks, explained, texts};
use crate::request::lengths::written;
use crate::text::{abridged, count};
use crate::{Instance, Message};

/// A column or an attribute of the edges.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EdgeColumn {
    /// The column's name, or its position counted from 1.
    pub name: String,
    /// What the column was used for, such as `source` or `weight`.
    pub role: String,
}

/// The times of a file's contacts, in the file's own unit. Dates are given in Unix seconds.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Times {
    /// The earliest time.
    pub first: f64,
    /// The latest time at which a contact starts.
    pub last: f64,
    /// The commonest gap between one time and the next.
    pub usual_gap: f64,
    #[serde(skip)]
    line: String,
}

impl Times {
    fn new(timeline: &graphio::Timeline) -> Self {
        let &graphio::Timeline { first, last, usual_gap, unit, .. } = timeline;
        let [from, to] = [first, last].map(|time| timeline.in_words(time));
        let span = if unit == graphio::TimeUnit::Unknown {
            written(last - first, unit)
        } else {
            format!("{:.1} days", (last - first) / 86_400.0)
        };
        let words = format!(
            "Times: from {from} to {to}, a span of {span}; the usual gap is {}",
            written(usual_gap, unit)
        );
        Self { first, last, usual_gap, line: words }
    }
}

/// The result of `inspect`, which says what was read, and how.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The number of nodes.
    pub nodes: usize,
    /// The number of distinct edges, without self-loops.
    pub edges: usize,
    /// Whether edges have a direction.
    pub directed: bool,
    /// The number of rows that joined a node to itself.
    pub self_loops: usize,
    /// The number of rows that repeated an earlier pair.
    pub rows_merged: usize,
    /// The mean out-degree.
    pub mean_degree: f64,
    /// The largest number of edges into and out of one node.
    pub max_degree: usize,
    /// The number of connected components, ignoring direction.
    pub components: usize,
    /// The number of nodes in the largest connected component.
    pub largest_component: usize,
    /// The edges' columns or attributes.
    pub edge_columns: Vec<EdgeColumn>,
    /// The names of the nodes' columns or attributes.
    pub node_columns: Vec<String>,
    /// The times of the contacts, if the file has times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<Times>,
    /// The answers to the six questions about what a row means.
    pub answers: Vec<RowAnswer>,
    /// The command-line flags that give these same answers for any file, for use in a script.
    pub flags: String,
    /// The notes on what was inferred from the input.
    pub notes: Vec<String>,
    /// The doubts about how the input was read. Each is a sentence that names the flags which
    /// settle it.
    pub doubts: Vec<String>,
    /// The summary's lines on how the file was read, and on what a row means.
    #[serde(skip)]
    explanation: [Vec<String>; 2],
    #[serde(skip)]
    first_ids: Vec<String>,
    #[serde(skip)]
    pub(crate) remarks: Remarks,
}

impl Inspection {
    pub(crate) fn new(instance: &Instance, notes: &[String]) -> Self {
        let (graph, summary) = (&instance.graph, instance.summary.as_ref());
        let components = graph.component_sizes();
        let column = |column: &graphio::EdgeColumn| EdgeColumn {
            name: column.name.clone(),
            role: column.role.to_string(),
        };
        let doubts = summary.map(|summary| summary.doubt_messages.clone()).unwrap_or_default();
        let remarks = Remarks { doubts, ..Remarks::new(notes, &[], &[]) };
        let pins = answers::pinning(instance);
        let read = notes.iter().filter(|note| !answers::states(instance, note.trim())).cloned();
        let answer = |[question, words, evidence]: [String; 3]| {
            format!("  {question:<14} {words}\n{:17}{evidence}", "")
        };
        let mut meaning = Vec::from_iter(answers::in_words(instance).into_iter().map(answer));
        meaning.splice(..0, summary.map(|_| "What a row means:".into()));
        let answers = RowAnswer::all(instance);
        let caveat = if answers.iter().all(|answer| answer.settled) {
            ""
        } else {
            ", once you have checked those that are not settled"
        };
        meaning.extend(
            (!pins.is_empty())
                .then(|| format!("To pin these answers in a script{caveat}:\n  {pins}")),
        );
        Self {
            answers,
            flags: Message::new(&pins).to_string(),
            explanation: [read.collect(), meaning],
            nodes: graph.node_count(),
            edges: graph.edge_count(),
            directed: graph.is_directed(),
            self_loops: summary.map_or(0, |summary| summary.self_loops),
            rows_merged: summary.map_or(0, |summary| summary.merged),
            mean_degree: graph.mean_degree(),
            max_degree: instance.degree_counts().len() - 1,
            components: components.len(),
            largest_component: components[0],
            edge_columns: summary.iter().flat_map(|summary| &summary.columns).map(column).collect(),
            node_columns: instance.tables.iter().flat_map(|table| table.names()).cloned().collect(),
            times: instance.timeline.as_ref().map(Times::new),
            notes: remarks.listed(),
            doubts: texts(&remarks.doubts),
            remarks,
            first_ids: graph.nodes().take(5).map(|node| instance.labels.get(node).into()).collect(),
        }
    }

    fn lines(&self) -> Vec<String> {
        let roles: Vec<String> = self
            .edge_columns
            .iter()
            .map(|column| format!("{} ({})", column.name, column.role))
            .collect();
        let [read, meaning] = &self.explanation;
        let mut lines = vec![Vec::from_iter(read.iter().map(|note| note.trim())).join("\n  ")];
        lines.push(format!("Mean degree {:.3}, largest {}", self.mean_degree, self.max_degree));
        lines.push(format!(
            "Components: {}, the largest with {} nodes",
            count(self.components),
            count(self.largest_component)
        ));
        lines.extend((!roles.is_empty()).then(|| format!("Edge columns: {}", abridged(&roles))));
        lines.extend(self.times.as_ref().map(|times| times.line.clone()));
        lines.push(format!("First ids: {}", self.first_ids.join(", ")));
        lines.extend(
            (!self.node_columns.is_empty())
                .then(|| format!("Node columns: {}", abridged(&self.node_columns))),
        );
        lines.extend(meaning.iter().cloned());
        lines.extend(self.remarks.doubts.iter().map(|doubt| format!("Doubt: {}", doubt.markup())));
        lines
    }
}

explained!(Inspection);
