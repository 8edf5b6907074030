//! Writes a graph to a file in any supported format.

use std::borrow::Cow;
use std::io::{Result, Write};

use graphgen::Graph;
use quick_xml::escape::escape;

use crate::labels::plain_number;
use crate::{Format, Labels, NodeTable, spreadsheet_safe};

/// Writes `graph` with the ids 0 to n − 1, or 1 to n in Matrix Market.
///
/// The columns of an edge list are separated by `delimiter`. An edge list cannot show nodes without
/// edges or declare a direction.
///
/// # Errors
/// Returns any error from writing to `out`.
pub fn write_graph(
    graph: &Graph,
    format: Format,
    delimiter: char,
    out: &mut impl Write,
) -> Result<()> {
    Export::new(graph).write(format, delimiter, out)
}

/// A graph to be written, with the ids and attributes of its nodes and edges.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Export<'a> {
    graph: &'a Graph,
    /// The ids of the nodes. If this is `None`, the ids are 0 to n − 1.
    pub labels: Option<&'a Labels>,
    /// The tables whose columns are written as attributes of the nodes.
    pub node_tables: Vec<Cow<'a, NodeTable>>,
    /// The name of an edge attribute, and its value for each arc.
    pub edge_column: Option<(&'static str, &'a [f64])>,
}

/// An attribute of the nodes, with its values.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NodeColumn<'a> {
    /// The name of the attribute.
    pub name: String,
    /// The value of each node, or `None` for a node that has no value.
    pub cells: Vec<Option<&'a str>>,
    /// Whether every value is a plain non-negative integer below 2³¹, such as `7` but not `007`.
    pub is_whole: bool,
}

impl<'a> Export<'a> {
    /// Creates an export of the edges alone, with no ids or attributes.
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, labels: None, node_tables: Vec::new(), edge_column: None }
    }

    fn id(&self, node: u32) -> Cow<'a, str> {
        self.labels.map_or_else(|| node.to_string().into(), |labels| labels.get(node))
    }

    /// Returns the columns of all the node tables. If two columns have the same name, the first is
    /// kept.
    pub fn node_columns(&self) -> Vec<NodeColumn<'_>> {
        let mut columns: Vec<NodeColumn<'_>> = Vec::new();
        for table in &self.node_tables {
            for name in table.fact_columns() {
                let mut cells = vec![None; self.graph.node_count()];
                for (node, text) in table.texts(&name).into_iter().flatten() {
                    cells[node as usize] = Some(text);
                }
                let is_whole = |text: &&str| plain_number(text).is_some();
                if columns.iter().all(|other| other.name != name) {
                    columns.push(NodeColumn {
                        is_whole: cells.iter().flatten().all(is_whole),
                        name,
                        cells,
                    });
                }
            }
        }
        columns
    }

    /// Returns a short description of each thing that a file in `format` cannot hold. GraphML and
    /// GEXF hold everything.
    pub fn omissions(&self, format: Format) -> Vec<String> {
        if matches!(format, Format::GraphMl | Format::Graph | Format::Gexf) {
            return Vec::new();
        }
        let is_list = matches!(format, Format::EdgeList | Format::Incidence);
        let isolated = self.graph.degree_counts()[0];
        let others = [
            (is_list && isolated > 0).then(|| format!("the {isolated} nodes without edges")),
            (is_list && self.graph.is_directed()).then(|| "that the edges are directed".into()),
            (!is_list && self.labels.is_some()).then(|| "the nodes' ids".into()),
            self.edge_column
                .filter(|_| !is_list)
                .map(|(name, _)| format!("the edge column `{name}`")),
        ];
        let columns =
            self.node_columns().into_iter().map(|own| format!("the node column `{}`", own.name));
        others.into_iter().flatten().chain(columns).collect()
    }

    /// Writes the graph with everything but the format's [omissions](Self::omissions).
    ///
    /// Formats without ids number the nodes from 0, or from 1 in Matrix Market. The columns of a
    /// table are separated by `delimiter`.
    ///
    /// # Errors
    /// Returns any error from writing to `out`.
    pub fn write(&self, format: Format, delimiter: char, out: &mut impl Write) -> Result<()> {
        let graph = self.graph;
        let (n, directed) = (graph.node_count(), graph.is_directed());
        let mut edges = graph.edges().map(|(u, v, _)| (u, v));
        match format {
            Format::EdgeList | Format::Incidence => self.write_edge_list(delimiter, out),
            Format::GraphMl | Format::Graph => self.write_graphml(out),
            Format::Gexf => self.write_gexf(out),
            Format::MatrixMarket => {
                let symmetry = if directed { "general" } else { "symmetric" };
                writeln!(
                    out,
                    "%%MatrixMarket matrix coordinate pattern {symmetry}\n{n} {n} {}",
                    graph.edge_count()
                )?;
                // A symmetric matrix stores its lower triangle.
                edges
                    .map(|(u, v)| if directed { (u, v) } else { (v, u) })
                    .try_for_each(|(i, j)| writeln!(out, "{} {}", i + 1, j + 1))
            }
            Format::AdjacencyMatrix => {
                graph.nodes().try_for_each(|node| write!(out, "{delimiter}{node}"))?;
                graph.nodes().try_for_each(|row| {
                    write!(out, "\n{row}")?;
                    let entry = |column| u8::from(graph.find_arc(row, column).is_some());
                    graph.nodes().try_for_each(|column| write!(out, "{delimiter}{}", entry(column)))
                })?;
                writeln!(out)
            }
            Format::Pajek => {
                writeln!(out, "*Vertices {n}")?;
                graph.nodes().try_for_each(|node| writeln!(out, "{} \"{node}\"", node + 1))?;
                writeln!(out, "{}", if directed { "*Arcs" } else { "*Edges" })?;
                edges.try_for_each(|(u, v)| writeln!(out, "{} {}", u + 1, v + 1))
            }
            Format::Gml => {
                writeln!(out, "graph [\n  directed {}", u8::from(directed))?;
                graph
                    .nodes()
                    .try_for_each(|node| writeln!(out, "  node [ id {node} label \"{node}\" ]"))?;
                edges.try_for_each(|(u, v)| writeln!(out, "  edge [ source {u} target {v} ]"))?;
                writeln!(out, "]")
            }
        }
    }

    /// Writes an edge list. A list of plain numbered pairs gets no header.
    fn write_edge_list(&self, delimiter: char, out: &mut impl Write) -> Result<()> {
        let mut edges = self.graph.edges();
        if self.labels.is_none() && self.edge_column.is_none() {
            return edges.try_for_each(|(u, v, _)| writeln!(out, "{u}{delimiter}{v}"));
        }
        let cell = |node: u32| {
            let id = spreadsheet_safe(&self.id(node)).to_string();
            let is_plain = !id.contains([delimiter, ',', ';', '\t', '"', '#', '%', '\r', '\n']);
            if is_plain { id } else { format!("\"{}\"", id.replace('"', "\"\"")) }
        };
        let cells = Vec::from_iter(self.graph.nodes().map(cell));
        write!(out, "source{delimiter}target")?;
        self.edge_column.iter().try_for_each(|(name, _)| write!(out, "{delimiter}{name}"))?;
        for (u, v, arc) in edges {
            write!(out, "\n{}{delimiter}{}", cells[u as usize], cells[v as usize])?;
            self.edge_column
                .iter()
                .try_for_each(|(_, values)| write!(out, "{delimiter}{}", values[arc]))?;
        }
        writeln!(out)
    }

    fn xml_ids(&self) -> Vec<String> {
        self.graph.nodes().map(|node| escape(self.id(node)).into_owned()).collect()
    }

    fn direction(&self) -> &'static str {
        if self.graph.is_directed() { "directed" } else { "undirected" }
    }

    fn write_graphml(&self, out: &mut impl Write) -> Result<()> {
        let (ids, columns) = (self.xml_ids(), self.node_columns());
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
        for (key, column) in columns.iter().enumerate() {
            let (name, kind) =
                (escape(&column.name), if column.is_whole { "int" } else { "string" });
            write!(out, r#"<key id="n{key}" for="node" attr.name="{name}" attr.type="{kind}"/>"#)?;
        }
        if let Some((name, _)) = self.edge_column {
            write!(out, r#"<key id="e" for="edge" attr.name="{name}" attr.type="double"/>"#)?;
        }
        writeln!(out, r#"<graph edgedefault="{}">"#, self.direction())?;
        for (node, id) in ids.iter().enumerate() {
            let data = attributes(&columns, node, |key, text| {
                format!(r#"<data key="n{key}">{text}</data>"#)
            });
            write!(out, r#"<node id="{id}""#)?;
            end_element("node", &data, out)?;
        }
        for (u, v, arc) in self.graph.edges() {
            let data = self
                .edge_column
                .map(|(_, values)| format!(r#"<data key="e">{}</data>"#, values[arc]));
            write!(out, r#"<edge source="{}" target="{}""#, ids[u as usize], ids[v as usize])?;
            end_element("edge", &data.unwrap_or_default(), out)?;
        }
        writeln!(out, "</graph></graphml>")
    }

    fn write_gexf(&self, out: &mut impl Write) -> Result<()> {
        let (ids, columns) = (self.xml_ids(), self.node_columns());
        let wrapped = |tag: &str, class: &str, inside: String| match inside.is_empty() {
            true => inside,
            false => format!("<{tag}{class}>{inside}</{tag}>"),
        };
        let declare = |(key, column): (usize, &NodeColumn<'_>)| {
            let (name, kind) =
                (escape(&column.name), if column.is_whole { "integer" } else { "string" });
            format!(r#"<attribute id="{key}" title="{name}" type="{kind}"/>"#)
        };
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            r#"<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><graph defaultedgetype="{}">{}<nodes>"#,
            self.direction(),
            wrapped(
                "attributes",
                r#" class="node""#,
                columns.iter().enumerate().map(declare).collect()
            )
        )?;
        for (node, id) in ids.iter().enumerate() {
            let values = attributes(&columns, node, |key, text| {
                format!(r#"<attvalue for="{key}" value="{text}"/>"#)
            });
            write!(out, r#"<node id="{id}" label="{id}""#)?;
            end_element("node", &wrapped("attvalues", "", values), out)?;
        }
        writeln!(out, "</nodes><edges>")?;
        for (id, (u, v, arc)) in self.graph.edges().enumerate() {
            write!(
                out,
                r#"<edge id="{id}" source="{}" target="{}""#,
                ids[u as usize], ids[v as usize]
            )?;
            self.edge_column
                .iter()
                .try_for_each(|(_, values)| write!(out, r#" weight="{}""#, values[arc]))?;
            writeln!(out, "/>")?;
        }
        writeln!(out, "</edges></graph></gexf>")
    }
}

/// Returns the XML for the attributes of `node`. `element` formats one value, given its column
/// number and its escaped text.
fn attributes(
    columns: &[NodeColumn<'_>],
    node: usize,
    element: impl Fn(usize, &str) -> String,
) -> String {
    let present =
        columns.iter().enumerate().filter_map(|(key, column)| Some((key, column.cells[node]?)));
    present.map(|(key, text)| element(key, &escape(text))).collect()
}

/// Ends an element whose start tag is still open.
fn end_element(tag: &str, children: &str, out: &mut impl Write) -> Result<()> {
    if children.is_empty() { writeln!(out, "/>") } else { writeln!(out, ">{children}</{tag}>") }
}
