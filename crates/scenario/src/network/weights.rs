//! Each pair's number of contacts or weight, for the methods that use them.
//!
//! A model such as `--r0` ignores a file's weights, so they are not parsed when the network is
//! loaded. The file is read again if a method asks for them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use graphgen::Graph;
use graphio::{Labels, Network};

/// These trait bounds keep the public `Instance`, which holds a reader, `Send`, `Sync` and
/// unwind-safe.
type Reader = Box<dyn Fn() -> Option<Network> + Send + Sync + UnwindSafe + RefUnwindSafe>;

#[derive(Default)]
pub(super) struct ContactWeights {
    /// Reads the network with its weights, or with its rows counted.
    reader: Option<Reader>,
    by_arc: OnceLock<Option<Arc<[f64]>>>,
}

impl ContactWeights {
    pub(super) fn read_by(reader: Reader) -> Self {
        Self { reader: Some(reader), by_arc: OnceLock::new() }
    }

    /// Returns the weight of each arc of `graph`, whose nodes have these `labels`. Returns `None`
    /// if there is no reader, or if reading fails.
    pub(super) fn of(&self, graph: &Graph, labels: &Labels) -> Option<Arc<[f64]>> {
        let read = || {
            let network = self.reader.as_ref()?()?;
            let node = |own| labels.find(&network.labels.get(own));
            let nodes = network.graph.nodes().map(node).collect::<Option<Vec<u32>>>()?;
            let mut weights = vec![0.0; graph.arc_count()];
            for (u, v, arc) in network.graph.all_arcs() {
                if let Some(own) = graph.find_arc(nodes[u as usize], nodes[v as usize]) {
                    weights[own] = *network.values.get(arc)?;
                }
            }
            Some(weights.into())
        };
        self.by_arc.get_or_init(read).clone()
    }
}

impl std::fmt::Debug for ContactWeights {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("ContactWeights").finish_non_exhaustive()
    }
}
