//! A network ready for use: read, handed over or generated.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use graphgen::{Graph, Households};
use graphio::{
    EdgeValues, Format, Frame, Labels, Network, NodeTable, OpenOptions, Quantity, ReadOptions,
    ReadTimes, Source, Summary, Timeline,
};
use immunize::PerNode;

use super::generator;
use crate::error::{Result, bail, ensure};
use crate::options::values::choose;
use crate::text::count;
use crate::{Command, Input, Options, Table};

const DELIMITERS: &[(&str, u8)] =
    &[("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", b' ')];
const EDGE_SHEETS: &[&str] =
    &["edges", "edgelist", "links", "contacts", "network", "ties", "matrix"];
const NODE_SHEETS: &[&str] = &["nodes", "nodelist", "vertices", "people", "attributes"];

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
    pub(crate) notes: Vec<String>,
    /// Tells it from every other instance.
    pub(crate) serial: u64,
    /// What `values` are.
    edge_values: EdgeValues,
    /// For the files that go with the network.
    opening: OpenOptions,
    /// The SHA-256 of each input read so far.
    hashes: Mutex<HashMap<Input, String>>,
    /// Those of the options `sheet` and `encoding` that some input has needed so far.
    needed: Mutex<HashSet<&'static str>>,
    /// What came from pipes, which cannot be read twice.
    piped: Mutex<HashMap<Input, Source>>,
    degree_counts: OnceLock<Vec<usize>>,
}

fn open(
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

impl Options {
    fn edge_values(&self) -> EdgeValues {
        match (&self.p_column, self.per_contact) {
            _ if self.count_rows() => EdgeValues::Rows,
            (Some(column), _) => EdgeValues::Probability(column.clone()),
            (_, Some(_)) => EdgeValues::Weight(self.weight_column.clone()),
            _ if self.weight_column.is_some() => EdgeValues::Weight(self.weight_column.clone()),
            _ => EdgeValues::None,
        }
    }

    /// The node column that is named for `quantity`.
    pub(crate) fn column_for(&self, quantity: Quantity) -> Option<&str> {
        match quantity {
            Quantity::Utility => self.utility_column.as_deref(),
            Quantity::Acceptance => self.acceptance_column.as_deref(),
            Quantity::Susceptibility => self.susceptibility_column.as_deref(),
            Quantity::Gamma => self.gamma_column.as_deref(),
            Quantity::Exposure => self.exposure_column.as_deref(),
            _ => None,
        }
    }

    fn opening(&self) -> OpenOptions {
        let mut opening = OpenOptions::default();
        opening.encoding = self.encoding.clone();
        opening.sheet = self.sheet.clone();
        opening.hashed = self.has_model();
        opening
    }

    fn reading(&self) -> Result<ReadOptions> {
        let mut reading = ReadOptions::default();
        reading.values = self.edge_values();
        reading.id_column = self.id_column.clone();
        reading.times = match (&self.step, &self.time_column) {
            // With no model, the network is only being inspected.
            (None, None) if self.has_model() => ReadTimes::No,
            (None, None) => ReadTimes::IfPossible,
            (_, column) => ReadTimes::From(column.clone()),
        };
        reading.directed = self.directed;
        reading.header = self.header;
        reading.format = self
            .format
            .as_deref()
            .map(|name| choose("--format", name, Format::NAMED))
            .transpose()?;
        reading.columns = match self.columns.as_deref().unwrap_or_default() {
            [] => None,
            [from, to] => Some([from.clone(), to.clone()]),
            [both] if both.matches(',').count() == 1 => {
                both.split_once(',').map(|(from, to)| [from.into(), to.into()])
            }
            _ => bail!("--columns takes two names or positions, such as 2,3"),
        };
        reading.delimiter = match self.delimiter.as_deref().map(|name| (name, name.as_bytes())) {
            None => None,
            Some((_, &[byte])) if !b"\"\n\r".contains(&byte) => Some(byte),
            Some((name, _)) => Some(choose("--delimiter", name, DELIMITERS)?),
        };
        Ok(reading)
    }

    /// The same for all options that can share one [`Instance`], given the same seed.
    pub fn network_name(&self) -> String {
        match self.generator_name() {
            Some(name) => format!("{name} {:?}", self.household_size),
            None => format!("{:?}", (&self.network, &self.nodes, self.opening(), self.reading())),
        }
    }
}

impl Instance {
    /// Reads [`Options::network`], or generates a graph of [`Options::family`].
    ///
    /// # Errors
    /// If a file cannot be read or is unclear, or the options are wrong.
    pub fn load(options: &Options) -> Result<Self> {
        let Some(input) = &options.network else { return generator::generate(options) };
        options.check(Command::Inspect)?;
        let mut opening = options.opening();
        let source = open(input, &opening, EDGE_SHEETS)?;
        if source.part().is_some() {
            opening.sheet = None;
        }
        let network = Network::read(&source, &options.reading()?)?;
        let instance = Self::of_network(source.name(), network, options, opening)?;
        instance.remember(input, &source);
        Ok(instance)
    }

    /// Takes a table of edges, as [`Source::from_frame`] does.
    ///
    /// # Errors
    /// As [`Instance::load`].
    pub fn from_frame(name: &str, edges: Frame, options: &Options) -> Result<Self> {
        let mut reading = options.reading()?;
        (reading.header, reading.delimiter) = (Some(true), None);
        let network = Network::read(&Source::from_frame(name, edges), &reading)?;
        Ok(Self { is_frame: true, ..Self::of_network(name, network, options, options.opening())? })
    }

    /// Takes another library's graph, as [`Network::from_graph`] does.
    ///
    /// # Errors
    /// As [`Instance::load`].
    pub fn from_graph(
        name: &str,
        nodes: &Frame,
        edges: &Frame,
        directed: bool,
        options: &Options,
    ) -> Result<Self> {
        Self::of_network(
            name,
            Network::from_graph(name, nodes, edges, directed, &options.reading()?)?,
            options,
            options.opening(),
        )
    }

    fn of_network(
        name: &str,
        mut network: Network,
        options: &Options,
        opening: OpenOptions,
    ) -> Result<Self> {
        ensure!(
            options.id_column.is_none()
                || options.nodes.is_some()
                || network.summary.format.has_node_attributes(),
            "--id-column needs node attributes or --nodes; for the endpoints' columns, use --columns"
        );
        let source =
            options.nodes.as_ref().map(|input| open(input, &opening, NODE_SHEETS)).transpose()?;
        let own_nodes = network.graph.node_count();
        let table = source.as_ref().map(|source| network.add_node_table(source)).transpose()?;

        let (graph, summary) = (&network.graph, &network.summary);
        let mut notes = vec![format!(
            "Read {} as {}: {} nodes, {} {} edges; {} rows merged, {} loops dropped",
            name,
            summary.format,
            count(graph.node_count()),
            count(graph.edge_count()),
            if graph.is_directed() { "directed" } else { "undirected" },
            count(summary.merged),
            count(summary.self_loops),
        )];
        notes.extend(summary.notes.iter().map(|note| format!("  {note}")));
        notes.extend(table.iter().flat_map(|table| {
            table.notes().iter().map(|note| format!("  {}: {note}", table.file()))
        }));
        let instance = Self {
            table_adds_nodes: graph.node_count() > own_nodes,
            values: network.values,
            tables: table.into_iter().chain([network.attributes]).collect(),
            timeline: network.timeline,
            summary: Some(network.summary),
            edge_values: options.edge_values(),
            opening,
            notes,
            ..Self::new(network.graph, network.labels, None)
        };
        if let Some((input, source)) = options.nodes.as_ref().zip(source) {
            instance.remember(input, &source);
        }
        Ok(instance)
    }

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
            serial: MADE.fetch_add(1, Ordering::Relaxed),
            edge_values: EdgeValues::None,
            opening: OpenOptions::default(),
            hashes: Mutex::default(),
            needed: Mutex::default(),
            piped: Mutex::default(),
            degree_counts: OnceLock::new(),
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
        &self.notes
    }

    /// How many nodes have each degree, from 0 to the largest.
    pub fn degree_counts(&self) -> &[usize] {
        self.degree_counts.get_or_init(|| self.graph.degree_counts())
    }

    pub(crate) fn check_serves(&self, options: &Options) -> Result<()> {
        ensure!(
            self.edge_values == options.edge_values(),
            "the network was loaded for another model; load it with these options"
        );
        Ok(())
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
        notes.extend(source.note().map(|note| format!("  {}: {note}", source.name())));
        Ok(source)
    }

    fn remember(&self, input: &Input, source: &Source) {
        if let Some((hash, mut hashes)) = source.sha256().zip(self.hashes.lock().ok()) {
            hashes.insert(input.clone(), hash.into());
        }
        let uses =
            [("sheet", source.is_given_sheet()), ("encoding", source.is_in_given_encoding())];
        let mut needed = self.needed.lock().unwrap_or_else(PoisonError::into_inner);
        needed.extend(uses.into_iter().filter_map(|(option, is_used)| is_used.then_some(option)));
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
            found.is_some()
                || self.tables.len() > 1
                || self.tables.iter().any(|table| !table.names().is_empty()),
            "{flag} needs facts about the nodes; add --nodes FILE, with the columns `node` and `{column}`"
        );
        Ok(found.unwrap_or(&self.tables[0]))
    }

    /// The column asked for, or else the one named after `quantity`, if there is one.
    pub(crate) fn column_for<'a>(
        &self,
        quantity: Quantity,
        options: &'a Options,
    ) -> Option<&'a str> {
        let is_there = || self.tables.iter().any(|table| table.has(quantity.name()));
        options.column_for(quantity).or_else(|| is_there().then(|| quantity.name()))
    }

    /// Replaces `values`, which hold the default, with [its column](Self::column_for).
    pub(crate) fn fill(
        &self,
        values: &mut PerNode,
        quantity: Quantity,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let name = quantity.name();
        let Some(column) = self.column_for(quantity, options) else { return Ok(()) };
        let table = self.table_with(&format!("--{name}-column"), column)?;
        let (given, default) =
            (table.numbers(column, quantity, self.graph.node_count())?, values.get(0));
        let rest = match given.iter().filter(|value| value.is_none()).count() {
            0 => String::new(),
            missing => format!("; {} nodes have none, and get {default}", count(missing)),
        };
        notes.push(format!("  {name} is column `{column}` of {}{rest}", table.file()));
        *values = PerNode::Each(given.into_iter().map(|value| value.unwrap_or(default)).collect());
        Ok(())
    }
}
