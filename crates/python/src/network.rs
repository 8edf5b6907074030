//! A network in the form that the package's Python code passes in.

use graphio::{Cells, Frame, Texts, TimeKind};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use scenario::{Instance, Options};

/// A column's name, its type, its values as native bytes, and any texts. The type is `whole`,
/// `small`, `numbers`, `texts`, `coded` or a [kind of time](time_kind).
type Column = (String, String, PyBackedBytes, Vec<String>);

pub(crate) enum Network {
    /// The network is a file, whose path is in the options.
    File,
    Frame(Frame),
    Graph {
        nodes: Frame,
        edges: Frame,
        directed: bool,
    },
}

/// Parses a kind of time such as `dates 1000`, which means dates in units of 1,000 nanoseconds.
fn time_kind(kind: &str) -> Option<(TimeKind, u64)> {
    let (kind, nanoseconds) = kind.split_once(' ')?;
    let kind = match kind {
        "dates" => TimeKind::Dates,
        "instants" => TimeKind::Instants,
        _ => TimeKind::Lengths,
    };
    Some((kind, nanoseconds.parse().ok()?))
}

fn frame(columns: Vec<Column>) -> PyResult<Frame> {
    fn values<T, const WIDTH: usize>(bytes: &[u8], of: impl Fn([u8; WIDTH]) -> T) -> Vec<T> {
        bytes.as_chunks().0.iter().map(|&chunk| of(chunk)).collect()
    }
    let cells = |(name, kind, bytes, texts): Column| match kind.as_str() {
        "whole" => (name, Cells::Whole(values(&bytes, i64::from_ne_bytes))),
        "small" => (name, Cells::Whole(values(&bytes, |bytes| u32::from_ne_bytes(bytes).into()))),
        "texts" => {
            (name, Cells::Texts(Texts::from_joined(String::from_utf8_lossy(&bytes).into_owned())))
        }
        "numbers" => (name, Cells::Numbers(values(&bytes, f64::from_ne_bytes))),
        kind => match time_kind(kind) {
            Some((kind, unit)) => {
                (name, Cells::Times(kind, unit, values(&bytes, i64::from_ne_bytes)))
            }
            None => (name, Cells::Coded(texts, values(&bytes, u32::from_ne_bytes))),
        },
    };
    Frame::new(columns.into_iter().map(cells).collect())
        .ok_or_else(|| PyValueError::new_err("the columns differ in length"))
}

impl Network {
    /// Converts the Python value. That value is `None`, or a tuple of the edges' columns, the
    /// nodes' columns if it is a graph, and whether it is directed.
    pub(crate) fn extract(network: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(match network.extract::<Option<(Vec<Column>, Option<Vec<Column>>, bool)>>()? {
            None => Self::File,
            Some((edges, None, _)) => Self::Frame(frame(edges)?),
            Some((edges, Some(nodes), directed)) => {
                Self::Graph { nodes: frame(nodes)?, edges: frame(edges)?, directed }
            }
        })
    }

    pub(crate) fn load(self, options: &Options) -> Result<Instance, scenario::Error> {
        match self {
            Self::File => Instance::load(options),
            Self::Frame(edges) => Instance::from_frame("the frame", edges, options),
            Self::Graph { nodes, edges, directed } => {
                Instance::from_graph("the network", &nodes, &edges, directed, options)
            }
        }
    }
}
