//! A generated or shuffled graph, in the form that the Python package reads.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use scenario::{Instance, Options, Session};

use crate::found::{Warnings, warnings};
use crate::network::Network;

type Columns = (Option<Vec<String>>, Vec<(String, Py<PyAny>)>, Vec<(&'static str, Vec<f64>)>);

#[pyclass(frozen)]
pub(crate) struct Generated {
    instance: Instance,
    #[pyo3(get)]
    warnings: Warnings,
}

impl Generated {
    pub(crate) fn new(network: Network, options: Options) -> Result<Self, scenario::Error> {
        let options = options.for_generating()?;
        let instance = network.load(&options)?;
        Ok(Self { warnings: warnings(&Session::remarks_on_export(&instance, &options)), instance })
    }
}

#[pymethods]
impl Generated {
    /// Returns the number of nodes, and whether the edges are directed.
    fn shape(&self) -> (usize, bool) {
        (self.instance.graph().node_count(), self.instance.graph().is_directed())
    }

    /// Returns the edges' first ends and their second ends, each as native 32-bit numbers.
    fn ends<'py>(&self, py: Python<'py>) -> [Bound<'py, PyBytes>; 2] {
        let graph = self.instance.graph();
        let mut sides = [0; 2].map(|_| Vec::with_capacity(4 * graph.edge_count()));
        for (u, v, _) in graph.edges() {
            sides[0].extend(u.to_ne_bytes());
            sides[1].extend(v.to_ne_bytes());
        }
        sides.map(|bytes| PyBytes::new(py, &bytes))
    }

    /// Returns the nodes' ids, the nodes' attributes and the edges' attributes. The ids are `None`
    /// if they are 0 to n − 1.
    fn columns(&self, py: Python<'_>) -> PyResult<Columns> {
        let (export, graph) = (self.instance.export(), self.instance.graph());
        let ids =
            export.labels.map(|labels| graph.nodes().map(|node| labels.get(node).into()).collect());
        let by_edge = |(name, values): (_, &[f64])| {
            (name, graph.edges().map(|(_, _, arc)| values[arc]).collect())
        };
        let column = |column: graphio::NodeColumn<'_>| {
            let values = match column.is_whole {
                true => Vec::from_iter(
                    column.cells.iter().map(|cell| cell.and_then(|text| text.parse::<i32>().ok())),
                )
                .into_pyobject(py),
                false => column.cells.into_pyobject(py),
            };
            Ok((column.name, values?.unbind()))
        };
        let of_nodes = export.node_columns().into_iter().map(column).collect::<PyResult<_>>()?;
        Ok((ids, of_nodes, export.edge_column.map(by_edge).into_iter().collect()))
    }
}
