//! The entry points for reading a network from a file, a data frame or another library's graph.

use std::borrow::Cow;
use std::sync::Arc;

use crate::builder::{Builder, Direction};
use crate::tabular::profile::SAMPLED_ROWS;
use crate::{Cells, Error, Format, Frame, Network, ReadOptions, Source};

impl Source {
    /// Creates a source from a table of edges in memory. It is read exactly as a file with the same
    /// header and rows would be.
    pub fn from_frame(name: &str, frame: Frame) -> Self {
        let line = |cells: &mut dyn Iterator<Item = Cow<'_, str>>| {
            let quoted = |cell: Cow<'_, str>| match cell
                .contains(['"', '\t', '\n', '\r', '(', '{', '#', '%'])
            {
                true => format!("\"{}\"", cell.replace('"', "\"\"").replace(['\n', '\r'], " ")),
                false => cell.into_owned(),
            };
            cells.map(quoted).collect::<Vec<_>>().join("\t") + "\n"
        };
        // The layout rules need only the first rows as text.
        let mut text = line(&mut frame.columns.iter().map(|column| column.0.as_str().into()));
        text.extend(
            (0..frame.len().min(SAMPLED_ROWS))
                .map(|row| line(&mut frame.columns.iter().map(|column| column.1.text(row)))),
        );
        Self::of_frame(name, text, Arc::new(frame))
    }
}

impl Network {
    /// Reads a network in any [`Format`].
    ///
    /// # Errors
    /// Returns an error if the file is malformed or ambiguous, or if `options` do not fit it.
    pub fn read(source: &Source, options: &ReadOptions) -> Result<Self, Error> {
        let format = options.format.map_or_else(|| Format::detect(source), Ok)?;
        if options.is_for_tables() && !matches!(format, Format::EdgeList | Format::AdjacencyMatrix)
        {
            let message = format!(
                "is {format}; drop ⟦--columns⟧, ⟦--header⟧ and ⟦--delimiter⟧, which are for edge lists"
            );
            return Err(source.error(None, message));
        }
        if options.places && format != Format::EdgeList {
            let message = format!(
                "is {format}, but ⟦--places⟧ is for a table with a row for each person or each stay"
            );
            return Err(source.error(None, message));
        }
        let mut builder = Builder::new(source, options);
        let format = format.read(&mut builder)?;
        builder.finish(format)
    }

    /// Builds a network from another library's graph.
    ///
    /// The first column of `nodes` holds the ids. The first two columns of `edges` hold row numbers
    /// of `nodes`. All other columns are attributes.
    ///
    /// # Errors
    /// Returns an error if an attribute that `options` need is missing or invalid, or if an edge
    /// refers to a row that `nodes` does not have.
    pub fn from_graph(
        name: &str,
        nodes: &Frame,
        edges: &Frame,
        directed: bool,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let source = Source::of_frame(name, String::new(), Arc::default());
        let fault = |message: &str| source.error(None, message);
        let ([(_, ids), ..], [(_, Cells::Whole(tails)), (_, Cells::Whole(heads)), ..]) =
            (&nodes.columns[..], &edges.columns[..])
        else {
            return Err(fault("needs a column of ids, and two of positions"));
        };
        if options.is_for_tables() || options.format.is_some() || options.places {
            return Err(fault(
                "is a graph; drop ⟦--columns⟧, ⟦--header⟧, ⟦--delimiter⟧, ⟦--format⟧ and ⟦--places⟧, which are for tables",
            ));
        }
        let mut builder = Builder::new(&source, options);
        builder.declared_directed = directed;
        let mut codes = Vec::with_capacity(nodes.len());
        for row in 0..nodes.len() {
            let attributes = nodes.attributes(row, 1);
            codes.push(builder.add_node(
                row + 1,
                &ids.text(row),
                attributes.iter().map(|(name, text)| (*name, &**text)),
            )?);
        }
        let direction = if directed { Direction::Directed } else { Direction::Symmetric };
        for (row, (&tail, &head)) in tails.iter().zip(heads).enumerate() {
            let code = |node: i64| {
                codes.get(node as usize).copied().ok_or_else(|| fault("has an edge to no node"))
            };
            let attributes = edges.attributes(row, 2);
            builder.add_edge_with_attributes(
                row + 1,
                [code(tail)?, code(head)?],
                direction,
                attributes.iter().map(|(name, text)| (*name, &**text)),
            )?;
        }
        builder.finish(Format::Graph)
    }
}
