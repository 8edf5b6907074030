//! Collects what any format's parser finds, and makes one [`Network`] of it.

use graphgen::{Graph, MAX_NODES};

use crate::cells::{required_number, same_name};
use crate::error::{listed, shown};
use crate::interner::Interner;
use crate::limits::MAX_ATTRIBUTES;
use crate::tables::NodeRow;
use crate::{EdgeValues, Error, Format, Network, NodeTable, ReadOptions, Source, Summary};

/// What a file says about one edge's direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Unstated,
    Directed,
    Undirected,
    /// Half of a symmetric matrix: both ways, even when read as directed.
    Symmetric,
}

pub(crate) struct Builder<'a> {
    pub source: &'a Source,
    pub options: &'a ReadOptions,
    pub notes: Vec<String>,
    /// Whether the file as a whole declares itself directed; it decides when there is no edge.
    pub declared_directed: bool,
    pub decimal_comma: bool,
    ids: Interner,
    pairs: Vec<(u32, u32)>,
    directions: Vec<Direction>,
    values: Vec<f64>,
    weighted_edges: usize,
    /// Their `node` is a provisional code until `finish`.
    nodes: Vec<NodeRow>,
    /// The ids 1 to this are nodes, with or without edges.
    numbered_nodes: u32,
    attribute_names: Vec<String>,
    aliases: Vec<(String, u32)>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(source: &'a Source, options: &'a ReadOptions) -> Self {
        Self {
            source,
            options,
            notes: source.note().map(String::from).into_iter().collect(),
            declared_directed: false,
            decimal_comma: false,
            ids: Interner::default(),
            pairs: Vec::new(),
            directions: Vec::new(),
            values: Vec::new(),
            weighted_edges: 0,
            nodes: Vec::new(),
            numbered_nodes: 0,
            attribute_names: Vec::new(),
            aliases: Vec::new(),
        }
    }

    /// Parses a node count that a file declares.
    pub(crate) fn declared_count(&self, line: usize, text: &str) -> Result<u32, Error> {
        let count = text.parse::<u32>().ok().filter(|&count| count as usize <= MAX_NODES);
        let message = || {
            format!(
                "declares `{}` nodes; it must be a whole number up to the limit of {MAX_NODES}",
                shown(text)
            )
        };
        count.ok_or_else(|| self.source.error(line, message()))
    }

    pub(crate) fn add_numbered_nodes(&mut self, count: u32) {
        self.numbered_nodes = count;
    }

    pub(crate) fn add_node(
        &mut self,
        line: usize,
        id: &str,
        alias: Option<&str>,
        attributes: &[(String, String)],
    ) -> Result<(), Error> {
        if id.is_empty() {
            return Err(self.source.error(line, "a node has an empty id"));
        }
        let node = self.ids.code(id);
        let mut cells = Vec::new();
        for (name, value) in attributes {
            let known = self.attribute_names.iter().position(|known| known == name);
            let column = known.unwrap_or(self.attribute_names.len());
            if column == MAX_ATTRIBUTES {
                return Err(self
                    .source
                    .error(line, format!("over the limit of {MAX_ATTRIBUTES} node attributes")));
            }
            self.attribute_names.extend(known.is_none().then(|| name.clone()));
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = value.trim().into();
        }
        self.aliases.extend(alias.map(|alias| (alias.into(), node)));
        self.nodes.push(NodeRow { line, node, cells });
        Ok(())
    }

    /// `value` is the text of the wanted [`EdgeValues`], and the name of its column.
    #[inline]
    pub(crate) fn add_edge(
        &mut self,
        line: usize,
        ends: [&str; 2],
        direction: Direction,
        value: Option<(&str, &str)>,
    ) -> Result<(), Error> {
        if ends.contains(&"") {
            return Err(self
                .source
                .error(line, "an edge has an empty id at one end; fill it in or remove the edge"));
        }
        self.pairs.push((self.ids.code(ends[0]), self.ids.code(ends[1])));
        self.directions.push(direction);
        match value {
            _ if self.options.values == EdgeValues::None => {}
            Some((text, column)) => {
                let fault = |problem| self.source.error(line, format!("{column} {problem}"));
                self.values.push(self.checked_value(text).map_err(fault)?);
                self.weighted_edges += 1;
            }
            None => self.values.push(1.0),
        }
        Ok(())
    }

    /// For formats whose edges carry named attributes. A later one overrides an earlier one.
    pub(crate) fn add_edge_with_attributes<S: AsRef<str>>(
        &mut self,
        line: usize,
        ends: [&str; 2],
        direction: Direction,
        attributes: &[(S, S)],
    ) -> Result<(), Error> {
        let find =
            |wanted: &str| attributes.iter().rfind(|(name, _)| same_name(name.as_ref(), wanted));
        let found = match &self.options.values {
            EdgeValues::None => None,
            EdgeValues::Weight(None) => find("weight").or_else(|| find("value")),
            EdgeValues::Probability(name) | EdgeValues::Weight(Some(name)) => {
                Some(find(name).ok_or_else(|| {
                    let names = listed(attributes.iter().map(|(name, _)| name));
                    self.source.error(
                        line,
                        format!("this edge has no `{name}`; its attributes are: {names}"),
                    )
                })?)
            }
        };
        let column = found.map(|(name, _)| format!("`{}`", name.as_ref())).unwrap_or_default();
        self.add_edge(
            line,
            ends,
            direction,
            found.map(|(_, text)| (text.as_ref().trim(), &*column)),
        )
    }

    /// For formats whose edges carry one number, in third place.
    pub(crate) fn add_edge_with_weight(
        &mut self,
        line: usize,
        ends: [&str; 2],
        direction: Direction,
        weight: Option<&str>,
    ) -> Result<(), Error> {
        match weight {
            Some(text) => self.add_edge_with_attributes(
                line,
                ends,
                direction,
                &[("weight", text), ("value", text), ("3", text)],
            ),
            None => self.add_edge_with_attributes::<&str>(line, ends, direction, &[]),
        }
    }

    fn checked_value(&self, text: &str) -> Result<f64, String> {
        let value = required_number(text, self.decimal_comma)?;
        let is_probability = matches!(self.options.values, EdgeValues::Probability(_));
        let rule = match value {
            0.0..=1.0 => return Ok(value),
            ..0.0 if is_probability => "a probability is from 0 to 1",
            ..0.0 => "a weight cannot be negative",
            _ if is_probability => {
                "a probability is from 0 to 1; for counts or durations, use --per-contact"
            }
            _ => return Ok(value),
        };
        Err(format!("is {}, but {rule}", shown(text)))
    }

    pub(crate) fn finish(mut self, format: Format) -> Result<Network, Error> {
        let ends = self.pairs.iter().flat_map(|&(u, v)| [u, v]);
        let codes =
            ends.chain(self.nodes.iter().map(|row| row.node)).chain(1..=self.numbered_nodes);
        let (mut labels, numbering) = std::mem::take(&mut self.ids).finish(codes);
        if labels.len() == 0 {
            return Err(self.source.error(None, "holds no nodes or edges"));
        }
        self.pairs
            .iter_mut()
            .for_each(|pair| *pair = (numbering.node(pair.0), numbering.node(pair.1)));
        self.nodes.iter_mut().for_each(|row| row.node = numbering.node(row.node));
        self.aliases.iter_mut().for_each(|alias| alias.1 = numbering.node(alias.1));
        labels.add_aliases(std::mem::take(&mut self.aliases));

        self.notes.extend(labels.suspicions());
        let self_loops = self.pairs.iter().filter(|(u, v)| u == v).count();
        self.note_weights();
        let directed = self.settle_direction();
        let graph = Graph::from_edges(labels.len(), &self.pairs, directed);
        let graph = graph.map_err(|cause| self.source.error(None, cause.to_string()))?;
        let merged = self.pairs.len() - self_loops - graph.edge_count();
        let values = self.merge_values(&graph);
        let attributes = NodeTable::of_attributes(self.source, self.attribute_names, self.nodes);
        Ok(Network {
            graph,
            labels,
            values,
            attributes,
            summary: Summary { format, merged, self_loops, notes: self.notes },
        })
    }

    fn note_weights(&mut self) {
        let unweighted = self.values.len() - self.weighted_edges;
        if unweighted > 0 && self.weighted_edges == 0 {
            self.notes.push(
                "no weights found, so each row is one contact; --weight-column names a column"
                    .into(),
            );
        } else if unweighted > 0 {
            self.notes.push(format!("{unweighted} edges have no weight, and count 1 each"));
        }
    }

    /// In a directed graph, an edge that the file calls undirected becomes two arcs.
    fn settle_direction(&mut self) -> bool {
        let any_directed = self.directions.contains(&Direction::Directed);
        let declared = any_directed || (self.declared_directed && self.directions.is_empty());
        let directed = self.options.directed.unwrap_or(declared);
        if !directed {
            if declared {
                self.notes
                    .push("the file declares directed edges; read as undirected, as asked".into());
            }
            return false;
        }
        if !any_directed && self.directions.contains(&Direction::Undirected) {
            self.notes
                .push("the file declares undirected edges; each is read one way, as asked".into());
        }
        let rows = self.pairs.len();
        for row in 0..rows {
            let (direction, (u, v)) = (self.directions[row], self.pairs[row]);
            if u != v
                && (direction == Direction::Symmetric
                    || (direction == Direction::Undirected && any_directed))
            {
                self.pairs.push((v, u));
                self.values.extend(self.values.get(row).copied());
            }
        }
        if self.pairs.len() > rows {
            self.notes
                .push(format!("{} undirected edges became two arcs each", self.pairs.len() - rows));
        }
        true
    }

    fn merge_values(&mut self, graph: &Graph) -> Vec<f64> {
        if self.options.values == EdgeValues::None {
            return Vec::new();
        }
        let sums = matches!(self.options.values, EdgeValues::Weight(_));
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
