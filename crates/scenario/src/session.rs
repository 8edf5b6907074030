//! The four commands.

use std::collections::HashMap;
use std::sync::Arc;

use immunize::{Budget, Certificate, Effort, Problem, Progress, Score, Setting};

use crate::build::disease;
use crate::build::lengths::Lengths;
use crate::build::paper_factor::on_needless_budget;
use crate::build::proved_factor::Proved;
use crate::build::scenario::Scenario;
use crate::build::unused::{Run, Unused};
use crate::build::{doubts, effort, generator, intervention, model};
use crate::error::Result;
use crate::goal::least_budget;
use crate::question::Question;
use crate::results::immunization::Found;
use crate::results::outcome::on_same_contacts;
use crate::{
    Bound, Command, Evaluation, Immunization, Inspection, Instance, Options, Outcome, Record,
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

impl Options {
    /// Checks all that can be checked with no network.
    ///
    /// # Errors
    /// Names the first option at fault.
    pub fn check(&self, command: Command) -> Result<()> {
        self.check_values(command)?;
        if self.family.is_some() {
            generator::check(self, command)?;
        }
        if command >= Command::Bound {
            let mut setting = Setting::new(Vec::new());
            model::apply_globals(self, &mut setting)?;
            intervention::apply_globals(self, &mut setting)?;
            setting.check(0)?;
            effort::of(self)?;
        }
        Ok(())
    }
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
        Self::cautions(Some(instance), options, command).map(drop)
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
        if command < Command::Bound {
            return Ok(Vec::new());
        }
        let Some(instance) = instance else {
            let (mut setting, mut cautions) = (Setting::new(Vec::new()), Vec::new());
            if options.step.is_none() {
                disease::apply(&Lengths::of(options)?, None, &mut setting, &mut cautions)?;
            }
            let k = if let Some(crate::Budget::Count(k)) = options.k { Some(k) } else { None };
            let sizes = k.zip(generator::candidates(options));
            cautions.extend(
                sizes.and_then(|(k, candidates)| on_needless_budget(options, k, candidates)),
            );
            return Ok(cautions);
        };
        let mut scenario = match command {
            Command::Bound => Scenario::new(instance, options, command)?,
            _ => {
                let question = Question::read(instance, options, command)?;
                question.problem()?;
                question.scenario
            }
        };
        let needless =
            scenario.k(options).and_then(|k| on_needless_budget(options, k, scenario.candidates()));
        scenario.cautions.extend(needless);
        if options.has_plan(command) && instance.is_whole_log() {
            scenario.cautions.push(on_same_contacts(command));
        }
        if scenario.setting.can_do_harm() && options.cycle.is_none() {
            scenario.cautions.push("outbreaks end with the log, even if they are still running; add --cycle to repeat it".into());
        }
        Ok(scenario.cautions)
    }

    /// What `command` would doubt in the input, as its result's `doubts` do.
    pub fn doubts(instance: &Instance, options: &Options, command: Command) -> Vec<String> {
        doubts::of(instance, options, command)
    }

    /// The paper factor, and the proved factor.
    ///
    /// # Errors
    /// If the options are wrong or do not fit the network, or the paper gives no factor for them.
    pub fn bound(&self, instance: &Instance, options: &Options) -> Result<Bound> {
        let mut scenario = Scenario::new(instance, options, Command::Bound)?;
        scenario.notes.extend(Run::new(instance, options, Command::Bound).notes());
        let record = Record::new(Command::Bound, instance, options);
        let k = scenario.k(options).unwrap_or(1);
        scenario.cautions.extend(on_needless_budget(options, k, scenario.candidates()));
        let proved = self.proved(&scenario, options, Budget::Picks(k), None);
        let bound = Bound::new(&scenario, k, proved, record)?;
        self.begin(&scenario, options)?;
        Ok(bound)
    }

    /// Scores [`Options::plan`], or the outbreak with none.
    ///
    /// # Errors
    /// If the options or the plan are wrong, or do not fit the network.
    pub fn evaluate(&self, instance: &Instance, options: &Options) -> Result<Evaluation> {
        let question = Question::read(instance, options, Command::Evaluate)?;
        let (scenario, problem, plan) =
            (&question.scenario, question.problem()?, &question.plan.picks);
        let budget = match scenario.costs.are_the_measure {
            true => Budget::Spend(problem.costs(plan)?.iter().fold(0.0, |sum, cost| sum + cost)),
            false => Budget::Picks(plan.len()),
        };
        let (score, _) = question.judge(&problem, plan, budget, &self.begin(scenario, options)?)?;
        let outcome =
            Outcome::new(scenario, options, &problem, plan, Some(score), Command::Evaluate)?;
        Ok(Evaluation::new(
            scenario,
            options,
            outcome.judged(scenario, &question.rivals, question.by.as_ref()),
        ))
    }

    /// Chooses a plan, scores it and certifies it.
    ///
    /// # Errors
    /// If the options are wrong, or do not fit the network.
    pub fn immunize(&mut self, instance: &Instance, options: &Options) -> Result<Immunization> {
        let question = Question::read(instance, options, Command::Immunize)?;
        let (scenario, problem) = (&question.scenario, question.problem()?);
        let method = question.method;

        let effort = self.begin(scenario, options)?;
        let (budget, solution) = match question.budget {
            Some(budget) => (budget, problem.solve_within(budget, method, &effort)?),
            None => {
                let (goal, by_cost) = (options.goal.unwrap_or(1.0), scenario.costs.are_the_measure);
                least_budget(&problem, goal, by_cost, method, &effort)?
            }
        };
        // A plan for a goal is always scored. Under --plan-only the question has no rivals.
        let (mut score, mut holdout) = (None, None);
        if options.is_judged(Command::Immunize) || options.goal.is_some() {
            let judged = question.judge(&problem, &solution.picks, budget, &effort)?;
            (score, holdout) = (Some(judged.0), judged.1);
        }
        let certificate = (!options.plan_only() && !problem.setting().can_do_harm())
            .then(|| self.certify(instance, &problem, budget, options, &effort))
            .transpose()?;
        let (k, claim) = match budget {
            Budget::Picks(picks) => {
                let k = scenario.k(options).unwrap_or(picks * scenario.doses_per_pick());
                (k, scenario.paper_factor(k)?)
            }
            // The paper has no costs.
            _ => (solution.picks.len(), None),
        };
        let proved = match options.plan_only() {
            true => Proved::none("--plan-only skips it"),
            false => self.proved(scenario, options, budget, score.as_ref()),
        };
        let outcome =
            Outcome::new(scenario, options, &problem, &solution.picks, score, Command::Immunize)?;
        let found = Found {
            outcome: outcome.judged(scenario, &question.rivals, question.by.as_ref()),
            holdout,
            claim,
            proved,
            k,
            budget,
            method,
            solution,
            certificate,
        };
        Ok(Immunization::new(scenario, options, found))
    }

    fn proved(
        &self,
        scenario: &Scenario<'_>,
        options: &Options,
        budget: Budget,
        score: Option<&Score>,
    ) -> Proved {
        match self.skips_proved_factor {
            true => Proved::none("it was not asked for"),
            false => Proved::new(scenario, options, budget, score),
        }
    }

    fn begin(&self, scenario: &Scenario<'_>, options: &Options) -> Result<Effort> {
        let mut effort = effort::of(options)?;
        if let Some(observer) = &self.observer {
            observer.begin(&scenario.notes);
            effort.progress = Some(observer.clone());
        }
        Ok(effort)
    }

    fn certify(
        &mut self,
        instance: &Instance,
        problem: &Problem<'_>,
        budget: Budget,
        options: &Options,
        effort: &Effort,
    ) -> Result<Certificate> {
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
        let key = (instance.serial, format!("{relevant:?} {budget:?}"));
        let certificate = self
            .certificates
            .get(&key)
            .copied()
            .map_or_else(|| problem.certify_within(budget, effort), Ok)?;
        self.certificates.insert(key, certificate);
        Ok(certificate)
    }
}
