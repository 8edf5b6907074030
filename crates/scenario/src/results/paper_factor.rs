//! Selects which of the paper's formulas applies to a scenario. `docs/explanation/paper.md` has the
//! same table.

use bounds::{
    HouseholdBound, PaperFactor, Spectrum, node_effective_degrees, reproduction_number,
    sir_effective_degree,
};
use graphgen::Probabilities;
use immunize::{Method, PerNode, Setting, Target};

use crate::error::Result;
use crate::setup::scenario::Scenario;
use crate::text::{count, counted};

/// Where in the paper a factor comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Formula {
    /// Algorithm 2, which is claimed for the method of §3.2.2.
    Optimised,
    /// Theorem 4.1, which is claimed for greedy.
    AtMaximum,
    /// Eq. 23, which is claimed for greedy over households.
    Households,
}

impl Formula {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimised => "Algorithm 2",
            Self::AtMaximum => "Theorem 4.1",
            Self::Households => "Eq. 23",
        }
    }
}

/// What the paper claims in one scenario.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Claim {
    pub factor: PaperFactor,
    /// The factor of Theorems 3.6 and 4.1 at the largest λ, which is what the paper claims for
    /// plain greedy.
    pub theorem: f64,
    pub source: Formula,
    /// The factor of Algorithm 2 applied to households, if households are chosen.
    pub thresholded: Option<PaperFactor>,
}

impl Claim {
    /// Returns the share that the paper claims for `method`, relative to the best plan of the same
    /// kind and budget.
    pub(crate) fn for_method(&self, method: Method) -> Option<f64> {
        match method {
            Method::Greedy => Some(self.theorem),
            Method::LambdaFirst if self.source == Formula::Optimised => Some(self.factor.factor),
            _ => None,
        }
    }

    /// Says which method the paper factor is claimed for, and what is claimed for plain greedy.
    pub(crate) fn scope(&self) -> String {
        match self.source {
            Formula::Optimised if self.factor.n_s > 0 => format!(
                "the paper's claim for ⟦--method lambda-first⟧; for plain greedy, Theorem 3.6 claims {}",
                if self.theorem < 0.00005 {
                    "under 0.0001".into()
                } else {
                    format!("{:.4}", self.theorem)
                }
            ),
            _ => "the paper's claim for greedy".into(),
        }
    }
}

/// Returns a caution if `k` picks are enough for all the `candidates`. `name` is the word for one
/// candidate.
pub(crate) fn on_needless_budget(
    setting: &Setting,
    k: usize,
    (candidates, name): (usize, &str),
) -> Option<String> {
    (k >= candidates && !setting.repeat).then(|| {
        format!(
            "⟦-k⟧ is {}, which is enough for all {}. There is then nothing to choose, so the paper factor says nothing",
            count(k),
            counted(candidates, name)
        )
    })
}

impl Scenario<'_> {
    /// Returns R₀ and R_eff, which differ if some nodes are already immune.
    pub fn reproduction_numbers(&self, probabilities: &Probabilities) -> (f64, Option<f64>) {
        let (graph, setting) = (&self.instance.graph, &self.setting);
        let (steps, gamma) = (self.dynamics().infectious_steps(), self.dynamics().gamma());
        if let (&PerNode::All(gamma), true) = (gamma, setting.susceptibility.is_one()) {
            if let Some(p) = probabilities.as_uniform() {
                return (steps * p * graph.mean_degree() / gamma, None);
            }
            if let Some((degrees, levels)) = self.instance.household_degrees(probabilities) {
                return (steps * degrees.r0(levels, gamma), None);
            }
        }
        let with = |susceptibility: &PerNode| {
            steps
                * reproduction_number(
                    graph,
                    probabilities,
                    |node| susceptibility.get(node),
                    |node| gamma.get(node),
                )
        };
        (
            with(&PerNode::All(1.0)),
            (!setting.susceptibility.is_one()).then(|| with(&setting.susceptibility)),
        )
    }

    /// Returns the paper's claim, or `None` if the paper gives no factor. It gives none for links
    /// in SIR, for steps other than its own, for SEIR, for a leaky vaccine, for a range, for a
    /// rollout, or for earlier doses.
    pub fn paper_factor(&self, k: usize) -> Result<Option<Claim>> {
        let (graph, setting) = (&self.instance.graph, &self.setting);
        let is_plain = setting.uncertainty.is_none()
            && setting.vaccine.is_perfect()
            && setting.rollout.is_plain()
            && setting.history.doses.is_empty();
        let Some((mut scale, has_algorithm_2)) =
            self.dynamics().in_the_paper().filter(|_| is_plain)
        else {
            return Ok(None);
        };
        let gamma = self.dynamics().gamma();
        if !setting.susceptibility.is_one()
            && let (r0, Some(r_eff)) = self.reproduction_numbers(&self.probabilities)
            && r0 > 0.0
        {
            // R_eff exceeds R₀ if the immune nodes are those with few contacts, so the scaled
            // probabilities are capped at 1.
            scale *= (r_eff / r0).min(1.0 / (scale * self.probabilities.max()));
        }
        let scaled = (scale != 1.0).then(|| self.probabilities.scaled(scale)).transpose()?;
        let probabilities = scaled.as_ref().unwrap_or(&self.probabilities);

        if let Some(households) = &self.households {
            let slowest_recovery = graph.nodes().map(|node| gamma.get(node)).fold(1.0, f64::min);
            let bound = match self.instance.household_degrees(probabilities) {
                Some((degrees, levels))
                    if self.instance.households.as_ref() == Some(households) =>
                {
                    degrees.bound(levels)
                }
                _ => HouseholdBound::new(graph, probabilities, households),
            }
            .with_recovery(slowest_recovery);
            return Ok(Some(Claim {
                factor: bound.factor(),
                theorem: self.node_spectrum(probabilities).at_maximum().factor,
                source: Formula::Households,
                thresholded: Some(bound.thresholded(k)),
            }));
        }
        let spectrum = match setting.cuts_links() {
            true if !gamma.is_one() => return Ok(None),
            true => Spectrum::of_links(graph, probabilities),
            false => self.node_spectrum(probabilities),
        };
        // Algorithm 2 assumes that the n_s nodes of highest effective degree are removed for
        // certain, which holds only for single picks that always work.
        let is_plain = matches!(setting.target, Target::Nodes | Target::Links)
            && setting.acceptance.is_one()
            && has_algorithm_2;
        let (factor, source) = if is_plain {
            (spectrum.optimise(k), Formula::Optimised)
        } else {
            (spectrum.at_maximum(), Formula::AtMaximum)
        };
        Ok(Some(Claim { factor, theorem: spectrum.at_maximum().factor, source, thresholded: None }))
    }

    fn node_spectrum(&self, probabilities: &Probabilities) -> Spectrum {
        let gamma = self.dynamics().gamma();
        if let (Some((degrees, levels)), &PerNode::All(gamma)) =
            (self.instance.household_degrees(probabilities), gamma)
        {
            return degrees.node_spectrum(levels).with_recovery(gamma);
        }
        match (probabilities.as_uniform(), gamma) {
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
