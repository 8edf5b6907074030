use graphgen::{Graph, Households, Probabilities};

use crate::formulas::effective_degree;
use crate::{PaperFactor, Spectrum};

/// The paper's factors when whole households are chosen (A.3.2).
#[derive(Debug, Clone, PartialEq)]
pub struct HouseholdBound {
    pub(crate) spectrum: Spectrum,
    pub(crate) size: usize,
}

impl HouseholdBound {
    /// Λ_H = (1 − p)^(−d_H/2) − 1 for each household H, where d_H counts the edges between H
    /// and the rest, and p is the largest probability on one of them.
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

    /// The same under SIR with recovery probability `gamma`.
    #[must_use]
    pub fn with_recovery(self, gamma: f64) -> Self {
        Self { spectrum: self.spectrum.with_recovery(gamma), ..self }
    }

    /// a, the size of the largest household.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Eq. 23: 1 − exp(−φ(max Λ) / a).
    pub fn factor(&self) -> PaperFactor {
        self.thresholded(self.size)
    }

    /// Algorithm 2 over households, with ⌊k/a⌋ for k and φ/a for φ. It is 0 when `k` doses do
    /// not cover the largest household.
    pub fn thresholded(&self, k: usize) -> PaperFactor {
        let scale = if k < self.size { 0.0 } else { 1.0 / self.size as f64 };
        self.spectrum.optimise_scaled(k / self.size, scale)
    }
}
