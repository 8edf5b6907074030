//! Makes an [`Instance`] from a file, a data frame, another library's graph, or a generator.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use graphio::{
    EdgeValues, Frame, LogPart, Message, Network, OpenOptions, ReadOptions, ReadTimes, Role, Source,
};

use super::cut::cut;
use super::generate::{generate, shuffled};
use super::instance::{Part, open};
use super::weights::ContactWeights;
use crate::error::{Result, ensure};
use crate::request::check_network;
use crate::request::reading::Needs;
use crate::text::count;
use crate::{Instance, Options};

const EDGE_SHEETS: &[&str] =
    &["edges", "edgelist", "links", "contacts", "network", "ties", "matrix"];
const NODE_SHEETS: &[&str] = &["nodes", "nodelist", "vertices", "people", "attributes"];

/// Returns the doubts about the network's file, and about any length that is given in the unit of
/// its times.
pub(crate) fn doubts_on_reading(instance: &Instance, options: &Options) -> Vec<String> {
    let lengths = [
        ("--step", &options.step),
        ("--cycle", &options.cycle),
        ("--delay", &options.delay),
        ("--infectious-period", &options.infectious_period),
        ("--infectious-sd", &options.infectious_sd),
        ("--latent-period", &options.latent_period),
        ("--latent-sd", &options.latent_sd),
        ("--holdout", &options.holdout),
    ];
    let of_length = |(flag, text): (_, &Option<String>)| {
        instance.timeline.as_ref()?.message_on_bare_number(flag, text.as_ref()?)
    };
    let of_file =
        instance.summary.iter().flat_map(|summary| summary.doubt_messages.iter().cloned());
    of_file.chain(lengths.into_iter().filter_map(of_length)).map(|doubt| doubt.markup()).collect()
}

/// Returns an error if there are `doubts` and the run has `--strict`.
pub(crate) fn refuse_if_strict(options: &Options, doubts: &[String]) -> Result<()> {
    let file = options.network.as_ref().map_or("the network".into(), |input| input.name());
    ensure!(
        doubts.is_empty() || !options.strict(),
        "{file}: under ⟦--strict⟧, a doubt is an error:\n  {}",
        doubts.join("\n  ")
    );
    Ok(())
}

impl Instance {
    /// Reads [`Options::network`], or generates a graph of [`Options::family`].
    ///
    /// # Errors
    /// Returns an error if a file cannot be read or is unclear, or the options are wrong.
    pub fn load(options: &Options) -> Result<Self> {
        let Some(input) = &options.network else { return generate(options) };
        check_network(options)?;
        let mut opening = options.opening();
        let source = Arc::new(open(input, &opening, EDGE_SHEETS)?);
        if source.part().is_some() {
            opening.sheet = None;
        }
        let shared = source.clone();
        let read = move |reading: ReadOptions| Network::read(&shared, &reading);
        let instance = Self::read_by(source.name(), read, options, opening)?;
        instance.remember(input, &source);
        Ok(instance)
    }

    /// Reads the network from a table of edges in memory, as [`Source::from_frame`] does.
    ///
    /// # Errors
    /// Returns the same errors as [`Instance::load`].
    pub fn from_frame(name: &str, edges: Frame, options: &Options) -> Result<Self> {
        let source = Source::from_frame(name, edges);
        let read = move |mut reading: ReadOptions| {
            (reading.header, reading.delimiter) = (Some(true), None);
            Network::read(&source, &reading)
        };
        Ok(Self { is_frame: true, ..Self::read_by(name, read, options, options.opening())? })
    }

    /// Reads the network from another library's graph, as [`Network::from_graph`] does.
    ///
    /// # Errors
    /// Returns the same errors as [`Instance::load`].
    pub fn from_graph(
        name: &str,
        nodes: &Frame,
        edges: &Frame,
        directed: bool,
        options: &Options,
    ) -> Result<Self> {
        let (own_name, nodes, edges) = (name.to_owned(), nodes.clone(), edges.clone());
        let read = move |reading: ReadOptions| {
            Network::from_graph(&own_name, &nodes, &edges, directed, &reading)
        };
        Self::read_by(name, read, options, options.opening())
    }

    /// Reads the network with the function `read`. Under `--holdout`, a log is read once in full to
    /// find where to split it, and then once for each part.
    fn read_by(
        name: &str,
        read: impl Fn(ReadOptions) -> Result<Network, graphio::Error>
        + Send
        + Sync
        + UnwindSafe
        + RefUnwindSafe
        + 'static,
        options: &Options,
        opening: OpenOptions,
    ) -> Result<Self> {
        let (mut reading, needs) = (options.reading()?, Needs::of(options)?);
        let mut of_whole = reading.clone();
        if needs.holdout.is_some() && reading.times == ReadTimes::No {
            of_whole.times = ReadTimes::IfPossible;
        }
        let whole = read(of_whole)?;
        ensure!(
            options.id_column.is_none()
                || options.nodes.is_some()
                || whole.summary.format.has_node_attributes(),
            "⟦--id-column⟧ needs node attributes or ⟦--nodes⟧; for the endpoints' columns, use ⟦--columns⟧"
        );
        let nodes =
            options.nodes.as_ref().map(|input| open(input, &opening, NODE_SHEETS)).transpose()?;
        let of = |network| -> Result<Self> {
            let instance = Self::of_network(name, network, nodes.as_ref(), options)?;
            Ok(Self { needs: needs.clone(), opening: opening.clone(), ..instance })
        };
        let mut instance = match &needs.holdout {
            None => of(whole)?,
            Some(holdout) => {
                let (cut, repeats) = cut(name, whole, holdout)?;
                let side = |own: LogPart| {
                    let mut reading = reading.clone();
                    reading.part = Some(own);
                    of(read(reading)?)
                };
                let (mut earlier, later) = (side(cut.earlier)?, side(cut.later)?.into());
                reading.part = Some(cut.earlier);
                let (since, start) = (cut.since, cut.in_words);
                let note = format!(
                    "  ⟦--holdout⟧ holds out the contacts from {start} on; the plan is chosen on the earlier contacts"
                );
                earlier.notes.push(note.clone());
                earlier.routine_notes.push(note);
                earlier.notes.extend(repeats.iter().map(|repeats| format!("  {repeats}")));
                Self { part: Some(Part { since, start, repeats, later }), ..earlier }
            }
        };
        if let Some((input, source)) = options.nodes.as_ref().zip(nodes) {
            instance.remember(input, &source);
        }
        refuse_if_strict(options, &doubts_on_reading(&instance, options))?;
        let has_counts = options.places() || instance.is_log() || instance.has_role(Role::Weight);
        if has_counts && instance.values.is_empty() && !options.shuffle() {
            reading.values = EdgeValues::Weight(None);
            instance.contact_weights =
                ContactWeights::read_by(Box::new(move || read(reading.clone()).ok()));
        }
        Ok(instance)
    }

    fn of_network(
        name: &str,
        mut network: Network,
        nodes: Option<&Source>,
        options: &Options,
    ) -> Result<Self> {
        if let Some((shuffled, note)) = shuffled(&network.graph, options) {
            network.replace_with(shuffled);
            network.summary.note_messages.push(Message::new(&note));
        }
        let own_nodes = network.graph.node_count();
        let table = nodes.map(|source| network.add_node_table(source)).transpose()?;

        let (graph, summary) = (&network.graph, &network.summary);
        let mut notes = vec![format!(
            "Read {} as {}: {} nodes, {} {} edges; {} rows merged, {} self-loops dropped",
            name,
            summary.format,
            count(graph.node_count()),
            count(graph.edge_count()),
            if graph.is_directed() { "directed" } else { "undirected" },
            count(summary.merged),
            count(summary.self_loops),
        )];
        let indented = |note: &Message| format!("  {}", note.markup());
        notes.extend(summary.note_messages.iter().map(indented));
        let routine_notes = summary.routine_notes.iter().map(indented).collect();
        notes.extend(table.iter().flat_map(|table| {
            table.messages().iter().map(|note| format!("  {}: {}", table.file(), note.markup()))
        }));
        Ok(Self {
            table_adds_nodes: graph.node_count() > own_nodes,
            values: network.values,
            tables: table.into_iter().chain([network.attributes]).collect(),
            timeline: network.timeline,
            summary: Some(network.summary),
            notes,
            routine_notes,
            ..Self::new(network.graph, network.labels, None)
        })
    }
}
