//! How an [`Instance`] is read, handed over or generated.

use graphio::{Format, Frame, LogPart, Network, OpenOptions, ReadOptions, ReadTimes, Source};

use super::instance::{Part, open};
use super::{doubts, generator, holdout};
use crate::error::{Result, bail, ensure};
use crate::options::values::choose;
use crate::text::count;
use crate::{Command, Instance, Options};

const DELIMITERS: &[(&str, u8)] =
    &[("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", b' ')];
const EDGE_SHEETS: &[&str] =
    &["edges", "edgelist", "links", "contacts", "network", "ties", "matrix"];
const NODE_SHEETS: &[&str] = &["nodes", "nodelist", "vertices", "people", "attributes"];

impl Options {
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
        reading.end_column = self.end_column.clone();
        reading.duration_column = self.duration_column.clone();
        reading.time_format = self.time_format.clone();
        (reading.since, reading.until) = (self.since.clone(), self.until.clone());
        (reading.places, reading.meeting_step) = (self.places(), self.meeting_step()?);
        reading.skip_incomplete = self.skip_incomplete();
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
        let source = match self.generator_name() {
            Some(name) => format!("{name} {:?}", self.household_size),
            None => format!(
                "{:?}",
                (&self.network, &self.nodes, self.opening(), self.reading(), self.cut_by())
            ),
        };
        source + if self.shuffle() { " shuffled" } else { "" }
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
        let read = |reading: ReadOptions| Network::read(&source, &reading);
        let instance = Self::read_by(source.name(), read, options, opening)?;
        instance.remember(input, &source);
        Ok(instance)
    }

    /// Takes a table of edges, as [`Source::from_frame`] does.
    ///
    /// # Errors
    /// As [`Instance::load`].
    pub fn from_frame(name: &str, edges: Frame, options: &Options) -> Result<Self> {
        let source = Source::from_frame(name, edges);
        let read = |mut reading: ReadOptions| {
            (reading.header, reading.delimiter) = (Some(true), None);
            Network::read(&source, &reading)
        };
        Ok(Self { is_frame: true, ..Self::read_by(name, read, options, options.opening())? })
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
        let read =
            |reading: ReadOptions| Network::from_graph(name, nodes, edges, directed, &reading);
        Self::read_by(name, read, options, options.opening())
    }

    /// Under `--holdout`, a log is read whole to find the cut, and then once for each side of it.
    fn read_by(
        name: &str,
        read: impl Fn(ReadOptions) -> Result<Network, graphio::Error>,
        options: &Options,
        opening: OpenOptions,
    ) -> Result<Self> {
        let mut reading = options.reading()?;
        if options.holdout.is_some() && reading.times == ReadTimes::No {
            reading.times = ReadTimes::IfPossible;
        }
        let whole = read(reading)?;
        ensure!(
            options.id_column.is_none()
                || options.nodes.is_some()
                || whole.summary.format.has_node_attributes(),
            "--id-column needs node attributes or --nodes; for the endpoints' columns, use --columns"
        );
        let nodes =
            options.nodes.as_ref().map(|input| open(input, &opening, NODE_SHEETS)).transpose()?;
        let of =
            |network| Self::of_network(name, network, nodes.as_ref(), options, opening.clone());
        let instance = match options.holdout {
            None => of(whole)?,
            Some(_) => {
                let (cut, part) = holdout::cut(name, whole, options)?;
                let side = |own: LogPart| {
                    let mut reading = options.reading()?;
                    reading.part = Some(own);
                    of(read(reading)?)
                };
                let (mut earlier, mut later) = (side(cut.earlier)?, side(cut.later)?);
                earlier.notes.push(format!(
                    "  --holdout keeps back the contacts from {} on; the plan is chosen on those before",
                    part.start
                ));
                earlier.notes.extend(part.repeats.iter().map(|repeats| format!("  {repeats}")));
                later.part = Some(part.without_later());
                Self { part: Some(Part { later: Some(later.into()), ..part }), ..earlier }
            }
        };
        if let Some((input, source)) = options.nodes.as_ref().zip(nodes) {
            instance.remember(input, &source);
        }
        doubts::check(&instance, options, Command::Inspect)?;
        Ok(instance)
    }

    fn of_network(
        name: &str,
        mut network: Network,
        nodes: Option<&Source>,
        options: &Options,
        opening: OpenOptions,
    ) -> Result<Self> {
        if let Some((shuffled, note)) = generator::shuffled(&network.graph, options) {
            network.replace_with(shuffled);
            network.summary.notes.push(note);
        }
        let own_nodes = network.graph.node_count();
        let table = nodes.map(|source| network.add_node_table(source)).transpose()?;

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
        Ok(Self {
            table_adds_nodes: graph.node_count() > own_nodes,
            values: network.values,
            tables: table.into_iter().chain([network.attributes]).collect(),
            timeline: network.timeline,
            summary: Some(network.summary),
            edge_values: options.edge_values(),
            meeting_step: options.meeting_step()?,
            opening,
            notes,
            ..Self::new(network.graph, network.labels, None)
        })
    }
}
