//! A network ready for use, and the files that go with it.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use bounds::HouseholdDegrees;
use graphgen::{Family, Graph, HouseholdArcs, Households, Probabilities};
use graphio::{
    EdgeValues, Export, Labels, MeetingStep, NodeTable, OpenOptions, Quantity, Role, Source,
    Summary, Timeline,
};
use immunize::PerNode;

use super::lengths::{Length, Lengths};
use crate::error::{Result, ensure};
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
    pub(crate) notes: Vec<String>,
    /// Tells it from every other instance.
    pub(crate) serial: u64,
    /// What `values` are.
    pub(super) edge_values: EdgeValues,
    /// The step within which people at one place were joined.
    pub(super) meeting_step: Option<MeetingStep>,
    /// For the files that go with the network.
    pub(super) opening: OpenOptions,
    /// The SHA-256 of each input read so far.
    pub(super) hashes: Mutex<HashMap<Input, String>>,
    /// Those of the options `sheet`, `encoding` and `group_column` that some input has needed so far.
    pub(super) needed: Mutex<HashSet<&'static str>>,
    /// What came from pipes, which cannot be read twice.
    pub(super) piped: Mutex<HashMap<Input, Source>>,
    pub(super) degree_counts: OnceLock<Vec<usize>>,
    /// What the generator's `households` make of the arcs and the degrees, which a sweep needs at every point.
    pub(super) by_household: OnceLock<(HouseholdArcs, HouseholdDegrees)>,
    /// Under `--holdout`, which side of the cut this is.
    pub(crate) part: Option<Part>,
}

/// One side of a log that `--holdout` cuts.
#[derive(Debug)]
pub(crate) struct Part {
    /// The [options](Options::cut_by) that made the cut.
    pub asked: [Option<String>; 2],
    /// Where the later side starts, as `--since` takes it.
    pub since: String,
    /// The same time in words.
    pub start: String,
    /// How the sides were made alike, unless both stay as they are.
    pub repeats: Option<String>,
    /// The earlier side holds the later.
    pub later: Option<Box<Instance>>,
}

impl Part {
    pub(super) fn without_later(&self) -> Self {
        let Self { asked, since, start, repeats, .. } = self;
        let (asked, repeats) = (asked.clone(), repeats.clone());
        Self { asked, since: since.clone(), start: start.clone(), repeats, later: None }
    }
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

impl Options {
    pub(super) fn edge_values(&self) -> EdgeValues {
        match (&self.p_column, self.per_contact) {
            _ if self.count_rows() => EdgeValues::Rows,
            (Some(column), _) => EdgeValues::Probability(column.clone()),
            (_, Some(_)) => EdgeValues::Weight(self.weight_column.clone()),
            _ if self.weight_column.is_some() => EdgeValues::Weight(self.weight_column.clone()),
            _ => EdgeValues::None,
        }
    }

    /// Under `--places`, the step, which is needed before the file's unit is known.
    pub(super) fn meeting_step(&self) -> Result<Option<MeetingStep>> {
        let step = if self.places() { Lengths::of(self)?.step } else { None };
        Ok(step.map(Length::for_meetings))
    }

    /// `--holdout`, and the cycle, which decides how its parts are repeated.
    pub(super) fn cut_by(&self) -> Option<[Option<String>; 2]> {
        self.holdout.is_some().then(|| [self.holdout.clone(), self.cycle.clone()])
    }

    /// The number of infected nodes from which an outbreak is large.
    pub(crate) fn large_in(&self, instance: &Instance) -> usize {
        self.large.unwrap_or(instance.graph.node_count().div_ceil(10))
    }

    /// The node column that is named for `quantity`.
    pub(crate) fn column_for(&self, quantity: Quantity) -> Option<&str> {
        match quantity {
            Quantity::Utility => self.utility_column.as_deref(),
            Quantity::Acceptance => self.acceptance_column.as_deref(),
            Quantity::Susceptibility => self.susceptibility_column.as_deref(),
            Quantity::Gamma => self.gamma_column.as_deref(),
            Quantity::Cost => self.cost_column.as_deref(),
            Quantity::Efficacy => self.efficacy_column.as_deref(),
            Quantity::Exposure => self.exposure_column.as_deref(),
            _ => None,
        }
    }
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
            serial: MADE.fetch_add(1, Ordering::Relaxed),
            edge_values: EdgeValues::None,
            meeting_step: None,
            opening: OpenOptions::default(),
            hashes: Mutex::default(),
            needed: Mutex::default(),
            piped: Mutex::default(),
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
        &self.notes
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
            if matches!(self.edge_values, EdgeValues::Probability(_)) { "p" } else { "weight" };
        export.edge_column = (!self.values.is_empty()).then_some((name, &self.values));
        export
    }

    /// What the network's file says of its edges that its [export](Self::export) does not, a phrase each.
    pub fn unexported(&self) -> impl Iterator<Item = String> {
        let columns = self.summary.iter().flat_map(|summary| &summary.columns);
        columns.filter_map(|column| match column.role {
            Role::Weight if self.values.is_empty() => Some(format!(
                "the weights in `{}`; to keep them, name them with --weight-column",
                column.name
            )),
            Role::Time => Some(format!("the times in `{}`", column.name)),
            _ => None,
        })
    }

    /// `None` unless a generator laid households over the graph.
    pub(super) fn by_household(&self) -> Option<&(HouseholdArcs, HouseholdDegrees)> {
        let (graph, households) = (&self.graph, self.households.as_ref()?);
        Some(
            self.by_household
                .get_or_init(|| (households.arcs(graph), HouseholdDegrees::new(graph, households))),
        )
    }

    /// If there is one of the `probabilities` between households and one inside them: the degrees
    /// that spare a pass over the arcs, and those two probabilities.
    pub(super) fn household_degrees(
        &self,
        probabilities: &Probabilities,
    ) -> Option<(&HouseholdDegrees, [f64; 2])> {
        let levels = probabilities.as_by_household()?;
        Some((&self.by_household()?.1, levels))
    }

    pub(crate) fn check_serves(&self, options: &Options) -> Result<()> {
        ensure!(
            self.edge_values == options.edge_values()
                && self.meeting_step == options.meeting_step()?
                && self.part.as_ref().map(|part| &part.asked) == options.cut_by().as_ref(),
            "the network was loaded for another model; load it with these options"
        );
        Ok(())
    }

    /// Whether a burden under `options` is a number of nodes, and not a sum of their utilities.
    pub fn counts_nodes(&self, options: &Options) -> bool {
        let mut utility = PerNode::All(1.0);
        self.fill(&mut utility, Quantity::Utility, options, &mut Vec::new()).is_ok()
            && utility.is_one()
    }

    /// Whether its contacts have times, followed or not.
    pub(crate) fn is_log(&self) -> bool {
        let mut columns = self.summary.iter().flat_map(|summary| &summary.columns);
        self.timeline.is_some() || columns.any(|column| column.role == Role::Time)
    }

    /// Whether it is a log of which `--holdout` keeps nothing back.
    pub(crate) fn is_whole_log(&self) -> bool {
        self.is_log() && self.part.is_none()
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

    pub(super) fn remember(&self, input: &Input, source: &Source) {
        if let Some((hash, mut hashes)) = source.sha256().zip(self.hashes.lock().ok()) {
            hashes.insert(input.clone(), hash.into());
        }
        let uses =
            [("sheet", source.is_given_sheet()), ("encoding", source.is_in_given_encoding())];
        uses.into_iter().filter(|(_, is_used)| *is_used).for_each(|(option, _)| self.need(option));
    }

    pub(super) fn need(&self, option: &'static str) {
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

    /// Replaces `values`, which hold the default, with [its column](Self::column_for). Returns
    /// the nodes that have no value in it.
    pub(crate) fn fill(
        &self,
        values: &mut PerNode,
        quantity: Quantity,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let name = quantity.name();
        let Some(column) = self.column_for(quantity, options) else { return Ok(Vec::new()) };
        let table = self.table_with(&format!("--{name}-column"), column)?;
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
