//! Runs the four commands: `inspect`, `bound`, `evaluate` and `immunize`.

use std::collections::HashMap;
use std::sync::Arc;

use immunize::{Budget, Certificate, Effort, Pick, Problem, Progress, Score, Solver};

use crate::error::{Result, ensure};
use crate::judging::goal::least_budget;
use crate::judging::question::Question;
use crate::preview;
use crate::request::Request;
use crate::results::immunization::Found;
use crate::results::paper_factor::on_needless_budget;
use crate::results::remarks::texts;
use crate::setup::scenario::Scenario;
use crate::setup::{assemble, doubts};
use crate::unused::{Invocation, Unused};
use crate::{
    Bound, Command, Evaluation, Holdout, Immunization, Inspection, Instance, Message, Options,
    Outcome, Proved, Remarks,
};

/// Receives the notes on what was read before the work starts, and then reports on its progress.
pub trait Observer: Progress {
    /// Is called once every input has been read and checked. `notes` say what was inferred.
    fn begin(&self, notes: &[String]);

    /// Returns whether [`begin`](Self::begin) should also get the routine notes, which only confirm
    /// what a column's name or an option says. A result's `notes` always include the routine notes.
    fn wants_routine_notes(&self) -> bool {
        true
    }
}

/// Runs commands on networks. It caches certificates, so plans that differ only in how they were
/// chosen share one upper bound.
#[derive(Default)]
pub struct Session {
    observer: Option<Arc<dyn Observer>>,
    /// The cached certificates, keyed by the instance's serial number and the options that the
    /// bound depends on.
    certificates: HashMap<(u64, String), Certificate>,
    skips_proved_factor: bool,
}

/// Returns the plan that `solver` would choose if nobody had to be included.
fn free_choice(
    scenario: &Scenario<'_>,
    solver: &dyn Solver,
    budget: Budget,
    effort: &Effort,
) -> Result<Vec<Pick>> {
    let mut setting = scenario.setting.clone();
    setting.rollout.included.clear();
    let problem = Problem::new(&scenario.instance.graph, &scenario.probabilities, setting)?;
    Ok(solver.choose(&problem, budget, effort)?)
}

impl Session {
    /// Returns a session that reports to `observer`.
    pub fn observed(observer: Arc<dyn Observer>) -> Self {
        Self { observer: Some(observer), ..Self::default() }
    }

    /// Returns the same session, but set to skip the proved factor. That factor takes up to a third
    /// of a second, whereas the paper factor takes microseconds.
    #[must_use]
    pub fn without_proved_factor(self) -> Self {
        Self { skips_proved_factor: true, ..self }
    }

    /// Reports what was read into `instance`, and how.
    pub fn inspect(&self, instance: &Instance) -> Inspection {
        Inspection::new(instance, &instance.notes)
    }

    /// Reports as [`Session::inspect`] does, and adds a note on each of `options` that had no
    /// effect. `instance` must have been loaded with these options.
    pub fn inspect_with(&self, instance: &Instance, options: &Options) -> Inspection {
        let unused = Invocation::new(instance, options, Command::Inspect).notes();
        Inspection::new(instance, &instance.notes.iter().cloned().chain(unused).collect::<Vec<_>>())
    }

    /// Lists the options that would have no effect on `command`. The command's result also names
    /// them in its notes. More are found if `instance` is given and has been
    /// [rehearsed](Self::rehearse).
    pub fn unused(instance: Option<&Instance>, options: &Options, command: Command) -> Vec<Unused> {
        Invocation { options, command, instance, plan: None }.unused()
    }

    /// Does everything that `command` would do before it simulates outbreaks, to find any error in
    /// `options`.
    ///
    /// # Errors
    /// Returns the same errors as the command itself.
    pub fn rehearse(instance: &Instance, options: &Options, command: Command) -> Result<()> {
        Self::preview(Some(instance), options, command).map(drop)
    }

    /// [Rehearses](Self::rehearse) `command`, and returns the warnings that a user needs beside its
    /// numbers. Fewer are found without an `instance`.
    ///
    /// # Errors
    /// Returns the same errors as the command itself.
    pub fn cautions(
        instance: Option<&Instance>,
        options: &Options,
        command: Command,
    ) -> Result<Vec<String>> {
        Ok(texts(&Self::preview(instance, options, command)?.cautions))
    }

    /// Returns the [cautions](Self::cautions) and [doubts](Self::doubts) of `command`, as messages
    /// whose options are marked.
    ///
    /// # Errors
    /// Returns the same errors as the command itself.
    pub fn preview(
        instance: Option<&Instance>,
        options: &Options,
        command: Command,
    ) -> Result<Remarks> {
        if command < Command::Bound {
            let doubts = instance.map_or(Vec::new(), |own| doubts::of(own, options, command));
            return Ok(Remarks::new(&[], &[], &doubts));
        }
        let request = Request::new(options, command)?;
        match instance {
            Some(instance) => preview::remarks(instance, &request),
            None => Ok(Remarks::new(&[], &preview::cautions_without_network(&request)?, &[])),
        }
    }

    /// Returns the notes and doubts to show with the [export](Instance::export) of `instance`,
    /// which was loaded with `options`.
    pub fn remarks_on_export(instance: &Instance, options: &Options) -> Remarks {
        let left_out =
            instance.left_out_of_export().map(|what| format!("  the copy leaves out {what}"));
        let unused = Invocation::new(instance, options, Command::Inspect).notes();
        let notes = Vec::from_iter(instance.notes.iter().cloned().chain(left_out).chain(unused));
        Remarks::new(&notes, &[], &doubts::of(instance, options, Command::Inspect))
    }

    /// Returns the doubts that `command` would raise about the input.
    pub fn doubts(instance: &Instance, options: &Options, command: Command) -> Vec<String> {
        // Only a run that can be set up gets as far as reading its plans.
        match Self::preview(Some(instance), options, command) {
            Ok(remarks) => texts(&remarks.doubts),
            Err(_) => Message::all(doubts::of(instance, options, command)).1,
        }
    }

    /// Computes the paper factor and the proved factor.
    ///
    /// # Errors
    /// Returns an error if the options are wrong or do not fit the network, or the paper gives no
    /// factor for them.
    pub fn bound(&self, instance: &Instance, options: &Options) -> Result<Bound> {
        let request = Request::new(options, Command::Bound)?;
        let mut scenario = assemble::scenario(instance, &request)?;
        scenario.notes.extend(Invocation::new(instance, options, Command::Bound).notes());
        let k = scenario.k().unwrap_or(1);
        scenario.cautions.extend(on_needless_budget(&scenario.setting, k, scenario.candidates()));
        let bound = Bound::new(&scenario, k, self.proved(&scenario, Budget::Picks(k), None))?;
        self.begin(&scenario);
        Ok(bound)
    }

    /// Scores [`Options::plan`], or the outbreak with no plan if none is given.
    ///
    /// # Errors
    /// Returns an error if the options or the plan are wrong, or do not fit the network.
    pub fn evaluate(&self, instance: &Instance, options: &Options) -> Result<Evaluation> {
        let request = Request::new(options, Command::Evaluate)?;
        let question = Question::read(instance, &request)?;
        let (scenario, problem, plan) =
            (&question.scenario, question.problem()?, &question.plan.picks);
        let budget = match scenario.costs.are_the_measure {
            true => Budget::Spend(problem.costs(plan)?.iter().fold(0.0, |sum, cost| sum + cost)),
            false => Budget::Picks(scenario.setting.rollout.pass_on.unwrap_or(plan.len())),
        };
        let effort = self.begin(scenario);
        let (score, _) = question.judge(&problem, plan, None, budget, &effort)?;
        Ok(Evaluation::new(
            scenario,
            Outcome::new(&question, &problem, plan, Some(score), &effort)?,
        ))
    }

    /// Chooses a plan, scores it and certifies it.
    ///
    /// # Errors
    /// Returns an error if the options are wrong, or do not fit the network.
    pub fn immunize(&mut self, instance: &Instance, options: &Options) -> Result<Immunization> {
        let request = Request::new(options, Command::Immunize)?;
        self.choose(instance, &request, &request.method.expect("the options name a method"))
    }

    /// Runs [`Session::immunize`] with a custom solver in place of [`Options::method`].
    ///
    /// # Errors
    /// Returns the same errors as [`Session::immunize`], or if the options name a method, or if the
    /// solver fails.
    pub fn immunize_by(
        &mut self,
        solver: &dyn Solver,
        instance: &Instance,
        options: &Options,
    ) -> Result<Immunization> {
        ensure!(
            options.method.is_none(),
            "⟦--method⟧ cannot be used with a custom solver; keep one"
        );
        let request = Request { method: None, ..Request::new(options, Command::Immunize)? };
        self.choose(instance, &request, solver)
    }

    fn choose(
        &mut self,
        instance: &Instance,
        request: &Request<'_>,
        solver: &dyn Solver,
    ) -> Result<Immunization> {
        let question = Question::read(instance, request)?;
        let (scenario, problem) = (&question.scenario, question.problem()?);
        let (effort, is_judged) = (self.begin(scenario), request.judging.is_wanted);
        let (budget, solution) = match question.budget {
            Some(budget) => (budget, solver.solve(&problem, budget, &effort)?),
            None => {
                let (goal, by_cost) =
                    (request.goal().unwrap_or(1.0), scenario.costs.are_the_measure);
                least_budget(&problem, goal, by_cost, solver, request.method, &effort)?
            }
        };
        // A plan for a goal is always scored. Under --plan-only the question has no rivals.
        let free = (is_judged && !scenario.setting.rollout.included.is_empty())
            .then(|| free_choice(scenario, solver, budget, &effort))
            .transpose()?;
        let judge = || question.judge(&problem, &solution.picks, free, budget, &effort);
        let (score, again) =
            (is_judged || request.goal().is_some()).then(judge).transpose()?.unzip();
        let certificate = (is_judged && !request.model.can_do_harm())
            .then(|| self.certify(scenario, &problem, budget, &effort))
            .transpose()?;
        let (k, claim) = match budget {
            Budget::Picks(picks) => {
                let k = scenario.k().unwrap_or(picks * scenario.doses_per_pick());
                (k, scenario.paper_factor(k)?)
            }
            // There is no paper factor for a spend, because the paper has no costs.
            _ => (solution.picks.len(), None),
        };
        let proved = match is_judged {
            true => self.proved(scenario, budget, score.as_ref()),
            false => Proved::none("⟦--plan-only⟧ skips it"),
        };
        let outcome = Outcome::new(&question, &problem, &solution.picks, score, &effort)?;
        let holdout = again.flatten().and_then(|again| {
            Holdout::new(&question, &again, outcome.score.as_ref()?, outcome.doses)
        });
        let method = solver.name().into();
        let found =
            Found { k, budget, method, solution, outcome, holdout, certificate, claim, proved };
        Ok(Immunization::new(scenario, found))
    }

    fn proved(&self, scenario: &Scenario<'_>, budget: Budget, score: Option<&Score>) -> Proved {
        match self.skips_proved_factor {
            true => Proved::none("it was not asked for"),
            false => Proved::new(scenario, budget, score),
        }
    }

    fn begin(&self, scenario: &Scenario<'_>) -> Effort {
        let mut effort = scenario.request.effort.clone();
        if let Some(observer) = &self.observer {
            let is_wanted = |note: &&String| {
                observer.wants_routine_notes() || !scenario.instance.routine_notes.contains(note)
            };
            observer.begin(&Message::all(scenario.notes.iter().filter(is_wanted)).1);
            effort.progress = Some(observer.clone());
        }
        effort
    }

    fn certify(
        &mut self,
        scenario: &Scenario<'_>,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Certificate> {
        let options = scenario.request.options;
        let relevant = Options {
            method: None,
            samples: None,
            precision: None,
            memory: options.memory.clone().filter(|_| options.tight()),
            runs: None,
            compare: None,
            by: None,
            ..options.clone()
        };
        let key = (scenario.instance.serial, format!("{relevant:?} {budget:?}"));
        let certificate = self
            .certificates
            .get(&key)
            .copied()
            .map_or_else(|| problem.certify_within(budget, effort), Ok)?;
        self.certificates.insert(key, certificate);
        Ok(certificate)
    }
}
