//! The *rivals*, which are the baselines that a plan is compared with. They come from `--compare`,
//! or are the defaults.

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
    /// A priority rule, given as the nodes of each tier and the rule in words.
    Rule(Vec<Vec<u32>>, String),
    File(Box<PlanFile>),
}

/// The rivals, each with its name.
pub(crate) struct Rivals(Vec<(String, Entry)>);

/// A rival's name, and what kind of rival it is.
pub(crate) struct Named<'a> {
    pub name: &'a str,
    pub method: Option<Method>,
    /// The rival's rule in words, if it is a rule on a node column.
    pub rule: Option<&'a str>,
}

/// Returns the default rivals, which are the plans that people would make with no solver.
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
    /// Reads the rivals, and gives the scenario the contact weights that their methods need.
    /// `budget` is the plan's budget, if that is known yet.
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

    /// Checks that each rival can be used on `problem`. `budget` is what the methods will get, if
    /// that is known yet.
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

    /// Returns each method's plan within `budget`, and each file's own plan.
    pub(crate) fn plans(
        &self,
        problem: &Problem<'_>,
        budget: Budget,
        effort: &Effort,
    ) -> Result<Vec<Rival>> {
        // If the plan is empty, there is no budget for the methods to match.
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

    /// Returns the same rivals for the `later` contacts. `plans` are what they chose in `problem`,
    /// which belongs to the `earlier` scenario.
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
            // Random links are drawn among the links that were known when the plan was chosen.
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

/// Returns a rival whose `picks` are of the same kind as the picks of `plan`.
fn with_picks(plan: &PlanFile, picks: Vec<Pick>) -> Rival {
    match &plan.grouping {
        Some(grouping) => Rival::PlanOf(grouping.target.clone(), picks),
        None => Rival::Plan(picks),
    }
}

/// Adds a hint to the error for a missing file, because its name may be a misspelt method.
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
