//! What a plan is compared with: `--compare`, or the usual two.

use graphio::nearest;
use immunize::{Budget, Effort, Method, Pick, Problem, Rival, Solver};

use super::holdout::Later;
use super::plan::PlanFile;
use crate::Input;
use crate::error::{Error, ErrorKind, Result};
use crate::request::Rival as Asked;
use crate::setup::scenario::Scenario;

enum Entry {
    Method(Method),
    File(Box<PlanFile>),
}

/// Each with its name.
pub(crate) struct Rivals(Vec<(String, Entry)>);

impl Rivals {
    pub(crate) fn read(scenario: &mut Scenario<'_>) -> Result<Self> {
        let judging = &scenario.request.judging;
        let read = |rival: &Asked<'_>| {
            Ok(match *rival {
                Asked::Method(method) => (method.name().into(), Entry::Method(method)),
                Asked::File(input) => {
                    let plan = PlanFile::read(input, true, scenario)
                        .map_err(|error| explain(input, error))?;
                    (input.name(), Entry::File(plan.into()))
                }
            })
        };
        let rivals = judging.rivals.iter().map(read).collect::<Result<_>>()?;
        Ok(Self(if judging.is_wanted { rivals } else { Vec::new() }))
    }

    /// `budget` is what the methods will get, if that is known yet.
    pub(crate) fn check(&self, problem: &Problem<'_>, budget: Option<Budget>) -> Result<()> {
        self.0.iter().try_for_each(|(_, entry)| match entry {
            Entry::Method(method) => budget
                .map_or_else(
                    || problem.check_method(*method),
                    |own| problem.check_method_within(own, *method),
                )
                .map_err(|error| Error::value(format!("⟦--compare⟧: {error}"))),
            Entry::File(plan) => {
                problem.check_rival(&as_rival(plan)).map_err(|error| plan.explain(error))
            }
        })
    }

    /// Each one's name, and its method if it has one.
    pub(crate) fn names(&self) -> impl Iterator<Item = (&str, Option<Method>)> {
        self.0.iter().map(|(name, entry)| match entry {
            Entry::Method(method) => (name.as_str(), Some(*method)),
            Entry::File(_) => (name.as_str(), None),
        })
    }

    /// Each method's plan within `budget`, and the files' own.
    pub(crate) fn plans(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Vec<Rival>> {
        // An empty plan has no budget to match.
        let buys_something = problem.check_budget(budget).is_ok();
        let plan = |(_, entry): &(String, Entry)| {
            Ok(match entry {
                Entry::File(plan) => as_rival(plan),
                _ if !buys_something => Rival::Plan(Vec::new()),
                Entry::Method(Method::Random) => Rival::Random(budget),
                Entry::Method(method) => {
                    Rival::Plan(problem.picks_within(budget, *method, effort)?)
                }
            })
        };
        self.0.iter().map(plan).collect()
    }

    /// The same rivals on the `later` contacts. `plans` are what they chose in `problem`, which is
    /// that of the `earlier` scenario.
    pub(crate) fn carried(
        &self,
        plans: &[Rival],
        problem: &Problem<'_>,
        earlier: &Scenario<'_>,
        later: &Later<'_>,
    ) -> Vec<Rival> {
        let carry = |((_, entry), rival): (&(String, Entry), &Rival)| match (entry, rival) {
            (Entry::File(plan), _) => with_picks(plan, later.local(plan.listed.iter().copied())),
            (_, Rival::Plan(picks)) => Rival::Plan(later.carry(earlier, picks)),
            // Links are drawn among those that were known when the plan was chosen.
            (_, &Rival::Random(Budget::Picks(count))) if earlier.setting.cuts_links() => {
                let carried = |pick: Pick| later.carry(earlier, &[pick]).pop();
                Rival::RandomAmong(problem.every_pick().into_iter().map(carried).collect(), count)
            }
            _ => rival.clone(),
        };
        self.0.iter().zip(plans).map(carry).collect()
    }
}

fn as_rival(plan: &PlanFile) -> Rival {
    with_picks(plan, plan.picks.clone())
}

/// A rival whose `picks` are of the same kind as those of `plan`.
fn with_picks(plan: &PlanFile, picks: Vec<Pick>) -> Rival {
    match &plan.grouping {
        Some(grouping) => Rival::PlanOf(grouping.target.clone(), picks),
        None => Rival::Plan(picks),
    }
}

/// A name that is no file may be a misspelt method.
fn explain(input: &Input, error: Error) -> Error {
    let (ErrorKind::Io(std::io::ErrorKind::NotFound), Input::Path(path)) = (error.kind, input)
    else {
        return error;
    };
    let methods = Vec::from_iter(Method::NAMED.iter().map(|(name, _)| *name));
    let word = path.file_name().unwrap_or_default().to_string_lossy();
    let hint = match nearest(&word, &methods) {
        Some((near, ..=2)) => format!("did you mean `{near}`?"),
        _ => format!("the methods are {}", methods.join(", ")),
    };
    let message = format!(
        "⟦--compare⟧ names `{}`, which is neither a method nor a file; {hint}",
        path.display()
    );
    Error::new(if path.extension().is_some() { error.kind } else { ErrorKind::Value }, &message)
}
