//! One point's numbers, taken by name from the results that the commands give.

use std::collections::BTreeSet;

use scenario::{Comparison, Error, Immunization, Instance, Options, Outcome, Session};
use serde::Serialize;

use super::journal::Measured;
use crate::config::Kind;
use crate::config::measures::{HOLDOUT, OF_RIVAL, OF_VALUE};

/// Measures points on one graph.
pub(super) struct Measurer<'a> {
    instance: &'a Instance,
    kind: Kind,
    session: Session,
}

/// Every finite number of a result, and `more` under names of their own.
fn numbers(result: &impl Serialize, more: &[(&str, Option<f64>)]) -> Measured {
    let json = serde_json::to_value(result).unwrap_or_default();
    let own =
        json.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value.as_f64()));
    own.chain(more.iter().copied())
        .filter_map(|(name, value)| Some((name.into(), value?)))
        .collect()
}

/// `names` are the rivals', as the config writes them.
fn of_rivals(comparison: &[Comparison], names: &[String]) -> Measured {
    let named = |(own, name): (&Comparison, &String)| {
        let [saved, lead] = OF_RIVAL.map(|start| format!("{start}{name}"));
        [
            (format!("{saved}_stderr"), own.saved_stderr),
            (format!("{lead}_stderr"), own.lead_stderr),
            (saved, own.saved),
            (lead, own.lead),
        ]
    };
    comparison.iter().zip(names).flat_map(named).collect()
}

/// The figures of the rivals, and those for each value of the column `by`.
fn judged(outcome: &Outcome, rivals: &[String]) -> Measured {
    let mut measured = of_rivals(&outcome.comparison, rivals);
    for row in outcome.by.iter().flatten() {
        let names = OF_VALUE.map(|start| format!("{start}{}", row.label()));
        measured.extend(names.into_iter().zip([
            row.doses,
            row.infected_before,
            row.infected_after,
        ]));
    }
    measured
}

impl<'a> Measurer<'a> {
    pub(super) fn new(instance: &'a Instance, kind: Kind) -> Self {
        Self { instance, kind, session: Session::default() }
    }

    /// `rivals` are the names in `compare`, as the config writes them.
    pub(super) fn measure(
        &mut self,
        options: &Options,
        rivals: &[String],
    ) -> Result<Measured, Error> {
        let graph = self.instance.graph();
        match self.kind {
            Kind::Degrees => {
                let present = self
                    .instance
                    .degree_counts()
                    .iter()
                    .enumerate()
                    .filter(|(_, nodes)| **nodes > 0);
                Ok(present
                    .map(|(degree, &nodes)| {
                        (degree.to_string(), nodes as f64 / graph.node_count() as f64)
                    })
                    .collect())
            }
            Kind::Factor => {
                let bound = self.session.bound(self.instance, options)?;
                let more = [
                    ("factor", Some(bound.paper_factor)),
                    ("thresholded", bound.thresholded_factor),
                    ("realised_mean_degree", Some(graph.mean_degree())),
                ];
                Ok(numbers(&bound, &more))
            }
            Kind::Plans if options.plan.is_some() => {
                let result = self.session.evaluate(self.instance, options)?;
                Ok(numbers(&result, &[])
                    .into_iter()
                    .chain(judged(&result.outcome, rivals))
                    .collect())
            }
            Kind::Plans | Kind::Audit => {
                let result = self.session.immunize(self.instance, options)?;
                let mut more = vec![
                    ("picks", Some(result.plan.height() as f64)),
                    ("samples_used", Some(result.samples as f64)),
                    ("memory_limited", Some((result.samples_set_by == "memory").into())),
                ];
                if self.kind == Kind::Audit {
                    more.extend(
                        self.audit(&result, options)?.map(|(name, value)| (name, Some(value))),
                    );
                }
                let mut measured = numbers(&result, &more);
                measured.extend(judged(&result.outcome, rivals));
                if let Some(later) = &result.holdout {
                    let own =
                        numbers(later, &[]).into_iter().chain(of_rivals(&later.comparison, rivals));
                    measured.extend(own.map(|(name, value)| (format!("{HOLDOUT}{name}"), value)));
                }
                Ok(measured)
            }
        }
    }

    /// Sets `result` beside the default solver's plan.
    fn audit(
        &mut self,
        result: &Immunization,
        options: &Options,
    ) -> Result<[(&'static str, f64); 3], Error> {
        let mut by_default = options.clone();
        (by_default.method, by_default.compare) = (None, Some(Vec::new()));
        let saved = result.outcome.saved.unwrap_or(0.0);
        let best = self
            .session
            .immunize(self.instance, &by_default)?
            .outcome
            .saved
            .map_or(saved, |best| best.max(saved));

        let infected: BTreeSet<u32> =
            result.infected.iter().filter_map(|id| self.instance.labels().find(id)).collect();
        let neighbours = infected.iter().flat_map(|&node| self.instance.graph().neighbours(node));
        let ring: BTreeSet<_> = neighbours.filter(|node| !infected.contains(node)).collect();
        let ratio = if best == 0.0 { 1.0 } else { saved / best };
        Ok([("best_saved", best), ("measured_ratio", ratio), ("ring_size", ring.len() as f64)])
    }
}
