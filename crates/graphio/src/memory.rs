//! Networks that are already in memory, such as a data frame or another library's graph.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::builder::{Builder, Direction};
use crate::labels::TEXT;
use crate::layout::SAMPLED_ROWS;
use crate::{Error, Format, Network, ReadOptions, Source};

/// Stands for an empty id.
pub(crate) const NO_CODE: u32 = u32::MAX;

/// One column's cells.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cells {
    /// Whole numbers.
    Whole(Vec<i64>),
    /// Numbers, with NaN for an empty cell.
    Numbers(Vec<f64>),
    /// The distinct texts, and by row a position among them. Any other position is an empty cell.
    Coded(Vec<String>, Vec<u32>),
    /// Texts, end to end.
    Texts(Texts),
}

/// Many texts in one allocation.
#[derive(Debug, Clone, PartialEq)]
pub struct Texts {
    joined: String,
    /// Where each starts, and where one more would.
    starts: Vec<usize>,
}

impl Texts {
    /// `joined` has a NUL between each text and the next.
    pub fn from_joined(joined: String) -> Self {
        let ends = memchr::memchr_iter(0, joined.as_bytes()).chain([joined.len()]);
        Self { starts: [0].into_iter().chain(ends.map(|end| end + 1)).collect(), joined }
    }

    pub(crate) fn get(&self, row: usize) -> &str {
        &self.joined[self.starts[row]..self.starts[row + 1] - 1]
    }
}

impl Cells {
    fn len(&self) -> usize {
        match self {
            Self::Whole(values) => values.len(),
            Self::Numbers(values) => values.len(),
            Self::Coded(_, codes) => codes.len(),
            Self::Texts(texts) => texts.starts.len() - 1,
        }
    }

    /// The cells of `rows` as ids. A column at a time, so that the look-ups' cache misses overlap.
    pub(crate) fn codes(&self, rows: Range<usize>, builder: &mut Builder<'_>) -> Vec<u32> {
        let mut code = |id: &str| if id.is_empty() { NO_CODE } else { builder.code(id) };
        match self {
            Self::Whole(ids) => ids[rows]
                .iter()
                .map(|&id| {
                    u32::try_from(id)
                        .ok()
                        .filter(|&id| id < TEXT)
                        .unwrap_or_else(|| code(&id.to_string()))
                })
                .collect(),
            Self::Texts(texts) => rows.map(|row| code(texts.get(row))).collect(),
            _ => rows.map(|row| code(&self.text(row))).collect(),
        }
    }

    pub(crate) fn text(&self, row: usize) -> Cow<'_, str> {
        match self {
            Self::Whole(values) => values[row].to_string().into(),
            Self::Texts(texts) => texts.get(row).into(),
            Self::Numbers(values) if values[row].is_nan() => "".into(),
            Self::Numbers(values) => values[row].to_string().into(),
            Self::Coded(texts, codes) => {
                texts.get(codes[row] as usize).map_or("", String::as_str).into()
            }
        }
    }
}

/// Named columns of one length.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Frame {
    pub(crate) columns: Vec<(String, Cells)>,
}

impl Frame {
    /// `None` if the columns differ in length.
    pub fn new(columns: Vec<(String, Cells)>) -> Option<Self> {
        columns.windows(2).all(|two| two[0].1.len() == two[1].1.len()).then_some(Self { columns })
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.1.len())
    }

    /// The filled cells of `row` from the column `first` on, by name.
    fn attributes(&self, row: usize, first: usize) -> Vec<(&str, Cow<'_, str>)> {
        let cells =
            self.columns[first..].iter().map(|(name, cells)| (name.as_str(), cells.text(row)));
        cells.filter(|(_, text)| !text.is_empty()).collect()
    }
}

impl Source {
    /// A table of edges, read as a file with the same header and rows would be.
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
        // The rules need only the first rows as text.
        let mut text = line(&mut frame.columns.iter().map(|column| column.0.as_str().into()));
        text.extend(
            (0..frame.len().min(SAMPLED_ROWS))
                .map(|row| line(&mut frame.columns.iter().map(|column| column.1.text(row)))),
        );
        Self::of_frame(name, text, Arc::new(frame))
    }
}

impl Network {
    /// Takes another library's graph. The first column of `nodes` holds the ids, and the first two
    /// of `edges` hold positions among them. The other columns are attributes.
    ///
    /// # Errors
    /// If an attribute that `options` need is missing or invalid, or a position is no node's.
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
        if options.is_for_tables() || options.format.is_some() {
            return Err(fault(
                "is a graph; drop --columns, --header, --delimiter and --format, which are for files",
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
