//! Each pair's contacts or weight, for the method `weighted-degree`.
//!
//! A model such as `--r0` ignores a file's weights, so they are not parsed when the network is loaded. The file
//! is read again for them if they are asked for.

use std::sync::{Arc, OnceLock};

use graphio::Network;

use crate::Instance;

type Reader = Box<dyn Fn() -> Option<Network> + Send + Sync>;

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
}

impl std::fmt::Debug for ContactWeights {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("ContactWeights").finish_non_exhaustive()
    }
}

impl Instance {
    /// By arc: the weights or probabilities that the model uses, or else the file's summed weights or its number of
    /// rows. `None` if the file has neither weights nor times, or its weights cannot be read.
    pub(crate) fn contact_weights(&self) -> Option<Arc<[f64]>> {
        let read = || {
            if !self.values.is_empty() {
                let is_all_ones = !self.is_log() && self.values.iter().all(|&value| value == 1.0);
                return (!is_all_ones).then(|| self.values[..].into());
            }
            let network = self.contact_weights.reader.as_ref()?()?;
            let node = |own| self.labels.find(&network.labels.get(own));
            let nodes = network.graph.nodes().map(node).collect::<Option<Vec<u32>>>()?;
            let mut weights = vec![0.0; self.graph.arc_count()];
            for (u, v, arc) in network.graph.all_arcs() {
                if let Some(own) = self.graph.find_arc(nodes[u as usize], nodes[v as usize]) {
                    weights[own] = *network.values.get(arc)?;
                }
            }
            Some(weights.into())
        };
        self.contact_weights.by_arc.get_or_init(read).clone()
    }
}
