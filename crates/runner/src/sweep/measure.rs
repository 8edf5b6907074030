//! What each kind of experiment measures at one point.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result};
use immunize::{Certificate, Method};

use super::journal::Measured;
use crate::config::{Grid, Kind, Point};
use crate::scenario::{Instance, Scenario};

/// What the summary table averages, the usual one to plot first.
pub fn measures(kind: Kind, grid: &Grid) -> Vec<&'static str> {
    let has = |key: &str| grid.axis(key).is_some();
    let mut names = match kind {
        Kind::Degrees => return vec!["share"],
        Kind::Factor => vec!["factor"],
        Kind::Plans => vec![
            "saved",
            "burden_before",
            "burden_after",
            "upper_bound",
            "certified_ratio",
            "paper_factor",
        ],
        Kind::Audit => vec![
            "measured_ratio",
            "certified_ratio",
            "paper_factor",
            "saved",
            "best_saved",
            "upper_bound",
            "ring_size",
        ],
    };
    let has_households = has("household_size") || has("household_threshold");
    names.extend((kind == Kind::Factor && has_households && has("k")).then_some("thresholded"));
    names.extend((has("susceptibility") || has("susceptibility_column")).then_some("r_eff"));
    names
}

/// What only the table of replicates has.
pub(super) fn details(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Degrees => &[],
        Kind::Factor => &["n_s", "lambda", "realised_mean_degree"],
        Kind::Plans | Kind::Audit => &["saved_stderr", "picks", "samples_used", "memory_limited"],
    }
}

fn scenario<'a>(
    point: &Point,
    instance: &'a Instance,
    kind: Kind,
    seed: u64,
) -> Result<Scenario<'a>> {
    let mut scenario = Scenario::new(instance, &point.model, &point.intervention)?;
    if kind != Kind::Factor {
        point.infected.apply(&mut scenario, seed)?;
    }
    Ok(scenario)
}

/// Meets any error that the point would, short of solving it.
pub(super) fn rehearse(point: &Point, instance: &Instance, kind: Kind) -> Result<()> {
    match kind {
        Kind::Degrees => Ok(()),
        Kind::Factor => scenario(point, instance, kind, 0).map(drop),
        Kind::Plans | Kind::Audit => scenario(point, instance, kind, 0)?.problem().map(drop),
    }
}

/// Measures points on one graph. Methods at the same point share what does not depend on them.
pub(super) struct Measurer<'a> {
    instance: &'a Instance,
    kind: Kind,
    seed: u64,
    certificates: HashMap<String, Certificate>,
}

impl<'a> Measurer<'a> {
    pub(super) fn new(instance: &'a Instance, kind: Kind, seed: u64) -> Self {
        Self { instance, kind, seed, certificates: HashMap::new() }
    }

    pub(super) fn measure(&mut self, point: &Point) -> Result<Measured> {
        let graph = &self.instance.graph;
        if self.kind == Kind::Degrees {
            let present =
                self.instance.degree_counts().iter().enumerate().filter(|(_, nodes)| **nodes > 0);
            return Ok(present
                .map(|(degree, &nodes)| {
                    (degree.to_string(), nodes as f64 / graph.node_count() as f64)
                })
                .collect());
        }
        let scenario = scenario(point, self.instance, self.kind, self.seed)?;
        let claim = scenario.paper_factor(point.k.unwrap_or(1))?;
        let mut found = Vec::new();
        if self.kind == Kind::Factor {
            let claim =
                claim.context("the paper gives no factor for --target links with --gamma")?;
            found.extend([
                ("factor", claim.factor.factor),
                ("n_s", claim.factor.n_s as f64),
                ("lambda", claim.factor.lambda),
            ]);
            found.extend(claim.thresholded.map(|thresholded| ("thresholded", thresholded.factor)));
            found.push(("realised_mean_degree", graph.mean_degree()));
        } else {
            found.extend(claim.map(|claim| ("paper_factor", claim.factor.factor)));
            found.extend(self.plan(point, &scenario)?);
        }
        if point.model.has_prior_immunity() {
            let (r0, r_eff) = scenario.reproduction_numbers();
            found.push(("r_eff", r_eff.unwrap_or(r0)));
        }
        Ok(found
            .into_iter()
            .filter(|(_, value)| value.is_finite())
            .map(|(name, value)| (name.into(), value))
            .collect())
    }

    fn plan(&mut self, point: &Point, scenario: &Scenario<'_>) -> Result<Vec<(&'static str, f64)>> {
        let (problem, effort) =
            (scenario.problem()?, point.choice.effort(&point.score, self.seed)?);
        let budget = scenario.picks_within(point.k.unwrap_or(1))?;
        let solution = problem.solve(budget, point.choice.method()?, &effort)?;
        let score = problem.score(&solution.picks, &effort)?;
        let name = point.name_without(&["method", "samples", "precision", "memory", "runs"]);
        let certificate = self
            .certificates
            .get(&name)
            .copied()
            .map_or_else(|| problem.certify(budget, &effort), Ok)?;
        self.certificates.insert(name, certificate);

        let mut found = vec![
            ("saved", score.saved),
            ("saved_stderr", score.saved_stderr),
            ("burden_before", score.burden_before),
            ("burden_after", score.burden_after),
            ("upper_bound", certificate.upper_bound),
            ("certified_ratio", certificate.ratio(&score)),
            ("picks", solution.picks.len() as f64),
            ("samples_used", solution.samples as f64),
            ("memory_limited", (solution.limit == immunize::SampleLimit::Memory).into()),
        ];
        if self.kind == Kind::Audit {
            let best = problem
                .score(&problem.solve(budget, Method::Best, &effort)?.picks, &effort)?
                .saved
                .max(score.saved);
            let infected = &scenario.setting.infected;
            let neighbours = infected.iter().flat_map(|&node| self.instance.graph.neighbours(node));
            let ring: BTreeSet<_> =
                neighbours.filter(|node| infected.binary_search(node).is_err()).collect();
            let ratio = if best == 0.0 { 1.0 } else { score.saved / best };
            found.extend([
                ("best_saved", best),
                ("measured_ratio", ratio),
                ("ring_size", ring.len() as f64),
            ]);
        }
        Ok(found)
    }
}
