//! What a plan is compared with: `--compare`, or the usual rivals.

use std::collections::BTreeSet;

use graphio::nearest;
use immunize::{Budget, Effort, Item, Method, Pick, Problem, Rival, Solver};

use super::holdout::Later;
use super::plan::PlanFile;
use super::tiers;
use crate::Input;
use crate::error::{Error, ErrorKind, Result};
use crate::request::Rival as Asked;
use crate::setup::scenario::Scenario;

enum Entry {
    Method(Method),
    /// The nodes of each tier, and the rule in words.
    Rule(Vec<Vec<u32>>, String),
    File(Box<PlanFile>),
}

/// Each with its name.
pub(crate) struct Rivals(Vec<(String, Entry)>);

/// What a rival is called, and what it is.
pub(crate) struct Named<'a> {
    pub name: &'a str,
    pub method: Option<Method>,
    /// If it is a rule on a node column: that rule in words.
    pub rule: Option<&'a str>,
}

/// What people do who have no solver.
fn usual(scenario: &Scenario<'_>) -> Vec<Asked<'static>> {
    let has_weights =
        scenario.request.judging.is_wanted && scenario.instance.contact_weights().is_some();
    let methods = [
        (Method::Random, true),
        (Method::Degree, true),
        (Method::Ring, scenario.has_known_sources()),
        (Method::WeightedDegree, has_weights),
    ];
    methods.into_iter().filter(|own| own.1).map(|own| Asked::Method(own.0)).collect()
}

impl Rivals {
    /// `budget` is the plan's, if that is known yet. The scenario gets the contact weights that any method needs.
    pub(crate) fn read(scenario: &mut Scenario<'_>, budget: Option<Budget>) -> Result<Self> {
        let request = scenario.request;
        let usual = request.judging.rivals.is_none().then(|| usual(scenario));
        let read = |rival: &Asked<'_>| {
            Ok(match rival {
                Asked::Method(method) => (method.name().into(), Entry::Method(*method)),
                Asked::Rule(name, rule) => {
                    (name.clone(), Entry::Rule(tiers::of(rule, name, scenario)?, rule.in_words()))
                }
                Asked::File(input) => {
                    let mut plan = PlanFile::read(input, true, scenario)
                        .map_err(|error| explain(input, error))?;
                    plan.put_included_first(budget, scenario);
                    (input.name(), Entry::File(plan.into()))
                }
            })
        };
        let asked = request.judging.rivals.iter().chain(&usual).flatten();
        let rivals = asked.map(read).collect::<Result<_>>()?;
        let rivals = Self(if request.judging.is_wanted { rivals } else { Vec::new() });

        let needs_weights = |method: Option<Method>| method.is_some_and(Method::uses_weights);
        if needs_weights(request.method) || rivals.names().any(|own| needs_weights(own.method)) {
            scenario.setting.contact_weights = scenario.instance.contact_weights();
            if scenario.setting.contact_weights.is_none() {
                scenario.note("no weights or times could be read, so the methods that use them go by the model's chances; ⟦--weight-column⟧ names the weights".into());
            }
        }
        Ok(rivals)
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
            Entry::Rule(..) => Ok(()),
            Entry::File(plan) => {
                problem.check_rival(&as_rival(plan)).map_err(|error| plan.explain(error))
            }
        })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Named<'_>> {
        self.0.iter().map(|(name, entry)| Named {
            name,
            method: if let Entry::Method(method) = entry { Some(*method) } else { None },
            rule: if let Entry::Rule(_, words) = entry { Some(words) } else { None },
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
                Entry::Rule(tiers, _) => {
                    let allowed = BTreeSet::from_iter(problem.every_pick());
                    let as_pick = |&node: &u32| {
                        let own =
                            Pick::new(Item::Node(node))..=Pick::at(Item::Node(node), u32::MAX);
                        allowed.range(own).next().copied()
                    };
                    let picks = tiers.iter().map(|tier| tier.iter().filter_map(as_pick).collect());
                    Rival::ByPriority(picks.collect(), budget)
                }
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
        _ => format!(
            "the methods are {}, and a rule on a node column is written as in first:role=nurse",
            methods.join(", ")
        ),
    };
    let message = format!(
        "⟦--compare⟧ names `{}`, which is neither a method nor a file; {hint}",
        path.display()
    );
    Error::new(if path.extension().is_some() { error.kind } else { ErrorKind::Value }, &message)
}
