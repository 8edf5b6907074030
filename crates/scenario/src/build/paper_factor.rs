//! Which of the paper's formulas applies to a scenario. `docs/paper.md` has the same table.

use bounds::{
    HouseholdBound, PaperFactor, Spectrum, node_effective_degrees, reproduction_number,
    sir_effective_degree,
};
use graphgen::Probabilities;
use immunize::{PerNode, Target};

use super::model::infectious_steps;
use super::scenario::Scenario;
use crate::error::Result;

pub struct Claim {
    pub factor: PaperFactor,
    pub source: &'static str,
    /// For households: Algorithm 2 over them.
    pub thresholded: Option<PaperFactor>,
}

impl Scenario<'_> {
    /// R₀, and R_eff if some nodes are already immune.
    pub fn reproduction_numbers(&self, probabilities: &Probabilities) -> (f64, Option<f64>) {
        let (graph, setting) = (&self.instance.graph, &self.setting);
        let steps = infectious_steps(setting);
        if let (Some(p), PerNode::All(gamma), true) =
            (probabilities.as_uniform(), &setting.gamma, setting.susceptibility.is_one())
        {
            return (steps * p * graph.mean_degree() / gamma, None);
        }
        let with = |susceptibility: &PerNode| {
            steps
                * reproduction_number(
                    graph,
                    probabilities,
                    |node| susceptibility.get(node),
                    |node| setting.gamma.get(node),
                )
        };
        (
            with(&PerNode::All(1.0)),
            (!setting.susceptibility.is_one()).then(|| with(&setting.susceptibility)),
        )
    }

    /// `None` where the paper gives no factor: for links under SIR, in steps other than its own, and for a
    /// disease in time, a vaccine that only lowers chances, or a range.
    pub fn paper_factor(&self, k: usize) -> Result<Option<Claim>> {
        let (graph, setting) = (&self.instance.graph, &self.setting);
        if setting
            .layers
            .as_ref()
            .is_some_and(|layers| layers.contacts.is_some() || layers.infectious_steps != 1)
            || setting.disease.is_some()
            || setting.uncertainty.is_some()
            || !setting.vaccine.is_perfect()
        {
            return Ok(None);
        }
        let mut scale = setting.layers.as_ref().map_or(1.0, |layers| layers.peak_rate());
        if !setting.susceptibility.is_one()
            && let (r0, Some(r_eff)) = self.reproduction_numbers(&self.probabilities)
            && r0 > 0.0
        {
            // R_eff passes R₀ when the immune are those with few contacts.
            scale *= (r_eff / r0).min(1.0 / (scale * self.probabilities.max()));
        }
        let scaled = (scale != 1.0).then(|| self.probabilities.scaled(scale)).transpose()?;
        let probabilities = scaled.as_ref().unwrap_or(&self.probabilities);

        if let Some(households) = &self.households {
            let slowest_recovery =
                graph.nodes().map(|node| setting.gamma.get(node)).fold(1.0, f64::min);
            let bound = HouseholdBound::new(graph, probabilities, households)
                .with_recovery(slowest_recovery);
            return Ok(Some(Claim {
                factor: bound.factor(),
                source: "Eq. 23",
                thresholded: Some(bound.thresholded(k)),
            }));
        }
        let spectrum = match setting.cuts_links() {
            true if !setting.gamma.is_one() => return Ok(None),
            true => Spectrum::of_links(graph, probabilities),
            false => self.node_spectrum(probabilities),
        };
        // Algorithm 2 first takes out the n_s highest for certain, which only a plain pick can do.
        let is_plain = matches!(setting.target, Target::Nodes | Target::Links)
            && setting.acceptance.is_one()
            && setting.layers.is_none();
        let (factor, source) = if is_plain {
            (spectrum.optimise(k), "Algorithm 2")
        } else {
            (spectrum.at_maximum(), "Theorem 4.1")
        };
        Ok(Some(Claim { factor, source, thresholded: None }))
    }

    fn node_spectrum(&self, probabilities: &Probabilities) -> Spectrum {
        match (probabilities.as_uniform(), &self.setting.gamma) {
            (Some(p), PerNode::All(gamma)) => {
                Spectrum::of_degree_counts(self.instance.degree_counts(), p).with_recovery(*gamma)
            }
            (_, gamma) => {
                let lambdas = node_effective_degrees(&self.instance.graph, probabilities)
                    .into_iter()
                    .zip(0..);
                Spectrum::new(
                    lambdas
                        .map(|(lambda, node)| sir_effective_degree(lambda, gamma.get(node)))
                        .collect(),
                )
            }
        }
    }
}
