//! The paper factor for vaccinating whole households. Computing it takes one pass over the edges.

use graphgen::{Graph, Households, Probabilities};

use crate::formulas::effective_degree;
use crate::{PaperFactor, Spectrum};

/// The paper's factors for plans that vaccinate whole households, from its Appendix A.3.2.
#[derive(Debug, Clone, PartialEq)]
pub struct HouseholdBound {
    pub(crate) spectrum: Spectrum,
    pub(crate) size: usize,
}

impl HouseholdBound {
    /// Computes each household's effective degree, Λ_H = (1 − p)^(−d_H/2) − 1. Here d_H counts the
    /// edges between the household H and other households, and p is the largest probability on
    /// those edges.
    pub fn new(graph: &Graph, probabilities: &Probabilities, households: &Households) -> Self {
        let members = households.members();
        let mut boundary = vec![(0.0f64, 0.0); members.len()];
        let edges_per_arc = if graph.is_directed() { 1.0 } else { 0.5 };
        for (u, v, arc) in graph.all_arcs() {
            let ends = [households.of(u) as usize, households.of(v) as usize];
            if ends[0] != ends[1] {
                for end in ends {
                    let (p, degree) = &mut boundary[end];
                    *p = p.max(probabilities.get(arc));
                    *degree += edges_per_arc;
                }
            }
        }
        Self {
            spectrum: Spectrum::new(
                boundary.iter().map(|&(p, d)| effective_degree(p, d)).collect(),
            ),
            size: members.iter().map(Vec::len).max().unwrap_or(1),
        }
    }

    /// Converts the effective degrees to SIR with the recovery probability `gamma`.
    #[must_use]
    pub fn with_recovery(self, gamma: f64) -> Self {
        Self { spectrum: self.spectrum.with_recovery(gamma), ..self }
    }

    /// Returns the number of nodes in the largest household, which the paper calls a.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Returns the factor of the paper's Eq. 23, which is 1 − exp(−φ(max Λ) / a).
    pub fn factor(&self) -> PaperFactor {
        self.thresholded(self.size)
    }

    /// Returns the factor of Algorithm 2 applied to households, with ⌊k/a⌋ in place of k and φ/a in
    /// place of φ. The factor is 0 if `k` doses do not cover the largest household.
    pub fn thresholded(&self, k: usize) -> PaperFactor {
        let scale = if k < self.size { 0.0 } else { 1.0 / self.size as f64 };
        self.spectrum.optimise_scaled(k / self.size, scale)
    }
}
