//! A network ready for use, read from files or generated.

use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Result, bail, ensure};
use clap::Args;
use graphgen::{Graph, Households};
use graphio::{
    EdgeValues, Format, Labels, Network, NodeTable, Quantity, ReadOptions, Source, Summary,
};
use immunize::PerNode;
use serde::Deserialize;

use super::{choose, one_of};
use crate::console::count;

const DELIMITERS: &[(&str, u8)] =
    &[("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", b' ')];

#[derive(Args, Default, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Network")]
pub struct NetworkArgs {
    /// The network file, gzipped or not, or `-` for standard input
    pub network: PathBuf,
    /// Read edges as one-way [default: what the format declares, else undirected]
    #[arg(long, conflicts_with = "undirected")]
    directed: bool,
    /// Read edges as two-way
    #[arg(long)]
    undirected: bool,
    /// The two endpoint columns, by name or by position from 1
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,
    /// A table with the column `node` and any of utility, acceptance, susceptibility, gamma, group
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// The first row names the columns [default: inferred]
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is an edge
    #[arg(long)]
    no_header: bool,
    /// comma, semicolon, tab, space, or one character [default: inferred]
    #[arg(long, value_name = "D")]
    delimiter: Option<String>,
    /// The file's format [default: inferred]
    #[arg(long, value_parser = one_of(Format::NAMED), ignore_case = true)]
    format: Option<String>,
    /// The code page of any input that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

pub struct Instance {
    pub graph: Graph,
    pub labels: Labels,
    /// By arc: the file's probabilities or weights, if the model asked for them.
    pub values: Vec<f64>,
    /// The `--nodes` table, if any, then the network file's own attributes.
    pub tables: Vec<NodeTable>,
    /// Those that a generator laid over the graph.
    pub households: Option<Households>,
    pub summary: Option<Summary>,
    pub notes: Vec<String>,
    encoding: Option<String>,
    degree_counts: OnceLock<Vec<usize>>,
}

impl NetworkArgs {
    fn options(&self, values: EdgeValues) -> Result<ReadOptions> {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        let mut options = ReadOptions::default();
        options.values = values;
        options.directed = either(self.directed, self.undirected);
        options.header = either(self.header, self.no_header);
        options.format = self
            .format
            .as_deref()
            .map(|name| choose("--format", name, Format::NAMED))
            .transpose()?;
        options.columns = match &self.columns[..] {
            [] => None,
            [from, to] => Some([from.clone(), to.clone()]),
            _ => bail!("--columns takes two names or positions, such as 2,3"),
        };
        options.delimiter = match self.delimiter.as_deref().map(|name| (name, name.as_bytes())) {
            None => None,
            Some((_, &[byte])) if !b"\"\n\r".contains(&byte) => Some(byte),
            Some((name, _)) => Some(choose("--delimiter", name, DELIMITERS)?),
        };
        Ok(options)
    }

    pub fn read(&self, values: EdgeValues) -> Result<Instance> {
        let (options, encoding) = (self.options(values)?, self.encoding.as_deref());
        let source = Source::open(&self.network, encoding)?;
        let mut network = Network::read(&source, &options)?;
        let table = self
            .nodes
            .as_ref()
            .map(|path| network.add_node_table(&Source::open(path, encoding)?))
            .transpose()?;

        let (graph, summary) = (&network.graph, &network.summary);
        let mut notes = vec![format!(
            "Read {} as {}: {} nodes, {} {} edges; {} rows merged, {} loops dropped",
            source.name(),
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
        Ok(Instance {
            values: network.values,
            tables: table.into_iter().chain([network.attributes]).collect(),
            summary: Some(network.summary),
            encoding: self.encoding.clone(),
            notes,
            ..Instance::new(network.graph, network.labels, None)
        })
    }
}

impl Instance {
    pub fn new(graph: Graph, labels: Labels, households: Option<Households>) -> Self {
        let (values, tables, notes, degree_counts) = Default::default();
        Self {
            graph,
            labels,
            values,
            tables,
            households,
            summary: None,
            notes,
            encoding: None,
            degree_counts,
        }
    }

    pub fn degree_counts(&self) -> &[usize] {
        self.degree_counts.get_or_init(|| self.graph.degree_counts())
    }

    /// Opens a file that goes with the network.
    pub fn open(&self, path: &std::path::Path, notes: &mut Vec<String>) -> Result<Source> {
        let source = Source::open(path, self.encoding.as_deref())?;
        notes.extend(source.note().map(|note| format!("  {}: {note}", source.name())));
        Ok(source)
    }

    /// The table that has `column`, or else the one whose error is the most helpful.
    pub fn table_with(&self, flag: &str, column: &str) -> Result<&NodeTable> {
        let found = self.tables.iter().find(|table| table.has(column));
        ensure!(
            found.is_some()
                || self.tables.len() > 1
                || self.tables.iter().any(|table| !table.names().is_empty()),
            "{flag} needs facts about the nodes; add --nodes FILE, with the columns `node` and `{column}`"
        );
        Ok(found.unwrap_or(&self.tables[0]))
    }

    /// Replaces `values`, which hold the default, with the column asked for or else the one
    /// named after `quantity`, if there is one.
    pub fn fill(
        &self,
        values: &mut PerNode,
        quantity: Quantity,
        column: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let name = quantity.name();
        let Some(column) =
            column.or(self.tables.iter().any(|table| table.has(name)).then_some(name))
        else {
            return Ok(());
        };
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
