//! Computes the measures of one point, by running a command and taking the numbers from its result.

use anyhow::Result;
use scenario::{Command, Comparison, Error, Instance, Options, Outcome, Session, Table};
use serde::Serialize;
use serde_json::Value;

use super::audit::{self, Best, Saving};
use super::unit::{Finished, Measured};
use crate::config::measures::{HOLDOUT, OF_RIVAL, OF_VALUE};
use crate::config::{Config, KEEPABLE, SweepKind};
use crate::table::to_csv;

/// If a point has fewer `samples` than this, an audit's search for the best plan chooses its own
/// number of samples.
const FEWEST_FOR_THE_BEST: usize = 1000;

/// Computes the measures of points that share one graph.
pub(super) struct Measurer<'a> {
    instance: &'a Instance,
    kind: SweepKind,
    session: Session,
    best: Vec<(Options, Best)>,
}

/// Returns every finite number in a result, and the numbers in `more`. True and false become 1
/// and 0. A number in a nested object gets a joined name, such as `holdout_saved`.
fn numbers(result: &impl Serialize, more: &[(&str, Option<f64>)]) -> Measured {
    fn collect(value: &Value, start: &str, found: &mut Measured) {
        for (name, value) in
            value.as_object().into_iter().flatten().filter(|own| own.0 != "options")
        {
            found.extend(
                value
                    .as_f64()
                    .or(value.as_bool().map(f64::from))
                    .map(|number| (format!("{start}{name}"), number)),
            );
            if value.is_object() {
                collect(value, &format!("{start}{name}_"), found);
            }
        }
    }
    let mut found = Measured::new();
    collect(&serde_json::to_value(result).unwrap_or_default(), "", &mut found);
    found.extend(more.iter().filter_map(|&(name, value)| Some((name.into(), value?))));
    found
}

/// Returns the measures of the baselines. `names` are their names as the config writes them.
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

/// Returns the measures of the baselines, and the measures for each value of the column `by`.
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
    pub(super) fn new(instance: &'a Instance, config: &Config) -> Self {
        let session = if config.proves() {
            Session::default()
        } else {
            Session::default().without_proved_factor()
        };
        Self { instance, kind: config.kind, session, best: Vec::new() }
    }

    /// Measures one point. `rivals` are the names in `compare`, as the config writes them. The
    /// inner error says that the point is impossible.
    pub(super) fn measure(
        &mut self,
        options: &Options,
        rivals: &[String],
    ) -> Result<Result<Finished, Error>> {
        let found = match self.kind {
            SweepKind::Degrees => Ok((self.degree_shares(), None)),
            SweepKind::Factor => {
                self.bound(&self.session, options).map(|measured| (measured, None))
            }
            SweepKind::Plans | SweepKind::Audit => {
                self.plan(options, rivals).map(|(measured, tables)| (measured, Some(tables)))
            }
        };
        let (measured, tables) = match found {
            Ok(found) => found,
            Err(error) => return Ok(Err(error)),
        };
        let mut finished = Finished { measured, ..Finished::default() };
        for (name, table) in
            KEEPABLE[1..].iter().zip(tables.iter().flatten()).filter(|own| own.1.height() > 0)
        {
            finished.tables.insert((*name).into(), String::from_utf8(to_csv(table)?)?);
        }
        Ok(Ok(finished))
    }

    fn degree_shares(&self) -> Measured {
        let (counts, all) =
            (self.instance.degree_counts(), self.instance.graph().node_count() as f64);
        let present = counts.iter().enumerate().filter(|(_, nodes)| **nodes > 0);
        present.map(|(degree, &nodes)| (degree.to_string(), nodes as f64 / all)).collect()
    }

    fn bound(&self, session: &Session, options: &Options) -> Result<Measured, Error> {
        let bound = session.bound(self.instance, options)?;
        let more = [
            ("factor", Some(bound.paper_factor)),
            ("thresholded", bound.thresholded_factor),
            ("realised_mean_degree", Some(self.instance.graph().mean_degree())),
        ];
        Ok(numbers(&bound, &more))
    }

    /// Returns the measures of `bound` at the budget `k`, or none if the paper gives no factor for
    /// this model.
    fn bound_beside_plan(
        &self,
        session: &Session,
        options: &Options,
        k: Option<usize>,
    ) -> Measured {
        let mut at_k = options.clone();
        (at_k.k, at_k.goal, at_k.compare) = (k.map(Into::into), None, None);
        let mean_degree = [("realised_mean_degree".into(), self.instance.graph().mean_degree())];
        k.and_then(|_| self.bound(session, &at_k).ok()).unwrap_or_else(|| mean_degree.into())
    }

    /// Chooses or scores a plan. Also returns the known cases and the plan.
    fn plan(
        &mut self,
        options: &Options,
        rivals: &[String],
    ) -> Result<(Measured, [Table; 2]), Error> {
        let cases = |ids: &[String]| {
            let mut table = Table::default();
            table.push("node", ids.iter().cloned());
            table
        };
        if options.plan.is_some() {
            let result = self.session.evaluate(self.instance, options)?;
            let k = if options.chooses_households() {
                result.outcome.doses
            } else {
                result.plan.height()
            };
            let mut measured = self.bound_beside_plan(&self.session, options, Some(k));
            measured.extend(numbers(&result, &[]));
            measured.extend(judged(&result.outcome, rivals));
            return Ok((measured, [cases(&result.infected), result.plan]));
        }
        let (result, of_audit) = match self.kind {
            SweepKind::Audit => {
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
        // The proved factor is skipped here, because the plan's result already has it.
        let quick = Session::default().without_proved_factor();
        let mut measured =
            self.bound_beside_plan(&quick, options, result.paper_factor.and(Some(result.k)));
        measured.extend(numbers(&result, &more));
        measured.extend(of_audit);
        measured.extend(judged(&result.outcome, rivals));
        let later = result.holdout.iter().flat_map(|later| of_rivals(&later.comparison, rivals));
        measured.extend(later.map(|(name, value)| (format!("{HOLDOUT}{name}"), value)));
        Ok((measured, [cases(&result.infected), result.plan]))
    }

    /// Returns the saving of the best plan. This is the optimum if there are few enough plans to
    /// try them all, and otherwise the default solver's plan. All methods of an audit share the
    /// result.
    fn best_saving(&mut self, options: &Options) -> Result<Best, Error> {
        let mut own = options.clone();
        (own.method, own.compare) = (Some("exhaustive".into()), Some(Vec::new()));
        // An audit of greedy with few samples still needs a good plan to compare it with.
        own.samples.take_if(|samples| *samples < FEWEST_FOR_THE_BEST);
        if let Some(&(_, known)) = self.best.iter().find(|known| known.0 == own) {
            return Ok(known);
        }
        let key = own.clone();
        // Under a goal, neither the budget nor the number of plans is known beforehand.
        let is_exhaustive =
            own.goal.is_none() && Session::rehearse(self.instance, &own, Command::Immunize).is_ok();
        own.method.take_if(|_| !is_exhaustive);
        let saving = Saving::of(&self.session.immunize(self.instance, &own)?);
        self.best.push((key, Best { saving, is_exhaustive }));
        Ok(Best { saving, is_exhaustive })
    }
}
