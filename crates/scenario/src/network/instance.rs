//! A network ready for use, and the files that go with it.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bounds::HouseholdDegrees;
use graphgen::{Family, Graph, HouseholdArcs, Households, Probabilities};
use graphio::{
    EdgeValues, Export, Labels, Message, NodeTable, OpenOptions, Quantity, Role, Source, Summary,
    Timeline,
};
use immunize::PerNode;

use super::weights::ContactWeights;
use crate::error::{Result, ensure};
use crate::request::reading::{Column, Needs};
use crate::text::count;
use crate::{Input, Options, Table};

/// What messages call a generated graph's table of nodes.
pub(super) const GENERATED: &str = "the generated graph";

fn families_with_node_columns() -> String {
    let has_one = |family: &Family| {
        Some(format!("{} has one, called `{}`", family.name, family.node_column?))
    };
    Vec::from_iter(Family::all().filter_map(has_one)).join(", and ")
}

/// A network, with its ids and what is known of its nodes. It serves any options that have the
/// same [`Options::network_name`] as those it was loaded with.
#[derive(Debug)]
pub struct Instance {
    pub(crate) graph: Graph,
    pub(crate) labels: Labels,
    /// By arc: the file's probabilities or weights, if the model asked for them.
    pub(crate) values: Vec<f64>,
    /// The `--nodes` table, if any, then the network file's own attributes.
    pub(crate) tables: Vec<NodeTable>,
    /// Whether some nodes are only in that table.
    pub(crate) table_adds_nodes: bool,
    pub(crate) is_frame: bool,
    /// Those that a generator laid over the graph.
    pub(crate) households: Option<Households>,
    pub(crate) timeline: Option<Timeline>,
    pub(crate) summary: Option<Summary>,
    /// In the markup of a message.
    pub(crate) notes: Vec<String>,
    pub(super) plain_notes: OnceLock<Vec<String>>,
    /// Tells it from every other instance.
    pub(crate) serial: u64,
    /// What it was read for.
    pub(super) needs: Needs,
    /// For the files that go with the network.
    pub(super) opening: OpenOptions,
    /// The SHA-256 of each input read so far.
    pub(super) hashes: Mutex<HashMap<Input, String>>,
    /// Those of the options `sheet`, `encoding` and `group_column` that some input has needed so far.
    pub(super) needed: Mutex<HashSet<&'static str>>,
    /// What came from pipes, which cannot be read twice.
    pub(super) piped: Mutex<HashMap<Input, Source>>,
    pub(super) contact_weights: ContactWeights,
    pub(super) degree_counts: OnceLock<Vec<usize>>,
    /// What the generator's `households` make of the arcs and the degrees, which a sweep needs at every point.
    pub(super) by_household: OnceLock<(HouseholdArcs, HouseholdDegrees)>,
    /// Under `--holdout`, this is the earlier side of the cut, and holds the later.
    pub(crate) part: Option<Part>,
}

/// Where `--holdout` cuts a log.
#[derive(Debug)]
pub(crate) struct Part {
    /// Where the later side starts, as `--since` takes it.
    pub since: String,
    /// The same time in words.
    pub start: String,
    /// How the sides were made alike, unless both stay as they are.
    pub repeats: Option<String>,
    pub later: Box<Instance>,
}

pub(super) fn open(
    input: &Input,
    options: &OpenOptions,
    usual_sheets: &'static [&'static str],
) -> Result<Source> {
    let mut options = options.clone();
    options.usual_names = usual_sheets;
    Ok(match input {
        Input::Path(path) => Source::open_with(path, &options),
        Input::Text { name, text } => Source::from_bytes(name, text.clone().into(), None),
    }?)
}

impl Instance {
    pub(crate) fn new(graph: Graph, labels: Labels, households: Option<Households>) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self {
            graph,
            labels,
            households,
            values: Vec::new(),
            tables: Vec::new(),
            table_adds_nodes: false,
            is_frame: false,
            timeline: None,
            summary: None,
            notes: Vec::new(),
            plain_notes: OnceLock::new(),
            serial: MADE.fetch_add(1, Ordering::Relaxed),
            needs: Needs::default(),
            opening: OpenOptions::default(),
            hashes: Mutex::default(),
            needed: Mutex::default(),
            piped: Mutex::default(),
            contact_weights: ContactWeights::default(),
            degree_counts: OnceLock::new(),
            by_household: OnceLock::new(),
            part: None,
        }
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The id of each node.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// What was read and inferred.
    pub fn notes(&self) -> &[String] {
        self.plain_notes.get_or_init(|| Message::all(&self.notes).1)
    }

    /// How many nodes have each degree, from 0 to the largest.
    pub fn degree_counts(&self) -> &[usize] {
        self.degree_counts.get_or_init(|| self.graph.degree_counts())
    }

    /// The network as a file would hold it: its ids, its nodes' attributes, and the weights or
    /// probabilities that were read. The times of its contacts are left out.
    pub fn export(&self) -> Export<'_> {
        let (mut export, graph) = (Export::new(&self.graph), &self.graph);
        let is_numbered = self.summary.is_none()
            || graph.nodes().all(|node| self.labels.get(node) == node.to_string());
        export.labels = (!is_numbered).then_some(&self.labels);
        export.node_tables.extend(self.tables.iter().map(Cow::Borrowed));
        export.node_tables.extend(self.households.iter().map(|households| {
            Cow::Owned(NodeTable::of_numbers(
                GENERATED,
                "household",
                graph.nodes().map(|node| households.of(node)),
            ))
        }));
        let name =
            if matches!(self.needs.values, EdgeValues::Probability(_)) { "p" } else { "weight" };
        export.edge_column = (!self.values.is_empty()).then_some((name, &self.values));
        export
    }

    /// What the network's file says of its edges that its [export](Self::export) does not, a phrase each.
    pub fn unexported(&self) -> impl Iterator<Item = String> {
        self.left_out_of_export().map(|markup| Message::new(&markup).to_string())
    }

    pub(crate) fn left_out_of_export(&self) -> impl Iterator<Item = String> {
        let columns = self.summary.iter().flat_map(|summary| &summary.columns);
        columns.filter_map(|column| match column.role {
            Role::Weight if self.values.is_empty() => Some(format!(
                "the weights in `{}`; to keep them, name them with ⟦--weight-column⟧",
                column.name
            )),
            Role::Time => Some(format!("the times in `{}`", column.name)),
            _ => None,
        })
    }

    /// `None` unless a generator laid households over the graph.
    pub(crate) fn by_household(&self) -> Option<&(HouseholdArcs, HouseholdDegrees)> {
        let (graph, households) = (&self.graph, self.households.as_ref()?);
        Some(
            self.by_household
                .get_or_init(|| (households.arcs(graph), HouseholdDegrees::new(graph, households))),
        )
    }

    /// If there is one of the `probabilities` between households and one inside them: the degrees
    /// that spare a pass over the arcs, and those two probabilities.
    pub(crate) fn household_degrees(
        &self,
        probabilities: &Probabilities,
    ) -> Option<(&HouseholdDegrees, [f64; 2])> {
        let levels = probabilities.as_by_household()?;
        Some((&self.by_household()?.1, levels))
    }

    pub(crate) fn check_serves(&self, needs: &Needs) -> Result<()> {
        ensure!(
            self.needs == *needs,
            "the network was loaded for another model; load it with these options"
        );
        Ok(())
    }

    /// Whether a burden under `options` is a number of nodes, and not a sum of their utilities.
    pub fn counts_nodes(&self, options: &Options) -> bool {
        let mut utility = PerNode::All(1.0);
        self.fill(&mut utility, Column::of(options, Quantity::Utility), &mut Vec::new()).is_ok()
            && utility.is_one()
    }

    /// By arc: the weights or probabilities that the model uses, or else the file's summed weights or its number of
    /// rows. `None` if the file has neither weights nor times, or its weights cannot be read.
    pub(crate) fn contact_weights(&self) -> Option<Arc<[f64]>> {
        if self.values.is_empty() {
            return self.contact_weights.of(&self.graph, &self.labels);
        }
        let is_plain = !self.is_log() && self.values.iter().all(|&value| value == 1.0);
        (!is_plain).then(|| self.values[..].into())
    }

    /// Whether its contacts have times, followed or not.
    pub(crate) fn is_log(&self) -> bool {
        self.timeline.is_some() || self.has_role(Role::Time)
    }

    /// Whether some column or attribute of the edges has this role.
    pub(crate) fn has_role(&self, role: Role) -> bool {
        self.summary.iter().flat_map(|summary| &summary.columns).any(|column| column.role == role)
    }

    /// Whether it is a log of which `--holdout` keeps nothing back.
    pub(crate) fn is_whole_log(&self) -> bool {
        self.is_log() && self.needs.holdout.is_none()
    }

    /// A table with only the column `node`.
    pub(crate) fn node_table(&self) -> Table {
        let mut table = Table::default();
        table.push("node", self.graph.nodes().map(|node| self.labels.get(node)));
        table
    }

    /// Opens a file that goes with the network.
    pub(crate) fn open(
        &self,
        input: &Input,
        usual_sheets: &'static [&'static str],
        notes: &mut Vec<String>,
    ) -> Result<Source> {
        let mut piped = self.piped.lock().unwrap_or_else(PoisonError::into_inner);
        let source = piped
            .get(input)
            .cloned()
            .map_or_else(|| open(input, &self.opening, usual_sheets), Ok)?;
        if matches!(input, Input::Path(path) if !graphio::split_sheet(path).0.is_file()) {
            piped.insert(input.clone(), source.clone());
        }
        self.remember(input, &source);
        notes
            .extend(source.message().map(|note| format!("  {}: {}", source.name(), note.markup())));
        Ok(source)
    }

    pub(super) fn remember(&self, input: &Input, source: &Source) {
        if let Some((hash, mut hashes)) = source.sha256().zip(self.hashes.lock().ok()) {
            hashes.insert(input.clone(), hash.into());
        }
        let uses =
            [("sheet", source.is_given_sheet()), ("encoding", source.is_in_given_encoding())];
        uses.into_iter().filter(|(_, is_used)| *is_used).for_each(|(option, _)| self.need(option));
    }

    pub(crate) fn need(&self, option: &'static str) {
        self.needed.lock().unwrap_or_else(PoisonError::into_inner).insert(option);
    }

    pub(crate) fn was_needed(&self, option: &str) -> bool {
        self.needed.lock().unwrap_or_else(PoisonError::into_inner).contains(option)
    }

    /// Of the bytes that were read, since a pipe cannot be read again.
    pub(crate) fn sha256_of(&self, input: &Input) -> Option<String> {
        match input {
            Input::Text { text, .. } => Some(graphio::sha256(text.as_bytes())),
            Input::Path(_) => self.hashes.lock().ok()?.get(input).cloned(),
        }
    }

    /// The table that has `column`, or else the one whose error is the most helpful.
    pub(crate) fn table_with(&self, flag: &str, column: &str) -> Result<&NodeTable> {
        let found = self.tables.iter().find(|table| table.has(column));
        ensure!(
            found.is_some() || self.summary.is_some(),
            "{flag} needs the node column `{column}`, which {GENERATED} does not have; of the families, only {}",
            families_with_node_columns()
        );
        ensure!(
            found.is_some()
                || self.tables.len() > 1
                || self.tables.iter().any(|table| !table.names().is_empty()),
            "{flag} needs facts about the nodes; add ⟦--nodes FILE⟧, with the columns `node` and `{column}`"
        );
        Ok(found.unwrap_or(&self.tables[0]))
    }

    /// The name of `column`, if it is named or the tables have it.
    pub(crate) fn find<'a>(&self, Column { quantity, named }: Column<'a>) -> Option<&'a str> {
        let is_there = || self.tables.iter().any(|table| table.has(quantity.name()));
        named.or_else(|| is_there().then(|| quantity.name()))
    }

    /// Replaces `values`, which hold the default, with those of the `wanted` column, if there is one.
    /// Returns the nodes that have no value in it.
    pub(crate) fn fill(
        &self,
        values: &mut PerNode,
        wanted: Column<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let (quantity, name) = (wanted.quantity, wanted.quantity.name());
        let Some(column) = self.find(wanted) else { return Ok(Vec::new()) };
        let table = self.table_with(&format!("⟦--{name}-column⟧"), column)?;
        let (given, default) =
            (table.numbers(column, quantity, self.graph.node_count())?, values.get(0));
        let missing: Vec<u32> =
            self.graph.nodes().filter(|&node| given[node as usize].is_none()).collect();
        let rest = match missing.len() {
            0 => String::new(),
            missing => format!("; {} nodes have none, and get {default}", count(missing)),
        };
        notes.push(format!("  {name} is column `{column}` of {}{rest}", table.file()));
        *values = PerNode::Each(given.into_iter().map(|value| value.unwrap_or(default)).collect());
        Ok(missing)
    }
}
