//! A network ready for use, read from files or generated.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Result, bail, ensure};
use clap::Args;
use graphgen::{Graph, Households};
use graphio::{
    EdgeValues, Format, Labels, Network, NodeTable, OpenOptions, Quantity, ReadOptions, Source,
    Summary,
};
use immunize::PerNode;
use serde::Deserialize;

use super::{choose, one_of};
use crate::console::count;

const DELIMITERS: &[(&str, u8)] =
    &[("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", b' ')];

const EDGE_SHEETS: &[&str] =
    &["edges", "edgelist", "links", "contacts", "network", "ties", "matrix"];
const NODE_SHEETS: &[&str] = &["nodes", "nodelist", "vertices", "people", "attributes"];

fn open(
    path: &Path,
    options: &OpenOptions,
    usual_sheets: &'static [&'static str],
) -> Result<Source, graphio::Error> {
    let mut options = options.clone();
    options.usual_names = usual_sheets;
    Source::open_with(path, &options)
}

#[derive(Args, Default, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Network")]
pub struct NetworkArgs {
    /// The network file, workbook or archive, or `-` for standard input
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
    /// The sheet of a workbook, or the file in a zip archive; any path may also end in #NAME
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The node attribute, or the column of --nodes, that holds the ids
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// Each row is one contact, whatever else it holds
    #[arg(long)]
    count_rows: bool,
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
    /// For the files that go with the network.
    opening: OpenOptions,
    degree_counts: OnceLock<Vec<usize>>,
}

impl NetworkArgs {
    fn options(&self, values: EdgeValues) -> Result<ReadOptions> {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        let mut options = ReadOptions::default();
        options.values = match values {
            EdgeValues::None | EdgeValues::Weight(None) if self.count_rows => EdgeValues::Rows,
            _ if self.count_rows => {
                bail!("--count-rows reads no column, so drop it or --p-column or --weight-column")
            }
            values => values,
        };
        options.id_column = self.id_column.clone();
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
        let mut opening = OpenOptions::default();
        opening.encoding = self.encoding.clone();
        opening.sheet = self.sheet.clone();
        let source = open(&self.network, &opening, EDGE_SHEETS)?;
        if source.part().is_some() {
            opening.sheet = None;
        }
        let mut network = Network::read(&source, &self.options(values)?)?;
        ensure!(
            self.id_column.is_none()
                || self.nodes.is_some()
                || network.summary.format.has_node_attributes(),
            "--id-column needs node attributes or --nodes; for the endpoints' columns, use --columns"
        );
        let table = self
            .nodes
            .as_ref()
            .map(|path| network.add_node_table(&open(path, &opening, NODE_SHEETS)?))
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
            opening,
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
            opening: OpenOptions::default(),
            degree_counts,
        }
    }

    pub fn degree_counts(&self) -> &[usize] {
        self.degree_counts.get_or_init(|| self.graph.degree_counts())
    }

    /// Opens a file that goes with the network.
    pub fn open(
        &self,
        path: &Path,
        usual_sheets: &'static [&'static str],
        notes: &mut Vec<String>,
    ) -> Result<Source> {
        let source = open(path, &self.opening, usual_sheets)?;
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
