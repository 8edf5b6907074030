//! Everything that `evaluate` and `immunize` read and check before they simulate any outbreak.

use immunize::{Budget, Effort, Pick, Problem, Rival, Score};

use super::breakdown::Breakdown;
use super::holdout::Later;
use super::plan::PlanFile;
use super::rivals::Rivals;
use crate::error::Result;
use crate::request::Request;
use crate::setup::assemble;
use crate::setup::scenario::Scenario;
use crate::unused::Invocation;
use crate::{Command, Instance};

pub(crate) struct Question<'a> {
    pub scenario: Scenario<'a>,
    /// The plan to score, which is empty if there is none.
    pub plan: PlanFile,
    /// The budget from `-k` or `--spend`, if a plan is to be chosen.
    pub budget: Option<Budget>,
    pub rivals: Rivals,
    pub by: Option<Breakdown>,
    pub later: Option<Later<'a>>,
}

impl<'a> Question<'a> {
    pub(crate) fn read(instance: &'a Instance, request: &'a Request<'a>) -> Result<Self> {
        let &Request { command, options, ref judging, .. } = request;
        let mut scenario = assemble::scenario(instance, request)?;
        let (plan, budget) = match command {
            Command::Immunize => (PlanFile::default(), scenario.budget()?),
            _ => (PlanFile::read_own(&mut scenario)?, None),
        };
        let size = (command == Command::Evaluate).then_some(Budget::Picks(plan.picks.len()));
        let rivals = Rivals::read(&mut scenario, budget.or(size))?;
        let by = Breakdown::read(instance, judging.by)?.filter(|_| judging.is_wanted);
        by.iter().flat_map(|by| by.note.clone()).for_each(|note| scenario.note(note));
        let later =
            Later::new(&scenario)?.filter(|_| judging.is_wanted && command == Command::Immunize);
        let given = (command == Command::Evaluate).then_some(&plan.picks[..]);
        scenario.notes.extend(
            Invocation { plan: given, ..Invocation::new(instance, options, command) }.notes(),
        );
        Ok(Self { scenario, plan, budget, rivals, by, later })
    }

    /// Builds the problem, and checks the plans and the budget against it.
    pub(crate) fn problem(&self) -> Result<Problem<'_>> {
        let problem = self.scenario.problem()?;
        problem.check_plan(&self.plan.picks).map_err(|error| self.plan.explain(error))?;
        match (self.budget, self.scenario.request.method) {
            (Some(budget), Some(method)) => problem.check_method_within(budget, method)?,
            (budget, _) => budget.map_or(Ok(()), |budget| problem.check_budget(budget))?,
        }
        self.rivals.check(&problem, self.budget)?;
        self.later.iter().try_for_each(|later| later.scenario.problem().map(drop))?;
        Ok(problem)
    }

    /// Scores `plan` beside the rivals, and scores them again on any held-out contacts. Rival
    /// methods get `budget`. Any `free_choice` is compared too, after the rivals.
    pub(crate) fn judge(
        &self,
        problem: &Problem<'_>,
        plan: &[Pick],
        free_choice: Option<Vec<Pick>>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<(Score, Option<Score>)> {
        let rivals = self.rivals.plans(problem, budget, effort)?;
        let all = Vec::from_iter(rivals.iter().cloned().chain(free_choice.map(Rival::Plan)));
        let score = problem.compare(plan, &all, effort)?;
        let again = |later: &Later<'_>| -> Result<Score> {
            let rivals = self.rivals.carried(&rivals, problem, &self.scenario, later);
            let plan = later.carry(&self.scenario, plan);
            Ok(later.scenario.problem()?.compare(&plan, &rivals, effort)?)
        };
        Ok((score, self.later.as_ref().map(again).transpose()?))
    }
}
