//! A generated or shuffled graph, as Python takes it.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use scenario::{Command, Instance, Options, Session};

use crate::network::Network;

#[pyclass(frozen)]
pub(crate) struct Generated {
    instance: Instance,
    /// Notes on the graph. The first note only counts its nodes and edges.
    #[pyo3(get)]
    notes: Vec<String>,
    #[pyo3(get)]
    doubts: Vec<String>,
}

impl Generated {
    pub(crate) fn new(network: Network, options: Options) -> Result<Self, scenario::Error> {
        let options = options.for_generating()?;
        let instance = network.load(&options)?;
        let mut notes = instance.notes().to_vec();
        notes.extend(instance.unexported().map(|what| format!("the copy leaves out {what}")));
        notes.extend(
            Session::unused(Some(&instance), &options, Command::Inspect)
                .into_iter()
                .map(|unused| unused.note),
        );
        Ok(Self { notes, doubts: Session::doubts(&instance, &options, Command::Inspect), instance })
    }
}

#[pymethods]
impl Generated {
    /// The number of nodes, and whether the edges are directed.
    fn shape(&self) -> (usize, bool) {
        (self.instance.graph().node_count(), self.instance.graph().is_directed())
    }

    /// The nodes' ids, or `None` if they are 0 to n − 1.
    fn labels(&self) -> Option<Vec<String>> {
        let labels = self.instance.export().labels?;
        Some(self.instance.graph().nodes().map(|node| labels.get(node).into()).collect())
    }

    /// The edges' first ends and their second ends, each as native 32-bit numbers.
    fn ends<'py>(&self, py: Python<'py>) -> [Bound<'py, PyBytes>; 2] {
        let graph = self.instance.graph();
        let mut sides = [0; 2].map(|_| Vec::with_capacity(4 * graph.edge_count()));
        for (u, v, _) in graph.edges() {
            sides[0].extend(u.to_ne_bytes());
            sides[1].extend(v.to_ne_bytes());
        }
        sides.map(|bytes| PyBytes::new(py, &bytes))
    }

    /// The name and the values of the edges' one attribute, if they have one.
    fn edge_column(&self) -> Option<(&'static str, Vec<f64>)> {
        let (name, values) = self.instance.export().edge_column?;
        Some((name, self.instance.graph().edges().map(|(_, _, arc)| values[arc]).collect()))
    }

    /// Each attribute of the nodes, with its value at each node.
    fn node_columns(&self, py: Python<'_>) -> PyResult<Vec<(String, Py<PyAny>)>> {
        let export = self.instance.export();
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
        export.node_columns().into_iter().map(column).collect()
    }
}
