//! One point's numbers, taken by name from the results that the commands give.

use scenario::{Comparison, Error, Instance, Options, Outcome, Session};
use serde::Serialize;

use super::audit::{self, Saving};
use super::journal::Measured;
use crate::config::Kind;
use crate::config::measures::{HOLDOUT, OF_RIVAL, OF_VALUE};

/// Below this many `samples`, an audit's default solver chooses its own number.
const FEWEST_FOR_THE_BEST: usize = 1000;

/// Measures points on one graph.
pub(super) struct Measurer<'a> {
    instance: &'a Instance,
    kind: Kind,
    session: Session,
    best: Vec<(Options, Saving)>,
}

/// Every finite number of a result, with 1 and 0 for true and false, and `more` under names of their own.
fn numbers(result: &impl Serialize, more: &[(&str, Option<f64>)]) -> Measured {
    let json = serde_json::to_value(result).unwrap_or_default();
    let own =
        json.as_object().into_iter().flatten().map(|(name, value)| {
            (name.as_str(), value.as_f64().or(value.as_bool().map(f64::from)))
        });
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
        Self { instance, kind, session: Session::default(), best: Vec::new() }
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
                let (result, of_audit) = match self.kind {
                    Kind::Audit => {
                        let best = self.best_saving(options)?;
                        audit::run(&mut self.session, self.instance, options, best)?
                    }
                    _ => (self.session.immunize(self.instance, options)?, Measured::new()),
                };
                let more = [
                    ("picks", Some(result.plan.height() as f64)),
                    ("samples_used", Some(result.samples as f64)),
                    ("memory_limited", Some((result.samples_set_by == "memory").into())),
                ];
                let mut measured = numbers(&result, &more);
                measured.extend(of_audit);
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

    /// What the default solver's plan saves. The methods of an audit share it.
    fn best_saving(&mut self, options: &Options) -> Result<Saving, Error> {
        let mut by_default = options.clone();
        (by_default.method, by_default.compare) = (None, Some(Vec::new()));
        // An audit of greedy on few samples still needs a good plan to measure it against.
        by_default.samples.take_if(|samples| *samples < FEWEST_FOR_THE_BEST);
        if let Some(&(_, known)) = self.best.iter().find(|known| known.0 == by_default) {
            return Ok(known);
        }
        let saving = Saving::of(&self.session.immunize(self.instance, &by_default)?);
        self.best.push((by_default, saving));
        Ok(saving)
    }
}
