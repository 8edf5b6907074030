//! Collects the nodes and edges that a format's parser finds, and builds a [`Network`] from them.
//!
//! The submodules answer the questions that need the whole file as evidence, such as direction,
//! mirrored rows and the last day of a stay.

mod attributes;
mod direction;
mod listing;
mod nodes;
mod places;
mod remarks;
mod repeats;
mod spells;
mod timing;

use std::iter::repeat_n;

use graphgen::Graph;

use self::attributes::EdgeAttributes;
use self::nodes::Nodes;
pub(crate) use self::remarks::{Clues, IfApart};
use self::timing::Timing;
use crate::Message;
use crate::answers::Answers;
use crate::cells::{flag, number, required_number};
use crate::error::shown;
use crate::interner::Interner;
use crate::times::columns::length_in;
use crate::times::ticks::{MINUTE, Ticks, as_float};
use crate::{
    EdgeColumn, EdgeValues, Error, Format, Network, NodeTable, ReadOptions, ReadTimes, Role,
    Source, Summary,
};

/// What a file says about the direction of one edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Unstated,
    Directed,
    Undirected,
    /// The edge is an entry in half of a symmetric matrix, or a mutual tie. It goes both ways even
    /// when the file is read as directed.
    Symmetric,
}

pub(crate) struct Builder<'a> {
    pub source: &'a Source,
    pub options: &'a ReadOptions,
    pub notes: Vec<String>,
    /// The notes that only confirm what a column's name or an option says. They are in `notes` too.
    pub routine_notes: Vec<String>,
    /// The note that says which line is the header, if the table has one.
    pub header_note: Option<String>,
    pub answers: Answers,
    pub clues: Clues,
    /// The number of rows that were skipped as incomplete.
    pub skipped: usize,
    /// Whether the file as a whole declares itself directed. This decides the direction of a
    /// network that has no edges.
    pub declared_directed: bool,
    pub decimal_comma: bool,
    pub columns: Vec<EdgeColumn>,
    /// The length of time that counts as one contact, if the weights are durations.
    pub named_weight_unit: Option<Ticks>,
    has_lengths: bool,
    ids: Interner,
    places: Interner,
    /// The codes of each edge's endpoints. With `places`, each pair is a person and a place until
    /// the whole file has been read.
    pairs: Vec<(u32, u32)>,
    directions: Vec<Direction>,
    /// The weight or probability of each pair, if the options ask for values.
    values: Vec<f64>,
    weighted_edges: usize,
    zero_edges: usize,
    attributes: EdgeAttributes,
    nodes: Nodes,
    timing: Timing,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(source: &'a Source, options: &'a ReadOptions) -> Self {
        Self {
            source,
            options,
            routine_notes: Vec::new(),
            header_note: None,
            notes: source.message().map(Message::markup).into_iter().collect(),
            declared_directed: false,
            decimal_comma: false,
            columns: Vec::new(),
            answers: Answers::default(),
            clues: Clues::default(),
            skipped: 0,
            named_weight_unit: None,
            has_lengths: false,
            ids: Interner::default(),
            places: Interner::default(),
            pairs: Vec::new(),
            directions: Vec::new(),
            values: Vec::new(),
            weighted_edges: 0,
            zero_edges: 0,
            attributes: EdgeAttributes::default(),
            nodes: Nodes::default(),
            timing: Timing::default(),
        }
    }

    /// Returns the provisional code of `id`. The caller must then use the code for a node or an
    /// edge.
    #[inline]
    pub(crate) fn code(&mut self, id: &str) -> u32 {
        self.ids.code(id)
    }

    pub(crate) fn value_role(&self) -> Role {
        match self.options.values {
            EdgeValues::Probability(_) => Role::Probability,
            EdgeValues::Rows => Role::Other,
            _ => Role::Weight,
        }
    }

    /// Returns whether the file itself gives the edges' weights or probabilities.
    fn has_own_values(&self) -> bool {
        self.weighted_edges > 0 && self.value_role() != Role::Other
    }

    fn weight_unit(&self) -> Ticks {
        self.named_weight_unit.unwrap_or(MINUTE)
    }

    /// Keeps the two nodes of a row that gives no edge.
    fn keep_nodes(&mut self, ends: [u32; 2]) {
        self.nodes.bare.extend(&ends[..if self.options.places { 1 } else { 2 }]);
    }

    fn has_role(&self, role: Role) -> bool {
        self.columns.iter().any(|column| column.role == role)
    }

    /// Drops the edges that `is_kept` does not mark, and keeps their nodes.
    fn retain_edges(&mut self, is_kept: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
            let mut marks = is_kept.iter();
            items.retain(|_| marks.next() != Some(&false));
        }
        for edge in (0..is_kept.len()).filter(|&edge| !is_kept[edge]) {
            self.keep_nodes(self.pairs[edge].into());
        }
        retain(&mut self.pairs, is_kept);
        retain(&mut self.directions, is_kept);
        retain(&mut self.values, is_kept);
        retain(&mut self.timing.row_of_edge, is_kept);
    }

    /// Adds an edge. `value` holds the text of its weight or probability, and the name of that
    /// column.
    #[inline]
    pub(crate) fn add_edge(
        &mut self,
        line: usize,
        ends: [u32; 2],
        direction: Direction,
        value: Option<(&str, &str)>,
    ) -> Result<(), Error> {
        match value {
            Some((text, column)) => {
                let source = self.source;
                let fault = |problem| source.error(line, format!("{column} {problem}"));
                let value = self.parse(text).map_err(fault)?;
                self.add_weighted_edge(ends, direction, value);
            }
            None => self.add_plain_edge(ends, direction),
        }
        Ok(())
    }

    #[inline]
    fn add_plain_edge(&mut self, [u, v]: [u32; 2], direction: Direction) {
        self.add_plain_edges(direction, |pairs| pairs.push((u, v)));
        self.timing.count_edge();
    }

    /// Lets `append` add edges in bulk that have no value and no time.
    #[inline]
    pub(crate) fn add_plain_edges(
        &mut self,
        direction: Direction,
        append: impl FnOnce(&mut Vec<(u32, u32)>),
    ) {
        let before = self.pairs.len();
        append(&mut self.pairs);
        let added = self.pairs.len() - before;
        self.directions.extend(repeat_n(direction, added));
        if !matches!(self.options.values, EdgeValues::None) {
            self.values.extend(repeat_n(1.0, added));
        }
    }

    /// Adds an edge whose `value` has passed [`Self::checked`]. A value of 0 adds the two nodes but
    /// no edge.
    #[inline]
    pub(crate) fn add_weighted_edge(&mut self, ends: [u32; 2], direction: Direction, value: f64) {
        if value == 0.0 {
            self.keep_nodes(ends);
            self.zero_edges += 1;
            return;
        }
        self.add_plain_edge(ends, direction);
        if let Some(last) = self.values.last_mut() {
            *last = value;
            self.weighted_edges += 1;
        }
    }

    /// Adds an edge from a format in which the third field is the edge's only number.
    pub(crate) fn add_edge_with_weight(
        &mut self,
        line: usize,
        ends: [u32; 2],
        direction: Direction,
        weight: Option<&str>,
    ) -> Result<(), Error> {
        if let Some(name) = self.options.value_column()
            && !(weight.is_some()
                && ["weight", "value", "3"].iter().any(|own| own.eq_ignore_ascii_case(name)))
        {
            let own = if weight.is_some() {
                "its one number is called `weight`"
            } else {
                "it has no number"
            };
            return Err(self.source.error(line, format!("this edge has no `{name}`; {own}")));
        }
        if weight.is_some() && self.columns.is_empty() {
            self.columns.push(EdgeColumn { name: "weight".into(), role: self.value_role() });
        }
        self.add_edge(line, ends, direction, weight.map(|text| (text, "the weight")))
    }

    /// Parses a weight or probability. If the options ask for no values, the only thing that
    /// matters is whether it is 0.
    #[inline]
    fn parse(&mut self, text: &str) -> Result<f64, String> {
        match self.options.values {
            EdgeValues::Rows => Ok(1.0),
            EdgeValues::None => {
                let has_other_digit = text
                    .bytes()
                    .take_while(|byte| !byte.is_ascii_alphabetic())
                    .any(|byte| matches!(byte, b'1'..=b'9'));
                Ok(f64::from(
                    has_other_digit || number(text).or_else(|| self.amount(text)) != Some(0.0),
                ))
            }
            _ => {
                let value = required_number(text, self.decimal_comma).or_else(|problem| {
                    let value =
                        self.amount(text).filter(|_| number(text).is_none()).ok_or(problem)?;
                    self.has_lengths |= flag(text).is_none();
                    Ok::<_, String>(value)
                });
                self.checked(value?)
            }
        }
    }

    /// Parses a weight that is not a plain number: a yes or no, or a duration.
    #[cold]
    fn amount(&self, text: &str) -> Option<f64> {
        let length = || Some(as_float(length_in(text, 0)?) / as_float(self.weight_unit()));
        flag(text).map(f64::from).or_else(length).filter(|_| self.value_role() == Role::Weight)
    }

    pub(crate) fn checked(&self, value: f64) -> Result<f64, String> {
        let is_probability = self.value_role() == Role::Probability;
        let rule = match value {
            _ if matches!(self.options.values, EdgeValues::None | EdgeValues::Rows) => {
                return Ok(1.0);
            }
            0.0..=1.0 => return Ok(value),
            ..0.0 if is_probability => "a probability is from 0 to 1",
            ..0.0 => "a weight cannot be negative",
            _ if is_probability => {
                "a probability is from 0 to 1; for counts or durations, use ⟦--per-contact⟧"
            }
            _ => return Ok(value),
        };
        Err(format!("is {}, but {rule}", shown(&value.to_string())))
    }

    pub(crate) fn finish(mut self, format: Format) -> Result<Network, Error> {
        self.settle_attributes()?;
        self.number_expected_nodes();
        if self.codes().next().is_none() {
            return Err(self.source.error(
                None,
                "holds no nodes or edges, since it has no rows; is this the right file?",
            ));
        }
        self.answer_by_format(format);
        let mut times = self.settle_times()?;
        // The meaning of a row is inferred from the whole file, before any time window is applied.
        let (directed, mut mirrors) = (self.settle_direction(), 0);
        let any_directed = directed && self.directions.contains(&Direction::Directed);
        if !directed && !self.options.places {
            let listing = self.settle_mirrors(times.as_mut());
            self.explain_direction(&listing);
            mirrors = listing.merged;
        }
        let needed = times.as_mut().filter(|_| self.options.reads_times());
        let mut timeline = needed.map(|times| self.keep_window(times)).transpose()?;
        if format == Format::EdgeList || times.is_some() || self.options.places {
            self.read_back(times.as_ref());
        }
        let repeated = self.options.part.filter(|part| part.is_repeated());
        if let Some((part, times)) = repeated.zip(times.as_mut()) {
            timeline = Some(self.repeat(part, times));
        }
        let at_places =
            self.options.places.then(|| self.join_people(times.as_mut().zip(timeline.as_ref())));
        let repeated_stays = at_places.transpose()?;
        if let Some(wanted) =
            self.options.id_column.as_deref().filter(|_| format.has_node_attributes())
        {
            self.take_ids_from(wanted)?;
        }
        let (mut labels, numbering) = std::mem::take(&mut self.ids).finish(self.codes());
        let mut nodes = std::mem::take(&mut self.nodes);
        numbering.renumber(&mut self.pairs);
        nodes.rows.iter_mut().for_each(|row| row.node = numbering.node(row.node));
        nodes.aliases.iter_mut().for_each(|alias| alias.1 = numbering.node(alias.1));
        if let Some((alias, attribute)) =
            labels.add_aliases(nodes.aliases).zip(nodes.alias_attribute)
        {
            self.notes.push(format!(
                "`{}` is one node's id and another's {attribute}; nodes go by their ids unless you add ⟦--id-column {attribute}⟧",
                shown(&alias)
            ));
        }

        self.note_ids(&labels, "node", format == Format::EdgeList && !self.options.places);
        let self_loops = self.pairs.iter().filter(|(u, v)| u == v).count();
        self.note_rows();
        self.doubt_sides(labels.len());
        if directed {
            self.add_return_arcs(any_directed);
        }
        let graph = Graph::from_edges(labels.len(), &self.pairs, directed);
        let graph = graph.map_err(|cause| self.source.error(None, cause.to_string()))?;
        if graph.edge_count() >= 10
            && graph.node_count() == 2 * graph.edge_count()
            && graph.degree_counts().len() == 2
        {
            self.notes.push("every node has exactly one edge, so nothing can spread far; check that the right columns were read".into());
        }
        let merged =
            repeated_stays.unwrap_or(mirrors + self.pairs.len() - self_loops - graph.edge_count());

        let values = self.merge_values(&graph);
        timeline.take_if(|_| self.options.times == ReadTimes::No);
        if let Some((timeline, times)) = timeline.as_mut().zip(times) {
            (timeline.contacts, timeline.spans) = (self.contacts(&times), times.spans);
        }
        let (answers, doubts) = self.answers.finish();
        let ((note_messages, notes), (doubt_messages, doubts)) =
            (Message::all(self.notes), Message::all(doubts));
        Ok(Network {
            timeline,
            graph,
            labels,
            values,
            attributes: NodeTable::of_attributes(
                self.source,
                nodes.attribute_names,
                nodes.defaults,
                nodes.rows,
            ),
            summary: Summary {
                format,
                merged,
                self_loops,
                notes,
                note_messages,
                routine_notes: Message::all(self.routine_notes).0,
                columns: self.columns,
                doubts,
                doubt_messages,
                skipped: self.skipped,
                answers,
                days: self.clues.days,
            },
            id_column: self.options.id_column.clone(),
        })
    }

    fn merge_values(&mut self, graph: &Graph) -> Vec<f64> {
        if self.options.values == EdgeValues::None {
            return Vec::new();
        }
        let sums = self.value_role() != Role::Probability;
        let (mut merged, mut conflicts) = (vec![f64::NAN; graph.arc_count()], 0);
        for (&(u, v), &value) in self.pairs.iter().zip(&self.values) {
            let Some(arc) = graph.find_arc(u, v) else { continue };
            let earlier = merged[arc];
            conflicts += usize::from(!sums && !earlier.is_nan() && earlier != value);
            merged[arc] = if sums { earlier.max(0.0) + value } else { earlier.max(value) };
            if let Some(back) = (!graph.is_directed()).then(|| graph.find_arc(v, u)).flatten() {
                merged[back] = merged[arc];
            }
        }
        if conflicts > 0 {
            self.notes.push(format!(
                "{conflicts} rows repeat a pair with a different probability; the largest is used"
            ));
        }
        merged
    }
}
