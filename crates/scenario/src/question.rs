//! All that `evaluate` and `immunize` read and check before any outbreak is drawn.

use immunize::{Budget, Effort, Method, Pick, Problem, Score};

use crate::build::breakdown::Breakdown;
use crate::build::holdout::Later;
use crate::build::plan::PlanFile;
use crate::build::rivals::Rivals;
use crate::build::scenario::Scenario;
use crate::build::unused::Run;
use crate::error::Result;
use crate::options::values::choose;
use crate::{Command, Holdout, Instance, Options};

pub(crate) struct Question<'a> {
    pub scenario: Scenario<'a>,
    /// The one to score; empty if there is none.
    pub plan: PlanFile,
    /// What `-k` or `--spend` allows a plan that is to be chosen.
    pub budget: Option<Budget>,
    /// What chooses that plan.
    pub method: Method,
    pub rivals: Rivals,
    pub by: Option<Breakdown>,
    later: Option<Later<'a>>,
    /// From this many infected nodes, an outbreak is large.
    large: usize,
}

impl<'a> Question<'a> {
    pub(crate) fn read(
        instance: &'a Instance,
        options: &Options,
        command: Command,
    ) -> Result<Self> {
        let mut scenario = Scenario::new(instance, options, command)?;
        let (plan, budget) = match command {
            Command::Immunize => (PlanFile::default(), scenario.budget(options)?),
            _ => (PlanFile::read_own(options, &mut scenario)?, None),
        };
        let rivals = Rivals::read(options, command, &mut scenario)?;
        let is_judged = options.is_judged(command);
        let by = Breakdown::read(instance, options)?.filter(|_| is_judged);
        by.iter().flat_map(|by| by.note.clone()).for_each(|note| scenario.note(note));
        let later =
            Later::new(&scenario, options)?.filter(|_| is_judged && command == Command::Immunize);
        let given = (command == Command::Evaluate).then_some(&plan.picks[..]);
        scenario.notes.extend(Run { plan: given, ..Run::new(instance, options, command) }.notes());
        let method = choose("--method", &options.method(), Method::NAMED)?;
        Ok(Self {
            scenario,
            plan,
            budget,
            method,
            rivals,
            by,
            later,
            large: options.large_in(instance),
        })
    }

    /// Checks the plans and the budget against it.
    pub(crate) fn problem(&self) -> Result<Problem<'_>> {
        let problem = self.scenario.problem()?;
        problem.check_plan(&self.plan.picks).map_err(|error| self.plan.explain(error))?;
        self.budget.map_or(Ok(()), |budget| problem.check_method_within(budget, self.method))?;
        self.rivals.check(&problem, self.budget)?;
        self.later.iter().try_for_each(|later| later.scenario.problem().map(drop))?;
        Ok(problem)
    }

    /// Scores `plan` beside the rivals, whose methods get `budget`, and again on any kept-back contacts.
    pub(crate) fn judge(
        &self,
        problem: &Problem<'_>,
        plan: &[Pick],
        budget: Budget,
        effort: &Effort,
    ) -> Result<(Score, Option<Holdout>)> {
        let rivals = self.rivals.plans(problem, budget, effort)?;
        let (score, doses) = (problem.compare(plan, &rivals, effort)?, problem.doses(plan)?);
        let again = |later: &Later<'_>| -> Result<Holdout> {
            let rivals = self.rivals.carried(&rivals, problem, &self.scenario, later);
            let plan = later.carry(&self.scenario, plan);
            let own = later.scenario.problem()?.compare(&plan, &rivals, effort)?;
            Ok(Holdout::new(later, &own, &score, &self.rivals, doses, self.large))
        };
        let holdout = self.later.as_ref().map(again).transpose()?;
        Ok((score, holdout))
    }
}
