//! A network that is ready for use, with the files that go with it.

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

/// The name that messages give to a generated graph's table of nodes.
pub(super) const GENERATED: &str = "the generated graph";

fn families_with_node_columns() -> String {
    let has_one = |family: &Family| {
        Some(format!("{} has one, called `{}`", family.name, family.node_column?))
    };
    Vec::from_iter(Family::all().filter_map(has_one)).join(", and ")
}

/// A network, with its ids and its node attributes. It can be used with any options that have the
/// same [`Options::network_name`] as the options that it was loaded with.
#[derive(Debug)]
pub struct Instance {
    pub(crate) graph: Graph,
    pub(crate) labels: Labels,
    /// Each arc's probability or weight from the file, if the model asked for them.
    pub(crate) values: Vec<f64>,
    /// The `--nodes` table, if there is one, followed by the network file's own attributes.
    pub(crate) tables: Vec<NodeTable>,
    /// Whether some nodes appear only in the `--nodes` table.
    pub(crate) table_adds_nodes: bool,
    pub(crate) is_frame: bool,
    /// The households that a generator laid over the graph.
    pub(crate) households: Option<Households>,
    pub(crate) timeline: Option<Timeline>,
    pub(crate) summary: Option<Summary>,
    /// The notes on how the network was read, in the markup of a [`Message`].
    pub(crate) notes: Vec<String>,
    /// The `notes` that a user need not check, because they only confirm a name or an option.
    pub(crate) routine_notes: Vec<String>,
    pub(super) plain_notes: OnceLock<Vec<String>>,
    /// A number that distinguishes this instance from every other.
    pub(crate) serial: u64,
    /// The way of reading that the options required when the network was loaded.
    pub(super) needs: Needs,
    /// The options for opening the files that go with the network.
    pub(super) opening: OpenOptions,
    /// The SHA-256 hash of each input that has been read so far.
    pub(super) hashes: Mutex<HashMap<Input, String>>,
    /// Which of the options `sheet`, `encoding` and `group_column` some input has needed so far.
    pub(super) needed: Mutex<HashSet<&'static str>>,
    /// The contents of the inputs that came from pipes, which cannot be read twice.
    pub(super) piped: Mutex<HashMap<Input, Source>>,
    pub(super) contact_weights: ContactWeights,
    pub(super) degree_counts: OnceLock<Vec<usize>>,
    /// The arcs and the degrees split by household. They are cached because a sweep needs them at
    /// every point.
    pub(super) by_household: OnceLock<(HouseholdArcs, HouseholdDegrees)>,
    /// Under `--holdout`, this instance is the earlier part of the log, and this field holds the
    /// later part.
    pub(crate) part: Option<Part>,
}

/// The held-out part of a log, and where it starts.
#[derive(Debug)]
pub(crate) struct Part {
    /// The start of the held-out part, written as `--since` takes it.
    pub since: String,
    /// The start of the held-out part, in words.
    pub start: String,
    /// A note on how the two parts were made comparable, unless both are unchanged.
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
            routine_notes: Vec::new(),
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

    /// Returns the network's graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Returns the id of each node.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// Returns the notes on what was read and inferred, one line each.
    pub fn notes(&self) -> &[String] {
        self.plain_notes.get_or_init(|| Message::all(&self.notes).1)
    }

    /// Returns the [notes](Self::notes) that a user need not check, because they only confirm a
    /// column's name or an option.
    pub fn routine_notes(&self) -> Vec<String> {
        Message::all(&self.routine_notes).1
    }

    /// Returns the number of nodes that have each degree, from 0 to the largest.
    pub fn degree_counts(&self) -> &[usize] {
        self.degree_counts.get_or_init(|| self.graph.degree_counts())
    }

    /// Returns the network in a form that can be written to a file, with its ids, its node
    /// attributes, and the weights or probabilities that were read. The times of its contacts are
    /// left out.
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

    /// Describes what the network's file says about its edges that the [export](Self::export)
    /// leaves out, one phrase each.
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

    /// Returns the arcs and degrees split by household, or `None` unless a generator laid
    /// households over the graph.
    pub(crate) fn by_household(&self) -> Option<&(HouseholdArcs, HouseholdDegrees)> {
        let (graph, households) = (&self.graph, self.households.as_ref()?);
        Some(
            self.by_household
                .get_or_init(|| (households.arcs(graph), HouseholdDegrees::new(graph, households))),
        )
    }

    /// If `probabilities` has one value between households and one inside them, returns those two
    /// values with the household degrees. The degrees save a pass over the arcs.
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

    /// Returns whether a burden under `options` is a number of nodes, and not a sum of their
    /// utilities.
    pub fn counts_nodes(&self, options: &Options) -> bool {
        let mut utility = PerNode::All(1.0);
        self.fill(&mut utility, Column::of(options, Quantity::Utility), &mut Vec::new()).is_ok()
            && utility.is_one()
    }

    /// Returns each arc's weight or probability as the model uses it, or else its summed weights or
    /// its number of rows. Returns `None` if the file has neither weights nor times, or if its
    /// weights cannot be read.
    pub(crate) fn contact_weights(&self) -> Option<Arc<[f64]>> {
        if self.values.is_empty() {
            return self.contact_weights.of(&self.graph, &self.labels);
        }
        let is_plain = !self.is_log() && self.values.iter().all(|&value| value == 1.0);
        (!is_plain).then(|| self.values[..].into())
    }

    /// Returns whether the contacts have times, even if the model ignores them.
    pub(crate) fn is_log(&self) -> bool {
        self.timeline.is_some() || self.has_role(Role::Time)
    }

    /// Returns whether some column or attribute of the edges has this role.
    pub(crate) fn has_role(&self, role: Role) -> bool {
        self.summary.iter().flat_map(|summary| &summary.columns).any(|column| column.role == role)
    }

    /// Returns whether the network is a log from which no days are held out.
    pub(crate) fn is_whole_log(&self) -> bool {
        self.is_log() && self.needs.holdout.is_none()
    }

    /// Returns a table with only the column `node`.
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

    /// Returns the hash of the bytes that were read from `input`. The hash is kept from that
    /// reading, because a pipe cannot be read again.
    pub(crate) fn sha256_of(&self, input: &Input) -> Option<String> {
        match input {
            Input::Text { text, .. } => Some(graphio::sha256(text.as_bytes())),
            Input::Path(_) => self.hashes.lock().ok()?.get(input).cloned(),
        }
    }

    /// Returns the table that has `column`, or else the table whose error will be the most helpful.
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

    /// Returns the name of the column, if an option names it or a table has it.
    pub(crate) fn find<'a>(&self, Column { quantity, named }: Column<'a>) -> Option<&'a str> {
        let is_there = || self.tables.iter().any(|table| table.has(quantity.name()));
        named.or_else(|| is_there().then(|| quantity.name()))
    }

    /// Replaces the defaults in `values` with the values of the `wanted` column, if it exists.
    /// Returns the nodes that have no value in that column.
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
