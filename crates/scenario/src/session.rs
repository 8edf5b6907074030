//! The four commands.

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
use crate::unused::{Run, Unused};
use crate::{
    Bound, Command, Evaluation, Holdout, Immunization, Inspection, Instance, Message, Options,
    Outcome, Proved, Remarks,
};

/// Hears what was read before the work starts, and then how the work is going.
pub trait Observer: Progress {
    /// Every input has been read and checked. `notes` say what was inferred.
    fn begin(&self, notes: &[String]);
}

/// Runs commands on one network. Plans that differ only in how they were chosen share a bound.
#[derive(Default)]
pub struct Session {
    observer: Option<Arc<dyn Observer>>,
    /// By the instance's serial number and the options that the bound depends on.
    certificates: HashMap<(u64, String), Certificate>,
    skips_proved_factor: bool,
}

/// What `solver` would choose if no one had to be included.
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
    /// A session that reports to `observer`.
    pub fn observed(observer: Arc<dyn Observer>) -> Self {
        Self { observer: Some(observer), ..Self::default() }
    }

    /// The same session, but its results have no proved factor. That factor takes up to a third of a
    /// second, where the paper factor takes microseconds.
    #[must_use]
    pub fn without_proved_factor(self) -> Self {
        Self { skips_proved_factor: true, ..self }
    }

    /// What was read, and how.
    pub fn inspect(&self, instance: &Instance) -> Inspection {
        Inspection::new(instance, &instance.notes)
    }

    /// The same, with a note on any of `options`, which loaded it, that had no effect.
    pub fn inspect_with(&self, instance: &Instance, options: &Options) -> Inspection {
        let unused = Run::new(instance, options, Command::Inspect).notes();
        Inspection::new(instance, &instance.notes.iter().cloned().chain(unused).collect::<Vec<_>>())
    }

    /// The options that would have no effect on `command`, which its result's notes also name.
    /// More can be told with the `instance`, once it has been [rehearsed](Self::rehearse).
    pub fn unused(instance: Option<&Instance>, options: &Options, command: Command) -> Vec<Unused> {
        Run { options, command, instance, plan: None }.unused()
    }

    /// Meets any error in `options` that `command` would, short of sampling outbreaks.
    ///
    /// # Errors
    /// As the command itself.
    pub fn rehearse(instance: &Instance, options: &Options, command: Command) -> Result<()> {
        Self::preview(Some(instance), options, command).map(drop)
    }

    /// [Rehearses](Self::rehearse) `command`, and returns what a user should know who sees only its
    /// figures. Less can be told with no `instance`.
    ///
    /// # Errors
    /// As the command itself.
    pub fn cautions(
        instance: Option<&Instance>,
        options: &Options,
        command: Command,
    ) -> Result<Vec<String>> {
        Ok(texts(&Self::preview(instance, options, command)?.cautions))
    }

    /// Those [cautions](Self::cautions) and [doubts](Self::doubts), with their options as parts.
    ///
    /// # Errors
    /// As the command itself.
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

    /// What to tell someone who takes the [export](Instance::export) of `instance`, which `options` loaded.
    pub fn remarks_on_export(instance: &Instance, options: &Options) -> Remarks {
        let left_out =
            instance.left_out_of_export().map(|what| format!("  the copy leaves out {what}"));
        let unused = Run::new(instance, options, Command::Inspect).notes();
        let notes = Vec::from_iter(instance.notes.iter().cloned().chain(left_out).chain(unused));
        Remarks::new(&notes, &[], &doubts::of(instance, options, Command::Inspect))
    }

    /// What `command` would doubt in the input, as its result's `doubts` do.
    pub fn doubts(instance: &Instance, options: &Options, command: Command) -> Vec<String> {
        // Only a run that can be set up gets as far as reading its plans.
        match Self::preview(Some(instance), options, command) {
            Ok(remarks) => texts(&remarks.doubts),
            Err(_) => Message::all(doubts::of(instance, options, command)).1,
        }
    }

    /// The paper factor, and the proved factor.
    ///
    /// # Errors
    /// If the options are wrong or do not fit the network, or the paper gives no factor for them.
    pub fn bound(&self, instance: &Instance, options: &Options) -> Result<Bound> {
        let request = Request::new(options, Command::Bound)?;
        let mut scenario = assemble::scenario(instance, &request)?;
        scenario.notes.extend(Run::new(instance, options, Command::Bound).notes());
        let k = scenario.k().unwrap_or(1);
        scenario.cautions.extend(on_needless_budget(&scenario.setting, k, scenario.candidates()));
        let bound = Bound::new(&scenario, k, self.proved(&scenario, Budget::Picks(k), None))?;
        self.begin(&scenario);
        Ok(bound)
    }

    /// Scores [`Options::plan`], or the outbreak with none.
    ///
    /// # Errors
    /// If the options or the plan are wrong, or do not fit the network.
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
    /// If the options are wrong, or do not fit the network.
    pub fn immunize(&mut self, instance: &Instance, options: &Options) -> Result<Immunization> {
        let request = Request::new(options, Command::Immunize)?;
        self.choose(instance, &request, &request.method.expect("the options name a method"))
    }

    /// [`Session::immunize`] with a solver of one's own in place of [`Options::method`].
    ///
    /// # Errors
    /// As [`Session::immunize`], or if the options name a method, or the solver fails.
    pub fn immunize_by(
        &mut self,
        solver: &dyn Solver,
        instance: &Instance,
        options: &Options,
    ) -> Result<Immunization> {
        ensure!(
            options.method.is_none(),
            "⟦--method⟧ cannot be used with a solver of one's own; keep one"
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
            // The paper has no costs.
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
            observer.begin(&Message::all(&scenario.notes).1);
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
